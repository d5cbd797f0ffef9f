"""Tells the ties that may lie on open water, whose level changes between lines.

Robust weights are proof against a little water, so only a sheet that could outvote the land is sought. Dead
level land that is taken for it costs little, since its roofs and banks remain.
"""

from __future__ import annotations

import numpy as np

from ..arrays import XY, Array, group_mean, group_quantile

# Water slopes by less than this, but for its waves, on which twin planes differ as much as they slope.
# A roof or a bank slopes by more than the second.
_LEVEL, _STEEP = 0.003, 0.1
# Level plots within this height (m) of one are a sheet, if they have this share of the ties of two lines.
_SAME_HEIGHT, _SHEET_SHARE = 0.05, 0.25
# Ties this near (m) to its height are on it, or on its shore. A plain fills that range evenly, while
# water holds this share of its level ties.
_SHORE, _PEAKED = 0.25, 0.7
# A smaller sheet (m²) is a yard.
_LEAST_AREA = 500.0
# Keeps the heights (m) of one pair of lines apart from those of the next.
_APART = 1e5


def on_still_water(ties: Array, lines: Array, side: float) -> Array:
    """`lines` are the two of each tie, and `side` (m) is that of a plot."""
    slopes, doubts = (np.hypot(*ties[name][:, XY].T) for name in ("normal", "doubt"))
    pairs = np.unique(lines @ (2**32, 1), return_inverse=True)[1]
    plots = np.unique(ties["plot"], return_inverse=True)[1]
    _, firsts, views = np.unique(pairs * len(ties) + plots, return_index=True, return_inverse=True)
    is_level = group_mean(views, slopes < _LEVEL + 2 * doubts, len(firsts)) > 0.5
    heights = group_quantile(views, ties["z"], len(firsts), 0.5) + _APART * pairs[firsts]
    order, counts = np.argsort(heights), np.bincount(views)

    def of_level_plots(values: Array | float, within: float) -> Array:
        totals = np.append(0, np.cumsum((values * is_level)[order]))
        below, above = (totals[np.searchsorted(heights[order], heights + way * within)] for way in (-1, 1))
        return above - below

    least = np.maximum(
        _SHEET_SHARE * np.bincount(pairs)[pairs[firsts]], _PEAKED * of_level_plots(counts, _SHORE)
    )
    is_sheet = is_level & (of_level_plots(counts, _SAME_HEIGHT) > least)
    is_sheet &= of_level_plots(side**2, _SAME_HEIGHT) > _LEAST_AREA
    sheets, own = np.sort(heights[is_sheet]), ties["z"] + _APART * pairs
    is_near = np.searchsorted(sheets, own + _SHORE) > np.searchsorted(sheets, own - _SHORE)
    return is_near | (is_sheet[views] & (slopes < _STEEP + 2 * doubts))
