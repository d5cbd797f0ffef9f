"""Finds the bottom among one swath's returns, as the lowest thin, connected sheet.

Returns from the water column thin out with depth and noise is even, so neither forms a sheet, and too deep a
bottom gives none. Every rule has a bounded reach, so that no class depends on where a block ends.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from ..arrays import Array
from ..surface.grid import Grid
from .sheets import (
    COUNT,
    DEVIATION,
    EAST,
    HEIGHT,
    LEVEL,
    PLANE,
    SOUTH,
    STRAYS,
    SURFACE,
    WAVE,
    WAYS,
    X,
    Y,
    Z,
    bell,
    fit_nodes,
    thickness,
)
from .tracking import follow

# Chance lines up a few returns, but not over this many nodes within the second number of one.
MIN_NODES, _PATCH_REACH = 14, 4
# How many of the coarsest nodes away the returns bear on a class. A sheet is followed for what a patch leaves
# of that.
MARGIN = 10
# Another return that lies within the bed does this share of the harm of one of the bed's that is lost.
_STRAY_COST = 0.5


def sheet_heights(
    xyz: Array, depths: Array, bands: Array, last: Array, node: float, scales: tuple[int, ...]
) -> tuple[Array, Array]:
    """Which points lie on the sheet, and how far each is above it (NaN where there is none).

    `depths` are below the water level, and `bands` half the thickness of the surface.
    """
    x, y, z = xyz.T
    coarsest = Grid.covering((x.min(), y.min(), x.max(), y.max()), node * scales[-1]).padded(2)
    grid = coarsest.divided(scales[-1])
    cells = grid.index(x, y)
    starts = np.append(0, np.cumsum(np.bincount(cells, minlength=grid.size)))
    rows = np.column_stack([x / grid.cell - grid.west, grid.north - y / grid.cell, z, depths, bands, last])
    ordered = rows[np.argsort(cells, kind="stable")]
    on_sheet, heights = np.zeros(len(rows), bool), np.full(len(rows), np.nan)
    planes = np.full((*grid.shape, len(PLANE)), np.nan)
    for scale in scales:
        fit_nodes(ordered, starts, scale, planes)
        kept, followed = _in_patches(planes), planes.copy()
        follow(ordered, starts, scale, followed, kept, MARGIN * scales[-1] // scale - _PATCH_REACH - 3)
        _add_heights(rows, scale, followed, kept, on_sheet, heights)
        planes = _coarser(planes)
    return on_sheet, heights


def _coarser(planes: Array) -> Array:
    """A node whose four quarters have a plane needs no fit of its own."""
    rows, columns = planes.shape[0] // 2, planes.shape[1] // 2
    means = planes[: 2 * rows, : 2 * columns].reshape(rows, 2, columns, 2, -1).mean(axis=(1, 3))
    means[..., [EAST, SOUTH]] *= 2
    means[..., [COUNT, STRAYS]] *= 4
    return means


@njit(cache=True)
def _meet(planes: Array, row: int, column: int, down: int, right: int) -> bool:
    if not (0 <= row + down < planes.shape[0] and 0 <= column + right < planes.shape[1]):
        return False
    a, b = planes[row, column], planes[row + down, column + right]
    rise = (right * (a[EAST] + b[EAST]) + down * (a[SOUTH] + b[SOUTH])) / 2
    return abs(a[HEIGHT] + rise - b[HEIGHT]) < thickness(max(a[DEVIATION], b[DEVIATION])) + 0.03


@njit(cache=True)
def _in_patches(planes: Array) -> Array:
    """The nodes in a large enough patch of sheet."""
    rows, columns, _ = planes.shape
    links = np.zeros((rows, columns), np.uint8)
    for row in range(rows):
        for column in range(columns):
            for way, (down, right) in enumerate(WAYS):
                links[row, column] |= _meet(planes, row, column, down, right) << way
    kept, visits = np.zeros((rows, columns), np.bool_), np.full((rows, columns), -1)
    patch = np.empty((MIN_NODES + 4, 2), np.int64)
    for row in range(rows):
        for column in range(columns):
            kept[row, column] = links[row, column] and _is_in_patch(links, row, column, visits, patch)
    return kept


@njit(cache=True)
def _is_in_patch(links: Array, row: int, column: int, visits: Array, patch: Array) -> bool:
    """`visits` and `patch` are room to work in."""
    visit, at, end = row * links.shape[1] + column, 0, 1
    patch[0, 0], patch[0, 1], visits[row, column] = row, column, visit
    while at < end < MIN_NODES:
        for way, (down, right) in enumerate(WAYS):
            r, c = patch[at, 0] + down, patch[at, 1] + right
            is_near = max(abs(r - row), abs(c - column)) <= _PATCH_REACH
            if links[patch[at, 0], patch[at, 1]] >> way & 1 and is_near and visits[r, c] != visit:
                patch[end, 0], patch[end, 1], visits[r, c], end = r, c, visit, end + 1
        at += 1
    return end >= MIN_NODES


@njit(cache=True, error_model="numpy")
def _add_heights(
    points: Array, scale: int, planes: Array, kept: Array, on_sheet: Array, heights: Array
) -> None:
    """From the four nodes round each point that no finer sheet has reached."""
    for i in range(len(points)):
        if heights[i] == heights[i]:
            continue
        x, y = points[i, X] / scale - 0.5, points[i, Y] / scale - 0.5
        bed = rest = 0.0
        for r in range(int(y), int(y) + 2):
            for c in range(int(x), int(x) + 2):
                if kept[r, c]:
                    plane, z = planes[r, c], points[i, Z]
                    dz = z - plane[HEIGHT] - plane[EAST] * (x - c) - plane[SOUTH] * (y - r)
                    if abs(dz) <= thickness(plane[DEVIATION]):
                        bed += plane[COUNT] * bell(dz, plane[DEVIATION])
                    if plane[SURFACE]:
                        rest += plane[SURFACE] * bell(z - plane[LEVEL], plane[WAVE])
                    rest += plane[STRAYS]
                    if not abs(heights[i]) <= abs(dz):
                        heights[i] = dz
        on_sheet[i] = bed > _STRAY_COST * rest
