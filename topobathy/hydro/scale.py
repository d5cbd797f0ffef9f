"""The cells in which water is looked for, which follow the survey's density and lie as its data lie."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial

import numpy as np

from ..arrays import Geometry
from ..reading.classes import LAND, WET
from ..reading.records import BIN
from ..reading.store import PointStore
from ..reading.window import Window
from ..runtime.workers import Workers
from ..surface.grid import Grid, Origin, blocks_over
from ..surface.gridding import located

# Cells across the window in which flatness, darkness and density are judged: some 70 pulses.
WINDOW = 7
# A cell is so many pulses wide, but at least the second figure (m).
CELL_SPACINGS, SMALLEST_CELL = 1.2, 0.5
# Where the land's intensity is under this, the field holds flags, or too few steps to tell dark from light.
LEAST_INTENSITY = 3.0
# The side (m) of the tiles over which waves are averaged.
WAVE_TILE = 6.0
# How far (m) trees may hang over water, and the width of the widest thing that is taken off the terrain.
OVERHANG, WIDEST_OBJECT = 12.0, 24.0
# The cells start this far (m) outside the data. No point that was rounded to a millimetre is on an edge.
CLEARANCE = 0.02525
# The density is that of about so many squares.
SQUARES = 64
# Squares are picked by these multiples of their column and row. No fraction is near, so no pattern forms.
_SPREAD = (0.7548776662, 0.5698402910)


@dataclass(frozen=True)
class Scale:
    cell: float
    # Those of a usual cell on land.
    pulses: float
    land_intensity: float
    has_ground: bool
    has_water_class: bool
    # Cells count from the corner of the data, so a survey gives the same water wherever it lies.
    origin: Origin

    @classmethod
    def of(cls, store: PointStore, workers: Workers) -> Scale:
        origin = (store.bounds[0] - CLEARANCE, store.bounds[1] - CLEARANCE)
        density, light = _pulse_density(store, origin, workers), store.census.land_intensity
        cell = max(SMALLEST_CELL, round(CELL_SPACINGS / math.sqrt(density), 1))
        classes = store.count(LAND) > 0, store.count(WET) > 0
        return cls(cell, round(cell**2 * density, 1), light * (light >= LEAST_INTENSITY), *classes, origin)

    def cells(self, metres: float) -> int:
        return math.ceil(metres / self.cell)

    def blocks(self, area: Geometry, size: float) -> list[Grid]:
        return blocks_over(area, self.cell, size, origin=self.origin)

    @property
    def tile(self) -> int:
        return max(3, round(WAVE_TILE / self.cell))

    @property
    def margin(self) -> int:
        """The cells round a block that bear on it."""
        reach = OVERHANG + (OVERHANG if self.has_ground else WIDEST_OBJECT)
        return max(self.cells(reach), 5 * self.tile) + 3 * WINDOW


def _pulse_density(store: PointStore, origin: Origin, workers: Workers) -> float:
    """Per m², in the square of the median point. The store's own bins count from the origin of the CRS."""
    corners = np.floor((store.bins - origin) / BIN).astype(np.int64)
    # A power of four, so that a few bins more or fewer seldom change the sample.
    share = 4.0 ** round(math.log(SQUARES / len(corners), 4))
    overlapped = (corners + step for step in ((0, 0), (0, 1), (1, 0), (1, 1)))
    chosen = np.unique(np.concatenate([own[own @ _SPREAD % 1 < share] for own in overlapped]), axis=0)
    squares = [Grid(BIN, column, row, column + 1, row + 1, origin) for column, row in chosen.tolist()]
    tasks = [partial(_count, store.window(square.bounds), square) for square in squares]
    counts = np.sort([1, *workers.beforehand(tasks)])
    west, south, east, north = store.bounds
    area = min(BIN, max(east - west, 1)) * min(BIN, max(north - south, 1))
    return float(counts[np.searchsorted(np.cumsum(counts), counts.sum() / 2)] / area) * store.first_share


def _count(window: Window, square: Grid) -> int:
    return sum(int(np.count_nonzero(piece.cells == 0)) for piece in located(window, square))
