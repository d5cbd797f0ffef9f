"""Finds the steps in a water: pairs the jumps on its two banks, draws a line between, and tests it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ..arrays import XY, Array, Geometry, Z
from ..surface.polygons import contains, greatest_width, merged, parts
from .crests import OVERSHOOT, SLACK, Crests
from .jumps import MIN_STEP, PERSISTENCE, SIDE, Jump
from .observations import BANK_QUANTILE, MIN_CLASSED, SWATH, Gauges, Observations
from .steps import Step, drop_between, level_at

# The longest step (m), and the longest that banks alone can show.
MAX_LENGTH, MAX_BANK_LENGTH = 1000.0, 300.0
# The two ends of a step agree on its levels within this (m), this share of its height, and their scatter.
AGREEMENT, AGREEMENT_SHARE = 0.1, 0.2
# Water behind a step that banks alone show has this many times more shore than step. A high bank has not.
ENCLOSURE = 2.5
# Unless returns show it, a step is no longer than so many widths of the water.
MAX_SKEW = 1.6
# A bank is hidden if it has under this share of the ground points of the one opposite.
HIDDEN_SHARE = 0.25
# A shore shelves if the ground in the outer half of the band stands this far (m) above that in the inner.
SHELVING = 0.03
# The levels of calm water scatter by no more than this (m).
CALM = 0.03
# A neck is no wider than this share of the water on one side.
NECK = 0.5
# Where one bank alone shows it, a step may end this share of its length from square across.
_ASKEW = 0.2


def find_steps(polygon: Geometry, gauges: Gauges) -> list[Step]:
    # In normal form, so that nothing depends on where a ring starts.
    polygon = shapely.normalize(shapely.force_2d(polygon))
    if polygon.exterior.length <= 2 * PERSISTENCE:
        return []
    return _Search(polygon, gauges).steps()


class _Search(Crests):
    def steps(self) -> list[Step]:
        in_surface = self.shore.jumps(self.inshore, self.patch, True)
        in_banks = self.shore.jumps(self.banks, self.patch, False)
        trials = [*self._pairs(in_surface, MAX_LENGTH), *self._pairs(in_banks, MAX_BANK_LENGTH)]
        # Returns may all lie nearer to one bank than to the other, and a bank may be hidden.
        trials += [(jump, None) for jump in [*in_surface, *in_banks]]
        steps: list[Step] = []
        refused: list[Geometry] = []
        for first, second in trials:
            if any(self._is_taken(jump, steps) for jump in (first, second) if jump):
                continue
            ends = (first, second) if second else self._with_opposite(first)
            step = self.between(*ends, second is not None) if ends else None
            if step is None or any(other.line.dwithin(step.line, self.patch) for other in steps):
                continue
            line = step.line
            # One bank gets no second try at what both could not show.
            if not second and any(line.hausdorff_distance(other) < SIDE * self.patch for other in refused):
                continue
            if self._is_real(line, first, second):
                steps.append(step)
            elif second and first.in_surface:
                refused.append(line)
        return steps

    def _is_taken(self, jump: Jump, steps: list[Step]) -> bool:
        stretch = shapely.LineString(self.shore.at(jump.ring, self.chainages(jump)))
        return any(stretch.dwithin(step.line, self.patch) for step in steps)

    def _pairs(self, jumps: list[Jump], longest: float) -> list[tuple[Jump, Jump | None]]:
        """A jump down and a jump up between the same two levels, the nearest first."""
        if not jumps:
            return []
        xy = np.concatenate([self.shore.at(j.ring, np.array([(j.start + j.end) / 2])) for j in jumps])
        is_down, upper, lower, scatter = np.array([(j.is_down, j.upper, j.lower, j.scatter) for j in jumps]).T
        places = shapely.points(xy)
        a, b = shapely.STRtree(places).query(places, "dwithin", distance=longest)
        height = np.minimum((upper - lower)[a], (upper - lower)[b])
        slack = AGREEMENT + AGREEMENT_SHARE * height + scatter[a] + scatter[b]
        agree = (np.abs(upper[a] - upper[b]) < slack) & (np.abs(lower[a] - lower[b]) < slack)
        a, b = (index[agree & (is_down[a] > is_down[b])] for index in (a, b))
        return [(jumps[a[k]], jumps[b[k]]) for k in np.lexsort((b, a, np.hypot(*(xy[a] - xy[b]).T)))]

    def _with_opposite(self, jump: Jump) -> tuple[Jump, Jump] | None:
        """It and the stretch of the far shore that is about square across, the jump down first."""
        reach = (jump.end - jump.start) / 2 + SLACK * self.patch
        before, start, after = self.shore.at(
            jump.ring, (jump.start + jump.end) / 2 + reach * np.arange(-1, 2)
        )
        inwards = (after - before)[::-1] * (-1, 1) / max(np.hypot(*(after - before)), OVERSHOOT)
        ray = shapely.LineString([start + k * inwards for k in (OVERSHOOT, MAX_LENGTH)])
        hits = shapely.get_coordinates(ray.intersection(self.crossable.boundary))
        if not len(hits):
            return None
        widths = np.hypot(*(hits - start).T)
        far, slack = (
            self.shore.place(hits[[np.argmin(widths)]]),
            min(_ASKEW * widths.min(), SIDE * self.patch),
        )
        start, end = far.chainage[0] - slack, far.chainage[0] + slack
        other = replace(jump, ring=int(far.ring[0]), is_down=not jump.is_down, start=start, end=end)
        return (jump, other) if jump.is_down else (other, jump)

    def _is_real(self, line: Geometry, first: Jump, second: Jump | None) -> bool:
        reach = SIDE * self.patch + first.end - first.start
        # Only returns close by both ends can show a step that runs far askew.
        is_sharp = all(jump.end - jump.start < 3 * self.patch for jump in (first, second) if jump)
        if not (first.in_surface or second or (is_sharp and self._is_far_bank_hidden(line, first))):
            return False
        is_shown = is_sharp and first.in_surface
        if not is_shown and line.length > MAX_SKEW * _widest(self._sides(line, reach + line.length)):
            return False
        # Among waves, only land at both ends can hold a step.
        if max(jump.scatter for jump in (first, second) if jump) > CALM:
            ends = shapely.get_coordinates(line)[[0, -1], None]
            if (
                np.linalg.norm(self.banks.points[:, XY] - ends, axis=2).min(axis=1, initial=np.inf).max()
                > reach
            ):
                return False
        # Where returns are few, it takes more water to find a swath that saw both sides.
        for further in (0, PERSISTENCE)[: 1 + first.in_surface]:
            sides = self._sides(line, reach + further)
            upper, lower = (Observations(*self._seen_in(side)) for side in sides)
            if np.isfinite(drop := _drop_in_a_swath(upper.surface, lower.surface)):
                least = max(MIN_STEP, first.height / 2 * first.in_surface)
                # Across a steep riffle the two sides differ too, but their slopes meet at the line.
                is_high = drop > least and not self._slopes_meet(line, upper.surface, lower.surface, least)
                return is_high and not self._is_bed(upper, lower)
        if min(len(upper.surface), len(lower.surface)) >= MIN_CLASSED:
            # Each side was flown at another time, and the tide or the stage may have changed between.
            if np.median(upper.surface[:, Z]) - np.median(lower.surface[:, Z]) < MIN_STEP:
                return False
            if line.length < NECK * _widest(sides):
                return True
        if first.in_surface:
            return False
        if not drop_between(sides[0], sides[1], line, self.gauges) > max(MIN_STEP, first.height / 2):
            return False
        return self._stays_up(line, first, sides[1]) and not self._is_quay(upper, lower)

    def _slopes_meet(self, line: Geometry, upper: Array, lower: Array, least: float) -> bool:
        high, low = (level_at(line, side, self.patch, 0.5) for side in (upper, lower))
        return high - low < least

    def _sides(self, line: Geometry, reach: float) -> list[Geometry]:
        """The water that adjoins the line on its left, and on its right."""
        near = self.polygon.intersection(line.buffer(reach, quad_segs=3))
        crest = shapely.get_coordinates(line)
        along = (crest[-1] - crest[0]) / np.hypot(*(crest[-1] - crest[0])) * (reach + line.length)
        longer, left = np.array([crest[0] - along, *crest, crest[-1] + along]), along[::-1] * (-1, 1)
        planes = (shapely.Polygon([*longer, longer[-1] + k * left, longer[0] + k * left]) for k in (1, -1))
        halves = (parts(near.intersection(plane)) for plane in planes)
        return [merged(half[shapely.dwithin(half, line, OVERSHOOT)]) for half in halves]

    def _seen_in(self, side: Geometry) -> tuple[Array, Array]:
        banks, surface = self.banks.points, self.surface.points
        return banks[contains(side.buffer(self.gauges.band), banks)], surface[contains(side, surface)]

    def _is_far_bank_hidden(self, line: Geometry, jump: Jump) -> bool:
        """As in the shadow of a cliff. A bank that shows, and does not jump, speaks against a step."""
        ends = self.shore.place(shapely.get_coordinates(line)[[0, -1] if jump.is_down else [-1, 0]])
        is_foot = self.banks.points[:, Z] < jump.upper + jump.height
        near, far = (self.shore.past(self.banks, *end)[is_foot] for end in zip(ends.ring, ends.chainage))
        seen, opposite = ((np.abs(past) < SIDE * self.patch).sum() for past in (near, far))
        # A shadow ends both ways, as the edge of the data does not.
        far = far[np.abs(far) < PERSISTENCE]
        return bool(opposite < HIDDEN_SHARE * seen and min((far < 0).sum(), (far > 0).sum()) >= SIDE)

    def _stays_up(self, line: Geometry, jump: Jump, below: Geometry) -> bool:
        """Whether all the water behind the line can be at the upper level: it is not if any lies low."""
        ends = self.shore.place(shapely.get_coordinates(line)[[0, -1]])
        (ring, other), (down, up) = ends.ring.tolist(), ends.chainage.tolist()
        if ring != other:
            return True
        arc, halfway = (down - up) % self.shore.lengths[ring], (jump.upper + jump.lower) / 2
        # What lies just below the line may be nearest to the shore above it.
        below = below.buffer(self.gauges.band)
        banks, surface = (
            placed.points[np.abs(self.shore.past(placed, ring, up + arc / 2)) < arc / 2]
            for placed in (self.banks, self.surface)
        )
        banks, surface = (own[~contains(below, own), Z] for own in (banks, surface))
        is_low = len(surface) >= MIN_CLASSED and np.quantile(surface, 0.25) < halfway
        is_enclosed = arc > ENCLOSURE * line.length
        return bool(is_enclosed and not is_low and len(banks) and np.quantile(banks, BANK_QUANTILE) > halfway)

    def _is_quay(self, upper: Observations, lower: Observations) -> bool:
        """Flat ground at the edge, where the shore below the line shelves, is a wall over the same water."""
        return (
            len(upper.surface) < MIN_CLASSED and self._shelves(lower.banks) and not self._shelves(upper.banks)
        )

    def _is_bed(self, upper: Observations, lower: Observations) -> bool:
        """Where the shore meets the upper level on both sides, green pulses have only lost the surface."""
        if not self._shelves(upper.banks) or not self._shelves(lower.banks):
            return False
        edges = np.array([np.quantile(side.banks[:, Z], BANK_QUANTILE) for side in (upper, lower)])
        return bool((np.abs(edges - np.median(upper.surface[:, Z])) < MIN_STEP / 2).all())

    def _shelves(self, banks: Array) -> bool:
        is_outer = self.shore.place(banks).distance > self.gauges.band / 2
        if is_outer.all() or not is_outer.any():
            return False
        return bool(np.median(banks[is_outer, Z]) - np.median(banks[~is_outer, Z]) > SHELVING)


def _widest(sides: list[Geometry]) -> float:
    return max((greatest_width(side) for side in sides if side.area), default=0.0)


def _drop_in_a_swath(upper: Array, lower: Array) -> float:
    """The median over the swaths that saw both sides; NaN if none did."""
    drops = []
    for swath in np.intersect1d(upper[:, SWATH], lower[:, SWATH]):
        high, low = (side[side[:, SWATH] == swath, Z] for side in (upper, lower))
        if min(len(high), len(low)) >= MIN_CLASSED:
            drops.append(np.median(high) - np.median(low))
    return float(np.median(drops)) if drops else np.nan
