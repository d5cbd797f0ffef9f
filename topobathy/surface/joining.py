"""Joins and overlays polygons body by body, and in the workers."""

from __future__ import annotations

from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, group_members, linked_labels
from ..runtime.workers import Workers
from .grid import Grid
from .polygons import parts

# Small bodies share a task, of about so many vertices.
_TASK_VERTICES = 20_000


def neighbourhoods(shapes: Array, distance: float) -> Array:
    """A number for each shape, the same for any two whose boxes are within the distance (m)."""
    boxes = shapely.bounds(shapes).reshape(-1, 4) + distance * np.array([-1, -1, 1, 1])
    return linked_labels(len(shapes), *shapely.STRtree(shapes).query(shapely.box(*boxes.T)))[1]


def shared_out(shapes: Array, groups: Array) -> list[Array]:
    """The indices of the shapes for each task. Those with one number in `groups` stay together."""
    if not len(shapes):
        return []
    sizes = np.bincount(groups, shapely.get_num_coordinates(shapes)).astype(np.int64)
    tasks, task = np.unique((np.cumsum(sizes) // _TASK_VERTICES)[groups], return_inverse=True)
    return group_members(task, len(tasks))


def joined(pieces: Array, workers: Workers) -> Array:
    """The polygons of their union."""
    pieces = parts(pieces)
    tasks = [partial(unions, pieces[own]) for own in shared_out(pieces, neighbourhoods(pieces, 0))]
    return np.concatenate([pieces[:0], *workers.map("Joining outlines", tasks, 0.05)])


def unions(pieces: Array, grid_size: float | None = None) -> Array:
    """The same in this process, snapped to a grid of that size (m) if there is one."""
    body = neighbourhoods(pieces, 2 * (grid_size or 0))
    bodies = (pieces[own] for own in group_members(body, body.max(initial=-1) + 1))
    # A lone piece is joined with itself, or it would not be snapped.
    return parts([shapely.union_all(np.resize(own, max(len(own), 2)), grid_size=grid_size) for own in bodies])


def common(first: Geometry, second: Geometry, workers: Workers) -> Geometry:
    """The polygons that two areas share. Two drawings of one shore are slow to overlay."""
    own, other = parts(first), parts(second)
    polygons, (a, b) = np.concatenate([own, other]), shapely.STRtree(other).query(own, "intersects")
    _, groups = linked_labels(len(polygons), a, len(own) + b)
    tasks = [
        partial(_common, polygons[sent[sent < len(own)]], polygons[sent[sent >= len(own)]])
        for sent in shared_out(polygons, groups)
    ]
    return shapely.MultiPolygon([one for found in workers.beforehand(tasks) for one in found])


def _common(first: Array, second: Array) -> Array:
    return parts(shapely.MultiPolygon(list(first)).intersection(shapely.MultiPolygon(list(second))))


def joined_at_edges(outlines: list[Array], blocks: list[Grid], workers: Workers, *beyond: Array) -> Array:
    """Only the polygons that reach the edge of their block need a union; and any from beyond the blocks."""
    polygons = np.concatenate([np.empty(0, object), *outlines])
    frames = np.reshape([(*block.bounds, block.cell) for block in blocks], (-1, 5))
    edges, cells = np.hsplit(np.repeat(frames, np.array([len(own) for own in outlines], int), axis=0), [4])
    is_cut = (np.abs(shapely.bounds(polygons).reshape(-1, 4) - edges) < cells / 2).any(axis=1)
    return np.concatenate([polygons[~is_cut], joined(np.concatenate([*beyond, polygons[is_cut]]), workers)])
