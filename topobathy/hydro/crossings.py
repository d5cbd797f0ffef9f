"""Where water goes on unseen: under bridges and boughs, and through gaps between swaths."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Array, Geometry, X, Y, Z, group_mean, grown
from ..surface.cutting import cut_to
from .surroundings import SavedBlocks, hidden_at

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


@dataclass(frozen=True)
class Crossing:
    first: int
    second: int
    line: Geometry
    # If not, ground parts them: a culvert, a weir, or a bridge that is classed as ground.
    is_open: bool
    # From 0 to 1: how strongly water at one end speaks for the other.
    weight: float = 1.0


def find_crossings(polygons: Array, shores: list[Array], saved: SavedBlocks, cell: float) -> list[Crossing]:
    """The ways between areas at about one level. `shores` has X, Y and the height of each one's shore."""
    outlines = shapely.simplify(polygons, cell / 2)
    first, second = shapely.STRtree(outlines).query(outlines, "dwithin", distance=THROUGH)
    first, second = first[first < second], second[first < second]
    lines = shapely.shortest_line(outlines[first], outlines[second])
    is_apart = shapely.length(lines) > cell
    first, second, lines = first[is_apart], second[is_apart], lines[is_apart]
    if not len(lines):
        return []
    lengths = shapely.length(lines)
    ends = shapely.get_coordinates(lines).reshape(-1, 2, 2)
    middle, aside = ends.mean(axis=1), (ends[:, 1] - ends[:, 0])[:, ::-1] * (ASIDE, -ASIDE)
    # A way across a gap has the gap on both hands; one along it has not.
    probes = shapely.linestrings(np.stack([middle - aside, middle + aside], axis=1))
    xy, way = shapely.get_coordinates(shapely.segmentize([*lines, *probes], cell), return_index=True)
    hidden, empty = (group_mean(way, flags, 2 * len(lines)).reshape(2, -1) for flags in hidden_at(saved, xy))
    # Each end lies on an outline, where the cell may be either.
    is_open = (1 - hidden[0]) * (lengths + cell) <= GROUND_SHARE * lengths + cell
    is_open &= (lengths <= UNDER) | (empty.min(axis=0) >= EMPTY_SHARE)
    kept = is_open | (lengths <= UNDER)
    ways = [
        Crossing(a, b, line, is_clear)
        for a, b, line, is_clear in zip(
            *(values[kept].tolist() for values in (first, second, lines, is_open))
        )
        if not abs(_height(shores[a], line.coords[0]) - _height(shores[b], line.coords[1]))
        > LEVEL_STEP + LEVEL_SLOPE * line.length
    ]
    near = shapely.STRtree([way.line for way in ways])
    return [
        way
        for way in ways
        if way.line.length <= UNDER
        or not any(
            DETOUR * ways[i].line.length < way.line.length
            and {ways[i].first, ways[i].second} & {way.first, way.second}
            and ways[i].is_open
            and ways[i].line.length > UNDER / 2
            for i in near.query(way.line, "dwithin", distance=UNDER)
        )
    ]


def _height(shore: Array, place: tuple[float, float]) -> float:
    shore = shore[np.isfinite(shore[:, Z])]
    nearest = np.argsort(np.hypot(shore[:, X] - place[0], shore[:, Y] - place[1]))[:SHORE_SAMPLES]
    return float(np.quantile(shore[nearest, Z], 0.25)) if len(nearest) else np.nan


def span_of(first: Geometry, second: Geometry, line: Geometry, cell: float) -> Geometry:
    """The ground between the ends that two areas turn to each other."""
    reach = DETOUR * line.length + 4 * cell
    ends = [
        cut_to(own, grown(other.bounds, reach)).simplify(cell / 2)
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
