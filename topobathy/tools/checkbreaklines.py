"""Checks anyone's breaklines."""

from __future__ import annotations

from ..assembly.layers import IssueLayer
from ..assembly.step import Outputs, step
from ..hydro.checks import Tolerances
from ..products.faults import breakline_faults, tolerances
from ..products.levels import flattened_water
from ..quality.issues import Issue
from ..report.faults import of_breakline_faults


@step({"OUTPUT": "breakline_issues.gpkg"}, wants=(flattened_water,))
def run(issues: list[Issue] = breakline_faults, limits: Tolerances = tolerances) -> Outputs:
    layer = IssueLayer(issues)
    return Outputs({"OUTPUT": layer}, {"ISSUE_COUNT": len(issues)}, of_breakline_faults(issues, limits))
