"""The depth of the water, and the share of the coverage that lies in each band of depth."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown
from ..bathy.coverage import Coverage
from ..hydro.flattening import BlockWater, WaterSurface
from ..reading.classes import Role
from ..reading.georeference import Georeference
from ..reading.store import PointStore
from ..runtime.graph import Missing, either, later, product
from ..runtime.job import job_workers
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.footprint import Footprint
from ..surface.joining import common
from ..surface.polygons import merged, parts
from ..surface.raster import Block, Raster
from ..surface.tin import sample_tin
from .bathymetry import coverage, terrain_inputs, unclipped_dem
from .bridges import terrain_bridge_lines
from .extent import Extent, extent, footprint, surveyed
from .hydro_dem import Terrain
from .inputs import georeference
from .levels import whole_surface
from .points import points
from .water import water_area

# The band of a cell that has no depth.
UNKNOWN = -1
# The user is told if more than this share of the mapped bottom has no depth, or lies above the water.
NOTABLE_UNKNOWN, NOTABLE_DRY = 0.05, 0.5


@dataclass(frozen=True)
class Areas:
    """One part of the coverage, in m². These add up to its area."""

    # By band, from the surface down.
    bands: dict[int, float]
    unknown: float
    outside_boundary: float


@dataclass(frozen=True)
class Depth:
    """In metres."""

    raster: Raster
    band: float
    mapped: Areas
    void: Areas
    deepest: float
    mean: float
    # The level that the user gave to all the water.
    stated_level: float | None


@dataclass(frozen=True)
class _Depths:
    """Of one block. The counts are of cells, by band."""

    mapped: dict[int, int]
    void: dict[int, int]
    cells: int
    dry_cells: int
    total: float
    deepest: float


@product(is_kept=False)
def _surface(
    water_level: float | None,
    tidal_level: float | None,
    store: PointStore = points,
    levelled: Callable[[], WaterSurface] = later(whole_surface),
    water: Callable[[], Geometry] | None = either("BREAKLINES", None, later(water_area)),
    frame: Georeference = georeference,
) -> WaterSurface:
    if not store.count([Role.BOTTOM]):
        raise Missing(f"{store.name} has no bottom class, so there is no depth.", "Check CLASS_SCHEME.")

    def at(level: float, area: Geometry) -> Array:
        return shapely.force_3d(parts(area), level * frame.z)

    if water_level is not None:
        return WaterSurface(at(water_level, water() if water else levelled().area))
    surface = levelled()
    if tidal_level is not None and water:
        # Water that shows neither a surface nor a shore is the open sea.
        bodies = parts(water())
        unlevelled = merged(bodies[~shapely.intersects(surface.area, bodies)])
        return WaterSurface([*surface.polygons, *at(tidal_level, unlevelled)])
    if not len(surface.polygons):
        raise Missing(
            "The level of the water is not known: "
            + ("the points show neither its surface nor a shore." if water else "BREAKLINES has no water.")
            + " Give WATER_LEVEL or BREAKLINES to 'depth', or TIDAL_LEVEL to 'survey'; a level of 0 gives "
            "depths below the datum."
        )
    return surface


@product(is_kept=False)
def _wet(
    water: WaterSurface = _surface,
    true_water: Geometry = either("BREAKLINES", None, water_area),
    workers: Workers = job_workers,
) -> Geometry:
    """A flooded island is under the breaklines, but not under water."""
    return water.area if true_water is None else common(water.area, true_water, workers)


@product(is_kept=False)
def _area(
    wet: Geometry = _wet,
    extent: Extent = extent,
    footprint: Footprint = footprint,
    workers: Workers = job_workers,
) -> Geometry:
    return common(surveyed(footprint, wet, extent, workers), wet, workers)


@product()
def _own_bed(
    cell_size: float | None,
    wet: Geometry = _wet,
    area: Geometry = _area,
    extent: Extent = extent,
    bridges: list[Geometry] = terrain_bridge_lines,
    footprint: Footprint = footprint,
    workers: Workers = job_workers,
) -> Raster:
    store, grid = extent.store, extent.grid(cell_size)
    return sample_tin(
        store, terrain_inputs(store, grid, bridges, 1.0, footprint), grid, area, wet, False, workers
    ).bed


@product(is_kept=False)
def _bed_of_dem(dem: Terrain = unclipped_dem) -> Raster | None:
    return dem.bed


# A survey has already triangulated the bed for its DEM, over the same water.
FROM_THE_DEM = {_own_bed: _bed_of_dem}


@product()
def depth(
    band: float,
    water_level: float | None,
    water: WaterSurface = _surface,
    area: Geometry = _area,
    bed: Raster = _own_bed,
    extent: Extent = extent,
    coverage: Coverage = coverage,
    workers: Workers = job_workers,
) -> Depth:
    grid, z_unit = bed.grid, extent.georeference.z
    mapped, voids = merged(coverage.mapped), merged(coverage.voids)
    places = [grid.overlap(block.grid) or block.grid for block in bed.blocks]
    around = [grown(place.bounds, grid.cell) for place in places]
    pieces = [clipped_each(one, around, workers) for one in (area, mapped, voids)]
    tasks = {
        own.block: partial(_block_depth, block, own, band, z_unit, *near)
        for block, own, *near in zip(bed.blocks, water.by_block(places, workers), *pieces)
        if not near[0].is_empty
    }
    measured = list(workers.map("Measuring depth", list(tasks.values())))
    raster, found = Raster.of(grid, tasks, (values for values, _ in measured)), [one for _, one in measured]
    cells, dry_cells = sum(one.cells for one in found), sum(one.dry_cells for one in found)
    if not cells:
        raise Missing(
            "No cell has both a water level and a mapped bottom, so there is no depth.",
            "Check that BREAKLINES, COVERAGE and BOUNDARY lie over the bottom points, that those are closer "
            "than MAX_EDGE, and that CELL_SIZE is smaller than the water.",
        )
    gridded = area.intersection(shapely.box(*grid.bounds))
    seen = _areas(mapped, [one.mapped for one in found], gridded, extent, workers)
    unseen = _areas(voids, [one.void for one in found], gridded, extent, workers)
    if seen.unknown > NOTABLE_UNKNOWN * mapped.area:
        workers.feedback.warn(
            f"{seen.unknown / mapped.area:.0%} of the mapped bottom has no depth, for lack of a water level "
            "over it or of points round it."
        )
    if dry_cells > NOTABLE_DRY * cells:
        workers.feedback.warn(
            f"{dry_cells / cells:.0%} of the bottom lies above the water and has a depth of 0. Check the "
            "water level, and that the points hold heights, not depths."
        )
    deepest, mean = max(one.deepest for one in found), sum(one.total for one in found) / cells
    return Depth(raster, band, seen, unseen, deepest, mean, water_level and water_level * z_unit)


def _areas(
    whole: Geometry, counts: list[dict[int, int]], gridded: Geometry, extent: Extent, workers: Workers
) -> Areas:
    """Cells only sample the polygons, so they share out the polygons' area and do not measure it."""
    cells = sum(map(Counter, counts), Counter[int]())
    each = common(whole, gridded, workers).area / max(cells.total(), 1)
    bands = {number: count * each for number, count in cells.items() if number != UNKNOWN}
    inside = extent.bounded(whole).area
    return Areas(bands, max(inside - sum(bands.values()), 0), max(whole.area - inside, 0))


def _block_depth(
    bed: Block,
    water: BlockWater,
    band: float,
    z_unit: float,
    area: Geometry,
    mapped: Geometry,
    voids: Geometry,
) -> tuple[Stored[Array], _Depths]:
    # Ground that stands above the water inside its outline, such as a bar, has no depth.
    depths = np.maximum(water.levels() - bed.load()[bed.grid.slices(water.block)], 0)
    in_area, in_void = water.block.mask(area), water.block.mask(voids)

    def by_band(chosen: Array) -> dict[int, int]:
        bands, cells = np.unique(
            np.nan_to_num(depths[chosen & in_area] // band, nan=UNKNOWN), return_counts=True
        )
        return dict(zip(bands.astype(int).tolist(), cells.tolist()))

    counts = by_band(water.block.mask(mapped) & ~in_void), by_band(in_void)
    depths[in_void | ~in_area] = np.nan
    known = depths[np.isfinite(depths)]
    figures = _Depths(
        *counts, len(known), int((known == 0).sum()), float(known.sum()), float(known.max(initial=0))
    )
    return Stored((depths / z_unit).astype(np.float32)), figures
