"""Finds the Delaunay triangle over a position directly, without triangulating the rest."""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array
from .predicates import PER_METRE, in_circle, on_lattice, orientation

POINTS_PER_BIN = 2.5
_MAX_SWAPS = 200


class BinnedPoints:
    """Points on the lattice, sorted into square bins. Of points that share XY, the lowest is kept."""

    def __init__(self, xyz: Array, bounds: tuple[float, ...], largest_bin: float = math.inf) -> None:
        xy = on_lattice(xyz)
        self.origin = np.floor(np.array(bounds[:2]) * PER_METRE) - 1
        extent = np.array(bounds[2:]) * PER_METRE - self.origin + 2
        # The floor bounds the number of bins when a few tight clusters lie in a large window.
        smallest = math.sqrt(extent.prod() / (4 * len(xy) + 250_000))
        wanted = math.sqrt(POINTS_PER_BIN * _occupied_area(xy, self.origin, extent) / max(len(xy), 1))
        self.size = float(math.ceil(min(max(wanted, smallest), largest_bin * PER_METRE)))
        self.shape = (int(extent[1] // self.size) + 1, int(extent[0] // self.size) + 1)
        self.xy, self.z, self.starts, repeats = _bin(
            xy - self.origin, np.ascontiguousarray(xyz[:, 2]), self.size, *self.shape
        )
        self.repeats = (repeats + self.origin) / PER_METRE

    @property
    def counts(self) -> Array:
        return np.diff(self.starts).reshape(self.shape)

    def points(self, wanted: Array) -> Array:
        return np.column_stack([(self.xy[wanted] + self.origin) / PER_METRE, self.z[wanted]])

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


def _occupied_area(xy: Array, origin: Array, extent: Array) -> float:
    cell = math.sqrt(16 * extent.prod() / max(len(xy), 16))
    column, row = ((xy[::4] - origin) // cell).astype(np.int64).T
    occupied = int(np.count_nonzero(np.bincount(row * int(extent[0] // cell + 1) + column)))
    return max(occupied, 1) * cell**2


@njit(cache=True)
def _bin(xy: Array, z: Array, size: float, rows: int, columns: int) -> tuple[Array, Array, Array, Array]:
    bins = np.empty(len(z), np.int64)
    ends = np.zeros(rows * columns + 1, np.int64)
    for i in range(len(z)):
        bins[i] = int(xy[i, 1] / size) * columns + int(xy[i, 0] / size)
        ends[bins[i] + 1] += 1
    for k in range(rows * columns):
        ends[k + 1] += ends[k]
    order = np.empty(len(z), np.int64)
    for i in range(len(z)):
        order[ends[bins[i]]] = i
        ends[bins[i]] += 1

    out_xy, out_z, repeats = np.empty_like(xy), np.empty_like(z), np.empty_like(xy)
    starts = np.zeros(rows * columns + 1, np.int64)
    kept = repeated = begin = 0
    for k in range(rows * columns):
        for i in order[begin : ends[k]]:
            # Insertion keeps each bin sorted, which finds repeats and forgets the order of the input.
            x, y, j = xy[i, 0], xy[i, 1], kept
            while j > starts[k] and (
                out_xy[j - 1, 0] > x or (out_xy[j - 1, 0] == x and out_xy[j - 1, 1] > y)
            ):
                j -= 1
            if j > starts[k] and out_xy[j - 1, 0] == x and out_xy[j - 1, 1] == y:
                out_z[j - 1] = min(out_z[j - 1], z[i])
                repeats[repeated, 0], repeats[repeated, 1] = x, y
                repeated += 1
                continue
            for m in range(kept, j, -1):
                out_xy[m, 0], out_xy[m, 1], out_z[m] = out_xy[m - 1, 0], out_xy[m - 1, 1], out_z[m - 1]
            out_xy[j, 0], out_xy[j, 1], out_z[j] = x, y, z[i]
            kept += 1
        begin, starts[k + 1] = ends[k], kept
    return out_xy[:kept], out_z[:kept], starts, repeats[:repeated]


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
    far = 4.0 * (reach + 1) * size
    for q in range(len(queries)):
        qx, qy = queries[q, 0], queries[q, 1]
        column, row = int(qx // size), int(qy // size)
        if not (0 <= column < columns and 0 <= row < rows):
            continue
        # Start from a large triangle of made-up points (index -1), relative to the query.
        a = b = c = -1
        ax, ay, bx, by, cx, cy = -2 * far, -far, 2 * far, -far, 0.0, 2 * far
        window = 1
        for _ in range(_MAX_SWAPS):
            west, east = max(column - window, 0), min(column + window, columns - 1)
            south, north = max(row - window, 0), min(row + window, rows - 1)
            ux, uy, vx, vy = bx - ax, by - ay, cx - ax, cy - ay
            twice_area = 2 * orientation(ax, ay, bx, by, cx, cy)
            ox = (vy * (ux * ux + uy * uy) - uy * (vx * vx + vy * vy)) / twice_area
            oy = (ux * (vx * vx + vy * vy) - vx * (ux * ux + uy * uy)) / twice_area
            squared = ox * ox + oy * oy
            ox, oy = ox + ax + qx, oy + ay + qy
            # Floats choose the deepest point; the exact test decides for those near the circle.
            deepest, least, surely = -1, squared * (1 + 1e-6), squared * (1 - 1e-6)
            for r in range(south, north + 1):
                for i in range(starts[r * columns + west], starts[r * columns + east + 1]):
                    distance = (xy[i, 0] - ox) ** 2 + (xy[i, 1] - oy) ** 2
                    if distance < least and (
                        distance < surely
                        or (
                            i != a
                            and i != b
                            and i != c
                            and in_circle(ax, ay, bx, by, cx, cy, xy[i, 0] - qx, xy[i, 1] - qy)
                        )
                    ):
                        deepest, least = i, distance
            if deepest >= 0:
                dx, dy = xy[deepest, 0] - qx, xy[deepest, 1] - qy
                left_a, left_b = _passes_left(dx, dy, ax, ay), _passes_left(dx, dy, bx, by)
                left_c = _passes_left(dx, dy, cx, cy)
                if left_a and not left_b:
                    c, cx, cy = deepest, dx, dy
                elif left_b and not left_c:
                    a, ax, ay = deepest, dx, dy
                else:
                    b, bx, by = deepest, dx, dy
                continue
            radius = math.sqrt(squared) * (1 + 1e-6) + 1
            x0, x1, y0, y1 = (
                (ox - radius) // size,
                (ox + radius) // size,
                (oy - radius) // size,
                (oy + radius) // size,
            )
            needed = max(column - x0, x1 - column, row - y0, y1 - row)
            if min(a, b, c) < 0 or needed > window:
                if window == reach:
                    break
                window = int(min(needed, 2 * window, reach)) if needed > window else reach
                continue
            if blocked.size and blocked[max(int(y0), 0) : int(y1) + 1, max(int(x0), 0) : int(x1) + 1].any():
                break
            weight_a, weight_b, weight_c = bx * cy - by * cx, cx * ay - cy * ax, ax * by - ay * bx
            heights[q] = (weight_a * z[a] + weight_b * z[b] + weight_c * z[c]) / (
                weight_a + weight_b + weight_c
            )
            edges[q] = math.sqrt(max(ux * ux + uy * uy, vx * vx + vy * vy, (bx - cx) ** 2 + (by - cy) ** 2))
            break
    return heights, edges
