"""Open water that was flown at several tides or stages."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import shapely

from ..arrays import Array, Z, group_quantile, squares_of
from ..surface.polygons import closed, in_order, merged, opened, parts
from .bodies import Body
from .observations import SWATH, Gauges, Observations, roughness

# The smallest step (m) between lifts that is kept; a lift's fewest patches; the share that must be level.
LIFT_STEP, MIN_LIFT_PATCHES, LIFT_LEVEL_SHARE = 0.15, 20, 0.8
# Most waves lie within so many times the roughness of their level.
WAVES = 4


def lifts_of(seen: Observations) -> Array:
    """The lift of each surface patch, counted from the lowest.

    Lifts are swaths that each saw level water, at clearly different heights. A weir or a riffle shows within
    one swath, and makes it all one lift.
    """
    swaths, swath, counts = np.unique(seen.surface[:, SWATH], return_inverse=True, return_counts=True)
    levels = group_quantile(swath, seen.surface[:, Z], len(swaths), 0.5)
    ordered = np.sort(levels[counts >= MIN_LIFT_PATCHES])
    if not (np.diff(ordered) > LIFT_STEP).any():
        return np.zeros(len(swath), int)
    rough = roughness(seen.surface[swath == np.argmax(counts)])
    gaps = np.flatnonzero(np.diff(ordered) > max(LIFT_STEP, 2 * rough))
    is_level = np.abs(seen.surface[:, Z] - levels[swath]) < max(0.6 * LIFT_STEP, WAVES * rough)
    if not len(gaps) or is_level.mean() < LIFT_LEVEL_SHARE:
        return np.zeros(len(swath), int)
    return np.searchsorted((ordered[gaps] + ordered[gaps + 1]) / 2, levels)[swath]


def split_lifts(body: Body, gauges: Gauges) -> list[Body]:
    """Tidal or boundary water, cut where its level steps from one lift to the next."""
    seen = gauges.of(body.polygon)
    lift = lifts_of(seen)
    if not lift.any():
        return [body]
    cell = max(4 * gauges.patch, np.sqrt(body.polygon.area / 20_000))
    keys, group = squares_of(seen.surface, cell)
    # Where lifts overlap, the lower is favoured, since it shows more ground.
    lifts = np.round(group_quantile(group, lift.astype(float), len(keys), 0.25))
    regions = shapely.get_parts(
        shapely.voronoi_polygons(
            shapely.multipoints((keys + 0.5) * cell), extend_to=body.polygon, ordered=True
        )
    )
    rest, pieces = body.polygon, []
    for index in range(lift.max(), 0, -1):
        region = opened(closed(merged(regions[lifts == index]), 2 * cell), cell)
        pieces += [piece for piece in parts(rest.intersection(region)) if piece.area > 4 * cell**2]
        rest = body.polygon.difference(merged(pieces))
    return [replace(body, polygon=polygon) for polygon in in_order(np.array([*pieces, *parts(rest)]))]
