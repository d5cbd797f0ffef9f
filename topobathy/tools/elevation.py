"""What the DEM tools share."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely

from ..arrays import Geometry
from ..writing.raster import BlockRaster
from .job import Job


def elevation_style(job: Job, dem: BlockRaster, water_level: float | None = None) -> dict[str, Any]:
    """`water_level`, in metres, is where the colours turn from blue to green."""
    georeference = job.delivery.georeference
    low, high = dem.quantiles(0.005, 0.995)
    water = None if water_level is None else water_level / georeference.z + 0.02
    return {
        "name": "elevation",
        "low": low,
        "high": high,
        "water": water,
        "z_factor": georeference.z / georeference.xy,
    }


def main_water_level(polygons: Any) -> float | None:
    """The level of the largest body that lies near the lowest, so that no large area of land turns blue."""
    if not len(polygons):
        return None
    levels = np.array([np.median(shapely.get_coordinates(p, include_z=True)[:, 2]) for p in polygons])
    return float(levels[np.argmax(shapely.area(polygons) * (levels < levels.min() + 1))])


def save_bridge_lines(job: Job, lines: list[Geometry]) -> None:
    if lines or not job.is_step:
        job.save_layer("BRIDGE_LINES", lines, "LineString Z", {"id": np.arange(1, len(lines) + 1)}, "bridges")


def warn_if_empty(job: Job, dem: BlockRaster) -> None:
    if dem.is_empty:
        job.feedback.warn(
            f"The {job.tool.label} is NoData throughout: the points span no cell centre in the area."
        )
