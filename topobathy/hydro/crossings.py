"""Where water goes on unseen: under bridges and boughs, and through gaps between swaths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Array, Geometry, X, Y, group_mean, grown
from ..surface.cutting import cut_to
from ..surface.polygons import sorted_in_box
from .pools import LEVEL_SAMPLES, SAME_LEVEL, height_near
from .samples import LOWEST
from .score import ACROSS, TAKEN, Score
from .sightings import Candidate
from .surroundings import SavedBlocks, hidden_at
from .vicinity import Vicinities, Vicinity, by_first

# The longest crossing (m) under things, and through a gap in the data.
UNDER, THROUGH = 50.0, 150.0
# A way is open if the ground shows along under this share of it. It is through a gap if the second is empty.
GROUND_SHARE, EMPTY_SHARE = 0.15, 0.7
# So far to each side, in its lengths, a gap is looked at too.
ASIDE = 0.4
# The shores at its ends differ by under the first figure (m), and the second times its length.
LEVEL_STEP, LEVEL_SLOPE = 1.5, 0.02
# The shore's height is taken from so many samples. Of the ways from one place, those so much longer than the
# shortest lead to other water.
SHORE_SAMPLES, DETOUR = 15, 1.6
# Water beyond a strip of ground speaks with this share of the weight of water beyond a bridge.
PARTED = 0.5
# A river that shows as a sheet on both sides of a bridge falls by up to this slope.
CALM_SLOPE = 0.003
# A sheet that glitters so much may be rapids, which weirs and falls part from the water beside them.
WHITE = 0.8


@dataclass(frozen=True)
class Crossing:
    first: int
    second: int
    line: Geometry
    # From 0 to 1: how strongly water at one end speaks for the other.
    weight: float
    # Where the water would go on. None if ground parts them, as at a culvert or a weir.
    span: Geometry


def find_crossings(around: Vicinities) -> list[Crossing]:
    """The ways between areas at about one level, of those that one would make water."""
    is_likely = np.array([_is_likely(one) for one in around.areas], bool)
    pairs = around.pairs(is_likely, is_likely, THROUGH)
    # From the smaller, so that little of the larger is sent.
    rank = np.argsort(np.argsort(shapely.area(around.polygons), kind="stable"))
    pairs = pairs[rank[pairs[:, 0]] < rank[pairs[:, 1]]]
    found = around.judged(_ways_from, by_first(pairs), THROUGH)
    return _shortest([Crossing(first, *way) for first, ways in found.items() for way in ways])


def _is_likely(one: Candidate) -> bool:
    score = Score(one.score.evidence | {ACROSS: float(one.unflown is None)})
    # The rim of a gap runs along it, and would draw the crossing out of the water.
    return score.probability >= TAKEN and one.unflown is not one.polygon


def _ways_from(
    one: Candidate, others: dict[int, Candidate], vicinity: Vicinity
) -> list[tuple[int, Geometry, float, Geometry]]:
    cell, bounds = vicinity.scale.cell, grown(one.polygon.bounds, THROUGH + UNDER)
    outlines = [cut_to(other.polygon, bounds).normalize().simplify(cell / 2) for other in others.values()]
    lines = shapely.shortest_line(one.polygon.simplify(cell / 2), outlines)
    ways = [
        (number, line)
        for (number, other), line in zip(others.items(), lines)
        if line.length > cell and not _is_stepped(one, other, line)
    ]
    opened = _are_open(np.array([line for _, line in ways], object), vicinity.saved, cell) if ways else ()
    return [
        (number, line, 1.0, _span(one.polygon, others[number].polygon, line, cell))
        if is_open
        else (number, line, _weight_over_ground(one, others[number], line), None)
        for (number, line), is_open in zip(ways, opened)
        if is_open or line.length <= UNDER
    ]


def _is_stepped(first: Candidate, second: Candidate, line: Geometry) -> bool:
    step = _height(first.shore, line.coords[0]) - _height(second.shore, line.coords[1])
    return abs(step) > LEVEL_STEP + LEVEL_SLOPE * line.length


def _are_open(lines: Array, saved: SavedBlocks, cell: float) -> Array:
    lengths = shapely.length(lines)
    ends = shapely.get_coordinates(lines).reshape(-1, 2, 2)
    middle, aside = ends.mean(axis=1), (ends[:, 1] - ends[:, 0])[:, ::-1] * (ASIDE, -ASIDE)
    # A way across a gap has the gap on both hands; one along it has not.
    probes = shapely.linestrings(np.stack([middle - aside, middle + aside], axis=1))
    xy, way = shapely.get_coordinates(shapely.segmentize([*lines, *probes], cell), return_index=True)
    hidden, empty = (group_mean(way, flags, 2 * len(lines)).reshape(2, -1) for flags in hidden_at(saved, xy))
    # Each end lies on an outline, where the cell may be either.
    is_open = (1 - hidden[0]) * (lengths + cell) <= GROUND_SHARE * lengths + cell
    return is_open & ((lengths <= UNDER) | (empty.min(axis=0) >= EMPTY_SHARE))


def _weight_over_ground(first: Candidate, second: Candidate, line: Geometry) -> float:
    if all(not one.is_sheet or one.score.evidence.get("glitters", 0) > WHITE for one in (first, second)):
        return PARTED
    # Level land is too common beside water for mere nearness to speak for a sheet, but seldom lies as low.
    surfaces = [sorted_in_box(one.surface, grown(line.bounds, THROUGH)) for one in (first, second)]
    if min(map(len, surfaces)) < LEVEL_SAMPLES:
        return 0.0
    near, far = (height_near(surface, shapely.get_coordinates(line.centroid))[0] for surface in surfaces)
    return float(abs(near - far) < SAME_LEVEL + CALM_SLOPE * line.length)


def _shortest(ways: list[Crossing]) -> list[Crossing]:
    """Without the long ways through a gap that pass by a much shorter one."""
    near = shapely.STRtree([way.line for way in ways])
    return [
        way
        for way in ways
        if way.line.length <= UNDER
        or not any(
            DETOUR * ways[i].line.length < way.line.length
            and {ways[i].first, ways[i].second} & {way.first, way.second}
            and ways[i].span is not None
            and ways[i].line.length > UNDER / 2
            for i in near.query(way.line, "dwithin", distance=UNDER)
        )
    ]


def _height(shore: Array, place: tuple[float, float]) -> float:
    shore = sorted_in_box(shore, grown((*place, *place), THROUGH))
    shore = shore[np.isfinite(shore[:, LOWEST])]
    nearest = np.argsort(np.hypot(shore[:, X] - place[0], shore[:, Y] - place[1]))[:SHORE_SAMPLES]
    return float(np.quantile(shore[nearest, LOWEST], 0.25)) if len(nearest) else np.nan


def _span(first: Geometry, second: Geometry, line: Geometry, cell: float) -> Geometry:
    """The ground between the ends that two areas turn to each other."""
    reach = DETOUR * line.length + 4 * cell
    ends = [
        cut_to(own, grown(other.bounds, reach)).normalize().simplify(cell / 2)
        for own, other in ((first, second), (second, first))
    ]
    ways = [line]
    for own, other in (ends, ends[::-1]):
        corners = shapely.points(shapely.get_coordinates(shapely.segmentize(own, 2 * cell)))
        core = own.buffer(-cell / 2, quad_segs=1)
        shapely.prepare([other, core])
        across = shapely.shortest_line(other, corners[shapely.dwithin(other, corners, reach)])
        # A corner faces the other area if the way there does not lead back through its own.
        ways += list(across[~shapely.intersects(core, across)])
    return shapely.union_all(shapely.buffer(ways, 1.5 * cell, quad_segs=1))
