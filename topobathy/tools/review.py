"""Reviews a vendor's delivery, and ends in a verdict."""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import Any

from ..assembly import review_searches
from ..assembly.result_folder import ResultFolder
from ..assembly.review_folder import ReviewFolder
from ..assembly.step import Finished, rehearse
from ..errors import TopobathyError
from ..interface.decision import MAJOR, MINOR
from ..interface.locations import file_identity
from ..interface.summary import FAIL, FILE_NAME
from ..products import delivered_checks, delivery, dem_review, files, inputs
from ..products.delivery_swaps import SWAPS, placed_breaklines
from ..products.extent import extent, footprint
from ..products.points import points
from ..quality.issues import Issue
from ..reading.classes import Role
from ..report import review as said
from ..report.findings import Findings
from ..review import parts
from ..review.inventory import Inventory, as_one_source, inventory_of
from ..review.ranking import UNUSABLE, Fault, graded
from ..runtime.graph import Graph
from ..runtime.job import Job
from . import (
    accuracy,
    consistency,
    coverage,
    density,
    footprints,
    horizontalaccuracy,
    repeatability,
    swathseparation,
    swathshifts,
)

# In the order of the report. Those marked False can run on a DEM alone.
STEPS = (
    (accuracy.run, False),
    (horizontalaccuracy.run, False),
    (swathseparation.run, True),
    (swathshifts.run, True),
    (consistency.run, True),
    (repeatability.run, True),
    (density.run, True),
    (coverage.run, True),
    (footprints.run, True),
)
# What shows whether each part can be used at all: with points, and without.
_READ = {
    parts.BOUNDARY: (extent, inputs.boundary_layer),
    parts.INDEX: (inputs.index_layer,) * 2,
    parts.BREAKLINES: (placed_breaklines,) * 2,
    parts.COVERAGE: (delivery.drawn_coverage,) * 2,
}


def run(job: Job) -> Finished:
    inventory = _inventory(job)
    folder = ResultFolder(job)
    folder.check_names([step for step, _ in STEPS])
    with job.feedback.stage("Reading tiles", 0.3):
        graph = _with_points(job, inventory)
        has_points = parts.TILES in inventory.parts
        look_ahead = partial(rehearse, [step for step, _ in STEPS if has_points], graph, job)
        look_ahead()
        unusable = _unusable(job, graph, inventory)
    frame = graph.get(inputs.frame)
    review = ReviewFolder(folder, graph, frame, "" if has_points else "No point cloud was found.")
    folder.findings.add(_of_parts(job, review, inventory).of_tool("delivery"))
    review.count(said.of_unusable(len(unusable), len(graph.get(delivery.all_parts))))
    found = unusable + review_searches.search(review, job, look_ahead)
    review.close(found, review_searches.show_dems(review, job))
    for position, (step, needs_points) in enumerate(STEPS):
        with job.feedback.stage(step.tool.label, 1 / (len(STEPS) + 2 - position)):
            review.measure(step, needs_points)
    tiles = graph.get(inputs.tiles) if has_points else []
    with job.feedback.stage("Writing the report", 0.9):
        folder.finish(frame, tiles, review.bounds, graph.get(footprint).area.area if has_points else None)
    decision = folder.decision
    results = {
        "VERDICT": decision.verdict,
        "FAILED_TESTS": len(decision.rows(FAIL)),
        "MAJOR_ISSUES": len(decision.standing(MAJOR)),
        "MINOR_ISSUES": len(decision.standing(MINOR)),
        "ISSUES": folder.layers[said.LAYER].path,
        "REPORT": folder.path / "report.html",
        "SUMMARY": folder.path / FILE_NAME,
        "PROJECT": folder.path / "survey.qgz",
    }
    return Finished(results, folder.findings, folder.layers, frame, tiles)


