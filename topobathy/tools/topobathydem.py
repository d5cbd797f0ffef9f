"""The topobathy DEM."""

from __future__ import annotations

from collections.abc import Iterator

import shapely

from ..arrays import Array, Geometry
from ..hydro.flattening import breakline_segments
from ..report.findings import Map
from ..surface.grid import Grid
from ..surface.polygons import merged
from ..surface.tin import TinInputs, sample_tin
from ..reading.classes import TERRAIN, Role
from .elevation import elevation_style, main_water_level, save_bridge_lines, warn_if_empty
from .job import Job


def terrain(
    job: Job, grid: Grid, area: Geometry, voids: Geometry, bridges: list[Geometry]
) -> Iterator[tuple[Grid, Array]]:
    """The TIN of ground and bottom, in metres."""
    inputs = TinInputs(
        TERRAIN, breakline_segments(bridges, 2 * max(grid.cell, job.delivery.store.terrain_spacing))
    )
    return sample_tin(job.delivery.store, inputs, grid, area, voids, job.workers)


def run(job: Job) -> None:
    delivery, waters = job.delivery, job.waters
    if job["COVERAGE"] or not job["CLIP"]:
        delivery.do_without("intensity", "swaths")
    grid = delivery.grid(cell_size=job["CELL_SIZE"])
    delivery.require_terrain(TERRAIN)
    has_bottom = delivery.store.count([Role.BOTTOM]) > 0
    voids = water = shapely.Polygon()
    if job["CLIP"] and (has_bottom or job["COVERAGE"]):
        voids = merged(waters.coverage.voids)
        water = merged([*waters.coverage.mapped, voids])
    elif not has_bottom:
        job.feedback.warn(
            "The data have no bottom class, so there is nothing to clip: this is the TIN of the ground."
        )
    bridges = waters.bridge_lines(TERRAIN)
    dem = job.new_raster(grid)
    for block, heights in terrain(job, grid, waters.surveyed(water), voids, bridges):
        dem.write(block, heights / delivery.georeference.z)
    warn_if_empty(job, dem)
    level = main_water_level(waters.surface.polygons) if job.is_step else delivery.store.census.water_level
    job.save_raster("OUTPUT", dem, elevation_style(job, dem, level))
    save_bridge_lines(job, bridges)
    job.findings.section(
        "Topobathy DEM",
        f"A Delaunay TIN of ground and bottom, sampled at the centres of {grid.cell:.4g} m cells, "
        "with NoData in every void.",
        Map("Topobathy DEM and voids", [job.key("OUTPUT"), "coverage"]),
    )
