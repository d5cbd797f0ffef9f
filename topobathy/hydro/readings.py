"""Reads the heights in and beside the water from the points, and keeps them by block."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, TypeVar

import numpy as np
import shapely

from ..arrays import Array, Geometry, Z, at_least, group_extreme, group_mean, group_quantile, grown
from ..reading.classes import LAND, TERRAIN, Role
from ..reading.store import PointStore
from ..reading.window import KINDS, Window, has_role, select, xyz
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.cutting import clipped_each
from ..surface.grid import Grid, blocks_over
from ..surface.polygons import Region, contains, inside, merged, parts, simplified
from .bare_ground import BARE_HEIGHT
from .observations import LAYER, NEAR_CELL, NO_SURFACE, Gauges, Observations

T = TypeVar("T")

# A layer of waves is so many of its standard deviations thick either way, and no more than this (m).
LAYER_DEVIATIONS, MAX_LAYER = 2.5, 0.4
# Over a clear bed, as little as this share of the returns may be from the surface.
LEAST_SURFACE_SHARE = 0.07


@dataclass(frozen=True)
class Readings:
    """The gauges of all the water. A process loads only the blocks of the body that it works on."""

    # For each block, its banks and its classed and unclassed patches.
    blocks: dict[Grid, Stored[list[Array]]]
    band: float
    patch: float

    @classmethod
    def of_points(
        cls, store: PointStore, water: Geometry, workers: Workers, bankless: Geometry = None
    ) -> Readings:
        """The ground in `bankless` is no bank."""
        band, patch = bank_band(store), float(max(3, round(3 * store.spacing)))
        # Simplified, since buffering a million vertices would take longer than all the rest.
        water = merged([simplified(polygon, 0.02) for polygon in parts(water)])
        reach = water.buffer(band, quad_segs=3)
        bankless = bankless or merged([])
        read = partial(_block_readings, patch, store.count(LAND) > 0)
        blocks = blocks_over(inside(reach, store.cover), patch, store.block_size, water)
        places = [grown(block.bounds, 1) for block in blocks]
        areas = (clipped_each(area, places, workers) for area in (water, reach, bankless))
        tasks = {
            block: partial(read, store.window(block.bounds), *near) for block, *near in zip(blocks, *areas)
        }
        return cls(workers.keyed("Reading water levels", tasks, 0.2), band, patch)

    @cached_property
    def _index(self) -> tuple[list[Grid], shapely.STRtree]:
        return list(self.blocks), shapely.STRtree([shapely.box(*block.bounds) for block in self.blocks])

    def near(self, polygons: Array) -> Readings:
        """The blocks that bear on those polygons."""
        blocks, boxes = self._index
        _, found = boxes.query(polygons, "dwithin", distance=max(NEAR_CELL, 2 * self.band))
        return replace(self, blocks={blocks[i]: self.blocks[blocks[i]] for i in np.unique(found)})

    def load(self) -> Gauges:
        found = [[np.empty((0, 3)), NO_SURFACE, NO_SURFACE], *(one.load() for one in self.blocks.values())]
        banks, classed, unclassed = (np.concatenate(arrays) for arrays in zip(*found))
        return Gauges.of_unsorted(banks, classed, unclassed, self.band, self.patch)

    def of(self, polygon: Geometry) -> Observations:
        return self.near(np.array([polygon])).load().of(polygon)


AnyGauges = Gauges | Readings


def bank_band(store: PointStore) -> float:
    """How far (m) from the water the banks reach."""
    return at_least(1.5, 1.5 * (store.terrain_spacing if store.count(TERRAIN) else store.spacing))


def gauges_for(groups: list[Array], gauges: AnyGauges, workers: Workers) -> Sequence[Stored[Gauges] | Gauges]:
    """For each group of polygons. Known by their content, they spare it any work after an edit beside it."""
    if isinstance(gauges, Gauges):
        return [gauges.near(polygons) for polygons in groups]
    tasks = [partial(_narrowed, gauges.near(polygons), polygons) for polygons in groups]
    return list(workers.map("Reading water levels", tasks, 0.02))


def _narrowed(readings: Readings, polygons: Array) -> Stored[Gauges]:
    return Stored(readings.load().near(polygons))


def gauged(work: Callable[..., T], gauges: AnyGauges | Stored[Gauges], *arguments: Any) -> partial[T]:
    """A task that loads the gauges, and gives them to the work after its other arguments."""
    return partial(_with_gauges, work, gauges, *arguments)


def _with_gauges(work: Callable[..., T], gauges: AnyGauges | Stored[Gauges], *arguments: Any) -> T:
    return work(*arguments, gauges.load())


def _block_readings(
    patch: float, has_ground: bool, window: Window, water: Geometry, reach: Geometry, bankless: Geometry
) -> Stored[list[Array]]:
    region, pieces = Region(reach, window.bounds), window.pieces([*LAND, Role.WATER, Role.OTHER])
    points = np.concatenate([KINDS[:0], *(select(p, region.contains(p["x"], p["y"])) for p in pieces)])
    coarse = Grid.covering(window.bounds, patch).padded(1)
    coordinates, places = xyz(points), coarse.index(points["x"], points["y"])
    cells, wet = places * 2**16 + points["swath"], contains(water, coordinates)
    is_bank = ~wet & has_role(points, LAND if has_ground else [Role.OTHER])
    banks = coordinates[is_bank]
    if not has_ground:
        lowest = group_extreme(places[is_bank], banks[:, Z], coarse.size, False)
        banks = banks[banks[:, Z] < lowest[places[is_bank]] + BARE_HEIGHT]
    classed = wet & has_role(points, [Role.WATER])
    other = wet & ~classed
    _, patches = np.unique(cells[other], return_inverse=True)
    other[other] = _in_top_layer(patches, coordinates[other, Z])
    return Stored(
        [banks[~contains(bankless, banks)], *(_patches(coordinates[c], cells[c]) for c in (classed, other))]
    )


def _in_top_layer(patches: Array, z: Array) -> Array:
    """Green pulses also return from the column and the bed, so the surface is the top layer of a patch.

    Its upper half shows how thick the waves make it.
    """
    count = patches.max(initial=-1) + 1
    is_top = z >= group_quantile(patches, z, count, 1 - LEAST_SURFACE_SHARE)[patches]
    above = z - group_extreme(patches[is_top], z[is_top], count, False)[patches]
    for _ in range(3):
        is_upper = (above >= 0) & (above < MAX_LAYER)
        spread = np.sqrt(group_mean(patches[is_upper], above[is_upper] ** 2, count))
        is_in = np.abs(above) < np.fmax(LAYER_DEVIATIONS * spread, LAYER).clip(None, MAX_LAYER)[patches]
        above -= group_quantile(patches[is_in], above[is_in], count, 0.5)[patches]
    return is_in


def _patches(points: Array, cells: Array) -> Array:
    keys, patch = np.unique(cells, return_inverse=True)
    x, y = (group_mean(patch, points[:, axis], len(keys)) for axis in (0, 1))
    return np.column_stack([x, y, group_quantile(patch, points[:, Z], len(keys), 0.5), keys % 2**16])
