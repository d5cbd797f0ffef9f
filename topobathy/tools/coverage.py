"""Bathymetric coverage."""

from __future__ import annotations

import numpy as np
import shapely

from ..assembly.layers import VectorLayer
from ..assembly.step import Outputs, step
from ..bathy.coverage import Coverage
from ..products.bathymetry import checked_coverage
from ..products.points import bottom_class
from ..report.water import of_coverage


@step({"OUTPUT": "coverage.gpkg"}, wants=(bottom_class,), test="Bottom mapped")
def run(max_edge: float, min_void_area: float, coverage: Coverage = checked_coverage) -> Outputs:
    polygons = np.concatenate([coverage.mapped, coverage.voids])
    number = np.arange(len(polygons))
    fields = {
        "id": number + 1,
        "mapped": number < len(coverage.mapped),
        "area_m2": shapely.area(polygons).round(2),
    }
    return Outputs(
        {"OUTPUT": VectorLayer(fields, polygons, "Polygon", {"name": "coverage"})},
        {"MAPPED_PERCENT": coverage.mapped_percent},
        of_coverage(coverage, max_edge, min_void_area),
    )
