"""The simple morphological filter (Pingel, Clarke and McBride 2013), as a slope for each cell."""

from __future__ import annotations

import numpy as np
from numba import njit

from ..arrays import Array
from .masks import nearest
from .seeds import NEAR, Seeds


def prominence(seeds: Seeds, max_width: float) -> tuple[Array, Array]:
    """The most that one wider opening lowers each cell, over that opening's radius: a least and a most.

    They differ beside voids and the edge of the data. For the least, what is there goes on out of sight, as a
    hillside does. For the most, it may end soon, as a roof does.
    """
    cell = seeds.grid.cell
    filled, distance = nearest(seeds.z.copy(), seeds.seen)
    filled, radii = filled.astype(np.float32), max(round(max_width / 2 / cell), 1)
    unseen = np.where(distance > NEAR, np.float32(-np.inf), np.float32(0))
    least = _prominence(filled, np.zeros_like(unseen), radii) / cell
    with np.errstate(invalid="ignore"):
        return least, np.maximum(least, _prominence(filled, unseen, radii) / cell)


def _prominence(surface: Array, barred: Array, radii: int) -> Array:
    """No octagon is centred where `barred` is minus infinity."""
    steepest, eroded = np.zeros_like(surface), surface
    for radius in range(1, radii + 1):
        eroded = _eroded(eroded, radius, radius)
        opened = -_eroded(-(eroded + barred), 1, radius)
        np.maximum(steepest, (surface - opened) / radius, out=steepest)
        surface = opened
    return steepest


@njit(cache=True)
def _eroded(values: Array, first: int, last: int) -> Array:
    """By those steps of an octagon, which crosses and squares make by turns."""
    values, (rows, columns) = values.copy(), values.shape
    above, upright = np.empty_like(values[0]), np.empty_like(values[0])
    # In place and row by row, in loops that the compiler can vectorize.
    for step in range(first, last + 1):
        above[:] = values[0]
        for row in range(rows):
            own, below = values[row], values[min(row + 1, rows - 1)]
            for c in range(columns):
                upright[c] = _least(above[c], own[c], below[c])
            for c in range(columns):
                above[c] = own[c]
            level = upright if step % 5 in (2, 4) else above
            east, middle, inner = level[2:], upright[1:], own[1:]
            for c in range(columns - 2):
                inner[c] = _least(level[c], middle[c], east[c])
            own[0], own[-1] = min(upright[0], level[1]), min(upright[-1], level[-2])
    return values


@njit(cache=True, inline="always")
def _least(a: float, b: float, c: float) -> float:
    lower = a if a < b else b
    return lower if lower < c else c
