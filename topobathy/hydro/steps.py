"""Weirs, locks, sluices, dams and falls: the lines across the water at which its level drops."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import shapely

from ..arrays import XY, Array, Geometry, Z, group_quantile
from ..surface.polygons import contains, in_order, merged, parts
from .jumps import SIDE
from .observations import BANK_QUANTILE, MIN_CLASSED, Gauges
from .trends import pair_slopes

# This far (m) from a line is clear of it.
_BESIDE = 0.2


@dataclass(frozen=True)
class Step:
    """The upper water is on the left of the line."""

    line: Geometry
    # How far (m) beyond the line the water may still be falling.
    face: float = 0.0
    height: float = 0.0
    # Where else the middle of the line could lie, for all that the points show.
    room: Geometry = None

    @property
    def doubt(self) -> float:
        """How far (m) it may be from where it is drawn."""
        corners = shapely.points(shapely.get_coordinates(self.room))
        return float(shapely.distance(self.line, corners).max(initial=0))

    def beside(self, at: float = 0.5) -> Array:
        """A place just above it and one just below, at a share of its length."""
        shares = np.clip([at - 0.01, at + 0.01], 0, 1)
        a, b = shapely.get_coordinates(shapely.line_interpolate_point(self.line, shares, normalized=True))
        left = (b - a)[::-1] * (-1, 1) * _BESIDE / np.hypot(*(b - a))
        return (a + b) / 2 + np.array([left, -left])


def cut(polygon: Geometry, steps: list[Step]) -> Array:
    """The pieces between the steps. One that the water can also flow round parts nothing."""
    if not steps:
        return np.array([polygon], object)
    polygon = shapely.force_2d(polygon)
    lines = shapely.union_all([polygon.boundary, *(step.line for step in steps)])
    faces = parts(shapely.polygonize(shapely.get_parts(lines)))
    return in_order(faces[contains(polygon, shapely.get_coordinates(shapely.point_on_surface(faces)))])


def clear_of(steps: list[Step], gauges: Gauges) -> Gauges:
    """Without what was seen on a step or beside it, which belongs to neither level."""
    if not steps:
        return gauges
    lines = [step.line for step in steps]
    faces = merged([step.line.buffer(-step.face, single_sided=True) for step in steps if step.face])
    beside, over = (
        merged([*shapely.buffer(lines, m), faces.buffer(m)]) for m in (gauges.band, gauges.patch / 2)
    )
    classed, unclassed = (own[~contains(over, own)] for own in (gauges.classed, gauges.unclassed))
    return replace(gauges.without_banks_in(beside), classed=classed, unclassed=unclassed)


def drop_between(upper: Geometry, lower: Geometry, line: Geometry, gauges: Gauges) -> float:
    """How far the points put one water above another at the line where they meet; NaN if they do not say."""
    reach = line.buffer(SIDE * gauges.patch)
    sides = [gauges.of(merged(shapely.force_2d(side).intersection(reach))) for side in (upper, lower)]
    # Beside the line itself, each side takes in the bank and the returns of the other.
    surfaces = [side.surface[~contains(line.buffer(gauges.patch), side.surface)] for side in sides]
    if min(map(len, surfaces)) >= MIN_CLASSED:
        high, low = (level_at(line, own, gauges.patch, 0.5) for own in surfaces)
    else:
        banks = (side.banks[~contains(line.buffer(gauges.band), side.banks)] for side in sides)
        high, low = (level_at(line, own, gauges.patch, BANK_QUANTILE) for own in banks)
    return high - low


def level_at(line: Geometry, points: Array, spacing: float, quantile: float) -> float:
    """By a robust line through the level at each distance, so that a steep river is no step."""
    if not len(points):
        return np.nan
    keys, group = np.unique(
        shapely.distance(line, shapely.points(points[:, XY])) // spacing, return_inverse=True
    )
    distance, levels = (keys + 0.5) * spacing, group_quantile(group, points[:, Z], len(keys), quantile)
    slopes = pair_slopes(distance, levels)
    # The slope that three quarters of the pairs bear out.
    slope = np.median([0, *np.quantile(slopes, [0.25, 0.75])]) if len(keys) > 3 else 0.0
    return float(np.median(levels - slope * distance))
