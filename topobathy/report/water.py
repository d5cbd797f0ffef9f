"""What the report says of the water: its levels, its coverage and its depth."""

from __future__ import annotations

import numpy as np
import shapely

from ..arrays import Array
from ..bathy.coverage import Coverage
from ..hydro.bodies import outlines
from ..hydro.levelling import Breaklines, height_range
from ..products.bathymetry import Depth
from ..products.levels import Island
from .findings import Column, Findings, Histogram, Map, Plot, Table

PLOTTED_REACHES = 5


def of_breaklines(breaklines: Breaklines, islands: list[Island], xy_unit: float) -> Findings:
    findings, bodies = Findings(), breaklines.bodies
    columns = [Column("id", "Body"), Column("type", "Type"), Column("area", "Area", "m²")]
    columns += [
        Column("low", "Lowest", "m"),
        Column("high", "Highest", "m"),
        Column("confidence", "Confidence"),
    ]
    rows = (
        (number, body.kind, round(body.polygon.area, 1), low, high, body.confidence)
        for number, (body, low, high) in enumerate(zip(bodies, *height_range(outlines(bodies))), 1)
    )
    section = findings.section(
        "Hydro-flattening",
        "A lake takes the lower of its surface returns and the low end of its bank heights. Each river "
        "network takes one never-rising profile, fitted to surface returns and a low quantile of the banks.",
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
    findings.judge("mapped_percent", "Bottom mapped", coverage.mapped_percent, "%", None, "coverage")
    areas = {"Mapped": shapely.area(coverage.mapped), "Void": shapely.area(coverage.voids)}
    total = max(sum(own.sum() for own in areas.values()), 1e-9)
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
    findings, band = Findings(), depth.band
    bands = np.array(sorted({*depth.depths.mapped, *depth.depths.void}), int)
    mapped, void = (
        np.array([cells.get(number, 0) for number in bands]) * depth.raster.grid.cell**2
        for cells in (depth.depths.mapped, depth.depths.void)
    )
    values = {
        Column("from_m", "From", "m"): bands * band,
        Column("to_m", "To", "m"): (bands + 1) * band,
        **({Column("to_secchi", "To, in Secchi depths"): (bands + 1) * band / secchi} if secchi else {}),
        Column("mapped_m2", "Mapped", "m²"): mapped,
        Column("void_m2", "Void", "m²"): void,
        Column("mapped_pct", "Mapped share", "%"): 100 * mapped / (mapped + void),
    }
    note = f"{depth.deepest / secchi:.2f} Secchi depths." if secchi and depth.deepest is not None else ""
    findings.judge("max_depth", "Greatest mapped depth", depth.deepest, "m", None, "depth", note=note)
    findings.section(
        "Depth",
        "The levelled water surface minus the TIN of ground and bottom. A void is put in the band that the "
        "TIN gives across it; its true depth is unknown and is probably greater.",
        Map("Depth", ["depth", "coverage"]),
        Histogram("Mapped area by depth", (bands + 0.5) * band, "Depth (m)", band, mapped, "Area (m²)"),
        Table.of("depth_bands", "Mapped share by depth", list(values), zip(*values.values())),
    )
    return findings
