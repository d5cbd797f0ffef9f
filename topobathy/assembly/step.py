"""A tool as a node of the graph: it says what is written, and is the same alone and in a survey."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ..interface import catalog
from ..interface.parameters import Tool
from ..products import inputs
from ..reading.georeference import Georeference
from ..reading.tiles import Tile
from ..report.findings import Findings, Written
from ..runtime.graph import Graph, product
from ..runtime.job import Job
from .layers import Layer, Style, VectorLayer, write_layer


@dataclass
class Outputs:
    # By the key of the output parameter. One that is None is not written.
    layers: Mapping[str, Layer | None] = field(default_factory=dict)
    results: Mapping[str, Any] = field(default_factory=dict)
    findings: Findings = field(default_factory=Findings)


@dataclass
class Finished:
    """What a tool has staged and found."""

    results: dict[str, Any]
    findings: Findings = field(default_factory=Findings)
    layers: dict[str, Written] = field(default_factory=dict)
    frame: Georeference | None = None
    tiles: list[Tile] = field(default_factory=list)


@dataclass(frozen=True)
class Step:
    """Calling it runs the tool alone. The other fields say how it takes part in a survey."""

    tool: Tool
    outputs: Outputs
    # What is written is in this CRS.
    frame: Georeference | None
    # Each output's file in a result folder. Findings name a layer by that file's stem.
    files: Mapping[str, str]
    # Products without which a survey leaves the step out.
    wants: tuple[Any, ...]
    # The row that the scorecard has even then.
    test: str
    # What a survey puts in the place of some products, such as its own DEM for one that is supplied.
    substitutes: Mapping[Any, Any]
    # Products whose tasks keep workers busy while a step before them waits on one body of water.
    early: tuple[Any, ...] = ()

    def name_of(self, key: str) -> str:
        return Path(self.files.get(key, key)).stem

    def written(self, key: str, path: Path, kind: str, style: Style) -> Written:
        parameter, tool = self.tool.parameter(key), self.tool
        name = f"{parameter.label}: {tool.label}" if parameter.label == "Issues" else parameter.label
        return Written(self.name_of(key), name, path, kind, style, f"{tool.help} {parameter.help}")

    def __call__(self, job: Job) -> Finished:
        graph = job.graph([self.frame, self.outputs])
        graph.read_inputs()
        frame, outputs = graph.get(self.frame), graph.get(self.outputs)
        finished = Finished(
            dict(outputs.results), outputs.findings, {}, frame, graph.known(inputs.tiles) or []
        )
        for key, layer in outputs.layers.items():
            if layer is not None and (staged := job.targets.get(key)):
                is_plain = self.tool.parameter(key).kind == "table out" and staged.suffix.lower() == ".csv"
                layer = VectorLayer(layer.fields) if is_plain and isinstance(layer, VectorLayer) else layer
                kind, style = write_layer(job, staged, layer, frame)
                if kind:
                    finished.layers[key] = self.written(key, staged, kind, style)
        keys = {self.name_of(key): key if key in finished.layers else "OUTPUT" for key in self.files}
        outputs.findings.tests = [
            replace(t, layer=keys.get(t.layer, t.layer)) for t in outputs.findings.tests
        ]
        return finished


def rehearse(steps: Iterable[Step], graph: Graph, job: Job) -> None:
    """Each early product as soon as it can be, unless its step is to be left out."""
    for one in steps:
        for need in one.early:
            if graph.is_ready(need) and not graph.missing(*one.wants):
                graph.rehearse(need, job.workers.rehearse)


def step(
    files: Mapping[str, str] | None = None,
    wants: tuple[Any, ...] = (),
    test: str = "",
    substitutes: Mapping[Any, Any] | None = None,
    frame: Georeference | None = inputs.frame,
    fields: tuple[str, ...] = (),
    early: tuple[Any, ...] = (),
) -> Callable[[Callable[..., Outputs]], Step]:
    """For the `run` of the module that is named for the tool. Its parameters are those of a product."""

    def make(function: Callable[..., Outputs]) -> Step:
        tool, outputs = catalog.tool(function.__module__.rpartition(".")[2]), product(fields, False)(function)
        return Step(tool, outputs, frame, files or {}, wants, test, substitutes or {}, early)

    return make
