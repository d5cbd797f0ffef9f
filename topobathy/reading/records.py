"""Points as the methods see them, and their 16-byte form in scratch, sorted into square bins."""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array

# Coordinates are rounded to 10 µm, so that a point is the same whatever the scale and offset of its file.
PER_METRE = 1e5
BIN = 32.0
BIN_STEPS = int(BIN * PER_METRE)
POINT = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("z", "f8"),
        ("intensity", "u2"),
        ("swath", "u2"),
        ("role", "u1"),
        ("code", "u1"),
        ("flags", "u1"),
        ("spare", "u1"),
    ]
)
FIRST, LAST, GREEN, IS_WITHHELD = 1, 2, 4, 8
SINGLE = FIRST | LAST
# `place` holds x and y within the bin (22 bits each), the class and the flags.
PACKED = np.dtype([("place", "i8"), ("z", "i4"), ("intensity", "u2"), ("swath", "u2")])
# One stretch of a scratch file: the terrain points, or all the others, of one bin. A swath other than 0
# stands in for the IDs of its points.
RUN = np.dtype(
    [
        ("row", "i4"),
        ("column", "i4"),
        ("file", "i4"),
        ("start", "i4"),
        ("count", "i4"),
        ("swath", "u2"),
        ("terrain", "?"),
        ("spare", "u1"),
    ]
)
# The columns of a tally, which has a row for each class. All but the first two leave out withheld points.
POINTS, WITHHELD, FIRSTS, GREENS, Z_SUM = range(5)
# The columns of the boxes of a class.
_LOWER, _UPPER = 0, 1


def bin_keys(column: Array, row: Array) -> Array:
    return row.astype(np.int64) * 2**32 + column.astype(np.int64)


@njit(cache=True, inline="always")
def _steps(stored: int, scale: float, offset: float, unit: float) -> float:
    return np.rint((stored * scale + offset) * unit * PER_METRE)


@njit(cache=True, error_model="numpy")
def pack(
    raw: Array, xyz: Array, is_extended: bool, scales: Array, offsets: Array, units: Array, green: Array
) -> tuple[Array, Array, Array, Array, Array, Array]:
    """LAS records, as rows of bytes and as rows of integers, in packed form and in their own order.

    Also gives each one's bin key and whether it is withheld; and for each class the tally, the boxes of its
    kept and withheld points, and the counts by return number.
    """
    count = len(raw)
    packed, keys, withheld = np.empty(count, PACKED), np.empty(count, np.int64), np.empty(count, np.bool_)
    tally, by_return = np.zeros((256, 5), np.int64), np.zeros(16, np.int64)
    # For each class, kept and withheld: the lowest and the highest stored x, y and z.
    lowest, highest = np.full(512 * 3, 2**31), np.full(512 * 3, -(2**31) - 1)
    for i in range(count):
        returns, bits = np.int64(raw[i, 14]), np.int64(raw[i, 15])
        if is_extended:
            number, total, out, code = returns & 15, returns >> 4, bits >> 2 & 1, np.int64(raw[i, 16])
            swath = raw[i, 20] | raw[i, 21] << 8
        else:
            number, total, out, code = returns & 7, returns >> 3 & 7, bits >> 7, bits & 31
            swath = raw[i, 18] | raw[i, 19] << 8
        for axis in range(3):
            k = np.uint64((2 * code + out) * 3 + axis)
            lowest[k], highest[k] = min(lowest[k], xyz[i, axis]), max(highest[k], xyz[i, axis])
        x = _steps(xyz[i, 0], scales[0], offsets[0], units[0])
        y = _steps(xyz[i, 1], scales[1], offsets[1], units[1])
        z = _steps(xyz[i, 2], scales[2], offsets[2], units[2])
        # Files that do not number their returns store 0, which makes each point a single return.
        flags = (number <= 1) * FIRST + (number >= total) * LAST + (len(green) > 0 and green[i]) * GREEN
        column, row = math.floor(x / BIN_STEPS), math.floor(y / BIN_STEPS)
        east, north = int(x) - column * BIN_STEPS, int(y) - row * BIN_STEPS
        height = int(min(max(z, -(2.0**31)), 2.0**31 - 1))
        packed[i].place = east | north << 22 | code << 44 | (flags + out * IS_WITHHELD) << 52
        packed[i].z, packed[i].intensity, packed[i].swath = height, raw[i, 12] | raw[i, 13] << 8, swath
        keys[i], withheld[i] = row * 2**32 + column, out
        by_return[number] += 1
        tally[code, POINTS] += 1
        if out:
            tally[code, WITHHELD] += 1
        else:
            tally[code, FIRSTS] += flags & FIRST
            tally[code, GREENS] += flags >> 2
            tally[code, Z_SUM] += height
    boxes = np.empty((512, 2, 3))
    for at in range(len(lowest)):
        box, axis = divmod(at, 3)
        # A negative scale swaps the two.
        one = _steps(lowest[at], scales[axis], offsets[axis], units[axis]) / PER_METRE
        other = _steps(highest[at], scales[axis], offsets[axis], units[axis]) / PER_METRE
        is_empty = lowest[at] > highest[at]
        boxes[box, _LOWER, axis] = np.inf if is_empty else min(one, other)
        boxes[box, _UPPER, axis] = -np.inf if is_empty else max(one, other)
    return packed, keys, withheld, tally, boxes.reshape(256, 2, 2, 3), by_return


