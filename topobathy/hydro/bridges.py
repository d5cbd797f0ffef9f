"""Bridge decks, the lines that keep the ground open under them, and rivers that were cut at them."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, at_least, grown, row_order
from ..reading.classes import LAND, Role
from ..reading.store import PointStore
from ..reading.window import Window, has_role, xyz
from ..runtime.workers import Workers
from ..surface.grid import Grid, blocks_over
from ..surface.polygons import closed, clusters, contains, in_order, mean_width, merged, parts
from .bodies import RIVER, SUPPLIED, Body, outlines
from .kinds import TOUCHING

# The widest deck, in metres, across which two supplied reaches are joined.
MAX_DECK_WIDTH = 50.0
LINE_SPACING = 2.0
# The smallest deck, in cells. A gap with at most this share of the usual ground points has none.
MIN_DECK_CELLS, STRAY_GROUND = 6, 0.05


def find_decks(store: PointStore, workers: Workers) -> Array:
    if not store.count([Role.BRIDGE]):
        return parts([])
    cell = max(0.5, round(store.spacing, 1))
    near = merged(shapely.box(*(store.boxes_of(Role.BRIDGE) + (-1, -1, 1, 1)).T)).intersection(store.cover)
    tasks = [
        partial(_block_decks, store.window(block.bounds), block)
        for block in blocks_over(near, cell, store.block_size)
    ]
    cells = merged([p for found in workers.map("Finding bridges", tasks, 0.05) for p in found])
    # Buffering all of a survey's decks at once would take 5 kB a vertex.
    decks = parts([closed(deck, 3 * cell).simplify(cell / 2) for deck in clusters(cells, 4 * cell)])
    decks = decks[shapely.area(decks) > MIN_DECK_CELLS * cell**2]
    return in_order(shapely.polygons(shapely.get_exterior_ring(decks)))


def _block_decks(window: Window, block: Grid) -> Array:
    points = window.read([Role.BRIDGE])
    return block.outline(block.count(points["x"], points["y"]) > 0)


def lines_under(decks: Array, store: PointStore, roles: tuple[Role, ...], workers: Workers) -> list[Geometry]:
    """3D lines that carry the ground from one side of each deck to the other.

    Without them a TIN joins the two abutments, and leaves a saddle or a dam in the channel.
    """
    gap = at_least(1.0, store.terrain_spacing)
    tasks = [
        partial(_deck_lines, store.window(grown(deck.bounds, 10 * gap)), deck, roles, gap) for deck in decks
    ]
    return [line for lines in workers.map("Finding bridges", tasks, 0.05) for line in lines]


def _deck_lines(window: Window, deck: Geometry, roles: tuple[Role, ...], gap: float) -> list[Geometry]:
    ground = xyz(window.read(roles))
    ground = ground[contains(deck.buffer(10 * gap), ground)]
    # In an order of their own, and the lowest of those that share XY, as in the TIN.
    ground = ground[row_order(ground)]
    ground = ground[np.diff(ground[:, :2], axis=0, prepend=np.inf).any(axis=1)]
    if len(ground) < 3:
        return []
    tree = shapely.STRtree(shapely.points(ground[:, :2]))
    crossings = _best_crossings(deck.buffer(gap / 2), ground[:, 2], tree, gap)
    # Each end is a measured point; and where the laser saw under the deck, no line is needed.
    distance, vertex = _nearest(tree, crossings)
    hidden = _nearest(tree, crossings.mean(axis=1))[0] > 1.5 * gap
    vertex = vertex[hidden & (distance < 3 * gap).all(axis=1)]
    vertex = vertex[np.sort(np.unique(vertex[:, 0], return_index=True)[1])]
    vertex = vertex[np.sort(np.unique(vertex[:, 1], return_index=True)[1])]
    found = shapely.linestrings(ground[vertex])
    first, second = shapely.STRtree(found).query(found, "intersects")
    return list(np.delete(found, second[first < second]))


def _nearest(tree: shapely.STRtree, xy: Array) -> tuple[Array, Array]:
    """Distance and index. scipy's tree would take longer to import than all the decks to span."""
    places = shapely.points(xy.reshape(-1, 2))
    (_, index), distance = tree.query_nearest(places, return_distance=True, all_matches=False)
    return distance.reshape(xy.shape[:-1]), index.reshape(xy.shape[:-1])


