"""Joins the pieces that blocks give into whole polygons: body by body, and in the workers."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely

from ..arrays import Array, group_members, linked_labels
from ..runtime.workers import Workers
from .grid import Grid
from .polygons import parts

# Small bodies share a task, of about so many vertices.
_TASK_VERTICES = 20_000


def joined(pieces: Array, workers: Workers, grid_size: float | None = None) -> Array:
    """The polygons of their union, snapped to a grid of that size (m) if there is one."""
    pieces = parts(pieces)
    if not len(pieces):
        return pieces
    boxes = shapely.bounds(pieces) + 2 * (grid_size or 0) * np.array([-1, -1, 1, 1])
    count, body = linked_labels(len(pieces), *shapely.STRtree(pieces).query(shapely.box(*boxes.T)))
    sizes = np.bincount(body, shapely.get_num_coordinates(pieces)).astype(np.int64)
    _, task = np.unique(np.cumsum(sizes) // _TASK_VERTICES, return_inverse=True)
    bodies = group_members(body, count)
    tasks = [
        partial(_unions, [pieces[bodies[number]] for number in own], grid_size)
        for own in group_members(task, task.max() + 1)
    ]
    return np.concatenate(list(workers.map("Joining outlines", tasks, 0.05)))


def _unions(bodies: list[Array], grid_size: float | None) -> Array:
    # A lone piece is joined with itself, or it would not be snapped.
    return parts([shapely.union_all(np.resize(own, max(len(own), 2)), grid_size=grid_size) for own in bodies])


def joined_at_edges(outlines: list[Array], blocks: list[Grid], workers: Workers, *beyond: Array) -> Array:
    """Only the polygons that reach the edge of their block need a union; and any from beyond the blocks."""
    polygons = np.concatenate([np.empty(0, object), *outlines])
    frames = np.reshape([(*block.bounds, block.cell) for block in blocks], (-1, 5))
    edges, cells = np.hsplit(np.repeat(frames, np.array([len(own) for own in outlines], int), axis=0), [4])
    is_cut = (np.abs(shapely.bounds(polygons).reshape(-1, 4) - edges) < cells / 2).any(axis=1)
    return np.concatenate([polygons[~is_cut], joined(np.concatenate([*beyond, polygons[is_cut]]), workers)])
