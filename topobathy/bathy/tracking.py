"""Follows a sheet on from where it stands out: into the shallows, up the shore, and over faint stretches.

The nodes already on it say where the bed will be, how thick, and how many returns it gives. So far less
evidence is needed than to find it, and it can be told from a surface that it overlaps.
"""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array
from .sheets import (
    BLIND,
    COUNT,
    DEVIATION,
    EAST,
    HEIGHT,
    LEVEL,
    OFF_CENTRE,
    SOUTH,
    SPILL,
    STRAYS,
    SUMS,
    SURFACE,
    WAVE,
    WAYS,
    Site,
    bell,
    shells,
    site_at,
)

# A sheet is followed on nodes that hold so many of its returns. With the second number, finer ones can.
_FEWEST, _PLENTY = 8.0, 64.0
# The logarithm of how much likelier the returns must be with a bed than without.
_EVIDENCE = 3.0
# For so many of the finest nodes, a bed is carried through the surface without that.
_HIDDEN_NODES = 12
# A surface's band is so many of its deviations.
_BAND = 3.5
# Returns are weighed within so many deviations of the bed, and at least so many metres.
_SLAB, _LEAST_SLAB = 6.0, 0.5
# As how many returns count what is foreseen of the bed's height and slope, and what is known of the surface.
_HEIGHT_PRIOR, _SLOPE_PRIOR, _LEVEL_PRIOR, _WAVE_PRIOR = 1.0, 4.0, 4.0, 30.0
_TURNS = 4
# The column starts at this depth (m). With no bed, it reaches so many deviations under the foreseen one.
_COLUMN_TOP, _FOOT = 0.2, 2.0
# A thick sheet would hold the whole column. There it deviates by no more than this (m), or this share of what
# the surface does, which shows how noisy the ranges are.
_THIN, _AS_SURFACE = 0.06, 1.0


@njit(cache=True)
def follow(points: Array, starts: Array, scale: int, planes: Array, kept: Array, steps: int) -> None:
    """Adds to `kept` and its `planes`, ring by ring, so that the order of the nodes does not tell."""
    rows, columns = kept.shape
    rings, hidden = np.where(kept, 0, steps + 1), np.zeros(kept.shape, np.int64)
    if scale > 1:
        rings = np.where(planes[:, :, COUNT] < _PLENTY, rings, steps + 1)
    tried, room, plane = np.zeros_like(rings), np.empty((4, len(points))), np.empty(planes.shape[2])
    queue, start, end = np.empty(kept.size, np.int64), 0, 0
    for at in np.flatnonzero(rings == 0):
        queue[end], end = at, end + 1
    for ring in range(1, steps + 1):
        front, start = queue[start:end], end
        for at in front:
            for down, right in WAYS:
                row, column = at // columns + down, at % columns + right
                if not (0 < row < rows - 1 and 0 < column < columns - 1):
                    continue
                if kept[row, column] or tried[row, column] == ring:
                    continue
                tried[row, column] = ring
                unseen = _foresee(planes, rings, hidden, ring, row, column, plane) + scale
                site = site_at(points, starts, scale, rows, columns, row, column, True, room)
                is_seen, is_hidden = _refit(site, plane)
                if is_seen or (is_hidden and unseen <= _HIDDEN_NODES):
                    planes[row, column], hidden[row, column] = plane, 0 if is_seen else unseen
                    kept[row, column], rings[row, column] = True, ring
                    queue[end], end = row * columns + column, end + 1


@njit(cache=True)
def _foresee(
    planes: Array, rings: Array, hidden: Array, ring: int, row: int, column: int, plane: Array
) -> int:
    """Fills in the mean of the neighbours' planes. Gives for how far the bed has been hidden."""
    plane[:], count, unseen = 0.0, 0, _HIDDEN_NODES
    for down, right in WAYS:
        if rings[row + down, column + right] < ring:
            other = planes[row + down, column + right]
            for at in range(len(plane)):
                plane[at] += other[at]
            plane[HEIGHT] -= right * other[EAST] + down * other[SOUTH]
            count, unseen = count + 1, min(unseen, hidden[row + down, column + right])
    plane /= count
    return unseen


@njit(cache=True)
def _is_in_column(site: Site, plane: Array) -> bool:
    """The column peaks just under the surface."""
    return 0 < site.level - plane[HEIGHT] < site.band + BLIND + 5 * plane[DEVIATION]


