"""Cuts areas to the bounds of blocks."""

from __future__ import annotations

import math
from functools import lru_cache

import shapely

from ..arrays import Bounds, Geometry, grown

# An area of more vertices than this is cut by way of nested squares, of which the least has this side (m).
_LARGE_AREA, _DISTRICT, _KEPT_SQUARES = 20_000, 1024.0, 64
_NOTHING = shapely.MultiPolygon()


def clipped(area: Geometry, bounds: Bounds) -> Geometry:
    """For a task's argument. In normal form, it is the same whatever has changed elsewhere."""
    is_large = shapely.get_num_coordinates(area) > _LARGE_AREA
    return cut_to(_district(_Same(area), bounds) if is_large else area, bounds).normalize()


class _Same:
    """A key that stands for one very geometry. Hashing its coordinates would take as long as cutting it."""

    def __init__(self, area: Geometry) -> None:
        self.area = area

    def __hash__(self) -> int:
        return id(self.area)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Same) and other.area is self.area


def _district(whole: _Same, bounds: Bounds) -> Geometry:
    """Enough of an area for those bounds. Cutting the whole for each block takes its size squared."""
    side = _DISTRICT
    while side < 2 * max(bounds[2] - bounds[0], bounds[3] - bounds[1]):
        side *= 2
    column, row = (math.floor((low + high) / 2 / side) for low, high in zip(bounds[:2], bounds[2:]))
    return _square(whole, side, column, row)


@lru_cache(_KEPT_SQUARES)
def _square(whole: _Same, side: float, column: int, row: int) -> Geometry:
    """With a margin, cut from the square of twice the side. Blocks come in runs, so a few are kept."""
    west, south, east, north = whole.area.bounds
    if side >= max(east - west, north - south):
        return whole.area
    box = (column * side, row * side, (column + 1) * side, (row + 1) * side)
    return cut_to(_square(whole, 2 * side, column // 2, row // 2), grown(box, 0.3 * side))


def cut_to(area: Geometry, bounds: Bounds) -> Geometry:
    """The polygonal part of an area inside bounds."""
    if area.is_empty:
        return _NOTHING
    pieces = shapely.get_parts(area)
    boxes = shapely.bounds(pieces).reshape(-1, 4)
    pieces = pieces[(boxes[:, :2] <= bounds[2:]).all(axis=1) & (boxes[:, 2:] >= bounds[:2]).all(axis=1)]
    if not len(pieces):
        return _NOTHING
    pieces = shapely.get_parts(shapely.get_parts(shapely.intersection(pieces, shapely.box(*bounds))))
    pieces = pieces[shapely.area(pieces) > 0]
    return shapely.multipolygons(pieces) if len(pieces) else _NOTHING
