"""The exact constrained TIN of a whole survey, sampled at cell centres block by block.

1. Most cells find their own triangle among the points near them.
2. The rest lie in gaps or by breaklines. The block triangulates only the points that rim those, and
   accepts a triangle if its circle stays inside the block's window.
3. What is still open lies in a gap wider than the margin. One triangulation of the rims of all such
   gaps, gathered from all blocks, settles it.
4. A wide triangle whose circle is centred beyond the survey is a sliver on the border. It gives way to the
   nearest points where they contradict it.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from ..arrays import XY, Array, Bounds, Geometry, X, at_least, grown
from ..reading.classes import Role
from ..reading.store import PointStore
from ..reading.window import Window, select, xyz
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from .border import NearGround
from .cutting import clipped_each
from .grid import SHORE_BLOCK, Grid
from .mesh import Mesh
from .polygons import contains
from .predicates import PER_METRE
from .raster import Block, Patch, Raster
from .rims import bins_crossed, may_rim
from .search import BinnedPoints

REACH = 10


@dataclass(frozen=True)
class TinInputs:
    roles: tuple[Role, ...]
    breaklines: Array
    # Metres per unit of the heights that come out.
    z_unit: float
    # Where the survey has returns of any kind. Tasks are not given it.
    footprint: Geometry
    # Points in this area are left out.
    ignored: Geometry = shapely.Polygon()


@dataclass(frozen=True)
class Tin:
    raster: Raster
    # The cells that touch the water, in metres and in full precision: a lake in the hills lies far higher
    # than it is deep.
    bed: Raster


@dataclass(frozen=True)
class _Open:
    """The cells of a block whose triangle is wider than its margin."""

    cells: Array
    is_wet: Array
    ground: NearGround


@dataclass(frozen=True)
class _Sampled:
    # Each is None for a block that has no such cells.
    heights: Stored[Array] | None
    bed: Stored[Array] | None
    open: Stored[_Open] | None
    # The points that may be corners of wide triangles, here or in other blocks.
    rim: Stored[Array]
    repeats: int


def sample_tin(
    store: PointStore,
    inputs: TinInputs,
    grid: Grid,
    area: Geometry,
    water: Geometry,
    skips_water: bool,
    workers: Workers,
) -> Tin:
    """Heights for every block that touches `area`; NaN outside it and beyond the TIN."""
    margin = at_least(24.0, 20 * store.terrain_spacing)
    whole = Grid.covering(grown(tuple(shapely.total_bounds([store.cover, area])), grid.cell), grid.cell)
    size, shores = max(store.block_size, 4 * margin), water if 4 * margin <= SHORE_BLOCK else None
    areas, waters = (whole.pieces(size, polygons, workers, shores) for polygons in (area, water))
    # Points outside the area still shape its triangles, so every block of points gives its rims.
    blocks, tasks = list(dict.fromkeys([*whole.blocks(size, store.cover, shores), *areas])), {}
    windows = [grown(block.bounds, margin) for block in blocks]
    # A task names only what is in its window, so a survey's two DEMs share their dry blocks.
    present, breaklines = store.roles_within(windows, inputs.roles), _lines_in(inputs.breaklines, windows)
    left_out = clipped_each(inputs.ignored, [grown(bounds, 1) for bounds in windows], workers)
    for block, bounds, lines, roles, ignored in zip(blocks, windows, breaklines, present, left_out):
        local = TinInputs(roles, lines, inputs.z_unit, None, ignored)
        near, wet = (by_block.get(block, shapely.MultiPolygon()) for by_block in (areas, waters))
        skips = skips_water and not wet.is_empty
        tasks[block] = partial(_sample_block, store.window(bounds), local, block, near, wet, skips, margin)
    sampled = workers.keyed("Triangulating", tasks, 0.6)
    if repeats := sum(one.repeats for one in sampled.values()):
        workers.feedback.info(f"{repeats:,} points share their XY with another; the lowest of each is used.")
    gaps = {block: one.open for block, one in sampled.items() if one.open and grid.overlap(block)}
    rims = [one.rim for one in sampled.values()]
    close = partial(_close_gaps, gaps, rims, replace(inputs, ignored=None), margin)
    patches = dict(zip(gaps, workers.apart("Closing wide gaps", close))) if gaps else {}
    tin = Tin(Raster(grid), Raster(grid, dtype="float64"))
    for block, one in sampled.items():
        over, under = ((patch,) for patch in patches[block]) if block in gaps else ((), ())
        if one.heights and grid.overlap(block):
            tin.raster.blocks.append(Block(block, one.heights, over))
            tin.bed.blocks += [Block(block, one.bed, under)] if one.bed else []
    return tin


def _lines_in(lines: Array, windows: list[Bounds]) -> Iterator[Array]:
    """The segments whose boxes meet each window, in their own order."""
    lower, upper = lines[:, :, XY].min(axis=1), lines[:, :, XY].max(axis=1)
    order, widest = np.argsort(lower[:, X]), (upper - lower)[:, X].max(initial=0)
    wests = lower[order, X]
    for bounds in windows:
        near = order[np.searchsorted(wests, bounds[0] - widest - 1) : np.searchsorted(wests, bounds[2] + 1)]
        meets = (upper[near] >= bounds[:2]).all(axis=1) & (lower[near] <= bounds[2:]).all(axis=1)
        yield lines[np.sort(near[meets])]


def _close_gaps(
    gaps: dict[Grid, Stored[_Open]], rims: list[Stored[Array]], inputs: TinInputs, margin: float
) -> list[tuple[Stored[Patch], Stored[Patch]]]:
    """For each block, what its heights lack and what its bed does."""
    mesh, patches = Mesh(np.concatenate([rim.load() for rim in rims]), inputs.breaklines), []
    for block, stored in gaps.items():
        gap = stored.load()
        centres = block.centres_of(gap.cells)
        triangle = mesh.locate(centres)
        heights = mesh.heights(centres, triangle)
        cells, ground = gap.ground.overruled(mesh, centres, triangle, heights)
        middles, radii = (values[triangle[cells]] for values in mesh.circles)
        is_sliver = (radii > margin) & ~contains(inputs.footprint, middles)
        heights[cells[is_sliver]] = ground[is_sliver]
        over = Patch(gap.cells, (heights / inputs.z_unit).astype(np.float32))
        patches.append((Stored(over), Stored(Patch(gap.cells[gap.is_wet], heights[gap.is_wet]))))
    return patches


def _sample_block(
    window: Window,
    inputs: TinInputs,
    block: Grid,
    area: Geometry,
    water: Geometry,
    skips_water: bool,
    margin: float,
) -> _Sampled:
    points = window.read(inputs.roles)
    if not inputs.ignored.is_empty:
        points = select(points, ~contains(inputs.ignored, xyz(points)))
    wanted = block.mask(area) & ~block.mask(water if skips_water else None)
    is_wet = wanted & block.mask(None if skips_water else water, touched=True)
    centres = block.centres(wanted)
    binned = BinnedPoints(xyz(points), window.bounds, largest_bin=margin / 4)
    del points
    reach = min(REACH, int(margin * PER_METRE / binned.size) - 2)
    blocked = bins_crossed(binned, inputs.breaklines)
    heights, _ = binned.sample(centres, reach, blocked)

    rim = binned.points(may_rim(binned, blocked, reach))
    mesh = Mesh(rim, inputs.breaklines)
    middles, radii = mesh.circles
    west, south, east, north = window.bounds
    room = np.minimum(middles - (west, south), (east, north) - middles).min(axis=1, initial=np.inf)
    missing = np.flatnonzero(np.isnan(heights))
    triangle = mesh.locate(centres[missing])
    triangle[~np.append(radii < room - 1e-3, False)[triangle]] = -1
    heights[missing] = mesh.heights(centres[missing], triangle)
    # What may be a sliver is left open, since the block does not know where the survey ends.
    is_wide = np.append(radii > margin, False)[triangle]
    spanned = missing[is_wide]
    ground = NearGround.at(binned, centres[spanned], margin)
    heights[spanned[ground.overruled(mesh, centres[spanned], triangle[is_wide], heights[spanned])[0]]] = (
        np.nan
    )

    values = np.full(block.shape, np.nan)
    values[wanted] = heights
    cells = np.flatnonzero(wanted & np.isnan(values)).astype(np.int32)
    gap = _Open(cells, is_wet.take(cells), NearGround.at(binned, centres[np.isnan(heights)], margin))
    wide = (radii > 0.49 * margin) | (mesh.neighbours < 0).any(axis=1)
    sources = mesh.source[np.unique(mesh.triangles[wide])] if len(radii) else mesh.source
    rim = rim[sources[sources >= 0]]
    return _Sampled(
        None if area.is_empty else Stored((values / inputs.z_unit).astype(np.float32)),
        Stored(np.where(is_wet, values, np.nan)) if is_wet.any() else None,
        Stored(gap) if len(cells) else None,
        Stored(rim[block.index(rim[:, 0], rim[:, 1]) >= 0]),
        int((block.index(*binned.repeats.T) >= 0).sum()),
    )
