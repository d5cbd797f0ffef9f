"""Draws the crest of a step between the jumps on its two banks, and says where else it could lie."""

from __future__ import annotations

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z, group_quantile
from ..quality.issues import clusters
from ..surface.polygons import keeping_holes, sorted_within
from .jumps import MIN_STEP, Jump, Placed, Shore
from .observations import Gauges
from .steps import Step

# What is this far (m) under the upper level is past the lip.
PAST_LIP = 0.3
# In misplaced patches of the surface, the cost of a patch's length of: the line; a low bank above it; and a
# bank at the upper level below it, which may be a wall.
_LENGTH_COST, _FLOATING_COST, _WALL_COST = 0.3, 6.0, 2.0
# In the same measure: the worth of a gate from bank to bank, and a difference that chance could make.
_GATE_WORTH, _CHANCE = 3.0, 1.0
# A gate or its walkway stands up to this far (m) above the upper level. Boughs hang higher.
GATE_HEIGHT = 3.0
# So many ends are tried on each bank, up to so many patches from where the level jumps.
_TRIALS, SLACK = 41, 2
_GATE_PROBES = 8
# A line is drawn this far (m) on to the land, so that it surely cuts.
OVERSHOOT = 0.02


class Crests:
    def __init__(self, polygon: Geometry, gauges: Gauges) -> None:
        self.polygon, self.gauges, self.patch = polygon, gauges, gauges.patch
        self.shore, seen = Shore(polygon), gauges.of(polygon)
        self.surface, self.banks = self.shore.place(seen.surface), self.shore.place(seen.banks)
        self.inshore = self.surface.inshore(self.patch)
        self.crossable = keeping_holes(polygon, self.shore.is_long[1:])
        shapely.prepare(self.crossable)

    def chainages(self, jump: Jump) -> Array:
        return np.linspace(jump.start - SLACK * self.patch, jump.end + SLACK * self.patch, _TRIALS)

    def between(self, first: Jump, second: Jump, on_both_banks: bool) -> Step | None:
        """The short line that best parts what is at the upper level from what is under it."""
        (starts, start_costs), (ends, end_costs) = self._ends(first), self._ends(second)
        chords = np.stack(np.broadcast_arrays(starts[:, None], ends[None]), axis=2).reshape(-1, 2, 2)
        costs = np.add.outer(start_costs, end_costs).ravel()
        lengths = np.hypot(*(chords[:, 1] - chords[:, 0]).T)
        chords, costs, lengths = (own[lengths > 10 * OVERSHOOT] for own in (chords, costs, lengths))
        along = (chords[:, 1] - chords[:, 0]) / lengths[:, None]
        near = np.any([self._is_beside(self.inshore, jump) for jump in (first, second)], axis=0)
        patches = self.inshore.points[near]
        offsets = patches[None, :, XY] - chords[:, :1]
        is_left = along[:, :1] * offsets[..., 1] > along[:, 1:] * offsets[..., 0]
        costs = costs + (is_left != (patches[:, Z] > _lip(first))).sum(axis=1)
        overshoot = OVERSHOOT * np.stack([-along, along], axis=1)
        is_wet = shapely.contains(self.crossable, shapely.linestrings(chords - overshoot))
        if not is_wet.any():
            return None
        chords, costs, lengths = (own[is_wet] for own in (chords + overshoot, costs, lengths))
        costs += on_both_banks * _LENGTH_COST * lengths / self.patch - _GATE_WORTH * self._gated(
            chords, first
        )
        # The middles, since the ends of a line that leans stray further than its water does.
        middles = chords[costs < costs.min() + _CHANCE].mean(axis=1)
        line = self._along_crest(chords[np.argmin(costs)], first)
        room = shapely.multipoints(middles).convex_hull
        return Step(line, max(first.face, second.face), first.height, room)

    def _gated(self, chords: Array, jump: Jump) -> Array:
        """The share of each chord along which something stands a little above the upper water."""
        near = sorted_within(self.gauges.unclassed, shapely.multipoints(chords.reshape(-1, 2)).convex_hull)
        above = near[:, Z] - jump.upper
        standing = near[(above > MIN_STEP + 2 * jump.scatter) & (above < GATE_HEIGHT), XY]
        shares = (np.arange(_GATE_PROBES)[:, None] + 0.5) / _GATE_PROBES
        probes = chords[:, :1] + shares * (chords[:, 1:] - chords[:, :1])
        distance, _ = scipy.spatial.KDTree(standing).query(probes, distance_upper_bound=self.patch)
        return (1 - (distance / self.patch).clip(0, 1) ** 2).mean(axis=1)

    def _along_crest(self, chord: Array, jump: Jump) -> Geometry:
        """The chord; or where the returns show a bowed crest between its ends, that."""
        line, length = shapely.LineString(chord), float(np.hypot(*(chord[1] - chord[0])))
        patches = self.surface.points[np.hypot(*(self.surface.points[:, XY] - chord.mean(axis=0)).T) < length]
        a, b = scipy.spatial.KDTree(patches[:, XY]).query_pairs(2 * self.patch, output_type="ndarray").T
        (low, high), lip = np.sort([patches[a, Z], patches[b, Z]], axis=0), _lip(jump)
        brink = ((patches[a, XY] + patches[b, XY]) / 2)[
            (low < lip) & (high > lip) & (high - low > jump.height / 2)
        ]
        crests = [own for own in clusters(np.concatenate([chord, brink]), 4 * self.patch) if {0, 1} <= {*own}]
        if not crests or length < 8 * self.patch:
            return line
        along = (chord[1] - chord[0]) / length
        axes = np.array([along, along[::-1] * (-1, 1)])
        station, offset = axes @ (brink[crests[0][2:] - 2] - chord[0]).T
        count = round(length / self.patch)
        offsets = group_quantile(
            (station / length * count).clip(0, count - 1).astype(int), offset, count, 0.5
        )
        crest = np.column_stack([(np.arange(count) + 0.5) * length / count, offsets])[np.isfinite(offsets)]
        bowed = shapely.LineString([chord[0], *(chord[0] + crest @ axes), chord[1]]).simplify(self.patch)
        ashore = bowed.difference(self.crossable).length
        return bowed if 0 < ashore < self.patch and not self.crossable.intersects(bowed.boundary) else line

    def _is_beside(self, placed: Placed, jump: Jump) -> Array:
        past = self.shore.past(placed, jump.ring, (jump.start + jump.end) / 2)
        return np.abs(past) < (jump.end - jump.start) / 2 + (SLACK + 1) * self.patch

    def _ends(self, jump: Jump) -> tuple[Array, Array]:
        """Where a line may meet this bank, and what the ground there says against each place."""
        chainages, middle = self.chainages(jump), (jump.start + jump.end) / 2
        near = self._is_beside(self.banks, jump)
        past, z = self.shore.past(self.banks, jump.ring, middle)[near], self.banks.points[near, Z]
        is_upstream = (past < (chainages - middle)[:, None]) == jump.is_down
        is_low, is_level = z < _lip(jump), (z >= _lip(jump)) & (z < jump.upper + PAST_LIP)
        wrong = _FLOATING_COST * (is_upstream & is_low) + _WALL_COST * (~is_upstream & is_level)
        share = ((jump.end - jump.start) / self.patch + 2 * (SLACK + 1)) / max(len(z), 1)
        # With nothing else to go by, the middle.
        costs = wrong.sum(axis=1) * share + 0.01 * np.abs(chainages - middle) / self.patch
        return self.shore.at(jump.ring, chainages), costs


def _lip(jump: Jump) -> float:
    return jump.upper - min(jump.height / 2, PAST_LIP + 2 * jump.scatter)
