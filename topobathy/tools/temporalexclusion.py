"""Keeps the lower water where swaths saw different levels."""

from __future__ import annotations

from ..bathy.tides import LEVEL_SQUARE, TEMPORAL_EXCLUSION, exclude_higher
from ..errors import TopobathyError
from ..reading.classes import WET, Role
from .copies import copy_paths, reclassify_block, set_classes, windows_of, write_copies
from .job import Job


def run(job: Job) -> None:
    paths, delivery = copy_paths(job), job.delivery
    delivery.numbers = True
    delivery.do_without("intensity")
    if not delivery.store.count([Role.WATER]):
        raise TopobathyError(
            f"{delivery.name} has no water surface class, so levels cannot be compared. "
            "Run 'classifybathy' first, or set CLASS_SCHEME."
        )
    roles = (Role.WATER, Role.COLUMN) if job["KEEP_BOTTOM"] else WET
    cell = max(1.0, round(3 * delivery.store.spacing))
    tasks = [
        (*task, exclude_higher, job["MIN_DIFFERENCE"], roles)
        for task in windows_of(job, cell, 1.5 * LEVEL_SQUARE)
    ]
    found = job.workers.map("Comparing water levels", reclassify_block, tasks, 0.5)
    job.results["EXCLUDED_POINTS"] = sum(int(counts[TEMPORAL_EXCLUSION]) for counts in found)
    write_copies(job, paths, set_classes)
