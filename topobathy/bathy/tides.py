"""Finds the water returns of a swath where another swath saw the water lower, or gone."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..reading.classes import LAND, Role
from ..reading.window import Window, has_role
from ..surface.grid import Grid
from ..surface.masks import dilated, eroded, nearest, share

TEMPORAL_EXCLUSION = 22
# Levels are means over squares of this side (m), which waves hardly move.
LEVEL_SQUARE = 20.0
# The fewest cells of a square in which both swaths must have seen the water.
MIN_SHARED_CELLS = 5


def exclude_higher(
    points: Array, window: Window, block: Grid, min_difference: float, roles: tuple[Role, ...]
) -> Array:
    codes, is_surface = np.full(len(points), -1, np.int16), has_role(points, [Role.WATER])
    swaths = np.ascontiguousarray(points["swath"])
    present = np.flatnonzero(np.bincount(swaths))
    if len(present) < 2 or not is_surface.any():
        return codes
    grid = Grid.covering(window.bounds, block.cell).padded(1)
    cells, z = grid.index(points["x"], points["y"]), np.ascontiguousarray(points["z"])
    size, is_land = 2 * round(LEVEL_SQUARE / grid.cell / 2) + 1, has_role(points, LAND)

    def sums(chosen: Array) -> list[Array]:
        return [np.bincount(cells[chosen], w, grid.size).reshape(grid.shape) for w in (None, z[chosen])]

    counts, totals = (
        np.array(layers) for layers in zip(*(sums(is_surface & (swaths == s)) for s in present))
    )
    flown = [eroded(dilated(sums(swaths == swath)[0] > 0, 2), 2) for swath in present]
    for index, swath in enumerate(present):
        seen = counts[index] > 0
        if not seen.any():
            continue
        level, excluded = totals[index] / np.where(seen, counts[index], np.nan), np.zeros(grid.shape, bool)
        for other in (
            other for other in range(len(present)) if other != index and (flown[other] & seen).any()
        ):
            # Cell by cell, so that the fall of a river cannot pass for a difference.
            lower = totals[other] / np.where(counts[other] > 0, counts[other], np.nan)
            both = np.isfinite(level - lower)
            weight = share(both, size) * size**2
            step = share(np.where(both, level - lower, 0), size) * size**2 / np.maximum(weight, 1)
            step, distance = nearest(step, both & (weight > MIN_SHARED_CELLS - 0.5))
            excluded |= flown[other] & (step > min_difference) & (distance * grid.cell <= LEVEL_SQUARE)
            count, total = sums(is_land & (swaths == present[other]))
            is_dry = (total / np.where(count > 0, count, np.nan) < level - min_difference) & np.isnan(lower)
            # A flat that the tide had left, as against a cell that holds both a bank and water.
            excluded |= dilated(eroded(is_dry, 1), 2) & flown[other] & ~(step <= min_difference)
        codes[(swaths == swath) & excluded.take(cells) & has_role(points, roles)] = TEMPORAL_EXCLUSION
    return codes
