"""Water depth, and how much of each depth band was mapped."""

from __future__ import annotations

from ..assembly.layers import RasterLayer, VectorLayer
from ..assembly.step import Outputs, step
from ..products.depth import FROM_THE_DEM, Depth, depth
from ..products.points import bottom_class
from ..report.water import of_depth


@step({"OUTPUT": "depth.tif"}, wants=(bottom_class,), substitutes=FROM_THE_DEM)
def run(secchi_depth: float | None, depth: Depth = depth) -> Outputs:
    findings, raster = (
        of_depth(depth, secchi_depth),
        RasterLayer(depth.raster, {"name": "depth", "low": 0}, {"high": 0.995}),
    )
    ratio = depth.deepest / secchi_depth if secchi_depth else None
    return Outputs(
        {"OUTPUT": raster, "BANDS": VectorLayer(findings.table("depth_bands").fields())},
        {"MAX_DEPTH": depth.deepest, "MEAN_DEPTH": depth.mean, "SECCHI_RATIO": ratio},
        findings,
    )
