"""The searches of a review, each of which gives faults at places and a row that counts them."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import shapely

from ..hydro.bodies import outlines
from ..interface.summary import FAIL
from ..products import delivery, delivery_faults, faults, files
from ..products.artifacts import artifacts
from ..products.dem_review import copy_of
from ..products.inputs import limits, tiles
from ..products.unrefracted import unrefracted
from ..report import files as said_of_files
from ..report import review as said
from ..report import unrefracted as said_of_refraction
from ..report.artifacts import of_artifacts
from ..report.faults import of_breakline_faults
from ..review import grading
from ..review.parts import BARE_EARTH, BREAKLINES, TOPOBATHY, UNCLIPPED
from ..review.ranking import BRIDGE, MISMATCH, OBJECT, UNFLATTENED, Fault, graded, unexplained
from ..runtime.graph import variant
from ..runtime.job import Job
from .layers import RasterLayer, VectorLayer
from .review_folder import ReviewFolder

SEARCHES = {
    said.MISMATCHES: delivery_faults.mismatches,
    said.HOLES: delivery_faults.holes,
    said.UNFLATTENED: delivery_faults.unflattened,
    said.BRIDGES: delivery_faults.bridges,
    said.OBJECTS: delivery_faults.objects,
    said.FILLED: delivery_faults.filled_voids,
    said.COVERAGE: delivery_faults.false_coverage,
}
# The comparison with the points shows where a DEM falls short of them.
_file_faults = variant(files.file_faults, checks_reach=False)
WANTED = (*SEARCHES.values(), unrefracted, faults.breakline_faults, artifacts, _file_faults)
# The colours of a difference run to this (m). A symptom lies within the second (m) of its cause.
DIFFERENCE_RANGE, SYMPTOM = 0.3, 5.0


def search(review: ReviewFolder, job: Job, look_ahead: Callable[[], None]) -> list[Fault]:
    """`look_ahead` gives idle workers the tasks of later tests."""
    found: list[Fault] = []
    for row, need in SEARCHES.items():
        with job.feedback.stage("Comparing the DEM with its points", 0.4 if row is said.MISMATCHES else 0.05):
            reasons: list[str] = []
            searched = review.attempt(need, reasons.append, needs_points=row is not said.UNFLATTENED)
            review.count(said.of_search(row, searched or reasons[0]))
            found += searched.faults if searched else []
        look_ahead()
    found = _without_symptoms(found) + _in_refraction(review) + _in_breaklines(review, job)
    causes = [fault for fault in found if fault.area is not None and not fault.is_everywhere]
    return found + unexplained(_in_dem(review), causes, SYMPTOM) + _in_files(review, job)


def _without_symptoms(found: list[Fault]) -> list[Fault]:
    """A deck in the ground class is also an object in it; and a DEM that leaves either out departs from
    it."""
    for kind, causes in ((OBJECT, (BRIDGE,)), (MISMATCH, (BRIDGE, OBJECT))):
        own = [fault for fault in found if fault.issue.kind == kind]
        others = [fault for fault in found if fault.issue.kind != kind]
        found = others + unexplained(own, (fault for fault in others if fault.issue.kind in causes), SYMPTOM)
    return found


def _in_refraction(review: ReviewFolder) -> list[Fault]:
    found = review.attempt(unrefracted, review.skip(said_of_refraction.TEST, said_of_refraction.NAME))
    if found is None:
        return []
    review.count(said_of_refraction.of_unrefracted(found), "refraction")
    return [Fault(graded(issue, True), part=TOPOBATHY) for issue in found.issues]


def _in_breaklines(review: ReviewFolder, job: Job) -> list[Fault]:
    skip = review.skip("breakline_faults", "Breakline faults")
    if not job.settings["BREAKLINES"]:
        skip("No breaklines were found that can be used.")
        return []
    found = review.attempt(faults.breakline_faults, skip, needs_points=False)
    if found is None:
        return []
    polygons = outlines(review.graph.get(faults.checked).bodies)
    graded_faults = grading.of_breaklines(
        found.issues, shapely.force_2d(polygons), BARE_EARTH in review.graph.get(delivery.rasters).dems
    )
    kinds = sorted({fault.issue.kind for fault in graded_faults} - {UNFLATTENED}) or [BREAKLINES]
    review.count(of_breakline_faults(found, review.graph.get(faults.tolerances)), "checkbreaklines", kinds)
    fields, is_3d = {"id": np.arange(1, len(polygons) + 1)}, bool(shapely.has_z(polygons).all())
    shapes = polygons if is_3d else shapely.force_2d(polygons)
    review.show(
        "breaklines", VectorLayer(fields, shapes, "Polygon Z" if is_3d else "Polygon", {"name": "breaklines"})
    )
    return graded_faults


def _in_dem(review: ReviewFolder) -> list[Fault]:
    found = review.attempt(artifacts, review.skip("artifacts", "DEM artifacts"), needs_points=False)
    if found is None:
        return []
    review.count(
        of_artifacts(found),
        "artifacts",
        sorted({issue.kind for issue in found.search.issues}) or ["artifacts"],
    )
    return grading.of_artifacts(found.search)


def _in_files(review: ReviewFolder, job: Job) -> list[Fault]:
    found = review.graph.get(_file_faults)
    findings = said_of_files.of_file_faults(found)
    findings.tests = [test for test in findings.tests if test.id != "dem_reach"]
    review.count(findings, "checkdelivery")
    binding = [
        test for test in findings.tests if test.verdict == FAIL and job.values["FORMAT_RULES"] == "binding"
    ]
    sound = {tile.path for tile in review.graph.known(tiles) or ()}
    left_out = [path.name for path in review.graph.get(delivery.tile_paths) if path not in sound]
    formal = {kind for test in binding for kind in test.kinds.split(",")}
    return grading.of_files(found.issues, formal, left_out, review.graph.get(limits).dem_cell)


def show_dems(review: ReviewFolder, job: Job) -> dict[str, str]:
    """Gives the key of each DEM's raster of differences."""
    frame, dems = review.frame, review.graph.get(delivery.rasters).dems
    bed = TOPOBATHY if TOPOBATHY in dems else UNCLIPPED
    for key, role in (("hydro_dem", BARE_EARTH), ("topobathy_dem", bed)):
        if role in dems:
            review.show(
                key, RasterLayer.of_elevation(copy_of(dems[role], review.bounds, frame, job.workers), frame)
            )
    compared = review.attempt(delivery_faults.dems)
    if compared is None:
        return {}
    shown = [role for role in (BARE_EARTH, bed) if role in compared.reviewed]
    keys = dict(zip(shown, ("dem_difference", "bathy_difference")))
    for role, key in keys.items():
        style = {"name": "difference", "limit": DIFFERENCE_RANGE / frame.z}
        review.show(key, RasterLayer(compared.reviewed[role].comparison.difference, style))
    review.folder.findings.add(said.of_differences(compared, frame.z, keys))
    return keys
