"""The channel network of a polygon, from the midpoints of the chords that triangulate it."""

from __future__ import annotations

import heapq
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy
from numba import njit

from ..arrays import Array, Geometry, threads_for
from ..surface.mesh import Mesh

# A branch is a bay unless it is so many radii of its junction long, or so many of its own widths.
BRANCH_RADII, BRANCH_WIDTHS = 2.2, 3


@dataclass
class Reach:
    """The chords, from bank to bank, between two triangles that are junctions or ends of the network."""

    left: Array
    right: Array
    middles: Array
    stations: Array
    # The triangle before each chord, and the one after the last.
    triangles: Array
    widths: Array
    # How far the water goes on before the first chord and after the last.
    overrun: list[float]

    @cached_property
    def tangents(self) -> Array:
        """Smoothed over a width, since single chords lean with every dent in the bank."""
        half = np.maximum(self.widths / 2, 2)
        step = self.at(self.stations + half) - self.at(self.stations - half)
        length = np.hypot(*step.T)[:, None]
        return np.where(length > 1e-6, step / np.maximum(length, 1e-6), 0)

    def at(self, stations: Array) -> Array:
        return np.column_stack([np.interp(stations, self.stations, self.middles[:, axis]) for axis in (0, 1)])

    @property
    def span(self) -> tuple[float, float]:
        return -self.overrun[0], self.stations[-1] + self.overrun[1]


class Skeleton:
    def __init__(self, polygon: Geometry) -> None:
        self.mesh = mesh = Mesh.of_polygons(polygon)
        self.wet = mesh.inside(polygon)
        links = np.where(mesh.fixed | ~self.wet[:, None], -1, mesh.neighbours)
        radii = np.minimum(mesh.circles[1], 0.6 * mesh.longest_edges)
        del mesh.circles
        # Each triangle of a bay or a corner belongs to the channel triangle that it hangs from.
        self.root = _prune(links, self.wet, mesh.xy, mesh.triangles, radii)
        kept = self.root == np.arange(len(links))
        self._links = np.where(kept[:, None] & kept[links] & (links >= 0), links, -1)
        self.degree = (self._links >= 0).sum(axis=1)
        if self.degree.any():
            # A sliver that the lattice has pinched off belongs to no channel.
            self.wet &= self.degree[self.root] > 0
        self.trace()

    def trace(self, breaks: list[int] | None = None) -> None:
        """Divide the channels into reaches, at junctions and at the triangles in `breaks`."""
        is_node = (self.degree > 0) & (self.degree != 2)
        is_node[breaks or []] = True
        triangles, sides, starts = _trace(self._links, is_node)
        xy, corners = self.mesh.xy, self.mesh.triangles
        self.reaches = []
        self.reach_of, self._chord_of = np.full((2, len(is_node)), -1, np.int32)
        for index, (start, end) in enumerate(zip(starts, starts[1:])):
            before, side = triangles[start:end], sides[start:end]
            right, left = corners[before, side], corners[before, (side + 1) % 3]
            middles = (xy[left] + xy[right]) / 2
            stations = np.append(0, np.cumsum(np.hypot(*np.diff(middles, axis=0).T)))
            chain = np.append(before, self._links[before[-1], side[-1]])
            widths = np.hypot(*(xy[left] - xy[right]).T)
            self.reaches.append(Reach(left, right, middles, stations, chain, widths, [0.0, 0.0]))
            self.reach_of[chain], self._chord_of[chain] = (
                index,
                np.append(np.arange(len(before)), len(before) - 1),
            )
        if self.reaches:
            self._measure_overruns()

    def _measure_overruns(self) -> None:
        xy, corners = self.mesh.xy, self.mesh.triangles
        capped = np.flatnonzero(self.wet & (self.degree[self.root] == 1))
        for reach in self.reaches:
            for end, sign in ((0, -1), (-1, 1)):
                node = reach.triangles[end]
                if self.degree[node] == 1:
                    cap = xy[corners[capped[self.root[capped] == node]].ravel()]
                    reach.overrun[end] = max(
                        float((sign * (cap - reach.middles[end]) @ reach.tangents[end]).max()), 0.01
                    )
                else:
                    reach.overrun[end] = max(
                        float(np.hypot(*(xy[corners[node]].mean(axis=0) - reach.middles[end]))), 0.01
                    )

    def place(self, xy: Array, triangles: Array) -> tuple[Array, Array]:
        """The reach and the station of positions in or beside the given triangles."""
        roots = self.root[triangles]
        reach = self.reach_of[roots]
        chord = np.cumsum([0, *(len(r.stations) for r in self.reaches)])[reach] + self._chord_of[roots]
        middles, tangents, stations, widths = (
            np.concatenate([getattr(r, name) for r in self.reaches])[chord]
            for name in ("middles", "tangents", "stations", "widths")
        )
        along = ((xy - middles) * tangents).sum(axis=1)
        along = np.where(self.degree[roots] == 1, along, along.clip(-widths / 2, widths / 2))
        spans = np.array([r.span for r in self.reaches])[reach]
        return reach, (stations + along).clip(*spans.T)

    @cached_property
    def triangle_at_vertex(self) -> Array:
        """A wet triangle at each vertex: of the channel where there is one, and the narrowest across."""
        wet = np.flatnonzero(self.wet)
        wet = wet[np.lexsort((-self.mesh.longest_edges[wet], self.root[wet] == wet))]
        found = np.full(len(self.mesh.z), wet[0])
        found[self.mesh.triangles[wet].ravel()] = np.repeat(wet, 3)
        return found

    @cached_property
    def _vertices(self) -> scipy.spatial.KDTree:
        return scipy.spatial.KDTree(self.mesh.xy)

    def nearest_vertex(self, xy: Array) -> tuple[Array, Array]:
        return self._vertices.query(xy, workers=threads_for(xy))

    def locate(self, xy: Array) -> tuple[Array, Array]:
        """The reach and the station of any positions; those on land go by the nearest bank."""
        triangles = self.mesh.locate(xy)
        ashore = ~np.append(self.wet, False)[triangles]
        triangles[ashore] = self.triangle_at_vertex[self.nearest_vertex(xy[ashore])[1]]
        return self.place(xy, triangles)


