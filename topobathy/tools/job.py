"""One run of a tool: its checked parameters, where its outputs go, and what it has found."""

from __future__ import annotations

import copy
import importlib
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from ..arrays import Array, Geometry
from ..errors import TopobathyError
from ..interface import catalog
from ..interface.locations import CONTAINERS, default_layer, split_layer
from ..interface.parameters import Parameter, Tool
from ..interface.summary import OPEN
from ..writing import raster, vector
from ..quality.limits import Limits
from ..report.findings import Findings, Product
from ..runtime.feedback import Feedback
from ..runtime.sidecars import earlier_tiles
from ..runtime.staging import Staging
from ..runtime.workers import Workers
from ..surface.grid import Grid
from ..reading.georeference import UNIT_NAMES, Georeference
from ..reading.layers import Layer, Source, read_layer
from .delivery import Delivery

if TYPE_CHECKING:
    from ..quality.issues import Issue
    from .waters import Waters

_SUFFIXES = {
    "raster out": raster.SUFFIXES,
    "vector out": tuple(vector.DRIVERS),
    "table out": tuple(vector.DRIVERS),
    "html out": (".html", ".htm"),
}
# A tool that derives its water uses the defaults of the tools that it stands in for.
_DEFAULTS = {
    p.key: p.default for tool in catalog.TOOLS[::-1] for p in tool.parameters if not p.is_destination
}


