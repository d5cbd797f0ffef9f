"""Tells water from crops, undergrowth and glass, which pulses pass through as well.

Each connected layer is judged whole, from sums that its blocks give, so that no verdict follows the blocks.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, linked_labels
from ..surface.grid import Grid
from ..surface.masks import window_extreme
from .passage import around, noise_of, wave_step

# How many cells away the ground bears on a layer.
MARGIN = 8
# Water has so many cells, of which so many show by themselves that pulses pass.
MIN_CELLS, _MIN_CLEAR = 16, 8
# Cells side by side are of one layer if they differ by less (m), or than waves may make them.
_STEP = 0.5
# A layer is raised if it stands so far (m) above this share of its rim, or of the ground further off.
_RIM_DROP, _RIM_SHARE, _FAR_DROP, _FAR_SHARE = 0.25, 0.4, 0.7, 0.7
# Where less than this share of the outline lies within the swath, a few cells do not speak for the rim.
_LEAST_RIM = 0.15
# A layer has banks if this share of its outline would hold water.
_BANKED = 0.6
# A layer is draped if its depth has less than this share of its floor's variance, and levelled if from cell
# to cell its own height has less than the second.
_DRAPED, _LEVELLED = 0.5, 0.3
# In metres, a crop is no taller than this, and its height deviates by less than this.
_TALLEST_CROP, _EVEN_CROP = 4.0, 0.1


class _Signs(NamedTuple):
    """For each cell, or summed over a layer."""

    cells: Array
    clear: Array
    # With far lower ground nearby, and with foliage overhead.
    over_ground: Array
    shaded: Array
    # Neighbours: not of the layer; of those, the ones that would spill water and hold it; and not flown.
    rim: Array
    spilling: Array
    holding: Array
    unflown: Array
    # The rest are of cells that have a floor. The last two are squared steps to the neighbours.
    floored: Array
    floor: Array
    floor_squared: Array
    depth: Array
    depth_squared: Array
    top_steps: Array
    floor_steps: Array


@dataclass(frozen=True)
class Pieces:
    """The parts of layers that lie in one block of one swath, numbered from 0."""

    sums: Array
    # The cells along the block's edge, within and without, and the piece that each is part of.
    edge_cells: Array
    edge_pieces: Array


def pieces_of(layers: Array, passed: Array, clear: Array, grid: Grid, block: Grid) -> tuple[Array, Pieces]:
    """Also gives the piece in each cell of the block, or -1."""
    top, near = layers["top"], grid.slices(block.padded(1))
    level = np.where(passed, top, np.nan)
    is_linked = np.abs(around(level) - level) < max(_STEP, wave_step(grid.cell))
    numbers = np.full(grid.shape, np.nan)
    count = int(passed[near].sum())
    numbers[near][passed[near]] = np.arange(count)
    others = around(numbers)
    joined = is_linked & np.isfinite(others + numbers)
    count, labels = linked_labels(
        count, np.broadcast_to(numbers, others.shape)[joined].astype(int), others[joined].astype(int)
    )
    pieces = np.full(grid.shape, -1)
    pieces[near][passed[near]] = labels
    own, inner = np.zeros((2, *grid.shape), bool)
    own[grid.slices(block)] = True
    inner[grid.slices(block)][1:-1, 1:-1] = True
    own &= passed
    sums = [
        np.bincount(pieces[own], values[own], count) for values in _signs(layers, passed, clear, is_linked)
    ]
    rows, columns = np.nonzero((pieces >= 0) & ~inner)
    cells = np.column_stack([grid.north - rows, grid.west + columns])
    return pieces[grid.slices(block)], Pieces(np.column_stack(sums), cells, pieces[rows, columns])


def _signs(layers: Array, passed: Array, clear: Array, is_linked: Array) -> _Signs:
    top, floor, highest = layers["top"], layers["floor"], layers["highest"]
    # Single cells do not count: at the edge of a swath, one may hold returns from the bed alone.
    is_beside = window_extreme(window_extreme(~passed & np.isfinite(top), 1, 0, False), 0, 1, True)
    tops, floors = (around(np.where(is_beside | passed, one, np.nan)) for one in (top, floor))
    # Where few pulses return from the surface, a cell may have no layer there, but some returns.
    is_rim = np.isfinite(tops) & ~is_linked & ~(np.abs(around(highest) - top) < _RIM_DROP)
    # A hedge is higher than a crop, but would not hold water.
    holds = is_rim & (floors >= top - _RIM_DROP)
    spills = is_rim & ~holds & (np.abs(tops - top) > _RIM_DROP)
    # A shed between houses has lower ground only a little further off.
    over_ground = window_extreme(np.where(is_beside, highest, np.nan), 5, 5, False) < top - _FAR_DROP
    is_shaded = layers["over"] > 2 * noise_of(layers) * (highest - top) + 0.25 * layers["count"]
    rims = (one.sum(axis=0) for one in (is_rim, spills, holds, ~(around(layers["returns"]) > 0)))
    is_floored = floor < top
    both = is_linked & is_floored & (floors < tops)
    steps = (np.where(both, others - own, 0) ** 2 for others, own in ((tops, top), (floors, floor)))
    floor, depth = np.where(is_floored, floor, 0), np.where(is_floored, top - floor, 0)
    moments = is_floored, floor, floor**2, depth, depth**2
    return _Signs._make(
        [passed, clear, over_ground, is_shaded, *rims, *moments, *(one.sum(axis=0) for one in steps)]
    )


def which_are_water(blocks: list[Pieces]) -> tuple[list[Array], int]:
    """For each piece of each block of one swath. Also gives the cells of water that could be a crop."""
    starts = np.cumsum([0, *(len(one.sums) for one in blocks)])
    pieces = np.concatenate([one.edge_pieces + start for one, start in zip(blocks, starts)])
    cells = np.concatenate([one.edge_cells for one in blocks])
    _, first, same = np.unique(cells, axis=0, return_index=True, return_inverse=True)
    count, layers = linked_labels(starts[-1], pieces, pieces[first][same])
    sums = np.concatenate([one.sums for one in blocks]).T
    signs = _Signs._make(np.bincount(layers, values, count) for values in sums)
    is_water, may_be_crop = _judged(signs)
    return np.split(is_water[layers], starts[1:-1]), int(signs.cells[is_water & may_be_crop].sum())


def _judged(sums: _Signs) -> tuple[Array, Array]:
    """Which layers are water, and which look just as a crop on flat ground would."""
    outline, floored = sums.rim + sums.unflown, np.maximum(sums.floored, 1)
    # Water lies in a basin. A crop, a hedge or a glass roof stands above what is round it.
    is_raised = sums.spilling > _RIM_SHARE * np.maximum(sums.rim, _LEAST_RIM * outline)
    is_raised |= sums.over_ground > _FAR_SHARE * sums.cells
    # Plants rise and fall with the ground. So does a river, over its length, but it has banks.
    floor_variance = sums.floor_squared / floored - (sums.floor / floored) ** 2
    depth_variance = sums.depth_squared / floored - (sums.depth / floored) ** 2
    is_draped = (depth_variance < _DRAPED * floor_variance) & (2 * floored > sums.cells)
    has_banks, is_levelled = sums.holding > _BANKED * outline, sums.top_steps < _LEVELLED * sums.floor_steps
    # Under trees a layer is far more often undergrowth, so there water must show both signs.
    is_likely = np.where(2 * sums.shaded > sums.cells, has_banks & is_levelled, has_banks | ~is_draped)
    is_even = (depth_variance < _EVEN_CROP**2) & (2 * sums.floored > sums.cells)
    may_be_crop = is_even & (sums.depth < _TALLEST_CROP * floored) & ~has_banks
    return (sums.cells >= MIN_CELLS) & (sums.clear >= _MIN_CLEAR) & ~is_raised & is_likely, may_be_crop
