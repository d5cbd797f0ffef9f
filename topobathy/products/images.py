"""Rasters that are taken straight from the returns in each cell: highest hits and intensity."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Array, Geometry, grown
from ..reading.classes import USABLE, GreenRule, Role
from ..reading.records import FIRST, GREEN
from ..reading.window import KINDS, Window, has_flags, has_role
from ..runtime.graph import product
from ..runtime.job import job_workers
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.footprint import Footprint
from ..surface.grid import Grid
from ..surface.gridding import highest_in_cells, located, sums_in_cells
from ..surface.masks import filled_gaps
from ..surface.raster import Block, Raster
from .extent import Extent, extent, footprint
from .inputs import green_rule

# The quantiles of intensity that become black and white.
STRETCH = (0.005, 0.995)


def _tasks(
    extent: Extent, grid: Grid, area: Geometry, gap: int, workers: Workers
) -> list[tuple[Window, Grid, Grid, Geometry]]:
    """Each block with its points, the part of the grid that bears on it, and the part of the area."""
    found = []
    for block, near in grid.pieces(extent.store.block_size, extent.bounded(area), workers).items():
        window = extent.store.window(grown(block.padded(2 * gap).bounds, 0.1))
        found.append((window, block, grid.near(window.bounds), near))
    return found


def _highest(
    extent: Extent, footprint: Footprint, grid: Grid, roles: tuple[Role, ...], gap: int, workers: Workers
) -> Raster:
    places = _tasks(extent, grid, footprint.area.buffer(grid.cell, join_style="mitre"), gap, workers)
    tasks = [partial(_block_highest, *place, roles, gap, extent.georeference.z) for place in places]
    return Raster(grid, list(workers.map("Finding highest hits", tasks)))


def _block_highest(
    window: Window, block: Grid, whole: Grid, area: Geometry, roles: tuple[Role, ...], gap: int, z_unit: float
) -> Block:
    grid = block.padded(2 * gap)
    return _filled(
        highest_in_cells(located(window, grid, roles, whole=whole), grid), block, area, gap, z_unit
    )


def _filled(padded: Array, block: Grid, area: Geometry, gap: int, unit: float = 1.0) -> Block:
    values = filled_gaps(padded, gap)[block.padded(2 * gap).slices(block)]
    return Block(block, Stored(np.where(block.mask(area), values / unit, np.nan).astype(np.float32)))


@product()
def dsm(
    cell_size: float | None,
    extent: Extent = extent,
    footprint: Footprint = footprint,
    workers: Workers = job_workers,
) -> Raster:
    grid = extent.grid(cell_size)
    return _highest(extent, footprint, grid, USABLE, extent.chance_gap(grid), workers)


@product()
def max_surface_height(
    cell_size: float | None,
    extent: Extent = extent,
    footprint: Footprint = footprint,
    workers: Workers = job_workers,
) -> Raster:
    """The USGS raster shows whether noise was withheld, so it alone includes noise that was not."""
    grid = Grid.for_product(extent.store.bounds, 2 * extent.grid(cell_size).cell)
    return _highest(extent, footprint, grid, tuple(Role), 0, workers)


@dataclass(frozen=True)
class Image:
    raster: Raster
    # The intensities that are drawn as 1 and as `top`.
    dark: float
    bright: float
    top: int


@dataclass(frozen=True)
class Intensity:
    infrared: Image
    # None if nothing tells green returns from the others, which are then all in the first image.
    green: Image | None


@product(is_kept=False)
def intensity_grid(cell_size: float | None, extent: Extent = extent) -> Grid:
    return extent.grid(cell_size)


@product(is_kept=False)
def half_dem_grid(cell_size: float | None, extent: Extent = extent) -> Grid:
    return extent.grid(cell_size).divided(2)


@product(fields=("intensity",))
def intensity(
    bits: str,
    grid: Grid = intensity_grid,
    extent: Extent = extent,
    footprint: Footprint = footprint,
    rule: GreenRule | None = green_rule,
    workers: Workers = job_workers,
) -> Intensity:
    gap = extent.chance_gap(grid)
    places = _tasks(extent, grid, footprint.area, gap, workers)
    tasks = [partial(_block_intensity, *place, gap, rule is not None) for place in places]
    means = list(workers.map("Averaging intensity", tasks, 0.6))
    if rule is None and extent.store.count([Role.BOTTOM]):
        workers.feedback.warn(
            "GREEN is not set, so green and infrared returns share one intensity image and "
            "one set of figures."
        )
    dtype = "uint16" if bits == "16bit" else "uint8"

    def image(blocks: list[Block]) -> Image:
        dark, bright = Raster(grid, blocks).sample(workers).quantiles(*STRETCH)
        tasks = [partial(_stretched, block, dark, bright, dtype) for block in blocks]
        stretched = list(workers.map("Averaging intensity", tasks))
        return Image(Raster(grid, stretched, dtype), dark, bright, int(np.iinfo(dtype).max))

    infrared, *green = (image([own[laser] for own in means]) for laser in range(2 if rule else 1))
    return Intensity(infrared, green[0] if green else None)


def _block_intensity(
    window: Window, block: Grid, whole: Grid, area: Geometry, gap: int, has_green: bool
) -> list[Block]:
    """Mean infrared intensity; and green, if it is told apart."""
    grid, first, green = block.padded(2 * gap), has_flags(KINDS, FIRST), has_flags(KINDS, GREEN)
    groups = [first & ~green]
    if has_green:
        under = green & has_role(KINDS, [Role.COLUMN, Role.BOTTOM])
        groups += [under, green & first & ~has_role(KINDS, [Role.WATER])]
    kinds = np.select(groups, range(len(groups)), -1)
    counts, totals = sums_in_cells(located(window, grid, whole=whole), grid, kinds)
    images = list(totals / np.where(counts > 0, counts, np.nan))
    if has_green:
        infrared, submerged, on_land = images
        images = [infrared, np.where(np.isnan(submerged), on_land, submerged)]
    return [_filled(image, block, area, gap) for image in images]


def _stretched(block: Block, dark: float, bright: float, dtype: str) -> Block:
    share = ((block.load() - dark) / max(bright - dark, 1e-9)).clip(0, 1)
    return Block(
        block.grid, Stored(np.nan_to_num(1 + share * (np.iinfo(dtype).max - 1)).round().astype(dtype))
    )
