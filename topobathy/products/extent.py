"""The ground that a survey covers, and that it was meant to."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..errors import TopobathyError
from ..reading.georeference import Georeference
from ..reading.layers import Layer
from ..reading.store import PointStore
from ..runtime.graph import given, product
from ..runtime.job import job_workers
from ..runtime.workers import Workers
from ..surface.footprint import Footprint, find_footprint
from ..surface.grid import Grid
from ..surface.polygons import merged, parts, repaired
from .inputs import boundary_layer, georeference
from .points import points

MAX_CELLS_PER_POINT = 100
# In metres and in feet. The USGS specification allows no coarser cell at the fine levels.
USUAL_CELL, FINE_CELL, FINE_LEVELS = (1.0, 3.0), (0.5, 1.0), ("QL0", "QL1")


@product()
def footprint(store: PointStore = points, workers: Workers = job_workers) -> Footprint:
    return find_footprint(store, workers)


@given
def default_cell(quality_level: str, georeference: Georeference = georeference) -> float:
    """Of a DEM, in the data's unit."""
    metres, feet = FINE_CELL if quality_level in FINE_LEVELS else USUAL_CELL
    return feet if georeference.xy_unit in ("ft", "ftUS") else metres


@dataclass(frozen=True)
class Extent:
    """The ground that products cover, and their grids."""

    store: PointStore
    georeference: Georeference
    boundary: Geometry
    # Of a DEM, in the data's unit.
    default_cell: float

    def bounded(self, area: Geometry) -> Geometry:
        return area if self.boundary is None else merged(area.intersection(self.boundary))

    def grid(self, cell_size: float | None, multiple: int = 1) -> Grid:
        """CELL_SIZE, or a multiple of the default cell, over the points."""
        store = self.store
        grid = Grid.for_product(
            store.bounds, self.georeference.xy * (cell_size or multiple * self.default_cell)
        )
        if cell_size and store.cover.area / grid.cell**2 > max(10**8, MAX_CELLS_PER_POINT * store.count()):
            raise TopobathyError(
                f"CELL_SIZE is {cell_size:g}, which is over the limit of {MAX_CELLS_PER_POINT} cells to a "
                f"point. Raise it: the pulses are about {store.spacing / self.georeference.xy:.2g} apart."
            )
        return grid

    def chance_gap(self, grid: Grid) -> int:
        """The radius, in cells, of the gaps that the spacing of the pulses leaves by chance."""
        return int(np.clip(np.ceil(1.5 * self.store.spacing / grid.cell), 1, 50))


@product(is_kept=False)
def extent(
    layer: Layer | None = boundary_layer,
    store: PointStore = points,
    georeference: Georeference = georeference,
    cell: float = default_cell,
) -> Extent:
    boundary = layer and merged(shapely.force_2d(repaired(layer.geometries)))
    if layer and not shapely.intersects(boundary, shapely.box(*store.bounds)):
        raise TopobathyError(f"{layer.name} does not overlap the points. Check the CRS of both.")
    return Extent(store, georeference, boundary, cell)


def surveyed(footprint: Footprint, water: Geometry, extent: Extent, workers: Workers) -> Geometry:
    """The footprint with the water that runs off it, inside the boundary. Waters may overlap."""
    polygons = parts(water)
    shapely.prepare(footprint.area)
    if not len(beyond := polygons[~shapely.covers(footprint.area, polygons)]):
        return extent.bounded(merged(footprint.area))
    (area,) = workers.beforehand([partial(_widened, footprint.area, beyond, footprint.envelope)])
    return extent.bounded(area)


def _widened(area: Geometry, water: Array, envelope: Geometry) -> Geometry:
    return merged([area, merged(water).intersection(envelope)])


def overlapping(layer: Layer, store: PointStore) -> Layer:
    near = shapely.box(*store.bounds).buffer(100)
    if len(layer.geometries) and not shapely.intersects(shapely.envelope(layer.geometries), near).any():
        raise TopobathyError(f"{layer.name} does not overlap the points. Check the CRS of both.")
    return layer
