"""Where the edge of levelled water stands above the ground beside it."""

from __future__ import annotations

import numpy as np
import scipy
import shapely

from ..arrays import XY, Array, Geometry, Z, group_mean, group_quantile, squares_of, threads_for
from .flattening import breakline_segments

# A stretch is so many bands long and has so many points. It floats by what this share of them do not exceed.
STRETCH_BANDS, MIN_STRETCH_POINTS, FLOATING_QUANTILE = 3, 3, 0.7
# The column of a stretch that follows X, Y and the height of the edge.
FLOAT = 3


def floating_stretches(polygon: Geometry, banks: Array, band: float, tolerance: float) -> Array:
    """Rows of X, Y, Z and FLOAT, where a third of the ground lies more than `tolerance` below the edge."""
    outline = breakline_segments(shapely.get_rings(polygon), 0.5).reshape(-1, 3)
    distance, nearest = scipy.spatial.KDTree(outline[:, XY]).query(banks[:, XY], workers=threads_for(banks))
    edge = outline[nearest[distance <= band]]
    lift = edge[:, Z] - banks[distance <= band, Z]
    keys, stretch = squares_of(edge, STRETCH_BANDS * band)
    height = group_quantile(stretch, lift, len(keys), FLOATING_QUANTILE)
    floats = (height > tolerance) & (np.bincount(stretch, minlength=len(keys)) >= MIN_STRETCH_POINTS)
    # Placed where it floats most, since a steep river may fall by as much within one stretch.
    is_high = lift >= height[stretch]
    place = (group_mean(stretch[is_high], axis, len(keys)) for axis in edge[is_high].T)
    return np.column_stack([*place, height])[floats]
