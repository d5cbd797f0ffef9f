"""Never-rising fits on a directed graph."""

from __future__ import annotations

import numpy as np
import scipy
from numba import njit

from ..arrays import Array

# The cost of a metre of fall: a few weak observations at the end of a river cannot create one.
FALL_COST = 0.3


def fit_quantile(count: int, links: Array, nodes: Array, heights: Array, above: Array, below: Array) -> Array:
    """Heights that never rise along a link (upstream, downstream), at the least cost.

    Observation k costs above[k] for each metre that its node lies over it, and below[k] under it. The
    dual of that linear programme is a flow problem, and its prices are the heights.
    """
    observed, linked = np.arange(len(nodes)), len(nodes) + np.arange(len(links))
    signs = np.concatenate([np.ones(len(nodes) + len(links)), -np.ones(len(links))])
    rows, columns = np.concatenate([nodes, *links.T]), np.concatenate([observed, linked, linked])
    bounds = np.concatenate(
        [np.column_stack([-below, above]), np.tile([-np.inf, FALL_COST], (len(links), 1))]
    )
    datum = np.median(heights)
    solution = scipy.optimize.linprog(
        np.append(heights - datum, np.zeros(len(links))),
        A_eq=scipy.sparse.coo_matrix((signs, (rows, columns)), (count, len(bounds))),
        b_eq=np.zeros(count),
        bounds=bounds,
        method="highs-ds",
    )
    if not solution.success:
        raise ArithmeticError(f"The river profile could not be fitted: {solution.message}")
    return solution.eqlin.marginals + datum


def enforce_order(heights: Array, links: Array, pinned: Array) -> Array:
    """Halfway between the lowest and the highest never-rising versions; pinned heights stay."""
    back = np.ascontiguousarray(links[::-1, ::-1])
    middle = (_capped(heights, links) - _capped(-heights, back)) / 2
    ceiling = _capped(np.where(pinned, heights, np.inf), links)
    floor = -_capped(np.where(pinned, -heights, np.inf), back)
    return np.where(pinned, heights, np.minimum(np.maximum(middle, floor), ceiling))


@njit(cache=True)
def _capped(heights: Array, links: Array) -> Array:
    result = heights.copy()
    changed = True
    while changed:
        changed = False
        for k in range(len(links)):
            if result[links[k, 1]] > result[links[k, 0]]:
                result[links[k, 1]], changed = result[links[k, 0]], True
    return result
