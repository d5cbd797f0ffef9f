"""Precision within swaths, and consistency between them, on hard surfaces."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import shapely

from ..arrays import Array, Geometry, at_least, grown, rms
from ..errors import TopobathyError
from ..quality.hard_surfaces import DISTRICT, block_candidates, choose_samples, sample_reach
from ..quality.limits import Limits
from ..quality.repeatability import measure_sample
from ..reading.store import PointStore
from ..runtime.graph import either, product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.footprint import Footprint
from ..surface.grid import blocks_over
from ..surface.polygons import contains, parts, repaired
from .extent import Extent, extent, footprint
from .inputs import limits, sample_layer
from .points import points
from .water import water_area

MAX_SAMPLE_AREA = 1e6
# A swath that covers less of the survey than this (m²) need hold no sample.
MIN_SWATH_AREA = 2500


@product()
def _drawn_samples(layer: Any = sample_layer) -> Array:
    samples = parts(shapely.force_2d(repaired(layer.geometries)))
    if (shapely.area(shapely.envelope(samples)) > MAX_SAMPLE_AREA).any():
        raise TopobathyError(
            f"{layer.name} has a sample over the limit of 1 km². Draw samples of about 100 cells."
        )
    return samples


@product(fields=("intensity", "swaths"))
def _found_samples(
    extent: Extent = extent,
    water: Geometry = water_area,
    limits: Limits = limits,
    workers: Workers = job_workers,
) -> Array:
    store, cell = extent.store, limits.quality_cell
    reach, intensity = sample_reach(cell, store.spacing), store.census.land_intensity
    side = (2 * reach + 1) * cell
    blocks = blocks_over(store.cover, DISTRICT * side, store.block_size, water)
    windows = [store.window(grown(block.bounds, side)) for block in blocks]
    waters = clipped_each(water, [window.bounds for window in windows], workers)
    tasks = [
        partial(block_candidates, window, block, reach, wet, intensity)
        for window, block, wet in zip(windows, blocks, waters)
    ]
    candidates = np.concatenate(list(workers.map("Finding hard, level surfaces", tasks)))
    if extent.boundary is not None:
        candidates = candidates[contains(extent.boundary, candidates)]
    return choose_samples(candidates, side)


@dataclass(frozen=True)
class Measured:
    """The figure of each cell of one sample, counted from 1: within one swath, or between two."""

    sample: int
    polygon: Geometry
    swaths: tuple[int, ...]
    cells: Array

    @staticmethod
    def rmsdz(measured: list[Measured]) -> float | None:
        return rms(np.concatenate([one.cells for one in measured])) if measured else None


@dataclass(frozen=True)
class Repeatability:
    samples: Array
    is_supplied: bool
    # Those that should hold samples.
    swaths: list[int]
    within: list[Measured]
    between: list[Measured]

    @property
    def shortfall(self) -> str:
        """Why nothing was measured, if so."""
        if len(self.samples):
            return "" if self.within else "No sample area has enough single returns."
        return "No hard, level surface with enough single returns was found; give SAMPLES."


@product(fields=("swaths",))
def repeatability(
    samples: Array = either("SAMPLES", _drawn_samples, _found_samples),
    is_supplied: bool = either("SAMPLES", True, False),
    store: PointStore = points,
    footprint: Footprint = footprint,
    limits: Limits = limits,
    workers: Workers = job_workers,
) -> Repeatability:
    cell = limits.quality_cell
    margin = 3 * cell + at_least(2.0, 8 * store.spacing)
    tasks = [partial(measure_sample, store.window(grown(one.bounds, margin)), one, cell) for one in samples]
    swaths = [swath for swath, hull in footprint.swaths.items() if hull.area >= MIN_SWATH_AREA]
    result = Repeatability(samples, is_supplied, swaths, [], [])
    for number, (within, between) in enumerate(workers.map("Measuring samples", tasks), 1):
        result.within.extend(
            Measured(number, samples[number - 1], (swath,), cells) for swath, cells in within.items()
        )
        result.between.extend(
            Measured(number, samples[number - 1], pair, cells) for pair, cells in between.items()
        )
    if result.shortfall:
        workers.feedback.warn(result.shortfall)
    return result
