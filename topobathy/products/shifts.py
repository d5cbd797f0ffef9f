"""The shift in three dimensions between each pair of swaths."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely

from ..arrays import Bounds, Geometry, grown
from ..calibration.planes import MARGIN
from ..calibration.sampling import LAND_CELL, LAND_MARGIN, Sampling
from ..calibration.shifts import Apart, PairShift, block_ties, pair_shifts
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.graph import product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.grid import blocks_over
from .points import points
from .water import water_area

# About so many points are compared for each swath, within these bounds in all.
_SWATH_POINTS, _FEWEST_POINTS, _MOST_POINTS = 150_000, 2_000_000, 16_000_000
# Planes that are this far (m) out of place no longer hold the same ground, and are sought again.
# Shifts are rounded to it, so that a small change to the survey leaves the other blocks' tasks as they were.
_STEP, _ROUNDS, _FURTHEST = 0.25, 3, 4.0
# Where all of a survey leaves a standard error over this (m), as a forest does, more planes are tried.
_ROUGH = 0.01


@product(fields=("swaths", "audit"))
def swath_shifts(
    store: PointStore = points, water: Geometry = water_area, workers: Workers = job_workers
) -> list[PairShift]:
    pairs = _measured(store, water, workers)
    # A level field with nothing on it looks just like a lake.
    if not pairs and not water.is_empty and (pairs := _measured(store, shapely.MultiPolygon(), workers)):
        workers.feedback.warn(
            "The swaths share only what is taken for water, so the shifts are measured on that. They hold "
            "any change in its level."
        )
    if not pairs:
        workers.feedback.warn("No two swaths share smooth land. Swaths are told apart by point source ID.")
    return pairs


def places_of(
    store: PointStore, water: Geometry, workers: Workers, further: float = 0.0
) -> list[tuple[Window, Bounds, Geometry]]:
    """For each block, all the points and water that bear on its ties."""
    blocks = [block.bounds for block in blocks_over(store.cover, LAND_CELL, store.block_size, water)]
    windows = [store.window(grown(block, MARGIN + LAND_MARGIN + further)) for block in blocks]
    return list(zip(windows, blocks, clipped_each(water, [window.bounds for window in windows], workers)))


def _measured(store: PointStore, water: Geometry, workers: Workers) -> list[PairShift]:
    wanted = np.clip(_SWATH_POINTS * len(store.swaths), _FEWEST_POINTS, _MOST_POINTS)
    sampling = Sampling.of(store, float(wanted))
    places = places_of(store, water, workers, _FURTHEST)
    search: tuple[Sampling, Apart] = (sampling, ())
    for _ in range(_ROUNDS):
        tasks = [partial(block_ties, *place, *search) for place in places]
        ties = workers.map("Matching roofs and slopes", tasks, 0.6)
        pairs = pair_shifts(np.concatenate(list(ties)), *search)
        if sampling.share == 1 and any(pair.horizontal_error > _ROUGH for pair in pairs):
            sampling = sampling.closer
        if search == (search := (sampling, _apart(pairs))):
            break
    return pairs


def _apart(pairs: list[PairShift]) -> Apart:
    steps = (np.round(np.nan_to_num(pair.shift).clip(-_FURTHEST, _FURTHEST) / _STEP) for pair in pairs)
    return tuple((pair.a, pair.b, *(_STEP * own).tolist()) for pair, own in zip(pairs, steps) if own.any())
