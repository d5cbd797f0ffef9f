"""The USGS size rules, which say what water is flattened."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..runtime.workers import Workers
from ..surface.polygons import holes, in_order, keeping_holes, merged, opened, parts, without_small_holes
from .bodies import LAKE, RIVER, Body, outlines
from .kinds import touching_groups
from .observations import TOUCHING

# A river may narrow to two thirds of the nominal width, for up to 800 m, without being cut.
NARROWS_WIDTH, NARROWS_LENGTH = 2 / 3, 800.0


@dataclass(frozen=True)
class SizeRules:
    lake_area: float
    river_width: float
    island_area: float


def apply_size_rules(bodies: list[Body], rules: SizeRules, workers: Workers) -> list[Body]:
    judged, areas = [], np.zeros(len(bodies))
    # The pools on the two sides of a sluice are one water.
    lakes = np.flatnonzero([body.kind == LAKE for body in bodies])
    for group in touching_groups(outlines(bodies)[lakes]):
        pools = (without_small_holes(bodies[index].polygon, rules.island_area) for index in lakes[group])
        areas[lakes[group]] = sum(pool.area for pool in pools)
    tasks = [partial(split_by_width, body, rules) for body in bodies if body.kind == RIVER]
    rivers = iter(list(workers.map("Measuring rivers", tasks, 0.02)))
    for body, area in zip(bodies, areas.tolist()):
        if body.kind == RIVER:
            judged += next(rivers)
        else:
            judged.append(replace(body, flatten=body.kind != LAKE or area >= rules.lake_area))
    # Nor is a pool left out of the river or the sea that it adjoins.
    taken = shapely.STRtree([body.polygon for body in judged if body.flatten and body.kind != LAKE])
    for index, body in enumerate(judged):
        if body.kind == LAKE and len(taken.query(body.polygon, "dwithin", distance=TOUCHING)):
            judged[index] = replace(body, flatten=True)
    return [replace(body, min_island=rules.island_area) for body in judged]


def small_islands(body: Body) -> Array:
    islands = holes(body.polygon)
    return islands[shapely.area(islands) < body.min_island]


def flooded(bodies: list[Body]) -> list[Body]:
    """Without the islands that are under the size rule. A pond on such an island goes under with it."""
    sunk = shapely.STRtree([island for body in bodies for island in small_islands(body)])
    return [
        replace(body, polygon=without_small_holes(body.polygon, body.min_island))
        for body in bodies
        if not len(sunk.query(body.polygon, "covered_by"))
    ]


def split_by_width(body: Body, rules: SizeRules) -> list[Body]:
    width = rules.river_width
    if width <= 0:
        return [body]
    # The channels round a narrow island are one river.
    wide_islands = ~shapely.is_empty(shapely.buffer(holes(body.polygon), -width))
    whole = keeping_holes(body.polygon, wide_islands).simplify(0.2)
    # 'Nominal' allows for a shore drawn a little inside the water.
    wide = parts(opened(whole, 0.47 * width))
    if not len(wide) or shapely.area(wide).sum() < min(3 * width**2, 0.5 * whole.area):
        return [replace(body, flatten=False)]
    middling = opened(whole, 0.47 * NARROWS_WIDTH * width)
    kept = merged(wide)
    for piece in parts(middling.difference(kept.buffer(0.1))):
        if _links(piece, wide) and piece.exterior.length / 2 - width < NARROWS_LENGTH:
            kept = kept.union(piece.buffer(0.3))
    river, beside = kept.buffer(0.1 * width), kept.buffer(1.5 * width, quad_segs=3)
    shapely.prepare(beside)
    # A corner, a bay or a short waist of the wide river stays with it.
    narrow = [piece for piece in parts(whole.difference(river)) if not beside.contains(piece)]
    streams = merged(body.polygon.intersection(merged(narrow).buffer(0.3)).difference(river))
    streams = merged([piece for piece in parts(streams) if piece.area > width])
    return [
        replace(body, polygon=polygon, flatten=flatten)
        for area, flatten in ((body.polygon.difference(streams), True), (streams, False))
        for polygon in in_order(parts(area))
        if polygon.area > 1
    ]


def _links(piece: Geometry, wide: Geometry) -> bool:
    return int(shapely.dwithin(wide, piece, 0.5).sum()) > 1
