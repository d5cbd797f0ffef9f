"""Sums a window's points by cell, a cacheful at a time and straight from their packed form."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
from numba import njit

from ..arrays import Array
from ..reading.classes import USABLE, Role
from ..reading.records import BIN_STEPS, PER_METRE
from ..reading.window import KINDS, Window, has_flags, has_role
from .grid import Grid


class Located(NamedTuple):
    """Some points, each with its row of `KINDS` and the flat index of its cell.

    Those that are off the grid or not wanted have the index after the last cell.
    """

    packed: Array
    x: Array
    y: Array
    kinds: Array
    cells: Array


def located(
    window: Window, grid: Grid, roles: Iterable[Role] = USABLE, flags: int = 0, whole: Grid | None = None
) -> Iterator[Located]:
    """Each piece overwrites the last. Points on the rim of `whole` count as inside it."""
    roles = tuple(roles)
    # By the class and the first three flags, as they lie in `place`.
    kinds = (window.roles * 8 + np.arange(8)[:, None]).astype(np.uint8).ravel()
    unwanted = np.where(has_role(KINDS, roles) & has_flags(KINDS, flags), 0, grid.size).astype(np.uint32)
    edges = np.vstack([grid.frame(whole), window.bounds]).astype(float)
    buffers: list[Array] = []
    for packed, runs in window.stretches(roles):
        if not buffers or len(buffers[0]) < len(packed):
            buffers = [np.empty(2 * len(packed), dtype) for dtype in (float, float, np.uint8, np.uint32)]
        piece = Located(packed, *(buffer[: len(packed)] for buffer in buffers))
        _place(packed, runs, piece.x, piece.y)
        _find_cells(piece.x, piece.y, float(grid.cell), grid.nudge, edges, piece.cells)
        _find_kinds(packed, kinds, unwanted, piece.kinds, piece.cells)
        yield piece


@njit(cache=True, error_model="numpy")
def _place(packed: Array, runs: Array, x: Array, y: Array) -> None:
    start = 0
    for run in runs:
        west, south, end = float(run.column * BIN_STEPS), float(run.row * BIN_STEPS), start + run.count
        own, east, north = packed[start:end], x[start:end], y[start:end]
        for i in range(len(own)):
            east[i] = (west + np.int32(own[i].place & 0x3FFFFF)) / PER_METRE
            north[i] = (south + np.int32(own[i].place >> 22 & 0x3FFFFF)) / PER_METRE
        for i in range(len(own) if run.swath else 0):
            own[i].swath = run.swath
        start = end


@njit(cache=True, error_model="numpy")
def _find_cells(
    x: Array, y: Array, cell: float, nudge: tuple[float, float], edges: Array, cells: Array
) -> None:
    """As `Grid.index`, but all in floats, which the processor takes several at a time."""
    west, south, east, north = edges[0]
    first_column, first_row, end_column, end_row = edges[1]
    x_min, y_min, x_max, y_max = edges[2]
    width, spare = east - west, (east - west) * (north - south)
    for i in range(len(x)):
        column, row = np.floor((x[i] + nudge[0]) / cell), np.floor((y[i] + nudge[1]) / cell)
        column = first_column if column < first_column else end_column - 1 if column >= end_column else column
        row = first_row if row < first_row else end_row - 1 if row >= end_row else row
        inside = (column >= west) & (column < east) & (row >= south) & (row < north)
        inside &= (x[i] >= x_min) & (x[i] < x_max) & (y[i] >= y_min) & (y[i] < y_max)
        cells[i] = np.int32((north - 1 - row) * width + (column - west) if inside else spare)


@njit(cache=True)
def _find_kinds(packed: Array, table: Array, unwanted: Array, kinds: Array, cells: Array) -> None:
    for i in range(len(packed)):
        kind = table[np.uint64(packed[i].place >> 44 & 0x7FF)]
        kinds[i], cells[i] = kind, max(cells[i], unwanted[kind])


def occupied_cells(pieces: Iterable[Located], grid: Grid) -> Array:
    mask = np.zeros(grid.size + 1, bool)
    for piece in pieces:
        _mark(piece.packed, piece.cells, -1, mask)
    return mask[:-1].reshape(grid.shape)


def occupied_by_swath(pieces: Iterable[Located], grid: Grid) -> dict[int, Array]:
    """The cells in which each swath has a point."""
    masks: dict[int, Array] = defaultdict(lambda: np.zeros(grid.size + 1, bool))
    for piece in pieces:
        for swath in swaths_in(piece.packed):
            _mark(piece.packed, piece.cells, swath, masks[swath])
    return {s: mask[:-1].reshape(grid.shape) for s, mask in sorted(masks.items()) if mask[:-1].any()}


@njit(cache=True)
def swaths_in(points: Array) -> list[int]:
    seen, found = np.zeros(2**16, np.bool_), [0][:0]
    for i in range(len(points)):
        if not seen[points[i].swath]:
            seen[points[i].swath] = True
            found.append(int(points[i].swath))
    return found


@njit(cache=True)
def _mark(packed: Array, cells: Array, swath: int, mask: Array) -> None:
    for i in range(len(cells)):
        if swath < 0 or packed[i].swath == swath:
            mask[cells[i]] = True


def highest_in_cells(pieces: Iterable[Located], grid: Grid) -> Array:
    highest = np.full(grid.size + 1, -np.inf)
    for piece in pieces:
        _raise(piece.packed, piece.cells, highest)
    return np.where(np.isinf(highest), np.nan, highest / PER_METRE)[:-1].reshape(grid.shape)


@njit(cache=True)
def _raise(packed: Array, cells: Array, highest: Array) -> None:
    for i in range(len(cells)):
        highest[cells[i]] = max(highest[cells[i]], packed[i].z)


def sums_in_cells(pieces: Iterable[Located], grid: Grid, groups: Array) -> tuple[Array, Array]:
    """For each group of points, the count and the summed intensity in each cell.

    `groups` gives a number from 0, or -1 for none, to each row of `KINDS`.
    """
    sums = np.zeros((groups.max() + 2, grid.size + 1, 2))
    for piece in pieces:
        _add(piece.packed, piece.kinds, piece.cells, groups, sums)
    counts, intensities = np.moveaxis(sums[:-1, :-1].reshape(-1, *grid.shape, 2), -1, 0)
    return counts, intensities


@njit(cache=True)
def _add(packed: Array, kinds: Array, cells: Array, groups: Array, sums: Array) -> None:
    for i in range(len(cells)):
        sums[groups[kinds[i]], cells[i], 0] += 1
        sums[groups[kinds[i]], cells[i], 1] += packed[i].intensity
