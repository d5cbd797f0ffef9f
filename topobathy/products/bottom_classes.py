"""New classes for returns from water. Each product saves its edits beside the points, and counts them."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown
from ..bathy.basins import which_are_water
from ..bathy.classification import BOTTOM, SURFACE, classify_water, margins_of
from ..bathy.swath_layers import (
    MARGIN,
    SQUARE,
    BlockLayers,
    Sensor,
    block_layers,
    block_pieces,
    count_pulses,
    pattern_of,
)
from ..bathy.tides import LEVEL_SQUARE, exclude_higher
from ..errors import TopobathyError
from ..reading.classes import WET, GreenRule, Role
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.graph import either, product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.cutting import clipped
from ..surface.grid import EDGE_TOLERANCE, Grid, blocks_over
from .classes import NO_COUNTS, reclassify_block, windows_of
from .inputs import green_rule
from .points import points
from .water import water_area

# The pulses are counted among about so many points.
_COUNTED_POINTS = 1_000_000
# The returns are numbered if more than this share are not the first of their pulse.
_LATER_RETURNS = 0.001

_given_water: Geometry = either("WATER", water_area, None)


def _cut(water: Geometry, grid: Grid) -> Geometry:
    return None if water is None else clipped(water, grown(grid.bounds, 1))


def _blocks(store: PointStore, cell: float, water: Geometry) -> list[Grid]:
    blocks = blocks_over(store.cover, cell, store.block_size)
    return [block for block in blocks if water is None or not _cut(water, block).is_empty]


def _window(store: PointStore, block: Grid) -> Window:
    """A point on the very edge of a cell counts in the next."""
    return store.window(grown(block.bounds, 2 * EDGE_TOLERANCE))


def _neighbours(blocks: list[BlockLayers], margin: int) -> list[list[BlockLayers]]:
    tree = shapely.STRtree([shapely.box(*one.block.bounds) for one in blocks])
    return [[blocks[n] for n in tree.query(shapely.box(*one.block.padded(margin).bounds))] for one in blocks]


@product(fields=("swaths",), is_kept=False)
def _sensor(
    store: PointStore = points,
    green: GreenRule | None = green_rule,
    workers: Workers = job_workers,
) -> Sensor:
    is_numbered = store.census.first_returns < (1 - _LATER_RETURNS) * store.count()
    stride = math.ceil(store.count() / _COUNTED_POINTS)
    tasks = [
        partial(count_pulses, _window(store, block), block, bool(green), is_numbered, stride)
        for block in _blocks(store, SQUARE, None)
    ]
    swaths, pulses, extent = set(), Counter[int](), np.zeros(2, int)
    for seen, counts, flown in workers.map("Counting pulses", tasks, 0.03):
        swaths |= seen
        pulses += counts
        extent += flown
    return Sensor(*pattern_of(pulses, extent), tuple(sorted(swaths)), bool(green), is_numbered)


@product(is_kept=False)
def _water_layers(
    store: PointStore = points,
    water: Geometry = _given_water,
    sensor: Sensor = _sensor,
    workers: Workers = job_workers,
) -> list[BlockLayers]:
    """The layers of each block, and which of them are water."""
    tasks = [
        partial(block_layers, _window(store, block), block, _cut(water, block), sensor)
        for block in _blocks(store, sensor.cell, water)
    ]
    blocks = list(workers.map("Finding the water surface", tasks, 0.2))
    searches = [
        partial(block_pieces, one, near, _cut(water, one.block.padded(MARGIN)), sensor)
        for one, near in zip(blocks, _neighbours(blocks, MARGIN))
    ]
    by_swath, doubtful = defaultdict(list), 0
    for one, found in zip(blocks, workers.map("Finding the water surface", searches, 0.05)):
        for swath, (numbers, pieces) in found.items():
            by_swath[swath].append((one, numbers, pieces))
    for swath, own in by_swath.items():
        verdicts, cells = which_are_water([pieces for *_, pieces in own])
        doubtful = max(doubtful, cells)
        for (one, numbers, _), is_water in zip(own, verdicts):
            if water is not None or is_water.any():
                one.pieces[swath] = numbers, is_water | (water is not None)
    if doubtful and water is None:
        workers.feedback.warn(
            f"At least {doubtful * sensor.cell**2 / 1e4:.2g} ha are taken for water that has no shore and an "
            "even depth. A crop on flat ground looks the same. If that is dry land, outline the real water "
            "as WATER."
        )
    return blocks


@product(fields=("numbers", "swaths"))
def water_classes(
    store: PointStore = points,
    water: Geometry = _given_water,
    sensor: Sensor = _sensor,
    blocks: list[BlockLayers] = _water_layers,
    workers: Workers = job_workers,
) -> Array:
    (point_margin, margin), tasks, warn = margins_of(sensor), [], workers.feedback.warn
    for one, near in zip(blocks, _neighbours(blocks, margin)):
        if water is not None or any(other.pieces for other in near):
            window = store.window(grown(one.block.bounds, point_margin))
            own = _cut(water, one.block.padded(margin))
            classify = partial(classify_water, near=near, water=own, sensor=sensor)
            tasks.append(partial(reclassify_block, window, one.block, classify))
    counts = sum(workers.map("Classifying returns from water", tasks, 0.5), NO_COUNTS)
    if not counts[SURFACE]:
        advice = "Check WATER and GREEN." if water else "If there is water, outline it as WATER."
        warn(f"No water surface was found in the green returns. {advice}")
    elif not counts[BOTTOM]:
        warn("No bottom was found: the water is too deep or too turbid, or the laser is infrared.")
    return counts


@product(fields=("numbers", "swaths"))
def tide_classes(
    min_difference: float, keep_bottom: bool, store: PointStore = points, workers: Workers = job_workers
) -> Array:
    if not store.count([Role.WATER]):
        raise TopobathyError(
            f"{store.name} has no water surface class, so levels cannot be compared. "
            "Run 'classifybathy' first, or set CLASS_SCHEME."
        )
    roles = (Role.WATER, Role.COLUMN) if keep_bottom else WET
    classify = partial(exclude_higher, min_difference=min_difference, roles=roles)
    places = windows_of(store, max(1.0, round(3 * store.spacing)), 1.5 * LEVEL_SQUARE)
    tasks = [partial(reclassify_block, *place, classify) for place in places]
    return sum(workers.map("Comparing water levels", tasks, 0.5), NO_COUNTS)
