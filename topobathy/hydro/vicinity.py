"""Sends areas that may be water to the workers, each with as much of its neighbours as lies near it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import partial
from typing import TypeVar

import numpy as np
import shapely

from ..arrays import Array, Bounds, Geometry, grown
from ..runtime.workers import Workers
from ..surface.cutting import clipped
from .scale import Scale
from .sightings import Candidate
from .surroundings import SavedBlocks

T = TypeVar("T")
# By the number of an area, the numbers of some of its neighbours.
Neighbours = dict[int, list[int]]


@dataclass(frozen=True)
class Vicinity:
    """What lies round the areas of one task."""

    envelope: Geometry
    saved: SavedBlocks
    scale: Scale


Judge = Callable[[Candidate, dict[int, Candidate], Vicinity], T]


class Vicinities:
    def __init__(self, areas: list[Candidate], whole: Vicinity, workers: Workers) -> None:
        self.areas, self.scale, self._whole, self._workers = areas, whole.scale, whole, workers
        self.polygons = np.array([one.polygon for one in areas], object)
        self._blocks = list(whole.saved)
        self._block_tree = shapely.STRtree([shapely.box(*block.bounds) for block in self._blocks])

    def pairs(self, first: Array, second: Array, reach: float) -> Array:
        """In order, the numbers of two areas within the reach (m) of each other, one from each mask."""
        first, second = np.flatnonzero(first), np.flatnonzero(second)
        own, other = shapely.STRtree(self.polygons[second]).query(
            self.polygons[first], "dwithin", distance=reach
        )
        pairs = np.column_stack([first[own], second[other]])
        return np.unique(pairs[pairs[:, 0] != pairs[:, 1]], axis=0)

    def judged(self, judge: Judge[T], neighbours: Neighbours, reach: float) -> dict[int, T]:
        """Areas whose samples are stored together share a task. Neighbours are cut off beyond the reach."""
        batches = defaultdict(list)
        for number in sorted(neighbours):
            batches[id(self.areas[number].batch)].append(number)
        tasks = [self._task(judge, {n: neighbours[n] for n in own}, reach) for own in batches.values()]
        return {n: verdict for own in self._workers.beforehand(tasks) for n, verdict in own.items()}

    def _task(self, judge: Judge[T], neighbours: Neighbours, reach: float) -> partial[dict[int, T]]:
        bounds = grown(tuple(shapely.total_bounds(self.polygons[list(neighbours)])), 2 * reach)
        blocks = (self._blocks[index] for index in np.sort(self._block_tree.query(shapely.box(*bounds))))
        saved = {block: self._whole.saved[block] for block in blocks}
        others = {n: _cut(self.areas[n], bounds) for n in sorted(set().union(*neighbours.values()))}
        jobs = {n: (self.areas[n], {other: others[other] for other in own}) for n, own in neighbours.items()}
        return partial(_each, judge, jobs, Vicinity(clipped(self._whole.envelope, bounds), saved, self.scale))


def by_first(pairs: Iterable[tuple[int, int]]) -> Neighbours:
    found = defaultdict(list)
    for first, second in pairs:
        found[int(first)].append(int(second))
    return dict(found)


def _cut(area: Candidate, bounds: Bounds) -> Candidate:
    if shapely.box(*bounds).covers(area.polygon.envelope):
        return area
    polygon = clipped(area.polygon, bounds)
    return replace(area, polygon=polygon, unflown=None if area.unflown is None else polygon)


def _each(
    judge: Judge[T], jobs: dict[int, tuple[Candidate, dict[int, Candidate]]], vicinity: Vicinity
) -> dict[int, T]:
    return {number: judge(one, others, vicinity) for number, (one, others) in jobs.items()}
