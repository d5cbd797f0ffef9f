"""The surface that one could walk on, and what lies in the gaps of it, as rasters for finding decks."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
from numba import njit

from ..arrays import Array, Geometry
from ..reading.classes import LAND, Role
from ..reading.records import LAST, SINGLE
from ..reading.window import Window, role_table
from ..surface.distances import nearest_cells
from ..surface.grid import Grid
from ..surface.ground import GroundRules, bare_seeds
from ..surface.masks import dilated, grown_within, opening, window_mean
from ..surface.seeds import RIM, WAYS, read_seeds

# A layer with this much room (m) beneath it is apart from the lowest returns. A railing is lower than that.
HEADROOM = 1.5
# Neighbours on a road differ by at most this (m), and this much more for each metre between them.
ROAD_STEP, ROAD_GRADE = 0.1, 0.15
# A gap that holds no disc of this radius, in cells and in point spacings, is just a space between pulses.
_VOID_RADIUS, _VOID_SPACINGS = 1.5, 2.0
# The disc misses so many cells of a void's corners and rim. Those have few pulses for a square of this size.
_CORNER, _USUAL_SQUARE = 3, 9
# A crown splits more than this share of the pulses, and reaches this far (m) over the water.
_CROWN_SPLIT, _OVERHANG = 0.5, 8.0
# Water with no returns is as low as the lowest return on its shore within this distance (m).
SHORE_REACH = 30.0
# A shorter crossing (m) is a culvert.
MIN_SPAN = 5.0
# A cell is void or water; in water wider than that; in the given water; at the height of the ground class;
# classed as water or building, and so no deck; outside the survey; as smooth as a road; or in a
# void as wide as SHORE_REACH.
WET, WIDE, IN_WATER, ON_GROUND, BARRED, UNFLOWN, SMOOTH, OPEN = 1, 2, 4, 8, 16, 32, 64, 128
_TOP, _UPPER, _GROUND, _WATER, _PULSES = range(5)


@dataclass(frozen=True)
class DeckSurface:
    grid: Grid
    # The lowest returns; or a solid layer above them, since an oblique beam sees under a deck. NaN in voids.
    z: Array
    # The same, with voids at the level of their shore.
    floor: Array
    flags: Array


def nearest_index(mask: Array) -> Array:
    """For each cell, the flat index of the nearest in the mask."""
    return nearest_cells(np.ascontiguousarray(mask), np.inf)[1]


def read_surface(
    window: Window,
    inner: Grid,
    side: float,
    rules: GroundRules,
    has_ground: bool,
    flown: Geometry,
    water: Geometry,
) -> DeckSurface:
    """Data with no ground class are filtered by the rules."""
    grid = inner.padded(RIM)
    layers, built = np.full((5, grid.size), np.nan), np.zeros(grid.size, np.bool_)
    layers[_PULSES] = 0
    seeds = read_seeds(window, inner, side, rules.spacing, partial(_gather, role_table(LAND), layers, built))
    _, upper, ground, level, pulses = layers.reshape(5, *grid.shape)
    ground = ground if has_ground else np.where(bare_seeds(seeds, rules), seeds.z, np.nan)
    step = ROAD_STEP + ROAD_GRADE * grid.cell / 3
    is_sheet = _sheets(np.where(upper > seeds.z + HEADROOM, upper, np.nan), upper, step)
    on_water = np.isfinite(level) & ~(is_sheet & (upper > level))
    z = np.select([on_water, is_sheet], [level, upper], seeds.z)
    void = opening(np.isnan(z), max(_VOID_RADIUS, _VOID_SPACINGS * rules.spacing / grid.cell))
    is_ragged = sum(np.abs(np.roll(z, way, (0, 1)) - z) < step for way in WAYS) < 3
    # A crown over void water has nothing beneath it, so its own returns are the lowest.
    is_crown = (seeds.split > _CROWN_SPLIT * seeds.returns) & is_ragged & np.isnan(ground) & ~on_water
    void = grown_within(void, is_crown | (dilated(is_crown, 1) & np.isnan(z)), round(_OVERHANG / grid.cell))
    void = grown_within(void, _mostly_empty(pulses, ~void), _CORNER)
    source = nearest_index(np.isfinite(z))
    is_ground, on_water, built = (
        own.take(source) & ~void for own in (np.abs(ground - z) < 2 * ROAD_STEP + ROAD_GRADE, on_water, built)
    )
    # A return from the foot of a quay wall may be in the void now, and is the best sign of the water's level.
    shore = np.where(void, np.where(is_crown, np.nan, z), z.take(source))
    z, in_water = np.where(void, np.nan, shore), grid.mask(water)
    unflown = void & ~grid.mask(flown)
    wet = void | on_water | in_water
    flags = (
        WET * wet
        + WIDE * opening(wet, MIN_SPAN / 2 / grid.cell)
        + IN_WATER * in_water
        + ON_GROUND * is_ground
    )
    flags += BARRED * (on_water | built) + UNFLOWN * unflown + SMOOTH * _sheets(z, z, step)
    flags += OPEN * opening(void & ~unflown, SHORE_REACH / 2 / grid.cell)
    return DeckSurface(
        grid, z, _flooded(shore, void & ~unflown, round(SHORE_REACH / grid.cell)), flags.astype(np.uint8)
    )


def _mostly_empty(pulses: Array, land: Array) -> Array:
    """Under half as many as the land round it, less one for chance. So in sparse data no cell is."""
    return pulses + 1 < window_mean(pulses, land, _USUAL_SQUARE) / 2


@njit(cache=True)
def _gather(is_land: Array, layers: Array, built: Array, points: Array, cells: Array) -> None:
    """The first pass finds each cell's highest solid return, and the second the foot of that layer."""
    for i in range(len(points)):
        point, at = points[i], cells[i]
        if at < 0 or point.role == Role.COLUMN.value:
            continue
        if point.role == Role.WATER.value:
            layers[_WATER, at] = np.fmin(layers[_WATER, at], point.z)
        else:
            if point.flags & SINGLE == SINGLE:
                layers[_TOP, at] = np.fmax(layers[_TOP, at], point.z)
            if is_land[point.role]:
                layers[_GROUND, at] = np.fmax(layers[_GROUND, at], point.z)
            built[at] |= point.role == Role.BUILDING.value
    for i in range(len(points)):
        point, at = points[i], cells[i]
        if at >= 0 and point.role != Role.COLUMN.value and point.flags & LAST:
            layers[_PULSES, at] += 1
            if point.z > layers[_TOP, at] - HEADROOM:
                layers[_UPPER, at] = np.fmin(layers[_UPPER, at], point.z)


@njit(cache=True)
def _sheets(raised: Array, upper: Array, step: float) -> Array:
    """The raised cells that are level with two opposite neighbours, as few in a tree are."""
    found = np.zeros(raised.shape, np.bool_)
    for row in range(1, raised.shape[0] - 1):
        for column in range(1, raised.shape[1] - 1):
            z = raised[row, column]
            for down, east in ((0, 1), (1, 1), (1, 0), (1, -1)):
                one, other = upper[row + down, column + east], upper[row - down, column - east]
                found[row, column] |= abs(one - z) < step and abs(other - z) < step
    return found


@njit(cache=True)
def _flooded(z: Array, void: Array, steps: int) -> Array:
    floor, voids = z.copy(), np.argwhere(void[1:-1, 1:-1]) + 1
    for _ in range(steps):
        before = floor.copy()
        for row, column in voids:
            for at in ((row - 1, column), (row + 1, column), (row, column - 1), (row, column + 1)):
                floor[row, column] = np.fmin(floor[row, column], before[at])
    return floor
