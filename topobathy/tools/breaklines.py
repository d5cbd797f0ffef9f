"""Levels the water."""

from __future__ import annotations

import numpy as np
import shapely

from ..assembly.layers import IssueLayer, Layer, LayerSet, VectorLayer
from ..assembly.step import Outputs, step
from ..hydro.bodies import BOUNDARY, LAKE, RIVER, TIDAL, Body, outlines
from ..hydro.levelling import Breaklines, height_range
from ..products.fits import level_misfits, unplaced_steps
from ..products.inputs import frame
from ..products.levels import Island, bank_conflicts, flooded_islands, own_breaklines
from ..products.water import water_bodies
from ..quality.issues import Issue
from ..reading.georeference import Georeference
from ..report.fits import of_fits
from ..report.water import of_breaklines
from ..runtime.job import Warn, job_info, job_warn
from ..writing.vector import text

_USGS_LAYERS = {"Waterbodies": (LAKE, BOUNDARY), "Rivers": (RIVER,), "Ocean": (TIDAL,)}


@step({"OUTPUT": "breaklines.gpkg", "CENTERLINES": "centerlines.gpkg", "CONFLICTS": "bank_conflicts.gpkg"})
def run(
    breaklines: Breaklines = own_breaklines,
    water: list[Body] = water_bodies,
    conflicts: list[Issue] = bank_conflicts,
    misfits: list[Issue] = level_misfits,
    steps: list[Issue] = unplaced_steps,
    islands: list[Island] = flooded_islands,
    frame: Georeference = frame,
    warn: Warn = job_warn,
    info: Warn = job_info,
) -> Outputs:
    bodies, polygons, lines = breaklines.bodies, outlines(breaklines.bodies), breaklines.centrelines
    if not bodies:
        small = sum(not body.flatten for body in water)
        warn(f"There is no water to flatten. {small} bodies are under the size rules or have flatten = 0.")
    if islands:
        info(f"{len(islands)} island(s) under the size rule are flooded in the breaklines.")
    (low, high), (bottom, top) = height_range(polygons) / frame.z, height_range(lines) / frame.z
    bias, rmse = np.reshape([(f.bias, f.rmse) if f else (np.nan, np.nan) for f in breaklines.fits], (-1, 2)).T
    fields = {
        "id": np.arange(1, len(bodies) + 1),
        "type": text([body.kind for body in bodies]),
        "z_min": low.round(6),
        "z_max": high.round(6),
        "area_m2": shapely.area(polygons).round(1),
        "confidence": np.array([body.confidence for body in bodies], float),
        "source": np.array([body.feature for body in bodies], int),
        "fit_bias": (bias / frame.z).round(4),
        "fit_rmse": (rmse / frame.z).round(4),
        "fit_count": np.array([fit.patches if fit else 0 for fit in breaklines.fits], int),
    }
    lengths = shapely.length(np.array(lines, object)).round(1)
    line_fields = {"id": np.arange(1, len(lines) + 1), "z_min": bottom, "z_max": top, "length_m": lengths}
    layers: dict[str, Layer] = {
        "OUTPUT": VectorLayer(fields, polygons, "Polygon Z", {"name": "breaklines"}),
        "CENTERLINES": VectorLayer(line_fields, lines, "LineString Z", {"name": "centerlines"}),
        "CONFLICTS": IssueLayer([*steps, *misfits, *conflicts], is_incidental=True),
    }
    findings = of_breaklines(breaklines, islands, frame.xy)
    findings.add(of_fits(breaklines))
    return Outputs({**layers, "USGS_GEOPACKAGE": _usgs_layers(breaklines)}, {}, findings)


def _usgs_layers(breaklines: Breaklines) -> LayerSet:
    shapes = {
        name: [b.polygon for b in breaklines.bodies if b.kind in kinds]
        for name, kinds in _USGS_LAYERS.items()
    }
    layers = {}
    for name, own in (shapes | {"Centerline": breaklines.centrelines}).items():
        names = text([f"{name}_{number}" for number in range(1, len(own) + 1)])
        kind = "Measured 3D Polygon" if name in shapes else "Measured 3D LineString"
        layers[name] = VectorLayer({"unique_identifier": names}, own, kind)
    return LayerSet(layers)
