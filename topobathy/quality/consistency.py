"""Each point against the nearest point of every other flight line."""

from __future__ import annotations

from itertools import permutations

import numpy as np
from numba import njit

from ..arrays import Array, Bounds
from ..surface.predicates import PER_METRE, on_lattice
from ..surface.search import BinnedPoints
from ..survey.store import Window, select, within, xyz
from .separation import by_sensor, by_swath


def block_consistency(
    window: Window, core: Bounds, radius: float, max_dz: float, has_green: bool
) -> dict[tuple[str, int], Array]:
    """For each sensor and line: matches, and the sums of the differences and of their magnitudes."""
    sums: dict[tuple[str, int], Array] = {}
    for sensor, points in by_sensor(window.read(), has_green):
        swaths = by_swath(points)
        if len(swaths) < 2:
            continue
        binned = {swath: BinnedPoints(xyz(own), window.bounds) for swath, own in swaths.items()}
        queries = {swath: xyz(select(own, within(own, core))) for swath, own in swaths.items()}
        for line, other in permutations(swaths, 2):
            target, query = binned[other], queries[line]
            xy, z = on_lattice(query) - target.origin, np.ascontiguousarray(query[:, 2])
            found = _match(
                target.xy,
                target.z,
                target.starts,
                target.size,
                *target.shape,
                xy,
                z,
                radius * PER_METRE,
                max_dz,
            )
            sums[sensor, line] = sums.get((sensor, line), 0) + found
    return sums


@njit(cache=True)
def _match(
    xy: Array,
    z: Array,
    starts: Array,
    size: float,
    rows: int,
    columns: int,
    query_xy: Array,
    query_z: Array,
    radius: float,
    max_dz: float,
) -> Array:
    sums = np.zeros(3)
    for q in range(len(query_z)):
        x, y = query_xy[q, 0], query_xy[q, 1]
        west, east = max(int((x - radius) / size), 0), min(int((x + radius) / size), columns - 1)
        nearest, dz = radius * radius + 0.5, np.nan
        for row in range(max(int((y - radius) / size), 0), min(int((y + radius) / size), rows - 1) + 1):
            for i in range(starts[row * columns + west], starts[row * columns + east + 1]):
                distance = (xy[i, 0] - x) ** 2 + (xy[i, 1] - y) ** 2
                if distance < nearest and abs(query_z[q] - z[i]) <= max_dz + 1e-9:
                    nearest, dz = distance, query_z[q] - z[i]
        if not np.isnan(dz):
            sums[0] += 1
            sums[1] += dz
            sums[2] += abs(dz)
    return sums
