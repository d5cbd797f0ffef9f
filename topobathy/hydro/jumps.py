"""Where the level jumps along a shore. A step in the water makes one jump on each of its banks."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy
import shapely

from ..arrays import (
    XY,
    Array,
    Geometry,
    Z,
    group_extreme,
    group_mean,
    group_members,
    group_quantile,
    threads_for,
)
from .observations import BANK_QUANTILE
from .trends import pair_slopes

# The least height (m) of a step. Banks are a looser guide, and must show the second.
MIN_STEP, MIN_BANK_STEP = 0.2, 0.3
# A step also stands out by so many times the scatter of the levels beside it.
SCATTERS = 2.5
# The face of a step is at least this steep, and so many times as steep as the water beside it.
MIN_FACE_SLOPE, ABRUPTNESS = 0.1, 3
# Banks show a step across no more shore (m) than a deck may hide.
MAX_UNSEEN_BANK = 60.0
# So many levels on each side give its height and its slope. A bank that is high for fewer is a heap.
SIDE = 7
# Over this much shore (m), so great a share must stay up on one side, and down on the other. A barge, a
# deck or a hole in the bank is shorter.
PERSISTENCE, STAYS_UP, STAYS_DOWN = 100.0, 0.7, 0.5
# So many patches out from the nearest give the level by the shore.
INSHORE = 3
# Observations are placed along the shore to within this (m).
_RESOLUTION = 0.5
# The standard deviation of normal errors, in median absolute errors.
_PER_MEDIAN = 1.48


@dataclass(frozen=True)
class Jump:
    ring: int
    in_surface: bool
    # Going along the shore with the water on the left, which is down a right bank.
    is_down: bool
    # The lip lies between these chainages, which may run past the end of the ring.
    start: float
    end: float
    upper: float
    lower: float
    scatter: float
    # The length (m) of shore from the lip to the foot, as far as anything was seen there.
    face: float

    @property
    def height(self) -> float:
        return self.upper - self.lower


@dataclass(frozen=True)
class Placed:
    """Observations, and the ring and the chainage of the shore nearest to each."""

    points: Array
    ring: Array
    chainage: Array
    distance: Array

    def inshore(self, spacing: float) -> Placed:
        """The few nearest to each part of the shore, since a step may run askew from it."""
        keys, group = np.unique(
            self.ring << 32 | (self.chainage // spacing).astype(np.int64), return_inverse=True
        )
        kept = (
            self.distance < group_extreme(group, self.distance, len(keys), False)[group] + INSHORE * spacing
        )
        return Placed(self.points[kept], self.ring[kept], self.chainage[kept], self.distance[kept])


class Shore:
    """The rings of a polygon, each with the water on its left."""

    def __init__(self, polygon: Geometry) -> None:
        rings = shapely.segmentize(shapely.get_rings(shapely.orient_polygons(polygon)), 2 * _RESOLUTION)
        self.xy, self._ring = shapely.get_coordinates(rings, return_index=True)
        self._first = np.searchsorted(self._ring, np.arange(len(rings) + 1))
        travelled = np.append(0, np.cumsum(np.hypot(*np.diff(self.xy, axis=0).T)))
        self._chainage = travelled - travelled[self._first[self._ring]]
        self.lengths = self._chainage[self._first[1:] - 1]
        # A small island has too little shore to show a jump.
        self.is_long = self.lengths > 2 * PERSISTENCE
        self._tree = scipy.spatial.KDTree(self.xy, leafsize=64)

    def place(self, points: Array) -> Placed:
        distance, vertex = self._tree.query(points[:, XY], workers=threads_for(points))
        return Placed(points, self._ring[vertex], self._chainage[vertex], distance)

    def at(self, ring: int, chainages: Array) -> Array:
        own = slice(*self._first[ring : ring + 2])
        chainages = chainages % self.lengths[ring]
        return np.column_stack([np.interp(chainages, self._chainage[own], axis) for axis in self.xy[own].T])

    def past(self, placed: Placed, ring: int, chainage: float) -> Array:
        """How far along the ring each observation is from a chainage, either way; inf on other rings."""
        half = self.lengths[ring] / 2
        return np.where(placed.ring == ring, (placed.chainage - chainage + half) % (2 * half) - half, np.inf)

    def jumps(self, placed: Placed, spacing: float, in_surface: bool) -> list[Jump]:
        found = []
        members = group_members(placed.ring, len(self.lengths))
        for ring in np.flatnonzero(self.is_long).tolist():
            chainage, z = placed.chainage[members[ring]], placed.points[members[ring], Z]
            keys, group = np.unique(chainage // spacing, return_inverse=True)
            if len(keys) >= 2 * SIDE:
                levels = group_quantile(group, z, len(keys), 0.5 if in_surface else BANK_QUANTILE)
                stations = group_mean(group, chainage, len(keys))
                found += _jumps(ring, stations, self.lengths[ring], levels, spacing, in_surface)
        return found


def _jumps(
    ring: int, stations: Array, length: float, seen: Array, spacing: float, in_surface: bool
) -> list[Jump]:
    count, least = len(seen), MIN_STEP if in_surface else MIN_BANK_STEP
    level = scipy.ndimage.median_filter(seen, 5 if in_surface else 3, mode="wrap")
    if not in_surface:
        level = scipy.ndimage.grey_opening(level, SIDE, mode="wrap")

    def station(index: Array) -> Array:
        return stations[index % count] + index // count * length

    gaps, rises = np.diff(station(np.arange(count + 1))), np.roll(level, -1) - level
    trend = scipy.ndimage.median_filter(rises / np.maximum(gaps, _RESOLUTION), 3 * SIDE, mode="wrap")
    excess = rises - trend * gaps
    sense = np.sign(excess) * (np.abs(excess) > MIN_STEP / 2)
    # Each face is a run of one sense, from the level at `first` to that at `last`.
    changes = np.flatnonzero(sense != np.roll(sense, 1))
    first, last = changes, np.append(changes[1:], changes[:1] + count)
    is_face = (sense[first] != 0) & (np.abs(level[first] - level[last % count]) > least)
    # A riffle goes on falling, if less, on each side of its steepest part.
    outside = level[(first - 2) % count] - level[first] + level[last % count] - level[(last + 2) % count]
    inside = (level[first] - level[last % count]) / (last - first)
    is_face &= np.abs(inside) > ABRUPTNESS * outside * np.sign(inside) / 4
    is_face &= in_surface | (station(last) - station(first) < MAX_UNSEEN_BANK)
    first, last = first[is_face], last[is_face]
    if not len(first):
        return []
    is_down = sense[first] < 0
    top, foot, away = np.where(is_down, first, last), np.where(is_down, last, first), np.where(is_down, -1, 1)
    middle = (station(top) + station(foot)) / 2
    outwards = np.arange(max(SIDE, round(PERSISTENCE / spacing)))
    sides = []
    for edge, direction, sign in ((top, away, 1), (foot, -away, -1)):
        index = edge[:, None] + direction[:, None] * outwards
        distance = np.abs(station(index) - middle[:, None])
        values = (seen if in_surface else level)[index % count]
        height, slope, scatter = _at_step(distance[:, :SIDE], sign * values[:, :SIDE])
        if not in_surface:
            # The low envelope is smooth however rough the bank. The median would count a dam's crest.
            scatter += 2 * np.quantile(np.abs(seen - level)[index[:, : 2 * SIDE] % count], 0.3, axis=1)
        is_near = (distance - distance[:, :1] < PERSISTENCE) | (outwards < SIDE)
        sides.append((sign * height, slope, scatter, values, is_near))
    (upper, lower), slopes, scatters, (above, below), (near_above, near_below) = zip(*sides)
    height, scatter = upper - lower, np.maximum(*scatters)
    # Where nothing was seen, a river that slopes may have run through a riffle.
    unseen = np.maximum(*slopes) * (np.abs(station(top) - station(foot)) - (last - first) * spacing).clip(0)
    halfway, face = (upper + lower)[:, None] / 2, (last - first - 1) * spacing
    # Water that runs away from the face on its upper side, and to it on the lower, would have to climb it.
    runs_up = np.ones(len(top), bool)
    for values, is_near, sign in ((above, near_above, -1), (below, near_below, 1)):
        away_from = np.mean(values, axis=1, where=is_near) - np.median(values[:, :SIDE], axis=1)
        runs_up &= sign * away_from > MIN_STEP / 4 + scatter
    is_step = ~runs_up & (
        (height > np.maximum(least, least / 2 + SCATTERS * scatter) + unseen)
        # Coarse patches cannot show that a low face is steep.
        & (height > np.maximum(MIN_FACE_SLOPE * face, MIN_FACE_SLOPE * spacing - MIN_STEP))
        & (np.mean(above > halfway, axis=1, where=near_above) >= STAYS_UP)
        & (np.mean(below < halfway, axis=1, where=near_below) >= STAYS_DOWN)
    )
    # Where abutments stand above both levels, the lip is anywhere between their two ends.
    behind = top[:, None] + away[:, None] * np.arange(SIDE)
    is_level = seen[behind % count] < (level[top % count] + MIN_STEP + scatter)[:, None]
    lips = np.sort([station(top + away * np.argmax(is_level, axis=1)), station(top - away)], axis=0)
    figures = np.column_stack([*lips, upper, lower, scatter, face])[is_step].tolist()
    return [Jump(ring, in_surface, down, *row) for down, row in zip(is_down[is_step].tolist(), figures)]


def _at_step(distance: Array, values: Array) -> tuple[Array, Array, Array]:
    """For each row, its robust line at a distance of nought, its slope, and the scatter about it.

    The line may only rise with distance, and only by as much as is beyond doubt.
    """
    slope = np.median(pair_slopes(distance, values, _RESOLUTION), axis=1, keepdims=True).clip(0)
    rest = values - slope * distance
    scatter = _PER_MEDIAN * np.median(np.abs(rest - np.median(rest, axis=1, keepdims=True)), axis=1)
    slope = (slope - (scatter / np.ptp(distance, axis=1))[:, None]).clip(0)
    return np.median(values - slope * distance, axis=1), slope[:, 0], scatter
