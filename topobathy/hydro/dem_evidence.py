"""What a DEM can say about water when there are no points."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import rasterio.features
import scipy
import shapely

from ..arrays import Array, Geometry, grown
from ..reading.dem import Dem
from ..surface.cutting import clipped
from ..surface.grid import blocks_over
from ..surface.polygons import contains, merged, parts
from .bodies import LAKE, Body
from .observations import NO_SURFACE, Gauges

BLOCK = 1024
# Water in a DEM that was not flattened varies by less than this (m) over five cells, and round its edge.
LEVEL, EDGE_SPREAD = 0.04, 0.15


def _blocks(dem: Dem, pad: int) -> Iterator[tuple[int, int, Array]]:
    for row, column in dem.blocks(BLOCK):
        rows, columns = min(BLOCK, dem.shape[0] - row), min(BLOCK, dem.shape[1] - column)
        yield row, column, dem.read(row - pad, column - pad, rows + 2 * pad, columns + 2 * pad)


def gauges_of(dem: Dem, water: Geometry) -> Gauges:
    """The cells beside the water are its banks. Those inside may have been flattened, so they say nothing."""
    band = max(1.5, 1.5 * dem.cell)
    strip = water.buffer(band).difference(water.buffer(0.25 * dem.cell))
    banks = []
    for row, column, heights in _blocks(dem, 0):
        rows, columns = np.nonzero(np.isfinite(heights))
        cells = np.column_stack([dem.centres(rows + row, columns + column), heights[rows, columns]])
        banks.append(cells[contains(strip, cells)])
    return Gauges.of_unsorted(np.concatenate(banks), NO_SURFACE, NO_SURFACE, band, max(3.0, 2 * dem.cell))


def cells_under(dem: Dem, water: Geometry, spacing: float) -> Array:
    """X, Y and Z of the DEM in the water, on a lattice and sorted by x."""
    found = [np.empty((0, 3))]
    for block in blocks_over(water.intersection(shapely.box(*dem.bounds)), spacing, BLOCK * dem.cell):
        xy = block.centres(block.mask(clipped(water, grown(block.bounds, spacing))))
        found.append(np.column_stack([xy, dem.sample(xy, dem.georeference)[0]]))
    cells = np.concatenate(found)
    cells = cells[np.isfinite(cells[:, 2])]
    return cells[np.lexsort(cells.T[::-1])]


def level_basins(dem: Dem, smallest: float) -> list[Body]:
    """Level areas with higher ground all round. Sloping rivers are not found this way."""
    pieces = []
    for row, column, heights in _blocks(dem, 2):
        spread = scipy.ndimage.maximum_filter(
            np.nan_to_num(heights, nan=1e9), 5
        ) - scipy.ndimage.minimum_filter(np.nan_to_num(heights, nan=-1e9), 5)
        level = (spread < LEVEL)[2:-2, 2:-2]
        shapes = rasterio.features.shapes(
            level.astype(np.uint8), level, transform=rasterio.Affine.translation(column, row)
        )
        pieces += [shapely.geometry.shape(shape) for shape, _ in shapes]
    bodies = []
    for cells in parts(merged(pieces)):
        polygon = shapely.transform(
            cells.buffer(2, join_style="mitre"), lambda c: np.column_stack(dem.transform @ c.T)
        )
        if polygon.area < smallest:
            continue
        inner, outer = (_heights_round(dem, polygon.buffer(cells_out * dem.cell)) for cells_out in (-2.5, 4))
        if (
            len(inner)
            and len(outer)
            and np.ptp(np.quantile(inner, [0.1, 0.9])) < EDGE_SPREAD
            and np.quantile(outer, 0.1) > np.median(inner) + LEVEL
        ):
            bodies.append(Body(polygon, LAKE, confidence=0.5))
    return bodies


def _heights_round(dem: Dem, area: Geometry) -> Array:
    xy = shapely.get_coordinates(shapely.segmentize(shapely.get_exterior_ring(parts(area)), 2 * dem.cell))
    heights = dem.sample(xy, dem.georeference)[0]
    return heights[np.isfinite(heights)]
