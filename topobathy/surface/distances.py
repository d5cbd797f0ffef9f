"""Exact Euclidean distances on a grid, several times faster than scipy's. Lengths are in cells."""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array

_FAR = 2**14
# Up to this distance, a count of rows fits one byte and a sum of two squares fits two.
SHORT = 180
_STRETCH = 8192


@njit(cache=True)
def _rows_to_nearest(mask: Array) -> Array:
    """The signed number of rows to the nearest set cell of the same column; about _FAR if there is none."""
    rows, columns = mask.shape
    steps, run = np.empty(mask.shape, np.int16), np.full(columns, _FAR, np.int16)
    for r in range(rows):
        for c in range(columns):
            run[c] = 0 if mask[r, c] else min(run[c] + 1, _FAR)
            steps[r, c] = run[c]
    run[:] = _FAR
    for r in range(rows - 1, -1, -1):
        for c in range(columns):
            run[c] = 0 if mask[r, c] else min(run[c] + 1, _FAR)
            steps[r, c] = run[c] if run[c] < steps[r, c] else -steps[r, c]
    return steps


@njit(cache=True)
def _rows_within(mask: Array, reach: int) -> Array:
    """Rows to the nearest set cell of the same column, up to reach + 1, as one flat run of bytes.

    `reach` far cells lie before each row and after the last, so that a shift never meets another row.
    """
    (rows, columns), far = mask.shape, np.uint8(reach + 1)
    steps, run = np.full(rows * (columns + reach) + 2 * reach, far), np.full(columns, far)
    for r in range(rows):
        row, own = steps[r * (columns + reach) + reach :], mask[r]
        for c in range(columns):
            run[c] = row[c] = np.uint8(0) if own[c] else min(np.uint8(run[c] + 1), far)
    for r in range(rows - 2, -1, -1):
        row = steps[r * (columns + reach) + reach :]
        for c in range(columns):
            run[c] = row[c] = min(np.uint8(run[c] + 1), row[c])
    return steps


@njit(cache=True)
def within_radius(mask: Array, radius: float) -> Array:
    """For radii up to SHORT. It tries every shift along the rows, many cells at a time."""
    (rows, columns), reach = mask.shape, int(radius + 1e-9)
    steps, found = _rows_within(mask, reach), np.zeros(rows * (columns + reach), np.bool_)
    for start in range(0, len(found), _STRETCH):
        own = found[start : start + _STRETCH]
        for k in range(reach + 1):
            height = np.uint8(math.sqrt(max(radius * radius - k * k, 0)) + 1e-9)
            left, right = steps[start + reach - k :], steps[start + reach + k :]
            for i in range(len(own)):
                own[i] |= min(left[i], right[i]) <= height
    return found.reshape(rows, columns + reach)[:, :columns]


@njit(cache=True)
def short_distances(mask: Array, limit: float) -> Array:
    """The distance to the nearest set cell, for limits up to SHORT. Beyond `limit` it may be infinite."""
    (rows, columns), reach = mask.shape, int(limit)
    steps, found = _rows_within(mask, reach), np.empty(rows * (columns + reach), np.float32)
    beyond = np.uint16((reach + 1) ** 2)
    for start in range(0, len(found), _STRETCH):
        own, squares = found[start : start + _STRETCH], np.full(_STRETCH, beyond)
        for k in range(reach + 1):
            left, right, across = steps[start + reach - k :], steps[start + reach + k :], np.uint16(k * k)
            for i in range(len(own)):
                step = np.uint16(min(left[i], right[i]))
                squares[i] = min(squares[i], np.uint16(step * step + across))
        for i in range(len(own)):
            own[i] = np.sqrt(np.float32(squares[i])) if squares[i] < beyond else np.float32(np.inf)
    return found.reshape(rows, columns + reach)[:, :columns]


@njit(cache=True, error_model="numpy")
def nearest_cells(mask: Array, limit: float) -> tuple[Array, Array]:
    """The distance to the nearest set cell, and its flat index. Beyond `limit` it may be infinite.

    Each row takes the lower envelope of its columns' parabolas (Felzenszwalb and Huttenlocher 2012).
    """
    steps, columns = _rows_to_nearest(mask), mask.shape[1]
    distance, index = np.full(mask.shape, np.inf, np.float32), np.zeros(mask.shape, np.int32)
    sources, heights, starts = np.empty(columns, np.int64), np.empty(columns), np.empty(columns + 1)
    for r in range(len(mask)):
        top = -1
        for c in range(columns):
            step = np.int64(steps[r, c])
            # Of a run of set cells, only the ends can be nearest to anything else.
            is_inner = step == 0 and 0 < c < columns - 1 and mask[r, c - 1] and mask[r, c + 1]
            if is_inner or abs(step) > limit or abs(step) >= _FAR:
                continue
            height, start = float(step * step + c * c), -np.inf
            while top >= 0:
                start = (height - heights[top]) / (2 * (c - sources[top]))
                if start > starts[top]:
                    break
                top -= 1
            top += 1
            sources[top], heights[top], starts[top] = c, height, start if top else -np.inf
        starts[top + 1], k = np.inf, 0
        for c in range(columns if top >= 0 else 0):
            while starts[k + 1] < c:
                k += 1
            source = c if mask[r, c] else sources[k]
            step = np.int64(steps[r, source])
            distance[r, c] = np.sqrt(np.float32(step * step + (c - source) ** 2))
            index[r, c] = (r + step) * columns + source
    return distance, index
