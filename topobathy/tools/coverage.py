"""Bathymetric coverage."""

from __future__ import annotations

import numpy as np
import shapely

from ..report.findings import Column, Table
from ..reading.classes import Role
from .job import Job


def run(job: Job) -> None:
    if job["WATER"]:
        job.delivery.do_without("intensity", "swaths")
    coverage = job.waters.coverage
    polygons = np.concatenate([coverage.mapped, coverage.voids])
    if not len(polygons):
        job.feedback.warn("There is no water, so there is no coverage.")
    elif not job.delivery.store.count([Role.BOTTOM]):
        job.feedback.warn("The data have no bottom class, so all the water is void. Check CLASS_SCHEME.")
    if job["WATER"] and len(polygons):
        outside = job.waters.area.difference(job.delivery.footprint.envelope).area / job.waters.area.area
        if outside > 0.02:
            job.feedback.warn(f"{outside:.0%} of the water lies outside the survey and counts as void.")
    areas = shapely.area(polygons)
    mapped = np.arange(len(polygons)) < len(coverage.mapped)
    fields = {"id": np.arange(1, len(polygons) + 1), "mapped": mapped, "area_m2": areas.round(2)}
    job.save_layer("OUTPUT", polygons, "Polygon", fields, "coverage")
    job.results["MAPPED_PERCENT"] = coverage.mapped_percent
    job.findings.judge(
        "mapped_percent", "Bottom mapped", coverage.mapped_percent, "%", None, job.key("OUTPUT")
    )
    rows = [
        {
            "part": name,
            "polygons": int(chosen.sum()),
            "area": areas[chosen].sum(),
            "share": 100 * areas[chosen].sum() / max(areas.sum(), 1e-9),
        }
        for name, chosen in (("Mapped", mapped), ("Void", ~mapped))
    ]
    columns = [
        Column("part", "Water"),
        Column("polygons", "Polygons"),
        Column("area", "Area", "m²"),
        Column("share", "Share", "%"),
    ]
    job.findings.section(
        "Bathymetric coverage",
        f"Bottom points are triangulated with shore ground. Water under a triangle with an edge over "
        f"{job['MAX_EDGE']:g} m, or with no bottom vertex, "
        f"is void unless the void is under {job['MIN_VOID_AREA']:g} m².",
        Table("coverage", "Mapped bathymetry", columns, rows),
    )
