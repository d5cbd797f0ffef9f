"""Decides which of the areas that look like water are water."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import partial

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, X, Y, Z, grown
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.footprint import Footprint
from ..surface.grid import Grid, blocks_over, clipped
from ..surface.polygons import closed, contains, contains_points, mean_width, merged, opened, parts
from .evidence import BESIDE, CLASSED, LOWEST, NO_SHORE, PATCH_CELLS, RISE, WINDOW, Evidence, Scale
from .surroundings import SavedBlocks, SavedCells, saved_cells

# The smallest water with classes and without, in m² and in cells.
MIN_CLASSED_AREA, MIN_UNCLASSED_AREA, MIN_CLASSED_CELLS, MIN_UNCLASSED_CELLS = 25.0, 100.0, 6, 40
# Classes count from so many cells and this share of the area, and leave no doubt from the second share.
MIN_WET_CELLS, MIN_WET_SHARE, SURE_WET_SHARE = 4, 0.001, 0.05
# A shore can be judged if so many of its samples, and this share of them, have ground.
MIN_SHORE_SAMPLES, MIN_SHORE_SHARE = 8, 0.25
# An area over so many widths long may fall like a river. Others get the slope of a rim or of a sheet.
SLENDER, RIVER_SLOPE, RIM_SLOPE, SHEET_SLOPE = 6, 0.01, 0.001, 0.0003
# How much (m) a level rim, a level sheet and the rim of a flat void may vary, besides any such slope.
RIM_SPREAD, SHEET_SPREAD, FLAT_SPREAD = 0.2, 0.12, 0.25
# A rise inland (m), and the share of the shore that must have it; for a drop, the share that may.
BASIN_RISE, BASIN_SHARE, SHEET_RISE, SHEET_SHARE, DROP, DROP_SHARE = 0.03, 0.65, 0.05, 0.8, -0.05, 0.15
# A void on flat ground needs this area (m²) and width (m), and fills less than this share of its rectangle.
MIN_VOID_AREA, MIN_VOID_WIDTH, MAX_VOID_FILL = 1500, 12, 0.85
# Returns within this reach (m), level to this (m), must lie this far (m) under this share of the banks.
BANK_REACH, LEVEL_STEP, FREEBOARD, FREEBOARD_SHARE = 50, 0.08, 0.15, 0.75
# An area joins the water along this share of its rim, unless it stands this far (m) above it.
ADJOINING_SHARE, MAX_STEP_UP = 0.7, 0.1
# Returns from water are dense where they cover this share of the fringe of the data.
DENSE_SHARE = 0.4


@dataclass
class Candidate:
    polygon: Geometry
    is_sheet: bool = False
    # For an area that no laser may have been pointed at: the part of it clear of the data.
    unflown: Geometry = None
    shore: Array = field(default_factory=NO_SHORE.copy)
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
    candidates, smallest = [], max(MIN_CLASSED_AREA, MIN_CLASSED_CELLS * scale.cell**2)
    for sightings, group in (
        (voids, _split_unflown(open_water, footprint)),
        (sheets, [Candidate(p, True) for p in parts(level)]),
    ):
        group = [c for c in group if c.polygon.area >= smallest]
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
    order = np.argsort(samples[:, X], kind="stable")
    x, y, members = samples[order, X], samples[order, Y], []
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
    classed = surface[:, CLASSED].sum() * scale.cell**2 / polygon.area
    if surface[:, CLASSED].sum() >= MIN_WET_CELLS and classed > MIN_WET_SHARE:
        return (0.95 if classed > SURE_WET_SHARE else 0.85), "water classes"
    shore = candidate.shore[np.isfinite(candidate.shore).all(axis=1)]
    too_small = polygon.area < max(MIN_UNCLASSED_AREA, MIN_UNCLASSED_CELLS * scale.cell**2)
    if too_small or len(shore) < max(MIN_SHORE_SAMPLES, MIN_SHORE_SHARE * len(candidate.shore)):
        return 0.0, ""
    beside, lowest, rise = shore[:, BESIDE], shore[:, LOWEST], shore[:, RISE]
    extent = 2 * shapely.minimum_bounding_radius(polygon)
    # A river's shores fall with it; the rim of a dry void follows the hills.
    spread = np.ptp(np.quantile(lowest, [0.1, 0.75]))
    is_slender = extent > SLENDER * mean_width(polygon)
    fall = (RIVER_SLOPE if is_slender else RIM_SLOPE) * extent
    level_rim = spread < RIM_SPREAD + 0.4 * max(np.median(rise), 0) + fall
    basin = level_rim and np.mean(rise > BASIN_RISE) >= BASIN_SHARE and np.mean(rise < DROP) <= DROP_SHARE
    if candidate.is_sheet:
        fall = (RIVER_SLOPE if is_slender else SHEET_SLOPE) * extent
        level = len(surface) > 0 and np.ptp(np.quantile(surface[:, Z], [0.1, 0.9])) < SHEET_SPREAD + fall
        banked = np.mean(rise > SHEET_RISE) >= SHEET_SHARE
        return (0.6, "level and in a basin") if basin and level and banked else (0.0, "")
    if _lies_below_banks(surface, shore[:, XY], beside):
        return (0.85 if basin else 0.7), "level returns below the banks"
    if basin:
        return 0.75, "no ground, in a basin"
    # Fresh asphalt also returns nothing, but it has corners.
    rounded = MIN_VOID_AREA < polygon.area < MAX_VOID_FILL * polygon.minimum_rotated_rectangle.area
    flat = np.ptp(np.quantile(lowest, [0.05, 0.9])) < FLAT_SPREAD and np.mean(rise < DROP) <= DROP_SHARE
    if rounded and flat and mean_width(polygon) > MIN_VOID_WIDTH and candidate.unflown is None:
        return 0.4, "void with a level rim"
    return 0.0, ""


def _lies_below_banks(surface: Array, shore_xy: Array, beside: Array) -> bool:
    if len(surface) < 6:
        return False
    distance, neighbours = scipy.spatial.KDTree(surface[:, XY]).query(shore_xy, k=min(len(surface), 12))
    near = distance[:, 0] < BANK_REACH
    heights = np.sort(surface[neighbours, Z], axis=1)[near]
    if not len(heights):
        return False
    # Boats and jetties stand on water, so the lower returns show its surface.
    freeboard, step = beside[near] - heights[:, 2], heights[:, 3] - heights[:, 0]
    return bool(np.quantile(step, 0.25) < LEVEL_STEP and np.mean(freeboard > FREEBOARD) > FREEBOARD_SHARE)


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
            if rim.intersection(wet).length > ADJOINING_SHARE * rim.length:
                candidate.confidence, candidate.evidence = 0.5, "adjoins water"


def _is_cut_edge(candidate: Candidate, scale: Scale) -> bool:
    """Where dense returns from water stop, the data stop."""
    if candidate.unflown is None:
        return False
    fringe = candidate.polygon.area - candidate.unflown.area
    return len(candidate.surface) * (PATCH_CELLS * scale.cell) ** 2 > DENSE_SHARE * fringe > 0


def _stands_above(candidate: Candidate, water: list[Candidate]) -> bool:
    if not candidate.is_sheet or not len(candidate.surface):
        return False
    ceilings = np.concatenate(
        [other.surface[:, Z] if len(other.surface) else other.shore[:, LOWEST] for other in water]
    )
    ceilings = ceilings[np.isfinite(ceilings)]
    return bool(len(ceilings) and np.median(candidate.surface[:, Z]) > np.median(ceilings) + MAX_STEP_UP)