@njit(cache=True, error_model="numpy")
def _refit(site: Site, plane: Array) -> tuple[bool, bool]:
    """Whether the bed is seen near the plane, which is then moved to it; or may be hidden in the surface."""
    if len(site.z) < _FEWEST:
        return False, False
    foreseen = plane[COUNT]
    without = _mixture(site, plane, False)[0]
    likelihood, count, off_centre = _mixture(site, plane, True)
    z, half, depth = plane[HEIGHT], 2 * plane[DEVIATION], site.level - plane[HEIGHT]
    if off_centre > OFF_CENTRE or plane[COUNT] < _FEWEST / 2:
        return False, False
    if _is_in_column(site, plane):
        # Only noise lies under a bed.
        inside, _, _, _, below, lower, lowest = shells(site, z, plane[EAST], plane[SOUTH], half, np.inf)
        if below + lower - lowest - 1.5 * math.sqrt(2 * lowest) > 1 + SPILL * inside:
            return False, False
    is_seen = likelihood - without > _EVIDENCE and abs(depth) > site.band / _BAND
    return is_seen, abs(depth) < site.band and 2 * count > foreseen


@njit(cache=True, error_model="numpy", fastmath=SUMS)
def _mixture(site: Site, plane: Array, has_bed: bool) -> tuple[float, float, float]:
    """Shares out the returns near the plane among bed, surface, column and noise, by EM.

    Gives the logarithm of their likelihood, the bed's returns, and how far off centre those lie.
    """
    z0, east0, south0, deviation0 = plane[HEIGHT], plane[EAST], plane[SOUTH], plane[DEVIATION]
    wave0 = site.band / _BAND
    thickest = max(_THIN, _AS_SURFACE * wave0) if _is_in_column(site, plane) else np.inf
    deviation0 = min(deviation0, thickest)
    slab = max(_SLAB * deviation0, _LEAST_SLAB)
    has_surface = abs(site.level - z0) < slab + site.band
    low, high = -slab, max(slab, site.level + site.band - z0) if has_surface else slab
    # The bed is reckoned from the foreseen plane, and the surface from the level.
    rise = east = south = swell = likelihood = n = off_centre = 0.0
    deviation, wave, bed = 1.5 * deviation0, wave0, plane[COUNT] * has_bed
    surface, noise = max(len(site.z) - bed, 1.0) * has_surface, 0.2 * plane[COUNT]
    foot, head = 0.0 if has_bed else -_FOOT * deviation0, min(site.level - _COLUMN_TOP - z0, high)
    column = 0.5 * plane[COUNT] * (head - foot > deviation0)
    for turn in range(_TURNS):
        n = sx = sy = sz = xx = xy = yy = xz = yz = zz = m = mh = hh = stray = within = 0.0
        likelihood = -bed - surface - column - noise - _LEVEL_PRIOR * (swell / wave0) ** 2 / 2
        for i in range(len(site.z)):
            x, y, over = site.x[i], site.y[i], site.z[i] - site.level
            dz = site.z[i] - z0 - east0 * x - south0 * y
            if not low < dz < high:
                continue
            off = dz - rise - east * x - south * y
            # There is no surface where the ground is out of the water.
            is_wet = has_surface and (not has_bed or over - off < wave0)
            a = bed * bell(off, deviation) if has_bed else 0.0
            b = surface * bell(over - swell, wave) if is_wet else 0.0
            c = column / (head - foot) if foot < dz < head else 0.0
            total = a + b + c + noise / (high - low)
            if turn == _TURNS - 1:
                likelihood += math.log(total)
            a, b, within = a / total, b / total, within + c / total
            n, sx, sy, sz, zz = n + a, sx + a * x, sy + a * y, sz + a * dz, zz + a * off * off
            xx, xy, yy = xx + a * x * x, xy + a * x * y, yy + a * y * y
            xz, yz = xz + a * x * dz, yz + a * y * dz
            m, mh, hh, stray = m + b, mh + b * over, hh + b * (over - swell) ** 2, stray + 1 - a - b
        surface, column, noise, swell = m, within, max(stray - within, 0.5), mh / (m + _LEVEL_PRIOR)
        wave = math.sqrt((hh + _WAVE_PRIOR * wave0**2) / (m + _WAVE_PRIOR))
        if has_bed:
            weight, bed = n + _HEIGHT_PRIOR, (n + plane[COUNT]) / 2
            xx, yy = xx - sx * sx / weight + _SLOPE_PRIOR, yy - sy * sy / weight + _SLOPE_PRIOR
            xy, xz, yz = xy - sx * sy / weight, xz - sx * sz / weight, yz - sy * sz / weight
            east, south = (xz * yy - yz * xy) / (xx * yy - xy * xy), (yz * xx - xz * xy) / (xx * yy - xy * xy)
            rise = (sz - east * sx - south * sy) / weight
            deviation = math.sqrt((zz + (plane[COUNT] + 3) * deviation0**2) / (n + plane[COUNT]))
            deviation = min(deviation, thickest)
            off_centre = max(abs(sx / n - site.centre_x), abs(sy / n - site.centre_y)) if n else np.inf
    if has_bed:
        plane[HEIGHT], plane[EAST], plane[SOUTH] = z0 + rise, east0 + east, south0 + south
        plane[DEVIATION], plane[COUNT] = deviation, bed
        plane[STRAYS] = noise / (high - low)
        plane[SURFACE], plane[LEVEL], plane[WAVE] = surface, site.level + swell, wave
    return likelihood, n, off_centre
