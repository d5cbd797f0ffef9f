"""Each swath's layers, block by block: measured once, kept in scratch, and put together with a margin."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Geometry, group_extreme
from ..reading.records import FIRST, GREEN
from ..reading.window import Window, has_flags, select
from ..runtime.memo import Stored
from ..surface.grid import Grid
from ..surface.polygons import contains_points
from . import basins, passage
from .basins import Pieces, pieces_of
from .layers import LAYER, layers_of, no_layers
from .passage import passed_through

DERIVED_SURFACE = 42
# Stands for the swaths that have no green returns. They show the surface to every other.
INFRARED = -1
# How many cells away the layers bear on the pieces of a block.
MARGIN = passage.MARGIN + basins.MARGIN
# The pulses are counted in squares of this side (m). A cell is about so many pulses wide, and a node.
SQUARE, _CELL_PULSES, _NODE_PULSES = 8.0, 5.5, 1.8
# Without numbers, noise would count as pulses. There are so many for each return in a square's fullest metre.
_PULSES_PER_RETURN = 1.2
# A swath fills a group of so many squares a side, and a profile only crosses it.
_GROUP = 4
_BYTES = np.dtype((np.void, LAYER.itemsize))


@dataclass(frozen=True)
class Sensor:
    """What holds for the whole survey, so that no block chooses for itself."""

    # Those of one swath in a square; and whether they lie along a line.
    pulses: int
    is_profile: bool
    green_swaths: tuple[int, ...]
    has_green_rule: bool
    is_numbered: bool

    @property
    def spacing(self) -> float:
        return SQUARE / self.pulses ** (1 if self.is_profile else 0.5)

    @property
    def cell(self) -> float:
        """A profile's holds as many pulses in one row as a swath's does in all."""
        return max(2.0, round(2 * _CELL_PULSES ** (2 if self.is_profile else 1) * self.spacing) / 2)

    @property
    def node(self) -> float:
        return max(0.5, round(_NODE_PULSES / _CELL_PULSES * self.cell, 1))

    @property
    def scales(self) -> tuple[int, ...]:
        """A bottom that few pulses reach is sought on nodes so many times as far apart."""
        return (1, 2, 4, 8) if self.is_profile else (1, 2, 4)


@dataclass(frozen=True)
class BlockLayers:
    block: Grid
    # By swath, which takes in the infrared returns of its cells.
    layers: dict[int, Stored[Array]]
    # By swath: the piece in each cell, and for each piece whether it is water.
    pieces: dict[int, tuple[Stored[Array], Array]]


def is_green(points: Array, has_green_rule: bool) -> Array:
    return has_flags(points, GREEN * has_green_rule) & (points["code"] != DERIVED_SURFACE)


def in_water(points: Array, water: Geometry) -> Array:
    return np.ones(len(points), bool) if water is None else contains_points(water, points["x"], points["y"])


def count_pulses(
    window: Window, block: Grid, has_green_rule: bool, is_numbered: bool, stride: int
) -> tuple[set[int], Counter[int], Array]:
    """The swaths with green returns; of one square in every `stride`, how often a swath has each number of
    pulses; and how many squares and groups of them were flown."""
    points = window.read()
    green = is_green(points, has_green_rule)
    swaths, squares = (
        np.flatnonzero(np.bincount(points["swath"][green])),
        block.index(points["x"], points["y"]),
    )
    rows, columns = np.indices(block.shape).reshape(2, -1)
    is_counted = (
        np.append((block.west + columns + 7 * (block.north - rows)) % stride == 0, False)[squares] & green
    )
    flown = np.bincount(squares + 1, minlength=block.size + 1)[1:] > 0
    groups = np.column_stack([block.west + columns, block.north - 1 - rows])[flown] // _GROUP
    extent = np.array([len(groups), len(np.unique(groups @ (2**32, 1)))])
    points = select(points, is_counted)
    views, view = np.unique(squares[is_counted] * 2**16 + points["swath"], return_inverse=True)
    pulses = np.bincount(view, has_flags(points, FIRST))
    if not is_numbered:
        metres, returns = np.unique(
            view * 2**16 + np.floor(points["z"]).astype(int) % 2**16, return_counts=True
        )
        pulses = np.minimum(
            pulses, _PULSES_PER_RETURN * group_extreme(metres >> 16, returns, len(views), True)
        )
    return set(swaths.tolist()), Counter(pulses.astype(int).tolist()), extent


def pattern_of(pulses: Counter[int], extent: Array) -> tuple[int, bool]:
    """The pulses in the square of the median one, which the edges of swaths hardly move; and whether they
    make a profile, which only matters where a cell is wider than a square."""
    counts, squares = np.array(sorted((pulses + Counter([1])).items())).T
    totals = np.cumsum(counts * squares)
    count = int(counts[np.searchsorted(totals, totals[-1] / 2)])
    return count, bool(count < _CELL_PULSES**2 and extent[0] < 1.5 * _GROUP * extent[1])


def by_swath(points: Array, judged: Array, sensor: Sensor) -> dict[int, Array]:
    """The indices of each swath's points, with the infrared ones."""
    judged = np.flatnonzero(judged)
    ids = np.ascontiguousarray(points["swath"])[judged]
    shared = ~np.isin(np.arange(2**16), sensor.green_swaths)[ids]
    found = {int(one): judged[(ids == one) | shared] for one in np.flatnonzero(np.bincount(ids[~shared]))}
    return found | ({INFRARED: judged[shared]} if shared.any() else {})


