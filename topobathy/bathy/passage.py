"""The cells in which pulses pass through a thin, level layer, as they do through a water surface."""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array
from ..surface.masks import dilated, eroded, grown_within, nearest
from .layers import COLUMN_DEPTH, SHELL, SLICE, SLICES, sort_few

# So many cells beyond the clear ones are taken in, where the pulses go on but little returns from beneath.
GROWTH = 10
# However wide the cells, such a one lies within this (m) of their level, or it would be the shore.
_MOST_GAP = 0.35
# The radius of the holes in water that are closed.
_HOLE = 3
# The steepest and the highest (m) waves that are allowed for.
_WAVE_SLOPE, _WAVE_HEIGHT = 0.08, 1.0
# How many cells away the returns bear on one.
MARGIN = 2 * GROWTH + 4 + 2 * _HOLE
# This share of the nine cells round a clear one must be clear and at its level: anywhere, and in given water.
_AGREEING, _AGREEING_GIVEN, _MIN_AGREEING = 0.65, 0.3, 2
# So many returns, and this share of a cell's, must come from beneath the layer.
_MIN_BENEATH, _BENEATH_SHARE = 3, 0.08
# A layer that deviates by less (m) is sharp, whatever lies under it.
_SMOOTH = 0.07
# A ditch one pulse wide seems to lie under its banks. It is at most this deep for its width.
_FURROW = 0.45


def around(values: Array) -> Array:
    """The nine cells round each, in the first axis."""
    padded, (rows, columns) = np.pad(values, 1, constant_values=np.nan), values.shape
    return np.array([padded[r : r + rows, c : c + columns] for r in range(3) for c in range(3)])


def median_around(values: Array, known: Array) -> Array:
    """At each known cell, of the known cells among the nine round it."""
    return _medians(np.pad(np.where(known, values, np.nan), 1, constant_values=np.nan))


