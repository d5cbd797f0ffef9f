"""The heights that say where the water stands: ground on its banks, and returns from its surface."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy
import shapely

from ..arrays import (
    XY,
    Array,
    Geometry,
    X,
    Y,
    Z,
    group_mean,
    linked_labels,
    row_order,
    threads_for,
)
from ..surface.grid import Grid
from ..surface.masks import dilated
from ..surface.polygons import contains, simplified, sorted_in_box, sorted_within

# The low end of the bank heights stands for the water's edge; the very lowest may be noise.
BANK_QUANTILE = 0.04
# Returns may put the water this far (m) above ground that meets it.
BANK_NOISE = 0.02
# Beside water that has returns, this share of the ground may lie lower: an outlet, or a bed taken for bank.
STRAY_BANKS = 0.12
# Polygons this near (m) touch.
TOUCHING = 0.05
# The side (m) of the cells by which observations are shared out among bodies.
NEAR_CELL = 8.0
# An outline may move this far (m) for that.
_HAIR = 0.02
# The fewest patches that show a surface: classed, unclassified, and level among the unclassified.
MIN_CLASSED, MIN_UNCLASSED, MIN_LEVEL = 3, 8, 5
# Unclassified heights within this (m) are one layer, and level where neighbours agree to the second.
LAYER, LEVEL = 0.1, 0.05
# A sheet has so many patches, and this share of them under its banks. Its bed is this far (m) under it.
MIN_SHEET, SHEET_SHARE, SUBMERGED = 40, 0.2, 0.1
# Waves make water no rougher than this (m). Rough water is level within so many times its roughness, and
# its crests may stand so many times that above the banks.
MAX_ROUGHNESS, LEVEL_ROUGHNESSES, CRESTS = 0.12, 3.0, 7.0
# Waves even out over so many metres for each metre of roughness.
WAVE_CELL = 600
_NEIGHBOURS = 6
# The noise of banks is learnt at so many places, and is no more than this (m).
_NOISE_SAMPLES, MAX_BANK_NOISE = 200, 0.04
# However steep the banks, the water is put no further (m) under their low end.
MAX_ABOVE_EDGE = 0.1
# The column of a surface patch that follows X, Y and Z.
SWATH, NO_SURFACE = 3, np.empty((0, 4))


@dataclass(frozen=True)
class Observations:
    """Banks are X, Y, Z. The surface is X, Y, Z, SWATH: a height per swath and small patch."""

    banks: Array
    surface: Array
    # How far (m) from the water the banks reach.
    band: float = 0.0


@dataclass(frozen=True)
class Gauges:
    """Observations of all the water, which any polygon in it can ask for its share. Each is sorted by x."""

    banks: Array
    # Surface patches from returns that are classed as water, and from others.
    classed: Array
    unclassed: Array
    # How far (m) from the water the banks reach, and the side of a patch.
    band: float
    patch: float

    @classmethod
    def of_unsorted(cls, banks: Array, classed: Array, unclassed: Array, band: float, patch: float) -> Gauges:
        banks, classed, unclassed = (array[row_order(array)] for array in (banks, classed, unclassed))
        return cls(banks, classed, unclassed, band, patch)

    def without_banks_in(self, area: Geometry) -> Gauges:
        return replace(self, banks=self.banks[~contains(area, self.banks)])

    def load(self) -> Gauges:
        """So that gauges in memory can stand in for `Readings`."""
        return self

    def near(self, polygons: Array) -> Gauges:
        """Enough for those polygons, and little that a change to other water could alter."""
        grid = Grid.covering(tuple(shapely.total_bounds(polygons)), max(NEAR_CELL, 2 * self.band)).padded(1)
        # Coarser for a long river, whose box is mostly land.
        grid = Grid.covering(grid.bounds, grid.cell * math.ceil(max(grid.shape) / 2000)).padded(1)
        # Thinned, since rasterising a million vertices takes seconds. What that leaves nothing of stays.
        thin = shapely.simplify(flat := shapely.force_2d(polygons), _HAIR, preserve_topology=False)
        wet = grid.mask(shapely.GeometryCollection(list(np.where(shapely.is_empty(thin), flat, thin))), True)
        is_near = np.append(dilated(wet, 1.5), False)
        sets = (sorted_in_box(points, grid.bounds) for points in (self.banks, self.classed, self.unclassed))
        banks, classed, unclassed = (own[is_near[grid.index(own[:, X], own[:, Y])]] for own in sets)
        return replace(self, banks=banks, classed=classed, unclassed=unclassed)

    def settled(self, polygon: Geometry) -> Gauges:
        """Those of one water, with its surface chosen once for all its parts."""
        seen = self.of(polygon)
        return replace(self, banks=seen.banks, classed=seen.surface, unclassed=NO_SURFACE)

    def of(self, polygon: Geometry) -> Observations:
        polygon = simplified(shapely.force_2d(polygon), 0.02)
        banks = sorted_within(self.banks, polygon.buffer(self.band, quad_segs=3))
        surface = sorted_within(self.classed, polygon)
        if len(surface) < MIN_CLASSED:
            unclassed = _water_among(sorted_within(self.unclassed, polygon), banks, polygon, self.patch)
            if len(unclassed):
                surface, banks = unclassed, banks[~_is_submerged(banks, unclassed, self.patch)]
        return Observations(banks, surface, self.band)


def _unevenness(patches: Array) -> Array:
    """How far each patch typically lies above or below its neighbours."""
    _, neighbours = scipy.spatial.KDTree(patches[:, XY]).query(
        patches[:, XY], k=[*range(2, min(len(patches), _NEIGHBOURS + 1) + 1)]
    )
    return np.median(np.abs(patches[neighbours, Z] - patches[:, [Z]]), axis=1)


def roughness(patches: Array) -> float:
    """How far (m) neighbouring patches typically differ. Swell is about three times as high."""
    return float(np.median(_unevenness(patches))) if len(patches) >= MIN_UNCLASSED else 0.0


def wave_cell(least: float, rough: float) -> float:
    """The side of a cell in which waves even out."""
    return max(least, float(round(WAVE_CELL * rough)))


def _water_among(patches: Array, banks: Array, polygon: Geometry, patch: float) -> Array:
    """The unclassified patches that can be trusted as a surface: not boats, boughs or the bed."""
    above = np.zeros(len(patches))
    if len(banks) and len(patches):
        _, nearest = scipy.spatial.KDTree(banks[:, XY], leafsize=64).query(
            patches[:, XY], k=[*range(1, min(len(banks), 9) + 1)]
        )
        above = patches[:, Z] - np.median(banks[nearest, Z], axis=1)
    # From what is no higher than the banks, or reeds would pass for waves.
    rough = min(roughness(patches[above < LAYER]), MAX_ROUGHNESS)
    is_low = above < LAYER + CRESTS * rough
    patches = patches[is_low | _on_sheets(patches, is_low, patch)]
    if len(patches) < MIN_UNCLASSED:
        return patches[:0]
    level = _unevenness(patches) < max(LEVEL, LEVEL_ROUGHNESSES * rough)
    if level.sum() < MIN_LEVEL:
        return patches[:0]
    # A bed rises to meet its banks; a surface does not.
    inner = contains(polygon.buffer(-1.5 * patch, quad_segs=2), patches)
    middle, edge = patches[inner & level], patches[~inner]
    if len(middle) >= MIN_LEVEL and len(edge) >= MIN_LEVEL:
        _, nearest = scipy.spatial.KDTree(middle[:, XY]).query(edge[:, XY])
        if np.quantile(edge[:, Z] - middle[nearest, Z], 0.25) > LAYER + rough:
            return patches[:0]
    return patches[level]


def _on_sheets(patches: Array, is_low: Array, patch: float) -> Array:
    """Those of a wide, level sheet that is largely no higher than its banks. Lower banks are its bed."""
    if is_low.all() or len(patches) < MIN_SHEET:
        return is_low
    distance, near = scipy.spatial.KDTree(patches[:, XY]).query(patches[:, XY], k=_NEIGHBOURS + 1)
    first, rank = np.nonzero((distance < 2 * patch) & (np.abs(patches[near, Z] - patches[:, [Z]]) < LEVEL))
    count, sheet = linked_labels(len(patches), first, near[first, rank])
    return ((np.bincount(sheet) >= MIN_SHEET) & (group_mean(sheet, is_low, count) > SHEET_SHARE))[sheet]


def _is_submerged(banks: Array, surface: Array, patch: float) -> Array:
    """Ground that lies well under the water beside it is its bed, or a trough, outside the outline."""
    if len(surface) < MIN_SHEET:
        return np.zeros(len(banks), bool)
    tree, reach = scipy.spatial.KDTree(surface[:, XY]), _NEIGHBOURS * patch
    distance, near = tree.query(
        banks[:, XY], _NEIGHBOURS, distance_upper_bound=reach, workers=threads_for(banks)
    )
    is_beside = distance[:, -1] < reach
    # The lowest but one, so that a swath at a lower stage keeps the ground that it saw.
    level = np.sort(surface[near[is_beside], Z], axis=1)[:, 1]
    is_beside[is_beside] = banks[is_beside, Z] < level - SUBMERGED
    return is_beside


def above_edge(seen: Observations, quantile: float) -> float:
    """How far (m) a low quantile of the banks lies above the water's edge.

    The slope of the ground puts it higher, and noise and tussocks lower. Planes through neighbouring
    points give both, and the ground is taken to rise evenly across the band.
    """
    banks, count = seen.banks, 2 * _NEIGHBOURS
    if len(banks) < 2 * count:
        return 0.0
    sample = banks[:: max(1, len(banks) // _NOISE_SAMPLES), XY]
    near = banks[scipy.spatial.KDTree(banks[:, XY]).query(sample, k=count)[1]]
    near = near - near.mean(axis=1, keepdims=True)
    slopes = np.linalg.pinv(near[..., XY]) @ near[..., Z:]
    scatter = np.linalg.norm(near[..., Z:] - near[..., XY] @ slopes, axis=(1, 2)) / np.sqrt(count - 3)
    # The low banks are the gentle ones.
    rise = seen.band * np.quantile(np.linalg.norm(slopes, axis=(1, 2)), 0.25)
    shares = (np.arange(50) + 0.5) / 50
    noise = min(float(np.median(scatter)), MAX_BANK_NOISE) * scipy.special.ndtri(shares)
    return min(float(np.quantile(np.add.outer(rise * shares, noise), quantile)), MAX_ABOVE_EDGE)


def still_level(seen: Observations) -> float:
    """One level for a body: its surface, or its low banks if they are lower or all there is."""
    surface = float(np.median(seen.surface[:, Z])) if len(seen.surface) else np.nan
    if not len(seen.banks):
        return surface
    quantile = STRAY_BANKS if len(seen.surface) >= MIN_UNCLASSED else BANK_QUANTILE
    edge = float(np.quantile(seen.banks[:, Z], quantile))
    above = above_edge(seen, quantile)
    return min(surface, edge - min(above, 0) + BANK_NOISE) if len(seen.surface) else edge - above
