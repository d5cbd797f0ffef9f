"""How well the returns from a body of water fit the level that it was given."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import XY, Array, Geometry, Z, group_mean, group_quantile, rms, squares_of
from ..quality.issues import clusters
from ..surface.polygons import contains
from .flattening import WaterSurface
from .observations import MIN_CLASSED, Gauges, roughness, wave_cell

# Water that lies further than this (m) from its level, and so many times its roughness more, misfits.
MAX_MISFIT, ROUGHNESSES = 0.2, 2.0
# Returns are judged by cells of so many patches a side, or more among waves.
CELL_PATCHES = 4
# A misfit takes so many cells, which is more than a boat, or else half of the body.
MIN_CELLS = 6


@dataclass(frozen=True)
class Misfit:
    xy: Array
    # How far (m) the returns stand above the level, and over what area (m²).
    height: float
    area: float


@dataclass(frozen=True)
class Fit:
    """Heights are those of the returns above the level, in metres, with waves evened out."""

    patches: int
    bias: float
    rmse: float
    # The area (m²) in which there are returns to judge by.
    area: float
    misfits: list[Misfit]


def fit_of(polygon: Geometry, gauges: Gauges) -> Fit | None:
    """None for a body with too few returns."""
    surface = gauges.of(polygon).surface
    if len(surface) < MIN_CLASSED:
        return None
    # Ground that the outline has clipped is no return from the water.
    inner = shapely.force_2d(polygon).simplify(0.2).buffer(-gauges.patch / 2, quad_segs=2)
    if contains(inner, surface).sum() < MIN_CLASSED:
        return None
    above = surface[:, Z] - WaterSurface([polygon]).heights_in(0, surface[:, XY])
    surface, above = surface[np.isfinite(above)], above[np.isfinite(above)]
    rough = roughness(np.column_stack([surface[:, XY], above]))
    cell = wave_cell(CELL_PATCHES * gauges.patch, rough)
    counts = np.bincount(group := squares_of(surface, cell)[1])
    heights = group_quantile(group, above, len(counts), 0.5)
    xy = np.column_stack([group_mean(group, axis, len(counts)) for axis in surface[:, XY].T])
    is_judged = counts >= min(MIN_CLASSED, counts.max())
    xy, heights = xy[is_judged], heights[is_judged]
    share = min(cell**2, polygon.area / len(xy))
    misfits = []
    for sign in (1, -1):
        off = np.flatnonzero(sign * heights > MAX_MISFIT + ROUGHNESSES * rough)
        is_most = len(off) * share > polygon.area / 2
        for members in [off] if is_most else (off[own] for own in clusters(xy[off], 3 * cell)):
            if is_most or len(members) >= MIN_CELLS:
                patch = np.argmin(np.hypot(*(surface[:, XY] - xy[members].mean(axis=0)).T))
                misfits.append(
                    Misfit(surface[patch, XY], float(np.median(heights[members])), share * len(members))
                )
    return Fit(len(surface), float(np.median(above)), rms(heights), share * len(xy), misfits)
