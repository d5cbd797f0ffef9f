"""Ground by the simple morphological filter (Pingel, Clarke and McBride 2013), with a TIN as its surface."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, group_extreme
from ..reading.records import LAST
from ..reading.window import Window, has_flags, within, xyz
from .grid import Grid
from .masks import nearest
from .mesh import Mesh
from .noise import isolated, pits

UNCLASSIFIED, GROUND, LOW_NOISE, HIGH_NOISE = 1, 2, 7, 18
# A point this far (m) under the ground is noise; so is a lone one this far above it.
NOISE_DEPTH, NOISE_HEIGHT = 0.5, 5.0
_SLICE = 250_000


@dataclass(frozen=True)
class GroundRules:
    spacing: float
    max_width: float
    slope: float
    tolerance: float


def classify_ground(points: Array, window: Window, block: Grid, rules: GroundRules) -> Array:
    """New classes for the block's points of class 0, 1 and 2. The other classes help to shape the surface."""
    coordinates, grid = xyz(points), Grid.covering(window.bounds, block.cell).padded(1)
    cells, alone = grid.index(points["x"], points["y"]), isolated(coordinates, rules.spacing)
    last = has_flags(points, LAST)
    seeds, lowest = _lowest_points(coordinates, cells, last & ~alone, grid)
    lowest[pits(lowest, grid.cell)] = np.nan
    bare = np.isfinite(lowest) & ~_objects(lowest, grid.cell, rules)

    own = np.flatnonzero(within(points, block.bounds) & (points["code"] <= GROUND))
    codes = np.full(len(points), -1, np.int16)
    codes[own] = UNCLASSIFIED
    if not bare.any():
        return codes
    mesh, filled = Mesh(seeds[bare]), nearest(lowest, bare)[0]
    terrain = mesh.heights(grid.centres()).reshape(grid.shape)
    terrain = np.where(np.isnan(terrain), filled, terrain)
    # A TIN of lowest points cuts under the ground between them, and more so where it is steep.
    slack = (0.25 * grid.cell * np.hypot(*np.gradient(terrain, grid.cell)).clip(None, 1.5)).ravel()
    for start in range(0, len(own), _SLICE):
        index = own[start : start + _SLICE]
        at = cells[index]
        height = coordinates[index, 2] - terrain.ravel()[at]
        near = np.abs(height) < NOISE_DEPTH + rules.tolerance + 8 * slack[at]
        exact = coordinates[index[near], 2] - mesh.heights(coordinates[index[near], :2])
        height[near] = np.where(np.isnan(exact), height[near], exact)
        # Only what is also under the lowest ground nearby: the foot of a wall lies under the TIN.
        sunken = (height < -NOISE_DEPTH - 2 * slack[at]) & ~(coordinates[index, 2] >= lowest.ravel()[at])
        codes[index] = np.select(
            [
                sunken,
                alone[index] & (height > NOISE_HEIGHT),
                last[index] & (height <= rules.tolerance + slack[at]),
            ],
            [LOW_NOISE, HIGH_NOISE, GROUND],
            UNCLASSIFIED,
        )
    return codes


def _lowest_points(coordinates: Array, cells: Array, usable: Array, grid: Grid) -> tuple[Array, Array]:
    """The lowest usable point of each cell, the most westerly of equals; and its height."""
    z = np.where(usable, coordinates[:, 2], np.nan)
    index = np.flatnonzero(z == group_extreme(cells, z, grid.size, False)[cells])
    index = index[np.lexsort((-coordinates[index, 1], -coordinates[index, 0]))]
    seeds = np.full((grid.size, 3), np.nan)
    seeds[cells[index]] = coordinates[index]
    return seeds.reshape(*grid.shape, 3), seeds[:, 2].reshape(grid.shape).copy()


def _objects(lowest: Array, cell: float, rules: GroundRules) -> Array:
    """The cells that an opening lowers by more than the slope allows for its radius."""
    surface = nearest(lowest, np.isfinite(lowest))[0].astype(np.float32)
    objects, eroded = np.zeros(lowest.shape, bool), surface
    for radius in range(1, max(round(rules.max_width / 2 / cell), 1) + 1):
        eroded = opened = _step(eroded, radius, np.minimum)
        for step in range(1, radius + 1):
            opened = _step(opened, step, np.maximum)
        objects |= surface - opened > rules.slope * radius * cell
        surface = opened
    return objects


def _step(values: Array, number: int, pick: np.ufunc) -> Array:
    """One more cell of an octagon, which crosses and squares make by turns."""
    result = values.copy()
    pick(result[1:], values[:-1], out=result[1:])
    pick(result[:-1], values[1:], out=result[:-1])
    values = result.copy() if number % 5 in (2, 4) else values
    pick(result[:, 1:], values[:, :-1], out=result[:, 1:])
    pick(result[:, :-1], values[:, 1:], out=result[:, :-1])
    return result
