"""The lowest return of each cell, from which the ground is built, and the plane that each one lies in."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import shapely
from numba import njit

from ..arrays import Array, X, Y, Z, grown
from ..reading.records import LAST, SINGLE
from ..reading.window import Window, xyz
from .grid import Grid, blocks_over
from .noise import isolated, isolation_reach, pits

# A facet is the plane through a seed: its two slopes, and how far the seed stands above the others in it.
EAST, NORTH, BUMP = range(3)
# A seed's neighbours lie within so many cells. Kernels leave out a rim, so that they need not check bounds.
NEAR, RIM = 2, 3
# The steps to the eight cells round one, in rows and columns.
WAYS = ((0, 1), (1, 1), (1, 0), (1, -1), (0, -1), (-1, -1), (-1, 0), (-1, 1))
# A neighbour this far (m) off a facet is on another surface, with cells of 1 m.
_OFF_FACET = 0.4


@dataclass(frozen=True)
class Seeds:
    grid: Grid
    # For each cell, its lowest last return that is not noise; NaN if it has none.
    xyz: Array
    # How many returns it has, and how many of those are from pulses that split.
    returns: Array
    split: Array

    @property
    def z(self) -> Array:
        return self.xyz[..., Z]

    @property
    def seen(self) -> Array:
        return np.isfinite(self.z)

    @property
    def off_facet(self) -> float:
        """Terrain departs from a plane as the root of the distance."""
        return float(_OFF_FACET * np.sqrt(self.grid.cell))

    def facets(self, among: Array, wanted: Array | None = None) -> Array:
        """Of the seeds in `among`, or only of those that are also wanted."""
        return _facets(
            self.xyz, among, among if wanted is None else among & wanted, self.grid.cell, self.off_facet
        )


def cells_of(grid: Grid, part: Grid) -> Array:
    """A mask of the cells that are also in a part, which overlaps the grid."""
    cells = np.zeros(grid.shape, bool)
    cells[grid.slices(grid.overlap(part) or grid)] = True
    return cells


def in_parts(window: Window, grid: Grid, side: float, spacing: float) -> list[tuple[Window, Grid]]:
    """Parts of a grid whose points fit in memory, each with the margin that shows which are alone."""
    inside = shapely.box(*grown(grid.bounds, -grid.cell / 4))
    reach = isolation_reach(spacing)
    return [
        (window.narrowed(grown(part.bounds, reach)), part) for part in blocks_over(inside, grid.cell, side)
    ]


def read_seeds(
    window: Window,
    inner: Grid,
    side: float,
    spacing: float,
    also: Callable[[Array, Array], None] | None = None,
) -> Seeds:
    """On `inner` with an empty rim. The points are read in parts, `side` metres across.

    `also` is given the points of each part, and their cells: -1 for those that belong to another.
    """
    grid = inner.padded(RIM)
    lowest, counts = np.full((*grid.shape, 3), np.nan), np.zeros((2, grid.size), np.int32)
    numbers = np.arange(grid.size).reshape(grid.shape)
    for own, part in in_parts(window, inner, side, spacing):
        if len(points := own.read()):
            cells = np.append(numbers[grid.slices(part)], -1)[part.index(points["x"], points["y"])]
            _gather(points, cells, isolated(xyz(points), spacing), lowest.reshape(-1, 3), counts)
            if also:
                also(points, cells)
    lowest[pits(lowest[..., Z].copy(), grid.cell)] = np.nan
    return Seeds(grid, lowest, *counts.reshape(2, *grid.shape))


@njit(cache=True)
def _gather(points: Array, cells: Array, alone: Array, lowest: Array, counts: Array) -> None:
    """Of equally low returns, the most westerly and then southerly is kept."""
    for i in range(len(points)):
        point, at = points[i], cells[i]
        if at < 0:
            continue
        counts[0, at] += 1
        counts[1, at] += point.flags & SINGLE != SINGLE
        if alone[i] or not point.flags & LAST or point.z > lowest[at, Z]:
            continue
        if point.z != lowest[at, Z] or (point.x, point.y) < (lowest[at, X], lowest[at, Y]):
            lowest[at, X], lowest[at, Y], lowest[at, Z] = point.x, point.y, point.z


@njit(cache=True, inline="always")
def offset(seeds: Array, row: int, column: int, r: int, c: int) -> tuple[float, float, float]:
    """From the first seed to the second."""
    return (
        seeds[r, c, X] - seeds[row, column, X],
        seeds[r, c, Y] - seeds[row, column, Y],
        seeds[r, c, Z] - seeds[row, column, Z],
    )


@njit(cache=True, inline="always")
def plane_slopes(xx: float, yy: float, xy: float, xz: float, yz: float) -> tuple[float, float]:
    """East and north, by least squares, from the sums of products about a point in the plane."""
    return (xz * yy - yz * xy) / (xx * yy - xy**2), (yz * xx - xz * xy) / (xx * yy - xy**2)


@njit(cache=True, error_model="numpy")
def fit_facet(
    seeds: Array, among: Array, row: int, column: int, cell: float, off: float, near: Array, facets: Array
) -> None:
    """Reweighted, so that a seed at a break takes the plane of its own side. `near` is scratch."""
    count = 0
    for r in range(row - NEAR, row + NEAR + 1):
        for c in range(column - NEAR, column + NEAR + 1):
            if among[r, c] and (r != row or c != column):
                near[count, X], near[count, Y], near[count, Z] = offset(seeds, row, column, r, c)
                count += 1
    east = north = 0.0
    for scale in (1 / (3 * off), 1 / (2 * off), 1 / off):
        # With too few neighbours to show a slope, the plane is level.
        xx = yy = 0.05 * cell**2
        xy = xz = yz = 0.0
        for k in range(count):
            x, y, z = near[k, X], near[k, Y], near[k, Z]
            weight = 1 / (1 + ((z - east * x - north * y) * scale) ** 2) ** 2
            xx, yy, xy = xx + weight * x * x, yy + weight * y * y, xy + weight * x * y
            xz, yz = xz + weight * x * z, yz + weight * y * z
        east, north = plane_slopes(xx, yy, xy, xz, yz)
    total = bump = 0.0
    for k in range(count):
        x, y, z = near[k, X], near[k, Y], near[k, Z]
        under = east * x + north * y - z
        weight = 1 / ((1 + (under / off) ** 2) * (0.5 * cell**2 + x * x + y * y))
        total, bump = total + weight, bump + weight * under
    facets[row, column, EAST], facets[row, column, NORTH], facets[row, column, BUMP] = (
        east,
        north,
        bump / total,
    )


@njit(cache=True)
def _facets(seeds: Array, among: Array, wanted: Array, cell: float, off: float) -> Array:
    facets, near = np.full(seeds.shape, np.nan), np.empty(((2 * NEAR + 1) ** 2, 3))
    for row in range(among.shape[0]):
        for column in range(among.shape[1]):
            if wanted[row, column]:
                fit_facet(seeds, among, row, column, cell, off, near, facets)
    return facets


@njit(cache=True, inline="always")
def over_facet(facets: Array, row: int, column: int, step: tuple[float, float, float]) -> float:
    """How far a step from a seed ends above its facet."""
    return step[Z] - facets[row, column, EAST] * step[X] - facets[row, column, NORTH] * step[Y]
