"""Finds the water surface that one swath saw, as a thin, level layer with returns beneath it."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy
from numba import njit

from ..arrays import Array, group_mean
from ..reading.classes import Role
from ..reading.records import LAST
from ..surface.grid import Grid
from ..surface.masks import dilated, eroded, grown_within, nearest, opening, window_extreme

# How far (m) a level is surely carried from where returns beneath the surface prove it.
REACH = 24.0
# The thickness (m) of a layer, and the fewest cells that make water.
_LAYER, _MIN_CELLS = 0.3, 16
# The evidence of a clear peak, and how many of nine cells must agree on it: anywhere, and in given water.
_PEAK, _AGREEING, _AGREEING_GIVEN = 2, 6, 3
# The least and the most (m) of half the thickness of a surface.
_THIN, _THICK = 0.1, 0.6
# A layer is raised if it stands so far (m) above this share of its rim, or of the ground further off.
_RIM_DROP, _RIM_SHARE, _FAR_DROP, _FAR_SHARE = 0.25, 0.4, 0.7, 0.7
_WATER = Role.WATER.value


@dataclass
class WaterLevel:
    """By cell. `band` is half the thickness of the surface. Outside `wet`, a level is a neighbour's."""

    level: Array
    band: Array
    wet: Array
    proven: Array
    # Far from any proof, so that the layer is taken for the surface only because it lies in given water.
    lone: Array
    top: Array


def find_level(points: Array, grid: Grid, supplied: Array | None) -> WaterLevel:
    """`supplied` marks the cells of the user's water, within which a lone level layer is a surface too."""
    cells = grid.index(points["x"], points["y"])
    top, spread, evidence = _top_layers(points, cells, grid.size).reshape(3, *grid.shape)
    tolerance, steps = 0.08 + 0.02 * grid.cell + spread, round(REACH / grid.cell)
    strong = (evidence == _PEAK) & (True if supplied is None else supplied)
    agreeing = (np.abs(_around(np.where(strong, top, np.nan)) - top) < tolerance).sum(axis=0)
    proven = strong & (agreeing >= (_AGREEING if supplied is None else _AGREEING_GIVEN))
    if proven.any():
        gap = np.abs(top - nearest(_median(top, proven), proven)[0])
        proven = grown_within(proven, (evidence > 0) & (gap < tolerance + 0.1), steps)
    if supplied is None:
        proven = _not_raised(proven, top)
    level, distance = nearest(_median(top, proven), proven)
    band = nearest((3.5 * _median(spread, proven)).clip(_THIN, _THICK), proven)[0]
    if supplied is None:
        # Calm water is told from a flat shore by centimetres; waves move the layer by most of its band.
        wet = grown_within(proven, np.abs(top - level) < np.maximum(0.03 + band / 6, 1.2 * (band - _THIN)))
        # Crests and troughs leave holes in open water.
        wet |= eroded(dilated(wet, 3), 3) & ((evidence > 0) | (band > 0.2)) & (np.abs(top - level) < _THICK)
        level[~dilated(wet, 3)] = np.nan
        return WaterLevel(level, band, wet, proven, np.zeros_like(wet), top)
    lone, own = supplied & (distance > steps), _median(top, supplied & np.isfinite(top))
    # Calm, clear water may return nothing from its surface. A layer that slopes is then the bed.
    relief = window_extreme(own, 2, 2, True) - window_extreme(own, 2, 2, False)
    is_level = opening((relief < 0.05 + 0.01 * grid.cell + 2 * spread) & np.isfinite(own), 1.5)
    level = np.where(lone, np.where(is_level, own, np.nan), level)
    band = np.where(lone, (3.5 * _median(spread, supplied & np.isfinite(top))).clip(_THIN, _THICK), band)
    return WaterLevel(
        np.where(supplied, level, np.nan), band, supplied & np.isfinite(level), proven, lone, top
    )


def _around(values: Array) -> Array:
    padded, (rows, columns) = np.pad(values, 1, constant_values=np.nan), values.shape
    return np.array([padded[r : r + rows, c : c + columns] for r in range(3) for c in range(3)])


