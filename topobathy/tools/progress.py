"""What a survey has finished so far, kept from one run to the next."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import shapely

from .. import __version__
from ..runtime.resume import FinishedSteps
from ..reading.layers import Source
from .job import Job

# Settings that change how a run goes, not what it gives.
_INCIDENTAL = ("WORKERS", "SCHEDULER", "OUTPUT", "INPUT")
# What later steps would otherwise have to derive again.
_DERIVED = ("footprint", "decks", "found", "gauges", "parted", "bodies", "breaklines", "coverage")


def _identity(job: Job) -> bytes:
    """The tiles by their size and times; layers by their content, since QGIS may hand over copies."""
    facts: list[Any] = [__version__]
    for tile in job.delivery.tiles:
        status = tile.path.stat()
        facts.append((str(tile.path), status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    for parameter in job.tool.parameters:
        value = None if parameter.key in _INCIDENTAL else job[parameter.key]
        layer = job.delivery.layer(parameter.key) if parameter.kind == "vector" else None
        if layer is not None:
            fields = {name: values.tolist() for name, values in layer.fields.items()}
            value = (shapely.to_wkb(layer.geometries).tolist(), fields, layer.z_factor, repr(layer.stated))
        elif parameter.kind == "file" and value:
            value = Source.of(value).path.read_bytes()
        facts.append((parameter.key, value))
    return repr(facts).encode()


class Progress:
    def __init__(self, job: Job) -> None:
        self._job, self._folder = job, job.targets["OUTPUT"]
        self._steps = FinishedSteps(job.scratch_root, job.staging.final(self._folder), _identity(job))
        self._kept: set[str] = set()
        self.finished: list[str] = []
        job.on_published.append(self._steps.discard)

    def _holder(self, name: str) -> dict[str, Any]:
        return vars(self._job.delivery if name == "footprint" else self._job.waters)

    def resume(self) -> None:
        job = self._job
        for step, findings, warnings, derived in self._steps.restore(self._folder):
            self.finished.append(step)
            findings.products = [replace(p, path=self._folder / p.path.name) for p in findings.products]
            job.findings = findings
            for name, value in derived.items():
                self._holder(name)[name] = value
            self._kept.update(derived)
            for text in warnings:
                job.feedback.warn(text)
        if self.finished:
            job.feedback.info(f"Resuming an interrupted run. Already finished: {', '.join(self.finished)}.")

    def record(self, step: str) -> None:
        new = [name for name in _DERIVED if name in self._holder(name) and name not in self._kept]
        derived = {name: self._holder(name)[name] for name in new}
        self._steps.save(self._folder, (step, self._job.findings, self._job.feedback.warnings, derived))
        self._kept.update(new)
