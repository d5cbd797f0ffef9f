"""Makes whole bodies of water from the shores that the blocks draw."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown
from ..reading.store import PointStore
from ..runtime.workers import Workers
from ..surface.cutting import clipped
from ..surface.footprint import Footprint
from ..surface.grid import blocks_over
from ..surface.joining import joined
from ..surface.polygons import in_order, merged, parts, without_small_holes
from .bodies import Body
from .candidates import MIN_AREA, Candidates
from .evidence import WINDOW, Scale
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
    scale = Scale.of(store)
    pieces = list(workers.map("Drawing shores", _shore_tasks(candidates, footprint, scale, store.block_size)))
    water = shapely.MultiPolygon(list(joined(np.array(pieces, object), workers, 1e-3))).intersection(
        footprint.envelope
    )
    water = _under_decks(merged(water), decks, scale.cell)
    smallest = max(MIN_AREA, 8 * scale.cell**2)
    # A speck is no more an island for lying at the edge of the data.
    land = parts(footprint.envelope.difference(water))
    specks = land[shapely.area(land) < smallest]
    # In normal form, since simplifying depends on where a ring starts, and that on the blocks.
    water = (merged([water, *specks]) if len(specks) else water).normalize().simplify(0.1 * scale.cell)
    polygons = merged([without_small_holes(p, smallest) for p in parts(water) if p.area >= smallest])
    return _described(in_order(parts(polygons)), [c for c in candidates.areas if c.is_water])


def _shore_tasks(
    candidates: Candidates, footprint: Footprint, scale: Scale, size: float
) -> list[partial[Geometry]]:
    accepted = [candidate.polygon for candidate in candidates.areas if candidate.is_water]
    water, saved, spans = merged(accepted), candidates.saved, candidates.spans
    barred = merged([c.polygon for c in candidates.areas if not c.is_water and c.unflown is not None])
    pad = scale.cells(2 * SPAN_RADIUS) + 2 * WINDOW
    reach = merged(
        [p.simplify(2 * scale.cell).buffer(SPAN_RADIUS, quad_segs=2) for p in [*accepted, *parts(spans)]]
    )
    inner = footprint.envelope.buffer(-footprint.cell, join_style="mitre")
    judged, tasks = list(saved), []
    tree = shapely.STRtree([shapely.box(*block.bounds) for block in judged])
    for block in blocks_over(reach.intersection(footprint.envelope), scale.cell, size):
        bounds = block.padded(pad).bounds
        near = {judged[i]: saved[judged[i]] for i in np.sort(tree.query(shapely.box(*bounds)))}
        areas = [clipped(area, grown(bounds, 1)) for area in (water, spans, barred, inner)]
        tasks.append(partial(block_shore, near, block, pad, scale, *areas))
    return tasks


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
        contacts = parts(near.intersection(deck.buffer(2 * cell + 2).difference(deck.buffer(cell))))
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
