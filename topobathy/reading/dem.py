"""Reads a DEM that someone else may have made."""

from __future__ import annotations

import operator
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS, Transformer
from rasterio.errors import RasterioError
from rasterio.windows import Window

from ..arrays import Array, Bounds
from ..errors import TopobathyError
from .georeference import Georeference, Stated, resolve, same_crs

_BAND_UNITS = {"m": "m", "metre": "m", "meter": "m", "foot": "ft", "us survey foot": "ftUS"}
# No ground is this far from any datum, so such a value is a NoData that the file does not declare.
_IMPOSSIBLE = (-9990.0, 32000.0)
# Positions are sampled by squares of this many cells across.
_PAGE = 256


@contextmanager
def open_raster(path: Path) -> Iterator[Any]:
    try:
        with warnings.catch_warnings(), rasterio.Env(GTIFF_REPORT_COMPD_CS=True):
            warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
            with rasterio.open(path) as file:
                yield file
    except RasterioError as error:
        raise TopobathyError(f"{path} cannot be read as a raster ({error}). Check the file.") from error


def stated_by_raster(file: Any) -> Stated:
    stated = Stated.of(CRS.from_wkt(file.crs.to_wkt()) if file.crs else None)
    return replace(stated, z_unit=stated.z_unit or _BAND_UNITS.get((file.units[0] or "").lower()))


class Dem:
    """Positions and heights come out in metres."""

    def __init__(
        self,
        path: Path,
        crs: str | None,
        z_unit: str | None,
        warn: Callable[[str], None],
        like: Georeference | None = None,
    ) -> None:
        """What the file does not state is taken from `like`, the data that it is compared with."""
        self.path = path
        with open_raster(path) as file:
            stated, shape, transform = stated_by_raster(file), file.shape, file.transform
            if file.count != 1 or transform.b or transform.d or transform.is_identity:
                raise TopobathyError(
                    f"{path} is not a single-band, north-up raster with a position. Give a DEM."
                )
        if like is not None:
            like.check_datum(str(path), stated)
            if stated.horizontal is None:
                warn(f"{path} has no CRS and is taken to be in {like.horizontal.name}.")
            stated = replace(stated, horizontal=stated.horizontal or like.horizontal)
            shares_crs = same_crs(stated.horizontal or like.horizontal, like.horizontal)
            if stated.z_unit is None and shares_crs:
                if like.z != 1 or like.xy != 1:
                    warn(f"{path} states no unit for heights, so that of the points is used.")
                stated = replace(stated, z_unit=like.z_unit)
            crs = z_unit = None
        self.georeference = resolve({str(path): stated}, crs, z_unit, warn)
        self._place(shape, transform)

    def _place(self, shape: tuple[int, int], transform: Any) -> None:
        self.shape, self._transform = shape, transform
        self.transform = rasterio.Affine.scale(self.georeference.xy) @ transform
        self.cell = abs(self.transform.a)

    @property
    def bounds(self) -> Bounds:
        (x0, y0), (x1, y1) = self.transform @ (0, 0), self.transform @ self.shape[::-1]
        return (min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))

    def part(self, row: int, column: int, rows: int, columns: int) -> Dem:
        """All that a task needs in order to read that window."""
        return self

    def _read_inside(self, row: int, column: int, rows: int, columns: int) -> Array:
        with open_raster(self.path) as file:
            values = file.read(1, window=Window(column, row, columns, rows), masked=True)
            values = values.astype(np.float64).filled(np.nan) * file.scales[0] + file.offsets[0]
        return np.where(
            (values > _IMPOSSIBLE[0]) & (values < _IMPOSSIBLE[1]), values * self.georeference.z, np.nan
        )

    def read(self, row: int, column: int, rows: int, columns: int) -> Array:
        """A window, which may reach beyond the raster."""
        heights = np.full((rows, columns), np.nan)
        top, left = max(row, 0), max(column, 0)
        bottom, right = min(row + rows, self.shape[0]), min(column + columns, self.shape[1])
        if top < bottom and left < right:
            inside = self._read_inside(top, left, bottom - top, right - left)
            heights[top - row : bottom - row, left - column : right - column] = inside
        return heights

    def read_on(self, other: Dem, row: int, column: int, rows: int, columns: int) -> Array:
        """At the cell centres of a window of another DEM."""
        is_aligned = self.transform == other.transform
        if is_aligned and same_crs(self.georeference.horizontal, other.georeference.horizontal):
            return self.read(row, column, rows, columns)
        cells = np.indices((rows, columns)).reshape(2, -1) + [[row], [column]]
        return self.sample(other.centres(*cells), other.georeference)[0].reshape(rows, columns)

    def centres(self, rows: Array, columns: Array) -> Array:
        return np.column_stack(self.transform @ (columns + 0.5, rows + 0.5))

    def sample(
        self, xy: Array, georeference: Georeference, run: Callable[[Any], Any] = operator.call
    ) -> tuple[Array, Array]:
        """The height of the cell that holds each position, and whether it is on the raster at all.

        `run` is given the reading of each page as a task, which a memo may then spare.
        """
        x, y = (xy / georeference.xy).T
        if not same_crs(georeference.horizontal, self.georeference.horizontal):
            x, y = Transformer.from_crs(
                georeference.horizontal, self.georeference.horizontal, always_xy=True
            ).transform(x, y)
        columns, rows = np.floor(np.round(~self._transform @ (x, y), 7))
        inside = (rows >= 0) & (rows < self.shape[0]) & (columns >= 0) & (columns < self.shape[1])
        heights, index = np.full(len(xy), np.nan), np.flatnonzero(inside)
        rows, columns = rows[index].astype(np.int64), columns[index].astype(np.int64)
        pages = rows // _PAGE * self.shape[1] + columns // _PAGE
        for page in np.unique(pages):
            r, c = rows[pages == page], columns[pages == page]
            window = (int(r.min()), int(c.min()), int(np.ptp(r)) + 1, int(np.ptp(c)) + 1)
            heights[index[pages == page]] = run(partial(_cells_of, self.part(*window), window, r, c))
        return heights, inside


def _cells_of(dem: Dem, window: tuple[int, int, int, int], rows: Array, columns: Array) -> Array:
    return dem.read(*window)[rows - window[0], columns - window[1]]