def _median(values: Array, known: Array) -> Array:
    """At each known cell, of the known cells among the nine round it."""
    ordered = np.sort(_around(np.where(known, values, np.nan))[:, known], axis=0)
    result = np.full(values.shape, np.nan)
    result[known] = np.take_along_axis(ordered, np.isfinite(ordered).sum(axis=0)[None] // 2, axis=0)[0]
    return result


def _not_raised(layers: Array, top: Array) -> Array:
    """Water lies in a basin. A crop, a hedge or a glass roof stands above what is round it."""
    labels, count = scipy.ndimage.label(layers, np.ones((3, 3)))
    # Single cells do not count: at the edge of a swath, one may hold returns from the bed alone.
    is_beside = window_extreme(window_extreme(~layers & np.isfinite(top), 1, 0, False), 0, 1, True)
    beside = np.where(is_beside, top, np.nan)
    outside = _around(beside)[:, layers]
    rim = np.isfinite(outside)
    owner = np.broadcast_to(labels[layers], rim.shape)[rim]
    raised = group_mean(owner, (outside < top[layers] - _RIM_DROP)[rim], count + 1) > _RIM_SHARE
    # A shed between houses has lower ground only a little further off.
    over_ground = window_extreme(beside, 5, 5, False) < top - _FAR_DROP
    raised |= group_mean(labels[layers], over_ground[layers], count + 1) > _FAR_SHARE
    return layers & ~(raised | (np.bincount(labels.ravel()) < _MIN_CELLS))[labels]


@njit(cache=True)
def _top_layers(points: Array, cells: Array, count: int) -> Array:
    """For each cell: the height of its highest dense layer, the spread of that, and the evidence of water.

    The evidence is _PEAK for one with returns beneath it, 1 if pulses merely go on through it, else 0.
    """
    ends, order = np.zeros(count + 1, np.int64), np.empty(len(cells), np.int64)
    for cell in cells:
        ends[cell + 1] += 1
    for cell in range(count):
        ends[cell + 1] += ends[cell]
    for i, cell in enumerate(cells):
        # Tenths of a millimetre down from a great height, then two bits: goes on, and is classed water.
        goes_on, classed = points[i].flags & LAST == 0, points[i].role == _WATER
        order[ends[cell]] = int((1e5 - points[i].z) * 1e4) * 4 + 2 * goes_on + classed
        ends[cell] += 1
    found, start, chosen = np.full((3, count), np.nan), 0, np.empty(len(cells), np.int64)
    layer = int(_LAYER * 4e4)
    for cell in range(count):
        own, start = order[start : ends[cell]], ends[cell]
        own.sort()
        above = end = 0
        for first in range(len(own)):
            while end < len(own) and own[end] <= own[first] + layer:
                end += 1
            while own[above] < own[first] - 3 * layer:
                above += 1
            if end - first >= max(4, 0.12 * len(own), 3 * (first - above)):
                break
        else:
            continue
        # The first window that is full enough may hold only the upper fringe of the layer.
        middle = own[(first + end) // 2]
        first, end = (
            np.searchsorted(own, middle - layer * 2 // 3),
            np.searchsorted(own, middle + layer * 2 // 3),
        )
        through = classed = 0
        for key in own[first:end]:
            chosen[through] = key
            through, classed = through + (key & 3 > 0), classed + (key & 1)
        # In the shallows the bottom is in the window too, but no pulse goes on beyond the bottom.
        is_open = through >= max(3, 0.08 * (end - first))
        members = chosen[:through] if is_open else own[first:end]
        low, high = members[len(members) // 4], members[(3 * len(members)) // 4]
        found[0, cell] = 1e5 - (members[len(members) // 2] + members[(len(members) - 1) // 2]) / 8e4
        found[1, cell] = (high - low) / 4e4 / 1.35
        just_under = np.searchsorted(own, middle + 2 * layer) - end
        is_peak = end - first >= max(0.2 * len(own), 2 * just_under)
        has_beneath = len(own) - end >= max(3, 0.08 * len(own))
        found[2, cell] = _PEAK if (is_peak and has_beneath) or 2 * classed > len(members) else is_open
    return found
