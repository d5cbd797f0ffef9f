"""Finds the water."""

from __future__ import annotations

from ..assembly.layers import VectorLayer
from ..assembly.step import Outputs, step
from ..hydro.bodies import Body
from ..products.water import AS_WRITTEN, water_bodies
from ..runtime.job import Warn, job_warn


@step({"OUTPUT": "water.gpkg"}, substitutes=AS_WRITTEN)
def run(bodies: list[Body] = water_bodies, warn: Warn = job_warn) -> Outputs:
    if not bodies:
        warn("No water was found.")
    return Outputs({"OUTPUT": VectorLayer.of_water(bodies)})
