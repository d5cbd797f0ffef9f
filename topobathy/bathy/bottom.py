"""Finds the bottom among one swath's last returns, as a thin, connected sheet with little beneath it.

Returns from the water column thin out with depth and form no sheet, so too deep a bottom gives none.
"""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array, linked_labels
from ..surface.grid import Grid

# Chance lines up a few column returns, but not over this many nodes, each with a window of 3 by 3.
MIN_NODES = 14
# How many nodes the sheet is followed into shallows, where surface and bottom make one echo.
SHALLOW_NODES = 10
# Half the thickness (m) of each sheet that is tried, and the fewest returns that it must hold.
_SHEETS = ((0.1, 8), (0.2, 12), (0.4, 18), (0.8, 24))
# A window needs so many last returns, and is fitted to the deep ones alone from the second number.
MIN_RETURNS, MIN_DEEP = 8, 6
# Returns beneath a sheet may be this share of its own. A sheet this far (m) out of the water is ground.
BENEATH_SHARE, DRY_HEIGHT = 0.15, 0.05
# The columns of a point, and of a node's plane.
_X, _Y, _Z, _BELOW, _BAND, _IS_LAST = range(6)
_HEIGHT, _EAST, _NORTH, _THICKNESS, _DEPTH, _SUPPORT = range(6)


def sheet_heights(xyz: Array, depths: Array, bands: Array, last: Array, grid: Grid) -> tuple[Array, Array]:
    """Which points lie on the sheet, and how far each is above it (NaN where there is none).

    `depths` are below the water level, and `bands` half the thickness of the surface. Only last returns
    can be on the sheet; the others show how dense the column is.
    """
    cells = grid.index(xyz[:, 0], xyz[:, 1])
    order = np.argsort(cells, kind="stable")
    starts = np.searchsorted(cells[order], np.arange(grid.size + 1))
    # In cells from the north-west corner, which is how the nodes are counted.
    column, row = xyz[:, 0] / grid.cell - grid.west, grid.north - xyz[:, 1] / grid.cell
    rows = np.column_stack([column, row, xyz[:, 2], depths, bands, last])
    planes = _fit_nodes(rows[order], starts, *grid.shape)
    planes[~_connected(planes)] = np.nan
    on_sheet, heights = _heights_above(rows, planes)
    return on_sheet & last, heights


def _connected(planes: Array) -> Array:
    shape, links = planes.shape[:2], []
    numbers = np.arange(shape[0] * shape[1]).reshape(shape)
    for slope, here, there in ((_EAST, np.s_[:, :-1], np.s_[:, 1:]), (_NORTH, np.s_[:-1], np.s_[1:])):
        a, b = planes[here], planes[there]
        step = a[..., _HEIGHT] + (a[..., slope] + b[..., slope]) / 2 - b[..., _HEIGHT]
        meet = np.abs(step) < np.maximum(a[..., _THICKNESS], b[..., _THICKNESS]) + 0.03
        links.append([numbers[here][meet], numbers[there][meet]])
    first, second = np.concatenate(links, axis=1)

    def groups(chosen: Array) -> Array:
        both = chosen[first] & chosen[second]
        return linked_labels(len(chosen), first[both], second[both])[1]

    support = np.nan_to_num(planes[..., _SUPPORT].ravel())
    labels = groups(support > 0)
    kept = np.bincount(labels, support)[labels] >= MIN_NODES
    for _ in range(SHALLOW_NODES):
        touched = kept[first] | kept[second]
        kept[first[touched]] = kept[second[touched]] = True
    # Ground that the sheet climbs onto is followed any distance, so that it is not taken for a surface.
    labels = groups(kept | (planes[..., _DEPTH].ravel() < -DRY_HEIGHT))
    return (np.bincount(labels, kept) > 0)[labels].reshape(shape)


@njit(cache=True)
def _fit_nodes(points: Array, starts: Array, rows: int, columns: int) -> Array:
    planes, near = np.full((rows, columns, 6), np.nan), np.empty((len(points), 3))
    heights, passed = np.empty(len(points)), np.empty((len(points), 3))
    for row in range(rows):
        for column in range(columns):
            # A wider window finds a bottom that few pulses reach.
            for reach in (1, 3):
                count = deep = through = 0
                level = band = 0.0
                west, east = max(column - reach, 0), min(column + reach, columns - 1)
                for r in range(max(row - reach, 0), min(row + reach + 1, rows)):
                    for i in range(starts[r * columns + west], starts[r * columns + east + 1]):
                        x, y, z = points[i, _X] - column - 0.5, points[i, _Y] - row - 0.5, points[i, _Z]
                        if not points[i, _IS_LAST]:
                            passed[through, 0], passed[through, 1], passed[through, 2] = x, y, z
                            through += 1
                            continue
                        near[count, 0], near[count, 1], near[count, 2], heights[deep] = x, y, z, z
                        level, band = level + z + points[i, _BELOW], band + points[i, _BAND]
                        count, deep = count + 1, deep + (points[i, _BELOW] > points[i, _BAND])
                if count < MIN_RETURNS or (reach > 1 and deep < MIN_RETURNS):
                    break
                if deep < MIN_DEEP:
                    heights[:count], deep = near[:count, 2], count
                heights[:deep].sort()
                plane = planes[row, column]
                if _fit_sheet(near[:count], passed[:through], heights[:deep], (level - band) / count, plane):
                    plane[_DEPTH] = level / count - plane[_HEIGHT]
                    is_deep = plane[_DEPTH] > band / count + 0.5 * plane[_THICKNESS]
                    # Wide windows share most of their points, and so count for less.
                    plane[_SUPPORT] = is_deep * 9 / (2 * reach + 1) ** 2
                    if is_deep or deep == count:
                        break
    return planes


