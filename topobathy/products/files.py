"""What is wrong with the files of a delivery."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import Enum
from functools import partial
from pathlib import Path

import numpy as np
import shapely

from ..errors import TopobathyError
from ..interface.locations import Source, paths_of
from ..quality.dem_checks import check_rasters, largest_cell
from ..quality.file_checks import content_faults, header_faults
from ..quality.issues import Issue
from ..quality.limits import Limits
from ..quality.point_checks import copies_between, point_faults
from ..quality.survey_point_checks import survey_point_faults
from ..quality.tile_index import index_faults, overlap_faults
from ..quality.tile_scheme import file_scheme_faults, index_scheme_faults
from ..reading.census import Census
from ..reading.classes import ClassScheme
from ..reading.damage import check_decoded
from ..reading.decode import Recipe, decode
from ..reading.dem_files import find_dem_files, tiles_behind
from ..reading.files import told_apart
from ..reading.georeference import Georeference, parse_crs
from ..reading.layers import Layer, read_raw
from ..reading.store import PointStore
from ..reading.tiles import Tile, georeference_of
from ..runtime.graph import given, product
from ..runtime.job import Warn, job_warn, job_workers
from ..runtime.workers import Workers
from .inputs import headers, limits, read_parameter, stated_scheme, tile_paths
from .points import points, settled_scheme

_UNREADABLE = "Files cannot be read."
_NO_POINTS = ("survey point file", 0.0, "holds no points")


@product(is_kept=False)
def usual_georeference(
    crs: str | None, z_unit: str, headers: dict[Path, Tile | str] = headers, warn: Warn = job_warn
) -> Georeference | None:
    """That of most files; the others are faults."""
    if crs:
        parse_crs("CRS", crs)
    tiles = [tile for tile in headers.values() if isinstance(tile, Tile)]
    for stated, _ in Counter(tile.stated for tile in tiles).most_common():
        with suppress(TopobathyError):
            return georeference_of(
                [next(t for t in tiles if t.stated == stated)], crs, z_unit, lambda _: None
            )
    warn("No file has a CRS that can be used, so the issues have none, and sizes are in the files' units.")
    return None


@product(is_kept=False)
def usual_index(
    tile_index: str | None, project: Georeference | None = usual_georeference, warn: Warn = job_warn
) -> Layer | None:
    return read_parameter("TILE_INDEX", tile_index, project, warn) if tile_index and project else None


@given
def known_censuses() -> dict[Path, Census]:
    return {}


@product(fields=("swaths", "audit"), is_kept=False)
def decoded_censuses(store: PointStore = points) -> dict[Path, Census]:
    return store.delivered


def _census_or_error(tile: Tile, recipe: Recipe) -> Census | str:
    try:
        census = decode(tile, 0, tile.points, recipe, None).census
        check_decoded(tile, census.box / [recipe.xy, recipe.xy, recipe.z])
        return census
    except TopobathyError as error:
        return str(error)


class Scope(Enum):
    """What a check must be able to read."""

    FILES, HEADERS, WKT, VERTICAL, POINTS, TIMED, INDEX, SCHEME, DEM, REACH, SURVEY_POINTS = range(11)


@dataclass(frozen=True)
class Checked:
    files: int
    given: int
    # Why the others were not.
    reason: str = ""


@dataclass(frozen=True)
class _Read:
    """The files that could be opened; the census of those that could be decoded; and why others could not."""

    tiles: list[Tile]
    censuses: dict[Path, Census]
    errors: dict[Path, str]


@product(is_kept=False)
def read_files(
    scheme: ClassScheme = stated_scheme,
    headers: dict[Path, Tile | str] = headers,
    project: Georeference | None = usual_georeference,
    known: dict[Path, Census] = known_censuses,
    workers: Workers = job_workers,
) -> _Read:
    tiles = [tile for tile in headers.values() if isinstance(tile, Tile)]
    workers.expect(sum(tile.points for tile in tiles))
    unread = [tile for tile in tiles if tile.path not in known]
    recipe = Recipe(*_units(project), scheme, intensity=False, audit=True)
    found = workers.map("Checking tiles", [partial(_census_or_error, tile, recipe) for tile in unread], 0.9)
    outcomes = {**headers, **known, **{tile.path: census for census, tile in zip(found, unread)}}
    censuses = {path: census for path, census in outcomes.items() if isinstance(census, Census)}
    return _Read(tiles, censuses, {path: text for path, text in outcomes.items() if isinstance(text, str)})


def _units(project: Georeference | None) -> tuple[float, float]:
    return (project.xy, project.z) if project else (1.0, 1.0)


@dataclass(frozen=True)
class FileFaults:
    issues: list[Issue]
    total: Census
    # The meaning of each class that is present.
    meanings: dict[int, str]
    checked: dict[Scope, Checked]


@product(is_kept=False)
def dem_files(dem: str | None, warn: Warn = job_warn) -> list[Path]:
    """A VRT of GeoTIFFs is an index to them, and no part of the delivery."""
    return [tile for path in find_dem_files(paths_of(dem), warn) for tile in tiles_behind(path)]


@product(is_kept=False)
def file_faults(
    survey_points: str | None,
    tile_index: str | None,
    scheme: ClassScheme = stated_scheme,
    paths: list[Path] = tile_paths,
    read: _Read = read_files,
    dem: list[Path] = dem_files,
    checks_reach: bool = True,
    project: Georeference | None = usual_georeference,
    index: Layer | None = usual_index,
    limits: Limits = limits,
    warn: Warn = job_warn,
) -> FileFaults:
    total, sound, (xy, _) = Census(scheme.roles), read.censuses, _units(project)
    for census in sound.values():
        total.add(census)
    scheme = settled_scheme(scheme, total.kept, warn)
    total, sound = (
        replace(total, roles=scheme.roles),
        {p: replace(c, roles=scheme.roles) for p, c in sound.items()},
    )
    names, boxes = (
        told_apart(paths),
        np.array([sound[p].outline if p in sound else None for p in paths], object),
    )
    overlaps = list(
        overlap_faults(paths, boxes, [tuple(sound[p].classes) if p in sound else () for p in paths])
    )
    issues = [*_tile_issues(replace(read, censuses=sound), total, project, names), *overlaps]
    issues += copies_between(sound, names)
    issues += index_faults(paths, boxes, index) if index else ()
    rasters = check_rasters(dem, sound if checks_reach else {}, names, project, limits.dem_cell)
    cell, filled = rasters.cell or largest_cell(limits.dem_cell, xy), boxes[~shapely.is_missing(boxes)]
    if index and project and len(index.geometries):
        issues += index_scheme_faults(index, project, cell)
        tiling = Checked(len(paths), len(paths))
    elif len(filled) < 2 or overlaps:
        tiling = Checked(0, len(paths), "No tile index was given, and the files are too few or overlap.")
    else:
        issues += file_scheme_faults(filled, xy, cell)
        tiling = Checked(len(sound), len(paths), _UNREADABLE)
    timed = sum(not c.by_class or c.audit.untimed < c.audit.measured for c in sound.values())
    with_wkt = sum(bool(tile.stated.records.wkt) for tile in read.tiles)
    with_vertical = sum(bool(tile.stated.records.wkt and tile.stated.vertical) for tile in read.tiles)
    no_index = "The tiles have no CRS." if tile_index else "No tile index was given."
    unread = _UNREADABLE if paths else "No point files were given."
    no_dem = "" if dem else "No delivered DEM was given."
    unreached = (
        "No ground was read in the DEM's CRS." if checks_reach else "See the DEMs against their points."
    )
    checked = {
        Scope.FILES: Checked(len(paths), len(paths)),
        Scope.HEADERS: Checked(len(read.tiles), len(paths), unread),
        Scope.WKT: Checked(with_wkt, len(paths), "Files have no WKT that can be read."),
        Scope.VERTICAL: Checked(with_vertical, len(paths), "Files have no vertical CRS in WKT."),
        Scope.POINTS: Checked(len(sound), len(paths), unread),
        Scope.TIMED: Checked(timed, len(paths), "Files have no GPS times that can be read."),
        Scope.INDEX: Checked(len(sound) * bool(index), len(paths), unread if index else no_index),
        Scope.SCHEME: tiling,
        Scope.DEM: Checked(rasters.files, rasters.files, no_dem),
        Scope.REACH: Checked(rasters.tiles, len(paths), no_dem or unreached),
        Scope.SURVEY_POINTS: Checked(int(bool(survey_points)), 1, "No file of survey points was given."),
    }
    issues += [*rasters.issues, *(_survey_point_issues(Source.of(survey_points)) if survey_points else ())]
    meanings = {code: scheme.name(code) for code in np.flatnonzero(total.classes).tolist()}
    return FileFaults(issues, total, meanings, checked)


def _tile_issues(
    read: _Read, total: Census, project: Georeference | None, names: dict[Path, str]
) -> Iterator[Issue]:
    (xy, z), opened = _units(project), {tile.path for tile in read.tiles}
    yield from (
        Issue("unreadable", None, 0, text) for path, text in read.errors.items() if path not in opened
    )
    for tile in read.tiles:
        faults, point = list(header_faults(tile, project)), None
        if census := read.censuses.get(tile.path):
            faults += [*content_faults(tile, census, xy, z), *point_faults(tile, census, total)]
            point = shapely.centroid(census.outline)
        else:
            yield Issue(
                "unreadable", shapely.Point((tile.lower + tile.upper)[:2] * xy / 2), 0, read.errors[tile.path]
            )
        yield from (Issue(kind, point, size, f"{names[tile.path]} {text}.") for kind, size, text in faults)


def _survey_point_issues(source: Source) -> list[Issue]:
    try:
        layer = read_raw(source, ("point",))
    except TopobathyError as error:
        return [Issue("survey point file", None, 0, str(error))]
    faults = survey_point_faults(source.path, layer) if len(layer.geometries) else [_NO_POINTS]
    return [Issue(kind, None, size, f"{source.path.name} {text}.") for kind, size, text in faults]
