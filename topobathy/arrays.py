"""Type names and grouped statistics that every part of the engine uses."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
import scipy
from numba import njit
from numpy.typing import NDArray

Array = NDArray[Any]
Geometry = Any
Bounds = tuple[float, float, float, float]
# The first columns of any rows that have a position. Further ones are named where they are made.
X, Y, Z, XY = 0, 1, 2, slice(2)
_TIE_STEPS, _MANY_QUERIES = 10, 200_000


def grown(bounds: Bounds, margin: float) -> Bounds:
    return (bounds[0] - margin, bounds[1] - margin, bounds[2] + margin, bounds[3] + margin)


def at_least(floor: float, length: float) -> float:
    """For a length that follows the spacing of the points. Above its floor it goes in steps of 2%, so that a
    changed tile seldom moves it, which would change every block's task."""
    return floor if length <= floor else floor * 2 ** (round(32 * math.log2(length / floor)) / 32)


def group_quantile(groups: Array, values: Array, count: int, quantile: float) -> Array:
    """The quantile of the values in each of `count` groups; NaN where a group is empty."""
    return _group_quantile(*_plain(groups, values), count, quantile)


def _plain(groups: Array, values: Array) -> tuple[Array, Array]:
    """One type and layout, so that each kernel is compiled once."""
    return np.require(groups, np.int64, ["C", "W"]), np.require(values, np.float64, ["C", "W"])


@njit(cache=True)
def _group_quantile(groups: Array, values: Array, count: int, quantile: float) -> Array:
    ends = np.zeros(count + 1, np.int64)
    for group in groups:
        ends[group + 1] += 1
    for group in range(count):
        ends[group + 1] += ends[group]
    ordered, result, start = np.empty(len(values)), np.full(count, np.nan), 0
    for i in range(len(values)):
        ordered[ends[groups[i]]] = values[i]
        ends[groups[i]] += 1
    for group in range(count):
        own, start = ordered[start : ends[group]], ends[group]
        if len(own):
            own.sort()
            position = quantile * (len(own) - 1)
            below, above = own[int(position)], own[int(np.ceil(position))]
            result[group] = below + (position - int(position)) * (above - below)
    return result


def group_mean(groups: Array, values: Array, count: int) -> Array:
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.bincount(groups, values, count) / np.bincount(groups, minlength=count)


def group_extreme(groups: Array, values: Array, count: int, highest: bool) -> Array:
    """NaN where a group has no value. A negative group counts from the end."""
    return _group_extreme(*_plain(groups, values), count, bool(highest))


@njit(cache=True, boundscheck=True)
def _group_extreme(groups: Array, values: Array, count: int, highest: bool) -> Array:
    result = np.full(count, np.nan)
    for i in range(len(values)):
        known, value = result[groups[i]], values[i]
        result[groups[i]] = (
            value if np.isnan(known) or (value > known if highest else value < known) else known
        )
    return result


def group_members(groups: Array, count: int) -> list[Array]:
    """The indices in each group. Negative groups are left out."""
    order = np.argsort(groups, kind="stable")
    edges = np.searchsorted(groups[order], np.arange(count + 1))
    return [order[start:end] for start, end in zip(edges, edges[1:])]


def row_order(rows: Array) -> Array:
    """The indices that sort rows by their first column, then by the next. As lexsort, but quicker."""
    rows = np.require(rows, np.float64, ["C", "W"])
    order = np.argsort(rows[:, 0])
    if not _settle_ties(rows, order):
        return np.lexsort(rows.T[::-1])
    return order


@njit(cache=True)
def _settle_ties(rows: Array, order: Array) -> bool:
    """By insertion. It gives up on NaN, and where so many rows tie that it would be slow, as on a grid."""
    steps = 0
    for i in range(len(order)):
        own, at = order[i], i
        while at:
            other, k = order[at - 1], 0
            while k < rows.shape[1] and rows[own, k] == rows[other, k]:
                k += 1
            if k < rows.shape[1] and (np.isnan(rows[own, k]) or np.isnan(rows[other, k])):
                return False
            if own > other if k == rows.shape[1] else rows[own, k] > rows[other, k]:
                break
            order[at], at = other, at - 1
        order[at], steps = own, steps + i - at
        if steps > _TIE_STEPS * len(order):
            return False
    return True


def threads_for(queries: Array) -> int:
    """For a search of a k-d tree. So many queries come from one great body of water, which all wait for."""
    return -1 if len(queries) > _MANY_QUERIES else 1


def squares_of(rows: Array, side: float) -> tuple[Array, Array]:
    """Column and row of each square that holds some of the positions, in order; and the square of each."""
    places = np.floor(rows[:, XY] / side)
    column, row = places.astype(np.int64).T
    _, first, square = np.unique((column << 32) + row, return_index=True, return_inverse=True)
    return places[first], square


def linked_labels(count: int, first: Array, second: Array) -> tuple[int, Array]:
    """The number of groups that links between `count` items make, and the group of each item."""
    return scipy.sparse.csgraph.connected_components(
        scipy.sparse.coo_matrix((np.ones(len(first), bool), (first, second)), (count, count)), directed=False
    )


def linked_groups(count: int, first: Array, second: Array) -> list[Array]:
    groups, labels = linked_labels(count, first, second)
    return group_members(labels, groups)


def ranges(starts: Array, counts: Array) -> Array:
    """np.concatenate of arange(start, start + count) for each pair."""
    return np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
