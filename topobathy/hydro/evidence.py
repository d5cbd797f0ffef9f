"""What the returns in each small cell say about water."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ..arrays import Array, Geometry, group_extreme
from ..surface.grid import Grid
from ..surface.masks import dilated, distance_to, nearest, opening, share, window_mean
from ..survey.classes import LAND, WET, Role
from ..survey.records import FIRST, SINGLE
from ..survey.store import PointStore, has_flags, has_role, select

# Cells across the window in which flatness, darkness and density are judged: some 70 pulses.
WINDOW = 7
# Water is darker than this share of the land's intensity, and sparse water under this share of its pulses.
DARK, SPARSE = 0.3, 0.35
# A water surface, with its noise and ripples, is smoother (m) and flatter than this.
ROUGHNESS, SLOPE = 0.06, 0.025
# How far (m) trees may hang over water.
OVERHANG = 12.0


@dataclass(frozen=True)
class Scale:
    cell: float
    pulses_per_cell: float
    land_intensity: float

    @classmethod
    def of(cls, store: PointStore) -> Scale:
        cell = max(0.5, round(1.2 * store.spacing, 1))
        return cls(cell, (cell / store.spacing) ** 2, store.census.land_intensity)

    def cells(self, metres: float) -> int:
        return math.ceil(metres / self.cell)


def gap_radius(dry: Array, among: Array, scale: Scale) -> Array:
    """The radius, in cells, of a disc that chance would not leave without a dry cell here."""
    size = max(scale.cells(30), 15)
    rate = (share(dry, size) * size**2 + 2) / (share(among, size) * size**2 + 4)
    radius = np.sqrt(9 / (np.pi * -np.log1p(-rate.clip(0.002, 0.95))))
    return radius.clip(max(2, 1.25 / scale.cell), max(4, 10 / scale.cell))


class Evidence:
    """`open_water` is classed, void or sunken. `sheet` is level ground that may be water."""

    def __init__(self, points: Array, grid: Grid, scale: Scale, envelope: Geometry) -> None:
        self.grid, self.scale = grid, scale
        cells = grid.index(points["x"], points["y"])
        points, cells = select(points, cells >= 0), cells[cells >= 0]
        z = np.ascontiguousarray(points["z"])

        def tally(chosen: Array, weights: Array | None = None) -> Array:
            return np.bincount(cells[chosen], weights, grid.size).reshape(grid.shape)

        def extreme(chosen: Array | slice, highest: bool) -> Array:
            return group_extreme(cells[chosen], z[chosen], grid.size, highest).reshape(grid.shape)

        land, first = has_role(points, LAND), has_flags(points, FIRST)
        self.top, self.low = extreme(slice(None), True), extreme(slice(None), False)
        self.ground_z = extreme(land, False)
        self.occupied = ~np.isnan(self.top)
        self.inside = grid.mask(envelope)
        self.wet = tally(has_role(points, WET)) > tally(land)
        self.building = tally(has_role(points, [Role.BUILDING])) > 0
        self.deck = tally(has_role(points, [Role.BRIDGE])) > 0
        self.foliage = tally(~has_flags(points, SINGLE)) > 0

        pulses = share(tally(first), WINDOW)
        brightness = share(tally(first, points["intensity"][first]), WINDOW) / np.maximum(pulses, 1e-3)
        has_intensity = scale.land_intensity > 0
        dark = brightness < DARK * scale.land_intensity
        self._find_level_cells()
        sparse = pulses < (SPARSE if has_intensity else SPARSE / 2) * scale.pulses_per_cell
        self.faint = (
            self.occupied & self.smooth & sparse & (dark | (not has_intensity)) & ~self.building & ~self.deck
        )
        self.ground = ~np.isnan(self.ground_z) & ~self.wet & ~self.faint
        self.near_ground_z, ground_distance = nearest(self.ground_z, self.ground)
        self.faint &= ~(self.low > self.near_ground_z + 0.3)

        radius = max(2.2, 1.25 / scale.cell)
        void = opening((~self.occupied | self.wet | self.faint) & self.inside, radius)
        by_class = dilated(self.wet, 2.5)
        if by_class.any():
            by_class &= distance_to(self.wet) < distance_to(self.ground | self.building)
        self.low_lying = self.occupied & (
            self.top <= self.near_ground_z + 0.2 + 0.005 * scale.cell * ground_distance
        )
        # Judged away from what may be water, or a lake would make its own shore look thinly classified.
        self.land = ~void & ~by_class & ~self.building & self.inside
        self.land &= ~(self.low_lying & (ground_distance > max(4, 3 / scale.cell)))
        self.ground_radius = gap_radius(self.ground, self.land, scale)
        self.groundless = opening(~self.ground & ~self.building & self.inside, self.ground_radius)
        sunken = self.groundless & (share(self.low_lying, WINDOW) > 0.8 * share(self.occupied, WINDOW))
        self.open_water = (void | by_class | (sunken & (self.low_lying | ~self.occupied))) & self.inside

        layered = share(self.crest - self.low > 0.3, WINDOW) > 0.5 * share(self.occupied, WINDOW)
        self.sheet = opening(self.smooth & self.level & (dark | layered) & ~self.open_water & self.land, 2)
        self.sheet &= ~(self.low > self.near_ground_z + 0.3) | layered

    def _find_level_cells(self) -> None:
        # The highest return nearby is on the surface even where most green pulses pass through it.
        self.crest = ndimage.maximum_filter(np.where(self.occupied, self.top, -np.inf), 3)
        self.crest[~self.occupied] = np.nan
        self.surface = window_mean(self.crest, self.occupied, WINDOW)
        spread = window_mean(self.crest**2, self.occupied, WINDOW) - self.surface**2
        self.smooth = spread < (ROUGHNESS + 0.01 * self.scale.cell) ** 2
        self.level = np.hypot(*np.gradient(self.surface, self.scale.cell)) < SLOPE

    def shore_samples(self, water: Array, core: Array) -> Array:
        """Along the rim of a mask: x, y, the ground beside it, its lowest, and its rise further inland."""
        if not water.any():
            return np.empty((0, 5))
        # Under overhanging trees the shore lies further out than the void. Its samples stay on the void.
        _, (rows, columns) = ndimage.distance_transform_edt(~water, return_indices=True)
        hidden = self.groundless & (dilated(self.foliage, 1.5) | ~self.occupied)
        water = ndimage.binary_dilation(water, iterations=self.scale.cells(OVERHANG), mask=water | hidden)
        rim = water & core & dilated(~water & self.inside, 1)
        places = (
            np.column_stack([self.grid.west + columns[rim] + 0.5, self.grid.north - rows[rim] - 0.5])
            * self.grid.cell
        )
        distance = distance_to(water)
        beside = np.maximum(0.7 * self.ground_radius, 1.5 / self.scale.cell)
        depth = max(3, self.scale.cells(5))
        bank = self.ground & ~water & ~self.sheet
        near, far = bank & (distance <= beside), bank & (distance > beside) & (distance <= beside + depth)
        size = 2 * (depth + max(3, self.scale.cells(3))) + 1
        near_z, far_z = window_mean(self.ground_z, near, size), window_mean(self.ground_z, far, size)
        lowest = ndimage.minimum_filter(np.where(near, self.ground_z, np.inf), size)
        return np.column_stack([places, near_z[rim], lowest[rim], (far_z - near_z)[rim]])

    def surface_samples(self, water: Array, core: Array) -> Array:
        """For each patch of a mask that has returns: x, y, height, and its number of classed cells."""
        chosen = water & core & (self.wet | self.faint | self.low_lying | self.sheet) & self.occupied
        rows, columns = np.nonzero(chosen)
        patches = (rows // 4) * self.grid.shape[1] + columns // 4
        _, first, patch = np.unique(patches, return_index=True, return_inverse=True)
        heights = np.where(self.smooth, self.crest, self.top)[chosen]
        highest = group_extreme(patch, heights, len(first), True)
        return np.column_stack(
            [self.grid.centres(chosen)[first], highest, np.bincount(patch, self.wet[chosen])]
        )
