"""Finds returns that are alone in the air or under the ground."""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array

# A pit has at most so many cells, itself included, within this (m) and this slope of it, among so many seen.
PIT_CELLS, PIT_DEPTH, PIT_SLOPE, MIN_SEEN = 3, 0.5, 0.1, 12


def _voxel(spacing: float) -> float:
    return max(4.0, 4 * spacing)


def isolation_reach(spacing: float) -> float:
    return 2 * _voxel(spacing)


def isolated(xyz: Array, spacing: float) -> Array:
    """The points with next to nothing in the 27 voxels round them. A wire or a treetop has more."""
    voxel = _voxel(spacing)
    # Denser data have denser noise.
    return _isolated(xyz, voxel, max(3, round(0.004 * (3 * voxel / spacing) ** 2)))


@njit(cache=True, inline="always")
def _slot(keys: Array, key: int) -> int:
    # Only the high bits of the product depend on all three parts of the key.
    at = (key * 0x1E3779B97F4A7C15 >> 40) & (len(keys) - 1)
    while keys[at] != key and keys[at] != 0:
        at = (at + 1) & (len(keys) - 1)
    return at


@njit(cache=True, error_model="numpy")
def _voxels(xyz: Array, voxel: float, size: int) -> tuple[Array, Array, Array]:
    """A hash table's keys and counts, and each point's slot. There are no slots if it got half full."""
    keys, counts, slots = np.zeros(size, np.int64), np.zeros(size, np.int32), np.empty(len(xyz), np.int32)
    west, south = math.floor(xyz[0, 0] / voxel) - 2**19, math.floor(xyz[0, 1] / voxel) - 2**19
    used = 0
    for i in range(len(xyz)):
        column, row = math.floor(xyz[i, 0] / voxel) - west, math.floor(xyz[i, 1] / voxel) - south
        key = column << 40 | row << 20 | math.floor(xyz[i, 2] / voxel) + 2**19
        slots[i] = at = _slot(keys, key)
        used += counts[at] == 0
        if 2 * used > size:
            return keys, counts, slots[:0]
        keys[at] = key
        counts[at] += 1
    return keys, counts, slots


@njit(cache=True)
def _isolated(xyz: Array, voxel: float, most: int) -> Array:
    # A voxel holds many points as a rule, and a small table stays in the processor's cache.
    keys, counts, slots = _voxels(xyz, voxel, 1 << int(math.log2(len(xyz) / 16 + 16)))
    while len(slots) < len(xyz):
        keys, counts, slots = _voxels(xyz, voxel, 4 * len(keys))
    alone = np.zeros(len(keys), np.bool_)
    for at in np.flatnonzero((counts > 0) & (counts <= most)):
        total = 0
        for k in range(27):
            step = ((k // 9 - 1) << 40) + ((k // 3 % 3 - 1) << 20) + k % 3 - 1
            total += counts[_slot(keys, keys[at] + step)]
        alone[at] = total <= most
    return alone[slots]


@njit(cache=True)
def pits(lowest: Array, cell: float) -> Array:
    """The cells that lie well below all but two of those within five cells."""
    found, (rows, columns) = np.zeros(lowest.shape, np.bool_), lowest.shape
    for row in range(rows):
        for column in range(columns):
            z, company, seen = lowest[row, column], 0, 0
            for r in range(max(row - 5, 0), min(row + 6, rows) if z == z else 0):
                for c in range(max(column - 5, 0), min(column + 6, columns)):
                    seen += lowest[r, c] == lowest[r, c]
                    ring = max(abs(r - row), abs(c - column))
                    company += lowest[r, c] < z + PIT_DEPTH + PIT_SLOPE * cell * ring
                if company > PIT_CELLS:
                    break
            found[row, column] = company <= PIT_CELLS and seen >= MIN_SEEN
    return found
