"""Water lies at one level in the pools of a marsh, the chamber of a lock and the backwaters of a lake."""

from __future__ import annotations

import numpy as np
import scipy

from ..arrays import XY, Array, Bounds, X, Y, Z, grown
from ..surface.polygons import sorted_in_box
from .clues import LARGE, ramp
from .samples import LOWEST, ON_SHEET
from .score import POOL, TAKEN, Score
from .sightings import Candidate
from .vicinity import Vicinities, Vicinity, by_first

# How far (m) from other water a pool may lie.
POOL_REACH = 50.0
# Two surfaces within this height (m) are at one level. A shore shows its water's level to the second.
SAME_LEVEL, SAME_SHORE = 0.04, 0.12
# A level is taken from so many samples nearby.
LEVEL_SAMPLES = 9
# From the first share of its samples to the second, an area comes to lie at a level.
AT_LEVEL = (0.4, 0.8)
# A level that only a shore shows speaks with this share of the weight.
BY_SHORE = 0.5


def add_pools(around: Vicinities) -> None:
    """What looks like water, and lies at the level of some nearby, may be as small as it likes."""
    areas = around.areas
    is_large = np.array([one.is_water and one.polygon.area >= LARGE[0] for one in areas])
    may_be = [
        not one.is_water
        and one.unflown is None
        and Score(one.score.evidence | _as_pool(one, 1)).probability >= TAKEN
        for one in areas
    ]
    near = by_first(around.pairs(is_large, np.array(may_be), POOL_REACH)[:, ::-1])
    for number, amount in around.judged(_at_any_level, near, POOL_REACH).items():
        if amount:
            areas[number].weigh(_as_pool(areas[number], amount))


def _as_pool(one: Candidate, amount: float) -> dict[str, float]:
    evidence = one.score.evidence
    amount *= 1 - evidence.get("returns like land's", 0)
    # The tops of plants stand above the water, and a marsh has no banks.
    excused = {name: evidence.get(name, 0) * (1 - amount) for name in ("plants on it", "no bank")}
    return {POOL: amount, **excused}


def _at_any_level(area: Candidate, waters: dict[int, Candidate], _: Vicinity) -> float:
    return max(_at_one_level(area, water) for water in waters.values())


def _at_one_level(area: Candidate, water: Candidate) -> float:
    """From 0 to 1, how clearly an area lies at the level of some water near it."""
    (own, has_returns), (other, is_seen) = (
        levels_near([one], grown(area.polygon.bounds, POOL_REACH), least)
        for one, least in ((area, 1 if area.is_sheet else LEVEL_SAMPLES), (water, LEVEL_SAMPLES))
    )
    if not len(own) or len(other) < LEVEL_SAMPLES:
        return 0.0
    apart = np.abs(own[:, Z] - height_near(other, own[:, XY]))
    if has_returns and is_seen:
        return ramp(np.mean(apart < SAME_LEVEL), *AT_LEVEL)
    return BY_SHORE * ramp(np.mean(apart < SAME_SHORE), *AT_LEVEL)


def levels_near(areas: list[Candidate], bounds: Bounds, least: int) -> tuple[Array, bool]:
    """X, Y and Z of their surface, or with too few of those, of the foot of their banks; and which it is."""
    surface = np.concatenate([sorted_in_box(area.surface, bounds) for area in areas])
    if len(surface) >= least:
        return surface[:, [X, Y, Z]], True
    shore = np.concatenate([sorted_in_box(area.shore, bounds) for area in areas])
    return shore[(shore[:, ON_SHEET] < 0.5) & np.isfinite(shore[:, LOWEST])][:, [X, Y, LOWEST]], False


def height_near(samples: Array, places: Array) -> Array:
    ranks = [*range(1, min(len(samples), LEVEL_SAMPLES) + 1)]
    return np.median(samples[scipy.spatial.KDTree(samples[:, XY]).query(places, k=ranks)[1], Z], axis=1)
