"""Lists what is wrong with the files of a delivery."""

from __future__ import annotations

from collections import Counter
from contextlib import suppress
from pathlib import Path

import numpy as np
import shapely

from ..errors import TopobathyError
from ..interface.summary import FAIL, REVIEW
from ..quality.file_checks import content_faults, dem_faults, header_faults
from ..quality.issues import Issue
from ..quality.tile_index import index_faults, overlap_faults
from ..report.findings import Column, Table
from ..reading.census import Census
from ..reading.decode import Recipe, decode
from ..reading.dem import open_raster
from ..reading.georeference import Georeference, parse_crs
from ..reading.tiles import Tile, check_decoded, georeference_of, open_tile
from .job import Job

# Test, name, the kinds of fault that count against it, and the verdict if there are any.
TESTS = (
    ("files_readable", "Unreadable files", ("unreadable",), FAIL),
    ("tiles", "Duplicate or overlapping tiles", ("duplicate tile", "overlapping tiles"), FAIL),
    (
        "tile_index",
        "Departures from the tile index",
        ("missing tile", "not in the index", "beyond its tile"),
        FAIL,
    ),
    ("las_format", "LAS version, format and time faults", ("LAS version", "point format", "time type"), FAIL),
    ("las_crs", "CRS faults", ("CRS",), FAIL),
    ("las_header", "Headers that disagree with their points", ("header bounds", "header counts"), FAIL),
    (
        "las_points",
        "Faults in points",
        ("return numbers", "class 0", "class 12", "duplicate points", "swath ID"),
        FAIL,
    ),
    (
        "las_flags",
        "Flags, IDs and empty tiles to look at",
        ("overlap flag", "noise not withheld", "file source ID", "empty tile"),
        REVIEW,
    ),
    ("dem_format", "DEM file faults", ("DEM",), FAIL),
)


def run(job: Job) -> None:
    issues: list[Issue] = []
    tiles = []
    for path in job.delivery.paths:
        try:
            tiles.append(open_tile(path))
        except TopobathyError as error:
            issues.append(Issue("unreadable", None, 0, str(error)))
    project = job.georeference = job.georeference if job.is_step else _project_georeference(job, tiles)
    xy, z = (project.xy, project.z) if project else (1.0, 1.0)
    censuses = _take_censuses(job, tiles, Recipe(xy, z, job.delivery.scheme, intensity=False, audit=True))
    boxes = {path: census.outline for path, census in censuses.items() if isinstance(census, Census)}
    total = Census(job.delivery.scheme.roles)
    for tile in tiles:
        census, point = censuses[tile.path], shapely.centroid(boxes.get(tile.path))
        faults = list(header_faults(tile, project))
        if isinstance(census, Census):
            faults += content_faults(tile, census, xy, z)
            total.add(census)
        else:
            issues.append(
                Issue("unreadable", shapely.Point((tile.lower + tile.upper)[:2] * xy / 2), 0, census)
            )
        issues += [Issue(kind, point, size, f"{tile.path.name} {comment}.") for kind, size, comment in faults]

    job.delivery.settle(job.delivery.scheme.settled(total.kept))
    paths = job.delivery.paths
    outlines = np.array([boxes.get(path) for path in paths], object)
    issues += overlap_faults(
        paths, outlines, [tuple(c.classes) if isinstance(c := censuses.get(p), Census) else () for p in paths]
    )
    index = job.layer("TILE_INDEX", project) if project else None
    if index is not None:
        issues += index_faults(paths, outlines, index)
    issues += _dem_issues(job, project)

    rank = {kind: number for number, (_, _, kinds, _) in enumerate(TESTS) for kind in kinds}
    issues.sort(key=lambda issue: rank.get(issue.kind, len(TESTS)))
    job.save_issues("OUTPUT", issues)
    job.results["ISSUE_COUNT"] = len(issues)
    untested = {
        "tile_index": None
        if index
        else "No tile index was given."
        if project or not job["TILE_INDEX"]
        else "The tiles have no CRS.",
        "dem_format": None if job["DEM"] else "No delivered DEM was given.",
    }
    _report(job, issues, total, untested)


def _project_georeference(job: Job, tiles: list[Tile]) -> Georeference | None:
    """That of most files; the others are faults."""
    if job["CRS"]:
        parse_crs("CRS", job["CRS"])
    for stated, _ in Counter(tile.stated for tile in tiles).most_common():
        with suppress(TopobathyError):
            return georeference_of(
                [next(t for t in tiles if t.stated == stated)], job["CRS"], job["Z_UNIT"], lambda _: None
            )
    job.feedback.warn(
        "No file has a projected CRS, so the issues have none, and sizes are in the files' units."
    )
    return None


def _census_or_error(tile: Tile, recipe: Recipe) -> Census | str:
    try:
        census = decode(tile, 0, tile.points, recipe, None).census
        check_decoded(tile, census.box / [recipe.xy, recipe.xy, recipe.z])
        return census
    except TopobathyError as error:
        return str(error)


def _take_censuses(job: Job, tiles: list[Tile], recipe: Recipe) -> dict[Path, Census | str]:
    known: dict[Path, Census | str] = dict(job.delivery.store.censuses) if job.is_step else {}
    unread = [tile for tile in tiles if tile.path not in known]
    job.workers.expect(sum(tile.points for tile in tiles))
    found = job.workers.map("Checking tiles", _census_or_error, [(tile, recipe) for tile in unread], 0.9)
    return known | {tile.path: census for census, tile in zip(found, unread)}


def _dem_issues(job: Job, project: Georeference | None) -> list[Issue]:
    path = job.path("DEM")
    if path is None:
        return []
    try:
        with open_raster(path) as file:
            west, south, east, north = np.array(file.bounds) * (project.xy if project else 1)
            centre = shapely.Point((west + east) / 2, (south + north) / 2)
            return [
                Issue(kind, centre, size, f"{path.name} {text}.")
                for kind, size, text in dem_faults(file, project, job.limits.dem_cell)
            ]
    except TopobathyError as error:
        return [Issue("DEM unreadable", None, 0, str(error))]


def _report(job: Job, issues: list[Issue], total: Census, untested: dict[str, str | None]) -> None:
    for test, name, kinds, verdict in TESTS:
        reason = untested.get(test)
        count = None if reason else sum(issue.kind.startswith(kinds) for issue in issues)
        job.findings.judge(test, name, count, "", 0, job.key("OUTPUT"), otherwise=verdict, note=reason or "")
    rows = [
        {
            "class": int(n),
            "name": job.delivery.scheme.name(n),
            "points": int(total.classes[n]),
            "withheld": int(total.withheld[n]),
            "share": 100 * total.classes[n] / total.classes.sum(),
        }
        for n in np.flatnonzero(total.classes).tolist()
    ]
    columns = [
        Column("class", "Class"),
        Column("name", "Meaning"),
        Column("points", "Points"),
        Column("withheld", "Withheld"),
        Column("share", "Share", "%"),
    ]
    classes = Table("classes", "Points by class", columns, rows)
    job.save_layer("CLASS_TABLE", None, None, classes.fields())
    job.findings.section(
        "Delivery files",
        "Each file is checked against the USGS Lidar Base Specification, and its header against its points.",
        classes,
        Table.of_issues("delivery_faults", "Faults", issues),
    )
