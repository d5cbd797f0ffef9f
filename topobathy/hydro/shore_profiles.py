"""How the land stands round places on the rim of what may be water."""

from __future__ import annotations

import numpy as np
from numba import njit

from ..arrays import Array

# The land is taken in so many bands, each further from the water.
BANDS = 4
# After the mean height of each band, a profile has the lowest ground in the first two; and the shares of
# level ground in the last two, and of walls in the first two; and the ground's intensity in the last two.
LOWEST, ON_SHEET, WALLED, BRIGHTNESS = range(BANDS, BANDS + 4)
IS_GROUND, IS_SHEET, IS_WALL = 1, 2, 4
# What stands this far (m) above a known level is not more of the same water.
_ABOVE_WAVES = 0.3


@njit(cache=True, error_model="numpy")
def shore_profiles(
    rim: Array,
    levels: Array,
    bands: Array,
    ground: Array,
    top: Array,
    brightness: Array,
    kinds: Array,
    reach: int,
) -> Array:
    """`bands` counts from 0, and is BANDS or more off the shore. A level is NaN where it is not known."""
    (rows, columns), found = bands.shape, np.full((len(rim), BRIGHTNESS + 1), np.nan)
    sums, counts = np.zeros(BANDS), np.zeros(BANDS)
    for i in range(len(rim)):
        row, column = divmod(rim[i], columns)
        sums[:], counts[:], lowest, level, walls, near = 0.0, 0.0, np.inf, 0.0, 0.0, 0.0
        light = 0.0
        for r in range(max(row - reach, 0), min(row + reach + 1, rows)):
            for c in range(max(column - reach, 0), min(column + reach + 1, columns)):
                band, kind = bands[r, c], kinds[r, c]
                if band >= BANDS:
                    continue
                if band < 2 and not np.isnan(top[r, c]):
                    near, walls = near + 1, walls + (kind & IS_WALL > 0)
                if kind & IS_GROUND:
                    z = ground[r, c]
                    # Ground that is seen through the water is its bed, and holds nothing back.
                    if z < levels[i]:
                        z = min(top[r, c], levels[i])
                    sums[band], counts[band] = sums[band] + z, counts[band] + 1
                    if band < 2 and max(abs(r - row), abs(c - column)) <= 2 * reach // 3:
                        lowest = min(lowest, z)
                    if band >= 2:
                        level += (kind & IS_SHEET > 0) and not top[r, c] > levels[i] + _ABOVE_WAVES
                        light += brightness[r, c]
        for band in range(BANDS):
            found[i, band] = sums[band] / counts[band]
        found[i, LOWEST] = lowest if lowest < np.inf else np.nan
        found[i, ON_SHEET], found[i, WALLED] = level / max(counts[2:].sum(), 1), walls / max(near, 1)
        found[i, BRIGHTNESS] = light / counts[2:].sum()
    return found
