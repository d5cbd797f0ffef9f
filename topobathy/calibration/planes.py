"""Ties: small planes of ground or roof that two strips of points both hold."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from itertools import permutations

import numpy as np
import scipy
from numba import njit

from ..arrays import Array, group_members

# In metres: the largest radius of a plane, and how far from it the points of its twin are sought.
MAX_RADIUS, REACH = 5.0, 6.0
MARGIN = MAX_RADIUS + REACH
# Points are no plane if they lie further from it than this (m), or than this share of their lesser spread.
MAX_ROUGHNESS, MAX_THICKNESS = 0.15, 0.35
# Nor if they are this much narrower than long, as one scan line is.
MIN_WIDTH = 0.25
# Twins lean no more than this from each other, and their middles are no more spreads apart along the plane.
MAX_LEAN, MAX_ASIDE = math.radians(15), 1.0
# No tie is believed to be better than this (m).
_FINEST = 0.002
# Strip b lies `distance` beyond strip a, along a normal that points up. `doubt` is half the difference of
# their two normals, which is a draw of the error of their mean.
TIE = np.dtype(
    [
        ("a", "i4"),
        ("b", "i4"),
        ("plot", "i8"),
        ("x", "f8"),
        ("y", "f8"),
        ("z", "f4"),
        ("normal", "f4", 3),
        ("doubt", "f4", 3),
        ("distance", "f4"),
        ("variance", "f4"),
    ]
)
# The columns of a plane. The third to fifth are standard deviations: across it, and both ways along it.
_CENTRE, _NORMAL, _ROUGHNESS, _WIDTH, _LENGTH = slice(3), slice(3, 6), 6, 7, 8
# Of its points' squared distances from the centre: their mean, spread, and how height goes with them.
_SQUARES, _SQUARES_SPREAD, _DISHING = 9, 10, 11


@njit(cache=True, error_model="numpy")
def _fit(xyz: Array, members: Array) -> Array:
    """The plane through each row of points."""
    planes, count = np.empty((len(members), 12)), members.shape[1]
    for row in range(len(members)):
        x = y = z = xx = xy = xz = yy = yz = zz = 0.0
        for i in members[row]:
            x, y, z = x + xyz[i, 0] / count, y + xyz[i, 1] / count, z + xyz[i, 2] / count
        for i in members[row]:
            u, v, w = xyz[i, 0] - x, xyz[i, 1] - y, xyz[i, 2] - z
            xx, xy, xz, yy, yz, zz = xx + u * u, xy + u * v, xz + u * w, yy + v * v, yz + v * w, zz + w * w
        # The eigenvalues of a symmetric matrix of three rows, by Cardano's trigonometric solution.
        mean = (xx + yy + zz) / 3
        a, b, c = xx - mean, yy - mean, zz - mean
        size = math.sqrt((a * a + b * b + c * c + 2 * (xy * xy + xz * xz + yz * yz)) / 6)
        determinant = a * (b * c - yz * yz) - xy * (xy * c - yz * xz) + xz * (xy * yz - b * xz)
        angle = math.acos(min(max(determinant / (2 * size**3), -1.0), 1.0)) / 3
        most, least = mean + 2 * size * math.cos(angle), mean + 2 * size * math.cos(angle + 2 * math.pi / 3)
        # Less its least eigenvalue, the matrix has an adjugate whose every row lies along the normal.
        a, b, c = xx - least, yy - least, zz - least
        u, v, w = xy * yz - xz * b, xy * xz - a * yz, a * b - xy * xy
        if b * c - yz * yz > max(w, a * c - xz * xz):
            u, v, w = b * c - yz * yz, xz * yz - xy * c, u
        elif a * c - xz * xz > w:
            u, v, w = xz * yz - xy * c, a * c - xz * xz, v
        length = math.copysign(math.sqrt(u * u + v * v + w * w), w)
        u, v, w = u / length, v / length, w / length
        reach, variance, dishing = 3 * mean / count, 0.0, 0.0
        for i in members[row]:
            a, b, c = xyz[i, 0] - x, xyz[i, 1] - y, xyz[i, 2] - z
            beyond = a * a + b * b + c * c - reach
            variance, dishing = variance + beyond * beyond, dishing + beyond * (a * u + b * v + c * w)
        planes[row, :6], planes[row, _SQUARES:] = (x, y, z, u, v, w), (reach, variance, dishing)
        for column, squares in enumerate((least, 3 * mean - most - least, most)):
            planes[row, _ROUGHNESS + column] = math.sqrt(max(squares, 0.0) / (count - 3))
    return planes


class _Strip:
    def __init__(self, xyz: Array, index: Array, neighbours: int) -> None:
        self.xyz, self.index, self.neighbours = xyz, index, neighbours
        self.tree = scipy.spatial.KDTree(xyz[index], 32, compact_nodes=False, balanced_tree=False)

    def planes(self, places: Array, reach: float) -> tuple[Array, Array, Array]:
        """Which of the places have a plane at them, those planes, and their points."""
        distances, nearest = self.tree.query(places, self.neighbours, distance_upper_bound=reach)
        found = np.flatnonzero(np.isfinite(distances[:, -1]))
        members = self.index[nearest[found]]
        planes = _fit(self.xyz, members)
        is_plane = planes[:, _ROUGHNESS] < np.minimum(MAX_ROUGHNESS, MAX_THICKNESS * planes[:, _WIDTH])
        is_plane &= planes[:, _WIDTH] > MIN_WIDTH * planes[:, _LENGTH]
        return found[is_plane], planes[is_plane], members[is_plane]


def find_ties(
    xyz: Array,
    strips: Array,
    plots: Array,
    is_seed: Array,
    neighbours: int,
    apart: Mapping[tuple[int, int], Array] | None = None,
) -> Iterator[tuple[Array, Array, Array]]:
    """Ties, and the indices of their points in strip a and in strip b.

    `apart` is how far b is already known to lie from a. Distances are then what is left of that.
    """
    names, numbers = np.unique(strips, return_inverse=True)
    groups = dict(zip(names.tolist(), group_members(numbers, len(names))))
    groups = {name: index for name, index in groups.items() if len(index) >= neighbours}
    if len(groups) < 2:
        return
    xyz, covered = np.ascontiguousarray(xyz), {name: np.unique(plots[own]) for name, own in groups.items()}
    every, counts = np.unique(np.concatenate(list(covered.values())), return_counts=True)
    built, seeded = {name: _Strip(xyz, index, neighbours) for name, index in groups.items()}, {}
    for name, index in groups.items():
        seeds = index[is_seed[index]]
        seeds = seeds[np.isin(plots[seeds], every[counts > 1])]
        found, planes, members = built[name].planes(xyz[seeds], MAX_RADIUS)
        seeded[name] = plots[seeds[found]], planes, members
    for own, other in permutations(groups, 2):
        pair, sign = (min(own, other), max(own, other)), 1 if own < other else -1
        shift = sign * (apart or {}).get(pair, np.zeros(3))
        near = np.flatnonzero(np.isin(seeded[own][0], covered[other]))
        found, twins, theirs = built[other].planes(seeded[own][1][near, _CENTRE] + shift, REACH)
        twins[:, _CENTRE] -= shift
        own_plots, planes, members = (column[near[found]] for column in seeded[own])
        ties, is_alike = _compared(neighbours, *(planes, twins)[::sign])
        (ties["a"], ties["b"]), ties["plot"] = pair, own_plots
        first, second = (members, theirs)[::sign]
        yield ties[is_alike], first[is_alike], second[is_alike]


def _compared(neighbours: int, first: Array, second: Array) -> tuple[Array, Array]:
    """The ties between twin planes, and which of them are of one surface."""
    ties, cosines = np.zeros(len(first), TIE), np.einsum("ij,ij->i", first[:, _NORMAL], second[:, _NORMAL])
    # The normals of a wall may point to either side.
    other = second[:, _NORMAL] * np.copysign(1, cosines)[:, None]
    normal, between = first[:, _NORMAL] + other, second[:, _CENTRE] - first[:, _CENTRE]
    normal /= np.linalg.norm(normal, axis=1)[:, None]
    distance = np.einsum("ij,ij->i", normal, between)
    # In a hollow the wider plane, which is that of the sparser strip, lies higher.
    spreads, wider = (
        first[:, _SQUARES_SPREAD] + second[:, _SQUARES_SPREAD],
        second[:, _SQUARES] - first[:, _SQUARES],
    )
    dishing = (first[:, _DISHING] + np.copysign(1, cosines) * second[:, _DISHING]) / spreads.clip(1e-12)
    (ties["x"], ties["y"], ties["z"]), ties["distance"] = first[:, _CENTRE].T, distance - dishing * wider
    ties["normal"], ties["doubt"] = normal, (first[:, _NORMAL] - other) / 2
    noise = first[:, _ROUGHNESS] ** 2 + second[:, _ROUGHNESS] ** 2
    ties["variance"] = noise * (1 / neighbours + wider**2 / spreads.clip(1e-12) / 2) + _FINEST**2
    aside = np.linalg.norm(between - distance[:, None] * normal, axis=1)
    spread = np.minimum(first[:, _LENGTH], second[:, _LENGTH])
    return ties, (np.abs(cosines) > math.cos(MAX_LEAN)) & (aside < MAX_ASIDE * spread)
