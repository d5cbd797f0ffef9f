"""Precision within swaths, and consistency between them, on sample areas."""

from __future__ import annotations

import math
from itertools import combinations

import numpy as np
import shapely

from ..arrays import Array, Geometry, group_extreme, group_mean
from ..surface.grid import Grid
from ..surface.polygons import contains_points
from ..survey.classes import LAND, WET, Role
from ..survey.records import SINGLE
from ..survey.store import Window, has_flags, has_role, select
from .separation import by_swath, swath_surface

# A sample is this many cells across; 5 cells of 2 m make 100 m².
SAMPLE_CELLS = 5
MAX_SLOPE, MAX_ROUGHNESS = math.tan(math.radians(3)), 0.1


def block_samples(window: Window, block: Grid, has_ground: bool) -> Array:
    """x, y and roughness of the squares that are bare, level and planar in every swath."""
    points = window.read()
    cells = block.index(points["x"], points["y"])
    points, cells = select(points, cells >= 0), cells[cells >= 0]
    hard = has_flags(points, SINGLE) & (
        has_role(points, [*LAND, Role.BUILDING]) if has_ground else ~has_role(points, WET)
    )
    # Vendors leave some returns from open ground unclassified; the plane below rules out all else.
    usable = (group_mean(cells, hard, block.size) > 0.2) & (
        group_mean(cells, has_flags(points, SINGLE), block.size) > 0.99
    )
    usable &= np.bincount(cells, has_role(points, WET), block.size) == 0
    points, cells = select(points, usable[cells]), cells[usable[cells]]
    keys, group = np.unique(cells * 65536 + points["swath"], return_inverse=True)

    def mean(values: Array) -> Array:
        return group_mean(group, values, len(keys))

    x, y, z = (points[axis] - mean(points[axis])[group] for axis in "xyz")
    xx, xy, yy, xz, yz = mean(x * x), mean(x * y), mean(y * y), mean(x * z), mean(y * z)
    # An even spread over the square has a variance of side² / 12 each way.
    covering = (np.bincount(group, minlength=len(keys)) >= 2 * SAMPLE_CELLS**2) & (
        np.minimum(xx, yy) > 0.8 * block.cell**2 / 12
    )
    determinant = np.where(covering, xx * yy - xy**2, np.nan)
    east, north = (xz * yy - yz * xy) / determinant, (yz * xx - xz * xy) / determinant
    roughness = np.sqrt(np.maximum(mean(z * z) - east * xz - north * yz, 0))
    slope = np.hypot(east, north)
    # Of two smooth squares the more level is better, since slope biases the USGS formula.
    roughness = np.where(slope > MAX_SLOPE, np.inf, roughness + 0.5 * slope)
    worst = group_extreme(keys // 65536, roughness, block.size, True).reshape(block.shape)
    return np.column_stack([block.centres(worst < MAX_ROUGHNESS), worst[worst < MAX_ROUGHNESS]])


def spread_samples(candidates: Array, side: float, most: int = 40) -> Array:
    """The smoothest square of each part of the survey."""
    candidates = candidates[np.lexsort(candidates.T)]
    spacing = 4 * side
    while len(best := np.unique(np.floor(candidates[:, :2] / spacing), axis=0, return_index=True)[1]) > most:
        spacing *= 1.3
    centres = candidates[best, :2]
    return shapely.box(*(centres - side / 2).T, *(centres + side / 2).T)


def measure_sample(
    window: Window, sample: Geometry, cell: float
) -> tuple[dict[int, Array], dict[tuple[int, int], Array]]:
    """For each swath the precision of its cells; for each pair, swath b minus swath a at cell centres."""
    grid = Grid.covering(sample.bounds, cell).padded(1)
    points, inside = window.read(), grid.mask(sample)
    swaths = by_swath(select(points, has_flags(points, SINGLE)))
    precision, surfaces = {}, {}
    for swath, own in swaths.items():
        # Only the sample's own points: a wall next to it would pass for slope.
        values = _precision(select(own, contains_points(sample, own["x"], own["y"])), grid)[inside]
        if np.isfinite(values).sum() >= 4:
            precision[swath] = values[np.isfinite(values)]
        heights, edges, spacing = swath_surface(own, grid, window)
        surfaces[swath] = np.where(inside & (edges < max(2 * cell, 5 * spacing)), heights, np.nan)
    differences = {(a, b): surfaces[b] - surfaces[a] for a, b in combinations(surfaces, 2)}
    return precision, {
        pair: dz[np.isfinite(dz)] for pair, dz in differences.items() if np.isfinite(dz).sum() >= 4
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
