"""The outlines of the tiles and of the swaths."""

from __future__ import annotations

import math
from collections import defaultdict
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..quality.tile_index import match_tiles
from ..reading.layers import Layer
from ..reading.store import PointStore
from ..reading.tiles import ADJUSTMENT, Tile
from ..reading.window import Window
from ..runtime.graph import product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.footprint import GAP_RADIUS, Footprint, covered_cells
from ..surface.grid import Grid, blocks_over
from ..surface.gridding import located, occupied_by_swath
from ..surface.polygons import merged
from .extent import Extent, extent, footprint, surveyed
from .inputs import index_layer, tiles
from .points import points
from .water import water_area

GPS_EPOCH = datetime(1980, 1, 6)
WEEK = 604_800


@product()
def survey_outline(
    extent: Extent = extent,
    footprint: Footprint = footprint,
    water: Geometry = water_area,
    workers: Workers = job_workers,
) -> Geometry:
    """A boundary that was given stays as it is, so that ground which was not flown still shows as a gap."""
    if extent.boundary is not None:
        return extent.boundary
    # The footprint is in whole cells, which overhang the points.
    area = surveyed(footprint, water, extent, workers).intersection(shapely.box(*extent.store.bounds))
    return merged(merged(area).simplify(footprint.cell))


@dataclass(frozen=True)
class TileOutlines:
    polygons: Array
    files: list[str]
    points: Array


@product()
def tile_outlines(
    tiles: list[Tile] = tiles, store: PointStore = points, index: Layer | None = index_layer
) -> TileOutlines:
    """The index's tiles, if there is one, and then the files that it lacks."""
    boxes = np.array([store.censuses[tile.path].outline for tile in tiles], object)
    names, counts = [tile.path.name for tile in tiles], np.array([tile.points for tile in tiles])
    if index is None:
        return TileOutlines(boxes, names, counts)
    owner = match_tiles([tile.path for tile in tiles], boxes, index)
    members = [np.flatnonzero(owner == number) for number in range(len(index.geometries))]
    members += [np.array([stray]) for stray in np.flatnonzero(owner < 0)]
    return TileOutlines(
        np.concatenate([shapely.force_2d(index.geometries), boxes[owner < 0]]),
        [", ".join(names[i] for i in own) for own in members],
        np.array([counts[own].sum() for own in members]),
    )


@dataclass(frozen=True)
class SwathOutline:
    swath: int
    points: int
    # Empty where the files do not say which week it was.
    start: str
    end: str
    polygon: Geometry


@product(fields=("swaths", "audit"))
def swath_outlines(
    tiles: list[Tile] = tiles,
    store: PointStore = points,
    footprint: Footprint = footprint,
    workers: Workers = job_workers,
) -> list[SwathOutline]:
    cell = 2 * footprint.cell
    radius = max(GAP_RADIUS, 3 * cell)
    pad = math.ceil(2 * radius / cell) + 3
    tasks = [
        partial(_block_swaths, store.window(block.padded(pad).bounds), block, pad, radius)
        for block in blocks_over(footprint.area, cell, 2 * store.block_size)
    ]
    pieces: dict[int, list[Geometry]] = defaultdict(list)
    for found in workers.map("Outlining swaths", tasks):
        for swath, polygons in found.items():
            pieces[swath].extend(polygons)
    is_dated = all(tile.encoding & 1 for tile in tiles if tile.points)
    if not is_dated:
        workers.feedback.warn("The files do not hold adjusted standard GPS time, so swaths have no dates.")
    outlines = []
    for swath, seen in sorted(store.swaths.items()):
        hull = footprint.swaths[swath].buffer(footprint.cell / 2, join_style="mitre")
        polygon = merged(merged(pieces[swath]).intersection(hull).simplify(cell / 2))
        start, end = (date_of(time) if is_dated else "" for time in (seen.first_time, seen.last_time))
        outlines.append(SwathOutline(swath, int(seen.points), start, end, polygon))
    return outlines


def _block_swaths(window: Window, block: Grid, pad: int, radius: float) -> dict[int, Array]:
    grid = block.padded(pad)
    return {
        swath: block.outline(covered_cells(occupied, radius / grid.cell)[grid.slices(block)])
        for swath, occupied in occupied_by_swath(located(window, grid), grid).items()
    }


def date_of(time: float) -> str:
    """Vendors also flag week seconds and standard time as adjusted."""
    if 0 <= time <= WEEK or not -ADJUSTMENT < time < 3 * ADJUSTMENT:
        return ""
    return (GPS_EPOCH + timedelta(seconds=time + ADJUSTMENT * (time < ADJUSTMENT))).isoformat(" ", "seconds")