@njit(cache=True)
def _prune(links: Array, wet: Array, xy: Array, triangles: Array, radii: Array) -> Array:
    """Peels the triangles from the leaves inwards, then keeps the branches that are long for their width."""
    count = len(links)
    left = np.zeros(count, np.int64)
    for t in range(count):
        left[t] = int(links[t, 0] >= 0) + int(links[t, 1] >= 0) + int(links[t, 2] >= 0)
    length, slender, exits = np.zeros(count), np.zeros(count), np.zeros((count, 2))
    parent, peeled, order, done = np.full(count, -1), np.zeros(count, np.bool_), np.empty(count, np.int64), 0
    heap = [(0.0, t) for t in range(count) if left[t] == 1]
    while heap:
        _, t = heapq.heappop(heap)
        if left[t] != 1:
            continue
        side = 0
        while links[t, side] < 0 or peeled[links[t, side]]:
            side += 1
        parent[t], peeled[t], order[done] = links[t, side], True, t
        done += 1
        start, end, apex = (
            xy[triangles[t, side]],
            xy[triangles[t, (side + 1) % 3]],
            xy[triangles[t, (side + 2) % 3]],
        )
        exits[t, 0], exits[t, 1] = (start[0] + end[0]) / 2, (start[1] + end[1]) / 2
        width = 2 * np.hypot(start[0] - exits[t, 0], start[1] - exits[t, 1])
        length[t] = np.hypot(apex[0] - exits[t, 0], apex[1] - exits[t, 1])
        for child in links[t]:
            if child >= 0 and peeled[child]:
                step = np.hypot(exits[child, 0] - exits[t, 0], exits[child, 1] - exits[t, 1])
                length[t] = max(length[t], length[child] + step)
                slender[t] = max(slender[t], slender[child] + step / (width + 4))
        left[parent[t]] -= 1
        if left[parent[t]] == 1:
            heapq.heappush(heap, (length[t], parent[t]))
    root = np.where(wet, np.arange(count), -1)
    for k in range(done - 1, -1, -1):
        t = order[k]
        above = parent[t]
        is_bay = length[t] < BRANCH_RADII * radii[above] + 2 and slender[t] < BRANCH_WIDTHS
        if root[above] != above or is_bay:
            root[t] = root[above]
    return root


@njit(cache=True)
def _trace(links: Array, is_node: Array) -> tuple[Array, Array, Array]:
    """The triangle and the side of every chord, reach after reach, and where each reach starts."""
    crossed = np.zeros(links.shape, np.bool_)
    triangles, sides, starts = np.empty(2 * len(links), np.int64), np.empty(2 * len(links), np.int64), [0]
    count = 0
    # The second round picks up a ring that has no junction.
    for rings in range(2):
        for first in range(len(links)):
            for first_side in range(3):
                if (
                    links[first, first_side] < 0
                    or crossed[first, first_side]
                    or not (is_node[first] or rings)
                ):
                    continue
                is_node[first] = True
                t, side = first, first_side
                while True:
                    triangles[count], sides[count], crossed[t, side] = t, side, True
                    count += 1
                    t, came_from = links[t, side], t
                    for k in range(3):
                        if links[t, k] == came_from:
                            crossed[t, k] = True
                        elif links[t, k] >= 0:
                            side = k
                    if is_node[t]:
                        break
                starts.append(count)
    return triangles[:count], sides[:count], np.array(starts)
