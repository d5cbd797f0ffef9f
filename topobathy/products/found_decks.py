"""Bridge decks by their shape, whatever their class; and the class that they should have."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..hydro.deck_finder import (
    BRIDGE_DECK,
    MIN_POINTS,
    Deck,
    classify_decks,
    deck_strips,
    measured,
    strip_cells,
)
from ..hydro.deck_surface import read_surface
from ..hydro.spans import dry_clearance, wet_clearance
from ..interface.land_tools import CLASSIFYGROUND
from ..reading.classes import Role
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.graph import either, product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.footprint import Footprint
from ..surface.grid import Grid, blocks_over
from ..surface.ground import GroundRules
from ..surface.polygons import merged
from .classes import NO_COUNTS, reclassify_block, seed_blocks
from .extent import footprint
from .points import TRIANGLE, points
from .water import water_area


def _block_strips(
    window: Window,
    grid: Grid,
    block: Grid,
    side: float,
    rules: GroundRules,
    has_ground: bool,
    flown: Geometry,
    water: Geometry,
) -> Array:
    return strip_cells(read_surface(window, grid, side, rules, has_ground, flown, water), block)


@product()
def found_decks(
    store: PointStore = points,
    footprint: Footprint = footprint,
    water: Geometry = either("WATER", water_area, None),
    workers: Workers = job_workers,
) -> list[Deck]:
    defaults = (CLASSIFYGROUND.parameter(key).default for key in ("MAX_WIDTH", "SLOPE", "TOLERANCE"))
    rules, has_ground = GroundRules(store.spacing, *defaults), store.count([Role.GROUND]) >= TRIANGLE
    if rules.cell > 1:
        workers.feedback.warn(
            f"The pulses are {store.spacing:.1f} m apart, which hides small bridges. A deck is not found if "
            f"it is under about {2 * rules.cell:.0f} m wide or {MIN_POINTS * store.spacing**2:.0f} m² in "
            f"area, or clears dry ground by under {dry_clearance(rules.cell):.1f} m or water by under "
            f"{wet_clearance(rules.cell):.1f} m. Look for those by eye."
        )
    # Only cells are held, not points, and wide blocks have less margin to read.
    places = list(seed_blocks(store, rules, 2))
    boxes = [window.bounds for window, *_ in places]
    flown, wet = (clipped_each(area, boxes, workers) for area in (footprint.envelope, water))
    tasks = [
        partial(_block_strips, window, grid, block, store.block_size, rules, has_ground, *areas)
        for (window, grid, block), *areas in zip(places, flown, wet)
    ]
    strips = deck_strips(np.concatenate(list(workers.map("Finding bridges", tasks, 0.4))), rules.cell)
    outlines = [partial(measured, store.window(strip.box.bounds), strip, store.spacing) for strip in strips]
    return [deck for deck in workers.map("Finding bridges", outlines, 0.05) if deck]


@product(fields=("numbers",))
def deck_points(
    decks: list[Deck] = found_decks, store: PointStore = points, workers: Workers = job_workers
) -> int:
    """Saves the edits that put the decks in their class, and counts them."""
    boxes, tasks = np.array([deck.strip.box for deck in decks], object), []
    for block in blocks_over(merged(boxes), 1.0, store.block_size):
        near = np.flatnonzero(shapely.intersects(boxes, shapely.box(*block.bounds)))
        classify = partial(classify_decks, strips=[decks[n].strip for n in near])
        tasks.append(partial(reclassify_block, store.window(block.bounds), block, classify))
    if not decks:
        workers.feedback.info("No bridge was found, so the copies are unchanged.")
    return int(sum(workers.map("Finding bridges", tasks, 0.05), NO_COUNTS)[BRIDGE_DECK])