@njit(cache=True)
def sort_into_bins(
    packed: Array, keys: Array, left_out: Array, is_terrain: Array
) -> tuple[Array, Array, Array]:
    """The points in runs; the runs; and the new position of each point that is not left out.

    Bins are found by hashing, since a swath or a stray point spans any range.
    """
    mask = (1 << int(math.log2(len(keys) + 1) + 2)) - 1
    table, found = np.zeros(mask + 1, np.int32), np.empty(len(keys), np.int64)
    slots, counts, bins = np.empty(len(keys), np.uint32), np.empty(2 * len(keys), np.uint32), 0
    for i in range(len(keys)):
        if left_out[i]:
            continue
        at = np.uint64((keys[i] + (keys[i] >> 32) * 1021) & mask)
        while table[at] and found[np.uint64(table[at] - 1)] != keys[i]:
            at = np.uint64((np.int64(at) + 7919) & mask)
        if not table[at]:
            found[bins], table[at], counts[2 * bins], counts[2 * bins + 1] = keys[i], bins + 1, 0, 0
            bins += 1
        slot = np.uint32(2 * (table[at] - 1) + is_terrain[np.uint64(packed[i].place >> 44 & 255)])
        slots[i] = slot
        counts[slot] += 1
    runs, filled, total = np.zeros(2 * bins, RUN), 0, 0
    order = np.argsort(found[:bins])
    for terrain in range(2):
        for number in order:
            size = int(np.int64(counts[2 * number + terrain]))
            if size:
                run, row = runs[filled], (found[number] + 2**31) >> 32
                run.row, run.column, run.terrain = row, found[number] - (row << 32), terrain
                run.start, run.count = total, size
                counts[2 * number + terrain], filled, total = total, filled + 1, total + size
    ordered = np.empty(total, PACKED)
    for i in range(len(keys)):
        if not left_out[i]:
            position = counts[slots[i]]
            ordered[position], counts[slots[i]] = packed[i], position + 1
            slots[i] = position
    return ordered, runs[:filled], slots


@njit(cache=True, error_model="numpy")
def unpack(
    packed: Array, runs: Array, roles: Array, wanted: Array, flags: int, bounds: Array, points: Array
) -> int:
    """Fills `points` with those of a wanted class that have the flags and lie in the half-open bounds."""
    # Unsigned, which spares numba its check for a negative index.
    kept, i, one = np.uint64(0), np.uint64(0), np.uint64(1)
    x_min, y_min, x_max, y_max = bounds
    for run in runs:
        west, south, swath = run.column * BIN_STEPS, run.row * BIN_STEPS, run.swath
        for _ in range(run.count):
            source, point = packed[i], points[kept]
            place, i = source.place, i + one
            x, y = (west + (place & 0x3FFFFF)) / PER_METRE, (south + (place >> 22 & 0x3FFFFF)) / PER_METRE
            # The margin of a window takes in only a strip of most of its bins.
            if not ((x >= x_min) & (x < x_max) & (y >= y_min) & (y < y_max)):
                continue
            code = np.uint64(place >> 44 & 255)
            point.x, point.y, point.z = x, y, source.z / PER_METRE
            point.intensity, point.swath = source.intensity, swath or source.swath
            point.role, point.code, point.flags = roles[code], code, place >> 52
            # Written first and kept after, which spares a branch that cannot be predicted.
            kept += np.uint64(wanted[code] & (place >> 52 & flags == flags))
    return np.int64(kept)  # type: ignore[return-value]