def _best_crossings(deck: Geometry, heights: Array, tree: shapely.STRtree, gap: float) -> Array:
    """Parallel lines over the deck, along the channel: their ends are low and alike, not on the road."""
    centre, radius = shapely.get_coordinates(deck.centroid)[0], 2 * shapely.minimum_bounding_radius(deck)
    offsets = np.arange(-radius, radius, max(LINE_SPACING, 2 * gap))[:, None]
    best, least = np.empty((0, 2, 2)), np.inf
    for angle in np.radians(np.arange(0, 180, 7.5)):
        along, across = np.array([np.cos(angle), np.sin(angle)]), np.array([-np.sin(angle), np.cos(angle)])
        rays = np.stack([centre + offsets * across + sign * radius * along for sign in (-1, 1)], axis=1)
        pieces = shapely.get_parts(shapely.intersection(shapely.linestrings(rays), deck))
        pieces = pieces[shapely.length(pieces) > mean_width(deck) / 2]
        if not len(pieces):
            continue
        ends = np.stack([shapely.get_coordinates(shapely.get_point(pieces, end)) for end in (0, -1)], axis=1)
        z = heights[_nearest(tree, ends)[1]]
        cost = (
            np.average(z.max(axis=1), weights=shapely.length(pieces)) + 0.002 * shapely.length(pieces).mean()
        )
        if cost < least:
            best, least = ends, cost
    return best


def draped(lines: Array, store: PointStore, roles: tuple[Role, ...]) -> list[Geometry]:
    """Supplied lines. One without heights runs straight between the ground at its two ends."""
    result = []
    for line in shapely.get_parts(lines):
        coordinates = shapely.get_coordinates(line, include_z=True)
        if np.isnan(coordinates[:, 2]).any() or not coordinates[:, 2].any():
            ends = [_ground_at(store, roles, xy) for xy in coordinates[[0, -1], :2]]
            along = np.append(0, np.cumsum(np.hypot(*np.diff(coordinates[:, :2], axis=0).T)))
            coordinates[:, 2] = np.interp(along, along[[0, -1]], ends)
        if np.isfinite(coordinates).all():
            result.append(shapely.LineString(coordinates))
    return result


def _ground_at(store: PointStore, roles: tuple[Role, ...], xy: Array) -> float:
    ground = xyz(store.window(grown((*xy, *xy), max(20, 5 * store.terrain_spacing))).read(roles))
    return (
        float(np.median(ground[np.argsort(np.hypot(*(ground[:, :2] - xy).T))[:3], 2]))
        if len(ground)
        else np.nan
    )


def join_across_decks(bodies: list[Body], store: PointStore) -> list[Body]:
    """Closes the gap between two reaches where a deck, or no ground, lies between. Road fill is a culvert."""
    bodies = list(bodies)
    polygons = outlines(bodies)
    near = {
        tuple(pair)
        for pair in shapely.STRtree(polygons).query(polygons, "dwithin", distance=MAX_DECK_WIDTH).T
    }
    for first, second in sorted(pair for pair in near if pair[0] < pair[1]):
        # Where both were found from the points, the decks between them have been dealt with.
        if SUPPLIED not in (bodies[first].evidence, bodies[second].evidence):
            continue
        a, b = polygons[first], polygons[second]
        width = a.distance(b)
        if width <= TOUCHING or RIVER not in (bodies[first].kind, bodies[second].kind):
            continue
        reach = 1.25 * width + 0.2
        faces = [one.boundary.intersection(other.buffer(reach)) for one, other in ((a, b), (b, a))]
        gaps = parts(shapely.union(*faces).convex_hull.difference(a).difference(b))
        gaps = gaps[shapely.dwithin(gaps, a, 1e-3) & shapely.dwithin(gaps, b, 1e-3)]
        others = np.delete(outlines(bodies), [first, second])
        for gap in gaps:
            if not shapely.intersects(gap.buffer(-TOUCHING), others).any() and _is_spanned(gap, store):
                owner = min(
                    (i for i in (first, second) if bodies[i].kind == RIVER),
                    key=lambda i: tuple(shapely.bounds(polygons[i])),
                )
                joined = parts(
                    bodies[owner].polygon.union(
                        gap.buffer(1e-3, join_style="mitre").difference(b if owner == first else a)
                    )
                )
                bodies[owner] = replace(bodies[owner], polygon=max(joined, key=lambda polygon: polygon.area))
    return bodies


def _is_spanned(gap: Geometry, store: PointStore) -> bool:
    inner = gap.buffer(-0.15 * mean_width(gap))
    points = store.window(grown(gap.bounds, 1)).read()
    points = points[contains(inner, xyz(points))]
    ground, deck = has_role(points, LAND).sum(), has_role(points, [Role.BRIDGE]).sum()
    return bool(deck > ground or ground <= STRAY_GROUND * inner.area / store.terrain_spacing**2)
