"""The highest-hit DSM and the maximum surface height raster."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Geometry, grown
from ..report.findings import Map
from ..surface.grid import Grid
from ..surface.gridding import highest_in_cells, located
from ..surface.masks import filled_gaps
from ..reading.classes import USABLE, Role
from ..reading.window import Window
from .elevation import elevation_style
from .job import Job


def _block_highest(
    window: Window, block: Grid, whole: Grid, area: Geometry, roles: tuple[Role, ...], gap: int
) -> Array:
    grid = block.padded(2 * gap)
    highest = highest_in_cells(located(window, grid, roles, whole=whole), grid)
    return np.where(block.mask(area), filled_gaps(highest, gap)[grid.slices(block)], np.nan)


def run(job: Job) -> None:
    job.delivery.do_without("intensity", "swaths")
    delivery, store = job.delivery, job.delivery.store
    grid = delivery.grid(cell_size=job["CELL_SIZE"])
    # The USGS raster shows whether noise was withheld, so it alone includes noise that was not.
    for output, whole, roles, gap in (
        ("OUTPUT", grid, USABLE, delivery.chance_gap(grid)),
        ("MAX_HEIGHT", Grid.for_product(store.bounds, 2 * grid.cell), tuple(Role), 0),
    ):
        if output not in job.targets:
            continue
        area = delivery.footprint.area.buffer(whole.cell, join_style="mitre")
        tasks = [
            (store.window(grown(block.padded(2 * gap).bounds, 0.1)), block, whole, near, roles, gap)
            for block, near in whole.blocks(store.block_size, delivery.bounded(area))
        ]
        raster = job.new_raster(whole)
        for heights, (_, block, *_) in zip(
            job.workers.map("Finding highest hits", _block_highest, tasks), tasks
        ):
            raster.write(block, heights / delivery.georeference.z)
        job.save_raster(output, raster, elevation_style(job, raster))
    job.findings.section(
        "Highest-hit surface",
        "The highest return in each cell, without noise or withheld points. "
        "Cells left empty by chance take the mean "
        "of their neighbours; wider gaps are NoData.",
        Map("Highest-hit DSM", [job.key("OUTPUT")]),
    )