class Job:
    def __init__(
        self, tool: Tool, values: dict[str, Any], feedback: Feedback, scratch: Path, scratch_root: Path
    ) -> None:
        self.tool, self.values, self.feedback, self.scratch = tool, values, feedback, scratch
        # Unlike `scratch`, this outlives the job.
        self.scratch_root = scratch_root
        self.on_published: list[Callable[[], None]] = []
        self.findings, self.staging = Findings(), Staging(scratch)
        self.workers = Workers(self["WORKERS"], self["SCHEDULER"], feedback, scratch)
        self.limits = Limits.of(self["QUALITY_LEVEL"], self["BATHY_LEVEL"], self["LIMITS"])
        self.results: dict[str, Any] = {result.key: None for result in tool.results}
        self._root = self
        self._layers: dict[str, Layer] = {}
        self._georeference: Georeference | None = None
        named = [parameter for parameter in tool.parameters if values[parameter.key] is not None]
        for source in (Source.of(values[p.key]) for p in named if p.kind in ("vector", "raster", "file")):
            self.staging.protect([source.original], source.original_layer)
        self.targets = {p.key: self._stage(p) for p in named if p.is_destination}
        self.delivery = Delivery(self)

    def __getitem__(self, key: str) -> Any:
        return self.values[key] if key in self.values else _DEFAULTS[key]

    def _stage(self, parameter: Parameter) -> Path:
        name, layer = split_layer(self.values[parameter.key])
        path = Path(name).expanduser().absolute()
        if parameter.kind == "folder out":
            return self.staging.folder(path)
        suffixes = _SUFFIXES.get(parameter.kind) or tuple(f".{ending}" for ending in parameter.extensions)
        path = path if path.suffix else path.with_suffix(suffixes[0])
        if path.suffix.lower() not in suffixes:
            raise TopobathyError(
                f"{parameter.key} is {path}, a format that is not written. Use {', '.join(suffixes)}."
            )
        if path.suffix.lower() in CONTAINERS and not (layer and parameter.layers):
            return self.staging.layers(path, list(parameter.layers) or [layer or default_layer(path)])
        if layer:
            raise TopobathyError(
                f"{parameter.key} names the layer '{layer}', but is a whole file. Name {path}."
            )
        return self.staging.file(path)

    def run(self) -> None:
        importlib.import_module(f".{self.tool.id}", __package__).run(self)

    def step(self, tool_id: str, targets: dict[str, Path], share: float, **values: Any) -> Job:
        """Runs another tool on the same points and water, adding to the same findings."""
        step = copy.copy(self)
        step.tool, step.targets = catalog.tool(tool_id), targets
        step.values = {p.key: p.default for p in step.tool.parameters} | self.values | values
        step.results = {result.key: None for result in step.tool.results}
        with self.feedback.stage(step.tool.label, share):
            step.run()
        return step

    @property
    def is_step(self) -> bool:
        return self._root is not self

    @property
    def waters(self) -> Waters:
        return self._root._waters

    @cached_property
    def _waters(self) -> Waters:
        # Imported here to spare its start-up time in tools that need no water.
        from .waters import Waters

        return Waters(self)

    @property
    def georeference(self) -> Georeference | None:
        """That of the tiles, or of whatever a tool without tiles has set."""
        return self._georeference or vars(self.delivery).get("georeference")

    @georeference.setter
    def georeference(self, georeference: Georeference | None) -> None:
        self._georeference = georeference

    def path(self, key: str) -> Path | None:
        return None if self[key] is None else Source.of(self[key]).path

    def layer(self, key: str, georeference: Georeference) -> Layer | None:
        if self[key] is not None and key not in self._layers:
            kinds = next(
                p.geometry
                for tool in catalog.TOOLS
                for p in tool.parameters
                if p.key == key and p.kind == "vector"
            )
            self._layers[key] = read_layer(Source.of(self[key]), kinds, georeference, self.feedback.warn)
        return self._layers.get(key)

    def key(self, output: str) -> str:
        """What tests and maps call an output's layer: its file's name in a result folder."""
        if output not in self.targets:
            return ""
        return self.targets[output].stem if self.is_step else output

    def _add_product(self, output: str, kind: str, style: dict[str, Any]) -> None:
        parameter = self.tool.parameter(output)
        name = f"{parameter.label}: {self.tool.label}" if parameter.label == "Issues" else parameter.label
        about = f"{self.tool.help} {parameter.help}"
        self.findings.products.append(
            Product(self.key(output), name, self.targets[output], kind, style, about)
        )

    def new_raster(self, grid: Grid, dtype: str = "float32", bands: int = 1) -> raster.BlockRaster:
        return raster.BlockRaster(grid, self.delivery.georeference, self.scratch, dtype, bands)

    def save_raster(
        self,
        output: str,
        values: raster.BlockRaster,
        style: dict[str, Any],
        heights: bool = True,
        tiled: bool = True,
    ) -> None:
        if output not in self.targets:
            return
        georeference = self.delivery.georeference
        tile_cells = raster.cells_per_tile(values.grid, self["TILE_SIZE"], georeference) if tiled else 0
        unit = UNIT_NAMES[georeference.z_unit] if heights else ""
        final = self.staging.final(self.targets[output])
        if tile_cells or final.exists():
            earlier = earlier_tiles(final)
            self.staging.retire(earlier)
            if final.with_suffix(".vrt") not in earlier:
                self.staging.guard(final.with_suffix(".vrt"))
        with self.feedback.stage("Writing rasters", 0.3):
            values.save(self.targets[output], unit, self["WORLD_FILE"], tile_cells, self["TILE_FORMAT"])
        self._add_product(output, "raster", style)

    def save_layer(
        self,
        output: str,
        geometries: Sequence[Geometry] | Array | None,
        geometry_type: str | None,
        fields: vector.Fields,
        style: dict[str, Any] | str = "",
    ) -> None:
        if output not in self.targets:
            return
        if self.tool.parameter(output).kind == "table out" and self.targets[output].suffix.lower() == ".csv":
            geometries = geometry_type = None
        self.write_layer(output, geometries, geometry_type, fields)
        is_table = geometries is None or self.targets[output].suffix.lower() == ".csv"
        style = {"name": style} if isinstance(style, str) else style
        self._add_product(output, "table" if is_table else "vector", {} if is_table else style)

    def write_layer(
        self,
        output: str,
        geometries: Sequence[Geometry] | Array | None,
        geometry_type: str | None,
        fields: vector.Fields,
        layer: str | None = None,
    ) -> None:
        staged, georeference = self.targets[output], self.georeference
        name = layer or self.staging.layer_of(staged) or default_layer(staged)
        self.staging.write_layer(
            staged,
            name,
            lambda path: vector.write_layer(path, geometries, geometry_type, fields, georeference, name),
        )

    def save_issues(self, output: str, issues: list[Issue]) -> None:
        fields = {
            "id": np.arange(1, len(issues) + 1),
            "kind": vector.text([issue.kind for issue in issues]),
            "size": np.array([round(issue.size, 4) for issue in issues], float),
            "comment": vector.text([issue.comment for issue in issues]),
            "status": vector.text([OPEN] * len(issues)),
        }
        self.save_layer(output, [issue.point for issue in issues], "Point", fields, "issues")

    def layers(self) -> list[dict[str, Any]]:
        """The products, as summary.json and the QGIS side know them."""
        return [
            {
                "key": p.key,
                "name": p.name,
                "file": self.staging.source(p.path),
                "kind": p.kind,
                "style": p.style,
                "visible": True,
            }
            for p in self.findings.products
        ]
