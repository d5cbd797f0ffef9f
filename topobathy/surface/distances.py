"""Exact Euclidean distances on a grid, several times faster than scipy's. Lengths are in cells."""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array

_FAR = 2**14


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
def within_radius(mask: Array, radius: float) -> Array:
    steps, result = _rows_to_nearest(mask), np.empty(mask.shape, np.bool_)
    reach, columns = int(min(radius, _FAR - 2)), mask.shape[1]
    half_widths = np.zeros(reach + 2, np.int64)
    for k in range(reach + 1):
        half_widths[k] = int(math.sqrt(radius * radius - k * k) + 1e-9) + 1
    for r in range(len(mask)):
        left = 0
        for c in range(columns):
            left = max(left - 1, half_widths[min(abs(steps[r, c]), reach + 1)])
            result[r, c] = left > 0
        left = 0
        for c in range(columns - 1, -1, -1):
            left = max(left - 1, half_widths[min(abs(steps[r, c]), reach + 1)])
            result[r, c] |= left > 0
    return result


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
