"""Decides which of the areas that look like water are water."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import scipy
import shapely

from ..arrays import Array, Geometry, grown
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.footprint import Footprint
from ..surface.grid import Grid, blocks_over, clipped
from ..surface.polygons import closed, contains, contains_points, mean_width, merged, opened, parts
from .evidence import WINDOW, Evidence, Scale
from .surroundings import SavedBlocks, SavedCells, saved_cells

MIN_CLASSED_AREA, MIN_UNCLASSED_AREA = 25.0, 100.0


@dataclass
class Candidate:
    polygon: Geometry
    is_sheet: bool = False
    # For an area that no laser may have been pointed at: the part of it clear of the data.
    unflown: Geometry = None
    shore: Array = field(default_factory=lambda: np.empty((0, 5)))
    surface: Array = field(default_factory=lambda: np.empty((0, 4)))
    confidence: float = 0.0
    evidence: str = ""


@dataclass(frozen=True)
class _Sighting:
    """One kind of possible water in one block, with the samples that `Evidence` takes of it."""

    polygons: Array
    shore: Array
    surface: Array


def find_candidates(
    store: PointStore, footprint: Footprint, scale: Scale, workers: Workers
) -> tuple[list[Candidate], SavedBlocks]:
    """Every candidate; those with a confidence above 0 are water. The cells are saved on the way."""
    envelope = footprint.envelope.buffer(-footprint.cell, join_style="mitre")
    pad = scale.cells(24) + 3 * WINDOW
    blocks = blocks_over(store.cover, scale.cell, store.block_size)
    windows = [store.window(block.padded(pad).bounds) for block in blocks]
    tasks = [
        partial(_block_candidates, w, block, pad, scale, clipped(envelope, grown(w.bounds, 1)))
        for w, block in zip(windows, blocks)
    ]
    cells, voids, sheets = zip(*workers.map("Looking for water", tasks))
    unread = envelope.difference(shapely.union_all([shapely.box(*block.bounds) for block in blocks]))
    open_water = merged([unread, *(polygon for seen in voids for polygon in seen.polygons)])
    level = merged([polygon for seen in sheets for polygon in seen.polygons])
    candidates = []
    for sightings, group in (
        (voids, _split_unflown(open_water, footprint)),
        (sheets, [Candidate(p, True) for p in parts(level)]),
    ):
        group = [c for c in group if c.polygon.area >= max(MIN_CLASSED_AREA, 6 * scale.cell**2)]
        for name in ("shore", "surface"):
            samples = np.concatenate([getattr(seen, name) for seen in sightings])
            for candidate, members in zip(group, _members([c.polygon for c in group], samples)):
                setattr(candidate, name, samples[members])
        candidates += group
    for candidate in candidates:
        candidate.confidence, candidate.evidence = _judge(candidate, scale)
    _adopt_neighbours(candidates, envelope, scale)
    judged = [
        Candidate(c.polygon, c.is_sheet, c.unflown, confidence=c.confidence, evidence=c.evidence)
        for c in candidates
    ]
    return judged, dict(zip(blocks, cells))


def _block_candidates(
    window: Window, block: Grid, pad: int, scale: Scale, envelope: Geometry
) -> tuple[Stored[SavedCells], _Sighting, _Sighting]:
    grid = block.padded(pad)
    evidence = Evidence(window, grid, scale, envelope)
    core = np.zeros(grid.shape, bool)
    core[grid.slices(block)] = True
    void, sheet = [
        _Sighting(
            block.outline(mask[grid.slices(block)]),
            evidence.shore_samples(mask, core),
            evidence.surface_samples(mask, core),
        )
        for mask in (evidence.open_water, evidence.sheet)
    ]
    return saved_cells(block, evidence), void, sheet


def _members(polygons: list[Geometry], samples: Array) -> list[Array]:
    order = np.argsort(samples[:, 0], kind="stable")
    x, y, members = samples[order, 0], samples[order, 1], []
    for polygon in polygons:
        west, south, east, north = polygon.bounds
        near = np.arange(np.searchsorted(x, west), np.searchsorted(x, east, "right"))
        near = near[(y[near] >= south) & (y[near] <= north)]
        members.append(np.sort(order[near[contains_points(polygon, x[near], y[near])]]))
    return members


def _split_unflown(voids: Geometry, footprint: Footprint) -> list[Candidate]:
    """A bay in the outline or a gap between swaths must not pass as part of a river that it touches."""
    flown = shapely.union_all(list(footprint.swaths.values()))
    candidates = []
    for surveyed in (closed(footprint.area.simplify(2), 100), footprint.area, flown):
        clear = opened(voids.intersection(footprint.envelope.difference(surveyed)), 1.5 * footprint.cell)
        if not clear.is_empty:
            pieces = voids.intersection(clear.buffer(4 * footprint.cell))
            candidates += [Candidate(piece, unflown=clear.intersection(piece)) for piece in parts(pieces)]
            voids = merged(voids.difference(clear.buffer(4 * footprint.cell)))
    return candidates + [Candidate(piece) for piece in parts(voids)]


def _judge(candidate: Candidate, scale: Scale) -> tuple[float, str]:
    polygon, surface = candidate.polygon, candidate.surface
    if candidate.unflown is not None:
        surface = surface[contains(candidate.unflown, surface)]
    classed = surface[:, 3].sum() * scale.cell**2 / polygon.area
    if surface[:, 3].sum() >= 4 and classed > 0.001:
        return (0.95 if classed > 0.05 else 0.85), "water classes"
    shore = candidate.shore[np.isfinite(candidate.shore).all(axis=1)]
    too_small = polygon.area < max(MIN_UNCLASSED_AREA, 40 * scale.cell**2)
    if too_small or len(shore) < max(8, 0.25 * len(candidate.shore)):
        return 0.0, ""
    beside, lowest, rise = shore[:, 2:].T
    extent = 2 * shapely.minimum_bounding_radius(polygon)
    # A river's shores fall with it; the rim of a dry void follows the hills.
    spread = np.ptp(np.quantile(lowest, [0.1, 0.75]))
    is_slender = extent > 6 * mean_width(polygon)
    level_rim = spread < 0.2 + 0.4 * max(np.median(rise), 0) + (0.01 if is_slender else 0.001) * extent
    basin = level_rim and np.mean(rise > 0.03) >= 0.65 and np.mean(rise < -0.05) <= 0.15
    if candidate.is_sheet:
        fall = (0.01 if is_slender else 0.0003) * extent
        level = len(surface) > 0 and np.ptp(np.quantile(surface[:, 2], [0.1, 0.9])) < 0.12 + fall
        return (0.6, "level and in a basin") if basin and level and np.mean(rise > 0.05) >= 0.8 else (0.0, "")
    if _lies_below_banks(surface, shore[:, :2], beside):
        return (0.85 if basin else 0.7), "level returns below the banks"
    if basin:
        return 0.75, "no ground, in a basin"
    # Fresh asphalt also returns nothing, but it has corners.
    rounded = polygon.area < 0.85 * polygon.minimum_rotated_rectangle.area and polygon.area > 1500
    flat = np.ptp(np.quantile(lowest, [0.05, 0.9])) < 0.25 and np.mean(rise < -0.05) <= 0.15
    if rounded and flat and mean_width(polygon) > 12 and candidate.unflown is None:
        return 0.4, "void with a level rim"
    return 0.0, ""


def _lies_below_banks(surface: Array, shore_xy: Array, beside: Array) -> bool:
    if len(surface) < 6:
        return False
    distance, neighbours = scipy.spatial.KDTree(surface[:, :2]).query(shore_xy, k=min(len(surface), 12))
    heights = np.sort(surface[neighbours, 2], axis=1)[distance[:, 0] < 50]
    if not len(heights):
        return False
    # Boats and jetties stand on water, so the lower returns show its surface.
    level, step = heights[:, 2], heights[:, 3] - heights[:, 0]
    return bool(np.quantile(step, 0.25) < 0.08 and np.mean(beside[distance[:, 0] < 50] - level > 0.15) > 0.75)


def _adopt_neighbours(candidates: list[Candidate], envelope: Geometry, scale: Scale) -> None:
    """An area with hardly any shore of its own is water if the water round it is."""
    tree = shapely.STRtree([candidate.polygon for candidate in candidates])
    reach, inner = (WINDOW // 2 + 1) * scale.cell, envelope.buffer(-2 * scale.cell)
    for _ in range(3):
        for candidate in (c for c in candidates if not c.confidence):
            near = [candidates[i] for i in tree.query(candidate.polygon, "dwithin", distance=reach)]
            water = [other for other in near if other.confidence]
            if not water or _is_cut_edge(candidate, scale) or _stands_above(candidate, water):
                continue
            rim = candidate.polygon.exterior.intersection(inner)
            bounds = grown(candidate.polygon.bounds, 2 * reach)
            wet = merged([clipped(other.polygon, bounds) for other in water]).buffer(reach, quad_segs=2)
            if rim.intersection(wet).length > 0.7 * rim.length:
                candidate.confidence, candidate.evidence = 0.5, "adjoins water"


def _is_cut_edge(candidate: Candidate, scale: Scale) -> bool:
    """Where dense returns from water stop, the data stop."""
    if candidate.unflown is None:
        return False
    fringe = candidate.polygon.area - candidate.unflown.area
    return len(candidate.surface) * (4 * scale.cell) ** 2 > 0.4 * fringe > 0


def _stands_above(candidate: Candidate, water: list[Candidate]) -> bool:
    if not candidate.is_sheet or not len(candidate.surface):
        return False
    ceilings = np.concatenate(
        [other.surface[:, 2] if len(other.surface) else other.shore[:, 3] for other in water]
    )
    ceilings = ceilings[np.isfinite(ceilings)]
    return bool(len(ceilings) and np.median(candidate.surface[:, 2]) > np.median(ceilings) + 0.1)