@njit(cache=True, error_model="numpy")
def _fit_sheet(near: Array, passed: Array, heights: Array, ceiling: float, plane: Array) -> bool:
    """Tries a thin sheet through the densest of the sorted `heights`, and then thicker ones.

    `near` are the last returns, `passed` the others in the column, and `ceiling` the top of the column.
    """
    for half, least in _SHEETS:
        most, end, z, east, north = 0, 0, 0.0, 0.0, 0.0
        for first in range(len(heights)):
            while end < len(heights) and heights[end] <= heights[first] + 2 * half:
                end += 1
            if end - first > most:
                most, z = end - first, heights[(first + end) // 2]
        for width in (3 * half, 2 * half, 1.3 * half, half):
            n = sx = sy = sz = xx = xy = yy = xz = yz = 0.0
            for i in range(len(near)):
                x, y = near[i, 0], near[i, 1]
                dz = near[i, 2] - z - east * x - north * y
                if abs(dz) < width:
                    n, sx, sy, sz = n + 1, sx + x, sy + y, sz + dz
                    xx, xy, yy, xz, yz = xx + x * x, xy + x * y, yy + y * y, xz + x * dz, yz + y * dz
            if n < 4:
                break
            xx, xy, yy = xx - sx * sx / n + 0.02, xy - sx * sy / n, yy - sy * sy / n + 0.02
            xz, yz = xz - sx * sz / n, yz - sy * sz / n
            de, dn = (xz * yy - yz * xy) / (xx * yy - xy * xy), (yz * xx - xz * xy) / (xx * yy - xy * xy)
            z, east, north = z + (sz - de * sx - dn * sy) / n, east + de, north + dn
        inside = above = higher = below = beneath = 0
        squares = 0.0
        for i in range(len(near)):
            dz = near[i, 2] - z - east * near[i, 0] - north * near[i, 1]
            inside, squares = inside + (abs(dz) <= half), squares + dz * dz * (abs(dz) <= half)
            # Where returns are not numbered, those from the surface count as last too.
            is_surface = z < ceiling <= near[i, 2]
            above += half < dz <= 3 * half and not is_surface
            below += -3 * half <= dz < -half
            beneath += -3 - half < dz < -half
            higher += half < dz <= 9 * half and near[i, 2] < ceiling
        amid = 0
        for i in range(len(passed)):
            dz = passed[i, 2] - z - east * passed[i, 0] - north * passed[i, 1]
            above, amid = above + (half < dz <= 3 * half), amid + (abs(dz) <= half)
        # The shells above and below are as thick as the sheet, and show what the column would put in it.
        chance = max(above, higher / 4, below, 2 * amid)
        needed = max(least, 1.5 * chance + 2.5 * math.sqrt(chance) + 2)
        stands_out = inside >= needed and beneath <= BENEATH_SHARE * inside
        # A thick sheet just under the surface is the column itself.
        if stands_out and (half == _SHEETS[0][0] or not -half < ceiling - z < 2.5 * half):
            thickness = min(max(4 * math.sqrt(squares / (inside - 3)), 0.06), 1.3 * half)
            plane[_HEIGHT], plane[_EAST], plane[_NORTH], plane[_THICKNESS] = z, east, north, thickness
            return True
    return False


@njit(cache=True)
def _heights_above(points: Array, planes: Array) -> tuple[Array, Array]:
    on_sheet, heights = np.zeros(len(points), np.bool_), np.full(len(points), np.nan)
    for i in range(len(points)):
        column, row = int(points[i, _X] - 0.5), int(points[i, _Y] - 0.5)
        for r in range(row, min(row + 2, planes.shape[0])):
            for c in range(column, min(column + 2, planes.shape[1])):
                plane = planes[r, c]
                rise = plane[_EAST] * (points[i, _X] - c - 0.5) + plane[_NORTH] * (points[i, _Y] - r - 0.5)
                dz = points[i, _Z] - plane[_HEIGHT] - rise
                on_sheet[i] |= abs(dz) <= plane[_THICKNESS]
                if dz == dz and not abs(heights[i]) <= abs(dz):
                    heights[i] = dz
    return on_sheet, heights
