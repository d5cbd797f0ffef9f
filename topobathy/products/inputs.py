"""What the user supplies: tiles, layers, DEMs, check points and limits."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from ..arrays import Array
from ..errors import TopobathyError
from ..interface import catalog
from ..interface.locations import Source, paths_of
from ..quality.limits import Limits
from ..reading import checkpoints as checkpoint_files
from ..reading.checkpoints import CheckPoints
from ..reading.classes import ClassScheme, GreenRule
from ..reading.dem import Dem
from ..reading.files import find_files
from ..reading.georeference import Georeference
from ..reading.layers import Layer, read_layer
from ..reading.shores import Shores, read_shores
from ..reading.tiles import Tile, content_hash, georeference_of, open_tile, without_twins
from ..runtime.graph import Missing, either, given, setting
from ..runtime.job import Job, Protect, Warn, job_info, job_protect, job_warn, job_workers, this_job
from ..runtime.workers import Workers


@given
def tile_paths(input: list[str], protect: Protect = job_protect, warn: Warn = job_warn) -> list[Path]:
    paths = find_files(input, warn)
    protect(paths)
    return paths


@given
def headers(paths: list[Path] = tile_paths) -> dict[Path, Tile | str]:
    """Each file's header, or why it cannot be read."""
    found: dict[Path, Tile | str] = {}
    for path in paths:
        try:
            found[path] = open_tile(path)
        except TopobathyError as error:
            found[path] = str(error)
    return found


@given
def tiles(
    opened: dict[Path, Tile | str] = headers, warn: Warn = job_warn, workers: Workers = job_workers
) -> list[Tile]:
    if error := next((text for text in opened.values() if isinstance(text, str)), None):
        raise TopobathyError(error)
    found = without_twins([tile for tile in opened.values() if isinstance(tile, Tile)], warn)
    workers.expect(sum(tile.points for tile in found))
    if not workers.memo.is_lasting:
        return found
    stamps = [(s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in (tile.path.stat() for tile in found)]
    tasks = [partial(content_hash, tile.path, *stamp) for tile, stamp in zip(found, stamps)]
    return [
        replace(tile, content=text) for text, tile in zip(workers.map("Reading tiles", tasks, 0.01), found)
    ]


@given
def georeference(
    crs: str | None, z_unit: str, tiles: list[Tile] = tiles, warn: Warn = job_warn, info: Warn = job_info
) -> Georeference:
    found = georeference_of(tiles, crs, z_unit, warn)
    info(f"{len(tiles)} file(s) in {found.crs.name}; {found.units}.")
    return found


@given
def header_boxes(tiles: list[Tile] = tiles, georeference: Georeference = georeference) -> Array:
    """Roughly where the points are, before any is decoded."""
    boxes = [[*tile.lower[:2], *tile.upper[:2]] for tile in tiles if tile.points]
    return shapely.box(*np.array(boxes).reshape(-1, 4).T * georeference.xy)


@given
def stated_scheme(class_scheme: str, classes: str | None) -> ClassScheme:
    return ClassScheme(class_scheme, classes)


@given
def green_rule(green: str | None) -> GreenRule | None:
    return GreenRule.parse(green)


@given
def limits(quality_level: str, bathy_level: str, limits: str | None) -> Limits:
    return Limits.of(quality_level, bathy_level, limits)


@given
def supplied_dem(
    dem: str | None,
    crs: str | None,
    z_unit: str,
    like: Georeference | None = either("INPUT", georeference, None),
    warn: Warn = job_warn,
) -> Dem | None:
    return Dem(paths_of(dem), crs, z_unit, warn, like) if dem else None


@given
def _dem_georeference(dem: Dem | None = supplied_dem) -> Georeference:
    if dem is None:
        raise TopobathyError("There is no ground to test against. Give INPUT (tiles), DEM, or both.")
    return dem.georeference


# What layers are brought to, and outputs written in: that of the tiles, or else that of the DEM.
frame: Georeference = either("INPUT", georeference, _dem_georeference)


def read_parameter(key: str, value: str, frame: Georeference, warn: Warn) -> Layer:
    declared = (p for tool in catalog.TOOLS for p in tool.parameters if p.key == key and p.kind == "vector")
    return read_layer(Source.of(value), next(declared).geometry, frame, warn)


def _layer(key: str) -> Layer | None:
    @given
    def layer(value: str = setting(key), frame: Georeference = frame, warn: Warn = job_warn) -> Layer:
        return read_parameter(key, value, frame, warn)

    return either(key, layer, None)


def _shores(key: str) -> Shores | None:
    @given
    def shores(
        value: str = setting(key),
        frame: Georeference = frame,
        info: Warn = job_info,
        warn: Warn = job_warn,
        job: Job = this_job,
    ) -> Shores:
        source = Source.of(value)
        found = read_shores(source, frame, info, warn)
        for member in found.members if len(found.members) > 1 else ():
            job.staging.protect([source.original], member.name)
        return found

    return either(key, shores, None)


water_layer, breakline_layer, coverage_layer = _shores("WATER"), _shores("BREAKLINES"), _layer("COVERAGE")
bridge_layer, boundary_layer, sample_layer = _layer("BRIDGES"), _layer("BOUNDARY"), _layer("SAMPLES")
index_layer, _check_point_layer = _layer("TILE_INDEX"), _layer("CHECKPOINTS")


@given
def check_points(
    checkpoint_file: str | None,
    columns: str | None,
    checkpoint_crs: str | None,
    checkpoint_z_unit: str,
    frame: Georeference = frame,
    layer: Layer | None = _check_point_layer,
    dem: Dem | None = supplied_dem,
    boxes: Array | None = either("INPUT", header_boxes, None),
    warn: Warn = job_warn,
    info: Warn = job_info,
) -> CheckPoints:
    advice = "Give the check points once: as CHECKPOINTS (a layer) or as CHECKPOINT_FILE (text, Excel)."
    reading = checkpoint_files.Reading(frame, columns, checkpoint_crs, checkpoint_z_unit, warn, info)

    def on_data(xy: Array) -> Array:
        if dem is not None:
            return dem.sample(xy, frame)[1]
        return np.isin(np.arange(len(xy)), shapely.STRtree(boxes).query(shapely.points(xy), "intersects")[0])

    if layer is None:
        if checkpoint_file is None:
            raise Missing("No check points were given.", advice)
        return checkpoint_files.from_file(Source.of(checkpoint_file).path, reading, on_data)
    if checkpoint_file is not None:
        raise TopobathyError(advice)
    if not len(layer.geometries):
        raise TopobathyError("CHECKPOINTS has no points. Check the layer, its filter and its selection.")
    return checkpoint_files.from_layer(layer, reading)
