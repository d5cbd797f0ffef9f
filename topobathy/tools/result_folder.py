"""The files that make a survey's products a result folder: summary, project, tables, metadata and report."""

from __future__ import annotations

import hashlib
import json
import shutil
from pathlib import Path
from typing import Any

import pyogrio

from ..errors import TopobathyError
from ..interface import summary as summary_format
from ..interface.locations import join_layer
from ..interface.summary import read_summary
from ..writing.project import write_project
from ..writing.vector import write_csv
from ..report.fgdc import write_metadata
from ..report.findings import plain
from ..runtime.ownership import fingerprint, summary_fingerprint
from ..reading.layers import Source
from .job import Job
from .reporting import facts_of, write_report
from .runner import context_of

# From the top of the legend down; the rest follow, switched off.
_VISIBLE = ("accuracy", "centerlines", "breaklines", "coverage")
_DEMS = ("topobathy_dem", "hydro_dem")


def _legend(job: Job) -> list[dict[str, Any]]:
    layers = job.layers()
    shown = (*_VISIBLE, next((key for key in _DEMS if any(layer["key"] == key for layer in layers)), ""))
    for layer in layers:
        layer.update(file=Path(layer["file"]).name, visible=layer["key"] in shown)

    def place(layer: dict[str, Any]) -> tuple[bool, ...]:
        name = layer["style"].get("name")
        return (
            layer["kind"] == "raster",
            layer["key"] == "hydro_dem",
            layer["key"] in _DEMS,
            name not in ("issues", "checkpoints"),
            not layer["visible"],
        )

    return sorted(layers, key=place)


def finish_folder(job: Job, folder: Path) -> None:
    georeference, facts, layers = job.delivery.georeference, facts_of(job), _legend(job)
    for layer in layers:
        if layer["style"].get("name") == "issues":
            layer["marks"] = _marks(folder / layer["file"])
    (folder / "tables").mkdir()
    (folder / "metadata").mkdir()
    for table in job.findings.tables():
        write_csv(folder / "tables" / f"{table.id}.csv", table.fields())
    tests = [vars(test) for test in job.findings.tests]
    write_csv(folder / "tables" / "verdicts.csv", {key: [test[key] for test in tests] for key in tests[0]})
    for product in job.findings.products:
        write_metadata(
            folder / "metadata" / f"{product.key}.xml",
            product,
            facts,
            job.findings,
            georeference,
            job.delivery.store.bounds,
        )
    extent = tuple(edge / georeference.xy for edge in job.delivery.store.bounds)
    write_project(
        folder / "survey.qgz",
        facts["title"],
        layers,
        georeference.horizontal,
        (extent[0], extent[1], extent[2], extent[3]),
    )
    write_report(job, folder / "report.html")
    summary = {
        "format": summary_format.FORMAT,
        "version": summary_format.VERSION,
        **facts,
        **context_of(job),
        "results": {
            step: {key: plain(value) for key, value in results.items()}
            for step, results in job.findings.results.items()
            if results
        },
        "tests": tests,
        "layers": layers,
        "left_out": job.findings.left_out,
        "warnings": job.feedback.warnings,
        "folder": str(job.staging.final(folder)),
        "parameters": _parameters(job, folder),
    }
    files = sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())
    summary |= {"files": files, "fingerprints": {name: fingerprint(folder / name) for name in files}}
    # As a reader will see it, with lists for tuples.
    summary = json.loads(json.dumps(summary))
    summary["fingerprints"][summary_format.FILE_NAME] = summary_fingerprint(summary)
    (folder / summary_format.FILE_NAME).write_text(
        json.dumps(summary, indent=2, ensure_ascii=False), encoding="utf-8"
    )


def _parameters(job: Job, folder: Path) -> dict[str, Any]:
    """What runs the same survey again. A layer that is in no file as it was used is copied to the folder."""
    values: dict[str, Any] = {}
    for parameter in job.tool.parameters:
        value = job[parameter.key]
        if parameter.is_destination or value is None:
            continue
        if parameter.kind == "tiles":
            value = [str(Path(path).expanduser().absolute()) for path in value]
        elif parameter.kind in ("vector", "file"):
            source = Source.of(value)
            value = join_layer(source.original.absolute(), source.original_layer)
            if not source.is_saved:
                copy = folder / "inputs" / f"{parameter.key.lower()}_{fingerprint(source.path)[:8]}.gpkg"
                copy.parent.mkdir(exist_ok=True)
                if not job.staging.is_input(job.staging.final(copy)):
                    shutil.copyfile(source.path, copy)
                value = str(job.staging.final(copy))
        values[parameter.key] = value
    return values


def claim_folder(job: Job, destination: Path) -> None:
    """Old products must not pass for new ones, and whatever the user has changed or added must be kept."""
    job.staging.guard(destination)
    if not (destination / summary_format.FILE_NAME).exists():
        return
    try:
        earlier = read_summary(destination)
    except TopobathyError as error:
        raise TopobathyError(
            f"{destination} holds a summary.json that this release did not write. Choose another folder."
        ) from error
    paths = (destination / name for name in earlier["files"])
    job.staging.retire(path for path in paths if path.resolve().is_relative_to(destination.resolve()))


def _marks(path: Path) -> str:
    """A fingerprint of what a reviewer can change in an issue layer."""
    columns = pyogrio.raw.read(path, columns=["comment", "status"], read_geometry=False)[3]
    return hashlib.sha256(repr([column.tolist() for column in columns]).encode()).hexdigest()[:16]
