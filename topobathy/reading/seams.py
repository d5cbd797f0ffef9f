"""Finds tiles whose heights are in feet while their neighbours' are in metres, whatever they state."""

from __future__ import annotations

from functools import partial

import numpy as np

from ..arrays import XY, Array, Z, grown
from ..runtime.workers import Workers
from .census import Census
from .classes import TERRAIN, USABLE, Role
from .georeference import UNITS
from .overlaps import neighbours, quick_tree
from .records import BIN
from .spills import Part, Spills
from .window import Window, xyz

FACTOR = 1 / UNITS["ft"]
# Only neighbours whose mean heights differ by this factor are looked at, in so many bins of their seam.
SUSPECT_FACTOR, SEAM_BINS = 1.6, 4
# Heights are compared between points this near (m), if there are so many.
REACH, MIN_PAIRS = 5.0, 10
# The step (m) must be over this, and the factor must leave no more than this share of it.
MIN_STEP, MAX_LEFT = 1.0, 0.2


def in_other_units(
    parts: list[Part], censuses: list[Census], spills: Spills, workers: Workers
) -> list[tuple[int, int]]:
    """Pairs of files, of which the first has heights FACTOR times those of the second."""
    pairs, tasks = [], []
    kinds = [TERRAIN if census.mean_height(TERRAIN) is not None else USABLE for census in censuses]
    sizes = [abs(census.mean_height(kind) or 0.0) for census, kind in zip(censuses, kinds)]
    for first, second, bounds in neighbours(parts, REACH):
        low, high = sorted((first, second), key=sizes.__getitem__)
        is_suspect = sizes[high] >= max(SUSPECT_FACTOR * sizes[low], MIN_STEP)
        if not is_suspect or not len(seam := parts[high].runs[parts[high].touches(bounds)]):
            continue
        corners = np.unique(np.column_stack([seam["column"], seam["row"]]), axis=0) * BIN
        sites = [grown((x, y, x + BIN, y + BIN), REACH) for x, y in corners[:: len(corners) // SEAM_BINS + 1]]
        higher, lower = [
            spills.window(
                bounds, part.runs[np.any([part.touches(s) for s in sites], axis=0)], censuses[0].roles
            )
            for part in (parts[high], parts[low])
        ]
        pairs.append((high, low))
        tasks.append(
            partial(_differ_by_factor, higher, lower, kinds[high] if kinds[high] == kinds[low] else USABLE)
        )
    found = list(workers.map("Comparing the edges of tiles", tasks, 0.01)) if tasks else []
    return [pair for pair, differs in zip(pairs, found) if differs]


def _differ_by_factor(higher: Window, lower: Window, roles: tuple[Role, ...]) -> bool:
    high, low = (xyz(window.read(roles)) for window in (higher, lower))
    if min(len(high), len(low)) < MIN_PAIRS:
        return False
    distances, nearest = quick_tree(low[:, XY]).query(high[:, XY], distance_upper_bound=REACH)
    is_near = np.isfinite(distances)
    if is_near.sum() < MIN_PAIRS:
        return False
    # The nearest pairs, between which the ground itself changes least.
    is_near = distances <= np.quantile(distances[is_near], 0.25)
    ours, theirs = high[is_near, Z], low[nearest[is_near], Z]
    step = _typical(ours - theirs)
    return step > MIN_STEP and _typical(ours - FACTOR * theirs) < MAX_LEFT * step


def _typical(differences: Array) -> float:
    return float(np.median(np.abs(differences)))