def _inventory(job: Job) -> Inventory:
    """What is found becomes the setting that the tests read, as if the user had named it."""
    values, output = job.values, job.staging.final(job.targets["OUTPUT"])
    if values["DELIVERY"] and file_identity(Path(values["DELIVERY"]).expanduser()) == file_identity(output):
        raise TopobathyError(
            "OUTPUT is the delivery's own folder. Choose another, so that the two stay apart."
        )
    found = inventory_of(values, output, job.feedback.warn)
    if not found.rasters and not found.parts.keys() & {parts.TILES, *parts.HEIGHTS}:
        where = f"{found.root} holds" if found.root else "There is"
        raise TopobathyError(
            f"{where} no point cloud and no DEM to review. Give the folder of an unpacked delivery as "
            "DELIVERY, "
            "or the parts as INPUT and DEM."
        )
    job.staging.protect(path for own in vars(found.files).values() for path in own)
    job.staging.protect(path for part in found.parts.values() for path in part.paths)
    job.settings |= {"INVENTORY": found, "UNDECODABLE": set(), "DEM": None}
    job.settings["INPUT"] = values["INPUT"] or [str(path) for path in found.paths_of(parts.TILES)] or None
    for role in _READ.keys() & found.parts.keys():
        job.settings[parts.KEYS[role]] = values[parts.KEYS[role]] or as_one_source(
            found.parts[role], job.scratch
        )
    return found


def _graph(job: Job) -> Graph:
    steps = [step for step, _ in STEPS]
    wanted = [need for step in steps for need in (*step.wants, step.outputs)]
    wanted += [
        *review_searches.WANTED,
        delivered_checks.found_checks,
        *(n for own in _READ.values() for n in own),
    ]
    swaps: dict[Any, Any] = {need: other for step in steps for need, other in step.substitutes.items()}
    return job.graph([*wanted, delivery.all_parts, files.read_files], swaps | SWAPS)


def _with_points(job: Job, inventory: Inventory) -> Graph:
    """A file that proves damaged as it is decoded is a fault of the delivery, and the rest is still
    reviewed."""
    graph = _graph(job)
    graph.get(inputs.limits)
    if parts.TILES not in inventory.parts:
        if graph.get(delivery.land_dem) is None:
            errors = " ".join(graph.get(delivery.rasters).errors.values())
            raise TopobathyError(errors or "No point cloud and no DEM was found. Give INPUT, or DEM.")
        return graph
    graph.get(inputs.frame)
    try:
        graph.get(points)
    except TopobathyError:
        job.settings["UNDECODABLE"] = set(
            job.graph([files.read_files], {inputs.tile_paths: delivery.tile_paths})
            .get(files.read_files)
            .errors
        )
        if not job.settings["UNDECODABLE"]:
            raise
        graph = _graph(job)
    return graph


def _unusable(job: Job, graph: Graph, inventory: Inventory) -> list[Fault]:
    """The tests go on without a part that cannot be read, or that lies elsewhere."""
    rasters = graph.get(delivery.rasters)
    errors = dict(rasters.errors)
    for role in (role for role in _READ if role in inventory.parts):
        try:
            graph.get(_READ[role][parts.TILES not in inventory.parts])
        except TopobathyError as error:
            errors[role] = str(error)
            graph.unset(parts.KEYS[role])
            job.settings[parts.KEYS[role]] = None
    texts = [f"The {role} cannot be used. {text}" for role, text in errors.items()]
    texts += [f"A tile of a DEM cannot be used. {text}" for text in rasters.broken.values()]
    for text in texts:
        job.feedback.warn(text, False)
    return [Fault(graded(Issue(UNUSABLE, None, 0, inventory.without_root(text)), True)) for text in texts]


def _of_parts(job: Job, review: ReviewFolder, inventory: Inventory) -> Findings:
    graph, checks = review.graph, review.graph.get(delivered_checks.found_checks)
    taken = graph.get(delivery.all_parts) | ({parts.CHECK_POINTS: checks.part} if checks.part else {})
    store, water = review.attempt(points), review.attempt(dem_review.flattened)
    due = said.owed(bool(store and store.count([Role.BOTTOM])), bool(water and len(water.surface.polygons)))
    unused = [*inventory.unused, *graph.get(delivery.rasters).unused, *checks.unused]
    findings = said.of_parts(taken, unused, due, inventory.files, inventory.root)
    for row in findings.table("parts").rows:
        job.feedback.info(
            f"{row['part']}: {row['found']} ({row['how']})"
            if row["found"]
            else f"{row['part']}: {row['how']}"
        )
    return findings
