"""Makes whole bodies of water from the shores that the blocks draw."""

from __future__ import annotations

import math
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown
from ..reading.store import PointStore
from ..runtime.workers import Workers
from ..surface.cutting import clipped, clipped_each
from ..surface.footprint import Footprint
from ..surface.joining import neighbourhoods, shared_out, unions
from ..surface.polygons import in_order, inside, merged, parts, without_small_holes
from .bodies import Body
from .candidates import MIN_AREA, Candidates
from .scale import WINDOW
from .shoreline import SPAN_RADIUS, block_shore
from .sightings import Candidate


def draw_water(
    candidates: Candidates,
    store: PointStore,
    footprint: Footprint,
    decks: Array,
    workers: Workers,
) -> list[Body]:
    """Each connected body of accepted water, not yet typed."""
    scale = candidates.scale
    shores = _shore_tasks(candidates, footprint, store.block_size, workers)
    pieces = parts(list(workers.map("Drawing shores", shores)))
    # Waters bear on each other only across a deck or a speck of land.
    shapes = np.concatenate([pieces, decks])
    groups = neighbourhoods(shapes, max(_deck_reach(scale.cell), math.sqrt(_smallest(scale.cell))))
    tasks = [
        partial(
            _bodies,
            shapes[own[own < len(pieces)]],
            shapes[own[own >= len(pieces)]],
            footprint.envelope,
            scale.cell,
        )
        for own in shared_out(shapes, groups)
    ]
    polygons = np.concatenate([pieces[:0], *workers.map("Joining outlines", tasks, 0.05)])
    return _described(in_order(polygons), [c for c in candidates.areas if c.is_water])


def _smallest(cell: float) -> float:
    """The least area (m²) of water or of land."""
    return max(MIN_AREA, 8 * cell**2)


def _deck_reach(cell: float) -> float:
    """Water this near (m) to a deck meets it."""
    return 2 * cell + 2


def _bodies(pieces: Array, decks: Array, envelope: Geometry, cell: float) -> Array:
    water = shapely.MultiPolygon(list(unions(pieces, 1e-3))).intersection(envelope)
    water, smallest = _under_decks(merged(water), decks, cell), _smallest(cell)
    # A speck is no more an island for lying at the edge of the data.
    land = parts(envelope.difference(water))
    specks = land[shapely.area(land) < smallest]
    # In normal form, since simplifying depends on where a ring starts, and that on the blocks.
    water = (merged([water, *specks]) if len(specks) else water).normalize().simplify(0.1 * cell)
    return parts(merged([without_small_holes(p, smallest) for p in parts(water) if p.area >= smallest]))


def _shore_tasks(
    candidates: Candidates, footprint: Footprint, size: float, workers: Workers
) -> list[partial[Geometry]]:
    """The areas are only masked, so their polygons are not joined, and may overlap."""
    accepted = parts([one.polygon for one in candidates.areas if one.is_water])
    barred = parts([one.polygon for one in candidates.areas if not one.is_water and one.unflown is not None])
    saved, scale, spans = candidates.saved, candidates.scale, parts(candidates.spans)
    wet = np.concatenate([accepted, spans])
    widened = [partial(_reach, wet[own], scale.cell) for own in shared_out(wet, np.arange(len(wet)))]
    reach = np.concatenate([wet[:0], *workers.beforehand(widened)])
    blocks = scale.blocks(inside(reach, footprint.envelope), size)
    pad = scale.cells(2 * SPAN_RADIUS) + 2 * WINDOW
    inner = parts(footprint.envelope.buffer(-footprint.cell, join_style="mitre"))
    places = [grown(block.padded(pad).bounds, 1) for block in blocks]
    pieces = [
        clipped_each(shapely.MultiPolygon(list(own)), places, workers)
        for own in (accepted, spans, barred, inner)
    ]
    judged, tasks = list(saved), []
    tree = shapely.STRtree([shapely.box(*block.bounds) for block in judged])
    for block, *areas in zip(blocks, *pieces):
        near = np.sort(tree.query(shapely.box(*block.padded(pad).bounds)))
        tasks.append(
            partial(block_shore, {judged[i]: saved[judged[i]] for i in near}, block, pad, scale, *areas)
        )
    return tasks


def _reach(polygons: Array, cell: float) -> Array:
    """As far as water may be followed from each."""
    return shapely.buffer(shapely.simplify(polygons, 2 * cell), SPAN_RADIUS, quad_segs=2)


def _described(polygons: Array, accepted: list[Candidate]) -> list[Body]:
    tree = shapely.STRtree([candidate.polygon for candidate in accepted])
    bodies = []
    for polygon in polygons:
        sources = [accepted[index] for index in tree.query(polygon, "intersects")]
        if sources:
            areas = [source.polygon.area for source in sources]
            confidence = float(np.average([source.score.probability for source in sources], weights=areas))
            bodies.append(
                Body(
                    polygon,
                    confidence=round(min(confidence, 0.99), 2),
                    evidence=sources[np.argmax(areas)].score.reasons(1),
                )
            )
    return bodies


def _under_decks(water: Geometry, decks: Array, cell: float) -> Geometry:
    """Straight banks under each classified deck, between the places where water meets it."""
    spans = []
    for deck in decks:
        near = clipped(water, grown(deck.bounds, 10 * cell))
        contacts = parts(near.intersection(deck.buffer(_deck_reach(cell)).difference(deck.buffer(cell))))
        for index, contact in enumerate(contacts):
            others = np.delete(contacts, index)
            # The way to the other side crosses the deck; the way to a neighbouring channel does not.
            across = [
                o
                for o in others
                if shapely.LineString([contact.centroid, o.centroid]).intersects(deck.buffer(-cell))
            ]
            if across:
                spans.append(
                    shapely.union(contact, min(across, key=contact.distance)).convex_hull.intersection(
                        deck.buffer(2 * cell + 1)
                    )
                )
    return merged([water, *spans]) if spans else water
