"""Grids snapped to whole cells, and their division into blocks."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

import numpy as np
import rasterio.features
import shapely
from affine import Affine
from numba import njit

from ..arrays import Array, Bounds, Geometry, grown
from ..errors import TopobathyError
from ..runtime.workers import Workers
from .cutting import clipped_each

MAX_CELLS = 20_000_000_000
MAX_BLOCK_SIDE = 1024
# Blocks within SHORE_REACH (m) of water are halved until they are about this wide (m).
SHORE_BLOCK, SHORE_REACH = 256.0, 32.0
# Coordinates are rounded to 10 µm, which can move a point in feet across the cell edge that it lies on.
EDGE_TOLERANCE = 2e-5
# An area that reaches less far (m) into some bounds only touches them.
_TOUCH = 1e-7
Origin = tuple[float, float]
CRS_ORIGIN = (0.0, 0.0)


@dataclass(frozen=True)
class Grid:
    """Edges count cells from an origin, as a rule the CRS's, so that grids with one cell size line up.

    Arrays on a grid have their first row in the north.
    """

    cell: float
    west: int
    south: int
    east: int
    north: int
    origin: Origin = CRS_ORIGIN

    @classmethod
    def covering(cls, bounds: Bounds, cell: float, slack: float = 0.0, origin: Origin = CRS_ORIGIN) -> Grid:
        """`slack`, in cells, is how far the bounds may stick out without adding a row."""
        west, south = (math.floor((edge - start) / cell + slack) for edge, start in zip(bounds[:2], origin))
        east, north = (math.ceil((edge - start) / cell - slack) for edge, start in zip(bounds[2:], origin))
        return cls(cell, west, south, max(east, west + 1), max(north, south + 1), origin)

    @classmethod
    def for_product(cls, bounds: Bounds, cell: float) -> Grid:
        # A tile that starts a centimetre early still gives a raster of the tile's size.
        grid = cls.covering(bounds, cell, slack=min(0.05, 0.05 / cell))
        if grid.size > MAX_CELLS:
            raise TopobathyError(
                f"A raster of {grid.shape[1]:,} by {grid.shape[0]:,} cells is over the limit of "
                f"{MAX_CELLS:,}. "
                "Raise CELL_SIZE, run distant areas apart, or remove stray points."
            )
        return grid

    @property
    def shape(self) -> tuple[int, int]:
        return (self.north - self.south, self.east - self.west)

    @property
    def size(self) -> int:
        return self.shape[0] * self.shape[1]

    @property
    def bounds(self) -> Bounds:
        (x, y), cell = self.origin, self.cell
        return (self.west * cell + x, self.south * cell + y, self.east * cell + x, self.north * cell + y)

    @property
    def transform(self) -> Affine:
        west, _, _, north = self.bounds
        return Affine(self.cell, 0, west, 0, -self.cell, north)

    def padded(self, cells: int) -> Grid:
        edges = self.west - cells, self.south - cells, self.east + cells, self.north + cells
        return Grid(self.cell, *edges, self.origin)

    def divided(self, times: int) -> Grid:
        """The same ground in smaller cells. With a power of two, no point changes sides by rounding."""
        edges = times * self.west, times * self.south, times * self.east, times * self.north
        return Grid(self.cell / times, *edges, self.origin)

    def overlap(self, other: Grid) -> Grid | None:
        west, south = max(self.west, other.west), max(self.south, other.south)
        east, north = min(self.east, other.east), min(self.north, other.north)
        return (
            Grid(self.cell, west, south, east, north, self.origin) if west < east and south < north else None
        )

    def near(self, bounds: Bounds) -> Grid:
        """All of this grid that bears on those bounds, so that a task does not depend on its far edges."""
        return self.overlap(Grid.covering(bounds, self.cell, origin=self.origin).padded(2)) or self

    def slices(self, part: Grid) -> tuple[slice, slice]:
        rows = slice(self.north - part.north, self.north - part.south)
        return rows, slice(part.west - self.west, part.east - self.west)

    def centres(self, wanted: Array | None = None) -> Array:
        """x and y of the cell centres, row by row."""
        return self.centres_of(np.arange(self.size) if wanted is None else np.flatnonzero(wanted))

    def centres_of(self, cells: Array) -> Array:
        rows, columns = np.divmod(cells, self.shape[1])
        return np.column_stack([self.west + columns + 0.5, self.north - rows - 0.5]) * self.cell + self.origin

    def index(self, x: Array, y: Array, whole: Grid | None = None) -> Array:
        """The flat index of each point's cell, or -1. Points on the rim of `whole` count as inside it."""
        return _index(x, y, float(self.cell), self.nudge, self.frame(whole))

    @property
    def nudge(self) -> tuple[float, float]:
        """What is added to x and y before they are divided into cells."""
        return EDGE_TOLERANCE - self.origin[0], EDGE_TOLERANCE - self.origin[1]

    def frame(self, whole: Grid | None = None) -> Array:
        """The edges of this grid, and those to which positions are clamped."""
        outer = whole or self.padded(1)
        return np.array([(grid.west, grid.south, grid.east, grid.north) for grid in (self, outer)], np.int64)

    def count(self, x: Array, y: Array, whole: Grid | None = None) -> Array:
        return np.bincount(self.index(x, y, whole) + 1, minlength=self.size + 1)[1:].reshape(self.shape)

    def mask(self, area: Geometry, touched: bool = False) -> Array:
        """The cells whose centre is in the area, or all that it touches."""
        if area is None or area.is_empty:
            return np.zeros(self.shape, bool)
        return rasterio.features.rasterize(
            _as_geojson(area), self.shape, transform=self.transform, all_touched=touched, dtype="uint8"
        ).view(bool)

    def hull(self, mask: Array) -> Geometry:
        """The convex hull of the centres of a mask's cells."""
        rows = np.flatnonzero(mask.any(axis=1))
        columns = np.append(mask.argmax(axis=1)[rows], self.shape[1] - 1 - mask[:, ::-1].argmax(axis=1)[rows])
        ends = np.column_stack([self.west + columns + 0.5, self.north - np.tile(rows, 2) - 0.5])
        return shapely.linestrings(ends * self.cell + self.origin).convex_hull

    def outline(self, mask: Array) -> Array:
        """The cells of a mask as polygons, on coordinates that agree between blocks."""
        if mask.all():
            return np.array([shapely.box(*self.bounds)])
        in_cells = Affine(1, 0, self.west, 0, -1, self.north)
        shapes = (
            rasterio.features.shapes(mask.astype(np.uint8), mask, transform=in_cells) if mask.any() else ()
        )
        polygons = [shape["coordinates"] for shape, _ in shapes]
        if not polygons:
            return np.empty(0, object)
        rings = list(chain.from_iterable(polygons))
        corners = np.fromiter(chain.from_iterable(chain.from_iterable(rings)), float).reshape(-1, 2)
        ring, polygon = (np.repeat(np.arange(len(own)), list(map(len, own))) for own in (rings, polygons))
        return shapely.polygons(
            shapely.linearrings(corners * self.cell + self.origin, indices=ring), indices=polygon
        )

    def blocks(self, size: float, area: Geometry, water: Geometry = None) -> list[Grid]:
        """The blocks, about `size` across, that have some of an area within a cell.

        Halving the range at each step keeps the cost in line with the area, not its bounding box. Blocks at
        `water` are smaller, so that an edit to it has little redone.
        """
        side, found = int(np.clip(round(size / self.cell), 1, MAX_BLOCK_SIDE)), []

        def is_divisible(side: int) -> bool:
            return side > 1 and side * self.cell > 1.2 * SHORE_BLOCK

        def split(grid: Grid, near: Array, wet: Array, side: int) -> None:
            near = _meeting(near, grown(grid.bounds, self.cell - _TOUCH))
            if not len(near):
                return
            wet = _meeting(wet, grown(grid.bounds, SHORE_REACH))
            while not (columns := (grid.east - 1) // side - grid.west // side) + (
                rows := (grid.north - 1) // side - grid.south // side
            ):
                if not (is_divisible(side) and len(wet)):
                    return found.append(grid)
                side = (side + 1) // 2
            if columns > rows:
                middle = (grid.west // side + (columns + 1) // 2) * side
                halves = replace(grid, east=middle), replace(grid, west=middle)
            else:
                middle = (grid.south // side + (rows + 1) // 2) * side
                halves = replace(grid, north=middle), replace(grid, south=middle)
            for half in halves:
                split(half, near, wet, side)

        split(self, _indexed(area), _indexed(water if is_divisible(side) else None), side)
        return found

    def pieces(
        self, size: float, area: Geometry, workers: Workers, water: Geometry = None
    ) -> dict[Grid, Geometry]:
        """The same blocks, each with the part of the area near it."""
        blocks = self.blocks(size, area, water)
        return dict(zip(blocks, clipped_each(area, [grown(b.bounds, self.cell) for b in blocks], workers)))


def _indexed(area: Geometry) -> Array:
    """Copies of its polygons, so that their indexes do not outlast the search."""
    polygons = shapely.get_parts(shapely.get_parts(area))
    shapely.prepare(polygons)
    return polygons[shapely.area(polygons) > 0]


def _meeting(polygons: Array, bounds: Bounds) -> Array:
    return polygons[shapely.intersects(polygons, shapely.box(*bounds))] if len(polygons) else polygons


def _as_geojson(area: Geometry) -> list[dict[str, Any]]:
    """Of each polygon and line. shapely's own takes the vertices one by one, five times as slowly."""
    pieces, found = shapely.get_parts(shapely.get_parts(area)), []
    for piece in pieces[~shapely.is_empty(pieces)]:
        if piece.geom_type == "Polygon":
            rings = [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(piece)]
            found.append({"type": "Polygon", "coordinates": rings})
        elif piece.geom_type == "LineString":
            found.append({"type": "LineString", "coordinates": shapely.get_coordinates(piece).tolist()})
        else:
            found.append(piece.__geo_interface__)
    return found


@njit(cache=True, error_model="numpy")
def _index(x: Array, y: Array, cell: float, nudge: tuple[float, float], frame: Array) -> Array:
    cells, (west, south, east, north) = np.empty(len(x), np.int64), frame[0]
    first_column, first_row, end_column, end_row = frame[1]
    for i in range(len(x)):
        column = min(max(math.floor((x[i] + nudge[0]) / cell), first_column), end_column - 1)
        row = min(max(math.floor((y[i] + nudge[1]) / cell), first_row), end_row - 1)
        inside = (column >= west) & (column < east) & (row >= south) & (row < north)
        cells[i] = (north - 1 - row) * (east - west) + column - west if inside else -1
    return cells


def blocks_over(
    area: Geometry, cell: float, size: float, water: Geometry = None, origin: Origin = CRS_ORIGIN
) -> list[Grid]:
    if area.is_empty:
        return []
    return Grid.covering(area.bounds, cell, origin=origin).blocks(size, area, water)
