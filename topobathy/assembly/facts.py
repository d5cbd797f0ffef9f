"""What a report and a summary say of the run itself."""

from __future__ import annotations

import platform
from datetime import datetime, timezone
from pathlib import Path
from typing import Any

import laspy
import numpy
import rasterio
import shapely

from .. import __version__
from ..interface.locations import Source
from ..reading.georeference import Georeference
from ..reading.tiles import Tile
from ..runtime.job import Job


def facts_of(job: Job, tiles: list[Tile]) -> dict[str, Any]:
    """Title, inputs, settings and versions."""
    folders = [folder.name for folder in tiles[0].path.parents] if tiles and job.tool.id == "survey" else []
    name = next((folder for folder in folders if folder.lower() not in ("tiles", "las", "laz")), "")
    settings = {p.key: job.values[p.key] for p in job.tool.parameters if not p.is_destination}
    return {
        "title": job.values.get("TITLE") or name or job.tool.label,
        "created": datetime.now(timezone.utc).isoformat(timespec="seconds"),
        "inputs": [{"file": str(tile.path), "points": tile.points} for tile in tiles],
        "settings": {
            key: Source.of(value).name if isinstance(value, dict) else value
            for key, value in settings.items()
            if value is not None
        },
        "software": {
            "topobathy": __version__,
            "Python": platform.python_version(),
            **{module.__name__: module.__version__ for module in (numpy, laspy, rasterio, shapely)},
            "GDAL": rasterio.__gdal_version__,
        },
    }


def context_of(job: Job, frame: Georeference | None) -> dict[str, Any]:
    """What the dock needs to read the same points again."""
    if frame is None:
        return {}
    crs: dict[str, Any] = {
        "name": frame.crs.name,
        "wkt": frame.wkt,
        "horizontal_wkt": frame.horizontal.to_wkt(),
    }
    crs |= {"xy_unit": frame.xy_unit, "z_unit": frame.z_unit, "metres_per_unit": frame.xy}
    reading = {key: job.settings[key] for key in ("CRS", "Z_UNIT", "CLASS_SCHEME", "CLASSES")}
    tiles = [str(Path(path).expanduser().absolute()) for path in job.settings["INPUT"] or ()]
    return {"crs": crs, "reading": {"INPUT": tiles, **reading}}
