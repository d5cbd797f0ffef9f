"""Cuts areas to the bounds of blocks."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import lru_cache, partial

import numpy as np
import shapely

from ..arrays import Array, Bounds, Geometry, group_members, grown, squares_of
from ..runtime.memo import Stored
from ..runtime.workers import Workers

# An area of more vertices than this is cut by way of nested squares, of which the least has this side (m).
_LARGE_AREA, _DISTRICT, _KEPT_SQUARES = 20_000, 1024.0, 64
# An area of no more vertices than this is quicker to cut than to send.
_SMALL_AREA = 500
# The side (m) of the squares whose districts share a part of a large area, and the margin of any such part.
_REGION, _MARGIN = 8 * _DISTRICT, 64.0
_NOTHING = shapely.MultiPolygon()


def clipped(area: Geometry, bounds: Bounds) -> Geometry:
    """For a task's argument. In normal form, it is the same whatever has changed elsewhere."""
    return cut_to(_district(_Same(area), bounds) if _is_large(area) else area, bounds).normalize()


def clipped_each(area: Geometry | None, places: Sequence[Bounds], workers: Workers) -> list[Geometry]:
    """`clipped` to each of many bounds, by the workers. Where there is no area, each gets None."""
    if area is None:
        return [None] * len(places)
    if shapely.get_num_coordinates(area) <= _SMALL_AREA or not places:
        return [clipped(area, bounds) for bounds in places]
    boxes, whole = np.array(places, float), workers.memo.keep(area)
    regions = _by_square(boxes, _REGION)
    sources = [whole] * len(regions)
    if _is_large(area) and len(regions) > 1:
        sources = workers.beforehand([partial(_region, whole, boxes[own]) for own in regions])
    districts = [
        (source, region[own])
        for source, region in zip(sources, regions)
        for own in _by_square(boxes[region], _DISTRICT)
    ]
    pieces = np.empty(len(boxes), object)
    tasks = [partial(_pieces, source, boxes[own]) for source, own in districts]
    for (_, own), cut in zip(districts, workers.beforehand(tasks)):
        pieces[own] = cut
    return list(pieces)


def _is_large(area: Geometry) -> bool:
    return bool(shapely.get_num_coordinates(area) > _LARGE_AREA)


def _by_square(boxes: Array, side: float) -> list[Array]:
    """The indices of those whose middles lie in each square."""
    squares, square = squares_of((boxes[:, :2] + boxes[:, 2:]) / 2, side)
    return group_members(square, len(squares))


def _around(area: Geometry, boxes: Array) -> Geometry:
    hull = (*boxes[:, :2].min(axis=0), *boxes[:, 2:].max(axis=0))
    return cut_to(area, grown(hull, _MARGIN)) if _is_large(area) else area


def _region(whole: Stored[Geometry], boxes: Array) -> Stored[Geometry]:
    return Stored(_around(whole.load(), boxes))


def _pieces(source: Stored[Geometry], boxes: Array) -> list[Geometry]:
    area = _around(source.load(), boxes)
    return [cut_to(area, tuple(bounds)).normalize() for bounds in boxes]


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
