"""Sums the returns in each cell, in one pass, for all that finding water needs."""

from __future__ import annotations

import numpy as np
from numba import njit

from ..arrays import Array
from ..reading.classes import LAND, WET, Role
from ..reading.records import FIRST, PER_METRE, SINGLE
from ..reading.window import KINDS, Window
from ..surface.grid import Grid
from ..surface.gridding import located

_BUILDING, _DECK, _FOLIAGE = 1, 2, 4
# A return is a stray if none within so many cells comes within this height (m) of it.
_STRAY_REACH, _STRAY_GAP = 4, 0.5
_HIGHEST, _LOWEST = np.iinfo(np.int32).max, np.iinfo(np.int32).min
# Heights are in steps of the packed form.
_SUMS = np.dtype(
    [(name, "i4") for name in ("top", "low", "ground", "ground_top", "firsts", "wetness", "seen")]
    + [("intensity", "i8"), ("squares", "i8"), ("top_swath", "i4"), ("low_swath", "i4")]
)
_NO_SUMS = np.array([(_LOWEST, _HIGHEST, _HIGHEST, _LOWEST, 0, 0, 0, 0, 0, 0, 0)], _SUMS)
# What a point of each kind adds to its cell. Its height counts as ground if it is above `ground`.
_SHARES = np.zeros(len(KINDS), _SUMS)
_SHARES["ground"] = np.where(np.isin(KINDS["role"], LAND), _LOWEST, _HIGHEST)
_SHARES["ground_top"] = np.where(np.isin(KINDS["role"], LAND), _HIGHEST, _LOWEST)
_SHARES["firsts"] = KINDS["flags"] & FIRST
_SHARES["wetness"] = 1 * np.isin(KINDS["role"], WET) - np.isin(KINDS["role"], LAND)
_SHARES["seen"] = (
    _BUILDING * (KINDS["role"] == Role.BUILDING)
    + _DECK * (KINDS["role"] == Role.BRIDGE)
    + _FOLIAGE * (KINDS["flags"] & SINGLE != SINGLE)
)


@njit(cache=True)
def _gather(packed: Array, kinds: Array, cells: Array, shares: Array, sums: Array) -> None:
    for i in range(len(cells)):
        if cells[i] == len(sums):
            continue
        z, own, cell = packed[i].z, shares[kinds[i]], sums[cells[i]]
        # A tie goes to the higher ID, whatever the order of the points.
        swath = packed[i].swath
        if z > cell.top or (z == cell.top and swath > cell.top_swath):
            cell.top, cell.top_swath = z, swath
        if z < cell.low or (z == cell.low and swath > cell.low_swath):
            cell.low, cell.low_swath = z, swath
        cell.ground = min(cell.ground, max(z, own.ground))
        cell.ground_top = max(cell.ground_top, min(z, own.ground_top))
        intensity = np.int64(own.firsts * packed[i].intensity)
        cell.intensity += intensity
        cell.squares += intensity * intensity
        cell.firsts += own.firsts
        cell.wetness += own.wetness
        cell.seen |= own.seen


@njit(cache=True, inline="always")
def _metres(z: int) -> float:
    return z / PER_METRE if _LOWEST < z < _HIGHEST else np.nan


@njit(cache=True, error_model="numpy")
def _layers(sums: Array) -> tuple[Array, Array]:
    """Top, low, ground, first returns, intensity and its squares.

    And whether wet, building, deck and foliage; whether top and low are of one swath; and whether the top
    is ground.
    """
    values, masks = np.empty((6, len(sums)), np.float32), np.empty((6, len(sums)), np.bool_)
    for i in range(len(sums)):
        cell = sums[i]
        values[0, i], values[1, i], values[2, i] = _metres(cell.top), _metres(cell.low), _metres(cell.ground)
        values[3, i], values[4, i], values[5, i] = cell.firsts, cell.intensity, cell.squares
        masks[0, i], masks[1, i] = cell.wetness > 0, cell.seen & _BUILDING
        masks[2, i], masks[3, i] = cell.seen & _DECK, cell.seen & _FOLIAGE
        masks[4, i], masks[5, i] = cell.top_swath == cell.low_swath, cell.ground_top == cell.top
    return values, masks


@njit(cache=True)
def _supported(heights: Array, gap: float) -> Array:
    """Each height, or where it stands alone above all those near it, the highest of them."""
    (rows, columns), found = heights.shape, heights.copy()
    for row in range(rows):
        for column in range(columns):
            floor = heights[row, column] - gap
            if np.isnan(floor) or (column and heights[row, column - 1] > floor):
                continue
            highest = -np.inf
            for r in range(max(row - _STRAY_REACH, 0), min(row + _STRAY_REACH + 1, rows)):
                for c in range(max(column - _STRAY_REACH, 0), min(column + _STRAY_REACH + 1, columns)):
                    if heights[r, c] > highest and (r != row or c != column):
                        highest = heights[r, c]
                if highest > floor:
                    break
            if -np.inf < highest <= floor:
                found[row, column] = highest
    return found


def _without_strays(top: Array, low: Array, cell: float) -> tuple[Array, Array]:
    """One bird, or one false echo from under the ground, would else spoil every window that holds it."""
    # In a coarse cell, a car or a bush stands alone too.
    gap = _STRAY_GAP * max(1.0, cell)
    crown, floor = _supported(top, gap), -_supported(-low, gap)
    # A stray that is all that its cell holds is both the top and the low.
    highest, lowest = np.maximum(crown, floor), np.minimum(crown, floor)
    return np.where(floor > low, highest, crown), np.where(crown < top, lowest, floor)


def cell_layers(window: Window, grid: Grid) -> tuple[Array, Array]:
    """The values and the masks of `_layers`, on the grid."""
    sums = _NO_SUMS.repeat(grid.size)
    for piece in located(window, grid):
        _gather(piece.packed, piece.kinds, piece.cells, _SHARES, sums)
    values, masks = _layers(sums)
    values = values.reshape(-1, *grid.shape)
    values[:2] = _without_strays(values[0], values[1], grid.cell)
    return values, masks.reshape(-1, *grid.shape)
