"""Precision within swaths, and consistency between them, on sample areas."""

from __future__ import annotations

import math
from collections import defaultdict
from itertools import combinations

import numpy as np
import shapely
from numba import njit

from ..arrays import XY, Array, Geometry, group_extreme
from ..reading.classes import LAND, WET, Role
from ..reading.records import SINGLE
from ..reading.window import KINDS, Window, has_flags, has_role, select
from ..surface.grid import Grid
from ..surface.gridding import located, sums_in_cells, swaths_in
from ..surface.polygons import contains_points
from .separation import by_swath, swath_surface

# A sample is this many cells across; 5 cells of 2 m make 100 m².
SAMPLE_CELLS = 5
MAX_SLOPE, MAX_ROUGHNESS = math.tan(math.radians(3)), 0.1
# A hard square has under the first share of multiple returns, and over the second of ground or roof.
MAX_MULTIPLE, MIN_HARD = 0.01, 0.2
# The fewest cells of a sample that give a figure.
MIN_CELLS = 4


def block_samples(window: Window, block: Grid, has_ground: bool) -> Array:
    """x, y and roughness of the squares that are bare, level and planar in every swath."""
    single, wet = has_flags(KINDS, SINGLE), has_role(KINDS, WET)
    hard = has_role(KINDS, [*LAND, Role.BUILDING]) if has_ground else ~wet
    counts = sums_in_cells(located(window, block), block, np.select([wet, ~single, hard], [0, 1, 2], 3))[0]
    (on_water, multiple, on_hard, _), total = counts, counts.sum(axis=0)
    # Vendors leave some returns from open ground unclassified; the plane below rules out all else.
    is_bare = (on_water == 0) & (multiple < MAX_MULTIPLE * total) & (on_hard > MIN_HARD * total)
    usable = np.append(is_bare, False)
    moments: dict[int, Array] = defaultdict(lambda: np.zeros((block.size, 10)))
    centres = block.centres()
    for points in window.pieces():
        cells = block.index(points["x"], points["y"])
        for swath in swaths_in(points):
            _add_moments(points, swath, cells, usable, centres, moments[swath])
    sums = np.concatenate([np.empty((0, 10)), *moments.values()])
    cells = np.flatnonzero(sums[:, 0]) % block.size
    count, *means = (sums := sums[sums[:, 0] > 0]).T
    x, y, z, xx, xy, yy, xz, yz, zz = means / count
    xx, xy, yy, xz, yz, zz = xx - x * x, xy - x * y, yy - y * y, xz - x * z, yz - y * z, zz - z * z
    # An even spread over the square has a variance of side² / 12 each way.
    covering = (count >= 2 * SAMPLE_CELLS**2) & (np.minimum(xx, yy) > 0.8 * block.cell**2 / 12)
    determinant = np.where(covering, xx * yy - xy**2, np.nan)
    east, north = (xz * yy - yz * xy) / determinant, (yz * xx - xz * xy) / determinant
    roughness = np.sqrt(np.maximum(zz - east * xz - north * yz, 0))
    slope = np.hypot(east, north)
    # Of two smooth squares the more level is better, since slope biases the USGS formula.
    roughness = np.where(slope > MAX_SLOPE, np.inf, roughness + 0.5 * slope)
    worst = group_extreme(cells, roughness, block.size, True).reshape(block.shape)
    return np.column_stack([block.centres(worst < MAX_ROUGHNESS), worst[worst < MAX_ROUGHNESS]])


@njit(cache=True)
def _add_moments(points: Array, swath: int, cells: Array, usable: Array, centres: Array, sums: Array) -> None:
    for point, at in zip(points, cells):
        if point.swath == swath and usable[at]:
            x, y, z = point.x - centres[at, 0], point.y - centres[at, 1], point.z
            for k, value in enumerate((1.0, x, y, z, x * x, x * y, y * y, x * z, y * z, z * z)):
                sums[at, k] += value


def spread_samples(candidates: Array, side: float, most: int = 40) -> Array:
    """The smoothest square of each part of the survey."""
    candidates = candidates[np.lexsort(candidates.T)]
    spacing = 4 * side
    while len(best := np.unique(np.floor(candidates[:, XY] / spacing), axis=0, return_index=True)[1]) > most:
        spacing *= 1.3
    centres = candidates[best, XY]
    return shapely.box(*(centres - side / 2).T, *(centres + side / 2).T)


def measure_sample(
    window: Window, sample: Geometry, cell: float
) -> tuple[dict[int, Array], dict[tuple[int, int], Array]]:
    """For each swath the precision of its cells; for each pair, swath b minus swath a at cell centres."""
    grid = Grid.covering(sample.bounds, cell).padded(1)
    points, inside = window.read(), grid.mask(sample)
    # Only the sample's own points: a wall or a kerb next to it would pass for slope, or for an offset.
    swaths = by_swath(
        select(points, has_flags(points, SINGLE) & contains_points(sample, points["x"], points["y"]))
    )
    precision, surfaces = {}, {}
    for swath, own in swaths.items():
        values = _precision(own, grid)[inside]
        if np.isfinite(values).sum() >= MIN_CELLS:
            precision[swath] = values[np.isfinite(values)]
        heights, edges, spacing = swath_surface(own, grid, window)
        surfaces[swath] = np.where(inside & (edges < max(2 * cell, 5 * spacing)), heights, np.nan)
    differences = {(a, b): surfaces[b] - surfaces[a] for a, b in combinations(surfaces, 2)}
    return precision, {
        pair: dz[np.isfinite(dz)] for pair, dz in differences.items() if np.isfinite(dz).sum() >= MIN_CELLS
    }


def _precision(points: Array, grid: Grid) -> Array:
    """USGS: range - slope × cell × 1.414, the slope being the steepest between the minima of neighbours."""
    cells = grid.index(points["x"], points["y"])
    low, high = (
        group_extreme(cells, points["z"], grid.size, highest).reshape(grid.shape) for highest in (False, True)
    )
    slope = np.zeros(grid.shape)
    for step in ((0, 1), (1, 0), (1, 1), (1, -1), (0, -1), (-1, 0), (-1, -1), (-1, 1)):
        slope = np.fmax(slope, np.abs(np.roll(low, step, (0, 1)) - low) / (grid.cell * math.hypot(*step)))
    # Negative where the formula allows for more slope than there is, as the specification has it.
    precision = high - low - slope * grid.cell * 1.414
    return np.where(grid.count(points["x"], points["y"]) > 1, precision, np.nan)
