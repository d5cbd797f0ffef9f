"""Finds where the lowest returns are partly from low plants, and which of them are."""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array, X, Y, Z
from .masks import dilated, share, window_mean
from .regrowth import regrown
from .seeds import NEAR, Seeds, offset, plane_slopes
from .walls import WALL

# There is foliage where this share of the returns are from pulses that split, in a square of so many cells.
FOLIAGE, _SQUARE = 0.15, 25
# The floor is rough where most seeds stand this far, for each metre of a cell, above or below their facets.
_ROUGH = 0.04
# So wide a square stops short of a wood's edge. The undergrowth goes on for this far (m), wherever this share
# of the seeds in a square of so many cells is rough.
_FRINGE, _FRINGE_SHARE, _FRINGE_SQUARE = 6.0, 1 / 3, 9
# A seed is judged by the others within so many cells.
_REACH = 5
# A seed may stand this part of the tolerance above the floor, which allows for noise.
_SLACK = 1 / 8
# The top of a wall has so many seeds near it that are level with it within this (m). A shrub has not.
_COMPANY, _LEVEL = 3, 0.25
# The made-up corners from which the search for the floor starts are this high (m).
_SKY = 1000.0


def overgrown(seeds: Seeds, bumps: Array) -> Array:
    """Rough ground under foliage. Rock in the open is rough too, and a street under trees is smooth."""
    split, returns = (share(counts.astype(float), _SQUARE) for counts in (seeds.split, seeds.returns))
    is_rough, known = np.abs(bumps) > _ROUGH * seeds.grid.cell, np.isfinite(bumps)
    wood = (split > FOLIAGE * returns) & ~(window_mean(is_rough, known, _SQUARE) < 0.5)
    return dilated(wood & seeds.seen, _FRINGE / seeds.grid.cell) & ~(
        window_mean(is_rough, known, _FRINGE_SQUARE) < _FRINGE_SHARE
    )


def without_plants(seeds: Seeds, bare: Array, judged: Array, curvature: float, tolerance: float) -> Array:
    """The bare seeds that lie on the floor of the undergrowth.

    Plants only ever add height, so the floor is what a bowl can touch from beneath. The bowl is given the
    shape of the land, and `curvature` (1/m) more. It still cuts sharp crests, which then grow back.
    """
    judged = judged & bare
    relief = _relief(seeds.xyz, bare, dilated(judged, 1.5 * _REACH) & bare, seeds.grid.cell)
    height = _over_floor(seeds.xyz, relief, judged, curvature)
    floor = bare & ((height <= _SLACK * tolerance) | _have_company(seeds.z, bare, height >= WALL))
    # What is lower than the tolerance comes back with the points.
    return regrown(seeds, floor, height > tolerance, bend_up=0.0)


@njit(cache=True, inline="always")
def _reach(at: int, size: int) -> range:
    return range(max(at - _REACH, 0), min(at + _REACH + 1, size))


@njit(cache=True, error_model="numpy")
def _relief(seeds: Array, bare: Array, wanted: Array, cell: float) -> Array:
    """How far each seed is above the smoothed land: a plane through those round it, weighted by distance."""
    relief = np.full(bare.shape, np.nan)
    for row, column in np.argwhere(wanted):
        total = sx = sy = sz = xy = xz = yz = 0.0
        # With too few neighbours to show a slope, the plane is level.
        xx = yy = 0.05 * cell**2
        for r in _reach(row, bare.shape[0]):
            for c in _reach(column, bare.shape[1]):
                if bare[r, c]:
                    x, y, z = offset(seeds, row, column, r, c)
                    weight = max(1 - (x * x + y * y) / (_REACH * cell) ** 2, 0.0) ** 2
                    total, sx, sy, sz = total + weight, sx + weight * x, sy + weight * y, sz + weight * z
                    xx, yy, xy = xx + weight * x * x, yy + weight * y * y, xy + weight * x * y
                    xz, yz = xz + weight * x * z, yz + weight * y * z
        xx, yy, xy = xx - sx * sx / total, yy - sy * sy / total, xy - sx * sy / total
        east, north = plane_slopes(xx, yy, xy, xz - sx * sz / total, yz - sy * sz / total)
        relief[row, column] = (east * sx + north * sy - sz) / total
    return relief


@njit(cache=True)
def _over_floor(seeds: Array, relief: Array, judged: Array, curvature: float) -> Array:
    """How far each seed is above the highest bowl that fits under the others."""
    heights, near = np.zeros(judged.shape), np.empty((3 + (2 * _REACH + 1) ** 2, 3))
    for k in range(3):
        near[k, X], near[k, Y], near[k, Z] = math.cos(2.1 * k + 0.1), math.sin(2.1 * k + 0.1), _SKY
    for row, column in np.argwhere(judged):
        count = 3
        for r in _reach(row, judged.shape[0]):
            for c in _reach(column, judged.shape[1]):
                if not np.isnan(relief[r, c]) and (r != row or c != column):
                    x, y, _ = offset(seeds, row, column, r, c)
                    near[count, X], near[count, Y] = x, y
                    near[count, Z] = relief[r, c] + curvature / 2 * (x * x + y * y)
                    count += 1
        heights[row, column] = relief[row, column] - _lower_hull(near[:count])
    return heights


@njit(cache=True)
def _have_company(z: Array, bare: Array, asked: Array) -> Array:
    found = np.zeros_like(asked)
    for row, column in np.argwhere(asked):
        near = (slice(row - NEAR, row + NEAR + 1), slice(column - NEAR, column + NEAR + 1))
        found[row, column] = np.sum(bare[near] & (np.abs(z[near] - z[row, column]) < _LEVEL)) > _COMPANY
    return found


@njit(cache=True)
def _lower_hull(points: Array) -> float:
    """Its height at the origin, by the simplex method. The first three points run anticlockwise round it."""
    a, b, c, height = 0, 1, 2, _SKY
    for _ in range(len(points)):
        ux, uy, uz = points[b, X] - points[a, X], points[b, Y] - points[a, Y], points[b, Z] - points[a, Z]
        vx, vy, vz = points[c, X] - points[a, X], points[c, Y] - points[a, Y], points[c, Z] - points[a, Z]
        area = ux * vy - uy * vx
        if area < 1e-9:
            break
        east, north = (uz * vy - vz * uy) / area, (vz * ux - uz * vx) / area
        height = points[a, Z] - east * points[a, X] - north * points[a, Y]
        deepest, new = height - 1e-6, -1
        for k in range(3, len(points)):
            level = points[k, Z] - east * points[k, X] - north * points[k, Y]
            if level < deepest:
                deepest, new = level, k
        if new < 0:
            break
        # The new corner takes the place of the one that leaves the origin inside.
        x, y = points[new, X], points[new, Y]
        past_a, past_b = x * points[a, Y] >= y * points[a, X], x * points[b, Y] >= y * points[b, X]
        if past_a and not past_b:
            c = new
        elif past_b and x * points[c, Y] < y * points[c, X]:
            a = new
        else:
            b = new
    return height
