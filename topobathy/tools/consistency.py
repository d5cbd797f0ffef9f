"""Flight-line consistency."""

from __future__ import annotations

from ..assembly.layers import VectorLayer
from ..assembly.step import Outputs, step
from ..products.inputs import limits
from ..products.points import several_swaths
from ..products.swaths import Consistency, consistency
from ..quality.limits import Limits
from ..report.swaths import of_consistency


@step(wants=(several_swaths,), test="Flight-line consistency", early=(consistency,))
def run(limits: Limits = limits, found: Consistency = consistency) -> Outputs:
    findings = of_consistency(found, limits)
    lines = VectorLayer(findings.table("consistency_lines").fields())
    return Outputs({"OUTPUT": lines}, {"MEAN_MAGNITUDE": found.mean_magnitude}, findings)
