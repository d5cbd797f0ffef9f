"""Artifacts in a DEM."""

from __future__ import annotations

from pathlib import Path

from ..interface.summary import REVIEW
from ..quality.artifacts import find_artifacts
from ..report.findings import Map, Table
from ..reading.dem import Dem
from .job import Job


def run(job: Job) -> None:
    dem = Dem(job.path("DEM") or Path(), job["CRS"], job["Z_UNIT"], job.feedback.warn, job.georeference)
    job.georeference, path = dem.georeference, job.path("DSM")
    dsm = Dem(path, None, None, job.feedback.warn, dem.georeference) if path else None
    issues = find_artifacts(dem, dsm, job["MIN_SPIKE"], job["MIN_STEP"], job.workers)
    job.save_issues("OUTPUT", issues)
    job.results["ISSUE_COUNT"] = len(issues)
    note = "" if dsm else "Without a DSM, missing ground is not looked for."
    job.findings.judge(
        "artifacts", "DEM artifacts", len(issues), "", 0, job.key("OUTPUT"), otherwise=REVIEW, note=note
    )
    section = job.findings.section(
        "DEM artifacts",
        f"Pits and birds of {job['MIN_SPIKE']:g} m or more, "
        f"straight seams and steps of {job['MIN_STEP']:g} m or more, "
        "corduroy, and ground missing against the DSM. These are places to look at, not verdicts.",
        Table.of_issues("artifacts", "Artifacts", issues),
    )
    if issues:
        section.items.append(Map("Artifacts", ["hydro_dem", job.key("OUTPUT")]))
