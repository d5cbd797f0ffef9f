"""The hydro-flattened DEM, and the ground that it leaves out."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import partial

import shapely

from ..arrays import Geometry, at_least, grown
from ..hydro.flattening import WaterSurface, breakline_segments, water_patch
from ..reading.classes import Role
from ..reading.layers import Layer
from ..runtime.graph import either, product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.footprint import Footprint
from ..surface.polygons import parts
from ..surface.raster import Raster
from ..surface.tin import TinInputs, sample_tin
from .bridges import ground_bridge_lines
from .extent import Extent, extent, footprint, surveyed
from .inputs import bridge_layer
from .levels import water_surface
from .points import require_terrain
from .water import water_area

# A millimetre takes in points on the shore itself, which would compete with its heights.
LEAST_IGNORED = 0.001


@dataclass(frozen=True)
class Terrain:
    """A DEM, and the lines that it was given under bridges."""

    raster: Raster
    bridge_lines: list[Geometry]
    # Of a topobathy DEM: its cells in the water, as `Tin` has them.
    bed: Raster | None = None


@product()
def hydro_dem(
    cell_size: float | None,
    ignore_distance: float,
    extent: Extent = extent,
    surface: WaterSurface = water_surface,
    all_water: Geometry = either("BREAKLINES", None, water_area),
    bridges: list[Geometry] = ground_bridge_lines,
    drawn_bridges: Layer | None = bridge_layer,
    footprint: Footprint = footprint,
    workers: Workers = job_workers,
) -> Terrain:
    store, grid, z_unit = extent.store, extent.grid(cell_size), extent.georeference.z
    if store.count([Role.GROUND]) or not len(surface.polygons):
        require_terrain(store, (Role.GROUND,), workers.feedback.warn)
    ignored = surface.area.buffer(max(ignore_distance, LEAST_IGNORED))
    if drawn_bridges:
        bridges = [
            line for line in shapely.get_parts(shapely.difference(bridges, ignored)) if line.length > 0
        ]
    else:
        bridges = [line for line in bridges if not line.intersects(ignored)]
    spacing = 2 * at_least(grid.cell, store.terrain_spacing)
    segments = breakline_segments([*shapely.get_rings(parts(surface.polygons)), *bridges], spacing)
    area = surveyed(footprint, parts([all_water, surface.area]), extent, workers)
    inputs = TinInputs((Role.GROUND,), segments, z_unit, footprint.area, ignored)
    land = sample_tin(store, inputs, grid, area, surface.area, True, workers).raster
    waters = [
        one for one in surface.by_block([block.grid for block in land.blocks], workers) if not one.is_empty
    ]
    areas = clipped_each(area, [grown(water.block.bounds, grid.cell) for water in waters], workers)
    tasks = {water.block: partial(water_patch, water, near, z_unit) for water, near in zip(waters, areas)}
    patches = workers.keyed("Laying the water", tasks, 0.1)
    blocks = [
        replace(block, patches=(*block.patches, patches[block.grid])) if block.grid in patches else block
        for block in land.blocks
    ]
    return Terrain(Raster(grid, blocks), bridges)
