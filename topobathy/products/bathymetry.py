"""Coverage and the topobathy DEM."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely

from ..arrays import Geometry, at_least, grown
from ..bathy.coverage import Coverage, find_coverage
from ..errors import TopobathyError
from ..hydro.bodies import is_off
from ..hydro.flattening import breakline_segments
from ..reading.classes import TERRAIN, Role
from ..reading.layers import Layer
from ..reading.store import PointStore
from ..runtime.graph import either, later, product
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.footprint import Footprint
from ..surface.grid import Grid
from ..surface.polygons import merged, parts, repaired
from ..surface.raster import Block
from ..surface.tin import TinInputs, sample_tin
from .bridges import terrain_bridge_lines
from .extent import Extent, extent, footprint, overlapping, surveyed
from .hydro_dem import Terrain
from .inputs import coverage_layer
from .points import points, require_terrain
from .water import water_area

# With more of the water than this outside the survey, the user is told.
NOTABLE_OUTSIDE = 0.02
# In m². Less comes from rounding.
NOTABLE_OVERLAP = 1.0


@product()
def found_coverage(
    max_edge: float,
    min_void_area: float,
    store: PointStore = points,
    water: Geometry = water_area,
    workers: Workers = job_workers,
) -> Coverage:
    return find_coverage(store, water, max_edge, min_void_area, workers)


@product()
def _supplied_coverage(
    layer: Any = coverage_layer, store: PointStore = points, warn: Warn = job_warn
) -> Coverage:
    flags = overlapping(layer, store).required_field("mapped")
    void = is_off(flags)
    if not np.isin(np.char.lower(flags[~void].astype(str)), ("1", "1.0", "true", "yes")).all():
        raise TopobathyError(f"{layer.name} has values of 'mapped' that are neither 1 nor 0. Fill them in.")
    polygons = shapely.force_2d(repaired(layer.geometries))
    voids = merged(polygons[void])
    mapped = merged(merged(polygons[~void]).difference(voids))
    twice = shapely.area(polygons).sum() - mapped.area - voids.area
    if twice <= NOTABLE_OVERLAP:
        return Coverage(parts(polygons[~void]), parts(polygons[void]))
    warn(
        f"{layer.name} has polygons that overlap by {twice:,.0f} m². That counts once, and as void "
        "if either is."
    )
    return Coverage(parts(mapped), parts(voids))


coverage: Coverage = either("COVERAGE", _supplied_coverage, found_coverage)


@product(is_kept=False)
def checked_coverage(
    coverage: Coverage = coverage,
    store: PointStore = points,
    drawn: Geometry = either("WATER", water_area, None),
    footprint: Footprint | None = either("WATER", footprint, None),
    warn: Warn = job_warn,
) -> Coverage:
    """The same, with a word on whatever makes its share misleading."""
    if coverage.mapped_percent is None:
        warn("There is no water, so there is no coverage.")
        return coverage
    if not store.count([Role.BOTTOM]):
        warn("The data have no bottom class, so all the water is void. Check CLASS_SCHEME.")
    if footprint and (outside := drawn.difference(footprint.envelope).area / drawn.area) > NOTABLE_OUTSIDE:
        warn(f"{outside:.0%} of the water lies outside the survey and counts as void.")
    return coverage


def terrain_inputs(
    store: PointStore, grid: Grid, bridges: list[Geometry], z_unit: float, footprint: Footprint
) -> TinInputs:
    segments = breakline_segments(bridges, 2 * at_least(grid.cell, store.terrain_spacing))
    return TinInputs(TERRAIN, segments, z_unit, footprint.area)


@product(is_kept=False)
def _clipping(
    store: PointStore = points,
    clip_to: Callable[[], Coverage] | None = either("CLIP", later(coverage), None),
    supplied: Layer | None = either("CLIP", coverage_layer, None),
    warn: Warn = job_warn,
) -> Coverage:
    require_terrain(store, TERRAIN, warn)
    if clip_to and (store.count([Role.BOTTOM]) or supplied):
        return clip_to()
    if not store.count([Role.BOTTOM]):
        warn("The data have no bottom class, so there is nothing to clip: this is the TIN of the ground.")
    return Coverage(parts([]), parts([]))


@product()
def unclipped_dem(
    cell_size: float | None,
    extent: Extent = extent,
    clipping: Coverage = _clipping,
    bridges: list[Geometry] = terrain_bridge_lines,
    footprint: Footprint = footprint,
    workers: Workers = job_workers,
) -> Terrain:
    store, grid, water = extent.store, extent.grid(cell_size), merged([*clipping.mapped, *clipping.voids])
    inputs = terrain_inputs(store, grid, bridges, extent.georeference.z, footprint)
    area = surveyed(footprint, water, extent, workers)
    tin = sample_tin(store, inputs, grid, area, water, False, workers)
    return Terrain(tin.raster, bridges, tin.bed)


@product()
def topobathy_dem(
    whole: Terrain = unclipped_dem, clipping: Coverage = _clipping, workers: Workers = job_workers
) -> Terrain:
    """Cut from the unclipped one, so that one triangulation serves both."""
    blocks = whole.raster.blocks
    places = [grown(block.grid.bounds, block.grid.cell) for block in blocks]
    voids = clipped_each(shapely.MultiPolygon(list(clipping.voids)), places, workers)
    tasks = {block: partial(_without, block, near) for block, near in zip(blocks, voids) if not near.is_empty}
    cut = workers.keyed("Clipping the DEM", tasks, 0.1)
    blocks = [cut.get(block, block) for block in blocks]
    return replace(whole, raster=replace(whole.raster, blocks=blocks))


def _without(block: Block, voids: Geometry) -> Block:
    values = block.load()
    values[block.grid.mask(voids)] = np.nan
    return Block(block.grid, Stored(values))
