"""Drops the points that the outline of the mapped bottom does not depend on, which is nearly all.

Take the nearest point in each of eight sectors round a point, and let d be the distance of the furthest.
An empty circle through the point is then at most √2 d across, so its Delaunay neighbours lie within that.
If no point of the other kind does, it is on no triangle that joins land to bottom. Such a point of land
can go. One of bottom can go if a kept point is near enough that the triangles over its place stay short.
"""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array, Bounds
from ..surface.masks import dilated, distance_to, eroded
from ..surface.predicates import PER_METRE, SECTORS, sector_of
from ..surface.search import BinnedPoints

# Bins are searched no further than this, after which a point is kept.
_MAX_RINGS = 4
# In bins: a circle of the second width holds all of every bin within the first distance of its centre's bin.
_CIRCLES = ((1, 4.48), (0, 2.83))
_CLEAR = 8


def thinned(xyz: Array, is_bottom: Array, bounds: Bounds, max_edge: float) -> tuple[Array, Array]:
    """The points to triangulate, and which of them are bottom."""
    # The kind rides in the last bit of the height, and so follows the lowest of points that share XY.
    marked = xyz.copy()
    marked[:, 2] = 2 * np.round(xyz[:, 2] * PER_METRE) + is_bottom
    binned = BinnedPoints(marked, bounds)
    is_bottom, counts = binned.z.astype(np.int64) & 1 > 0, binned.counts
    bottom = np.diff(np.append(0, np.cumsum(is_bottom))[binned.starts]).reshape(binned.shape)
    # For land and for bottom, how far each bin is at least from the other kind.
    bins = [distance_to(other, _CLEAR) for other in (bottom > 0, counts > bottom)]
    clearance = (np.minimum(bins, _CLEAR) - 1.42) * binned.size
    widths, half_edge = _widest_circles(counts > 0) * binned.size, 0.499 * max_edge * PER_METRE
    keep = _needed(binned.xy, is_bottom, binned.starts, binned.size, clearance, widths, half_edge)
    return binned.points(keep), is_bottom[keep]


def _widest_circles(occupied: Array) -> Array:
    """A bound on the empty circles through the points of each bin, which spares most of them the search."""
    widths = np.full(occupied.shape, np.inf, np.float32)
    for distance, width in _CIRCLES:
        widths[eroded(np.pad(dilated(occupied, distance), 1), width / 2 + 1.42)[1:-1, 1:-1]] = width
    return widths


@njit(cache=True, error_model="numpy")
def _needed(
    xy: Array, is_bottom: Array, starts: Array, size: float, clearance: Array, widths: Array, half_edge: float
) -> Array:
    (rows, columns), keep, sectors = widths.shape, np.zeros(len(xy), np.bool_), np.empty(SECTORS)
    # How far a kept point of bottom is at most from all of each bin.
    to_kept = np.full((rows, columns), np.inf)
    for row in range(rows):
        for column in range(columns):
            for i in range(starts[row * columns + column], starts[row * columns + column + 1]):
                widest = 2 * (half_edge - to_kept[row, column]) if is_bottom[i] else np.inf
                clear = clearance[int(is_bottom[i]), row, column]
                if widths[row, column] < min(widest, clear):
                    continue
                keep[i] = True
                for ring in range(2, _MAX_RINGS + 1 if widest > 0 else 0):
                    west, east, other = max(column - ring, 0), min(column + ring, columns - 1), np.inf
                    for k in range(SECTORS):
                        sectors[k] = np.inf
                    for r in range(max(row - ring, 0), min(row + ring, rows - 1) + 1):
                        first, end = starts[r * columns + west], starts[r * columns + east + 1]
                        for j in range(np.uint64(first), np.uint64(end)):
                            dx, dy = xy[j, 0] - xy[i, 0], xy[j, 1] - xy[i, 1]
                            squared = dx * dx + dy * dy if j != i else np.inf
                            sector = np.uint64(sector_of(dx, dy))
                            sectors[sector] = min(sectors[sector], squared)
                            other = min(other, squared if is_bottom[j] != is_bottom[i] else np.inf)
                    furthest = 0.0
                    for k in range(SECTORS):
                        furthest = max(furthest, sectors[k])
                    across, limit = math.sqrt(2.001 * furthest), min(math.sqrt(other), widest)
                    keep[i] = across >= min(limit, max(ring * size, clear))
                    # A wider search finds no point near enough to change this.
                    if not keep[i] or (across >= limit and limit <= 1.42 * ring * size):
                        break
                if keep[i] and is_bottom[i]:
                    _note_kept(xy[i, 0], xy[i, 1], size, half_edge, to_kept)
    return keep


@njit(cache=True, error_model="numpy")
def _note_kept(x: float, y: float, size: float, half_edge: float, to_kept: Array) -> None:
    (rows, columns), row, column = to_kept.shape, int(y / size), int(x / size)
    reach = min(int(half_edge / size), _CLEAR)
    # Bins are taken from the south, so those to the south are done.
    for r in range(row, min(row + reach + 1, rows)):
        dy = abs((r + 0.5) * size - y) + size / 2
        for c in range(max(column - reach, 0), min(column + reach + 1, columns)):
            dx = abs((c + 0.5) * size - x) + size / 2
            to_kept[r, c] = min(to_kept[r, c], math.sqrt(dx * dx + dy * dy))
