"""Finds the water."""

from __future__ import annotations

import numpy as np
import shapely

from ..hydro.bodies import outlines
from ..writing.vector import text
from .job import Job


def run(job: Job) -> None:
    bodies = job.waters.bodies
    if not bodies:
        job.feedback.warn("No water was found.")
    fields = {
        "id": np.arange(1, len(bodies) + 1),
        "type": text([body.kind for body in bodies]),
        "flatten": np.array([body.flatten for body in bodies], bool),
        "confidence": np.array([body.confidence for body in bodies], float),
        "evidence": text([body.evidence for body in bodies]),
        "area_m2": shapely.area(outlines(bodies)).round(1),
    }
    job.save_layer("OUTPUT", outlines(bodies), "Polygon", fields, "water")
