"""Morphology and moving-window statistics on grids. Lengths are in cells."""

from __future__ import annotations

import numpy as np
from numba import njit

from ..arrays import Array
from .distances import SHORT, nearest_cells, short_distances, within_radius


def distance_to(mask: Array, limit: float = np.inf) -> Array:
    """Distances over `limit` may come out too large, which is quicker."""
    if limit > SHORT:
        return nearest_cells(np.ascontiguousarray(mask), float(limit))[0]
    return short_distances(np.ascontiguousarray(mask), float(limit))


def dilated(mask: Array, radius: float) -> Array:
    if not mask.any() or mask.all():
        return mask.copy()
    if radius > SHORT:
        return distance_to(mask, radius) <= radius
    return np.ascontiguousarray(within_radius(np.ascontiguousarray(mask), float(radius)))


def eroded(mask: Array, radius: float) -> Array:
    return ~dilated(~mask, radius)


def opening(mask: Array, radius: Array | float) -> Array:
    """What a disc can reach inside the mask. The radius may vary slowly from place to place."""
    if not isinstance(radius, np.ndarray):
        return dilated(eroded(mask, radius), radius + 0.5) & mask
    limit = radius.max() + 1
    return (distance_to(distance_to(~mask, limit) > radius, limit) <= radius + 0.5) & mask


def grown_within(mask: Array, allowed: Array, steps: int | None = None) -> Array:
    """What so many steps along rows and columns reach from the mask, through allowed cells."""
    return _grown(np.pad(mask, 1), np.pad(allowed, 1), mask.size if steps is None else steps)[
        1:-1, 1:-1
    ].copy()


@njit(cache=True)
def _grown(mask: Array, allowed: Array, steps: int) -> Array:
    columns, reached, free = mask.shape[1], mask.ravel(), allowed.ravel()
    queue, start, end = np.empty(len(reached), np.int32), 0, 0
    for at in range(len(reached)):
        if reached[at]:
            queue[end], end = at, end + 1
    for _ in range(steps):
        if start == end:
            break
        front, start = queue[start:end], end
        for at in front:
            for beside in (at - 1, at + 1, at - columns, at + columns):
                if free[beside] and not reached[beside]:
                    reached[beside], queue[end], end = True, beside, end + 1
    return mask


def nearest(values: Array, known: Array) -> tuple[Array, Array]:
    """The value of the nearest known cell, and the distance to it."""
    if not known.any():
        return np.full(values.shape, np.nan), np.full(values.shape, np.inf)
    distance, index = nearest_cells(np.ascontiguousarray(known), np.inf)
    return np.take(values, index), distance


def window_extreme(values: Array, before: int, after: int, highest: bool) -> Array:
    """Over the square that reaches so many cells before and after each one. NaN is passed over."""
    pick = (
        (np.fmax if highest else np.fmin) if values.dtype != bool else (np.maximum if highest else np.minimum)
    )
    for axis in (0, 1):
        values = np.pad(values, [(before, after) if a == axis else (0, 0) for a in (0, 1)], "edge")
        covered, size = 1, before + after + 1
        while covered < size:
            step = min(covered, size - covered)
            ahead, behind = (
                (np.s_[step:], np.s_[:-step]) if axis == 0 else (np.s_[:, step:], np.s_[:, :-step])
            )
            values, covered = pick(values[ahead], values[behind]), covered + step
    return values


def share(values: Array, size: int) -> Array:
    """The mean over a square window, with zeros beyond the edge."""
    kind = values.dtype if values.dtype in (bool, np.float64) else np.float32
    return _window_means(np.ascontiguousarray(values, kind), size)


@njit(cache=True)
def _window_means(values: Array, size: int) -> Array:
    (rows, columns), before, scale = values.shape, size // 2, 1 / size**2
    means, sums = np.empty(values.shape), np.zeros(columns + size)
    inner = sums[before + 1 :]
    for r in range(before + 1 - size, rows):
        enters, leaves = r + size - before - 1, r - before - 1
        if enters < rows:
            for c in range(columns):
                inner[c] += values[enters, c]
        if leaves >= 0:
            for c in range(columns):
                inner[c] -= values[leaves, c]
        if r >= 0:
            total = 0.0
            for c in range(size):
                total += sums[c]
            for c in range(columns):
                total += sums[c + size] - sums[c]
                means[r, c] = total * scale
    return means


def window_mean(values: Array, known: Array, size: int, at_least: int = 1) -> Array:
    """The mean of the known cells in a square window; NaN where there are too few."""
    weight = share(known, size)
    weight[weight < (at_least - 0.5) / size**2] = np.nan
    return np.divide(share(np.where(known, values, 0.0), size), weight, out=weight)


def filled_gaps(values: Array, radius: int) -> Array:
    """Gaps too narrow for a disc of the radius take the mean of the cells round them."""
    known = np.isfinite(values)
    if not radius or known.all():
        return values
    narrow = ~known & eroded(dilated(known, radius), radius)
    return np.where(narrow, window_mean(values, known, 2 * radius + 1), values)


def blurred(values: Array, sigma: float) -> Array:
    """A Gaussian filter, mirrored at the edges. scipy's takes longer to import than a square km to filter."""
    reach = int(4 * sigma + 0.5)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / sigma) ** 2)
    return _convolved(np.pad(values.astype(np.float32), reach, "symmetric"), weights / weights.sum())


@njit(cache=True)
def _convolved(padded: Array, weights: Array) -> Array:
    rows, columns = padded.shape[0] - len(weights) + 1, padded.shape[1] - len(weights) + 1
    result = np.empty((rows, columns), np.float32)
    for r in range(rows):
        down, across = np.zeros(padded.shape[1]), np.zeros(columns)
        for k, weight in enumerate(weights):
            for c in range(len(down)):
                down[c] += weight * padded[r + k, c]
        for k, weight in enumerate(weights):
            shifted = down[k:]
            for c in range(columns):
                across[c] += weight * shifted[c]
        for c in range(columns):
            result[r, c] = across[c]
    return result
