"""The exact constrained TIN of a whole survey, sampled at cell centres block by block.

1. Most cells find their own triangle among the points near them.
2. The rest lie in gaps or by breaklines. The block triangulates only the points that rim those, and
   accepts a triangle if its circle stays inside the block's window.
3. What is still open lies in a gap wider than the margin. One triangulation of the rims of all such
   gaps, gathered from all blocks, settles it.
"""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown, ranges
from ..runtime.workers import Workers
from ..reading.classes import Role
from ..reading.store import PointStore
from ..reading.window import Window, select, xyz
from .grid import Grid, clipped
from .masks import dilated, window_extreme
from .mesh import Mesh
from .polygons import contains
from .predicates import PER_METRE
from .search import BinnedPoints

REACH = 10


@dataclass(frozen=True)
class TinInputs:
    roles: tuple[Role, ...]
    breaklines: Array
    # Points in this area are left out.
    ignored: Geometry = shapely.Polygon()


def sample_tin(
    store: PointStore, inputs: TinInputs, grid: Grid, area: Geometry, skip: Geometry, workers: Workers
) -> Iterator[tuple[Grid, Array]]:
    """Heights for every block that touches `area`; NaN outside it, inside `skip` and beyond the TIN."""
    margin = max(24.0, 20 * store.terrain_spacing)
    folder = Path(tempfile.mkdtemp(prefix="tin-", dir=store.folder))
    lower, upper = inputs.breaklines[:, :, :2].min(axis=1), inputs.breaklines[:, :, :2].max(axis=1)
    whole = Grid.covering(grown(tuple(shapely.total_bounds([store.cover, area])), grid.cell), grid.cell)
    size, tasks = max(store.block_size, 4 * margin), []
    local_areas = [dict(whole.blocks(size, polygons)) for polygons in (area, skip)]
    # Points outside the area still shape its triangles, so every block of points gives its rims.
    for number, block in enumerate(dict(whole.blocks(size, store.cover)) | local_areas[0]):
        bounds = grown(block.bounds, margin)
        lines = inputs.breaklines[(upper >= bounds[:2]).all(axis=1) & (lower <= bounds[2:]).all(axis=1)]
        local = TinInputs(inputs.roles, lines, clipped(inputs.ignored, grown(bounds, 1)))
        near, skipped = (by_block.get(block, shapely.MultiPolygon()) for by_block in local_areas)
        tasks.append((store.window(bounds), local, block, near, skipped, margin, folder / f"{number}.npz"))
    results = list(workers.map("Triangulating", _sample_block, tasks, 0.6))
    repeats = sum(count for _, count in results)
    if repeats:
        workers.feedback.info(f"{repeats:,} points share their XY with another; the lowest of each is used.")
    mesh = Mesh(np.concatenate([rim for rim, _ in results]), inputs.breaklines)
    with workers.feedback.stage("Closing wide gaps") as report:
        for done, (_, _, block, *_, path) in enumerate(tasks):
            part = grid.overlap(block)
            if part is not None and path.exists():
                with np.load(path) as saved:
                    heights, still_open = saved["heights"], saved["still_open"]
                path.unlink()
                heights[still_open] = mesh.heights(block.centres(still_open))
                yield part, heights[block.slices(part)]
            report(done / len(tasks))


def _sample_block(
    window: Window, inputs: TinInputs, block: Grid, area: Geometry, skip: Geometry, margin: float, path: Path
) -> tuple[Array, int]:
    points = window.read(inputs.roles)
    if not inputs.ignored.is_empty:
        points = select(points, ~contains(inputs.ignored, xyz(points)))
    wanted = block.mask(area) & ~block.mask(skip)
    centres = block.centres(wanted)
    binned = BinnedPoints(xyz(points), window.bounds, largest_bin=margin / 4)
    del points
    reach = min(REACH, int(margin * PER_METRE / binned.size) - 2)
    blocked = _bins_crossed(binned, inputs.breaklines)
    heights, _ = binned.sample(centres, reach, blocked)

    rim = binned.points(_may_rim(binned, blocked, reach))
    mesh = Mesh(rim, inputs.breaklines)
    middles, radii = mesh.circles
    west, south, east, north = window.bounds
    room = np.minimum(middles - (west, south), (east, north) - middles).min(axis=1, initial=np.inf)
    missing = np.flatnonzero(np.isnan(heights))
    triangle = mesh.locate(centres[missing])
    triangle[~np.append(radii < room - 1e-3, False)[triangle]] = -1
    heights[missing] = mesh.heights(centres[missing], triangle)

    if not area.is_empty:
        values = np.full(block.shape, np.nan)
        values[wanted] = heights
        np.savez(path, heights=values, still_open=wanted & np.isnan(values))
    wide = (radii > 0.49 * margin) | (mesh.neighbours < 0).any(axis=1)
    sources = mesh.source[np.unique(mesh.triangles[wide])] if len(radii) else mesh.source
    rim = rim[sources[sources >= 0]]
    return rim[block.index(rim[:, 0], rim[:, 1]) >= 0], int((block.index(*binned.repeats.T) >= 0).sum())


def _bins_crossed(binned: BinnedPoints, breaklines: Array) -> Array | None:
    if not len(breaklines):
        return None
    lines = shapely.segmentize(shapely.linestrings(breaklines[:, :, :2]), binned.size / PER_METRE)
    crossed = np.zeros(binned.shape, bool)
    crossed[binned.bins_of(shapely.get_coordinates(lines))] = True
    # Between two samples a line can clip the corner of a third bin.
    return dilated(crossed, 1.5)


def _may_rim(binned: BinnedPoints, blocked: Array | None, reach: int) -> Array:
    """The points that can be corners of a triangle that the direct search gives up on.

    Such a triangle is near a breakline, or its corners each touch an empty disc of reach / 2 bins.
    """
    counts = binned.counts
    radius, diagonal = reach / 2, np.sqrt(2)
    clearance = radius - diagonal - 0.02
    hollow = ~dilated(counts > 0, clearance) if clearance >= 0 else np.ones(counts.shape, bool)
    near = dilated(hollow, radius + diagonal)
    if blocked is not None:
        near |= window_extreme(blocked, reach + 2, reach + 2, True)
    wanted = np.zeros(len(binned.z), bool)
    firsts = binned.starts[:-1].reshape(counts.shape)
    wanted[ranges(firsts[near], counts[near])] = True
    # A sprinkling of other points keeps the skipped ground from looking like a wide gap.
    wanted[firsts[::reach, ::reach][counts[::reach, ::reach] > 0]] = True
    return wanted
