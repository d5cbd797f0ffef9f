"""Each point against the nearest point of every other flight line."""

from __future__ import annotations

from itertools import permutations

import numpy as np
from numba import njit

from ..arrays import Array, Bounds
from ..reading.window import Window, xyz
from ..surface.masks import dilated
from ..surface.predicates import PER_METRE
from ..surface.search import BinnedPoints
from .separation import by_sensor, by_swath


def block_consistency(
    window: Window, core: Bounds, radius: float, max_dz: float, has_green: bool
) -> dict[tuple[str, int], Array]:
    """For each sensor and line: matches, the sums of the differences and of their magnitudes, and the
    points that have a neighbour at any height."""
    sums: dict[tuple[str, int], Array] = {}
    for sensor, points in by_sensor(window.read(), has_green):
        swaths = by_swath(points)
        if len(swaths) < 2:
            continue
        binned = {swath: BinnedPoints(xyz(own), window.bounds) for swath, own in swaths.items()}
        near = {
            swath: dilated(own.counts > 0, radius * PER_METRE / own.size + 1.5)
            for swath, own in binned.items()
        }
        for line, other in permutations(swaths, 2):
            target, bounds = binned[other], np.array(core, float)
            bins = (target.origin, target.starts, target.size, near[other])
            found = _match(swaths[line], bounds, target.xy, target.z, *bins, radius * PER_METRE, max_dz)
            sums[sensor, line] = sums.get((sensor, line), 0) + found
    return sums


@njit(cache=True, error_model="numpy")
def _match(
    points: Array,
    core: Array,
    xy: Array,
    z: Array,
    origin: Array,
    starts: Array,
    size: float,
    is_near: Array,
    radius: float,
    max_dz: float,
) -> Array:
    """`is_near` has the bins that may lie within the radius of a point of the other line."""
    sums, scale, (rows, columns) = np.zeros(4), 1 / size, is_near.shape
    for point in points:
        if not (core[0] <= point.x < core[2] and core[1] <= point.y < core[3]):
            continue
        x, y = np.rint(point.x * PER_METRE) - origin[0], np.rint(point.y * PER_METRE) - origin[1]
        if not is_near[int(y * scale), int(x * scale)]:
            continue
        # Most points have their match very near, which spares the search of the whole radius.
        for reach in (min(0.6 * size, radius), radius):
            west, east = max(int((x - reach - 1) * scale), 0), min(int((x + reach + 1) * scale), columns - 1)
            south, north = max(int((y - reach - 1) * scale), 0), min(int((y + reach + 1) * scale), rows - 1)
            nearest, match, closest = reach * reach + 0.5, np.int64(-1), np.inf
            for row in range(south, north + 1):
                for i in range(
                    np.uint64(starts[row * columns + west]), np.uint64(starts[row * columns + east + 1])
                ):
                    dz = point.z - z[i]
                    # Squared distances are whole numbers; the fraction settles a tie whatever the order.
                    across = (xy[i, 0] - x) ** 2 + (xy[i, 1] - y) ** 2
                    closest, distance = min(closest, across), across + (dz + max_dz) * (0.2 / max_dz)
                    distance = distance if abs(dz) <= max_dz + 1e-9 else np.inf
                    match, nearest = np.int64(i) if distance < nearest else match, min(nearest, distance)
            if match >= 0:
                sums[0] += 1
                sums[1] += point.z - z[match]
                sums[2] += abs(point.z - z[match])
                break
        sums[3] += closest <= radius * radius
    return sums
