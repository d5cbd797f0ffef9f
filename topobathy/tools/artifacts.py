"""Artifacts in a DEM."""

from __future__ import annotations

from ..assembly.layers import IssueLayer
from ..assembly.step import Outputs, step
from ..products.artifacts import Artifacts, artifacts, own_surfaces, searched
from ..products.points import ground_class
from ..report.artifacts import of_artifacts


@step(
    {"OUTPUT": "artifacts.gpkg"},
    wants=(ground_class,),
    test="DEM artifacts",
    substitutes={searched: own_surfaces},
    early=(artifacts,),
)
def run(found: Artifacts = artifacts) -> Outputs:
    layer = IssueLayer(found.search.issues)
    return Outputs({"OUTPUT": layer}, {"ISSUE_COUNT": len(found.search.issues)}, of_artifacts(found))
