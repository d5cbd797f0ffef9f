"""How swaths agree: separation and flight-line consistency."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Array, Geometry, at_least, grown
from ..errors import TopobathyError
from ..interface.styles import SEPARATION_COLOURS
from ..quality.consistency import block_consistency
from ..quality.limits import Limits
from ..quality.separation import (
    ALL,
    Differences,
    Pairs,
    block_separation,
    noisy_pairs,
    reach_of,
    without_changes,
)
from ..reading.classes import GreenRule
from ..reading.store import PointStore
from ..runtime.graph import given, product
from ..runtime.job import job_workers
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.footprint import Footprint
from ..surface.grid import blocks_over
from ..surface.raster import Raster
from .extent import Extent, extent, footprint
from .inputs import green_rule, limits
from .points import points
from .water import water_area

# The share of the colour over the intensity, and the quantiles of intensity that become black and white.
OPACITY, STRETCH = 0.6, (0.02, 0.98)
MAX_BREAK = 5.0
# A verdict needs so many cells of at least this size (m), and each about four pulses large.
MIN_CELLS, MIN_CELL_SIZE = 100, 2.0


@given
def colour_breaks(breaks: str | None, limits: Limits = limits) -> list[float]:
    if not breaks:
        return [round(step * limits.rmsdz, 6) for step in (1, 2, 3)]
    words = re.split(r"[,;\s]+", breaks.strip(" []()"))
    values = [float(word) for word in words if re.fullmatch(r"\d*\.?\d+", word)]
    if len(words) != 3 or len(values) != 3 or not 0 < values[0] < values[1] < values[2] <= MAX_BREAK:
        raise TopobathyError(
            f"BREAKS is '{breaks}'. Give three rising values in metres, up to {MAX_BREAK:g}, "
            "such as 0.08, 0.16, 0.24."
        )
    return values


@given
def separation_cell(cell_size: float | None) -> float | None:
    return cell_size


@given
def twice_the_dem_cell(cell_size: float | None) -> float | None:
    return cell_size and 2 * cell_size


@dataclass(frozen=True)
class Separation:
    raster: Raster
    image: Raster
    breaks: list[float]
    # The cells of overlap up to each break, and beyond the last.
    cells: Array
    pairs: Pairs
    # Cells on land that swaths share, for each swath and in all; those that were compared; and the fewest
    # that can carry a verdict.
    overlaps: dict[int, int]
    shared: int
    compared: int
    least: int
    # Cells that were left out as having changed between swaths.
    changed: int
    # Pairs in which one swath is too rough to compare.
    noisy: dict[tuple[int, int], Differences]

    @property
    def overall(self) -> dict[tuple[int, int], Differences]:
        """For all sensors together."""
        return {(a, b): dz for (sensor, a, b), dz in self.pairs.items() if sensor == ALL}

    @property
    def rmsdz(self) -> float | None:
        return sum(self.overall.values(), Differences()).rmsdz

    @property
    def lines(self) -> dict[tuple[str, int], Differences]:
        """By sensor and swath."""
        lines: dict[tuple[str, int], Differences] = defaultdict(Differences)
        for (sensor, *swaths), differences in self.pairs.items():
            for swath in swaths:
                lines[sensor, swath] += differences
        return dict(sorted(lines.items()))


@product(fields=("intensity", "swaths"))
def separation(
    breaks: list[float] = colour_breaks,
    cell_size: float | None = separation_cell,
    extent: Extent = extent,
    footprint: Footprint = footprint,
    water: Geometry = water_area,
    green: GreenRule | None = green_rule,
    workers: Workers = job_workers,
) -> Separation:
    store, grid, z_unit = extent.store, extent.grid(cell_size, 2), extent.georeference.z
    max_edge, margin = reach_of(grid.cell, store.spacing)
    compare = partial(
        block_separation, max_edge=max_edge, lattice=footprint.cell, has_green=bool(green), z_unit=z_unit
    )
    areas = grid.pieces(store.block_size, extent.bounded(footprint.area), workers, water)
    windows = [store.window(grown(block.bounds, margin)) for block in areas]
    waters = clipped_each(water, [block.padded(2).bounds for block in areas], workers)
    tasks = [
        partial(compare, window, block, grid.near(window.bounds), area, wet)
        for (block, area), window, wet in zip(areas.items(), windows, waters)
    ]
    compared = list(workers.map("Comparing swaths", tasks, 0.7))
    pairs, changed = without_changes(
        _summed(one.slight for one in compared), _summed(one.large for one in compared)
    )
    intensities = Raster.of(grid, areas, (one.intensity for one in compared))
    dark, bright = intensities.sample(workers).quantiles(*STRETCH)
    colour = partial(_coloured, breaks, z_unit, dark, bright)
    drawn = list(
        workers.map("Comparing swaths", [partial(colour, one.spread, one.intensity) for one in compared])
    )
    cells = sum((counts for _, counts in drawn), np.zeros(len(breaks) + 1))
    if not cells.any():
        workers.feedback.warn("No two swaths overlap. Swaths are told apart by point source ID.")
    raster = Raster.of(grid, areas, (one.spread for one in compared))
    image = Raster.of(grid, areas, (values for values, _ in drawn), "uint8", 4)
    overlaps = Counter[int]()
    for one in compared:
        overlaps.update(one.overlaps)
    shared, smooth = sum(one.shared for one in compared), sum(one.compared for one in compared)
    least = round(MIN_CELLS * max(1, at_least(MIN_CELL_SIZE, 2 * store.spacing) / grid.cell) ** 2)
    if shared and smooth < least:
        workers.feedback.warn(
            f"Swaths share only {smooth} cell(s) of smooth land under 10°, too few to judge them by."
        )
    noisy = noisy_pairs(pairs, _summed(one.rough for one in compared))
    return Separation(
        raster, image, breaks, cells, pairs, dict(overlaps), shared, smooth, least, changed, noisy
    )


def _summed(blocks: Iterable[Pairs]) -> Pairs:
    pairs: Pairs = defaultdict(Differences)
    for pair, differences in (item for block in blocks for item in block.items()):
        pairs[pair] += differences
    return pairs


def _coloured(
    breaks: list[float],
    z_unit: float,
    dark: float,
    bright: float,
    spreads: Stored[Array],
    intensity: Stored[Array],
) -> tuple[Stored[Array], Array]:
    """The image, and the number of cells of each colour."""
    spread, brightness = spreads.load(), intensity.load()
    classes = np.where(np.isnan(spread), -1, np.searchsorted(breaks, spread * z_unit))
    grey = (brightness - dark) / (bright - dark) if bright > dark else brightness * 0 + 0.5
    grey = np.nan_to_num(grey, nan=0.5).clip(0, 1)
    colours = np.array([list(bytes.fromhex(colour[1:])) for colour in SEPARATION_COLOURS])[classes]
    rgb = np.where(
        classes >= 0, OPACITY * colours.transpose(2, 0, 1) + (1 - OPACITY) * 255 * grey, 255 * grey
    )
    alpha = (classes >= 0) | np.isfinite(brightness)
    image = np.concatenate([rgb * alpha, 255 * alpha[None]]).round().astype(np.uint8)
    return Stored(image), np.bincount(classes[classes >= 0], minlength=len(breaks) + 1)


@dataclass(frozen=True)
class LineMatches:
    sensor: str
    swath: int
    points: int
    mean_dz: float
    magnitude: float
    # The points that have one of another line near enough, at whatever height.
    neighbours: int


@dataclass(frozen=True)
class Consistency:
    lines: list[LineMatches]
    radius: float
    max_dz: float
    neighbours: int

    @property
    def mean_magnitude(self) -> float | None:
        return (
            float(np.mean([one.magnitude for one in self.lines if one.sensor == ALL])) if self.lines else None
        )


@product(fields=("swaths",))
def consistency(
    radius: float,
    max_dz: float,
    store: PointStore = points,
    green: GreenRule | None = green_rule,
    workers: Workers = job_workers,
) -> Consistency:
    tasks = [
        partial(
            block_consistency,
            store.window(grown(b.bounds, radius + 0.01)),
            b.bounds,
            radius,
            max_dz,
            bool(green),
        )
        for b in blocks_over(store.cover, 1.0, store.block_size)
    ]
    sums: dict[tuple[str, int], Array] = defaultdict(lambda: np.zeros(4))
    for found in workers.map("Matching points between lines", tasks, 0.9):
        for line, values in found.items():
            sums[line] += values
    lines = [
        LineMatches(sensor, swath, int(count), total / count, magnitude / count, int(near))
        for (sensor, swath), (count, total, magnitude, near) in sorted(sums.items())
        if count
    ]
    if not lines:
        workers.feedback.warn("No two flight lines have points that near.")
    return Consistency(lines, radius, max_dz, sum(int(own[-1]) for key, own in sums.items() if key[0] == ALL))
