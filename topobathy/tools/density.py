"""Point densities, and the USGS spatial distribution and void tests."""

from __future__ import annotations

from collections import defaultdict

import numpy as np
import shapely

from ..arrays import Array, Geometry, grown
from ..interface.summary import REVIEW
from ..quality.density import (
    ALL_RETURNS,
    BOTTOM,
    FIRST_RETURNS,
    GROUND,
    MAP_CELL,
    Voids,
    block_counts,
    find_voids,
    spatial_distribution,
)
from ..quality.separation import ALL
from ..report.findings import Column, Histogram, Map, Section, Table
from ..surface.grid import Grid, clipped
from ..surface.polygons import merged
from ..reading.classes import Role
from .job import Job

# A map cell with less of its area in the count than this says little.
MIN_CELL_SHARE = 0.05


def run(job: Job) -> None:
    if job["WATER"]:
        job.delivery.do_without("intensity")
    store, water = job.delivery.store, job.waters.area
    surveyed = job.waters.surveyed(water)
    land = merged(surveyed.difference(water))
    has_land, has_bottom = land.area > 0.02 * surveyed.area, store.count([Role.BOTTOM]) > 0
    areas = {
        FIRST_RETURNS: land if has_land else surveyed,
        GROUND: surveyed if has_bottom or not has_land else land,
    }
    areas[ALL_RETURNS] = areas[FIRST_RETURNS]
    if has_bottom:
        areas[BOTTOM] = job.delivery.bounded(merged(job.waters.coverage.mapped))
    section = job.findings.section(
        "Point density",
        "First returns stand for pulses. They and all returns are counted over "
        f"{'land only' if has_land else 'the whole survey'}; "
        f"ground and bottom over {'land and water' if has_bottom else 'the same area'}; "
        "bottom over the mapped area. "
        "Withheld points and noise are not counted. Maps and histograms use cells of 100 m.",
    )
    densities = _measure(job, surveyed, areas, section)
    pulses, limits, layer = densities.get(FIRST_RETURNS), job.limits, job.key("OUTPUT")
    job.results.update(
        FIRST_RETURN_DENSITY=pulses,
        ALL_RETURN_DENSITY=densities.get(ALL_RETURNS),
        GROUND_DENSITY=densities.get(GROUND),
        BOTTOM_DENSITY=densities.get(BOTTOM),
        PULSE_SPACING=pulses**-0.5 if pulses else None,
        AREA=areas[FIRST_RETURNS].area,
    )
    job.findings.judge("density", "First-return density", pulses, "/m²", limits.density, layer, at_least=True)
    job.findings.judge(
        "spacing",
        "Pulse spacing",
        job.results["PULSE_SPACING"],
        "m",
        max(limits.spacing, limits.density**-0.5),
        layer,
    )
    job.findings.judge(
        "ground_density", "Ground and bottom density", densities.get(GROUND), "/m²", None, job.key("GROUND")
    )
    if has_bottom or limits.bottom_density:
        note = "" if has_bottom else "The data have no bottom class."
        job.findings.judge(
            "bottom_density",
            "Bottom density where mapped",
            densities.get(BOTTOM),
            "/m²",
            limits.bottom_density,
            job.key("GROUND"),
            at_least=True,
            note=note,
        )
    _test_distribution(job, land, section)
    voids = save_voids(job, surveyed, water)
    job.results["VOID_COUNT"] = len(voids.on_land)
    note = (
        f"Gaps of {(4 * limits.spacing) ** 2:.2f} m² or more. "
        "Shadows and dark surfaces are excused once you have looked at them."
    )
    job.findings.judge(
        "voids",
        "Data voids on land",
        len(voids.on_land) if has_land else None,
        "",
        0,
        job.key("VOIDS"),
        otherwise=REVIEW,
        note=note,
    )


