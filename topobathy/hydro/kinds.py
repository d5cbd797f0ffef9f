"""Tells lakes, rivers, tidal and boundary water apart, and parts bodies that are several of them."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, linked_groups
from ..runtime.workers import Workers
from ..surface.polygons import (
    closed,
    greatest_width,
    in_order,
    mean_width,
    merged,
    opened,
    parts,
    without_small_holes,
)
from .bodies import BOUNDARY, LAKE, RIVER, TIDAL, Body, outlines
from .lifts import lifts_of
from .links import find_links
from .observations import (
    TOUCHING,
    Gauges,
    Observations,
    still_level,
)
from .readings import AnyGauges
from .slopes import (
    CHANNEL_SHAPE,
    FALLING_SHAPE,
    LAKE_FALL,
    LAKE_SHAPE,
    LEVEL_SHAPE,
    falls,
    slenderness,
    spans,
    surface_fall,
)
from .step_search import find_steps
from .steps import clear_of, cut

# Water that leaves the data along this many metres, and this share of its outline, has no far shore.
OPEN_WATER, OPEN_SHARE = 100.0, 0.3
# A break in that edge of up to this length (m) is passed over; and an island of up to this area (m²).
EDGE_BREAK, ISLET = 30.0, 400.0
# Open water within this many metres of the datum's zero is taken as tidal.
TIDAL_RANGE = 3.0
# Open water near the datum's zero must fall this far (m) to be a river.
SEA_FALL = 0.5
# Of unclassified returns from a sea, up to this share may be from its bed.
BED_SHARE = 0.3
# In widths of a river: the narrowest second exit from the data, and the widest piece that is still river.
MIN_EXIT, MAX_WIDENING = 0.4, 1.8
# The exits of a river are at least so many of its greatest width apart.
MIN_PASSAGE = 0.7
# A channel has this area (m²), and its mouths take no more than this share of its outline.
MIN_CHANNEL_AREA, MAX_MOUTH_SHARE = 200, 0.3
# The radii (m) of the discs with which still water is sought in a river.
BASIN_RADII = (25, 50, 100, 200, 400)


def touching_groups(polygons: Array, distance: float = TOUCHING) -> list[Array]:
    if not len(polygons):
        return []
    return linked_groups(
        len(polygons), *shapely.STRtree(polygons).query(polygons, "dwithin", distance=distance)
    )


@dataclass
class Typist:
    seen: AnyGauges
    envelope: Geometry
    # Water within this distance (m) of the envelope's edge leaves the data.
    tolerance: float

    @cached_property
    def _gauges(self) -> Gauges:
        return self.seen.load()

    @cached_property
    def _interior(self) -> Geometry:
        return self.envelope.buffer(-self.tolerance, join_style="mitre")

    def _near(self, polygons: Array) -> Typist:
        return replace(self, seen=self.seen.near(polygons))

    def _each_stepped(
        self, bodies: list[Body], part: Callable[[Typist, Body], list[Body]], workers: Workers
    ) -> list[list[Body]]:
        tasks = [partial(Typist._stepped, self._near(outlines([body])), body, part) for body in bodies]
        return list(workers.map("Telling rivers from lakes", tasks, 0.1))

    def _between(self, polygon: Geometry) -> tuple[Array, Typist]:
        """The pieces between its steps, and a typist for them."""
        typist, gauges = copy(self), self._gauges.settled(polygon)
        steps = find_steps(polygon, replace(gauges, unclassed=self._gauges.unclassed))
        pieces = cut(polygon, steps)
        typist._gauges = clear_of(steps, gauges)
        return pieces if len(pieces) > 1 else np.array([polygon], object), typist

    def _open_edges(self, polygon: Geometry) -> Array:
        """Where the outline follows or leaves the edge of the data."""
        edges = shapely.get_parts(polygon.exterior.simplify(0.1).difference(self._interior))
        edges = edges[shapely.length(edges) > 0]
        return shapely.get_parts(shapely.line_merge(shapely.multilinestrings(edges))) if len(edges) else edges

    def kind(self, polygon: Geometry) -> str:
        seen = self._gauges.of(polygon)
        exits = self._open_edges(polygon)
        if _is_open(polygon, exits):
            return RIVER if self._flows_past(polygon, seen) else self._open_kind(seen)
        if _passes_through(polygon, exits):
            return RIVER
        shape, is_seen = slenderness(polygon), spans(polygon, seen.surface)
        # The ground round an embanked pond falls too.
        least = FALLING_SHAPE if is_seen or len(exits) else LAKE_SHAPE
        if shape >= least and falls(polygon, seen):
            return RIVER
        # Banks alone cannot show that a channel is level.
        least = LEVEL_SHAPE if is_seen else FALLING_SHAPE
        return RIVER if shape >= least and len(exits) else LAKE

    def _flows_past(self, polygon: Geometry, seen: Observations) -> bool:
        """Whether water with no far shore is a river. Surf, cliffs and beaches give a sea no fall."""
        if lifts_of(seen).any():
            return False
        if self._open_kind(seen) == TIDAL:
            return surface_fall(polygon, seen.surface, BED_SHARE) > SEA_FALL
        return falls(polygon, seen)

    @staticmethod
    def _open_kind(seen: Observations) -> str:
        return BOUNDARY if abs(still_level(seen)) > TIDAL_RANGE else TIDAL

    def typed(self, bodies: list[Body], workers: Workers) -> list[Body]:
        """Supplied polygons keep their shape, unless a step parts two kinds of water in one."""
        if all(body.kind for body in bodies):
            return bodies
        typed: list[Body] = []
        is_stated: list[bool] = []
        stepped = iter(self._each_stepped([body for body in bodies if not body.kind], Typist._whole, workers))
        for body in bodies:
            own = [body] if body.kind else next(stepped)
            typed += [replace(body, kind=own[0].kind)] if len({part.kind for part in own}) == 1 else own
            is_stated += [bool(body.kind)] * (len(typed) - len(is_stated))
        linked = self._as_rivers(typed, workers, with_touching=True)
        return [given if stated else body for given, body, stated in zip(typed, linked, is_stated)]

    def parted(self, bodies: list[Body], workers: Workers) -> list[Body]:
        """Found water, as the lakes and sea in it and the rivers between them."""
        return [part for own in self._each_stepped(bodies, Typist._parted, workers) for part in own]

    def linked(self, bodies: list[Body], workers: Workers) -> list[Body]:
        """Found water that has been parted, with the pieces of one river typed as that."""
        return self._as_rivers(bodies, workers, with_touching=False)

    def _as_rivers(self, bodies: list[Body], workers: Workers, with_touching: bool) -> list[Body]:
        inland = np.flatnonzero([body.kind in (LAKE, RIVER) for body in bodies])
        polygons, bodies = outlines(bodies)[inland], list(bodies)
        links = find_links(polygons, np.ones(len(polygons), bool), self.seen, workers)
        pairs = [(link.members[0], other) for link in links for other in link.members[1:]]
        if with_touching:
            pairs += shapely.STRtree(polygons).query(polygons, "dwithin", distance=TOUCHING).T.tolist()
        for group in linked_groups(len(inland), *np.array(pairs, np.int64).reshape(-1, 2).T) if pairs else []:
            if len(group) > 1 and any(bodies[index].kind == LAKE for index in inland[group]):
                gaps = [link.gap for link in links if link.members[0] in group]
                whole = parts(closed(merged([*polygons[group], *gaps]), TOUCHING))
                if len(whole) == 1 and self._near(whole).kind(whole[0]) == RIVER:
                    for index, body in zip(
                        inland[group], _narrow_as_river([bodies[i] for i in inland[group]])
                    ):
                        bodies[index] = body
        return bodies

    def _stepped(self, body: Body, part: Callable[[Typist, Body], list[Body]]) -> list[Body]:
        """Each piece between its steps is typed on its own."""
        pieces, typist = self._between(body.polygon)
        bodies = [own for piece in pieces for own in part(typist, replace(body, polygon=piece))]
        if len(pieces) == 1:
            return bodies
        # Steps make any two ponds fall, so that alone shows no river.
        is_through = _passes_through(body.polygon, self._open_edges(body.polygon))
        if is_through or any(own.kind == RIVER or self._is_tailwater(own.polygon) for own in bodies):
            bodies = _narrow_as_river(bodies)
        # A river is one body for the size rules, however many steps it takes.
        rivers = in_order(parts(merged([own.polygon for own in bodies if own.kind == RIVER])))
        still = [own for own in bodies if own.kind != RIVER]
        return [*(replace(body, polygon=river, kind=RIVER) for river in rivers), *still]

    def _is_tailwater(self, piece: Geometry) -> bool:
        """Whether a piece beside a step is a channel, however level."""
        return slenderness(piece) >= (CHANNEL_SHAPE if len(self._open_edges(piece)) else LEVEL_SHAPE)

    def _whole(self, body: Body) -> list[Body]:
        return [replace(body, kind=self.kind(body.polygon))]

    def _parted(self, body: Body) -> list[Body]:
        rest, still = body.polygon, []
        for radius in BASIN_RADII:
            for basin, kind in self._basins(rest, radius):
                still.append((basin, kind))
                rest = merged(rest.difference(basin))
        # A lagoon that stands at the level of the sea that it opens on is part of it.
        tides = np.array(
            [still_level(self._gauges.of(basin)) for basin, kind in still if kind == TIDAL and len(still) > 1]
        )
        for index, (basin, kind) in enumerate(still if len(tides) else []):
            if kind == LAKE and (np.abs(tides - still_level(self._gauges.of(basin))) < LAKE_FALL).any():
                still[index] = basin, TIDAL
        channels = [piece for piece in parts(rest) if self._is_channel(piece, still)]
        if not still or not channels:
            is_sea = any(kind == TIDAL for _, kind in still)
            return [replace(body, kind=TIDAL)] if is_sea else self._whole(body)
        pieces = [(piece, RIVER) for piece in channels]
        for piece in in_order(parts(body.polygon.difference(merged(channels)))):
            kind = max(still, key=lambda basin: basin[0].intersection(piece).area)[1]
            pieces += [(piece, kind)] if piece.area > 1 else []
        return [replace(body, polygon=polygon, kind=kind) for polygon, kind in pieces]

    def _is_channel(self, piece: Geometry, still: list[tuple[Geometry, str]]) -> bool:
        """Against a bay or a corner of a lake, which is as level as the lake."""
        if not still or piece.area < MIN_CHANNEL_AREA or slenderness(piece) < CHANNEL_SHAPE:
            return False
        mouths = [
            piece.exterior.intersection(b.buffer(0.5)).length for b, _ in still if b.dwithin(piece, 0.5)
        ]
        if sum(mouths) > MAX_MOUTH_SHARE * piece.exterior.length:
            return False
        if len(mouths) > 1 and all(kind == TIDAL for basin, kind in still if basin.dwithin(piece, 0.5)):
            return False
        return len(mouths) > 1 or len(self._open_edges(piece)) > 0 or falls(piece, self._gauges.of(piece))

    def _basins(self, area: Geometry, radius: float) -> list[tuple[Geometry, str]]:
        found = []
        for polygon in parts(area):
            edges = self._open_edges(polygon)
            edges = edges[shapely.length(edges) >= OPEN_WATER]
            if not len(edges) and polygon.area < 12 * radius**2:
                continue
            # Beyond a long open edge there is more water, however narrow the strip inside the data.
            beyond = merged(shapely.buffer(edges, 3 * radius)).difference(self.envelope.buffer(-0.5))
            wide = opened(without_small_holes(polygon, ISLET).simplify(0.3).union(beyond), radius).buffer(1)
            for basin in parts(polygon.intersection(wide)):
                contact = basin.exterior.difference(polygon.boundary.buffer(0.01)).length
                exits = self._open_edges(basin)
                is_sea = _is_open(basin, exits) and shapely.length(exits).sum() > 1.5 * contact
                is_lake = not basin.buffer(-2 * radius).is_empty and slenderness(basin) < LAKE_SHAPE
                if is_sea or is_lake:
                    seen = self._gauges.of(basin)
                    kind = self._open_kind(seen) if is_sea else LAKE
                    # A river that leaves by a corner of the data looks open there, and may show no level.
                    is_doubtful = kind == BOUNDARY or (is_sea and np.isnan(still_level(seen)))
                    if is_doubtful and basin.area < min(OPEN_WATER**2, polygon.area / 2):
                        continue
                    if not (self._flows_past(basin, seen) if is_sea else falls(basin, seen, LAKE_FALL)):
                        found.append((basin, kind))
        return found


def _narrow_as_river(bodies: list[Body]) -> list[Body]:
    """Of the pieces of one river, only those that are much wider than its channel are still water."""
    polygons = outlines(bodies)
    widths = greatest_width(shapely.simplify(polygons, 0.2))
    is_river = np.array([body.kind == RIVER for body in bodies])
    is_channel = is_river | (np.array([slenderness(polygon) for polygon in polygons]) >= LAKE_SHAPE)
    channel = widths[is_channel].max() if is_channel.any() else np.quantile(widths, 0.5, method="lower")
    return [
        replace(body, kind=RIVER)
        if body.kind in (LAKE, BOUNDARY) and width < MAX_WIDENING * channel
        else body
        for body, width in zip(bodies, widths)
    ]


def _is_open(polygon: Geometry, exits: Array) -> bool:
    """Whether it has no far shore. Headlands and islands may break its edge into several."""
    lengths, outline = shapely.length(exits), polygon.exterior.length
    longest = max((lengths[run].sum() for run in touching_groups(exits, EDGE_BREAK)), default=0)
    is_long = longest >= max(OPEN_WATER, OPEN_SHARE * outline)
    return bool(is_long or lengths.sum() >= 2 * max(OPEN_WATER, OPEN_SHARE * outline))


def _passes_through(polygon: Geometry, exits: Array) -> bool:
    """Against a lake whose one edge in the data is broken by an island."""
    exits = exits[shapely.length(exits) > MIN_EXIT * mean_width(polygon)]
    if len(exits) < 2:
        return False
    passage = shapely.distance(exits[:, None], exits).max() / MIN_PASSAGE
    # Nothing is wider than a disc of its area, which spares measuring a long river.
    widest = 2 * (np.sqrt(polygon.area / np.pi) + 0.2)
    return bool(passage > widest or passage > greatest_width(polygon.simplify(0.2), 1.0))
