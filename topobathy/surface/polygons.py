"""Polygon operations that the methods share."""

from __future__ import annotations

from typing import Any

import numpy as np
import shapely
from scipy import ndimage

from ..arrays import Array, Geometry
from .grid import Grid


def parts(geometries: Any) -> Array:
    """The polygons in anything, without the lines and points that overlays leave."""
    pieces = shapely.get_parts(shapely.get_parts(geometries))
    return pieces[shapely.area(pieces) > 0]


def merged(geometries: Any) -> Geometry:
    return shapely.MultiPolygon(list(parts(shapely.union_all(parts(geometries)))))


def repaired(geometries: Any) -> Any:
    return shapely.make_valid(geometries, method="structure", keep_collapsed=False)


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


def contains(area: Geometry, xy: Array) -> Array:
    return contains_points(area, xy[:, 0], xy[:, 1])


def contains_points(area: Geometry, x: Array, y: Array) -> Array:
    """Exact, edge included. Of many points, only those near the outline are tested one by one."""
    shapely.prepare(area)
    if len(x) < 50_000 or area.is_empty:
        return shapely.intersects_xy(area, x, y)
    bounds = (x.min(), y.min(), x.max(), y.max())
    grid = Grid.covering(bounds, max(bounds[2] - bounds[0], bounds[3] - bounds[1], 1) / 400).padded(1)
    cells = grid.index(x, y)
    inside = grid.mask(area).ravel()[cells]
    doubtful = ndimage.maximum_filter(grid.mask(area.boundary, touched=True), 3).ravel()[cells]
    inside[doubtful] = shapely.intersects_xy(area, x[doubtful], y[doubtful])
    return inside


def mean_width(polygons: Any) -> Any:
    """The width of a long strip with the same area and perimeter."""
    return 2 * shapely.area(polygons) / shapely.length(polygons)


def segments(lines: Any, with_z: bool = False) -> Array:
    """Start and end of every segment of lines or rings, shaped (n, 2, 2) or (n, 2, 3)."""
    coordinates, owner = shapely.get_coordinates(
        shapely.get_parts(lines), include_z=with_z, return_index=True
    )
    joined = owner[1:] == owner[:-1]
    return np.stack([coordinates[:-1][joined], coordinates[1:][joined]], axis=1)
