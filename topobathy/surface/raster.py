"""A raster as blocks in the memo. It is never whole in memory."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
import shapely
from affine import Affine

from ..arrays import Array, Geometry
from ..reading.dem import Dem
from ..reading.georeference import Georeference
from ..runtime.memo import Stored
from ..runtime.workers import Workers
from .grid import Grid


@dataclass(frozen=True)
class Patch:
    """Values for some cells of a block, by flat index."""

    cells: Array
    values: Array


@dataclass(frozen=True)
class Block:
    grid: Grid
    values: Stored[Array]
    # Each is laid over what comes before it.
    patches: tuple[Stored[Patch], ...] = ()

    def load(self) -> Array:
        values = self.values.load()
        for patch in (stored.load() for stored in self.patches):
            np.put(values, patch.cells, patch.values)
        return values


@dataclass
class Raster:
    """In the data's own unit. Floats use NaN for no data, and integers 0. Blocks may overhang the grid."""

    grid: Grid
    blocks: list[Block] = field(default_factory=list)
    dtype: str = "float32"
    bands: int = 1

    @classmethod
    def of(
        cls,
        grid: Grid,
        blocks: Iterable[Grid],
        values: Iterable[Stored[Array]],
        dtype: str = "float32",
        bands: int = 1,
    ) -> Raster:
        return cls(grid, [Block(block, stored) for stored, block in zip(values, blocks)], dtype, bands)

    def read(self) -> Iterator[tuple[Grid, Array]]:
        for block in self.blocks:
            if part := self.grid.overlap(block.grid):
                yield part, block.load()[(..., *block.grid.slices(part))]

    def sample(self, workers: Workers | None = None) -> Sample:
        sample = Sample(self.grid)
        parts = ((block, self.grid.overlap(block.grid)) for block in self.blocks)
        tasks = [partial(_block_sample, block, part, sample.step) for block, part in parts if part]
        sample.extend(
            workers.map("Sampling a raster", tasks, 0.02) if workers else (task() for task in tasks)
        )
        return sample


def _block_sample(block: Block, part: Grid, step: int) -> Array:
    return _thinned(block.load()[(..., *block.grid.slices(part))], step)


def _thinned(values: Array, step: int) -> Array:
    known = values[np.isfinite(values)]
    # A copy, since a slice would keep the whole block in memory.
    return known[:: max(1, min(step, len(known) // 500))].copy()


class Sample:
    """An even sample of a raster's values."""

    def __init__(self, grid: Grid) -> None:
        self.step, self._values = grid.size // 1_000_000, [np.empty(0)]

    def add(self, values: Array) -> None:
        self._values.append(_thinned(values, self.step))

    def extend(self, thinned: Iterable[Array]) -> None:
        self._values += thinned

    @property
    def is_empty(self) -> bool:
        return not any(map(len, self._values))

    @property
    def values(self) -> Array:
        return np.concatenate(self._values)

    def quantiles(self, *shares: float) -> list[float]:
        """Zeros if there are no values."""
        return [0.0] * len(shares) if self.is_empty else np.quantile(self.values, shares).tolist()


class OwnDem(Dem):
    """A DEM that we have made, read like one that is supplied."""

    def __init__(self, raster: Raster, georeference: Georeference) -> None:
        self.raster, self.georeference = raster, georeference
        self._place(raster.grid.shape, transform_of(raster.grid, georeference))

    @property
    def identity(self) -> tuple[Raster, Georeference]:
        return self.raster, self.georeference

    def _cells(self, row: int, column: int, rows: int, columns: int) -> Grid:
        west, north = self.raster.grid.west + column, self.raster.grid.north - row
        return Grid(self.raster.grid.cell, west, north - rows, west + columns, north)

    @cached_property
    def _boxes(self) -> shapely.STRtree:
        return shapely.STRtree([_box_of(block.grid) for block in self.raster.blocks])

    def _blocks_at(self, cells: Grid) -> list[Block]:
        found = (self.raster.blocks[index] for index in np.sort(self._boxes.query(_box_of(cells))))
        return [block for block in found if block.grid.overlap(cells)]

    def blocks(self, size: int) -> list[tuple[int, int]]:
        """With those just beside a height, to which a line along the edge of the data may belong."""
        squares = ((corner, self._cells(*corner, size, size)) for corner in self._all_blocks(size))
        return [corner for corner, cells in squares if self._blocks_at(cells.padded(size // 8))]

    def part(self, row: int, column: int, rows: int, columns: int) -> OwnDem:
        near = self._blocks_at(self._cells(row, column, rows, columns))
        return OwnDem(Raster(self.raster.grid, near), self.georeference)

    def _read_inside(self, row: int, column: int, rows: int, columns: int) -> Array:
        cells, heights = self._cells(row, column, rows, columns), np.full((rows, columns), np.nan)
        for block in self.raster.blocks:
            if part := block.grid.overlap(cells):
                heights[cells.slices(part)] = block.load()[block.grid.slices(part)]
        return heights * self.georeference.z


def _box_of(cells: Grid) -> Geometry:
    return shapely.box(cells.west, cells.south, cells.east, cells.north)


def transform_of(grid: Grid, georeference: Georeference) -> Affine:
    # Rounding undoes the trip through metres, so that a 3 ft cell is 3 ft to the last bit.
    cell = round(grid.cell / georeference.xy, 10)
    return Affine(cell, 0, grid.west * cell, 0, -cell, grid.north * cell)
