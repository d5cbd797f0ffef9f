"""Sums a window's points by cell, a cacheful at a time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable

import numpy as np
from numba import njit

from ..arrays import Array
from .grid import Grid, cell_of


def occupied_by_swath(pieces: Iterable[Array], grid: Grid) -> dict[int, Array]:
    """The cells in which each swath has a point."""
    # The spare cell at the end takes the points that are off the grid.
    masks: dict[int, Array] = defaultdict(lambda: np.zeros(grid.size + 1, bool))
    for points in pieces:
        for swath in swaths_in(points):
            _mark(points, swath, float(grid.cell), grid.frame(), masks[swath])
    return {s: mask[:-1].reshape(grid.shape) for s, mask in sorted(masks.items()) if mask[:-1].any()}


@njit(cache=True)
def swaths_in(points: Array) -> list[int]:
    seen, found = np.zeros(2**16, np.bool_), [0][:0]
    for point in points:
        if not seen[point.swath]:
            seen[point.swath] = True
            found.append(int(point.swath))
    return found


@njit(cache=True, error_model="numpy")
def _mark(points: Array, swath: int, cell: float, frame: Array, mask: Array) -> None:
    for point in points:
        if point.swath == swath:
            mask[cell_of(point.x, point.y, cell, frame)] = True


def highest_in_cells(pieces: Iterable[Array], grid: Grid, whole: Grid | None = None) -> Array:
    highest = np.full(grid.size + 1, -np.inf)
    for points in pieces:
        _raise(points, float(grid.cell), grid.frame(whole), highest)
    return np.where(np.isinf(highest), np.nan, highest)[:-1].reshape(grid.shape)


@njit(cache=True, error_model="numpy")
def _raise(points: Array, cell: float, frame: Array, highest: Array) -> None:
    for point in points:
        at = cell_of(point.x, point.y, cell, frame)
        highest[at] = max(highest[at], point.z)


def sums_in_cells(
    pieces: Iterable[Array], grid: Grid, kinds: Array, whole: Grid | None = None
) -> tuple[Array, Array]:
    """For each kind of point, the count and the summed intensity in each cell.

    `kinds` gives a number from 0, or -1 for none, to each row of `KINDS`.
    """
    sums = np.zeros((kinds.max() + 2, grid.size + 1, 2))
    for points in pieces:
        _add(points, float(grid.cell), grid.frame(whole), kinds, sums)
    counts, intensities = np.moveaxis(sums[:-1, :-1].reshape(-1, *grid.shape, 2), -1, 0)
    return counts, intensities


@njit(cache=True, error_model="numpy")
def _add(points: Array, cell: float, frame: Array, kinds: Array, sums: Array) -> None:
    for point in points:
        kind, at = kinds[point.role * 8 + (point.flags & 7)], cell_of(point.x, point.y, cell, frame)
        sums[kind, at, 0] += 1
        sums[kind, at, 1] += point.intensity
