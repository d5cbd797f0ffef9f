"""The highest dense layer of returns in each cell, and what lies over and under it."""

from __future__ import annotations

import math
from typing import Any

import numpy as np
from numba import njit

from ..arrays import Array
from ..reading.classes import Role
from ..reading.records import GREEN, LAST
from ..surface.grid import Grid

_MEASURES = (
    # All returns of the cell. The others are NaN where it has no layer.
    "returns",
    # The layer's height, its standard deviation, and its returns: all, those whose pulse went on, those that
    # are classed as water, and those that are infrared.
    *("top", "spread", "count", "passing", "classed", "infrared"),
    # Returns in the shells just over and just under it.
    *("just_over", "just_under"),
    # Returns higher than that, and the height of the highest.
    *("over", "highest"),
    # The height of the lowest solid layer beneath, or of this one if there is none.
    "floor",
    # Returns for each metre of height that lie deeper than the column and outside the bed.
    "noise",
    # Of the returns beneath, how many lie right under the layer and not beside it; and how many would if
    # both were spread over the same ground.
    *("under", "under_if_mixed"),
)
# `beneath` counts the returns under the layer in so many slices, each this thick (m).
SLICES, SLICE = 96, 0.5
LAYER = np.dtype([*((name, "f8") for name in _MEASURES), ("beneath", "u1", SLICES)])
# In metres: the thickness of a layer; half of what a calm and a rough surface fill; and a shell beside them.
THICKNESS, _CALM, _ROUGH, SHELL = 0.3, 0.2, 0.5, 0.4
# Most returns from a water column lie above this depth (m).
COLUMN_DEPTH = 3.0
# A layer holds so many returns, and this share of those in the cell's fullest.
_MIN_RETURNS, _MIN_SHARE = 4, 0.15
# A cell is divided so many times each way, to tell what is under a layer from what is beside it.
_PARTS = 4
_SETTLING_TURNS = 6
_PASSING, _CLASSED, _INFRARED = 1, 2, 4
_WATER = Role.WATER.value


def no_layers(grid: Grid) -> Array:
    layers = np.zeros(grid.size, LAYER)
    # Several times quicker than to fill in records.
    layers.view(np.float64).reshape(grid.size, -1)[:, 1 : len(_MEASURES)] = np.nan
    return layers.reshape(grid.shape)


def layers_of(points: Array, grid: Grid, has_green_rule: bool) -> Array:
    parts, layers = grid.divided(_PARTS), no_layers(grid).ravel()
    _measure(
        points,
        parts.index(points["x"], points["y"]),
        parts.shape[1],
        GREEN * has_green_rule,
        layers,
        layers["beneath"],
    )
    return layers.reshape(grid.shape)


@njit(cache=True)
def _measure(points: Array, places: Array, columns: int, green: int, layers: Array, beneath: Array) -> None:
    cells, keys = np.empty(len(points), np.int64), np.empty(len(points), np.int64)
    ends = np.zeros(len(layers) + 2, np.int64)
    for i, place in enumerate(places):
        row, column = divmod(place, columns)
        cells[i] = -1 if place < 0 else row // _PARTS * (columns // _PARTS) + column // _PARTS
        ends[cells[i] + 2] += 1
    ends = np.cumsum(ends)
    for i, place in enumerate(places):
        # Tenths of a millimetre down from a great height; the part of the cell; and three bits.
        part = place // columns % _PARTS * _PARTS + place % _PARTS
        marks = 8 * part + _PASSING * (points[i].flags & LAST == 0) + _CLASSED * (points[i].role == _WATER)
        marks += _INFRARED * (points[i].flags & green != green)
        keys[ends[cells[i] + 1]] = int((1e5 - points[i].z) * 1e4 + 0.5) << 8 | marks
        ends[cells[i] + 1] += 1
    for cell in range(len(layers)):
        own = keys[ends[cell] : ends[cell + 1]]
        layers[cell].returns = len(own)
        if len(own) >= _MIN_RETURNS:
            own.sort()
            _measure_cell((own >> 8) / 1e4 - 1e5, own, layers[cell], beneath[cell])


@njit(cache=True)
def sort_few(values: Array) -> Array:
    """In place. For a few values, insertion is several times quicker than numba's sort."""
    if len(values) > 64:
        values.sort()
    for i in range(1, len(values)):
        value, at = values[i], i
        while at and values[at - 1] > value:
            values[at], at = values[at - 1], at - 1
        values[at] = value
    return values


@njit(cache=True)
def fullest(ordered: Array, length: float) -> tuple[int, int]:
    """The start and end of the stretch of that length that holds most of some rising values."""
    best, best_end, end = 0, 0, 0
    for first in range(len(ordered)):
        while end < len(ordered) and ordered[end] <= ordered[first] + length:
            end += 1
        if end - first > best_end - best:
            best, best_end = first, end
    return best, best_end


