"""Water lies at one level in the pools of a marsh, the chamber of a lock and the backwaters of a lake."""

from __future__ import annotations

import numpy as np
import scipy

from ..arrays import XY, Array, X, Y, Z, grown
from ..surface.polygons import sorted_in_box
from .clues import ramp
from .samples import LOWEST, ON_SHEET
from .sightings import Candidate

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


def at_one_level(area: Candidate, water: Candidate) -> float:
    """From 0 to 1, how clearly an area lies at the level of some water near it."""
    (own, has_returns), (other, is_seen) = (
        levels_near(one, grown(area.polygon.bounds, POOL_REACH), least)
        for one, least in ((area, 1 if area.is_sheet else LEVEL_SAMPLES), (water, LEVEL_SAMPLES))
    )
    if not len(own) or len(other) < LEVEL_SAMPLES:
        return 0.0
    apart = np.abs(own[:, Z] - height_near(other, own[:, XY]))
    if has_returns and is_seen:
        return ramp(np.mean(apart < SAME_LEVEL), *AT_LEVEL)
    return BY_SHORE * ramp(np.mean(apart < SAME_SHORE), *AT_LEVEL)


def levels_near(area: Candidate, bounds: tuple[float, float, float, float], least: int) -> tuple[Array, bool]:
    """X, Y and Z of its surface, or with too few of those, of the foot of its banks; and which it is."""
    surface = sorted_in_box(area.surface, bounds)
    if len(surface) >= least:
        return surface[:, [X, Y, Z]], True
    shore = sorted_in_box(area.shore, bounds)
    return shore[(shore[:, ON_SHEET] < 0.5) & np.isfinite(shore[:, LOWEST])][:, [X, Y, LOWEST]], False


def height_near(samples: Array, places: Array) -> Array:
    ranks = [*range(1, min(len(samples), LEVEL_SAMPLES) + 1)]
    return np.median(samples[scipy.spatial.KDTree(samples[:, XY]).query(places, k=ranks)[1], Z], axis=1)
