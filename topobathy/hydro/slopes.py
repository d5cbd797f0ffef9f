"""What marks flowing water: a slender shape, and a fall."""

from __future__ import annotations

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z, group_quantile, squares_of
from ..surface.polygons import contains, mean_width
from .observations import (
    BANK_QUANTILE,
    LEVEL,
    SWATH,
    Observations,
    roughness,
    wave_cell,
)

# The least slenderness of a channel, a river that falls and a level river; and the most of a lake.
CHANNEL_SHAPE, FALLING_SHAPE, LEVEL_SHAPE, LAKE_SHAPE = 5, 6, 10, 8
# Water that falls this far (m) flows. A wide part of it that falls by the second is no lake.
RIVER_FALL, LAKE_FALL = 0.15, 0.1
# Swaths may differ by this much (m).
SWATH_OFFSET = 0.1
# The fewest surface patches, or else bank points, that can show a fall.
MIN_FALL_PATCHES, MIN_FALL_BANKS = 12, 40
# Returns speak for a whole body if they span this share of it.
SPAN = 0.6
# An outline may take in this much (m) of the bank.
CLIPPED = 1.5


def slenderness(polygon: Geometry) -> float:
    """3.1 for a disc, 4 for a square, and about length / width + 2 for a strip."""
    outline = shapely.Polygon(polygon.exterior).simplify(0.1 * mean_width(polygon))
    return outline.length**2 / (4 * outline.area)


def spans(polygon: Geometry, surface: Array) -> bool:
    return bool(shapely.multipoints(surface[::3, XY]).envelope.length > SPAN * polygon.envelope.length)


def surface_fall(polygon: Geometry, surface: Array, low: float = 0.05) -> float:
    """The range of its levels, less what waves and the offsets of swaths explain. NaN with too few."""
    # Ground that the outline has clipped is no return from the water.
    surface = surface[contains(polygon.simplify(CLIPPED / 4).buffer(-CLIPPED, quad_segs=2), surface)]
    if len(surface) < MIN_FALL_PATCHES:
        return np.nan
    rough = roughness(surface)
    cell = wave_cell(max(20.0, mean_width(polygon) / 2), rough)

    def spread(own: Array) -> float:
        keys, group = squares_of(own, cell)
        counts = np.bincount(group)
        levels = group_quantile(group, own[:, Z], len(keys), 0.5)[
            counts >= max(3, counts.max() * is_rough / 4)
        ]
        return np.ptp(np.quantile(levels, [low, 0.95], method="nearest")) if len(levels) >= 4 else np.nan

    is_rough, swaths = rough > LEVEL / 2, np.unique(surface[:, SWATH])
    within = np.fmax.reduce([spread(surface[surface[:, SWATH] == swath]) for swath in swaths])
    overall = spread(surface) - SWATH_OFFSET if len(swaths) > 1 else np.nan
    return float(np.fmax(within, overall) - rough * is_rough * (slenderness(polygon) < FALLING_SHAPE))


def falls(polygon: Geometry, seen: Observations, least: float = RIVER_FALL) -> bool:
    """Whether one part of the water stands more than about `least` metres above another."""
    if np.isfinite(fall := surface_fall(polygon, seen.surface)):
        # With no banks, it is the data that are slender, and waves are no fall.
        if fall > least + (roughness(seen.surface) if len(seen.banks) < MIN_FALL_BANKS else 0):
            return True
        if spans(polygon, seen.surface):
            return False
    if len(seen.banks) < MIN_FALL_BANKS:
        return False
    rim = shapely.get_coordinates(
        shapely.line_interpolate_point(polygon.exterior, np.arange(240) / 240, normalized=True)
    )
    sector = scipy.spatial.KDTree(rim).query(seen.banks[:, XY])[1] // 24
    low, quartile = (group_quantile(sector, seen.banks[:, Z], 10, q) for q in (BANK_QUANTILE, 0.25))
    enough = np.bincount(sector, minlength=10) >= 4
    # Steep or sparsely sampled banks scatter, and must disagree by more before it means anything.
    scatter = np.median((quartile - low)[enough])
    return bool(np.median(low[enough]) - low[enough].min() > 0.4 * least + scatter)
