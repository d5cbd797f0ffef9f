"""The tile index, the swath extents and the void mask."""

from __future__ import annotations

import math
from collections import defaultdict
from datetime import datetime, timedelta

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..writing.vector import text
from ..quality.tile_index import match_tiles
from ..report.findings import Column, Map, Table
from ..surface.footprint import covered_cells
from ..surface.grid import Grid, blocks_over
from ..surface.gridding import located, occupied_by_swath
from ..surface.polygons import merged
from ..reading.window import Window
from .density import save_voids
from .job import Job

GPS_EPOCH = datetime(1980, 1, 6)


def run(job: Job) -> None:
    job.delivery.audit = True
    _save_tiles(job)
    if "SWATHS" in job.targets:
        _save_swaths(job)
    if "VOIDS" in job.targets:
        save_voids(job, job.waters.surveyed(job.waters.area), job.waters.area)


def _save_tiles(job: Job) -> None:
    delivery = job.delivery
    censuses = [delivery.store.censuses[tile.path] for tile in delivery.tiles]
    boxes = np.array([census.outline for census in censuses], object)
    names, counts = (
        [tile.path.name for tile in delivery.tiles],
        np.array([tile.points for tile in delivery.tiles]),
    )
    index = delivery.layer("TILE_INDEX")
    if index is not None:
        owner = match_tiles([tile.path for tile in delivery.tiles], boxes, index)
        members = [np.flatnonzero(owner == number) for number in range(len(index.geometries))]
        members += [np.array([stray]) for stray in np.flatnonzero(owner < 0)]
        boxes = np.concatenate([shapely.force_2d(index.geometries), boxes[owner < 0]])
        names, counts = (
            [", ".join(names[i] for i in own) for own in members],
            np.array([counts[own].sum() for own in members]),
        )
    job.save_layer(
        "OUTPUT",
        boxes,
        "MultiPolygon",
        {"file": text(names), "points": counts, "empty": counts == 0},
        "tiles",
    )


def _block_swaths(window: Window, block: Grid, pad: int, radius: float) -> dict[int, Array]:
    grid = block.padded(pad)
    return {
        swath: block.outline(covered_cells(occupied, radius / grid.cell)[grid.slices(block)])
        for swath, occupied in occupied_by_swath(located(window, grid), grid).items()
    }


def _save_swaths(job: Job) -> None:
    store, footprint = job.delivery.store, job.delivery.footprint
    cell = 2 * footprint.cell
    radius = max(20.0, 3 * cell)
    pad = math.ceil(2 * radius / cell) + 3
    tasks = [
        (store.window(b.padded(pad).bounds), b, pad, radius)
        for b in blocks_over(footprint.area, cell, 2 * store.block_size)
    ]
    pieces: dict[int, list[Geometry]] = defaultdict(list)
    for found in job.workers.map("Outlining swaths", _block_swaths, tasks):
        for swath, polygons in found.items():
            pieces[swath].extend(polygons)
    # Seconds of the week do not say which week.
    dated = all(tile.encoding & 1 for tile in job.delivery.tiles if tile.points)
    if not dated:
        job.feedback.warn("The files do not hold adjusted standard GPS time, so swaths have no dates.")
    rows, extents = [], []
    for swath, (points, *times) in sorted(store.swaths.items()):
        hull = footprint.swaths[swath].buffer(footprint.cell / 2, join_style="mitre")
        extents.append(merged(merged(pieces[swath]).intersection(hull).simplify(cell / 2)))
        start, end = (_date(time) if dated else "" for time in times)
        rows.append(
            {
                "swath": swath,
                "points": int(points),
                "start": start,
                "end": end,
                "area_m2": round(extents[-1].area, 1),
            }
        )
    columns = [
        Column("swath", "Swath"),
        Column("points", "Points"),
        Column("start", "Start"),
        Column("end", "End"),
        Column("area_m2", "Area", "m²"),
    ]
    table = Table("swaths", "Swaths", columns, rows)
    job.save_layer("SWATHS", extents, "MultiPolygon", table.fields(), "swaths")
    job.findings.section(
        "Tiles and swaths",
        "Swaths are told apart by point source ID. Times are GPS time, "
        "which has been 18 s ahead of UTC since 2017.",
        Map("Tiles and swaths", [job.key("SWATHS"), job.key("OUTPUT")]),
        table,
    )


def _date(adjusted: float) -> str:
    is_plausible = adjusted != 0 and -1e9 < adjusted < 3e9
    return (GPS_EPOCH + timedelta(seconds=adjusted + 1e9)).isoformat(" ", "seconds") if is_plausible else ""
