"""Areas with no first return."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..reading.records import FIRST
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.workers import Workers
from ..surface.cutting import clipped, clipped_each
from ..surface.footprint import GAP_RADIUS, Footprint
from ..surface.grid import Grid, blocks_over
from ..surface.gridding import located, occupied_cells
from ..surface.joining import joined_at_edges
from ..surface.masks import window_extreme
from ..surface.polygons import in_order, inside, merged, parts
from .gaps import Shortfall, are_unflown

# From the USGS specification: a void holds a square of so many times the design spacing.
VOID_SIDE = 4
# A gap was not flown or not delivered. Any other void may be a shadow or a dark surface.
GAP, VOID, UNCONFIRMED, WATER = "gap", "void", "unconfirmed", "water"
# In cells of half the design spacing.
_PAD = 4 * VOID_SIDE
# A rounded corner is under this area (m²), and has over this share of its outline on the survey's edge.
MAX_CORNER_AREA, OPEN_SHARE = GAP_RADIUS**2, 0.35
# Sparse data lose the corner's tips, which hold no square. What is left is under this area (m²), and the
# survey fills this share of a disc of this radius (m) round it, more than beside a straight edge.
MAX_BLUNT_AREA, CORNER_FILL, CORNER_REACH = GAP_RADIUS**2 / 4, 0.68, 2 * GAP_RADIUS


@dataclass(frozen=True)
class Voids:
    polygons: Array
    kinds: Array

    def count(self, *kinds: str) -> int:
        return int(np.isin(self.kinds, kinds).sum())

    def area(self, *kinds: str) -> float:
        return float(shapely.area(self.polygons[np.isin(self.kinds, kinds)]).sum())

    @property
    def unexcused(self) -> int:
        return self.count(GAP, VOID, UNCONFIRMED)


def find_voids(
    store: PointStore,
    footprint: Footprint,
    area: Geometry,
    water: Geometry,
    shortfall: Shortfall,
    spacing: float,
    workers: Workers,
) -> Voids:
    """Where a square of four times the design spacing fits between first returns."""
    cell, area = spacing / 2, area if shortfall.gaps.is_empty else area.difference(shortfall.gaps)
    # Beyond this there is room for the square, and no point.
    near_points = store.cover.buffer(_PAD * cell, join_style="mitre")
    blocks = blocks_over(inside(area, near_points), cell, store.block_size, water)
    places = [block.padded(_PAD + 1).bounds for block in blocks]
    tasks = [
        partial(_block_voids, store.window(block.padded(_PAD).bounds), block, *near)
        for block, *near in zip(blocks, *(clipped_each(one, places, workers) for one in (area, water)))
    ]
    found = list(workers.map("Looking for voids", tasks))
    unread = area.difference(shapely.union_all([shapely.box(*block.bounds) for block in blocks]))
    on_land, excused = (
        in_order(joined_at_edges([own[side] for own in found], blocks, workers, parts(rest)))
        for side, rest in enumerate((unread.difference(water), unread.intersection(water)))
    )
    corners = _are_corners(on_land, area, cell)
    small, by_unconfirmed = shapely.area(on_land) < MAX_CORNER_AREA, corners.copy()
    by_gap, unflown = small.copy(), are_unflown(on_land, footprint)
    shapely.prepare(shortfall.gaps)
    by_gap[small] = shapely.dwithin(shortfall.gaps, on_land[small], 2 * cell)
    by_unconfirmed[corners] = shapely.dwithin(on_land[corners], shortfall.unconfirmed, 2 * cell)
    is_placed = unflown | by_gap | (by_unconfirmed if shortfall.is_bounded else corners)
    groups = {
        GAP: _with(merged([shortfall.gaps, *on_land[unflown]]), on_land[by_gap], cell),
        VOID: on_land[~is_placed],
        UNCONFIRMED: _with(shortfall.unconfirmed, on_land[by_unconfirmed & ~by_gap], cell),
        WATER: excused,
    }
    kinds = np.repeat(list(groups), [len(polygons) for polygons in groups.values()])
    return Voids(np.concatenate(list(groups.values())), kinds)


def _are_corners(voids: Array, area: Geometry, cell: float) -> Array:
    """The footprint rounds off its inner corners, which puts a little of the outside inside it."""
    rim = shapely.multilinestrings(shapely.get_rings(parts(area)))
    shapely.prepare(rim)
    found = shapely.dwithin(rim, voids, cell) & (shapely.area(voids) < MAX_CORNER_AREA)
    # The hull has none of the steps that lengthen an outline of cells.
    hulls = shapely.convex_hull(voids[found])
    edges = shapely.length(shapely.intersection(shapely.buffer(voids[found], cell, quad_segs=1), rim))
    is_corner = edges > OPEN_SHARE * shapely.length(hulls)
    blunt = ~is_corner & (shapely.area(voids[found]) < MAX_BLUNT_AREA)
    discs = shapely.buffer(shapely.centroid(hulls[blunt]), CORNER_REACH, quad_segs=4)
    filled = np.array([clipped(area, disc.bounds).intersection(disc).area for disc in discs])
    is_corner[blunt] = filled > CORNER_FILL * shapely.area(discs)
    found[found] = is_corner
    return found


def _with(area: Geometry, corners: Array, cell: float) -> Array:
    """A void stops up to a cell short of the area that it adjoins."""
    return in_order(
        parts(merged([area, *shapely.buffer(corners, cell, join_style="mitre", mitre_limit=1.5)]))
    )


def _block_voids(window: Window, block: Grid, area: Geometry, water: Geometry) -> tuple[Array, Array]:
    """Those on land, and those in water."""
    grid = block.padded(_PAD)
    empty = ~occupied_cells(located(window, grid, flags=FIRST), grid) & grid.mask(area)

    def squares(mask: Array) -> Array:
        eroded = window_extreme(mask, VOID_SIDE, VOID_SIDE - 1, False)
        return window_extreme(eroded, VOID_SIDE - 1, VOID_SIDE, True)[grid.slices(block)]

    wet = grid.mask(water)
    return block.outline(squares(empty & ~wet)), block.outline(squares(empty) & wet[grid.slices(block)])
