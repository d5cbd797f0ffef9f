"""Intensity images."""

from __future__ import annotations

from ..assembly.layers import RasterLayer
from ..assembly.step import Outputs, step
from ..products.images import Image, Intensity, half_dem_grid, intensity, intensity_grid
from ..products.rasters import filled
from ..report.surfaces import of_intensity
from ..runtime.job import Warn, job_warn

_ADVICE = "Check that BOUNDARY lies over the points, and that the files have first returns."


@step(
    {"OUTPUT": "intensity.tif", "GREEN_IMAGE": "intensity_green.tif"},
    substitutes={intensity_grid: half_dem_grid},
    early=(intensity,),
)
def run(images: Intensity = intensity, warn: Warn = job_warn) -> Outputs:
    def layer(image: Image, name: str) -> RasterLayer:
        if image.bright <= image.dark:
            warn(f"{name}: there are no such returns, or all have one intensity.")
        style = {"name": "grey", "top": image.top, "stretch": [image.dark, image.bright]}
        return RasterLayer(image.raster, style, has_heights=False)

    # A survey that was flown in green alone has no infrared image.
    if not (images.green and images.green.bright):
        filled(images.infrared.raster, "intensity image", _ADVICE)
    layers = {
        "OUTPUT": layer(images.infrared, "Intensity"),
        "GREEN_IMAGE": layer(images.green, "Green intensity") if images.green else None,
    }
    return Outputs(layers, {}, of_intensity(images))
