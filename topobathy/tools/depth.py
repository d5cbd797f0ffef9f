"""Water depth, and how much of each depth band was mapped."""

from __future__ import annotations

from collections import Counter

import numpy as np
import shapely

from ..arrays import grown
from ..errors import TopobathyError
from ..report.findings import Column, Histogram, Map, Table
from ..surface.grid import clipped
from ..surface.polygons import merged
from ..reading.classes import TERRAIN, Role
from .job import Job
from .topobathydem import terrain


def run(job: Job) -> None:
    delivery, waters, band = job.delivery, job.waters, job["BAND"]
    if not delivery.store.count([Role.BOTTOM]):
        raise TopobathyError(
            f"{delivery.name} has no bottom class, so there is no depth. Check CLASS_SCHEME."
        )
    grid, surface = delivery.grid(cell_size=job["CELL_SIZE"]), waters.whole_surface
    voids = merged(waters.coverage.voids)
    area = merged(waters.surveyed(surface.area).intersection(surface.area))
    raster = job.new_raster(grid)
    mapped, void = Counter[int](), Counter[int]()
    total, deepest = 0.0, 0.0
    for block, bottom in terrain(job, grid, area, shapely.Polygon(), waters.bridge_lines(TERRAIN)):
        # Ground that stands above the water inside its outline, such as a bar, has no depth.
        depths = np.maximum(surface.on(block) - bottom, 0)
        in_void = block.mask(clipped(voids, grown(block.bounds, block.cell)))
        for tally, chosen in ((mapped, ~in_void), (void, in_void)):
            bands, cells = np.unique(depths[chosen & np.isfinite(depths)] // band, return_counts=True)
            tally.update(dict(zip(bands.astype(int).tolist(), cells.tolist())))
        depths[in_void] = np.nan
        total, deepest = total + np.nansum(depths), np.nanmax(depths, initial=deepest)
        raster.write(block, depths / delivery.georeference.z)
    job.save_raster("OUTPUT", raster, {"name": "depth", "low": 0, "high": raster.quantiles(0.995)[0]})

    secchi, cell_area = job["SECCHI_DEPTH"], grid.cell**2
    if mapped:
        job.results.update(
            MAX_DEPTH=deepest,
            MEAN_DEPTH=total / mapped.total(),
            SECCHI_RATIO=deepest / secchi if secchi else None,
        )
    rows = [
        {
            "from_m": number * band,
            "to_m": (number + 1) * band,
            "to_secchi": (number + 1) * band / secchi if secchi else None,
            "mapped_m2": mapped[number] * cell_area,
            "void_m2": void[number] * cell_area,
            "mapped_pct": 100 * mapped[number] / (mapped[number] + void[number]),
        }
        for number in sorted(mapped + void)
    ]
    columns = [
        Column("from_m", "From", "m"),
        Column("to_m", "To", "m"),
        *([Column("to_secchi", "To, in Secchi depths")] if secchi else []),
    ]
    columns += [
        Column("mapped_m2", "Mapped", "m²"),
        Column("void_m2", "Void", "m²"),
        Column("mapped_pct", "Mapped share", "%"),
    ]
    table = Table("depth_bands", "Mapped share by depth", columns, rows)
    job.save_layer("BANDS", None, None, table.fields())
    note = f"{deepest / secchi:.2f} Secchi depths." if secchi and mapped else ""
    job.findings.judge(
        "max_depth",
        "Greatest mapped depth",
        job.results["MAX_DEPTH"],
        "m",
        None,
        job.key("OUTPUT"),
        note=note,
    )
    middles, areas = (np.array([row[key] for row in rows], float) for key in ("from_m", "mapped_m2"))
    job.findings.section(
        "Depth",
        "The levelled water surface minus the TIN of ground and bottom. "
        "A void is put in the band that the TIN "
        "gives across it; its true depth is unknown and is probably greater.",
        Map("Depth", [job.key("OUTPUT"), "coverage"]),
        Histogram(
            "Mapped area by depth",
            middles + band / 2,
            "Depth (m)",
            weights=areas,
            counted="Area (m²)",
            width=band,
        ),
        table,
    )
