"""What may be water but was not taken, so that someone can look at it."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..arrays import Geometry
from ..surface.polygons import closed, in_order, mean_width, merged, opened, parts, without_small_holes
from .bodies import RIVER, Body
from .kinds import slenderness, touching_groups
from .scale import WINDOW
from .score import POSSIBLE, Score
from .sightings import Candidate
from .sizes import SizeRules, split_by_width

# A large area is shown, whatever its score, if it has this much of any of this evidence.
BASIN_OR_LEVEL, CLEARLY = ("shore rises", "below the banks", "dead level"), 0.5
# Or more than this much of this together, which takes two kinds: dark paving has one.
LOOKS, MANY_LOOKS = ("dark", "glitters", "returns from below"), 1.1
# A speck is under this size, in m² or in cells, and a sliver under this width, in metres or in cells.
SPECK_AREA, SPECK_CELLS, SLIVER_WIDTH, SLIVER_CELLS = 100.0, 25, 3.0, 3
# What has a lake's area but under this share of a river's width is a ditch, or a strip along a shore.
STRIP_SHARE = 0.25
# Under a lake's area, only a channel of this slenderness may be a river.
REACH_SHAPE = 6.0
LEAST_CONFIDENCE = 0.01


@dataclass(frozen=True)
class Possible:
    polygon: Geometry
    confidence: float
    # The weightiest evidence for water, and against it.
    pros: str
    cons: str
    # Whether it would be flattened if it were water.
    is_large: bool = True
    # If not, the outline is that of its void or its level returns, which stop short of the shore.
    has_shore: bool = False

    @classmethod
    def of(cls, polygon: Geometry, score: Score) -> Possible:
        confidence = max(round(score.probability, 2), LEAST_CONFIDENCE)
        return cls(polygon, confidence, score.reasons(1), score.reasons(-1) or "too little speaks for it")

    @classmethod
    def of_found(cls, body: Body) -> Possible:
        return cls(body.polygon, body.confidence, body.evidence, "your water leaves it out", body.flatten)

    @property
    def reason(self) -> str:
        return f"For: {self.pros or 'nothing clear'}. Against: {self.cons}."


def doubtful(areas: list[Candidate], lake_area: float, cell: float) -> list[Candidate]:
    """Those that nearly passed, and large ones that lie as water does, each joined with its neighbours."""
    found = []
    for group in _neighbours([one for one in areas if not one.is_water and _is_in_question(one)], cell):
        is_large = sum(one.polygon.area for one in group) >= lake_area
        likely = [one for one in group if one.score.probability >= POSSIBLE]
        found += [group] if is_large else _neighbours(likely, cell)
    return [one for group in found for one in joined(group, cell) if one.polygon.area >= _speck(cell)]


def _is_in_question(area: Candidate) -> bool:
    lies_so = any(area.score.evidence.get(name, 0) >= CLEARLY for name in BASIN_OR_LEVEL)
    looks_so = sum(area.score.evidence.get(name, 0) for name in LOOKS) > MANY_LOOKS
    return lies_so or looks_so or area.score.probability >= POSSIBLE


def _neighbours(areas: list[Candidate], cell: float) -> list[list[Candidate]]:
    """A sheet stops half a window short of whatever breaks it."""
    groups = touching_groups(np.array([one.polygon for one in areas], object), WINDOW * cell)
    return [[areas[index] for index in group] for group in groups]


def joined(group: list[Candidate], cell: float) -> list[Candidate]:
    """With the gaps between them closed, and the evidence of each weighed by its area."""
    if not group:
        return []
    sizes = [one.polygon.area for one in group]
    evidence = {
        name: float(np.average([one.score.evidence.get(name, 0) for one in group], weights=sizes))
        for name in sorted({name for one in group for name in one.score.evidence})
    }
    whole = closed(merged([one.polygon.simplify(cell) for one in group]), WINDOW * cell / 2)
    return [Candidate(polygon, score=Score(evidence)) for polygon in in_order(parts(whole))]


def uncovered(areas: list[Possible], water: Geometry, rules: SizeRules, cell: float) -> list[Possible]:
    """What the water leaves of them. Those over the size rules come first, and then the likeliest."""
    taken, left = shapely.STRtree(parts(water)), []
    for area in areas:
        rest = area.polygon.difference(merged(taken.geometries[np.sort(taken.query(area.polygon))]))
        for polygon in in_order(parts(_without_slivers(rest, area.polygon, cell))):
            if polygon.area >= _speck(cell):
                is_large = area.is_large and _meets(polygon, rules)
                left.append(replace(area, polygon=polygon, is_large=is_large))
    return sorted(left, key=lambda one: (not one.is_large, -one.confidence, -one.polygon.area))


def _without_slivers(rest: Geometry, whole: Geometry, cell: float) -> Geometry:
    """Two drawings of one shore never quite agree."""
    if np.isclose(rest.area, whole.area):
        return whole
    radius = max(SLIVER_WIDTH, SLIVER_CELLS * cell) / 2
    return merged(rest).intersection(opened(merged(rest).simplify(radius / 8), radius).buffer(radius / 2))


def _speck(cell: float) -> float:
    return max(SPECK_AREA, SPECK_CELLS * cell**2)


def _meets(polygon: Geometry, rules: SizeRules) -> bool:
    """As a lake or as a river, since what it would be is not known."""
    whole = without_small_holes(polygon, rules.island_area)
    if whole.area >= rules.lake_area and mean_width(whole) >= STRIP_SHARE * rules.river_width:
        return True
    is_reach = slenderness(whole) >= REACH_SHAPE
    return is_reach and any(body.flatten for body in split_by_width(Body(whole, RIVER), rules))
