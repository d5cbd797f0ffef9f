"""Type names and grouped statistics that every part of the engine uses."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components

Array = NDArray[Any]
Geometry = Any
Bounds = tuple[float, float, float, float]


def grown(bounds: Bounds, margin: float) -> Bounds:
    return (bounds[0] - margin, bounds[1] - margin, bounds[2] + margin, bounds[3] + margin)


def group_quantile(groups: Array, values: Array, count: int, quantile: float) -> Array:
    """The quantile of the values in each of `count` groups; NaN where a group is empty."""
    ordered = values[np.lexsort((values, groups))]
    sizes = np.bincount(groups, minlength=count)
    filled = sizes > 0
    position = (np.cumsum(sizes) - sizes)[filled] + quantile * (sizes[filled] - 1)
    below = np.floor(position).astype(np.int64)
    above = np.ceil(position).astype(np.int64)
    result = np.full(count, np.nan)
    result[filled] = ordered[below] + (position - below) * (ordered[above] - ordered[below])
    return result


def group_mean(groups: Array, values: Array, count: int) -> Array:
    with np.errstate(invalid="ignore", divide="ignore"):
        return np.bincount(groups, values, count) / np.bincount(groups, minlength=count)


def group_extreme(groups: Array, values: Array, count: int, highest: bool) -> Array:
    result = np.full(count, np.nan)
    (np.fmax if highest else np.fmin).at(result, groups, np.asarray(values, np.float64))
    return result


def group_members(groups: Array, count: int) -> list[Array]:
    """The indices in each group. Negative groups are left out."""
    order = np.argsort(groups, kind="stable")
    edges = np.searchsorted(groups[order], np.arange(count + 1))
    return [order[start:end] for start, end in zip(edges, edges[1:])]


def linked_labels(count: int, first: Array, second: Array) -> tuple[int, Array]:
    """The number of groups that links between `count` items make, and the group of each item."""
    return connected_components(
        coo_matrix((np.ones(len(first), bool), (first, second)), (count, count)), directed=False
    )


def linked_groups(count: int, first: Array, second: Array) -> list[Array]:
    groups, labels = linked_labels(count, first, second)
    return group_members(labels, groups)


def ranges(starts: Array, counts: Array) -> Array:
    """np.concatenate of arange(start, start + count) for each pair."""
    return np.repeat(starts - (np.cumsum(counts) - counts), counts) + np.arange(counts.sum())


def rms(values: Array) -> float:
    return float(np.sqrt(np.mean(np.square(values))))
