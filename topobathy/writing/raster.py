"""Rasters: gathered block by block in scratch, then written as Cloud Optimized GeoTIFFs."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from xml.etree.ElementTree import Element, ElementTree, SubElement  # nosec B405: writes XML, parses none

import numpy as np
import rasterio
import rasterio.shutil
from affine import Affine
from rasterio.dtypes import dtype_rev, typename_fwd
from rasterio.enums import ColorInterp
from rasterio.windows import Window

from ..arrays import Array
from ..errors import TopobathyError
from ..runtime.sidecars import tile_folder
from ..surface.grid import Grid
from ..reading.georeference import Georeference
from .failures import checked_write

NODATA = -999999.0
SUFFIXES = (".tif", ".tiff", ".img")
MAX_TILES = 20_000


class BlockRaster:
    """Floats use NaN for no data and integers 0. Blocks that are never written take no room."""

    def __init__(
        self, grid: Grid, georeference: Georeference, scratch: Path, dtype: str = "float32", bands: int = 1
    ) -> None:
        self.grid, self._samples = grid, [np.empty(0)]
        self.blocks: list[Grid] = []
        self._georeference, self._is_float = georeference, dtype.startswith("float")
        self._path = Path(tempfile.mkdtemp(prefix="raster-", dir=scratch)) / "blocks.tif"
        # Rounding undoes the trip through metres, so that a 3 ft cell is 3 ft to the last bit.
        cell = round(grid.cell / georeference.xy, 10)
        self._file = rasterio.open(
            self._path,
            "w+",
            driver="GTiff",
            height=grid.shape[0],
            width=grid.shape[1],
            count=bands,
            dtype=dtype,
            nodata=NODATA if self._is_float else 0 if bands == 1 else None,
            crs=georeference.wkt,
            transform=Affine(cell, 0, grid.west * cell, 0, -cell, grid.north * cell),
            tiled=True,
            sparse_ok=True,
            bigtiff="IF_SAFER",
        )
        if bands == 4:
            self._file.colorinterp = [ColorInterp.red, ColorInterp.green, ColorInterp.blue, ColorInterp.alpha]

    def write(self, block: Grid, values: Array) -> None:
        if self._is_float:
            known = values[np.isfinite(values)]
            # A copy, since a slice would keep the whole block in memory.
            step = max(1, min(self.grid.size // 1_000_000, len(known) // 500))
            self._samples.append(known[::step].copy())
            values = np.where(np.isfinite(values), values, NODATA)
        bands = values.reshape(-1, *block.shape).astype(self._file.dtypes[0])
        with checked_write(self._path):
            self._file.write(bands, window=self._window(block))
        self.blocks.append(block)

    def _window(self, block: Grid) -> Window:
        return Window.from_slices(*self.grid.slices(block))

    def read(self) -> Iterator[tuple[Grid, Array]]:
        for block in self.blocks:
            # Reading makes GDAL write out what it has cached.
            with checked_write(self._path):
                values = self._file.read(1, window=self._window(block))
            yield block, np.where(values == NODATA, np.nan, values)

    def quantiles(self, *shares: float) -> list[float]:
        """From an even sample of the cells; zeros if there are none."""
        sample = np.concatenate(self._samples)
        return np.quantile(sample, shares).tolist() if len(sample) else [0.0] * len(shares)

    @property
    def is_empty(self) -> bool:
        return not any(map(len, self._samples))

    def save(
        self,
        path: Path,
        unit: str = "",
        world_file: bool = False,
        tile_cells: int = 0,
        tile_format: str = "tif",
    ) -> None:
        if unit:
            self._file.units = [unit]
        with checked_write(self._path):
            self._file.close()
        # Some readers reject sparse files, so only a large raster that is mostly void is one.
        is_sparse = self.grid.size > max(10**8, 4 * sum(block.size for block in self.blocks))
        # Each tile is copied once, so a larger cache would only add to the job's peak of memory.
        with checked_write(path), rasterio.Env(GDAL_CACHEMAX=2**22), rasterio.open(self._path) as source:
            _translate(source, path, world_file, is_sparse)
            if tile_cells:
                self._cut(source, path, tile_cells, tile_format, world_file)
        self._path.unlink()

    def _cut(self, source: Any, path: Path, side: int, suffix: str, world_file: bool) -> None:
        """Whole tiles, whose corners are multiples of the tile size, and a VRT that joins them."""
        corners = {
            (column * side, row * side)
            for block in self.blocks
            for column in range(block.west // side, (block.east - 1) // side + 1)
            for row in range(block.south // side, (block.north - 1) // side + 1)
        }
        folder, cell, empty = tile_folder(path), source.transform.a, source.nodata or 0
        folder.mkdir()
        written = {}
        for west, south in sorted(corners):
            tile = Grid(self.grid.cell, west, south, west + side, south + side)
            part = tile.overlap(self.grid) or tile
            values = np.full((source.count, side, side), empty, source.dtypes[0])
            values[(slice(None), *tile.slices(part))] = source.read(window=self._window(part))
            if (values == empty).all():
                continue
            transform = Affine(cell, 0, west * cell, 0, -cell, tile.north * cell)
            name = folder / f"{path.stem}_{west * cell:.12g}_{south * cell:.12g}.{suffix}"
            with rasterio.open(
                "",
                "w+",
                **source.meta | {"driver": "MEM", "width": side, "height": side, "transform": transform},
            ) as piece:
                piece.write(values)
                piece.colorinterp = source.colorinterp
                _translate(piece, name, world_file)
            written[name] = tile
        _write_vrt(path.with_suffix(".vrt"), source, self.grid, written)


def cells_per_tile(grid: Grid, tile_size: float | None, georeference: Georeference) -> int:
    cells = (tile_size or 0) * georeference.xy / grid.cell
    if abs(cells - round(cells)) > 1e-6 or cells > 20_000:
        raise TopobathyError(
            f"TILE_SIZE is {tile_size:g}, which is not a whole number of cells of "
            f"{grid.cell / georeference.xy:g} "
            "(20,000 at most). Change it or CELL_SIZE."
        )
    if cells and grid.size / cells**2 > MAX_TILES:
        raise TopobathyError(f"TILE_SIZE is {tile_size:g}, which makes over {MAX_TILES:,} tiles. Raise it.")
    return round(cells)


def _translate(source: Any, path: Path, world_file: bool, is_sparse: bool = False) -> None:
    if path.suffix.lower() == ".img":
        rasterio.shutil.copy(source, path, driver="HFA", compressed="YES")
    else:
        rasterio.shutil.copy(
            source,
            path,
            driver="COG",
            compress="DEFLATE",
            level=1,
            predictor="YES",
            overview_resampling="AVERAGE",
            num_threads="ALL_CPUS",
            sparse_ok=str(is_sparse).upper(),
            bigtiff="IF_SAFER",
        )
    if world_file:
        a, b, c, d, e, f = (source.transform @ Affine.translation(0.5, 0.5))[:6]
        suffix = ".igw" if path.suffix.lower() == ".img" else ".tfw"
        path.with_suffix(suffix).write_text("".join(f"{value:.10f}\n" for value in (a, d, b, e, c, f)))


def _write_vrt(path: Path, source: Any, grid: Grid, tiles: dict[Path, Grid]) -> None:
    root = Element("VRTDataset", rasterXSize=str(source.width), rasterYSize=str(source.height))
    SubElement(root, "SRS").text = source.crs.to_wkt()
    SubElement(root, "GeoTransform").text = ",".join(map(repr, source.transform.to_gdal()))
    for number, meaning in enumerate(source.colorinterp, 1):
        band = SubElement(
            root, "VRTRasterBand", dataType=typename_fwd[dtype_rev[source.dtypes[0]]], band=str(number)
        )
        SubElement(band, "ColorInterp").text = meaning.name.title()
        if source.nodata is not None:
            SubElement(band, "NoDataValue").text = repr(source.nodata)
        for name, tile in tiles.items():
            item, size = (
                SubElement(band, "SimpleSource"),
                {"xSize": str(tile.shape[1]), "ySize": str(tile.shape[0])},
            )
            SubElement(item, "SourceFilename", relativeToVRT="1").text = name.relative_to(
                path.parent
            ).as_posix()
            SubElement(item, "SourceBand").text = str(number)
            SubElement(item, "SrcRect", size, xOff="0", yOff="0")
            SubElement(
                item, "DstRect", size, xOff=str(tile.west - grid.west), yOff=str(grid.north - tile.north)
            )
    ElementTree(root).write(path, encoding="utf-8")
