"""The points that can be corners of a triangle that the direct search gives up on.

Such a triangle is near a breakline, or its corners each touch an empty disc of reach / 2 bins.
"""

from __future__ import annotations

import numpy as np
import shapely
from numba import njit

from ..arrays import Array
from .masks import dilated, distance_to, window_extreme
from .predicates import PER_METRE, SECTORS, sector_of
from .search import BinnedPoints

# A point's neighbours are sought within so many bins.
_RINGS = 3
# Neighbours in every sector within √2 radii rule out a wider circle, and the box round a circle through a
# point lies within (1 + √2) radii of it. Each is rounded to the safe side.
_NEIGHBOUR_RADII, _BOX_RADII, _DIAGONAL = 1.4, 2.42, 1.42
_ALL_SECTORS = 2**SECTORS - 1


def bins_crossed(binned: BinnedPoints, breaklines: Array) -> Array | None:
    if not len(breaklines):
        return None
    lines = shapely.segmentize(shapely.linestrings(breaklines[:, :, :2]), binned.size / PER_METRE)
    crossed = np.zeros(binned.shape, bool)
    crossed[binned.bins_of(shapely.get_coordinates(lines))] = True
    # Between two samples a line can clip the corner of a third bin.
    return dilated(crossed, 1.5)


def may_rim(binned: BinnedPoints, blocked: Array | None, reach: int) -> Array:
    """The bins clear most points, and each of the rest is then tried against its neighbours."""
    counts, radius = binned.counts, reach / 2
    clearance = radius - np.sqrt(2) - 0.02
    hollow = ~dilated(counts > 0, clearance) if clearance >= 0 else np.ones(counts.shape, bool)
    near = dilated(hollow, radius + np.sqrt(2))
    # In bins: the search surely finds a triangle with a smaller circle through a point there.
    found = np.full(counts.shape, max(radius, 0), np.float32)
    if blocked is not None:
        near |= window_extreme(blocked, reach + 2, reach + 2, True)
        clear = distance_to(blocked, _BOX_RADII * max(radius, 0) + 2 * _DIAGONAL)
        found = np.minimum(found, (clear - _DIAGONAL).clip(0) / _BOX_RADII)
    wanted = _unsurrounded(binned.xy, binned.starts, near, _NEIGHBOUR_RADII * binned.size * found)
    # A sprinkling of other points keeps the skipped ground from looking like a wide gap.
    firsts = binned.starts[:-1].reshape(counts.shape)
    wanted[firsts[::reach, ::reach][counts[::reach, ::reach] > 0]] = True
    return wanted


@njit(cache=True)
def _unsurrounded(xy: Array, starts: Array, near: Array, reaches: Array) -> Array:
    """The points of the near bins that lack a neighbour within their bin's reach in one of eight sectors."""
    (rows, columns), found = near.shape, np.zeros(len(xy), np.bool_)
    for row in range(rows):
        for column in range(columns):
            if not near[row, column]:
                continue
            limit = float(reaches[row, column]) ** 2
            for i in range(starts[row * columns + column], starts[row * columns + column + 1]):
                seen = 0
                for ring in (1, _RINGS):
                    west, east = max(column - ring, 0), min(column + ring, columns - 1)
                    for r in range(max(row - ring, 0), min(row + ring, rows - 1) + 1):
                        for j in range(starts[r * columns + west], starts[r * columns + east + 1]):
                            dx, dy = xy[j, 0] - xy[i, 0], xy[j, 1] - xy[i, 1]
                            seen |= (0 < dx * dx + dy * dy < limit) << sector_of(dx, dy)
                    if seen == _ALL_SECTORS:
                        break
                found[i] = seen != _ALL_SECTORS
    return found
