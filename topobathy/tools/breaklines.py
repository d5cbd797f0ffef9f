"""Levels the water."""

from __future__ import annotations

from pathlib import Path

import numpy as np
import shapely

from ..arrays import Array
from ..hydro.bodies import BOUNDARY, LAKE, RIVER, TIDAL, outlines
from ..hydro.levelling import Breaklines
from ..writing.vector import text
from ..quality.issues import Issue
from ..report.findings import Column, Plot, Table
from ..runtime.containers import layer_names
from .job import Job

_USGS_LAYERS = {"Waterbodies": (LAKE, BOUNDARY), "Rivers": (RIVER,), "Ocean": (TIDAL,)}


def run(job: Job) -> None:
    if job["WATER"]:
        job.delivery.do_without("intensity")
    breaklines, z_unit = job.waters.breaklines, job.delivery.georeference.z
    bodies, polygons, lines = (
        breaklines.bodies,
        outlines(breaklines.bodies),
        np.array(breaklines.centrelines, object),
    )
    if not bodies:
        small = sum(not body.flatten for body in job.waters.bodies)
        job.feedback.warn(
            f"There is no water to flatten. {small} bodies are under the size rules or have flatten = 0."
        )
    low, high = _z_range(polygons)
    fields = {
        "id": np.arange(1, len(bodies) + 1),
        "type": text([body.kind for body in bodies]),
        "z_min": (low / z_unit).round(6),
        "z_max": (high / z_unit).round(6),
        "area_m2": shapely.area(polygons).round(1),
        "confidence": np.array([body.confidence for body in bodies], float),
        "source": np.array([body.feature for body in bodies], int),
    }
    job.save_layer("OUTPUT", polygons, "Polygon Z", fields, "breaklines")
    bottom, top = _z_range(lines)
    line_fields = {
        "id": np.arange(1, len(lines) + 1),
        "z_min": bottom / z_unit,
        "z_max": top / z_unit,
        "length_m": shapely.length(lines).round(1),
    }
    job.save_layer("CENTERLINES", lines, "LineString Z", line_fields, "centerlines")
    _report_conflicts(job, breaklines)
    if "USGS_GEOPACKAGE" in job.targets:
        _write_usgs(job, breaklines, job.targets["USGS_GEOPACKAGE"])

    columns = [
        Column("id", "Body"),
        Column("type", "Type"),
        Column("area", "Area", "m²"),
        Column("low", "Lowest", "m"),
        Column("high", "Highest", "m"),
        Column("confidence", "Confidence"),
    ]
    rows = [
        dict(zip((c.key for c in columns), row))
        for row in zip(fields["id"], fields["type"], fields["area_m2"], low, high, fields["confidence"])
    ]
    section = job.findings.section(
        "Hydro-flattening",
        "A lake takes the lower of its surface returns and the low end of its bank heights. "
        "Each river network "
        "takes one never-rising profile, fitted to surface returns and a low quantile of the banks.",
        Table("water_bodies", "Flattened water", columns, rows),
    )
    if len(lines):
        section.items.append(_long_profiles(lines))


def _z_range(geometries: Array) -> tuple[Array, Array]:
    heights = [shapely.get_coordinates(geometry, include_z=True)[:, 2] for geometry in geometries]
    return np.array([z.min() for z in heights]), np.array([z.max() for z in heights])


def _long_profiles(lines: Array) -> Plot:
    plot = Plot("Long profiles of the longest reaches", "Distance downstream (m)", "Water level (m)")
    for index in np.argsort(-shapely.length(lines))[:5]:
        points = shapely.get_coordinates(lines[index], include_z=True)
        along = np.append(0, np.cumsum(np.hypot(*np.diff(points[:, :2], axis=0).T)))
        plot.lines.append((f"Centreline {index + 1}", along, points[:, 2]))
    return plot


def _report_conflicts(job: Job, breaklines: Breaklines) -> None:
    conflicts = np.concatenate([np.empty((0, 3)), *breaklines.conflicts])
    issues = [
        Issue.at(
            "hole" if row[2] < 0 else "bump",
            row,
            abs(row[2]),
            f"The edge lies {row[2]:+.2f} m from the fitted level and was not followed.",
        )
        for row in conflicts[np.argsort(-np.abs(conflicts[:, 2]))]
    ]
    if issues:
        places = "; ".join(
            f"{x:.0f}, {y:.0f}"
            for x, y in shapely.get_coordinates([i.point for i in issues[:5]]) / job.delivery.georeference.xy
        )
        job.feedback.warn(
            f"At {len(issues)} place(s) the banks disagree with the river profile, "
            f"which does not follow them: {places}."
        )
    if issues or not job.is_step:
        job.save_issues("CONFLICTS", issues)


def _write_usgs(job: Job, breaklines: Breaklines, path: Path) -> None:
    layers = {
        name: [b.polygon for b in breaklines.bodies if b.kind in kinds]
        for name, kinds in _USGS_LAYERS.items()
    }
    earlier = layer_names(job.staging.final(path))
    for name, geometries in (layers | {"Centerline": breaklines.centrelines}).items():
        # Unused layers may be omitted, but a GeoPackage needs one, and none may stay from an earlier run.
        if geometries or name in earlier or (name == "Waterbodies" and not breaklines.bodies):
            fields = {
                "unique_identifier": text([f"{name}_{number}" for number in range(1, len(geometries) + 1)])
            }
            kind = "Measured 3D LineString" if name == "Centerline" else "Measured 3D Polygon"
            job.write_layer("USGS_GEOPACKAGE", geometries, kind, fields, name)
