"""Check points against the point cloud and the DEM."""

from __future__ import annotations

import numpy as np
import shapely

from ..assembly.layers import VectorLayer
from ..assembly.step import Outputs, step
from ..products.accuracy import comparison, own_dems_tested, points_near_checks, tested
from ..products.inputs import check_points, frame, limits
from ..products.points import points
from ..quality.comparison import Comparison
from ..quality.limits import Limits
from ..reading.georeference import Georeference
from ..reading.groups import BVA, NVA, VVA
from ..report.accuracy import of_accuracy
from ..writing.vector import text

_RESULTS = {
    "NVA_RMSE": (NVA, "rmse"),
    "NVA_95": (NVA, "rmse_95"),
    "VVA_P95": (VVA, "p95"),
    "BVA_RMSE": (BVA, "rmse"),
}


@step(
    {"OUTPUT": "accuracy.gpkg"},
    wants=(check_points,),
    test="Absolute vertical accuracy",
    substitutes={tested: own_dems_tested, points_near_checks: points},
)
def run(
    edition: str,
    survey_rmse: float | None,
    limits: Limits = limits,
    compared: Comparison = comparison,
    frame: Georeference = frame,
) -> Outputs:
    checks, findings = compared.points, of_accuracy(compared, limits, edition, survey_rmse)
    cloud, dem = (compared.heights.get(name, np.full(len(checks.ids), np.nan)) for name in ("cloud", "DEM"))
    fields = {
        "id": text(checks.ids),
        "group": text(checks.groups),
        "cover": text(checks.covers),
        "z_survey": checks.z / frame.z,
        "z_cloud": cloud / frame.z,
        "z_dem": dem / frame.z,
        "dz_cloud": cloud - checks.z,
        "dz_dem": dem - checks.z,
        "status": compared.status,
        "flags": text(compared.flags(limits)),
        "slope": compared.slopes.round(1),
        "depth": compared.depths.round(3),
    }
    layer = VectorLayer(
        fields, shapely.points(checks.xy), "Point", {"name": "checkpoints", "target": limits.nva_rmse}
    )
    results = {key: compared.figures(group).get(figure) for key, (group, figure) in _RESULTS.items()}
    return Outputs(
        {"OUTPUT": layer, "STATISTICS": VectorLayer(findings.table("accuracy").fields())}, results, findings
    )
