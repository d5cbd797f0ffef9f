"""Classifies the surface, the column and the bottom."""

from __future__ import annotations

import numpy as np

from ..arrays import grown
from ..bathy.classification import BOTTOM, COLUMN, SURFACE, classify_water
from ..bathy.top_layer import REACH
from ..surface.grid import clipped
from .copies import copy_paths, reclassify_block, set_classes, windows_of, write_copies
from .job import Job


def run(job: Job) -> None:
    paths, delivery = copy_paths(job), job.delivery
    delivery.numbers = True
    delivery.do_without("intensity")
    water, tasks = job.waters.area if job["WATER"] else None, []
    for window, block in windows_of(job, 1.0, REACH + 8):
        near = None if water is None else clipped(water, grown(window.bounds, 1))
        if near is None or not near.is_empty:
            tasks.append((window, block, classify_water, near, delivery.green is not None))
    counts = sum(
        job.workers.map("Classifying returns from water", reclassify_block, tasks, 0.6), np.zeros(256, int)
    )
    if not counts[SURFACE]:
        advice = "Check WATER and GREEN." if water else "If there is water, outline it as WATER."
        job.feedback.warn(f"No water surface was found in the green returns. {advice}")
    elif not counts[BOTTOM]:
        job.feedback.warn(
            "No bottom was found: the water is too deep or too turbid, or the laser is infrared."
        )
    write_copies(job, paths, set_classes, high_classes=True)
    job.results.update(
        SURFACE_POINTS=counts[SURFACE], COLUMN_POINTS=counts[COLUMN], BOTTOM_POINTS=counts[BOTTOM]
    )
