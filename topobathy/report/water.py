"""What the report says of the water: its levels, its coverage and its depth."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from ..arrays import Array
from ..bathy.coverage import SLIVER, Coverage
from ..hydro.bodies import outlines
from ..hydro.levelling import Breaklines, height_range
from ..products.depth import Depth
from ..products.levels import Island
from ..quality.evidence import Evidence
from .findings import Column, Findings, Histogram, Map, Plot, Table

PLOTTED_REACHES = 5


def of_breaklines(breaklines: Breaklines, islands: list[Island], xy_unit: float) -> Findings:
    findings, bodies = Findings(), breaklines.bodies
    columns = [Column("id", "Body"), Column("type", "Type"), Column("area", "Area", "m²")]
    columns += [
        Column("low", "Lowest", "m"),
        Column("high", "Highest", "m"),
        Column("confidence", "Confidence"),
        Column("fit_rmse", "Returns' RMSE", "m"),
    ]
    rows = (
        (number, body.kind, round(body.polygon.area, 1), low, high, body.confidence, fit and fit.rmse)
        for number, (body, fit, low, high) in enumerate(
            zip(bodies, breaklines.fits, *height_range(outlines(bodies))), 1
        )
    )
    section = findings.section(
        "Hydro-flattening",
        "A lake takes the lower of its surface returns and the low end of its bank heights. Each river "
        "network takes one never-rising profile, fitted to surface returns and a low quantile of the banks. "
        "Water is split where it steps. The RMSE is that of its returns about its level, with waves evened "
        "out, and is empty where there are none. "
        "The areas include flooded islands and leave out water that is not flattened, unlike the coverage's.",
        Table.of("water_bodies", "Flattened water", columns, rows),
    )
    columns = [Column("water", "Water polygon"), Column("place", "At"), Column("area", "Area", "m²")]
    columns += [Column("height", "Highest ground over the water", "m")]
    places = (shapely.get_coordinates(island.polygon.point_on_surface())[0] / xy_unit for island in islands)
    sunk = ((i.body, f"{x:.0f}, {y:.0f}", i.polygon.area, i.height) for i, (x, y) in zip(islands, places))
    title = "Islands under the size rule, flooded in the breaklines and the hydro-flattened DEM only"
    section.items.append(Table.of("flooded_islands", title, columns, sunk))
    if breaklines.centrelines:
        section.items.append(_long_profiles(np.array(breaklines.centrelines, object)))
    return findings


def _long_profiles(lines: Array) -> Plot:
    plot = Plot("Long profiles of the longest reaches", "Distance downstream (m)", "Water level (m)")
    for index in np.argsort(-shapely.length(lines))[:PLOTTED_REACHES]:
        x, y, z = shapely.get_coordinates(lines[index], include_z=True).T
        plot.lines.append(
            (f"Centreline {index + 1}", np.append(0, np.cumsum(np.hypot(np.diff(x), np.diff(y)))), z)
        )
    return plot


def of_coverage(coverage: Coverage, max_edge: float, min_void_area: float) -> Findings:
    findings = Findings()
    evidence, share = Evidence(round(coverage.area, 1), "m²"), coverage.mapped_percent
    note = "There is no water." if share is None else ""
    findings.judge(
        "mapped_percent", "Bottom mapped", share, "%", None, "coverage", evidence=evidence, note=note
    )
    areas = {"Mapped": shapely.area(coverage.mapped), "Void": shapely.area(coverage.voids)}
    total = max(coverage.area, SLIVER)
    columns = [Column("part", "Water"), Column("polygons", "Polygons")]
    columns += [Column("area", "Area", "m²"), Column("share", "Share", "%")]
    rows = ((name, len(own), own.sum(), 100 * own.sum() / total) for name, own in areas.items())
    findings.section(
        "Bathymetric coverage",
        "Bottom points are triangulated with shore ground. Water under a triangle with an edge over "
        f"{max_edge:g} m, or with no bottom vertex, is void unless the void is under {min_void_area:g} m².",
        Table.of("coverage", "Mapped bathymetry", columns, rows),
    )
    return findings


def of_depth(depth: Depth, secchi: float | None) -> Findings:
    findings, band, both = Findings(), depth.band, (depth.mapped, depth.void)
    bands = sorted({*depth.mapped.bands, *depth.void.bands})
    columns = [Column("from_m", "From", "m"), Column("to_m", "To", "m")]
    columns += [Column("to_secchi", "To, in Secchi depths")] if secchi else []
    columns += [Column("mapped_m2", "Mapped", "m²"), Column("void_m2", "Void", "m²")]
    columns += [Column("mapped_pct", "Mapped share", "%"), Column("note", "Note")]

    def row(number: int | None, mapped: float, void: float, note: str = "") -> dict[str, Any]:
        values = {"mapped_m2": mapped, "void_m2": void, "mapped_pct": 100 * (mapped / (mapped + void))}
        limits: dict[str, Any] = {"from_m": None, "to_m": None} | ({"to_secchi": None} if secchi else {})
        if number is not None:
            limits = {"from_m": number * band, "to_m": (number + 1) * band}
            limits |= {"to_secchi": (number + 1) * band / secchi} if secchi else {}
        return limits | values | {"note": note}

    rows = [
        row(number, depth.mapped.bands.get(number, 0.0), depth.void.bands.get(number, 0.0))
        for number in bands
    ]
    others = {
        "Unknown depth": (depth.mapped.unknown, depth.void.unknown),
        "Outside the boundary": (depth.mapped.outside_boundary, depth.void.outside_boundary),
    }
    rows += [row(None, *areas, note) for note, areas in others.items() if sum(areas) > SLIVER]
    mapped = np.array([depth.mapped.bands.get(number, 0.0) for number in bands])
    water = sum(sum(one.bands.values()) + one.unknown for one in both)
    findings.judge(
        "max_depth",
        "Greatest mapped depth",
        depth.deepest,
        "m",
        None,
        "depth",
        evidence=Evidence(round(mapped.sum(), 1), "m²", round(water, 1)),
        note=f"{depth.deepest / secchi:.2f} Secchi depths." if secchi else "",
    )
    level = (
        "The levelled water surface" if depth.stated_level is None else f"A level of {depth.stated_level:g} m"
    )
    method = (
        f"{level} minus the TIN of ground and bottom. A void is put in the band that the TIN gives across "
        "it; its true depth is unknown and is probably greater. The areas add up to those of the coverage."
    )
    if depth.void.unknown > SLIVER:
        method += (
            f" {depth.void.unknown:,.0f} m² of void lie beyond the TIN or have no level. They are in no "
            "band, so the bands' mapped shares are upper bounds."
        )
    findings.section(
        "Depth",
        method,
        Map("Depth", ["depth", "coverage"]),
        Histogram(
            "Mapped area by depth", (np.array(bands) + 0.5) * band, "Depth (m)", band, mapped, "Area (m²)"
        ),
        Table("depth_bands", "Mapped share by depth", columns, rows),
    )
    return findings
