"""Carries the ground on from where it is certain, up to the breaks at which a filter cuts it short."""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array, X, Y
from .masks import dilated
from .seeds import NEAR, Seeds, fit_facet, offset, over_facet

# A seed joins when it continues the facets of so many neighbours, give or take this (m). Ground bends over
# a crest far more sharply than it bends up into a shrub.
_BACKERS, _SLACK = 3, 0.05
_BEND_UP, _BEND_DOWN = 0.1, 0.4
_ROUNDS = 16


def regrown(seeds: Seeds, ground: Array, allowed: Array, bend_up: float = _BEND_UP) -> Array:
    facets = seeds.facets(ground, dilated(allowed & ~ground, 1.5 * NEAR))
    return _regrown(seeds.xyz, ground.copy(), allowed, facets, seeds.grid.cell, seeds.off_facet, bend_up)


@njit(cache=True)
def _regrown(
    seeds: Array, ground: Array, allowed: Array, facets: Array, cell: float, off: float, bend_up: float
) -> Array:
    """A round sees only the ground of earlier rounds, so the order of the cells does not matter."""
    waiting, near = allowed & ~ground, np.empty(((2 * NEAR + 1) ** 2, 3))
    tried = np.argwhere(waiting)
    for _ in range(_ROUNDS):
        joined = [
            (row, column) for row, column in tried if _continues(seeds, ground, facets, row, column, bend_up)
        ]
        beside = np.zeros_like(ground)
        for row, column in joined:
            ground[row, column], waiting[row, column] = True, False
            beside[row - NEAR : row + NEAR + 1, column - NEAR : column + NEAR + 1] = True
        for row, column in joined:
            fit_facet(seeds, ground, row, column, cell, off, near, facets)
        tried = np.argwhere(waiting & beside)
    return ground


@njit(cache=True)
def _continues(seeds: Array, ground: Array, facets: Array, row: int, column: int, bend_up: float) -> bool:
    backers = 0
    for r in range(row - NEAR, row + NEAR + 1):
        for c in range(column - NEAR, column + NEAR + 1):
            if ground[r, c]:
                step = offset(seeds, r, c, row, column)
                rise, run = over_facet(facets, r, c, step), math.sqrt(step[X] ** 2 + step[Y] ** 2)
                backers += -_SLACK - _BEND_DOWN * run < rise < _SLACK + bend_up * run
    return backers >= _BACKERS
