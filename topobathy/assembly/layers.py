"""The kinds of layer that a tool gives, and how each is written."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Union

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..interface.locations import default_layer
from ..interface.summary import OPEN
from ..quality.issues import Issue
from ..reading.georeference import UNIT_NAMES, Georeference
from ..runtime.containers import layer_names
from ..runtime.job import Job
from ..runtime.sidecars import earlier_tiles
from ..surface.raster import Raster
from ..writing import vector
from ..writing.raster import RasterOptions, write_raster

Style = dict[str, Any]


@dataclass(frozen=True)
class VectorLayer:
    """With no geometries, it is a table."""

    fields: vector.Fields
    geometries: Sequence[Geometry] | Array | None = None
    geometry_type: str | None = None
    style: Style = field(default_factory=dict)
    # A result folder leaves such a layer out when it is empty.
    is_incidental: bool = False

    @classmethod
    def of_issues(cls, issues: list[Issue], is_incidental: bool = False) -> VectorLayer:
        fields = {
            "id": np.arange(1, len(issues) + 1),
            "kind": vector.text([issue.kind for issue in issues]),
            "size": np.array([round(issue.size, 4) for issue in issues], float),
            "comment": vector.text([issue.comment for issue in issues]),
            "status": vector.text([OPEN] * len(issues)),
        }
        return cls(fields, [issue.point for issue in issues], "Point", {"name": "issues"}, is_incidental)

    @classmethod
    def of_voids(cls, on_land: Array, excused: Array) -> VectorLayer:
        polygons = np.concatenate([on_land, excused])
        number = np.arange(len(polygons))
        fields = {
            "id": number + 1,
            "excused": number >= len(on_land),
            "area_m2": shapely.area(polygons).round(2),
        }
        return cls(fields, polygons, "Polygon", {"name": "voids"})

    @classmethod
    def of_bridge_lines(cls, lines: list[Geometry]) -> VectorLayer:
        return cls({"id": np.arange(1, len(lines) + 1)}, lines, "LineString Z", {"name": "bridges"}, True)


@dataclass(frozen=True)
class LayerSet:
    """Several layers of one container, by name."""

    layers: Mapping[str, VectorLayer]


@dataclass(frozen=True)
class RasterLayer:
    raster: Raster
    style: Style
    # Figures of the style that are quantiles of the values.
    quantiles: dict[str, float] = field(default_factory=dict)
    has_heights: bool = True
    is_tiled: bool = True
    # A warning, if it has no value at all.
    if_empty: str = ""

    @classmethod
    def of_elevation(
        cls, raster: Raster, frame: Georeference, water_level: float | None = None, name: str = ""
    ) -> RasterLayer:
        """`water_level`, in metres, is where the colours turn from blue to green."""
        water = None if water_level is None else water_level / frame.z + 0.02
        style = {"name": "elevation", "water": water, "z_factor": frame.z / frame.xy}
        empty = name and f"The {name} is NoData throughout: the points span no cell centre in the area."
        return cls(raster, style, {"low": 0.005, "high": 0.995}, if_empty=empty)


Layer = Union[VectorLayer, LayerSet, RasterLayer]


def raster_options(job: Job) -> RasterOptions:
    values = job.values
    return RasterOptions(
        bool(values.get("WORLD_FILE")), values.get("TILE_SIZE"), values.get("TILE_FORMAT", "")
    )


def write_layer(job: Job, staged: Path, layer: Layer, frame: Georeference | None) -> tuple[str, Style]:
    """Gives what kind of layer it has become, and its whole style."""
    if isinstance(layer, LayerSet):
        earlier = layer_names(job.staging.final(staged))
        # Unused layers may be omitted, but a container needs one, and none may stay from an earlier run.
        used = [name for name, one in layer.layers.items() if len(one.geometries or ())] or list(
            layer.layers
        )[:1]
        for name, one in layer.layers.items():
            if name in (*used, *earlier):
                _write_vector(job, staged, one, frame, name)
        return "", {}
    if isinstance(layer, VectorLayer):
        _write_vector(job, staged, layer, frame, job.staging.layer_of(staged) or default_layer(staged))
        is_table = layer.geometries is None or staged.suffix.lower() == ".csv"
        return ("table", {}) if is_table else ("vector", layer.style)
    if frame is None:
        raise ValueError("A raster needs a CRS.")
    return "raster", _write_raster(job, staged, layer, frame)


def _write_vector(job: Job, staged: Path, layer: VectorLayer, frame: Georeference | None, name: str) -> None:
    def write(path: Path) -> None:
        vector.write_layer(path, layer.geometries, layer.geometry_type, layer.fields, frame, name)

    job.staging.write_layer(staged, name, write)


def _write_raster(job: Job, staged: Path, layer: RasterLayer, frame: Georeference) -> Style:
    options, final = raster_options(job), job.staging.final(staged)
    options = options if layer.is_tiled else RasterOptions(options.world_file)
    if options.tile_size or final.exists():
        job.staging.retire(earlier := earlier_tiles(final))
        if final.with_suffix(".vrt") not in earlier:
            job.staging.guard(final.with_suffix(".vrt"))
    with job.feedback.stage("Writing rasters", 0.3):
        unit = UNIT_NAMES[frame.z_unit] if layer.has_heights else ""
        sample = write_raster(staged, layer.raster, frame, job.scratch, unit, options)
    if sample.is_empty and layer.if_empty:
        job.feedback.warn(layer.if_empty)
    return layer.style | dict(zip(layer.quantiles, sample.quantiles(*layer.quantiles.values())))