def _measure(job: Job, surveyed: Geometry, areas: dict[str, Geometry], section: Section) -> dict[str, float]:
    store = job.delivery.store
    grid = Grid.for_product(store.bounds, MAP_CELL)
    tasks = [
        (
            store.window(grown(block.bounds, 0.1)),
            block,
            grid,
            {k: clipped(a, grown(block.bounds, 0.1)) for k, a in areas.items()},
            job.delivery.green is not None,
        )
        for block, _ in grid.blocks(store.block_size, surveyed)
    ]
    rasters = {FIRST_RETURNS: job.new_raster(grid), GROUND: job.new_raster(grid)}
    totals: dict[tuple[str, str], int] = defaultdict(int)
    cells: dict[tuple[str, str], list[Array]] = defaultdict(list)
    for (counts, cell_areas), (_, block, *_) in zip(
        job.workers.map("Counting points", block_counts, tasks), tasks
    ):
        for (kind, sensor), count in counts.items():
            enough = cell_areas[kind] >= min(MIN_CELL_SHARE * MAP_CELL**2, 0.2 * areas[kind].area) + 1e-9
            density = count / np.where(enough, cell_areas[kind], np.nan)
            totals[kind, sensor] += int(count.sum())
            cells[kind, sensor].append(density[enough])
            if sensor == ALL and kind in rasters:
                rasters[kind].write(block, density)
    rows = [
        {
            "points": kind,
            "sensor": sensor,
            "count": count,
            "area": areas[kind].area,
            "density": count / areas[kind].area,
        }
        for (kind, sensor), count in sorted(
            totals.items(), key=lambda item: (FIRST_RETURNS, ALL_RETURNS, GROUND, BOTTOM).index(item[0][0])
        )
        if areas[kind].area
    ]
    columns = [
        Column("points", "Points"),
        Column("sensor", "Sensor"),
        Column("count", "Count"),
        Column("area", "Area", "m²"),
        Column("density", "Density", "/m²"),
    ]
    section.items.append(Table("density", "Average densities", columns, rows))
    for kind, output in ((FIRST_RETURNS, "OUTPUT"), (GROUND, "GROUND")):
        low, high = rasters[kind].quantiles(0, 0.99)
        job.save_raster(
            output, rasters[kind], {"name": "density", "low": low, "high": high}, heights=False, tiled=False
        )
        section.items.append(Map(f"{kind} per m²", [job.key(output)]))
    section.items += [
        Histogram(
            kind if sensor == ALL else f"{kind}, {sensor}",
            np.concatenate(values),
            "Points per m²",
            counted="Cells of 100 m",
        )
        for (kind, sensor), values in cells.items()
        if kind in rasters
    ]
    return {row["points"]: row["density"] for row in rows if row["sensor"] == ALL}


def _test_distribution(job: Job, land: Geometry, section: Section) -> None:
    swaths = spatial_distribution(job.delivery.store, land, job.limits.spacing, job.workers)
    rows = [
        {"swath": swath, "cells": cells, "share": 100 * filled / cells}
        for swath, (filled, cells) in swaths.items()
    ]
    worst = min((row["share"] for row in rows if row["cells"] >= 100), default=None)
    job.results["DISTRIBUTION_PERCENT"] = worst
    note = f"Cells of {2 * job.limits.spacing:g} m on land with a first return, in the worst swath."
    job.findings.judge(
        "distribution", "Spatial distribution", worst, "%", 90, job.key("OUTPUT"), at_least=True, note=note
    )
    columns = [
        Column("swath", "Swath"),
        Column("cells", "Cells"),
        Column("share", "With a first return", "%"),
    ]
    section.items.append(Table("spatial_distribution", "Spatial distribution", columns, rows))


def save_voids(job: Job, surveyed: Geometry, water: Geometry) -> Voids:
    voids = find_voids(job.delivery.store, surveyed, water, job.limits.spacing, job.workers)
    polygons = np.concatenate([voids.on_land, voids.excused])
    number = np.arange(len(polygons))
    fields = {
        "id": number + 1,
        "excused": number >= len(voids.on_land),
        "area_m2": shapely.area(polygons).round(2),
    }
    job.save_layer("VOIDS", polygons, "Polygon", fields, "voids")
    return voids
