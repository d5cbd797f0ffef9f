"""Copies of the tiles with the ground in and beside water reclassified."""

from __future__ import annotations

from pathlib import Path

import numpy as np

from ..arrays import Array, Geometry, grown
from ..writing.las import open_copy
from ..surface.grid import clipped
from ..surface.polygons import contains_points
from ..reading.classes import Role
from ..reading.tiles import Tile, metres, read_chunks
from .copies import copy_paths
from .job import Job

WATER_CLASS, IGNORED_CLASS = 9, 20


def _reclassify(tile: Tile, path: Path, water: Geometry, near: Geometry, roles: Array, xy: float) -> Array:
    moved = np.zeros(2, np.int64)
    with open_copy(tile, path) as (_, write):
        for points in read_chunks(tile):
            x, y, _ = metres(points, xy, 1)
            classes = np.array(points.classification)
            ground = np.flatnonzero((roles[classes] == Role.GROUND) & ~np.asarray(points.withheld, bool))
            ground = ground[contains_points(near, x[ground], y[ground])]
            wet = contains_points(water, x[ground], y[ground])
            classes[ground] = np.where(wet, WATER_CLASS, IGNORED_CLASS)
            points.classification = classes
            write(points)
            moved += (wet.sum(), (~wet).sum())
    return moved


def run(job: Job) -> None:
    delivery, paths = job.delivery, copy_paths(job)
    water = job.waters.surface.area
    near = water.buffer(job["IGNORE_DISTANCE"]) if job["IGNORE_DISTANCE"] else water
    tasks = []
    for tile, path in zip(delivery.tiles, paths):
        box = np.nan_to_num(delivery.store.censuses[tile.path].usable_box[:, :2], posinf=0, neginf=0)
        areas = (clipped(area, grown(tuple(box.ravel()), 1)) for area in (water, near))
        tasks.append((tile, path, *areas, delivery.scheme.roles, delivery.georeference.xy))
    moved = np.sum(list(job.workers.map("Writing tiles", _reclassify, tasks, 0.9)), axis=0)
    job.results.update(WATER_POINTS=moved[0], IGNORED_POINTS=moved[1])
