"""Runs a tool from start to finish."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import rasterio

from ..errors import TopobathyError
from ..folders import scratch_folder, scratch_root
from ..interface import catalog
from ..report.findings import plain
from ..runtime.feedback import Feedback
from .job import Job


@dataclass
class Outcome:
    results: dict[str, Any]
    layers: list[dict[str, Any]]
    tests: list[dict[str, Any]]
    # What the dock needs to draw profiles.
    context: dict[str, Any]
    # Each file of the user's that stood in an output's way, and its new name.
    kept: dict[str, str]


def run_tool(
    tool_id: str, parameters: dict[str, Any], feedback: Feedback, scratch: Path | None = None
) -> Outcome:
    """`scratch` is a folder of this job's own, made by the caller in the scratch folder."""
    tool = catalog.tool(tool_id)
    values = tool.parse(parameters)
    root = scratch.parent if scratch else scratch_root()
    try:
        with (
            scratch_folder(scratch or root) as folder,
            # GDAL's default cache is a share of all memory, and would grow with the survey.
            rasterio.Env(GDAL_CACHEMAX=16 * 2**20, GDAL_SWATH_SIZE=2**22),
        ):
            return _run(Job(tool, values, feedback, folder, root))
    except MemoryError as error:
        raise TopobathyError("The machine ran out of memory. Lower WORKERS, or raise CELL_SIZE.") from error
    except OSError as error:
        raise TopobathyError(
            f"{error.filename or 'A file'} could not be read or written "
            f"({error.strerror or error}). Check the free "
            "space and permissions there and in the scratch folder, and close the file in other programs."
        ) from error


def _run(job: Job) -> Outcome:
    try:
        with job.feedback.stage(job.tool.label, 0.95):
            job.run()
    finally:
        job.workers.close()
    for parameter in job.tool.parameters:
        if parameter.kind == "html out" and parameter.key in job.targets:
            from .reporting import write_report

            write_report(job, job.targets[parameter.key])
    results = {key: path for key, path in job.targets.items() if path.exists()} | job.results
    with job.feedback.stage("Saving", 1):
        job.staging.publish(job.feedback)
    for action in job.on_published:
        action()
    return Outcome(
        {
            key: job.staging.source(value) if isinstance(value, Path) else plain(value)
            for key, value in results.items()
        },
        job.layers(),
        [vars(test) for test in job.findings.tests],
        context_of(job),
        {str(path): str(kept) for path, kept in job.staging.kept.items()},
    )


def context_of(job: Job) -> dict[str, Any]:
    georeference = job.georeference
    if georeference is None:
        return {}
    crs: dict[str, Any] = {
        "name": georeference.crs.name,
        "wkt": georeference.wkt,
        "horizontal_wkt": georeference.horizontal.to_wkt(),
    }
    crs |= {
        "xy_unit": georeference.xy_unit,
        "z_unit": georeference.z_unit,
        "metres_per_unit": georeference.xy,
    }
    reading = {key: job[key] for key in ("CRS", "Z_UNIT", "CLASS_SCHEME", "CLASSES")}
    return {
        "crs": crs,
        "reading": {
            "INPUT": [str(Path(path).expanduser().absolute()) for path in job["INPUT"] or ()],
            **reading,
        },
    }
