"""Classifies noise and ground."""

from __future__ import annotations

import numpy as np

from ..surface.ground import GROUND, HIGH_NOISE, LOW_NOISE, GroundRules, classify_ground
from .copies import copy_paths, reclassify_block, set_classes, windows_of, write_copies
from .job import Job


def run(job: Job) -> None:
    paths, job.delivery.numbers = copy_paths(job), True
    job.delivery.do_without("intensity", "swaths")
    spacing = job.delivery.store.spacing
    rules = GroundRules(spacing, job["MAX_WIDTH"], job["SLOPE"], job["TOLERANCE"])
    cell = max(1.0, round(spacing))
    tasks = [(*task, classify_ground, rules) for task in windows_of(job, cell, rules.max_width + 8 * cell)]
    counts = np.sum(list(job.workers.map("Finding the ground", reclassify_block, tasks, 0.6)), axis=0)
    if not counts.any():
        job.feedback.warn("No point is in class 0, 1 or 2, so the copies are unchanged.")
    write_copies(job, paths, set_classes)
    job.results.update(
        GROUND_POINTS=counts[GROUND], LOW_NOISE_POINTS=counts[LOW_NOISE], HIGH_NOISE_POINTS=counts[HIGH_NOISE]
    )
