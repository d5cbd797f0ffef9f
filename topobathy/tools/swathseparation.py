"""Swath separation, and the relative accuracy of each flight line."""

from __future__ import annotations

from ..assembly.layers import RasterLayer, VectorLayer
from ..assembly.step import Outputs, step
from ..products.inputs import frame, limits
from ..products.points import several_swaths
from ..products.swaths import Separation, separation, separation_cell, twice_the_dem_cell
from ..quality.limits import Limits
from ..reading.georeference import Georeference
from ..report.swaths import of_separation


@step(
    {"OUTPUT": "swath_separation.tif", "IMAGE": "swath_separation_image.tif", "PAIRS": "swath_pairs.gpkg"},
    wants=(several_swaths,),
    test="Swath overlap RMSDz",
    substitutes={separation_cell: twice_the_dem_cell},
    early=(separation,),
)
def run(limits: Limits = limits, found: Separation = separation, frame: Georeference = frame) -> Outputs:
    findings, extents = of_separation(found, limits), [pair.extent for pair in found.overall.values()]
    return Outputs(
        {
            "OUTPUT": RasterLayer(found.raster, {"name": "separation", "breaks": found.breaks, "z": frame.z}),
            "IMAGE": RasterLayer(found.image, {"name": "image", "breaks": found.breaks}, has_heights=False),
            "PAIRS": VectorLayer(
                findings.table("swath_pairs").fields(), extents, "Polygon", {"name": "pairs"}
            ),
            "LINES": VectorLayer(findings.table("flight_lines").fields()),
        },
        {"RMSDZ": found.rmsdz},
        findings,
    )