def block_layers(window: Window, block: Grid, water: Geometry, sensor: Sensor) -> BlockLayers:
    points = window.read()
    swaths = by_swath(points, in_water(points, water), sensor)
    layers = {
        swath: Stored(layers_of(np.take(points, own), block, sensor.has_green_rule))
        for swath, own in swaths.items()
    }
    return BlockLayers(block, layers, {})


def block_pieces(
    own: BlockLayers, near: list[BlockLayers], water: Geometry, sensor: Sensor
) -> dict[int, tuple[Stored[Array], Pieces]]:
    block, found = own.block, {}
    grid, rim = block.padded(MARGIN), block.padded(basins.MARGIN)
    given, near_rim = None if water is None else grid.mask(water, touched=True), grid.slices(rim)
    for swath in swaths_over(own.layers, near):
        layers = joined_layers(near, swath, grid)
        passed, clear = passed_through(layers, grid.cell, sensor.spacing, given, sensor.is_numbered)
        if passed[grid.slices(block)].any():
            numbers, pieces = pieces_of(layers[near_rim], passed[near_rim], clear[near_rim], rim, block)
            found[swath] = Stored(numbers.astype(np.int32)), pieces
    return found


def swaths_over(present: Collection[int], near: list[BlockLayers]) -> list[int]:
    """Infrared returns may show the surface to a green swath that has returns only nearby."""
    if INFRARED not in present:
        return sorted(present)
    return sorted({swath for one in near for swath in one.layers} - {INFRARED})


def joined_layers(blocks: list[BlockLayers], swath: int, grid: Grid) -> Array:
    layers = no_layers(grid)
    for one in blocks:
        stored = one.layers.get(swath) or one.layers.get(INFRARED)
        if stored and (part := grid.overlap(one.block)):
            # As bytes, records are copied several times faster.
            layers.view(_BYTES)[grid.slices(part)] = stored.load().view(_BYTES)[one.block.slices(part)]
    return layers


def joined_water(blocks: list[BlockLayers], swath: int, grid: Grid) -> Array:
    """The cells of the pieces that are water."""
    water = np.zeros(grid.shape, bool)
    for one in blocks:
        if swath in one.pieces and (part := grid.overlap(one.block)):
            numbers, is_water = one.pieces[swath]
            water[grid.slices(part)] = np.append(is_water, False)[numbers.load()[one.block.slices(part)]]
    return water
