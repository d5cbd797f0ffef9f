"""A constrained Delaunay triangulation that depends on coordinates alone."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import pythoncdt
import shapely

from ..arrays import Array, Geometry, linked_labels, row_order
from . import triangles
from .polygons import contains, parts, segments
from .predicates import PER_METRE, on_lattice
from .triangles import FRAME

NO_SEGMENTS = np.empty((0, 2, 3))


class Mesh:
    """Triangles are anticlockwise; side k runs from vertex k to vertex k + 1 and faces neighbours[k].

    Where vertices share XY, a breakline wins over a point, and then the lowest wins.
    """

    def __init__(self, points: Array, breaklines: Array = NO_SEGMENTS) -> None:
        ends = breaklines.reshape(-1, 3)
        given = np.concatenate([ends, points])
        lattice = on_lattice(given)
        order = row_order(np.column_stack([lattice, np.arange(len(given)) >= len(ends), given[:, 2]]))
        lattice, new = lattice[order], np.ones(len(given), bool)
        new[1:] = (lattice[1:, 0] != lattice[:-1, 0]) | (lattice[1:, 1] != lattice[:-1, 1])
        vertex = np.empty(len(given), np.int64)
        vertex[order] = np.cumsum(new) - 1
        self.lattice, self.z = lattice[new], given[order[new], 2]
        # Which of the given points each vertex is; negative for breakline vertices.
        self.source = order[new] - len(ends)
        self.triangles, self.neighbours = np.empty((0, 3), np.int32), np.empty((0, 3), np.int32)
        self.fixed = np.empty((0, 3), bool)
        keys = _edge_keys(vertex[: len(ends)].reshape(-1, 2))
        # A long river needs the room.
        del given, lattice, order, vertex
        if len(self.z) >= 3:
            self._triangulate(keys)

    @classmethod
    def of_polygons(cls, polygons: Geometry) -> Mesh:
        return cls(np.empty((0, 3)), np.nan_to_num(segments(shapely.get_rings(parts(polygons)), with_z=True)))

    def _triangulate(self, keys: Array) -> None:
        origin = self.lattice[0]
        cdt: Any = pythoncdt.Triangulation(
            pythoncdt.VertexInsertionOrder.AUTO, pythoncdt.IntersectingConstraintEdges.TRY_RESOLVE, 0.0
        )
        cdt.insert_vertices(np.ascontiguousarray(self.lattice - origin))
        if len(keys):
            cdt.insert_edges(np.column_stack([keys >> 32, keys & 0xFFFFFFFF]).astype(np.uint32))
        # The library would erase its first triangle by way of hash tables, which takes as long as the rest.
        found = cdt.triangles_array(copy=False)
        self.triangles, self.neighbours = triangles.within_frame(found["vertices"], found["neighbors"])
        if cdt.piece_to_originals_count():
            # Breaklines were split, at a crossing or at a vertex that lies on one.
            pieces = np.array([(edge.v1, edge.v2) for edge in cdt.fixed_edges_iter()], np.int64) - FRAME
            keys, vertices = _edge_keys(pieces), cdt.vertices_array().view(np.float64).reshape(-1, 2)
            self._add_crossings(vertices[FRAME:] + origin, pieces)
        del found, cdt
        starts = np.searchsorted(keys, np.arange(len(self.z) + 1) << 32)
        self.fixed = triangles.fixed_sides(self.triangles, keys, starts)
        triangles.settle_ties(self.lattice, self.triangles, self.neighbours, self.fixed)

    def _add_crossings(self, vertices: Array, pieces: Array) -> None:
        """A crossing takes its height from the ends of the pieces that meet there."""
        known = len(self.z)
        self.lattice = np.round(vertices)
        self.z = np.append(self.z, np.full(len(vertices) - known, np.nan))
        self.source = np.append(self.source, np.full(len(vertices) - known, -1))
        here, there = np.concatenate([pieces, pieces[:, ::-1]]).T
        while (ready := np.isnan(self.z[here]) & ~np.isnan(self.z[there])).any():
            weight = 1 / np.maximum(np.hypot(*(vertices[here[ready]] - vertices[there[ready]]).T), 1)
            total = np.bincount(here[ready], weight, len(vertices))
            self.z[total > 0] = (
                np.bincount(here[ready], weight * self.z[there[ready]], len(vertices))[total > 0]
                / total[total > 0]
            )

    @cached_property
    def xy(self) -> Array:
        return self.lattice / PER_METRE

    @cached_property
    def longest_edges(self) -> Array:
        return triangles.longest_edges(self.lattice, self.triangles)

    @cached_property
    def circles(self) -> tuple[Array, Array]:
        """Centre and radius of each circumcircle."""
        return triangles.circles(self.lattice, self.triangles)

    def inside(self, area: Geometry) -> Array:
        """Which triangles lie in an area whose outline is among the breaklines."""
        owner, side = np.nonzero((self.neighbours >= 0) & ~self.fixed)
        regions, region = linked_labels(len(self.triangles), owner, self.neighbours[owner, side])
        largest = self.triangles[
            triangles.largest_triangles(self.xy, self.triangles, region.astype(np.int32), regions)
        ]
        return contains(area, self.xy[largest].sum(axis=1) / 3)[region]

    def outline(self, chosen: Array) -> Geometry:
        """The union of the chosen triangles."""
        owner, side = np.nonzero(chosen[:, None] & ~np.append(chosen, False)[self.neighbours])
        ends = np.column_stack([self.triangles[owner, side], self.triangles[owner, (side + 1) % 3]])
        faces = parts(shapely.polygonize(shapely.linestrings(self.xy[ends]))) if len(ends) else parts([])
        inner = self.locate(shapely.get_coordinates(shapely.point_on_surface(faces)))
        return shapely.MultiPolygon(list(faces[np.append(chosen, False)[inner]]))

    def locate(self, xy: Array) -> Array:
        """The triangle that holds each position, or -1."""
        found = np.full(len(xy), -1)
        if len(xy) and len(self.triangles):
            queries = on_lattice(xy)
            order = _curve_order(queries)
            found[order] = triangles.walk(self.lattice, self.triangles, self.neighbours, queries[order])
        return found

    def corners_round(self, xy: Array, triangle: Array) -> tuple[Array, Array, Array]:
        """The corners of each position's triangle, from that position on the lattice; and their weights."""
        corners, queries = self.triangles[triangle], on_lattice(xy)
        x, y = self.lattice[:, 0][corners] - queries[:, :1], self.lattice[:, 1][corners] - queries[:, 1:]
        return x, y, np.roll(x, -1, 1) * np.roll(y, -2, 1) - np.roll(y, -1, 1) * np.roll(x, -2, 1)

    def heights(self, xy: Array, triangle: Array | None = None) -> Array:
        triangle = self.locate(xy) if triangle is None else triangle
        found = triangle >= 0
        _, _, weights = self.corners_round(xy[found], triangle[found])
        z = self.z[self.triangles[triangle[found]]]
        heights = np.full(len(xy), np.nan)
        # Relative to one corner, so that a level triangle gives its level to the last bit.
        heights[found] = z[:, 0] + (weights * (z - z[:, :1])).sum(axis=1) / np.maximum(
            weights.sum(axis=1), 1e-9
        )
        return heights


def _edge_keys(edges: Array) -> Array:
    """One sorted number for each edge that has a length: its lower vertex << 32, plus its higher."""
    first, second = edges[edges[:, 0] != edges[:, 1]].T
    keys = np.sort(np.minimum(first, second) << 32 | np.maximum(first, second))
    return keys[np.diff(keys, prepend=-1) > 0]


def _curve_order(xy: Array) -> Array:
    """Morton order, in which each walk starts near its end."""
    lower = xy.min(axis=0)
    bits = ((xy - lower) / max((xy - lower).max(), 1) * 0xFFFF).astype(np.uint32)
    for shift, mask in ((8, 0x00FF00FF), (4, 0x0F0F0F0F), (2, 0x33333333), (1, 0x55555555)):
        bits = (bits | bits << shift) & mask
    return np.argsort(bits[:, 0] | bits[:, 1] << 1)
