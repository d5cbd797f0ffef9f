"""Point densities, spatial distribution and data voids."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown
from ..bathy.coverage import Coverage
from ..quality import density as counting
from ..quality.density import ALL_RETURNS, BOTTOM, FIRST_RETURNS, GROUND, MAP_CELL, Distribution
from ..quality.gaps import Shortfall, shortfall_of
from ..quality.limits import Limits
from ..quality.separation import ALL
from ..quality.voids import GAP, VOID_SIDE, Voids, find_voids
from ..reading.classes import GreenRule, Role
from ..reading.layers import Layer
from ..reading.store import PointStore
from ..runtime.graph import later, product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.footprint import Footprint
from ..surface.grid import Grid
from ..surface.polygons import merged, parts, repaired
from ..surface.raster import Block, Raster
from .bathymetry import coverage
from .extent import Extent, extent, footprint, surveyed
from .inputs import green_rule, index_layer, limits
from .points import points
from .water import water_area

# A map cell with less of its area in the count than this says little.
MIN_CELL_SHARE = 0.05
# With less of the survey on land than this, the figures are for all of it.
MIN_LAND_SHARE = 0.02


@dataclass(frozen=True)
class Areas:
    # All that had to be surveyed, with or without data.
    required: Geometry
    water: Geometry
    land: Geometry
    shortfall: Shortfall

    @property
    def has_land(self) -> bool:
        return self.land.area > MIN_LAND_SHARE * self.required.area


@product()
def areas(
    water: Geometry = water_area,
    footprint: Footprint = footprint,
    extent: Extent = extent,
    index: Layer | None = index_layer,
    limits: Limits = limits,
    workers: Workers = job_workers,
) -> Areas:
    covered, boundary = surveyed(footprint, water, extent, workers), extent.boundary
    tiles = parts(shapely.force_2d(repaired(index.geometries))) if index else None
    shortfall = shortfall_of(footprint, covered, water, boundary, tiles, VOID_SIDE * limits.spacing)
    required = merged(
        [covered, shortfall.gaps] if boundary is None else boundary.difference(shortfall.unconfirmed)
    )
    return Areas(required, water, merged(required.difference(water)), shortfall)


@dataclass(frozen=True)
class Count:
    kind: str
    sensor: str
    count: int
    area: float
    # The density of each map cell that says enough.
    cells: Array


@dataclass(frozen=True)
class Densities:
    counts: list[Count]
    rasters: dict[str, Raster]
    has_land: bool
    has_bottom: bool
    # That of the pulses.
    area: float
    water_area: float

    def area_of(self, kind: str) -> float:
        return next((count.area for count in self.counts if count.kind == kind), 0.0)

    def of(self, kind: str) -> float | None:
        return next(
            (c.count / c.area for c in self.counts if (c.kind, c.sensor) == (kind, ALL) and c.area), None
        )

    @property
    def pulse_spacing(self) -> float | None:
        return pulses**-0.5 if (pulses := self.of(FIRST_RETURNS)) else None


@product()
def densities(
    areas: Areas = areas,
    extent: Extent = extent,
    coverage: Callable[[], Coverage] = later(coverage),
    green: GreenRule | None = green_rule,
    workers: Workers = job_workers,
) -> Densities:
    store = extent.store
    has_bottom, dry = store.count([Role.BOTTOM]) > 0, areas.land if areas.has_land else areas.required
    counted = {FIRST_RETURNS: dry, GROUND: areas.required if has_bottom else dry, ALL_RETURNS: dry}
    if has_bottom:
        counted[BOTTOM] = extent.bounded(merged(coverage().mapped))
    sizes = {kind: area.area for kind, area in counted.items()}
    grid, tasks = Grid.for_product(store.bounds, MAP_CELL), []
    blocks = grid.blocks(store.block_size, areas.required, areas.water)
    places = [grown(block.bounds, 0.1) for block in blocks]
    for block, bounds, *own in zip(
        blocks, places, *(clipped_each(a, places, workers) for a in counted.values())
    ):
        near = dict(zip(counted, own))
        tasks.append(
            partial(counting.block_counts, store.window(bounds), block, grid.near(bounds), near, bool(green))
        )
    rasters = {FIRST_RETURNS: Raster(grid), GROUND: Raster(grid)}
    totals: dict[tuple[str, str], int] = defaultdict(int)
    cells: dict[tuple[str, str], list[Array]] = defaultdict(list)
    for (counts, cell_areas), block in zip(workers.map("Counting points", tasks), blocks):
        for (kind, sensor), count in counts.items():
            enough = cell_areas[kind] >= min(MIN_CELL_SHARE * MAP_CELL**2, 0.2 * sizes[kind]) + 1e-9
            density = count / np.where(enough, cell_areas[kind], np.nan)
            totals[kind, sensor] += int(count.sum())
            cells[kind, sensor].append(density[enough])
            if sensor == ALL and kind in rasters:
                rasters[kind].blocks.append(Block(block, workers.memo.keep(density)))
    found = [Count(*key, total, sizes[key[0]], np.concatenate(cells[key])) for key, total in totals.items()]
    return Densities(
        found,
        rasters,
        areas.has_land,
        has_bottom,
        sizes[FIRST_RETURNS],
        areas.required.area - areas.land.area,
    )


@product(fields=("swaths",))
def distribution(
    store: PointStore = points,
    areas: Areas = areas,
    footprint: Footprint = footprint,
    limits: Limits = limits,
    workers: Workers = job_workers,
) -> Distribution:
    gaps = {swath: hull.intersection(areas.shortfall.gaps) for swath, hull in footprint.swaths.items()}
    return counting.spatial_distribution(store, areas.land, areas.water, gaps, limits.spacing, workers)


@product()
def voids(
    store: PointStore = points,
    footprint: Footprint = footprint,
    areas: Areas = areas,
    limits: Limits = limits,
    workers: Workers = job_workers,
) -> Voids:
    found = find_voids(
        store, footprint, areas.required, areas.water, areas.shortfall, limits.spacing, workers
    )
    if found.count(GAP):
        workers.feedback.warn(
            f"{found.area(GAP):,.0f} m² have no data, in {found.count(GAP)} gap(s), and count against the "
            "density. If that is water, add it to WATER; if it is outside the project, give BOUNDARY."
        )
    return found
