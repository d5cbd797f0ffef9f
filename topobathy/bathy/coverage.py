"""Splits water into the part where the bottom was mapped and the voids."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, group_members, grown
from ..reading.classes import LAND, Role
from ..reading.store import PointStore
from ..reading.window import Window, select, xyz
from ..runtime.workers import Workers
from ..surface.cutting import clipped, cut_to
from ..surface.grid import Grid, blocks_over
from ..surface.masks import dilated
from ..surface.mesh import Mesh
from ..surface.polygons import in_order, inside, merged, parts
from .thinning import thinned

# A strip of void no wider than this (m), between mapped bottom and the water's outline, is an error of
# the outline or the ragged edge of the data.
SHORE_STRIP = 1.5
STRIP_MARGIN = 8 * SHORE_STRIP
# In m².
SLIVER = 1e-4


@dataclass(frozen=True)
class Coverage:
    mapped: Array
    voids: Array

    @property
    def area(self) -> float:
        return float(shapely.area(self.mapped).sum() + shapely.area(self.voids).sum())

    @property
    def mapped_percent(self) -> float | None:
        return float(100 * shapely.area(self.mapped).sum() / self.area) if self.area else None


def find_coverage(
    store: PointStore, water: Geometry, max_edge: float, min_void_area: float, workers: Workers
) -> Coverage:
    margin = max(16.0, 4 * max_edge)
    blocks = (
        blocks_over(inside(water, store.cover), 1.0, store.block_size, water)
        if store.count([Role.BOTTOM])
        else []
    )
    # Without ignored ground, which is rare, only the terrain has to be read.
    roles = [role for role in (*LAND, Role.BOTTOM) if store.count([role])]
    tasks = [
        partial(_block_mapped, store.window(grown(block.bounds, margin)), block, roles, max_edge)
        for block in blocks
    ]
    pieces = parts(list(workers.map("Mapping the bottom", tasks)))
    # Body by body, so that an edit to one leaves the others' tasks as they were.
    bodies, tree = in_order(parts(water)), shapely.STRtree(pieces)
    near = (pieces[np.sort(tree.query(body, "dwithin", distance=STRIP_MARGIN))] for body in bodies)
    rough = [partial(_rough_voids, body, own, min_void_area) for body, own in zip(bodies, near)]
    found = list(workers.map("Mapping the bottom", rough, 0.1))
    cuts = [
        partial(_strip_places, body, *own, clipped(store.cover, grown(body.bounds, 1)), 2 * store.block_size)
        for body, own in zip(bodies, found)
    ]
    places = workers.beforehand(cuts)
    owners = [number for number, own in enumerate(places) for _ in own]
    trims = [partial(_shore_strips, block, *areas) for own in places for block, areas in own]
    strips = np.array(list(workers.map("Mapping the bottom", trims, 0.2)), object)
    final = [
        partial(_split, body, seen, voids, strips[own], min_void_area)
        for body, (seen, voids), own in zip(bodies, found, group_members(np.array(owners, int), len(bodies)))
    ]
    split = list(workers.map("Mapping the bottom", final, 0.1))
    mapped, unmapped = [p for one in split for p in one.mapped], [p for one in split for p in one.voids]
    return Coverage(in_order(parts(mapped)), in_order(parts(unmapped)))


def _rough_voids(body: Geometry, pieces: Array, min_void_area: float) -> tuple[Geometry, Geometry]:
    """What the bottom's triangles cover, and the voids with the strips along the shore still in them."""
    seen = merged(shapely.union_all(pieces, grid_size=1e-5))
    voids = parts(body.difference(seen))
    return seen, merged(voids[shapely.area(voids) >= min_void_area])


def _strip_places(
    body: Geometry, seen: Geometry, voids: Geometry, cover: Geometry, size: float
) -> list[tuple[Grid, list[Geometry]]]:
    """The blocks of a body's voids, each with its part of those, of the body and of what was seen."""
    return [
        (block, [clipped(area, grown(block.bounds, STRIP_MARGIN)) for area in (voids, body, seen)])
        for block in blocks_over(inside(voids, cover), 1.0, size)
    ]


def _split(body: Geometry, seen: Geometry, rough: Geometry, strips: Array, min_void_area: float) -> Coverage:
    # A pond with no bottom at all is not mapped, however small.
    if not body.intersects(seen):
        return Coverage(parts([]), parts(body))
    voids = parts(rough.difference(shapely.union_all(strips)))
    voids = merged(voids[shapely.area(voids) >= max(min_void_area, SLIVER)])
    mapped = parts(body.difference(voids))
    return Coverage(mapped[shapely.area(mapped) > SLIVER], parts(voids))


def _shore_strips(block: Grid, voids: Geometry, water: Geometry, triangulated: Geometry) -> Geometry:
    if voids.is_empty or triangulated.is_empty:
        return shapely.Polygon()
    offshore = water.buffer(-SHORE_STRIP, quad_segs=3)
    far_from_bottom = voids.difference(triangulated.buffer(SHORE_STRIP, quad_segs=3))
    # The corner of a strip is further from the bottom than its sides, and no more a void for that.
    real = parts(shapely.union(voids.intersection(offshore), far_from_bottom))
    real = merged(real[shapely.area(real) > SHORE_STRIP**2])
    # Grown a little, so that taking them from the voids leaves no hairline.
    strips = voids.buffer(0.001, quad_segs=1).difference(real.buffer(1.5 * SHORE_STRIP, quad_segs=3))
    return cut_to(strips, block.bounds)


def _block_mapped(window: Window, block: Grid, roles: list[Role], max_edge: float) -> Geometry:
    points = window.read(roles)
    is_bottom = points["role"] == Role.BOTTOM
    if not is_bottom.any():
        return shapely.Polygon()
    # Ground far from any bottom point cannot be part of a mapped triangle.
    coarse = Grid.covering(window.bounds, 1.5 * max_edge).padded(1)
    cells, has_bottom = coarse.index(points["x"], points["y"]), np.zeros(coarse.shape, bool)
    has_bottom.ravel()[cells[is_bottom]] = True
    points = select(points, dilated(has_bottom, 1.5).take(cells))
    vertices, is_bottom = thinned(xyz(points), points["role"] == Role.BOTTOM, window.bounds, max_edge)
    mesh = Mesh(vertices)
    on_bottom = is_bottom[mesh.source][mesh.triangles].any(axis=1)
    return cut_to(mesh.outline(on_bottom & (mesh.longest_edges <= max_edge + 1e-6)), block.bounds)
