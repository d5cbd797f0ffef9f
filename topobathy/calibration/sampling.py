"""The points that swaths are compared on: last returns from land, in square plots spread over the survey."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
import scipy
from numba import njit

from ..arrays import Array, Geometry, X, Y
from ..quality.separation import land_cells
from ..reading.records import BIN, FIRST, LAST, PER_METRE, bin_keys
from ..reading.store import NARROWEST_BLOCK, PointStore
from ..reading.window import Window, has_flags
from ..surface.grid import Grid
from ..surface.masks import dilated

# A plot is about so many pulses across, and no wider than a block.
_PLOT_PULSES = 48
# A plane is fitted to so many points; in dense data to those within about this radius (m), to outgrow noise.
_FEWEST_NEIGHBOURS, _MOST_NEIGHBOURS, _LEAST_RADIUS = 16, 256, 0.25
_CLOSE_SEEDING = 4
# The cell (m) on which land is told from water.
LAND_CELL = 2.0
# A layer is sought in these cells round each. This share of the pulses there go on after their first return,
# and of those that are neighbours, so many and this share first return within so many metres of each other.
_AROUND, _PASSING_SHARE, _LEVEL_PAIRS, _LEVEL_SHARE, _WAVE = np.ones((5, 5), int), 0.15, 5, 0.6, 0.4
# Water shallower than this (m) gives one echo, so it is taken to reach so many cells further.
_DEPTH, _SHALLOWS = 0.1, 1.0
# How far (m) that looks.
LAND_MARGIN = 4 * LAND_CELL


def scattered(keys: Array) -> Array:
    """For each whole number, one from 0 to 1 that looks random and is always the same."""
    mixed = keys.astype(np.int64).view(np.uint64)
    for _ in range(2):
        mixed = mixed * np.uint64(0x9E3779B97F4A7C15)
        mixed ^= mixed >> np.uint64(31)
    return (mixed >> np.uint64(11)) / 2.0**53


def _power_of_two(value: float) -> float:
    """So that a changed tile seldom moves it, which would change every block's task."""
    return 2.0 ** round(math.log2(value))


@dataclass(frozen=True)
class Sampling:
    # The side (m) of a plot, the share of the plots that is used, and the points to a plane.
    side: float
    share: float
    neighbours: int
    # Those that a return must have.
    flags: int
    # In how many planes of its own swath a point has a part, on average.
    seeding: int = 1

    @classmethod
    def of(cls, store: PointStore, wanted: float) -> Sampling:
        """For about `wanted` of the points."""
        neighbours = _power_of_two(math.pi * (_LEAST_RADIUS / store.spacing) ** 2)
        return cls(
            min(_power_of_two(_PLOT_PULSES * store.spacing), NARROWEST_BLOCK),
            min(_power_of_two(wanted / store.count()), 1.0),
            int(np.clip(neighbours, _FEWEST_NEIGHBOURS, _MOST_NEIGHBOURS)),
            # Some scanners store only the first of two returns.
            LAST if store.census.by_return[2:].any() else 0,
        )

    @property
    def closer(self) -> Sampling:
        """With more planes, for where they are scarce."""
        return replace(self, seeding=_CLOSE_SEEDING)

    @property
    def sharing(self) -> int:
        """How many ties of two swaths rest on the same points as each."""
        return 1 + 2 * self.seeding

    def plots(self, points: Array) -> Array:
        return bin_keys(np.floor(points["x"] / self.side), np.floor(points["y"] / self.side))

    def narrowed(self, window: Window, margin: float = 0.0) -> Window:
        """Without the bins that have no plot in use within the margin (m). In a large survey, most."""
        corners = np.column_stack([window.runs["column"], window.runs["row"]]) * BIN
        first, last = np.floor((corners - margin) / self.side), np.ceil((corners + BIN + margin) / self.side)
        steps = np.arange((last - first).max(initial=0))
        column, row = (np.minimum(first[:, [k]] + steps, last[:, [k]] - 1) for k in (X, Y))
        is_used = scattered(bin_keys(column[:, :, None], row[:, None])) < self.share
        return replace(window, runs=window.runs[is_used.any(axis=(1, 2))])

    def chosen(self, points: Array, window: Window, water: Geometry) -> Array:
        """The indices of those of a window's points that are compared."""
        plots = Grid.covering(window.bounds, self.side).padded(1)
        rows, columns = np.ogrid[plots.south : plots.north, plots.west : plots.east]
        is_used = scattered(bin_keys(columns, rows)) < self.share
        index = np.flatnonzero(_looked_up(points, self.side, plots.west, plots.south, is_used))
        points, grid = np.take(points, index), Grid.covering(window.bounds, LAND_CELL)
        cells = grid.index(points["x"], points["y"], grid)
        is_land = land_cells(self.narrowed(window, LAND_MARGIN), grid, water)
        is_land &= ~dilated(_pierced(points, cells, grid), _SHALLOWS)
        return index[is_land.ravel()[cells] & has_flags(points, self.flags)]

    def seeds(self, points: Array) -> Array:
        """Where planes are sought."""
        places = bin_keys(np.rint(points["x"] * PER_METRE), np.rint(points["y"] * PER_METRE))
        return scattered(places) < self.seeding / self.neighbours


@njit(cache=True, error_model="numpy")
def _looked_up(points: Array, side: float, west: int, south: int, table: Array) -> Array:
    """For each point, the value of its plot. The table's rows are from the south."""
    found = np.empty(len(points), np.bool_)
    for i in range(len(points)):
        found[i] = table[math.floor(points[i].y / side) - south, math.floor(points[i].x / side) - west]
    return found


def _pierced(points: Array, cells: Array, grid: Grid) -> Array:
    """The cells where pulses pass through a level layer: raw water, whose bed refraction has displaced."""
    is_first, z = has_flags(points, FIRST), points["z"]
    tops = np.flatnonzero(is_first & ~has_flags(points, LAST))
    # Each swath has its own tide, and its own error.
    groups = cells[tops] << 16 | points["swath"][tops]
    order = np.lexsort((points["y"][tops], points["x"][tops], groups))
    tops, is_pair = tops[order], np.diff(groups[order]) == 0
    is_level = is_pair & (np.abs(np.diff(z[tops])) < _WAVE)

    def around(chosen: Array, weights: Array | None = None) -> Array:
        sums = np.bincount(cells[chosen], weights, grid.size).reshape(grid.shape)
        return scipy.ndimage.correlate(sums, _AROUND, mode="constant")

    passing, later = around(tops), around(~is_first)
    # Some scanners count two returns where they store one, or the same one twice.
    is_pierced = (
        around(tops, z[tops]) * later - around(~is_first, z[~is_first]) * passing > _DEPTH * passing * later
    )
    is_pierced &= passing >= _PASSING_SHARE * around(is_first)
    return is_pierced & (
        around(tops[1:][is_level]) >= np.maximum(_LEVEL_PAIRS, _LEVEL_SHARE * around(tops[1:][is_pair]))
    )
