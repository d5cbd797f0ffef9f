"""The gaps between the pieces of one river: unflown ground, trees, or water that was taken for land."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, Z
from ..runtime.workers import Workers
from ..surface.polygons import contains, greatest_width, merged, parts
from .observations import TOUCHING, still_level
from .readings import AnyGauges

# The longest gap: in metres, and in widths of the river.
MAX_GAP, MAX_GAP_WIDTHS = 200.0, 6
# An end is judged over so many widths. It points at the other within this angle, and is no more than so
# many times as wide.
END_WIDTHS, MAX_TURN, MAX_WIDTH_RATIO = 3, np.radians(50), 2.5
# The braids of one end lie within this angle of its heading.
MAX_FORK = np.radians(30)
# Ground that stands this far (m) above the water closes an end, if it is so dense beside that on the banks.
DAM_HEIGHT, DAM_DENSITY = 0.2, 0.3


@dataclass(frozen=True)
class Link:
    # The two channels, and any scraps of water between them.
    members: list[int]
    gap: Geometry


@dataclass(frozen=True)
class _End:
    water: Geometry
    width: float
    # Towards the gap.
    heading: Array


def find_links(polygons: Array, is_channel: Array, gauges: AnyGauges, workers: Workers) -> list[Link]:
    """Between channels whose ends face each other, with no dam or road fill across either."""
    polygons = shapely.force_2d(polygons)
    links: list[Link] = []
    tree = shapely.STRtree(polygons)
    near = sorted(tree.query(polygons, "dwithin", distance=MAX_GAP).T.tolist())
    pairs = [pair for pair in near if pair[0] < pair[1] and is_channel[pair].all()]
    tasks = [partial(_gap, polygons[a], polygons[b], gauges.near(polygons[[a, b]])) for a, b in pairs]
    for gap, (first, second) in zip(workers.map("Linking rivers", tasks, 0.02), pairs):
        if gap is None or any(gap.intersects(link.gap) for link in links):
            continue
        scraps = sorted(set(tree.query(gap, "intersects").tolist()) - {first, second})
        if shapely.area(polygons[scraps]).sum() < gap.area / 2:
            links.append(Link([first, second, *scraps], merged(gap.difference(merged(polygons[scraps])))))
    return links


def _gap(a: Geometry, b: Geometry, gauges: AnyGauges) -> Geometry | None:
    line = shapely.shortest_line(a, b)
    if line.length <= TOUCHING:
        return None
    tips = shapely.get_parts(line.boundary)
    ends = [_end(a, tips[0]), _end(b, tips[1])]
    if not (ends[0] and ends[1]):
        return None
    one, other = ends[0], ends[1]
    narrow, wide = sorted((one.width, other.width))
    if wide > MAX_WIDTH_RATIO * narrow or line.length > MAX_GAP_WIDTHS * wide:
        return None
    mouths = [end.water.intersection(tip.buffer(end.width)) for end, tip in zip((one, other), tips)]
    across = np.diff(shapely.get_coordinates(shapely.centroid(mouths)), axis=0)[0]
    if min(one.heading @ across, -other.heading @ across) < np.cos(MAX_TURN) * np.hypot(*across):
        return None
    gaps = parts(shapely.union_all(mouths).convex_hull.difference(a).difference(b))
    gaps = gaps[shapely.dwithin(gaps, a, TOUCHING) & shapely.dwithin(gaps, b, TOUCHING)]
    if len(gaps) != 1:
        return None
    middle = shapely.LineString(shapely.centroid(mouths)).buffer(narrow / 4)
    is_closed = any(_is_dammed(end.water, gaps[0].intersection(middle), gauges) for end in (one, other))
    return None if is_closed else gaps[0]


def _end(polygon: Geometry, tip: Geometry) -> _End | None:
    """None unless the water runs back from the tip as a channel does."""

    def near(reach: float) -> Geometry:
        return min(parts(polygon.intersection(tip.buffer(reach))), key=tip.distance)

    width = greatest_width(near(MAX_GAP / 2), 0.5)
    if not width:
        return None
    water = near(END_WIDTHS * width)
    rear = water.difference(tip.buffer(END_WIDTHS * width / 2))
    if rear.is_empty or greatest_width(water, 0.5) > 1.5 * width:
        return None
    heading = np.diff(shapely.get_coordinates([rear.centroid, water.difference(rear).centroid]), axis=0)[0]
    length = float(np.hypot(*heading))
    # Beside the middle of a channel the water runs off both ways, even on the outside of a bend.
    arms = parts(rear)[shapely.area(parts(rear)) > rear.area / 4]
    offsets = shapely.get_coordinates(tip) - shapely.get_coordinates(shapely.centroid(arms))
    is_forked = len(arms) > 1 and (offsets @ heading < np.cos(MAX_FORK) * length * np.hypot(*offsets.T)).any()
    return _End(water, width, heading / length) if length > 0.75 * width and not is_forked else None


def _is_dammed(water: Geometry, beyond: Geometry, gauges: AnyGauges) -> bool:
    seen = gauges.of(water)
    ground = seen.banks[contains(beyond, seen.banks), Z]
    band = water.buffer(gauges.band).difference(water)
    if len(ground) <= DAM_DENSITY * len(seen.banks) * band.intersection(beyond).area / band.area:
        return False
    return bool(np.median(ground) > still_level(seen) + DAM_HEIGHT)
