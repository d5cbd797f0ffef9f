"""The loops over the triangles of a mesh. Vertices are on the lattice; lengths come out in metres."""

from __future__ import annotations

import numpy as np
from numba import njit

from ..arrays import Array
from .predicates import PER_METRE, in_circle, orientation

# A triangulation starts from a triangle round all its points, whose corners are its first vertices.
FRAME = 3


@njit(cache=True)
def within_frame(vertices: Array, neighbours: Array) -> tuple[Array, Array]:
    """The triangles that have no corner of the frame, and their neighbours; all numbered anew."""
    numbers, count = np.full(len(vertices), -1, np.int32), 0
    for t in range(len(vertices)):
        if min(vertices[t, 0], vertices[t, 1], vertices[t, 2]) >= FRAME:
            numbers[t], count = count, count + 1
    corners, beside = np.empty((count, 3), np.int32), np.empty((count, 3), np.int32)
    for t in range(len(vertices)):
        for k in range(3 if numbers[t] >= 0 else 0):
            corners[numbers[t], k], beside[numbers[t], k] = vertices[t, k] - FRAME, numbers[neighbours[t, k]]
    return corners, beside


@njit(cache=True)
def fixed_sides(triangles: Array, keys: Array, starts: Array) -> Array:
    """`starts` has, for each vertex, the first of the keys in which it is the lower."""
    fixed = np.zeros(triangles.shape, np.bool_)
    for t in range(len(triangles)):
        for side in range(3):
            u, v = triangles[t, side], triangles[t, (side + 1) % 3]
            for k in range(starts[min(u, v)], starts[min(u, v) + 1]):
                fixed[t, side] |= keys[k] & 0xFFFFFFFF == max(u, v)
    return fixed


@njit(cache=True)
def longest_edges(xy: Array, triangles: Array) -> Array:
    squares = np.zeros(len(triangles))
    for t in range(len(triangles)):
        for side in range(3):
            u, v = triangles[t, side], triangles[t, (side + 1) % 3]
            squares[t] = max(squares[t], (xy[u, 0] - xy[v, 0]) ** 2 + (xy[u, 1] - xy[v, 1]) ** 2)
    return np.sqrt(squares) / PER_METRE


@njit(cache=True)
def _sides(xy: Array, triangles: Array, t: int) -> tuple[float, float, float, float]:
    """From the first corner to the second, and to the third."""
    a, b, c = triangles[t, 0], triangles[t, 1], triangles[t, 2]
    return xy[b, 0] - xy[a, 0], xy[b, 1] - xy[a, 1], xy[c, 0] - xy[a, 0], xy[c, 1] - xy[a, 1]


@njit(cache=True)
def circles(xy: Array, triangles: Array) -> tuple[Array, Array]:
    centres, radii = np.empty((len(triangles), 2)), np.empty(len(triangles))
    for t in range(len(triangles)):
        ux, uy, vx, vy = _sides(xy, triangles, t)
        uu, vv, twice_area = ux * ux + uy * uy, vx * vx + vy * vy, max(2 * (ux * vy - uy * vx), 1e-9)
        x, y, first = (vy * uu - uy * vv) / twice_area, (ux * vv - vx * uu) / twice_area, triangles[t, 0]
        centres[t, 0], centres[t, 1] = (xy[first, 0] + x) / PER_METRE, (xy[first, 1] + y) / PER_METRE
        radii[t] = np.hypot(x, y) / PER_METRE
    return centres, radii


@njit(cache=True)
def largest_triangles(xy: Array, triangles: Array, region: Array, regions: int) -> Array:
    largest, sizes = np.zeros(regions, np.int64), np.zeros(regions)
    for t in range(len(triangles)):
        ux, uy, vx, vy = _sides(xy, triangles, t)
        size = abs(ux * vy - uy * vx)
        if size >= sizes[region[t]]:
            largest[region[t]], sizes[region[t]] = t, size
    return largest


@njit(cache=True)
def walk(xy: Array, triangles: Array, neighbours: Array, queries: Array) -> Array:
    found = np.full(len(queries), -1)
    here, seed = 0, 1
    for q in range(len(queries)):
        moved = True
        while moved:
            # A fixed order of sides can circle for ever in a constrained triangulation.
            seed = (seed * 1103515245 + 12345) & 0x7FFFFFFF
            moved, found[q] = False, here
            for turn in range(3):
                side = ((seed >> 16) + turn) % 3
                u, v = triangles[here, side], triangles[here, (side + 1) % 3]
                if orientation(xy[u, 0], xy[u, 1], xy[v, 0], xy[v, 1], queries[q, 0], queries[q, 1]) < 0:
                    found[q] = -1
                    if neighbours[here, side] >= 0:
                        here, moved = neighbours[here, side], True
                        break
    return found


@njit(cache=True)
def settle_ties(xy: Array, triangles: Array, neighbours: Array, fixed: Array) -> None:
    """Flips the diagonals of cocircular points until they follow the rule of `in_circle`."""
    flipped = True
    while flipped:
        flipped = False
        for t in range(len(triangles)):
            for i in range(3):
                n = int(np.int64(neighbours[t, i]))
                if n < t or fixed[t, i]:
                    continue
                j = 0 if neighbours[n, 0] == t else 1 if neighbours[n, 1] == t else 2
                i1, i2, j1, j2 = (i + 1) % 3, (i + 2) % 3, (j + 1) % 3, (j + 2) % 3
                a, b, c, d = triangles[t, i], triangles[t, i1], triangles[t, i2], triangles[n, j2]
                ax, ay, bx, by = xy[a, 0], xy[a, 1], xy[b, 0], xy[b, 1]
                cx, cy, dx, dy = xy[c, 0], xy[c, 1], xy[d, 0], xy[d, 1]
                # Beyond the range of the exact test, both diagonals can look wrong; then neither moves.
                if not in_circle(ax, ay, bx, by, cx, cy, dx, dy) or in_circle(ax, ay, dx, dy, cx, cy, bx, by):
                    continue
                if orientation(ax, ay, dx, dy, cx, cy) <= 0 or orientation(bx, by, cx, cy, dx, dy) <= 0:
                    continue
                triangles[t, i1], triangles[n, j1] = d, c
                neighbours[t, i], neighbours[n, j] = neighbours[n, j1], neighbours[t, i1]
                fixed[t, i], fixed[n, j] = fixed[n, j1], fixed[t, i1]
                neighbours[t, i1], neighbours[n, j1], fixed[t, i1], fixed[n, j1] = n, t, False, False
                for outer, was, now in ((neighbours[t, i], n, t), (neighbours[n, j], t, n)):
                    for k in range(3):
                        if outer >= 0 and neighbours[outer, k] == was:
                            neighbours[outer, k] = now
                flipped = True
