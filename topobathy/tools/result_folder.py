"""The files that make a survey's products a result folder: summary, project, tables, metadata and report."""

from __future__ import annotations

import hashlib
import json
from contextlib import suppress
from pathlib import Path
from typing import Any

import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from ..errors import TopobathyError
from ..interface import summary as summary_format
from ..interface.summary import read_summary
from ..output.project import write_project
from ..output.vector import write_csv
from ..report.fgdc import write_metadata
from ..report.findings import plain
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
    _retire_earlier_run(job, job.staging.final(folder))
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
        "files": sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file()),
    }
    (folder / summary_format.FILE_NAME).write_text(
        json.dumps(summary, indent=2, ensure_ascii=False), encoding="utf-8"
    )


def _retire_earlier_run(job: Job, destination: Path) -> None:
    """Old products must not pass for new ones, and a reviewer's marks must not be lost."""
    if not (destination / summary_format.FILE_NAME).exists():
        return
    try:
        earlier = read_summary(destination)
    except TopobathyError as error:
        raise TopobathyError(
            f"{destination} holds a summary.json that this release did not write. Choose another folder."
        ) from error
    for name in earlier["files"]:
        if (destination / name).resolve().is_relative_to(destination.resolve()):
            job.staging.retire(destination / name)
    for layer in earlier["layers"]:
        path = destination / Path(layer["file"]).name
        if "marks" in layer and _is_reviewed(path, layer["marks"]):
            kept = next(
                p for n in range(1, 10_000) if not (p := path.with_stem(f"{path.stem}_reviewed_{n}")).exists()
            )
            job.staging.retire(path, keep_as=kept)
            job.feedback.warn(f"{path.name} held review marks, and is kept as {kept.name}.")


def _marks(path: Path) -> str:
    """A fingerprint of what a reviewer can change in an issue layer."""
    columns = pyogrio.raw.read(path, columns=["comment", "status"], read_geometry=False)[3]
    return hashlib.sha256(repr([column.tolist() for column in columns]).encode()).hexdigest()[:16]


def _is_reviewed(path: Path, as_written: str) -> bool:
    with suppress(DataSourceError, DataLayerError, ValueError):
        return _marks(path) != as_written
    return False
