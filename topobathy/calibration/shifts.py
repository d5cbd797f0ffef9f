"""The shift between each pair of swaths, from their points alone."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import XY, Array, Bounds, Geometry
from ..reading.window import Window, within, xyz
from .adjustment import Equations, adjust, in_pairs
from .planes import TIE, find_ties
from .sampling import Sampling

# What the terrain does not show is taken to be about this large (m), which then tells in the other errors.
_UNKNOWN = 1.0
# A figure is given if its standard error (m) is under this, and it rests on so many ties in so many plots.
MAX_ERROR, MIN_TIES, MIN_PLOTS = 0.05, 30, 4
# Rows of two swaths, and the x, y and z by which the second is sought beside the first.
Apart = tuple[tuple[float, ...], ...]


def block_ties(window: Window, block: Bounds, water: Geometry, sampling: Sampling, apart: Apart) -> Array:
    points = sampling.narrowed(window).read()
    points = np.take(points, sampling.chosen(points, window, water))
    is_seed = sampling.seeds(points) & within(points, block)
    shifts = {(int(a), int(b)): np.array(shift) for a, b, *shift in apart}
    found = find_ties(
        xyz(points), points["swath"], sampling.plots(points), is_seed, sampling.neighbours, shifts
    )
    return np.concatenate([np.empty(0, TIE), *(ties for ties, *_ in found)])


@dataclass(frozen=True)
class PairShift:
    """Swath b less swath a, in x, y and z. What the terrain cannot show is NaN."""

    a: int
    b: int
    shift: Array
    errors: Array
    patches: int
    # The tie nearest the middle of all.
    place: Array

    @property
    def horizontal(self) -> float:
        """At least, where one direction is not shown."""
        return float(np.hypot(*np.nan_to_num(self.shift[XY])))

    @property
    def horizontal_error(self) -> float:
        return float(np.nan_to_num(self.errors[XY]).max())


def pair_shifts(ties: Array, sampling: Sampling, apart: Apart) -> list[PairShift]:
    if not len(ties):
        return []
    order, starts = in_pairs(ties)
    ties, known = ties[order], {(a, b): shift for a, b, *shift in apart}
    pairs, columns = ties[["a", "b"]][starts].tolist(), np.arange(3 * len(starts)).reshape(-1, 3)
    at = np.array([known.get(pair, (0.0, 0.0, 0.0)) for pair in pairs]).ravel()
    equations = Equations(ties, starts, columns, -ties["normal"], -ties["doubt"], at, sampling.sharing)
    solution, found = adjust(equations, np.full(len(at), _UNKNOWN)), []
    errors = solution.errors(columns.ravel())
    for (a, b), own, unknowns in zip(pairs, np.split(ties, starts[1:]), columns):
        is_enough = len(own) >= MIN_TIES and len(np.unique(own["plot"])) >= MIN_PLOTS
        shown = np.where(is_enough & (errors[unknowns] < MAX_ERROR), 1, np.nan)
        xy = np.column_stack([own["x"], own["y"]])
        place = xy[np.linalg.norm(xy - xy.mean(axis=0), axis=1).argmin()]
        shift = shown * solution.values[unknowns]
        found.append(PairShift(a, b, shift, shown * errors[unknowns], len(own), place))
    return found
