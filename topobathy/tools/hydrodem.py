"""The hydro-flattened DEM."""

from __future__ import annotations

import numpy as np
import shapely

from ..arrays import grown
from ..hydro.flattening import breakline_segments
from ..report.findings import Map
from ..surface.grid import clipped
from ..surface.polygons import parts
from ..surface.tin import TinInputs, sample_tin
from ..reading.classes import Role
from .elevation import elevation_style, main_water_level, save_bridge_lines, warn_if_empty
from .job import Job


def run(job: Job) -> None:
    delivery, waters = job.delivery, job.waters
    if job["BREAKLINES"]:
        delivery.do_without("intensity", "swaths")
    grid = delivery.grid(cell_size=job["CELL_SIZE"])
    if delivery.store.count([Role.GROUND]) or not len(waters.surface.polygons):
        delivery.require_terrain((Role.GROUND,))
    surface = waters.surface
    # The millimetre takes in points on the shore itself, which would compete with its heights.
    ignored = surface.area.buffer(max(job["IGNORE_DISTANCE"], 0.001))
    bridges = waters.bridge_lines((Role.GROUND,))
    if job["BRIDGES"]:
        bridges = [
            line for line in shapely.get_parts(shapely.difference(bridges, ignored)) if line.length > 0
        ]
    else:
        bridges = [line for line in bridges if not line.intersects(ignored)]
    spacing = max(2 * grid.cell, 2 * delivery.store.terrain_spacing)
    segments = breakline_segments([*shapely.get_rings(parts(surface.polygons)), *bridges], spacing)
    area = waters.surveyed(surface.area if job["BREAKLINES"] else waters.area.union(surface.area))

    dem = job.new_raster(grid)
    inputs = TinInputs((Role.GROUND,), segments, ignored)
    for block, heights in sample_tin(delivery.store, inputs, grid, area, surface.area, job.workers):
        levels = surface.on(block)
        wet = np.isfinite(levels) & block.mask(clipped(area, grown(block.bounds, block.cell)))
        dem.write(block, np.where(wet, levels, heights) / delivery.georeference.z)
    warn_if_empty(job, dem)
    job.save_raster("OUTPUT", dem, elevation_style(job, dem, main_water_level(surface.polygons)))
    save_bridge_lines(job, bridges)
    job.findings.section(
        "Hydro-flattened DEM",
        "A constrained Delaunay TIN of ground and breaklines, "
        f"sampled at the centres of {grid.cell:.4g} m cells. "
        f"Ground in the water or within {job['IGNORE_DISTANCE']:g} m of it is left out.",
        Map("Hydro-flattened DEM and breaklines", [job.key("OUTPUT"), "breaklines"]),
    )
