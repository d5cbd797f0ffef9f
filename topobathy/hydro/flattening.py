"""The water's part of a hydro-flattened DEM."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely

from ..arrays import Array, Geometry, Z, group_members, grown
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.cutting import clipped
from ..surface.grid import Grid
from ..surface.mesh import NO_SEGMENTS, Mesh
from ..surface.polygons import merged, segments
from ..surface.raster import Patch


class WaterSurface:
    """Each polygon is a TIN of its own vertices, so a step between two bodies stays a step."""

    def __init__(self, polygons: Sequence[Geometry] | Array) -> None:
        self.polygons = np.array(polygons, object)
        self._flat = shapely.force_2d(self.polygons)
        self._tree = shapely.STRtree(self._flat)
        self._meshes: dict[int, Mesh] = {}

    @cached_property
    def area(self) -> Geometry:
        return merged(self._flat)

    def by_block(self, blocks: list[Grid], workers: Workers) -> list[BlockWater]:
        """Water that slopes is triangulated once, by a worker, for all its blocks."""
        boxes = [shapely.box(*block.bounds) for block in blocks]
        members, owners = self._tree.query(np.array(boxes, object), "intersects")
        found, rivers = [BlockWater(block, [], []) for block in blocks], []
        for polygon, flat, own in zip(self.polygons, self._flat, group_members(owners, len(self._flat))):
            waters = [found[number] for number in members[own]]
            z = shapely.get_coordinates(polygon, include_z=True)[:, Z]
            if waters and np.ptp(z) == 0:
                for water in waters:
                    water.still.append((clipped(flat, grown(water.block.bounds, water.block.cell)), z[0]))
            elif waters:
                rivers.append((waters, partial(_sloping_levels, polygon, [one.block for one in waters])))
        for patches, (waters, _) in zip(workers.map("Laying the water", [t for _, t in rivers], 0.1), rivers):
            for water, patch in zip(waters, patches):
                water.sloping.append(patch)
        return found

    def heights_in(self, index: int, xy: Array) -> Array:
        z = (
            shapely.get_coordinates(self.polygons[index], include_z=True)[:, 2]
            if index not in self._meshes
            else None
        )
        if z is not None and np.ptp(z) == 0:
            return np.full(len(xy), z[0])
        if index not in self._meshes:
            self._meshes[index] = Mesh.of_polygons(self.polygons[index])
        return self._meshes[index].heights(xy)


def _sloping_levels(polygon: Geometry, blocks: list[Grid]) -> list[Stored[Patch]]:
    flat, mesh, patches = shapely.force_2d(polygon), Mesh.of_polygons(polygon), []
    for block in blocks:
        cells = np.flatnonzero(block.mask(clipped(flat, grown(block.bounds, block.cell)))).astype(np.int32)
        levels = mesh.heights(block.centres_of(cells))
        patches.append(Stored(Patch(cells[np.isfinite(levels)], levels[np.isfinite(levels)])))
    return patches


@dataclass(frozen=True)
class BlockWater:
    """The water of one block: the part of each level body with its height, and the cells of each other."""

    block: Grid
    still: list[tuple[Geometry, float]]
    sloping: list[Stored[Patch]]

    @property
    def is_empty(self) -> bool:
        return not (self.still or self.sloping)

    def levels(self) -> Array:
        """At each cell centre; NaN on land. Where polygons overlap, the lower wins."""
        levels = np.full(self.block.size, np.nan)
        patches = [Patch(np.flatnonzero(self.block.mask(area)), np.array(z)) for area, z in self.still]
        for patch in (*patches, *(stored.load() for stored in self.sloping)):
            levels[patch.cells] = np.fmin(levels[patch.cells], patch.values)
        return levels.reshape(self.block.shape)


def water_patch(water: BlockWater, area: Geometry, z_unit: float) -> Stored[Patch]:
    """The level of each cell that is in the water and in the area."""
    levels = water.levels()
    cells = np.flatnonzero(np.isfinite(levels) & water.block.mask(area)).astype(np.int32)
    return Stored(Patch(cells, (levels.take(cells) / z_unit).astype(np.float32)))


def breakline_segments(lines: Sequence[Geometry], spacing: float) -> Array:
    """Short 3D segments: a long one would be joined to the ground by a fan of slivers."""
    if not len(lines):
        return NO_SEGMENTS
    ends = segments(lines, with_z=True)
    # In one direction, so that an edge shared by two polygons is divided alike in both.
    step = ends[:, 1] - ends[:, 0]
    backwards = (step[:, 0] < 0) | ((step[:, 0] == 0) & (step[:, 1] < 0))
    ends[backwards] = ends[backwards, ::-1]
    pieces = np.ceil(np.hypot(*step[:, :2].T) / spacing - 1e-9).astype(np.int64)
    owner = np.repeat(np.arange(len(ends)), pieces)
    position = np.arange(len(owner)) - (np.cumsum(pieces) - pieces)[owner]
    shares = (np.column_stack([position, position + 1]) / pieces[owner, None])[:, :, None]
    return np.where(
        shares == 1, ends[owner, 1:], ends[owner, :1] + shares * (ends[owner, 1:] - ends[owner, :1])
    )
