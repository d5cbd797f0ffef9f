"""Moves the ground in and beside water out of the ground class, in copies of the tiles."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np

from ..arrays import Array, Geometry, grown
from ..reading.classes import Role
from ..reading.georeference import Georeference
from ..reading.store import PointStore
from ..reading.tiles import Tile, metres, read_chunks
from ..surface.cutting import clipped
from ..surface.polygons import contains_points
from ..writing.las import open_copy

WATER_CLASS, IGNORED_CLASS = 9, 20


def _reclassify(tile: Tile, water: Geometry, near: Geometry, roles: Array, xy: float, path: Path) -> Array:
    moved = np.zeros(2, np.int64)
    with open_copy(tile, path) as (_, write):
        for chunk in read_chunks(tile):
            x, y, _ = metres(chunk, xy, 1)
            classes = np.array(chunk.classification)
            ground = np.flatnonzero((roles[classes] == Role.GROUND) & ~np.asarray(chunk.withheld, bool))
            ground = ground[contains_points(near, x[ground], y[ground])]
            wet = contains_points(water, x[ground], y[ground])
            classes[ground] = np.where(wet, WATER_CLASS, IGNORED_CLASS)
            chunk.classification = classes
            write(chunk)
            moved += (wet.sum(), (~wet).sum())
    return moved


def reclassifications(
    tiles: list[Tile], water: Geometry, distance: float, store: PointStore, frame: Georeference
) -> list[partial[Array]]:
    """For each tile, what writes its copy to a path, and counts the points moved to water and to ignored."""
    near, found = water.buffer(distance) if distance else water, []
    for tile in tiles:
        box = np.nan_to_num(store.delivered[tile.path].usable_box[:, :2], posinf=0, neginf=0)
        wet, beside = (clipped(area, grown(tuple(box.ravel()), 1)) for area in (water, near))
        found.append(partial(_reclassify, tile, wet, beside, store.scheme.roles, frame.xy))
    return found
