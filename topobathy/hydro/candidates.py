"""Finds the areas whose returns fit a level, and scores each as a whole and by the water that it adjoins."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Geometry, grown
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.footprint import Footprint
from ..surface.grid import Grid
from ..surface.joining import joined_at_edges
from ..surface.polygons import (
    in_order,
    parts,
)
from .channels import channel_floors
from .crossings import find_crossings
from .neighbours import lend_weight
from .pools import add_pools
from .samples import (
    NO_SHORE,
    floor_samples,
    shore_samples,
    surface_samples,
)
from .scale import Scale
from .sheets import Sheets
from .sightings import Candidate, Sighting, forget_samples, score_alone
from .surroundings import SavedBlocks, SavedCells, saved_cells
from .unflown import split_voids
from .vicinity import Vicinities, Vicinity

# The smallest water, in m² and in cells.
MIN_AREA, MIN_CELLS = 25.0, 6


@dataclass(frozen=True)
class Candidates:
    areas: list[Candidate]
    # Between those that are taken: the ground where the water goes on unseen.
    spans: Geometry
    saved: SavedBlocks
    scale: Scale


def find_candidates(store: PointStore, footprint: Footprint, scale: Scale, workers: Workers) -> Candidates:
    """Every candidate, taken or not. The cells are saved on the way."""
    if not (scale.land_intensity or scale.has_water_class):
        workers.feedback.warn(
            f"{store.name} has neither a water class nor usable intensity, so level land can pass for water, "
            "and water with many returns for land. Look over the water that is found."
        )
    envelope = footprint.envelope.buffer(-footprint.cell, join_style="mitre")
    blocks = scale.blocks(store.cover, store.block_size)
    windows = [store.window(block.padded(scale.margin).bounds) for block in blocks]
    edges = clipped_each(envelope, [grown(window.bounds, 1) for window in windows], workers)
    tasks = [partial(_block_candidates, *own, scale) for own in zip(windows, blocks, edges)]
    cells, voids, sheets, floors = zip(*workers.map("Looking for water", tasks))
    unread = envelope.difference(shapely.union_all([shapely.box(*block.bounds) for block in blocks]))
    empty, level, narrow = (
        in_order(joined_at_edges([seen.polygons for seen in own], blocks, workers, parts(beyond)))
        for own, beyond in ((voids, unread), (sheets, []), (floors, []))
    )
    candidates, smallest = [], max(MIN_AREA, MIN_CELLS * scale.cell**2)
    for sightings, group in (
        (voids, [Candidate(**vars(one)) for one in split_voids(empty, footprint, workers)]),
        (sheets, [Candidate(polygon, True) for polygon in level]),
        (floors, [Candidate(polygon, True, is_channel=True) for polygon in narrow]),
    ):
        group = [one for one in group if one.polygon.area >= smallest]
        score_alone(group, dict(zip(blocks, sightings)), scale, workers)
        candidates += group
    saved = dict(zip(blocks, cells))
    around = Vicinities(candidates, Vicinity(envelope, saved, scale), workers)
    crossings = find_crossings(around)
    lend_weight(around, crossings)
    add_pools(around)
    forget_samples()
    spans = [
        way.span for way in crossings if candidates[way.first].is_water and candidates[way.second].is_water
    ]
    judged = [
        Candidate(c.polygon, c.is_sheet, c.unflown, score=c.score, is_water=c.is_water)
        for c in candidates
        if c.is_water or not c.is_channel
    ]
    return Candidates(judged, shapely.MultiPolygon(list(parts(spans))), saved, scale)


def _block_candidates(
    window: Window, block: Grid, envelope: Geometry, scale: Scale
) -> tuple[Stored[SavedCells], Sighting, Sighting, Sighting]:
    grid = block.padded(scale.margin)
    cells, core = Sheets(window, grid, scale, envelope), np.zeros(grid.shape, bool)
    core[grid.slices(block)] = True
    void, sheet = [
        Sighting(
            block.outline(mask[grid.slices(block)]),
            Stored(
                (shore_samples(cells, mask, core, mask is cells.sheet), surface_samples(cells, mask, core))
            ),
        )
        for mask in (cells.void, cells.sheet)
    ]
    floors = channel_floors(cells)
    narrow = Sighting(
        block.outline(~np.isnan(floors[grid.slices(block)])),
        Stored((NO_SHORE, floor_samples(cells, floors, core))),
    )
    return saved_cells(block, cells, floors), void, sheet, narrow
