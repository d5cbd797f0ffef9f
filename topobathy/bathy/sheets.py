"""Fits a thin sheet to the returns round each node, where one stands out from the column and the noise."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np
from numba import njit

from ..arrays import Array
from .layers import fullest, sort_few

# The columns of a point, whose place is in the finest nodes from the north-west corner; and of a plane.
X, Y, Z, BELOW, BAND, IS_LAST = range(6)
# A plane also has its returns round the node, and the strays for each metre of height; and, where it meets
# the surface, the returns, height and deviation of that.
HEIGHT, EAST, SOUTH, DEVIATION, COUNT, STRAYS, SURFACE, LEVEL, WAVE = PLANE = range(9)
WAYS = ((0, 1), (1, 0), (0, -1), (-1, 0))
# Half the thickness (m) of each sheet that is tried, and the fewest returns that it must hold.
_SHEETS = ((0.1, 8), (0.2, 12), (0.4, 18), (0.8, 24))
_THINNEST, _THICKEST = _SHEETS[0][0], _SHEETS[-1][0]
# So many returns must be left to seek a sheet in; and none is taken to deviate by less than this (m).
_MIN_RETURNS, _SMOOTHEST = 6, 0.018
# A sheet is too thin for its bed if this share of its returns spills out on each side.
SPILL = 0.15
# The thickest sheet deviates by less than this share of half its thickness. Even noise would give 0.58.
_EVEN = 0.45
# After the surface, a receiver records nothing more for about this far (m).
BLIND = 0.5
# A second sheet beneath is the bed, and the first weed, if it is this share as dense.
_LOWER_SHARE = 0.3
# So many heights are tried in vain before a node is given up.
_TRIES = 3
# A coarse node's sheet must be centred this near (nodes) to all its returns, or it would carry the bed on
# into a void.
OFF_CENTRE = 0.6
# Lets sums over points run several at a time.
SUMS = {"reassoc", "contract"}


class Site(NamedTuple):
    """The returns of the nine nodes round one, placed in nodes from it."""

    x: Array
    y: Array
    z: Array
    is_last: Array
    level: float
    band: float
    is_finest: bool
    # Of all the returns, with those from the surface.
    centre_x: float
    centre_y: float


@njit(cache=True, error_model="numpy")
def site_at(
    points: Array,
    starts: Array,
    scale: int,
    rows: int,
    columns: int,
    row: int,
    column: int,
    takes_surface: bool,
    room: Array,
) -> Site:
    """`starts` index the points by finest node, of which `scale` make the side of one of these."""
    x, y, z, is_last = room[0], room[1], room[2], room[3]
    count = seen = 0
    level = band = sum_x = sum_y = 0.0
    west, east, width = max(column - 1, 0) * scale, min(column + 2, columns) * scale, columns * scale
    for r in range(max(row - 1, 0) * scale, min(row + 2, rows) * scale):
        for i in range(starts[r * width + west], starts[r * width + east]):
            x[count], y[count] = points[i, X] / scale - column - 0.5, points[i, Y] / scale - row - 0.5
            z[count], is_last[count] = points[i, Z], points[i, IS_LAST]
            sum_x, sum_y, seen = sum_x + x[count], sum_y + y[count], seen + 1
            level, band = level + points[i, Z] + points[i, BELOW], band + points[i, BAND]
            count += takes_surface or points[i, BELOW] > points[i, BAND]
    x, y, z, is_last = x[:count], y[:count], z[:count], is_last[:count]
    return Site(x, y, z, is_last, level / seen, band / seen, scale == 1, sum_x / seen, sum_y / seen)


@njit(cache=True)
def thickness(deviation: float) -> float:
    """Half that of a sheet."""
    return 3.3 * deviation


@njit(cache=True, inline="always", error_model="numpy")
def bell(off: float, deviation: float) -> float:
    """The normal density."""
    squared = (off / deviation) ** 2
    return math.exp(-squared / 2) / (math.sqrt(2 * math.pi) * deviation) if squared < 25 else 0.0


@njit(cache=True)
def fit_nodes(points: Array, starts: Array, scale: int, planes: Array) -> None:
    """Fills in the planes that are NaN, where a sheet lies clear of the surface."""
    (rows, columns, _), room, heights = planes.shape, np.empty((4, len(points))), np.empty(len(points))
    for row in range(rows):
        for column in range(columns):
            if not math.isnan(planes[row, column, HEIGHT]):
                continue
            site = site_at(points, starts, scale, rows, columns, row, column, False, room)
            if len(site.z) >= _SHEETS[0][1]:
                plane = planes[row, column]
                _fit_lowest(site, heights, plane)
                if site.level - plane[HEIGHT] < site.band + thickness(plane[DEVIATION]) / 2:
                    plane[:] = np.nan


@njit(cache=True)
def _fit_lowest(site: Site, heights: Array, plane: Array) -> None:
    """`heights` is room to work in."""
    for i in range(len(site.z)):
        heights[i] = site.z[i]
    density, lower, top, misses = 0.0, sort_few(heights[: len(site.z)]), site.level - site.band, 0
    # Noise may follow the bed's return, and weed, the column or a wave's trough precede it.
    while misses < _TRIES and len(lower) >= max(_MIN_RETURNS, _LOWER_SHARE * density * _THINNEST):
        found, under = _fit_sheet(site, lower, _LOWER_SHARE * density, top, plane)
        density, lower = max(found, density), lower[: np.searchsorted(lower, under)]
        top, misses = under if found else top, misses + (not found)


@njit(cache=True, error_model="numpy")
def _fit_sheet(
    site: Site, heights: Array, least_density: float, top: float, plane: Array
) -> tuple[float, float]:
    """Tries a thin sheet through the densest of the sorted `heights`, and then thicker ones.

    The column reaches up to `top`. Gives the sheet's density, as returns over half its thickness, or 0;
    and the height under which to seek another.
    """
    under, ceiling = heights[-1], site.level - site.band
    for half, fewest in _SHEETS:
        least = max(fewest, least_density * half)
        first, end = fullest(heights, 2 * half)
        z = heights[(first + end) // 2]
        if half == _THINNEST:
            under = z - 4 * half
        if len(site.z) < least or (least_density and end - first < least / 2):
            continue
        z, east, south, off_centre = _plane_through(site, z, half)
        # A sheet just under the surface is the column itself, unless it is very thin.
        is_cut = ceiling - z < 2.5 * half
        if is_cut and (half > _THINNEST or not site.is_finest):
            continue
        inside, deviation, above, higher, below, lower, lowest = shells(site, z, east, south, half, top)
        # The shells above and below are as thick as the sheet, and show what the column would put in it.
        chance = max(above, higher / 4, below, (below + lower) / 5)
        # With no column above to compare it with, a sheet must stand out the more.
        needed = 2 + (
            2 * chance + 4 * math.sqrt(chance) if is_cut else 1.5 * chance + 2.5 * math.sqrt(chance)
        )
        spilt = min(above, below) - lower / 4 - math.sqrt(lower / 4)
        if ceiling - z < BLIND + 2.5 * half:
            # The column may peak here too. But only noise lies under a bed.
            spilt = below + lower - lowest - 1.5 * math.sqrt(2 * lowest)
        is_peaked = half < _THICKEST or deviation < _EVEN * half
        if inside >= max(least, needed) and spilt <= SPILL * inside and is_peaked:
            if off_centre > OFF_CENTRE and not site.is_finest:
                return 0.0, -np.inf
            plane[HEIGHT], plane[EAST], plane[SOUTH] = z, east, south
            plane[DEVIATION], plane[COUNT] = max(deviation, _SMOOTHEST), inside
            plane[STRAYS] = (higher + lower + lowest) / (26 * half)
            plane[SURFACE], plane[LEVEL], plane[WAVE] = 0.0, site.level, site.band
            return inside / half, min(z - 1.5 * (abs(east) + abs(south)) - 2 * half, heights[-1])
    return 0.0, under


@njit(cache=True, error_model="numpy", fastmath=SUMS)
def _plane_through(site: Site, z: float, half: float) -> tuple[float, float, float, float]:
    """From a level start, in ever thinner slices. Also gives how far off centre its returns lie."""
    east = south = off_centre = 0.0
    xs, ys, zs = site.x, site.y, site.z
    for width in (3 * half, 2 * half, 1.3 * half, half):
        n = sx = sy = sz = xx = xy = yy = xz = yz = 0.0
        for i in range(len(zs)):
            dz = zs[i] - z - east * xs[i] - south * ys[i]
            weight = 1.0 if abs(dz) < width else 0.0
            x, y = weight * xs[i], weight * ys[i]
            n, sx, sy, sz = n + weight, sx + x, sy + y, sz + weight * dz
            xx, xy, yy, xz, yz = xx + x * x, xy + x * y, yy + y * y, xz + x * dz, yz + y * dz
        if n < 4:
            break
        xx, xy, yy = xx - sx * sx / n + 0.02, xy - sx * sy / n, yy - sy * sy / n + 0.02
        xz, yz = xz - sx * sz / n, yz - sy * sz / n
        de, ds = (xz * yy - yz * xy) / (xx * yy - xy * xy), (yz * xx - xz * xy) / (xx * yy - xy * xy)
        z, east, south = z + (sz - de * sx - ds * sy) / n, east + de, south + ds
        off_centre = max(abs(sx / n - site.centre_x), abs(sy / n - site.centre_y))
    return z, east, south, off_centre


@njit(cache=True, error_model="numpy", fastmath=SUMS)
def shells(
    site: Site, z: float, east: float, south: float, half: float, top: float
) -> tuple[int, float, int, int, int, int, int]:
    """The returns in a sheet and their deviation; in one shell above it, and the last ones in four; in one
    below, the four under that, and the next five."""
    inside = above = higher = below = lower = lowest = 0
    squares, xs, ys, zs, is_last = 0.0, site.x, site.y, site.z, site.is_last
    for i in range(len(zs)):
        dz = zs[i] - z - east * xs[i] - south * ys[i]
        inside, squares = inside + (abs(dz) <= half), squares + (dz * dz if abs(dz) <= half else 0.0)
        above += (half < dz) & (dz <= 3 * half)
        higher += (half < dz) & (dz <= 9 * half) & (zs[i] < top) & (is_last[i] > 0)
        below += (-3 * half <= dz) & (dz < -half)
        lower += (-11 * half <= dz) & (dz < -3 * half)
        lowest += (-21 * half <= dz) & (dz < -11 * half)
    return inside, math.sqrt(squares / max(inside - 3, 1)), above, higher, below, lower, lowest
