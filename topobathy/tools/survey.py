"""Every product and test that the input allows, in one folder."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from ..assembly import options
from ..assembly.copies import Copies
from ..assembly.edited_tiles import edited_paths
from ..assembly.ignored_ground import reclassifications
from ..assembly.layers import Layer
from ..assembly.result_folder import ResultFolder
from ..assembly.step import Finished, Step, rehearse
from ..folders import remove_folder
from ..interface.locations import Source, file_identity
from ..interface.summary import FAIL, FILE_NAME
from ..products.extent import default_cell, footprint
from ..products.inputs import frame, tile_paths, tiles
from ..products.levels import flooded_islands, water_surface
from ..products.points import points, require_terrain
from ..reading.classes import TERRAIN
from ..runtime.graph import Graph
from ..runtime.job import Job
from ..runtime.memo import DamagedMemo
from ..surface.grid import Grid
from ..surface.polygons import merged
from ..writing.raster import cells_per_tile
from . import (
    accuracy,
    artifacts,
    breaklines,
    checkbreaklines,
    checkdelivery,
    consistency,
    coverage,
    density,
    depth,
    footprints,
    horizontalaccuracy,
    hydrodem,
    intensity,
    repeatability,
    surface,
    swathseparation,
    swathshifts,
    topobathydem,
    wateredge,
)

# In the order of the report. Those marked True are made even without the full review.
STEPS: list[tuple[Step, bool]] = [
    (wateredge.run, True),
    (breaklines.run, True),
    (hydrodem.run, True),
    (coverage.run, True),
    (topobathydem.run, True),
    (depth.run, False),
    (accuracy.run, True),
    (horizontalaccuracy.run, False),
    (swathseparation.run, True),
    (swathshifts.run, False),
    (consistency.run, False),
    (repeatability.run, False),
    (density.run, False),
    (surface.run, False),
    (intensity.run, False),
    (footprints.run, False),
    (checkbreaklines.run, False),
    (artifacts.run, False),
    (checkdelivery.run, False),
]
_RETURNED = {
    "BREAKLINES": "breaklines",
    "HYDRO_DEM": "hydro_dem",
    "COVERAGE": "coverage",
    "TOPOBATHY_DEM": "topobathy_dem",
    "UNCLIPPED_DEM": "topobathy_dem_unclipped",
}


def run(job: Job) -> Finished:
    return run_into(job, ResultFolder(job))


def run_into(job: Job, folder: ResultFolder) -> Finished:
    try:
        return _fill(job, folder)
    except DamagedMemo:
        job.feedback.warn("What an earlier run saved is damaged, so everything is worked out anew.", False)
        return _fill(job, folder.afresh())


def _steps_of(job: Job) -> list[Step]:
    return [step for step, is_core in STEPS if is_core or job.settings["REVIEW"]]


def _sparing_boundary(step: Step, job: Job, folder: ResultFolder) -> Step:
    """A BOUNDARY that lies where ours would be written stays in its place."""
    given = job.values["BOUNDARY"] and file_identity(Source.of(job.values["BOUNDARY"]).original)
    if not given or step is not footprints.run or given != file_identity(folder.path / step.files["OUTLINE"]):
        return step
    return replace(step, files={key: name for key, name in step.files.items() if key != "OUTLINE"})


def graph_of(job: Job, *more: Any) -> Graph:
    steps = _steps_of(job)
    return job.graph(
        [*(need for step in steps for need in (*step.wants, step.outputs)), *more],
        {need: other for step in steps for need, other in step.substitutes.items()}
        | ({tile_paths: edited_paths} if job.settings["EDITS"] else {}),
    )


def _fill(job: Job, folder: ResultFolder) -> Finished:
    steps, graph = [_sparing_boundary(step, job, folder) for step in _steps_of(job)], graph_of(job)
    graph.read_inputs()
    folder.check_names(steps)
    georeference, layers = graph.get(frame), dict[str, Layer | None]()
    copies = Copies(
        graph.get(tiles),
        folder.staged / options.TILES_FOLDER,
        lambda: graph.get(points),
        georeference.wkt,
        job.workers,
    )
    if job.values["WRITE_TILES"]:
        job.staging.check(job.staging.final(copies.folder / name) for name in copies.distinct_names())
    for multiple in (1, 2):
        cell = multiple * georeference.xy * (job.values["CELL_SIZE"] or graph.get(default_cell))
        cells_per_tile(Grid(cell, 0, 0, 1, 1), job.values["TILE_SIZE"], georeference)
    with job.feedback.stage("Reading tiles", 0.3):
        require_terrain(graph.get(points), TERRAIN, job.feedback.warn)
        graph.get(footprint)
    for position, step in enumerate(steps):
        rehearse(steps[position + 1 :], graph, job)
        if reason := graph.missing(*step.wants):
            folder.leave_out(step, reason)
            continue
        with job.feedback.stage(step.tool.label, (1 if position else 3) / (len(steps) + 4 - position)):
            if reason := graph.missing(step.outputs):
                folder.leave_out(step, reason)
            else:
                folder.add(step, outputs := graph.get(step.outputs), georeference)
                layers |= {
                    step.name_of(key): layer for key, layer in outputs.layers.items() if key in step.files
                }
    if job.values["VECTOR_FORMAT"] != "gpkg":
        options.write_vectors(folder.staged, job.values["VECTOR_FORMAT"], layers, georeference)
    if job.values["WRITE_TILES"]:
        water, distance = graph.get(water_surface).area, job.values["IGNORE_DISTANCE"]
        # An island that the breaklines flood is still ground in the topobathy DEM.
        water = water.difference(merged([island.polygon for island in graph.get(flooded_islands)]))
        writers = reclassifications(copies.tiles, water, distance, copies.store(), georeference)
        options.write_tiles(job, dict(zip(copies.paths, writers)))
    # Nothing reads the points from here on, and removing a large survey's takes a while.
    job.workers.ahead(partial(remove_folder, graph.get(points).folder))
    with job.feedback.stage("Writing the report", 0.9):
        folder.finish(
            georeference, graph.get(tiles), graph.get(points).bounds, graph.get(footprint).area.area
        )

    core = [folder.results.get(step.tool.id, {}) for step, is_core in STEPS if is_core]
    results = {key: value for own in core for key, value in own.items()}
    results |= {key: folder.layers[name].path for key, name in _RETURNED.items() if name in folder.layers}
    results |= {
        "REPORT": folder.path / "report.html",
        "SUMMARY": folder.path / FILE_NAME,
        "PROJECT": folder.path / "survey.qgz",
    }
    results |= {"FAILED_TESTS": len(folder.decision.rows(FAIL)), "VERDICT": folder.decision.verdict}
    return Finished(results, folder.findings, folder.layers, georeference, graph.get(tiles))
