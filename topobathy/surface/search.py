"""Finds the Delaunay triangle over a position directly, without triangulating the rest."""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array
from .predicates import PER_METRE, in_circle, on_lattice, orientation

POINTS_PER_BIN = 2.5
_MAX_SWAPS = 200
# The bits of a distance that give way to the number of its point; and infinity, as bits.
_NUMBER, _NO_POINT = 2**24 - 1, 0x7FF0 << 48


class BinnedPoints:
    """Points on the lattice, sorted into square bins. Of points that share XY, the lowest is kept."""

    def __init__(self, xyz: Array, bounds: tuple[float, ...], largest_bin: float = math.inf) -> None:
        self.origin = np.floor(np.array(bounds[:2]) * PER_METRE) - 1
        extent = np.array(bounds[2:]) * PER_METRE - self.origin + 2
        xyz = np.require(xyz, np.float64, "W")
        # The floor bounds the number of bins when a few tight clusters lie in a large window.
        smallest = math.sqrt(extent.prod() / (4 * len(xyz) + 250_000))
        wanted = math.sqrt(POINTS_PER_BIN * _occupied_area(xyz, self.origin, extent) / max(len(xyz), 1))
        self.size = float(math.ceil(min(max(wanted, smallest), largest_bin * PER_METRE)))
        self.shape = (int(extent[1] // self.size) + 1, int(extent[0] // self.size) + 1)
        self.xy, self.z, self.starts, repeats = _bin(xyz, self.origin, self.size, *self.shape)
        self.repeats = (repeats + self.origin) / PER_METRE

    @property
    def counts(self) -> Array:
        return np.diff(self.starts).reshape(self.shape)

    def points(self, wanted: Array) -> Array:
        index = np.flatnonzero(wanted)
        return np.column_stack([(self.xy[index] + self.origin) / PER_METRE, self.z[index]])

    def bins_of(self, xy: Array) -> tuple[Array, Array]:
        column, row = ((on_lattice(xy) - self.origin) // self.size).astype(np.int64).T
        return row.clip(0, self.shape[0] - 1), column.clip(0, self.shape[1] - 1)

    def sample(self, xy: Array, reach: int, blocked: Array | None = None) -> tuple[Array, Array]:
        """Height and longest triangle edge at each position; NaN where the triangle was not found.

        Every triangle whose circle has a radius under reach / 2 bins is found, unless the box round that
        circle touches a `blocked` bin.
        """
        blocked = np.zeros((0, 0), bool) if blocked is None else blocked
        queries = on_lattice(xy) - self.origin
        z, edge = _sample(self.xy, self.z, self.starts, self.size, *self.shape, queries, reach, blocked)
        return z, edge / PER_METRE

    def nearest(self, xy: Array, count: int, reach: float) -> Array:
        """For each position, the indices of so many points within `reach`, the nearest first; then -1."""
        queries = on_lattice(xy) - self.origin
        return _nearest(self.xy, self.starts, self.size, *self.shape, queries, count, reach * PER_METRE)


@njit(cache=True, error_model="numpy")
def _occupied_area(xyz: Array, origin: Array, extent: Array) -> float:
    cell = math.sqrt(16 * extent[0] * extent[1] / max(len(xyz), 16))
    columns, scale = int(extent[0] / cell) + 2, 1 / cell
    occupied = np.zeros(columns * (int(extent[1] / cell) + 2), np.uint8)
    count = 0
    for i in range(0, len(xyz), 4):
        x, y = xyz[i, 0] * PER_METRE - origin[0], xyz[i, 1] * PER_METRE - origin[1]
        at = int(y * scale) * columns + int(x * scale)
        count, occupied[at] = count + 1 - occupied[at], 1
    return max(count, 1) * cell**2


@njit(cache=True, error_model="numpy")
def _bin(
    xyz: Array, origin: Array, size: float, rows: int, columns: int
) -> tuple[Array, Array, Array, Array]:
    # Indices are unsigned, which spares numba its check for a negative one.
    count, west, south, one = len(xyz), origin[0], origin[1], np.uint64(1)
    bins, starts = np.empty(count, np.uint32), np.zeros(rows * columns + 1, np.int32)
    for i in range(count):
        x, y = np.rint(xyz[i, 0] * PER_METRE) - west, np.rint(xyz[i, 1] * PER_METRE) - south
        bins[i] = int(y / size) * columns + int(x / size)
    for own in bins:
        starts[own + one] += 1
    for k in range(rows * columns):
        starts[k + 1] += starts[k]

    xy, z, repeats, repeated = np.empty((count, 2)), np.empty(count), np.empty((count, 2)), 0
    # Each point sets one of its bin's 64 bits, so that the bin is seldom searched for a repeat.
    ends, seen = starts.copy(), np.zeros(rows * columns, np.int64)
    for i in range(count):
        x, y, own = np.rint(xyz[i, 0] * PER_METRE) - west, np.rint(xyz[i, 1] * PER_METRE) - south, bins[i]
        bit = 1 << ((int(x) * 0x1E3779B97F4A7C15 + int(y) * 0x42B2AE3D27D4EB4F) >> 58 & 63)
        at = end = np.uint64(ends[own])
        if seen[own] & bit:
            for other in range(np.uint64(starts[own]), end):
                at = np.uint64(other) if xy[other, 0] == x and xy[other, 1] == y else at
        if at < end:
            z[at], repeats[repeated, 0], repeats[repeated, 1] = min(z[at], xyz[i, 2]), x, y
            repeated += 1
        else:
            xy[at, 0], xy[at, 1], z[at] = x, y, xyz[i, 2]
            seen[own] |= bit
            ends[own] = end + one
    kept = 0
    for k in range(rows * columns if repeated else 0):
        start, starts[k] = starts[k], kept
        for j in range(start, ends[k]):
            xy[kept, 0], xy[kept, 1], z[kept] = xy[j, 0], xy[j, 1], z[j]
            kept += 1
    starts[-1] = count - repeated
    return xy[: count - repeated], z[: count - repeated], starts, repeats[:repeated].copy()


@njit(cache=True, error_model="numpy")
def _nearest(
    xy: Array, starts: Array, size: float, rows: int, columns: int, queries: Array, count: int, reach: float
) -> Array:
    found, squares = np.full((len(queries), count), -1, np.int32), np.empty(count)
    for q in range(len(queries)):
        qx, qy, radius, best = queries[q, 0], queries[q, 1], size, found[q]
        while best[-1] < 0 and radius < reach:
            radius = min(4 * radius, reach)
            best[:], squares[:] = -1, radius**2
            west, east = max(int((qx - radius) // size), 0), min(int((qx + radius) // size), columns - 1)
            for row in range(max(int((qy - radius) // size), 0), min(int((qy + radius) // size) + 1, rows)):
                for i in range(starts[row * columns + west], starts[row * columns + east + 1]):
                    square, at = (xy[i, 0] - qx) ** 2 + (xy[i, 1] - qy) ** 2, count
                    # Ties go by position, so that the order of the points does not matter.
                    while at and (
                        square < squares[at - 1]
                        or (
                            square == squares[at - 1]
                            and best[at - 1] >= 0
                            and (xy[i, 0], xy[i, 1]) < (xy[best[at - 1], 0], xy[best[at - 1], 1])
                        )
                    ):
                        at -= 1
                        if at + 1 < count:
                            best[at + 1], squares[at + 1] = best[at], squares[at]
                    if at < count:
                        best[at], squares[at] = i, square
    return found


@njit(cache=True, inline="always")
def _passes_left(ux: float, uy: float, vx: float, vy: float) -> bool:
    """Whether the origin is left of u→v. It is nudged east, then north, so that it lies on no line."""
    side = orientation(ux, uy, vx, vy, 0.0, 0.0)
    if side != 0:
        return side > 0
    return vy < uy if vy != uy else vx > ux


@njit(cache=True, error_model="numpy")
def _sample(
    xy: Array,
    z: Array,
    starts: Array,
    size: float,
    rows: int,
    columns: int,
    queries: Array,
    reach: int,
    blocked: Array,
) -> tuple[Array, Array]:
    heights, edges = np.full(len(queries), np.nan), np.full(len(queries), np.nan)
    near_x, near_y, near = np.empty(len(z)), np.empty(len(z)), np.empty(len(z), np.int64)
    far = 4.0 * (reach + 1) * size
    for q in range(len(queries)):
        qx, qy = queries[q, 0], queries[q, 1]
        column, row = math.floor(qx / size), math.floor(qy / size)
        if not (0 <= column < columns and 0 <= row < rows):
            continue
        # Start from a large triangle of made-up points (index -1), relative to the query.
        a = b = c = -1
        ax, ay, bx, by, cx, cy = -2 * far, -far, 2 * far, -far, 0.0, 2 * far
        window, gathered, count = 1, 0, 0
        for _ in range(_MAX_SWAPS):
            if gathered < window:
                # One list, scanned many times, lets the processor foresee where each scan ends.
                west, east = max(column - window, 0), min(column + window, columns - 1)
                gathered, count = window, 0
                for r in range(max(row - window, 0), min(row + window, rows - 1) + 1):
                    first, end = starts[r * columns + west], starts[r * columns + east + 1]
                    for i in range(np.uint64(first), np.uint64(end)):
                        at, count = np.uint64(count), count + 1
                        near_x[at], near_y[at], near[at] = xy[i, 0] - qx, xy[i, 1] - qy, i
            ux, uy, vx, vy = bx - ax, by - ay, cx - ax, cy - ay
            twice_area = 2 * orientation(ax, ay, bx, by, cx, cy)
            ox = (vy * (ux * ux + uy * uy) - uy * (vx * vx + vy * vy)) / twice_area
            oy = (ux * (vx * vx + vy * vy) - vx * (ux * ux + uy * uy)) / twice_area
            squared = ox * ox + oy * oy
            ox, oy = ox + ax, oy + ay
            # Floats choose the deepest point; the exact test decides for those near the circle.
            # As an integer that ends in its number, since the processor takes the least of many at once.
            least, close, limit = _NO_POINT, 0, squared * (1 + 1e-6)
            for k in range(count):
                distance = (near_x[k] - ox) ** 2 + (near_y[k] - oy) ** 2
                least = min(least, int(np.float64(distance).view(np.int64)) & ~_NUMBER | k)
                close += distance < limit
            best = least & _NUMBER if np.int64(least).view(np.float64) < squared * (1 - 1e-6) else -1
            has_others = close > int(a >= 0) + int(b >= 0) + int(c >= 0)
            for k in range(count if best < 0 and has_others else 0):
                is_close = (near_x[k] - ox) ** 2 + (near_y[k] - oy) ** 2 < limit
                is_new = is_close & (near[k] != a) & (near[k] != b) & (near[k] != c)
                if is_new and in_circle(ax, ay, bx, by, cx, cy, near_x[k], near_y[k]):
                    best = k
            if best >= 0:
                deepest, dx, dy = near[best], near_x[best], near_y[best]
                left_a, left_b = _passes_left(dx, dy, ax, ay), _passes_left(dx, dy, bx, by)
                left_c = _passes_left(dx, dy, cx, cy)
                # Choices of values, not of ways, since the processor could not foresee them.
                for_c, for_a = left_a > left_b, left_b > left_c
                for_b = for_c == for_a
                a, ax, ay = deepest if for_a else a, dx if for_a else ax, dy if for_a else ay
                b, bx, by = deepest if for_b else b, dx if for_b else bx, dy if for_b else by
                c, cx, cy = deepest if for_c else c, dx if for_c else cx, dy if for_c else cy
                continue
            ox, oy, radius = ox + qx, oy + qy, math.sqrt(squared) * (1 + 1e-6) + 1
            x0, x1 = np.floor((ox - radius) / size), np.floor((ox + radius) / size)
            y0, y1 = np.floor((oy - radius) / size), np.floor((oy + radius) / size)
            needed = max(column - x0, x1 - column, row - y0, y1 - row)
            if min(a, b, c) < 0 or needed > window:
                if window == reach:
                    break
                window = int(min(needed, 2 * window, reach)) if needed > window else reach
                continue
            is_blocked = False
            for r in range(max(int(y0), 0), min(int(y1) + 1, len(blocked))):
                for k in range(max(int(x0), 0), min(int(x1) + 1, columns)):
                    is_blocked |= blocked[r, k]
            if is_blocked:
                break
            weight_a, weight_b, weight_c = bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx
            heights[q] = (weight_a * z[a] + weight_b * z[b] + weight_c * z[c]) / (
                weight_a + weight_b + weight_c
            )
            edges[q] = math.sqrt(max(ux * ux + uy * uy, vx * vx + vy * vy, (bx - cx) ** 2 + (by - cy) ** 2))
            break
    return heights, edges