@njit(cache=True)
def _highest_layer(down: Array) -> float:
    """The middle of the first stretch that stands out from the foliage or the noise above it."""
    first, end = fullest(down, THICKNESS)
    least, above, end = max(_MIN_RETURNS, _MIN_SHARE * (end - first)), 0, 0
    for first in range(len(down)):
        while end < len(down) and down[end] <= down[first] + THICKNESS:
            end += 1
        while down[above] < down[first] - 3 * THICKNESS:
            above += 1
        chance = max(first / max((down[first] - down[0]) / THICKNESS, 3), (first - above) / 3)
        if end - first >= max(least, 3 + chance + 4 * math.sqrt(chance)):
            return down[(first + end) // 2]
    return np.nan


@njit(cache=True)
def _count(down: Array, start: float, stop: float) -> int:
    return int(np.searchsorted(down, stop) - np.searchsorted(down, start))


@njit(cache=True)
def _median(down: Array, start: float, stop: float) -> float:
    return down[(np.searchsorted(down, start) + np.searchsorted(down, stop)) // 2]


@njit(cache=True)
def _settled(down: Array, fringe: float) -> tuple[float, float]:
    """The middle of a layer and half its thickness, from a height that may be in its upper fringe."""
    middle = _median(down, fringe - SHELL, fringe + 2 * SHELL)
    middle = _median(down, middle - _ROUGH, middle + _ROUGH)
    upper, lower = middle - THICKNESS / 2, middle + THICKNESS / 2
    core, over, under = (
        _count(down, upper, lower),
        _count(down, upper - SHELL, upper),
        _count(down, lower, lower + SHELL),
    )
    # A rough surface thins out on both sides. A calm one over a shallow bed has two peaks, or a sharp top.
    if min(over, under) > 1 + 0.15 * core and max(over, under) < core:
        return middle, _ROUGH
    # Short of its very middle, a layer's own lower half would pass for something beneath it.
    middle = fringe
    for _ in range(_SETTLING_TURNS):
        middle, before = _median(down, middle - _CALM, middle + _CALM), middle
        if middle == before:
            break
    return middle, _CALM


@njit(cache=True)
def _measure_cell(down: Array, marks: Array, layer: Any, beneath: Array) -> None:
    """`down` are the heights with their sign turned, from the top down."""
    middle = _highest_layer(down)
    if math.isnan(middle):
        return
    middle, half = _settled(down, middle)
    first, end = np.searchsorted(down, middle - half), np.searchsorted(down, middle + half)
    high = np.searchsorted(down, middle - half - SHELL)
    passing = classed = infrared = covered = 0
    for mark in marks[first:end]:
        passing, classed = passing + (mark & _PASSING > 0), classed + (mark & _CLASSED > 0)
        infrared, covered = infrared + (mark & _INFRARED > 0), covered | 1 << (mark >> 3 & 31)
    # In the shallows the bottom is in the layer too, but no pulse goes on beyond the bottom.
    members = down[first:end]
    if passing + classed >= max(3, 0.08 * len(members)):
        members = members[marks[first:end] & (_PASSING | _CLASSED) > 0]
    size = len(members)
    layer.top = -(members[size // 2] + members[(size - 1) // 2]) / 2
    layer.spread = (members[3 * size // 4] - members[size // 4]) / 1.35
    layer.count, layer.passing, layer.classed, layer.infrared = end - first, passing, classed, infrared
    layer.just_over, layer.just_under = first - high, np.searchsorted(down, middle + half + SHELL) - end
    layer.over, layer.highest = high, -down[0]
    for depth in down[end:] - middle - half:
        at = int(depth / SLICE)
        if at < SLICES:
            beneath[at] += beneath[at] < 255
    _measure_beneath(down[end:] - middle, marks[end:], covered, layer)


@njit(cache=True)
def _measure_beneath(depths: Array, marks: Array, covered: int, layer: Any) -> None:
    """`covered` has a bit for each part of the cell that the layer reaches."""
    deep, clear = _count(depths, 0.0, COLUMN_DEPTH), _count(depths, 0.0, _ROUGH + SHELL)
    first, end = fullest(depths[clear:], 1.0)
    first, end = first + clear, end + clear
    stray = len(depths) - deep - max(end - max(first, deep), 0)
    layer.noise = stray / max(depths[-1] - COLUMN_DEPTH - 1, 2) if stray else 0
    under, seen, count = 0, covered, 0
    for i in range(max(deep, end)):
        if i < deep or i >= first:
            part = 1 << (marks[i] >> 3 & 31)
            under, seen, count = under + (covered & part > 0), seen | part, count + 1
    reached = filled = 0
    for part in range(_PARTS**2):
        reached, filled = reached + (covered >> part & 1), filled + (seen >> part & 1)
    layer.under, layer.under_if_mixed = under, count * reached / filled
    layer.floor, start = layer.top, 0
    while len(depths) - start >= _MIN_RETURNS:
        first, end = fullest(depths[start:], THICKNESS)
        count, middle, start = end - first, depths[start + (first + end) // 2], start + end
        # A column goes on beneath its densest part, but a floor does not.
        chance = max(
            THICKNESS * layer.noise, _count(depths[start:], 0.0, depths[start - 1] + 2 * THICKNESS) / 2
        )
        if count < max(_MIN_RETURNS, 3 + 2 * chance + 3 * math.sqrt(chance)):
            break
        layer.floor = layer.top - middle
