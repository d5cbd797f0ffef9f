"""Every product and test that the input allows, in one folder."""

from __future__ import annotations

from typing import Any

from ..errors import TopobathyError
from ..interface.summary import FAIL, FILE_NAME
from ..writing.raster import cells_per_tile
from ..surface.grid import Grid
from ..reading.classes import Role
from .accuracy import read_checkpoints
from .job import Job
from .progress import Progress
from .result_folder import claim_folder, finish_folder
from .swathseparation import colour_breaks

_FILES = {
    "wateredge": {"OUTPUT": "water.gpkg"},
    "breaklines": {
        "OUTPUT": "breaklines.gpkg",
        "CENTERLINES": "centerlines.gpkg",
        "CONFLICTS": "bank_conflicts.gpkg",
    },
    "hydrodem": {"OUTPUT": "hydro_dem.tif", "BRIDGE_LINES": "bridge_lines.gpkg"},
    "coverage": {"OUTPUT": "coverage.gpkg"},
    "topobathydem": {"OUTPUT": "topobathy_dem.tif"},
    "depth": {"OUTPUT": "depth.tif"},
    "accuracy": {"OUTPUT": "accuracy.gpkg"},
    "horizontalaccuracy": {},
    "swathseparation": {
        "OUTPUT": "swath_separation.tif",
        "IMAGE": "swath_separation_image.tif",
        "PAIRS": "swath_pairs.gpkg",
    },
    "consistency": {},
    "repeatability": {"OUTPUT": "repeatability.gpkg", "OVERLAP": "overlap_consistency.gpkg"},
    "density": {"OUTPUT": "first_return_density.tif", "GROUND": "ground_density.tif", "VOIDS": "voids.gpkg"},
    "surface": {"OUTPUT": "dsm.tif", "MAX_HEIGHT": "max_surface_height.tif"},
    "intensity": {"OUTPUT": "intensity.tif", "GREEN_IMAGE": "intensity_green.tif"},
    "footprints": {"OUTPUT": "tiles.gpkg", "SWATHS": "swaths.gpkg"},
    "checkbreaklines": {"OUTPUT": "breakline_issues.gpkg"},
    "artifacts": {"OUTPUT": "artifacts.gpkg"},
    "checkdelivery": {"OUTPUT": "delivery_issues.gpkg"},
}
_CORE = ("wateredge", "breaklines", "hydrodem", "coverage", "topobathydem", "accuracy", "swathseparation")
# The steps that give a row of the scorecard even when they cannot run.
TESTS = {
    "coverage": "Bottom mapped",
    "accuracy": "Absolute vertical accuracy",
    "swathseparation": "Swath overlap RMSDz",
    "consistency": "Flight-line consistency",
    "horizontalaccuracy": "Horizontal accuracy",
    "artifacts": "DEM artifacts",
}


def run(job: Job) -> None:
    delivery, folder = job.delivery, job.targets["OUTPUT"]
    delivery.audit = True
    claim_folder(job, job.staging.final(folder))
    _check_early(job)
    progress = Progress(job)
    progress.resume()
    with job.feedback.stage("Reading tiles", 0.3):
        delivery.require_terrain((Role.GROUND, Role.BOTTOM))
    steps = [step for step in _FILES if (job["REVIEW"] or step in _CORE) and step not in progress.finished]
    for position, step in enumerate(steps):
        reason = _why_not(job, step)
        if reason:
            job.findings.left_out[step] = reason
            if step in TESTS:
                job.findings.skip(step, TESTS[step], reason)
        elif step != "wateredge" or not job["WATER"]:
            targets = {key: folder / name for key, name in _FILES[step].items()}
            share = (3 if step == "wateredge" else 1) / (len(steps) + 4 - position)
            job.findings.results[step] = job.step(step, targets, share, **_inputs(job, step)).results
        progress.record(step)
    for step in _CORE:
        results = job.findings.results.get(step, {})
        job.results.update({key: value for key, value in results.items() if key in job.results})
    job.results["FAILED_TESTS"] = sum(test.verdict == FAIL for test in job.findings.tests)
    with job.feedback.stage("Writing the report", 0.9):
        finish_folder(job, folder)
    files = {"REPORT": "report.html", "SUMMARY": FILE_NAME, "PROJECT": "survey.qgz"}
    files |= {
        "BREAKLINES": "breaklines.gpkg",
        "HYDRO_DEM": "hydro_dem.tif",
        "COVERAGE": "coverage.gpkg",
        "TOPOBATHY_DEM": "topobathy_dem.tif",
    }
    job.results.update({key: folder / name for key, name in files.items() if (folder / name).exists()})


def _check_early(job: Job) -> None:
    """A mistake in a setting or a layer should show before the long work, not after it."""
    georeference = job.delivery.georeference
    colour_breaks(job)
    for multiple in (1, 2):
        cells_per_tile(
            Grid(multiple * georeference.cell(job["CELL_SIZE"]), 0, 0, 1, 1), job["TILE_SIZE"], georeference
        )
    for key in ("WATER", "BOUNDARY", "BRIDGES", "SAMPLES", "TILE_INDEX"):
        job.delivery.layer(key)
    if job["CHECKPOINTS"] or job["CHECKPOINT_FILE"]:
        read_checkpoints(job)
    flight = [key for key in ("FLYING_HEIGHT", "IMU_ERROR", "GNSS_ERROR") if job[key] is None]
    if 0 < len(flight) < 3:
        raise TopobathyError(
            f"The horizontal accuracy also needs {' and '.join(flight)}. Give all three values, or none."
        )


def _why_not(job: Job, step: str) -> str | None:
    store = job.delivery.store
    if step in ("coverage", "topobathydem", "depth") and not store.count([Role.BOTTOM]):
        return "The data have no bottom class."
    if step in ("hydrodem", "artifacts") and store.count([Role.GROUND]) < 3:
        return "The data have no ground class."
    if step == "accuracy" and not job["CHECKPOINTS"] and not job["CHECKPOINT_FILE"]:
        return "No check points were given."
    if step in ("swathseparation", "consistency") and len(store.swaths) < 2:
        return "The data have one swath (point source ID)."
    if step == "horizontalaccuracy" and job["FLYING_HEIGHT"] is None:
        return "The flying height and the IMU and GNSS errors were not given."
    if step == "checkbreaklines" and not job.waters.breaklines.bodies:
        return "No water is flattened."
    return None


def _inputs(job: Job, step: str) -> dict[str, Any]:
    """What a step takes from the ones before it."""

    def made(name: str) -> str | None:
        path = job.targets["OUTPUT"] / name
        return str(path) if path.exists() else None

    if step == "accuracy":
        bathy = job.targets["OUTPUT"] / "topobathy_dem.tif"
        return {
            "DEM": made("hydro_dem.tif") or made(bathy.name),
            "BATHY_DEM": bathy if bathy.exists() else None,
        }
    if step == "artifacts":
        return {"DEM": made("hydro_dem.tif"), "DSM": made("dsm.tif")}
    if step == "swathseparation":
        return {"CELL_SIZE": job["CELL_SIZE"] and 2 * job["CELL_SIZE"]}
    return {}
