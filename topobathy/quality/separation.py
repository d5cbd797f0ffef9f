"""Height differences between swaths, from a TIN of each, so that slope does not pass for error."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations

import numpy as np
import shapely
from numba import njit

from ..arrays import Array, Geometry, at_least
from ..reading.classes import Role
from ..reading.records import FIRST, GREEN, LAST, SINGLE
from ..reading.window import KINDS, Window, has_flags, select, xyz
from ..runtime.memo import Stored
from ..surface.grid import Grid
from ..surface.gridding import located, sums_in_cells, swaths_in
from ..surface.masks import dilated
from ..surface.predicates import PER_METRE
from ..surface.search import BinnedPoints

MAX_SLOPE = math.tan(math.radians(10))
ALL, INFRARED, GREEN_LASER = "all", "infrared", "green"


@dataclass
class Differences:
    """Running sums of swath_b minus swath_a."""

    cells: int = 0
    total: float = 0.0
    magnitude: float = 0.0
    squares: float = 0.0
    lowest: float = math.inf
    highest: float = -math.inf
    extent: Geometry = field(default_factory=shapely.Polygon)

    @classmethod
    def of(cls, dz: Array, extent: Geometry) -> Differences:
        return cls(len(dz), dz.sum(), np.abs(dz).sum(), (dz**2).sum(), dz.min(), dz.max(), extent)

    def __add__(self, other: Differences) -> Differences:
        return Differences(
            self.cells + other.cells,
            self.total + other.total,
            self.magnitude + other.magnitude,
            self.squares + other.squares,
            min(self.lowest, other.lowest),
            max(self.highest, other.highest),
            shapely.GeometryCollection([self.extent, other.extent]).convex_hull,
        )

    @property
    def rmsdz(self) -> float | None:
        return math.sqrt(self.squares / self.cells) if self.cells else None


def by_sensor(points: Array, has_green: bool) -> Iterator[tuple[str, Array]]:
    yield ALL, points
    if has_green:
        green = has_flags(points, GREEN)
        yield from ((INFRARED, select(points, ~green)), (GREEN_LASER, select(points, green)))


def by_swath(points: Array) -> dict[int, Array]:
    swaths = sorted(swaths_in(points))
    if len(swaths) < 2:
        return dict.fromkeys(swaths, points)
    ordered, ends = _sorted_by_swath(points)
    return {swath: ordered[ends[swath - 1] if swath else 0 : ends[swath]] for swath in swaths}


@njit(cache=True)
def _sorted_by_swath(points: Array) -> tuple[Array, Array]:
    ends, ordered = np.zeros(2**16 + 1, np.int64), np.empty_like(points)
    for point in points:
        ends[point.swath + 1] += 1
    for swath in range(2**16):
        ends[swath + 1] += ends[swath]
    for point in points:
        ordered[ends[point.swath]] = point
        ends[point.swath] += 1
    return ordered, ends


def reach_of(cell: float, spacing: float) -> tuple[float, float]:
    """The longest edge that a swath's triangles may have, and the margin that a block then needs."""
    max_edge = at_least(2 * cell, 5 * spacing)
    return max_edge, at_least(3 * max_edge, 16 * spacing) + cell + 2


def swath_surface(points: Array, grid: Grid, window: Window) -> tuple[Array, Array, float]:
    """TIN heights and longest triangle edges at the cell centres, and the spacing of the points."""
    binned = BinnedPoints(xyz(points), window.bounds)
    heights, edges = np.full((2, *grid.shape), np.nan)
    # A search where the swath has no points would widen to its limit before giving up.
    near = dilated(binned.counts > 0, 6)[binned.bins_of(grid.centres())].reshape(grid.shape)
    heights[near], edges[near] = binned.sample(grid.centres(near), reach=6)
    return heights, edges, binned.size / PER_METRE / 1.6


# By sensor, swath a and swath b.
Pairs = dict[tuple[str, int, int], Differences]


@dataclass(frozen=True)
class BlockSeparation:
    # Highest minus lowest swath, in the data's unit.
    spread: Stored[Array]
    # Of first returns.
    intensity: Stored[Array]
    pairs: Pairs


def block_separation(
    window: Window,
    block: Grid,
    whole: Grid,
    area: Geometry,
    max_edge: float,
    has_ground: bool,
    has_green: bool,
    z_unit: float,
) -> BlockSeparation:
    inside = block.mask(area)
    highest, lowest, swaths = (
        np.full(block.shape, np.nan),
        np.full(block.shape, np.nan),
        np.zeros(block.shape, int),
    )
    last_returns = by_swath(window.read(flags=LAST))
    for returns in last_returns.values() if len(last_returns) > 1 else ():
        heights, edges, spacing = swath_surface(returns, block, window)
        heights[~(edges <= max(max_edge, 5 * spacing))] = np.nan
        highest, lowest, swaths = (
            np.fmax(highest, heights),
            np.fmin(lowest, heights),
            swaths + np.isfinite(heights),
        )
    first_returns = located(window, block, flags=FIRST, whole=whole)
    (pulses,), (total,) = sums_in_cells(first_returns, block, np.zeros(len(KINDS), int))
    intensity = total / np.where(pulses > 0, pulses, np.nan)
    ground = window.read([Role.GROUND]) if has_ground else window.read(flags=SINGLE)
    pairs = {
        (sensor, *pair): Differences.of(
            dz[np.isfinite(dz)], block.hull(np.isfinite(dz)).buffer(block.cell / 2, quad_segs=1)
        )
        for sensor, own in by_sensor(ground, has_green)
        for pair, dz in pair_differences(own, block, window, inside, max_edge)
    }
    return BlockSeparation(
        Stored(np.where(inside & (swaths > 1), (highest - lowest) / z_unit, np.nan).astype(np.float32)),
        Stored(np.where(inside, intensity, np.nan).astype(np.float32)),
        pairs,
    )


def pair_differences(
    ground: Array, block: Grid, window: Window, inside: Array, max_edge: float
) -> Iterator[tuple[tuple[int, int], Array]]:
    """Swath b minus swath a, in the cells where both have gently sloping ground."""
    # Slope is taken over 4 m or more, so noise hardly tilts it, and within a swath, so an offset cannot.
    step = math.ceil(2 / block.cell - 0.1)
    grid, surfaces, swaths = block.padded(step), {}, by_swath(ground)
    for swath, points in swaths.items() if len(swaths) > 1 else ():
        z, edges, _ = swath_surface(points, grid, window)
        middle, before, after = slice(step, -step), slice(None, -2 * step), slice(2 * step, None)
        slope = np.hypot(z[middle, after] - z[middle, before], z[after, middle] - z[before, middle]) / (
            2 * step * block.cell
        )
        surfaces[swath] = np.where(
            inside & (slope < MAX_SLOPE) & (edges[middle, middle] <= max_edge), z[middle, middle], np.nan
        )
    for a, b in combinations(surfaces, 2):
        dz = surfaces[b] - surfaces[a]
        if np.isfinite(dz).any():
            yield (a, b), dz
