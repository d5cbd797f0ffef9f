"""Exact geometric tests on lattice coordinates.

Coordinates are whole multiples of 10 µm, held in floats. Where a floating-point determinant is too
small to trust, its true value fits 64 bits, so wrapping integer arithmetic gives it exactly.
"""

from __future__ import annotations

import numpy as np
from numba import njit

from ..arrays import Array
from ..reading.records import PER_METRE

SECTORS = 8
_ROUNDING = 2e-15
_FITS = 2.0**62


def on_lattice(xy: Array) -> Array:
    return np.round(np.ascontiguousarray(xy[:, :2]) * PER_METRE)


@njit(cache=True, inline="always")
def orientation(ax: float, ay: float, bx: float, by: float, cx: float, cy: float) -> float:
    """Twice the area of the triangle; positive when anticlockwise."""
    left, right = (bx - ax) * (cy - ay), (by - ay) * (cx - ax)
    if abs(left - right) > _ROUNDING * (abs(left) + abs(right)):
        return left - right
    return float(np.int64(bx - ax) * np.int64(cy - ay) - np.int64(by - ay) * np.int64(cx - ax))


@njit(cache=True, inline="always")
def sector_of(dx: float, dy: float) -> int:
    """Which of the SECTORS round a point an offset lies in.

    If each has another point within d, no empty circle through the point is wider than √2 d.
    """
    return (dx > 0) + 2 * (dy > 0) + 4 * (abs(dx) > abs(dy))


@njit(cache=True)
def in_circle(ax: float, ay: float, bx: float, by: float, cx: float, cy: float, dx: float, dy: float) -> bool:
    """Whether d is inside the circle through the anticlockwise triangle abc.

    Of four points on one circle, the one furthest east (then north) counts as outside the circle of the
    other three. That makes the triangulation unique, and a matter of coordinates alone.
    """
    ax, ay, bx, by, cx, cy = ax - dx, ay - dy, bx - dx, by - dy, cx - dx, cy - dy
    a, b, c = ax * ax + ay * ay, bx * bx + by * by, cx * cx + cy * cy
    value = a * (bx * cy - by * cx) + b * (cx * ay - cy * ax) + c * (ax * by - ay * bx)
    doubt = _ROUNDING * (a * b + b * c + c * a)
    if abs(value) <= doubt < _FITS:
        ia, ja, ib, jb, ic, jc = (
            np.int64(ax),
            np.int64(ay),
            np.int64(bx),
            np.int64(by),
            np.int64(cx),
            np.int64(cy),
        )
        value = float(
            (ia * ia + ja * ja) * (ib * jc - jb * ic)
            + (ib * ib + jb * jb) * (ic * ja - jc * ia)
            + (ic * ic + jc * jc) * (ia * jb - ja * ib)
        )
    if value != 0:
        return value > 0
    east, north, inside = 0.0, 0.0, False
    if ax > east or (ax == east and ay > north):
        east, north, inside = ax, ay, bx * cy > by * cx
    if bx > east or (bx == east and by > north):
        east, north, inside = bx, by, cx * ay > cy * ax
    if cx > east or (cx == east and cy > north):
        inside = ax * by > ay * bx
    return inside
