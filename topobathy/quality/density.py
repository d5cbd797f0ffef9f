"""Counts points by area, and the cells that first returns fill."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely
from numba import njit

from ..arrays import Array, Geometry, at_least, grown
from ..reading.classes import TERRAIN, USABLE, Role
from ..reading.records import FIRST, GREEN
from ..reading.store import PointStore
from ..reading.window import KINDS, Window, has_flags, has_role
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.grid import Grid, blocks_over
from ..surface.gridding import located, occupied_by_swath
from ..surface.masks import dilated, eroded
from ..surface.polygons import inside, near_outline
from .separation import ALL, GREEN_LASER, INFRARED

MAP_CELL = 100.0
# A swath with fewer cells on land than this is not judged for its distribution.
MIN_SWATH_CELLS = 100
FIRST_RETURNS, ALL_RETURNS, GROUND, BOTTOM = "First returns", "All returns", "Ground and bottom", "Bottom"


def block_counts(
    window: Window, block: Grid, whole: Grid, areas: dict[str, Geometry], has_green: bool
) -> tuple[dict[tuple[str, str], Array], dict[str, Array]]:
    """For each kind of point: the count in each map cell by sensor, and the area of the cell that counts."""
    centres = block.centres()
    boxes = shapely.box(*(centres - block.cell / 2).T, *(centres + block.cell / 2).T)
    members = {
        FIRST_RETURNS: has_flags(KINDS, FIRST),
        ALL_RETURNS: has_role(KINDS, USABLE),
        GROUND: has_role(KINDS, TERRAIN),
        BOTTOM: has_role(KINDS, [Role.BOTTOM]),
    }
    green = has_flags(KINDS, GREEN)
    sensors = {ALL: True, INFRARED: ~green, GREEN_LASER: green} if has_green else {ALL: True}
    distinct = list(dict.fromkeys(areas.values()))
    sums = _counts_inside(window, block, whole, distinct)
    counts, cell_areas = {}, {}
    for kind, area in areas.items():
        cell_areas[kind] = shapely.area(shapely.intersection(boxes, area)).reshape(block.shape)
        for sensor, own in sensors.items():
            counts[kind, sensor] = sums[distinct.index(area)][..., members[kind] & own].sum(axis=-1)
    return counts, cell_areas


def _counts_inside(window: Window, block: Grid, whole: Grid, areas: list[Geometry]) -> list[Array]:
    """For each area, the points inside it by map cell and row of `KINDS`.

    A zone is the part of a map cell that lies in one set of the areas. A finer grid gives the zone of all
    points but those near an outline, which are tested singly.
    """
    times, sets = 2 ** max(0, math.floor(math.log2(512 / max(block.shape)))), 2 ** len(areas)
    fine, doubtful, off_grid = block.divided(times), sets * block.size, sets * block.size + 1
    map_cells = np.arange(block.size).reshape(block.shape).repeat(times, 0).repeat(times, 1).ravel()
    zones = sets * map_cells + sum(fine.mask(area).ravel() << bit for bit, area in enumerate(areas))
    for area in areas:
        # Padded, for the points that a raster's rim takes in from beyond it.
        zones[near_outline(area, fine.padded(1))[1:-1, 1:-1].ravel()] = doubtful
    zones, counts = np.append(zones, off_grid).astype(np.uint32), np.zeros((off_grid + 1, len(KINDS)), int)
    shapely.prepare(areas)
    for piece in located(window, fine, whole=whole.divided(times)):
        near = _count_zones(piece.kinds, piece.cells, zones, doubtful, counts)
        if len(near):
            x, y = piece.x[near], piece.y[near]
            inside = sum(shapely.intersects_xy(area, x, y) << bit for bit, area in enumerate(areas))
            np.add.at(counts, (sets * map_cells[piece.cells[near]] + inside, piece.kinds[near]), 1)
    by_set = counts[:doubtful].reshape(*block.shape, sets, len(KINDS))
    return [by_set[:, :, np.arange(sets) >> bit & 1 > 0].sum(axis=2) for bit in range(len(areas))]


@njit(cache=True)
def _count_zones(kinds: Array, cells: Array, zones: Array, doubtful: int, counts: Array) -> Array:
    """Returns the points in the doubtful zone."""
    near, found = np.empty(len(cells), np.int64), 0
    for i in range(len(cells)):
        counts[zones[cells[i]], kinds[i]] += 1
        if zones[cells[i]] == doubtful:
            near[found], found = i, found + 1
    return near[:found]


@dataclass(frozen=True)
class Distribution:
    """In cells on land, of twice the design spacing."""

    # By swath: those that hold a first return, and all that it should fill.
    swaths: dict[int, tuple[int, int]]
    # Those that any swath was tested on, and all that there are.
    tested: int
    cells: int

    @property
    def worst_percent(self) -> float | None:
        shares = (100 * filled / cells for filled, cells in self.swaths.values() if cells >= MIN_SWATH_CELLS)
        return min(shares, default=None)


def spatial_distribution(
    store: PointStore,
    land: Geometry,
    water: Geometry,
    gaps: dict[int, Geometry],
    spacing: float,
    workers: Workers,
) -> Distribution:
    """`gaps` has, by swath, the gaps in the data that lie across it. Their cells count as empty."""
    cell = 2 * spacing
    radius = at_least(10.0, 4 * store.spacing) / cell
    pad = math.ceil(2 * radius) + 3
    blocks = blocks_over(inside(land, store.cover), cell, 2 * store.block_size, water)
    tasks = [
        partial(_block_distribution, store.window(block.padded(pad).bounds), block, pad, radius, dry)
        for block, dry in zip(blocks, clipped_each(land, [grown(b.bounds, cell) for b in blocks], workers))
    ]
    filled, tested = Counter[int](), 0
    total = Counter({swath: round(gap.area / cell**2) for swath, gap in gaps.items()})
    for found, cells in workers.map("Testing the spatial distribution", tasks):
        tested += cells
        for swath, (hit, own) in found.items():
            filled[swath] += hit
            total[swath] += own
    swaths = {swath: (filled[swath], total[swath]) for swath in sorted(total) if total[swath]}
    return Distribution(swaths, tested, round(land.area / cell**2))


def _block_distribution(
    window: Window, block: Grid, pad: int, radius: float, land: Geometry
) -> tuple[dict[int, tuple[int, int]], int]:
    grid, on_land = block.padded(pad), block.mask(land)
    found, tested = {}, np.zeros(block.shape, bool)
    for swath, occupied in occupied_by_swath(located(window, grid, flags=FIRST), grid).items():
        reach, hit = dilated(occupied, radius), occupied[grid.slices(block)] & on_land
        # The swath's ground, less its ragged edge.
        flown = eroded(reach, radius + 1)[grid.slices(block)] & on_land
        found[swath] = (int((hit & flown).sum()), int(flown.sum()))
        tested |= flown | hit
    return found, int(tested.sum())
