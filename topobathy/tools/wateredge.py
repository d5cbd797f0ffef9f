"""Finds the water."""

from __future__ import annotations

import numpy as np
import shapely

from ..assembly.layers import VectorLayer
from ..assembly.step import Outputs, step
from ..hydro.bodies import Body, outlines
from ..products.water import water_bodies
from ..runtime.job import Warn, job_warn
from ..writing.vector import text


@step({"OUTPUT": "water.gpkg"})
def run(bodies: list[Body] = water_bodies, warn: Warn = job_warn) -> Outputs:
    if not bodies:
        warn("No water was found.")
    fields = {
        "id": np.arange(1, len(bodies) + 1),
        "type": text([body.kind for body in bodies]),
        "flatten": np.array([body.flatten for body in bodies], bool),
        "confidence": np.array([body.confidence for body in bodies], float),
        "evidence": text([body.evidence for body in bodies]),
        "area_m2": shapely.area(outlines(bodies)).round(1),
    }
    return Outputs({"OUTPUT": VectorLayer(fields, outlines(bodies), "Polygon", {"name": "water"})})
