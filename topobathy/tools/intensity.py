"""Intensity images."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Geometry, grown
from ..report.findings import Map
from ..surface.grid import Grid
from ..surface.gridding import located, sums_in_cells
from ..surface.masks import filled_gaps
from ..reading.classes import Role
from ..reading.records import FIRST, GREEN
from ..reading.window import KINDS, Window, has_flags, has_role
from .job import Job

STRETCH = (0.005, 0.995)


def _block_intensity(window: Window, block: Grid, whole: Grid, area: Geometry, gap: int) -> list[Array]:
    """Mean infrared and green intensity."""
    grid, first, green = block.padded(2 * gap), has_flags(KINDS, FIRST), has_flags(KINDS, GREEN)
    under = green & has_role(KINDS, [Role.COLUMN, Role.BOTTOM])
    kinds = np.select([first & ~green, under, green & first & ~has_role(KINDS, [Role.WATER])], [0, 1, 2], -1)
    counts, totals = sums_in_cells(located(window, grid, whole=whole), grid, kinds)
    infrared, submerged, on_land = totals / np.where(counts > 0, counts, np.nan)
    images = infrared, np.where(np.isnan(submerged), on_land, submerged)
    return [
        np.where(block.mask(area), filled_gaps(image, gap)[grid.slices(block)], np.nan) for image in images
    ]


def run(job: Job) -> None:
    delivery, store = job.delivery, job.delivery.store
    grid = delivery.grid(cell_size=job["CELL_SIZE"])
    gap = delivery.chance_gap(grid)
    tasks = [
        (store.window(grown(block.padded(2 * gap).bounds, 0.1)), block, grid, area, gap)
        for block, area in grid.blocks(store.block_size, delivery.bounded(delivery.footprint.area))
    ]
    means = {"OUTPUT": job.new_raster(grid), "GREEN_IMAGE": job.new_raster(grid)}
    for images, (_, block, *_) in zip(
        job.workers.map("Averaging intensity", _block_intensity, tasks, 0.6), tasks
    ):
        for raster, values in zip(means.values(), images):
            raster.write(block, values)
    if delivery.green is None:
        del means["GREEN_IMAGE"]
        if store.count([Role.BOTTOM]):
            job.feedback.warn(
                "GREEN is not set, so green and infrared returns share one intensity image and "
                "one set of figures."
            )
    dtype, top = ("uint16", 65535) if job["BITS"] == "16bit" else ("uint8", 255)
    section = job.findings.section(
        "Intensity",
        "The mean intensity in each cell, stretched linearly between its 0.5th and 99.5th "
        "percentiles over the whole project. 0 is NoData.",
    )
    for output, raster in means.items():
        dark, bright = raster.quantiles(*STRETCH)
        if bright <= dark:
            job.feedback.warn(
                f"{job.tool.parameter(output).label}: there are no such returns, or all have one intensity."
            )
        image = job.new_raster(grid, dtype)
        for block, values in raster.read():
            share = ((values - dark) / max(bright - dark, 1e-9)).clip(0, 1)
            image.write(block, np.nan_to_num(1 + share * (top - 1)).round())
        job.save_raster(output, image, {"name": "grey", "top": top, "stretch": [dark, bright]}, heights=False)
        section.items.append(
            Map(f"{job.tool.parameter(output).label}, from {dark:,.0f} to {bright:,.0f}", [job.key(output)])
        )