@njit(cache=True)
def _medians(padded: Array) -> Array:
    medians, ordered = np.full((len(padded) - 2, padded.shape[1] - 2), np.nan), np.empty(9)
    for row in range(len(medians)):
        for column in range(medians.shape[1]):
            if math.isnan(padded[row + 1, column + 1]):
                continue
            count = 0
            for r in range(row, row + 3):
                for c in range(column, column + 3):
                    ordered[count] = padded[r, c]
                    count += not math.isnan(padded[r, c])
            medians[row, column] = sort_few(ordered[:count])[count // 2]
    return medians


def noise_of(layers: Array) -> Array:
    return median_around(layers["noise"], np.isfinite(layers["top"]))


def is_noisy(layers: Array, noise: Array) -> Array:
    return noise * COLUMN_DEPTH > 0.05 * layers["count"]


def is_open(layers: Array, noise: Array) -> Array:
    """Pulses go on beyond the layer, and not merely to noise; or it is classed as water."""
    count = layers["count"]
    goes_on = layers["passing"] >= np.maximum(_MIN_BENEATH, _BENEATH_SHARE * count)
    return (goes_on & ~is_noisy(layers, noise)) | (2 * layers["classed"] > count)


def passed_through(
    layers: Array, cell: float, spacing: float, given: Array | None, is_numbered: bool
) -> tuple[Array, Array]:
    """Also gives the clear ones among them, which show it by themselves.

    `given` marks the user's water. `is_numbered` is whether a pulse that goes on would show it.
    """
    top, noise = layers["top"], noise_of(layers)
    if given is not None:
        clear = _is_clear(layers, noise, 0.0) & given
    elif is_numbered:
        # Two flights over dry land that disagree in height make two layers as well, but of last returns.
        shown = layers["passing"] + layers["classed"] + layers["infrared"]
        clear = _is_clear(layers, noise, 0.0) & (shown >= _BENEATH_SHARE * layers["count"])
    else:
        clear = _is_clear(layers, noise, _FURROW * spacing)
    tolerance = 0.08 + 0.02 * cell + layers["spread"]
    agreeing = (np.abs(around(np.where(clear, top, np.nan)) - top) < tolerance).sum(axis=0)
    # A profile is one cell wide.
    flown = (around(layers["returns"]) > 0).sum(axis=0)
    clear &= agreeing >= np.maximum((_AGREEING if given is None else _AGREEING_GIVEN) * flown, _MIN_AGREEING)
    if not clear.any():
        return clear, clear
    gap = np.abs(top - nearest(median_around(top, clear), clear)[0])
    is_shallow = is_open(layers, noise) & (gap < np.minimum(tolerance + 0.1, _MOST_GAP))
    is_hole = closed(clear, layers) & (gap < np.maximum(tolerance + 0.1, wave_step(cell)))
    return grown_within(clear, is_shallow | is_hole, GROWTH), clear


def wave_step(cell: float) -> float:
    """How far (m) waves may set two cells of this size apart."""
    return min(_WAVE_SLOPE * cell, _WAVE_HEIGHT)


def closed(mask: Array, layers: Array) -> Array:
    """By chance, some cells of faint or rough water show too little. Each would cut a profile in two, as
    would the corner at which it steps to the next row."""
    is_flown = layers["returns"] > 0
    return mask | (eroded(dilated(mask, _HOLE) | ~is_flown, _HOLE) & dilated(is_flown, 1))


def _is_clear(layers: Array, noise: Array, least_depth: float) -> Array:
    """A sharp layer, with a column or a bed right under it."""
    count = layers["count"]
    # Rough ground has as many returns just under its middle as just over it.
    fringe = np.maximum(layers["just_over"] - noise * SHELL, 0)
    has_beneath = _has_beneath(
        np.ascontiguousarray(layers["beneath"]),
        np.ascontiguousarray(count),
        fringe,
        int(least_depth / SLICE),
    )
    # In the shallows the bed lies just under the surface, and may return more than it.
    is_sharp = median_around(layers["spread"], count > 0) < _SMOOTH
    is_sharp |= count >= 2 * (layers["just_under"] - noise * SHELL)
    # The foot of a bank or a wall is lower than its top, but beside it.
    under, if_mixed = (np.nansum(around(layers[name]), axis=0) for name in ("under", "under_if_mixed"))
    return has_beneath & is_sharp & (under > 0.55 * if_mixed)


@njit(cache=True)
def _has_beneath(beneath: Array, counts: Array, fringes: Array, first: int) -> Array:
    """In the cell alone; or, where few pulses return from beneath, in the nine round it."""
    rows, columns = counts.shape
    found, slices = np.zeros((rows, columns), np.bool_), np.empty(SLICES)
    for row in range(1, rows - 1):
        for column in range(1, columns - 1):
            if not counts[row, column] > 0 or not beneath[row, column].any():
                continue
            for reach in range(2):
                slices[:], count, fringe = 0.0, 0.0, 0.0
                for r in range(row - reach, row + reach + 1):
                    for c in range(column - reach, column + reach + 1):
                        if counts[r, c] > 0:
                            count, fringe = count + counts[r, c], fringe + fringes[r, c]
                            for at in range(SLICES):
                                slices[at] += beneath[r, c, at]
                if _has_peak(
                    slices,
                    fringe,
                    first,
                    max(_MIN_BENEATH * (1 + reach), _BENEATH_SHARE * count / (1 + reach)),
                ):
                    found[row, column] = True
                    break
    return found


@njit(cache=True)
def _has_peak(slices: Array, fringe: float, first: int, least: float) -> bool:
    """Whether some metre from the `first` slice holds far more than those beside it, as noise never does."""
    for at in range(first, SLICES - 1):
        tail = fringe if at == 0 else 0.0
        held = slices[at] + slices[at + 1] - tail
        if held >= least:
            above = slices[max(at - 4, 0) : at]
            chance = max(2 * above.mean() if at else 0.0, slices[at + 2 : at + 6].sum() / 2)
            if held >= least + 1.3 * chance + 2.5 * math.sqrt(chance + 2 * tail):
                return True
    return False
