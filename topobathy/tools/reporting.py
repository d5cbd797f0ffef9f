"""Gathers what a report says about a job."""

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
from ..report.html import write_html
from ..reading.layers import Source
from .job import Job


def _setting(value: Any) -> Any:
    return Source.of(value).name if isinstance(value, dict) else value


def facts_of(job: Job) -> dict[str, Any]:
    """Title, inputs, settings and versions."""
    tiles = vars(job.delivery).get("tiles", [])
    name = (
        next(
            (
                folder.name
                for folder in tiles[0].path.parents
                if folder.name.lower() not in ("tiles", "las", "laz")
            ),
            "",
        )
        if tiles
        else ""
    )
    title = job["TITLE"] or (name if job.tool.id == "survey" else "") or job.tool.label
    return {
        "title": title,
        "created": datetime.now(timezone.utc).isoformat(timespec="seconds"),
        "inputs": [{"file": str(tile.path), "points": tile.points} for tile in tiles],
        "settings": {
            p.key: _setting(job[p.key])
            for p in job.tool.parameters
            if not p.is_destination and job[p.key] is not None
        },
        "software": {
            "topobathy": __version__,
            "Python": platform.python_version(),
            **{module.__name__: module.__version__ for module in (numpy, laspy, rasterio, shapely)},
            "GDAL": rasterio.__gdal_version__,
        },
    }


def write_report(job: Job, path: Path) -> None:
    write_html(path, job.tool, facts_of(job), job.findings, job.georeference, job.feedback.warnings)
