"""Gives each area that may be water its samples and its own score, a few areas to a task."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import lru_cache, partial

import numpy as np
import shapely

from ..arrays import Array, X, Y, group_members
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from ..surface.grid import Grid
from ..surface.polygons import sorted_within
from .clues import Sighted, own_evidence
from .samples import NO_SHORE, NO_SURFACE, PATCH_CELLS
from .scale import Scale
from .score import TAKEN, Score

# Returns from water are dense where they cover this share of the fringe of the data.
DENSE_SHARE = 0.4
# Those of a shore, and of a surface.
Samples = tuple[Array, Array]


@dataclass(frozen=True)
class Sighting:
    """The voids, the sheets or the channels of one block."""

    polygons: Array
    samples: Stored[Samples]


@dataclass
class Candidate(Sighted):
    """With its score, and its samples in scratch."""

    score: Score = field(default_factory=lambda: Score({}))
    is_water: bool = False
    # The floor of a narrow channel shows too little to be water, unless it leads on from some.
    is_channel: bool = False
    # The samples of all the areas of its task, and its place among them.
    batch: Stored[list[Samples]] | None = None
    place: int = 0

    def weigh(self, evidence: dict[str, float]) -> None:
        self.score = Score(self.score.evidence | evidence)
        self.is_water = self.score.probability >= TAKEN

    @property
    def shore(self) -> Array:
        return _loaded(self.batch)[self.place][0]

    @property
    def surface(self) -> Array:
        return _loaded(self.batch)[self.place][1]


@lru_cache(maxsize=8)
def _loaded(batch: Stored[list[Samples]]) -> list[Samples]:
    return batch.load()


forget_samples = _loaded.cache_clear


def is_dense(surface: Array, area: float, scale: Scale) -> bool:
    return len(surface) * (PATCH_CELLS * scale.cell) ** 2 > DENSE_SHARE * area > 0


def score_alone(areas: list[Candidate], seen: dict[Grid, Sighting], scale: Scale, workers: Workers) -> None:
    """Those that end in one block share a task."""
    sightings, blocks = list(seen.values()), shapely.STRtree([shapely.box(*block.bounds) for block in seen])
    polygons = np.array([one.polygon for one in areas], object)
    area, block = blocks.query(polygons, "intersects")
    home = np.zeros(len(areas), int)
    np.maximum.at(home, area, block)
    batches = [
        ([areas[index] for index in members], np.unique(block[links]))
        for members, links in zip(group_members(home, len(seen)), group_members(home[area], len(seen)))
        if len(members)
    ]
    tasks = [partial(_scored, own, [sightings[n].samples for n in near], scale) for own, near in batches]
    for (verdicts, batch), (own, _) in zip(workers.map("Judging what may be water", tasks, 0.05), batches):
        for place, (one, (evidence, was_flown)) in enumerate(zip(own, verdicts)):
            one.batch, one.place, one.unflown = batch, place, None if was_flown else one.unflown
            one.weigh(evidence)


def _scored(
    areas: list[Candidate], blocks: list[Stored[Samples]], scale: Scale
) -> tuple[list[tuple[dict[str, float], bool]], Stored[list[Samples]]]:
    """Each with whether its returns show that it was flown after all."""
    loaded = [(NO_SHORE, NO_SURFACE), *(block.load() for block in blocks)]
    shores, surfaces = (own[np.lexsort((own[:, Y], own[:, X]))] for own in map(np.concatenate, zip(*loaded)))
    verdicts, samples = [], []
    for one in areas:
        shore, surface = sorted_within(shores, one.polygon), sorted_within(surfaces, one.polygon)
        was_flown = one.unflown is one.polygon and is_dense(surface, one.polygon.area, scale)
        sighted = replace(one, unflown=None) if was_flown else one
        verdicts.append(({} if one.is_channel else own_evidence(sighted, shore, surface, scale), was_flown))
        samples.append((shore, surface))
    return verdicts, Stored(samples)
