"""Polygon operations that the methods share."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from ..arrays import Array, Bounds, Geometry, X, Y
from .grid import Grid
from .masks import dilated


def parts(geometries: Any) -> Array:
    """The polygons in anything, without the lines and points that overlays leave."""
    pieces = shapely.get_parts(shapely.get_parts(geometries))
    return pieces[shapely.area(pieces) > 0]


def merged(geometries: Any) -> Geometry:
    return shapely.MultiPolygon(list(parts(shapely.union_all(parts(geometries)))))


def inside(area: Geometry, limit: Geometry) -> Geometry:
    """For choosing blocks. Only the polygons that cross the limit are overlaid, and none are joined."""
    polygons = parts(area)
    shapely.prepare(limit)
    crosses = ~shapely.contains_properly(limit, polygons)
    return shapely.MultiPolygon([*polygons[~crosses], *parts(shapely.intersection(polygons[crosses], limit))])


def repaired(geometries: Any) -> Any:
    return shapely.make_valid(geometries, method="structure", keep_collapsed=False)


@lru_cache(maxsize=4)
def simplified(flat: Geometry, tolerance: float) -> Geometry:
    """Remembered: levelling asks again and again, and a million vertices take two seconds."""
    return flat.simplify(tolerance)


def in_order(polygons: Array) -> Array:
    """From west to east and in normal form, so that nothing depends on how they were drawn."""
    polygons = shapely.normalize(polygons)
    return polygons[np.lexsort(shapely.bounds(polygons).reshape(-1, 4).T[::-1])]


def holes(polygon: Geometry) -> Array:
    return shapely.polygons(shapely.get_rings(polygon)[1:])


def keeping_holes(polygon: Geometry, keep: Array) -> Geometry:
    return shapely.Polygon(polygon.exterior, list(shapely.get_rings(polygon)[1:][keep]))


def without_small_holes(polygon: Geometry, min_area: float) -> Geometry:
    return keeping_holes(polygon, shapely.area(holes(polygon)) >= min_area)


def opened(area: Geometry, radius: float) -> Geometry:
    """What a disc of the radius can reach inside the area."""
    return area.buffer(-radius, quad_segs=6).buffer(radius, quad_segs=6)


def closed(area: Geometry, radius: float) -> Geometry:
    return area.buffer(radius, quad_segs=6).buffer(-radius, quad_segs=6)


def clusters(area: Geometry, distance: float) -> list[Geometry]:
    """The area in pieces that are more than twice the distance apart."""
    polygons = parts(area)
    margins = (shapely.bounds(polygons).reshape(-1, 4) + distance * np.array([-1, -1, 1, 1])).T
    tree = shapely.STRtree(polygons)
    return [
        shapely.multipolygons(polygons[np.sort(tree.query(reach, "intersects"))])
        for reach in parts(shapely.union_all(shapely.box(*margins)))
    ]


def contains(area: Geometry, xy: Array) -> Array:
    return contains_points(area, xy[:, 0], xy[:, 1])


def contains_points(area: Geometry, x: Array, y: Array) -> Array:
    """Exact, edge included."""
    if len(x) < 50_000 or area.is_empty:
        shapely.prepare(area)
        return shapely.intersects_xy(area, x, y)
    return Region(area, (x.min(), y.min(), x.max(), y.max())).contains(x, y)


def sorted_in_box(points: Array, bounds: Bounds) -> Array:
    """Those of some rows that lie in the bounds. The rows are sorted by x."""
    west, south, east, north = bounds
    points = points[np.searchsorted(points[:, X], west) : np.searchsorted(points[:, X], east, "right")]
    return points[(points[:, Y] >= south) & (points[:, Y] <= north)]


def sorted_within(points: Array, area: Geometry) -> Array:
    """Those of some rows that lie in the area. The rows are sorted by x."""
    points = sorted_in_box(points, area.bounds)
    return points[contains(area, points)]


def near_outline(area: Geometry, grid: Grid) -> Array:
    """The cells whose centre may be on another side of the outline than a point in them, or just by them."""
    return dilated(grid.mask(None if area.is_empty else area.boundary, touched=True), 1.5)


class Region:
    """An area made ready for many points in some bounds: only those near the outline are tested singly."""

    def __init__(self, area: Geometry, bounds: Bounds) -> None:
        shapely.prepare(area)
        side = max(bounds[2] - bounds[0], bounds[3] - bounds[1], 1)
        self._area, self._grid = area, Grid.covering(bounds, side / 800).padded(1)
        states = np.where(near_outline(area, self._grid), np.uint8(2), self._grid.mask(area))
        self._states = states.ravel()

    def contains(self, x: Array, y: Array) -> Array:
        states = self._states.take(self._grid.index(x, y))
        doubtful = np.flatnonzero(states == 2)
        states[doubtful] = shapely.intersects_xy(self._area, x[doubtful], y[doubtful])
        return states.view(bool)


def mean_width(polygons: Any) -> Any:
    """The width of a long strip with the same area and perimeter."""
    return 2 * shapely.area(polygons) / shapely.length(polygons)


def greatest_width(polygons: Any, tolerance: float | None = None) -> Any:
    """That of the largest disc that fits."""
    return 2 * shapely.length(shapely.maximum_inscribed_circle(polygons, tolerance))


def with_z(shape: Geometry, z: Array | float) -> Geometry:
    """A copy, with one height or one for each vertex."""
    vertices = np.column_stack(np.broadcast_arrays(*shapely.get_coordinates(shape).T, z))
    return shapely.set_coordinates(shapely.force_3d(shape), vertices)


def segments(lines: Any, with_z: bool = False) -> Array:
    """Start and end of every segment of lines or rings, shaped (n, 2, 2) or (n, 2, 3)."""
    coordinates, owner = shapely.get_coordinates(
        shapely.get_parts(lines), include_z=with_z, return_index=True
    )
    joined = owner[1:] == owner[:-1]
    return np.stack([coordinates[:-1][joined], coordinates[1:][joined]], axis=1)
