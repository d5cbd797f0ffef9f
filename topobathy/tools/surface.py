"""The highest-hit DSM and the maximum surface height raster."""

from __future__ import annotations

from ..assembly.layers import RasterLayer
from ..assembly.step import Outputs, step
from ..products.images import dsm, max_surface_height
from ..products.inputs import frame
from ..products.rasters import filled
from ..reading.georeference import Georeference
from ..report.surfaces import of_dsm
from ..runtime.graph import either
from ..surface.raster import Raster

_if_named = either("MAX_HEIGHT", max_surface_height, None)


@step(
    {"OUTPUT": "dsm.tif", "MAX_HEIGHT": "max_surface_height.tif"},
    substitutes={_if_named: max_surface_height},
    early=(dsm, max_surface_height),
)
def run(dsm: Raster = dsm, highest: Raster | None = _if_named, frame: Georeference = frame) -> Outputs:
    rasters = {"OUTPUT": filled(dsm, "highest-hit DSM"), "MAX_HEIGHT": highest}
    return Outputs(
        {key: RasterLayer.of_elevation(one, frame) for key, one in rasters.items() if one}, {}, of_dsm()
    )
