"""What the returns in each small cell say about water."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numba import njit

from ..arrays import Array, Geometry, group_extreme
from ..reading.classes import LAND, WET, Role
from ..reading.records import FIRST, PER_METRE, SINGLE
from ..reading.store import PointStore
from ..reading.window import KINDS, Window
from ..surface.distances import nearest_cells
from ..surface.grid import Grid
from ..surface.gridding import located
from ..surface.masks import (
    dilated,
    distance_to,
    grown_within,
    nearest,
    opening,
    share,
    window_extreme,
    window_mean,
)

# Cells across the window in which flatness, darkness and density are judged: some 70 pulses.
WINDOW = 7
# Water is darker than this share of the land's intensity, and sparse water under this share of its pulses.
DARK, SPARSE = 0.3, 0.35
# A water surface, with its noise and ripples, is smoother (m) and flatter than this.
ROUGHNESS, SLOPE = 0.06, 0.025
# How far (m) trees may hang over water.
OVERHANG = 12.0
# Returns up to the first height (m) over the nearest ground lie low; over the second, they are raised.
LOW_LYING, RAISED = 0.2, 0.3
# Cells are sunken where this share lies low, and layered where this share has returns so far (m) apart.
SUNKEN_SHARE, LAYERED_SHARE, LAYER_DEPTH = 0.8, 0.5, 0.3
# After x and y, a shore sample has the ground beside it, the lowest of that, and its rise further inland.
BESIDE, LOWEST, RISE = 2, 3, 4
# A surface sample is a patch so many cells across. After x, y and z it has its number of classed cells.
PATCH_CELLS, CLASSED = 4, 3
NO_SHORE = np.empty((0, 5))


@dataclass(frozen=True)
class Scale:
    cell: float
    # A window with fewer pulses than this is sparse.
    sparse_pulses: int
    land_intensity: float

    @classmethod
    def of(cls, store: PointStore) -> Scale:
        cell = max(0.5, round(1.2 * store.spacing, 1))
        intensity, pulses = store.census.land_intensity, (WINDOW * cell / store.spacing) ** 2
        return cls(cell, math.ceil(pulses * (SPARSE if intensity > 0 else SPARSE / 2)), intensity)

    def cells(self, metres: float) -> int:
        return math.ceil(metres / self.cell)


def gap_radius(dry: Array, among: Array, scale: Scale) -> Array:
    """The radius, in cells, of a disc that chance would not leave without a dry cell here."""
    size = max(scale.cells(30), 15)
    rate = ((share(dry, size) + 2 / size**2) / (share(among, size) + 4 / size**2)).astype(np.float32)
    radius = np.sqrt(9 / (np.pi * -np.log(1 - rate.clip(0.002, 0.95))))
    return radius.clip(max(2, 1.25 / scale.cell), max(4, 10 / scale.cell))


_BUILDING, _DECK, _FOLIAGE = 1, 2, 4
_HIGHEST, _LOWEST = np.iinfo(np.int32).max, np.iinfo(np.int32).min
# Heights are in steps of the packed form.
_SUMS = np.dtype(
    [(name, "i4") for name in ("top", "low", "ground", "firsts", "wetness", "seen")] + [("intensity", "i8")]
)
_NO_SUMS = np.array([(_LOWEST, _HIGHEST, _HIGHEST, 0, 0, 0, 0)], _SUMS)
# What a point of each kind adds to its cell. Its height counts as ground if it is above `ground`.
_SHARES = np.zeros(len(KINDS), _SUMS)
_SHARES["ground"] = np.where(np.isin(KINDS["role"], LAND), _LOWEST, _HIGHEST)
_SHARES["firsts"] = KINDS["flags"] & FIRST
_SHARES["wetness"] = 1 * np.isin(KINDS["role"], WET) - np.isin(KINDS["role"], LAND)
_SHARES["seen"] = (
    _BUILDING * (KINDS["role"] == Role.BUILDING)
    + _DECK * (KINDS["role"] == Role.BRIDGE)
    + _FOLIAGE * (KINDS["flags"] & SINGLE != SINGLE)
)


@njit(cache=True)
def _gather(packed: Array, kinds: Array, cells: Array, shares: Array, sums: Array) -> None:
    for i in range(len(cells)):
        if cells[i] == len(sums):
            continue
        z, own, cell = packed[i].z, shares[kinds[i]], sums[cells[i]]
        cell.top, cell.low = max(cell.top, z), min(cell.low, z)
        cell.ground = min(cell.ground, max(z, own.ground))
        cell.intensity += own.firsts * packed[i].intensity
        cell.firsts += own.firsts
        cell.wetness += own.wetness
        cell.seen |= own.seen


@njit(cache=True, inline="always")
def _metres(z: int) -> float:
    return z / PER_METRE if _LOWEST < z < _HIGHEST else np.nan


@njit(cache=True, error_model="numpy")
def _layers(sums: Array) -> tuple[Array, Array]:
    """Top, low, ground, intensity and first returns; and whether wet, building, deck and foliage."""
    values, masks = np.empty((5, len(sums)), np.float32), np.empty((4, len(sums)), np.bool_)
    for i in range(len(sums)):
        cell = sums[i]
        values[0, i], values[1, i], values[2, i] = _metres(cell.top), _metres(cell.low), _metres(cell.ground)
        values[3, i], values[4, i], masks[0, i] = cell.intensity, cell.firsts, cell.wetness > 0
        masks[1, i], masks[2, i], masks[3, i] = cell.seen & _BUILDING, cell.seen & _DECK, cell.seen & _FOLIAGE
    return values, masks


class Evidence:
    """`open_water` is classed, void or sunken. `sheet` is level ground that may be water."""

    def __init__(self, window: Window, grid: Grid, scale: Scale, envelope: Geometry) -> None:
        self.grid, self.scale = grid, scale
        sums = _NO_SUMS.repeat(grid.size)
        for piece in located(window, grid):
            _gather(piece.packed, piece.kinds, piece.cells, _SHARES, sums)
        values, masks = (layers.reshape(-1, *grid.shape) for layers in _layers(sums))
        del sums
        self.top, self.low, self.ground_z, intensity, firsts = values
        self.wet, self.building, self.deck, self.foliage = masks
        self.occupied = ~np.isnan(self.top)
        self.inside = grid.mask(envelope)

        pulses = share(firsts, WINDOW)
        brightness = share(intensity, WINDOW) / np.maximum(pulses, 1e-3)
        has_intensity = scale.land_intensity > 0
        dark = brightness < DARK * scale.land_intensity
        self._find_level_cells()
        sparse = pulses < (scale.sparse_pulses - 0.5) / WINDOW**2
        self.faint = (
            self.occupied & self.smooth & sparse & (dark | (not has_intensity)) & ~self.building & ~self.deck
        )
        self.ground = ~np.isnan(self.ground_z) & ~self.wet & ~self.faint
        self.near_ground_z, ground_distance = nearest(self.ground_z, self.ground)
        self.faint &= ~(self.low > self.near_ground_z + RAISED)

        radius = max(2.2, 1.25 / scale.cell)
        void = opening((~self.occupied | self.wet | self.faint) & self.inside, radius)
        by_class = dilated(self.wet, 2.5)
        if by_class.any():
            by_class &= distance_to(self.wet, 3) < distance_to(self.ground | self.building, 3)
        self.low_lying = self.occupied & (
            self.top <= self.near_ground_z + LOW_LYING + 0.005 * scale.cell * ground_distance
        )
        # Judged away from what may be water, or a lake would make its own shore look thinly classified.
        self.land = ~void & ~by_class & ~self.building & self.inside
        self.land &= ~(self.low_lying & (ground_distance > max(4, 3 / scale.cell)))
        self.ground_radius = gap_radius(self.ground, self.land, scale)
        self.groundless = opening(~self.ground & ~self.building & self.inside, self.ground_radius)
        occupancy = share(self.occupied, WINDOW)
        sunken = self.groundless & (share(self.low_lying, WINDOW) > SUNKEN_SHARE * occupancy)
        self.open_water = (void | by_class | (sunken & (self.low_lying | ~self.occupied))) & self.inside

        layered = share(self.crest - self.low > LAYER_DEPTH, WINDOW) > LAYERED_SHARE * occupancy
        self.sheet = opening(self.smooth & self.level & (dark | layered) & ~self.open_water & self.land, 2)
        self.sheet &= ~(self.low > self.near_ground_z + RAISED) | layered

    def _find_level_cells(self) -> None:
        # The highest return nearby is on the surface even where most green pulses pass through it.
        self.crest = np.where(self.occupied, window_extreme(self.top, 1, 1, True), np.nan).astype(np.float64)
        self.surface = window_mean(self.crest, self.occupied, WINDOW)
        spread = window_mean(self.crest**2, self.occupied, WINDOW) - self.surface**2
        self.smooth = spread < (ROUGHNESS + 0.01 * self.scale.cell) ** 2
        self.level = sum(rise**2 for rise in np.gradient(self.surface)) < (SLOPE * self.scale.cell) ** 2

    def shore_samples(self, water: Array, core: Array) -> Array:
        """Along the rim of a mask: X, Y, BESIDE, LOWEST and RISE."""
        if not water.any():
            return NO_SHORE
        # Under overhanging trees the shore lies further out than the void. Its samples stay on the void.
        _, source = nearest_cells(water, self.scale.cells(OVERHANG) + 1.0)
        hidden = self.groundless & (dilated(self.foliage, 1.5) | ~self.occupied)
        water = grown_within(water, hidden, self.scale.cells(OVERHANG))
        rim = water & core & dilated(~water & self.inside, 1)
        if not rim.any():
            return NO_SHORE
        places = self.grid.centres_of(source[rim])
        beside = np.maximum(0.7 * self.ground_radius, 1.5 / self.scale.cell)
        depth = max(3, self.scale.cells(5))
        distance = distance_to(water, beside.max() + depth + 1)
        bank = self.ground & ~water & ~self.sheet
        near, far = bank & (distance <= beside), bank & (distance > beside) & (distance <= beside + depth)
        size = 2 * (depth + max(3, self.scale.cells(3))) + 1
        near_z, far_z = window_mean(self.ground_z, near, size), window_mean(self.ground_z, far, size)
        lowest = window_extreme(np.where(near, self.ground_z, np.inf), size // 2, size // 2, False)
        return np.column_stack([places, near_z[rim], lowest[rim], (far_z - near_z)[rim]])

    def surface_samples(self, water: Array, core: Array) -> Array:
        """For each patch of a mask that has returns: X, Y, Z and CLASSED."""
        chosen = water & core & (self.wet | self.faint | self.low_lying | self.sheet) & self.occupied
        cells = np.flatnonzero(chosen)
        rows, columns = np.divmod(cells, self.grid.shape[1])
        patches = (rows // PATCH_CELLS) * self.grid.shape[1] + columns // PATCH_CELLS
        _, first, patch = np.unique(patches, return_index=True, return_inverse=True)
        heights = np.where(self.smooth.take(cells), self.crest.take(cells), self.top.take(cells))
        highest = group_extreme(patch, heights, len(first), True)
        return np.column_stack(
            [self.grid.centres_of(cells[first]), highest, np.bincount(patch, self.wet.take(cells))]
        )
