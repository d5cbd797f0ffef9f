"""Finds level strips that drop sheer on both sides, by the chords that cross them."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numba import njit

from ..arrays import Array, group_mean, linked_labels, ranges
from .bridges import MAX_DECK_WIDTH
from .deck_surface import BARRED, IN_WATER, MIN_SPAN, OPEN, UNFLOWN, WET, WIDE, DeckSurface

# A chord: its length, direction and height; how far it is above the higher of the floors at its ends, and
# how far those differ. While it is being found, also whether wide water lies at one end, its line,
# and its first and last cell on that.
WIDTH, ANGLE, LEVEL, CLEARANCE, TILT, _AT_WIDE, _LINE, _FIRST, _LAST = range(9)
# It takes so many chords side by side to show a deck.
_MIN_CHORDS = 3
# The least clearance (m) over water, and over dry ground. A bank can fall by a cell's width unseen, so each
# is also so many cells.
WET_CLEARANCE, DRY_CLEARANCE, _WET_CELLS, _DRY_CELLS = 0.7, 2.0, 0.7, 1.5
# The floor goes on for this far (m) past an edge, and at least so many cells.
_FLOOR_RUN, _FLOOR_CELLS = 5.0, 3
# An edge is sheer if its first step takes this share of the drop. A slope takes it in even parts.
_SHEER = 0.7
# So much of a chord is within this (m), and this crossfall, of its median. The rest is traffic and railings.
_LEVEL_SHARE, _LEVEL, _CROSSFALL = 0.7, 0.2, 0.02
# Chords side by side end at most so many cells apart, and on average grow by at most so many.
_RAGGED, _TAPER = 3, 1
_DIRECTIONS = 32


def find_chords(surface: DeckSurface) -> Array:
    """For each cell, the shortest chord through it. WIDTH is infinite where there is none."""
    grid = surface.grid
    shortest = np.full((*grid.shape, _AT_WIDE), np.inf)
    for angle in np.pi * (np.arange(_DIRECTIONS) + 0.5) / _DIRECTIONS:
        z, floor, flags, result = surface.z, surface.floor, surface.flags, shortest
        first, slope = grid.west, -math.tan(angle)
        if abs(slope) > 1:
            z, floor, flags, result = z.T.copy(), floor.T.copy(), flags.T.copy(), shortest.swapaxes(0, 1)
            first, slope = -grid.north, 1 / slope
        # Counted from the origin of the CRS, so that the lines are the same in any block.
        shifts = np.round(slope * (first + np.arange(result.shape[1]))).astype(np.int64)
        shifts -= shifts.max()
        stride = math.hypot(1, slope)
        chords = _chords(z, floor, flags, shifts, grid.cell, stride)
        # Banks and overhanging trees hide some of a span, so wide water at its mouth vouches for the rest.
        # But a void may be no water at all, and a few long chords are then found by chance.
        span = np.where(chords[:, _AT_WIDE], (chords[:, WIDTH] - 2 * MIN_SPAN) / 2, MIN_SPAN)
        chords = chords[_side_by_side(chords) >= (span * stride / grid.cell).clip(_MIN_CHORDS)]
        chords[:, ANGLE] = angle
        line, start, end = chords[:, _LINE:].T.astype(np.int64)
        columns, owner = ranges(start, end + 1 - start), np.repeat(np.arange(len(chords)), end + 1 - start)
        rows = line[owner] + shifts[columns]
        wins = chords[owner, WIDTH] < result[rows, columns, WIDTH]
        result[rows[wins], columns[wins]] = chords[owner[wins], :_AT_WIDE]
    return shortest


@njit(cache=True)
def level_slack(width: Any) -> Any:
    """How far the surface of a deck may be from its median."""
    return _LEVEL + _CROSSFALL * width


@njit(cache=True)
def dry_clearance(step: float) -> float:
    return max(DRY_CLEARANCE, _DRY_CELLS * step)


@njit(cache=True)
def wet_clearance(step: float) -> float:
    return max(WET_CLEARANCE, _WET_CELLS * step)


def _side_by_side(chords: Array) -> Array:
    """How many chords are in the same bundle as each. They come in order of line, and of first cell."""
    if not len(chords):
        return np.empty(0)
    keys = chords[:, _LINE] * 2**20 + chords[:, _FIRST]
    start, end = (np.searchsorted(keys, keys + 2**20 + step) for step in (-_RAGGED, _RAGGED + 1))
    one, other = np.repeat(np.arange(len(chords)), end - start), ranges(start, end - start)
    gaps = chords[one] - chords[other]
    alike = (np.abs(gaps[:, _LAST]) <= _RAGGED) & (np.abs(gaps[:, LEVEL]) < WET_CLEARANCE)
    count, bundle = linked_labels(len(chords), one[alike], other[alike])
    # The sides of a deck are parallel, and those of a corner of land are not.
    taper = group_mean(bundle[one[alike]], (gaps[:, _LAST] - gaps[:, _FIRST])[alike], count)
    return (np.bincount(bundle) * (np.abs(taper) <= _TAPER))[bundle]


@njit(cache=True)
def _chords(z: Array, floor: Array, flags: Array, shifts: Array, cell: float, stride: float) -> Array:
    """Along each line of cells (line + shifts[column], column)."""
    (rows, columns), run = z.shape, max(_FLOOR_CELLS, round(_FLOOR_RUN / cell / stride))
    own_z, own_floor, own_flags = np.empty(columns), np.empty(columns), np.empty(columns, np.uint8)
    found, count = np.zeros((z.size // 2, _LAST + 1)), 0
    for line in range(rows - shifts.min()):
        own_z[:], own_flags[:] = np.nan, UNFLOWN
        for column in range(columns):
            row = line + shifts[column]
            if 0 <= row < rows:
                own_z[column], own_floor[column] = z[row, column], floor[row, column]
                own_flags[column] = flags[row, column]
        last = -1
        for first in range(run, columns - run):
            is_edge = own_z[first] == own_z[first] and not own_z[first - 1] > own_z[first] - WET_CLEARANCE
            if is_edge and first > last:
                last = _cross(own_z, own_floor, own_flags, first, run, cell, stride, found[count])
                found[count, _LINE], found[count, _FIRST], found[count, _LAST] = line, first, last
                count += last >= 0
    return found[:count].copy()


@njit(cache=True)
def _cross(
    z: Array, floor: Array, flags: Array, first: int, run: int, cell: float, stride: float, chord: Array
) -> int:
    """Fills in the chord that starts at an edge, and gives its last cell; or -1 if there is none."""
    near, is_wet = _floor_past(z, floor, flags, first, -1, run)
    if np.isnan(near):
        return -1
    lowest, missing = z[first] - max((z[first] - near) / 2, WET_CLEARANCE), 0
    for last in range(first, min(first + int(MAX_DECK_WIDTH / cell / stride), len(z) - run)):
        # A slot between two carriageways is part of the deck.
        missing += not z[last] > lowest
        if flags[last] & BARRED or missing > run:
            return -1
        if not z[last] > lowest or z[last + 1] > lowest:
            continue
        far, far_is_wet = _floor_past(z, floor, flags, last, 1, run)
        if np.isnan(far):
            continue
        heights = np.where(np.isnan(z[first : last + 1]), -np.inf, z[first : last + 1])
        width, level = len(heights) * stride * cell, np.median(heights)
        slack = level_slack(width)
        is_level = np.sum(np.abs(heights - level) <= slack) >= _LEVEL_SHARE * len(heights)
        is_square = _is_square(z[first], level, near, slack) and _is_square(z[last], level, far, slack)
        needed = dry_clearance(cell * stride)
        if is_wet and far_is_wet:
            # Water that is drawn through beneath shows a bridge, even where no return gives its height.
            is_drawn = np.all(flags[first : last + 1] & IN_WATER)
            needed = -slack if is_drawn else max(wet_clearance(cell), 2 * slack)
        chord[WIDTH], chord[LEVEL] = width, level
        chord[CLEARANCE], chord[TILT] = level - max(near, far), abs(near - far)
        chord[_AT_WIDE] = (flags[first - run] | flags[last + run]) & WIDE > 0
        if not (is_level and is_square):
            return -1
        if chord[CLEARANCE] >= needed:
            return last
        # Far out over void water, a deck is the only shore there is. Its ends must show its height.
        chord[CLEARANCE] = np.nan
        return last if flags[first - run] & flags[last + run] & OPEN else -1
    return -1


@njit(cache=True)
def _is_square(edge: float, level: float, floor: float, slack: float) -> bool:
    """An embankment has shoulders, and its foot looks sheer beside a void or between sparse points."""
    return level - edge <= min(max((1 - _SHEER) * (level - floor), slack / 2), 2 * slack)


@njit(cache=True)
def _floor_past(z: Array, floor: Array, flags: Array, edge: int, way: int, run: int) -> tuple[float, bool]:
    """The height of the floor past a sheer edge, or NaN; and whether it is water."""
    top, first, lowest, low, wet = z[edge], np.nan, np.inf, 0, 0
    for at in range(edge + way, edge + way * (run + 1), way):
        # What stands well above the edge is a tree that hides the floor.
        if z[at] > top + DRY_CLEARANCE:
            continue
        if flags[at] & UNFLOWN or z[at] > top - WET_CLEARANCE:
            return np.nan, False
        first, lowest = first if low else floor[at], min(lowest, floor[at])
        low, wet = low + 1, wet + (flags[at] & WET > 0)
    is_sheer = first == lowest or top - first >= _SHEER * (top - lowest)
    return (first if 2 * low >= run and is_sheer else np.nan), 2 * wet > low
