"""What drawing a shore needs of the evidence, kept in scratch so that the points are judged only once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Geometry
from ..runtime.memo import Stored
from ..surface.grid import Grid
from ..surface.masks import dilated, window_extreme
from .evidence import OVERHANG, WINDOW, Evidence, Scale

_OCCUPIED, _GROUND, _BUILDING, _DECK, _SOLID, _LAND, _GROUNDED, _SHEET, _HAS_HEIGHTS = (
    np.uint16(1 << bit) for bit in range(9)
)
# A solid thing stands this far (m) above the shore; a tree crown starts this far above the ground.
SOLID_HEIGHT, CROWN_HEIGHT = 0.15, 1.5


def sheet_reach(scale: Scale) -> float:
    """How far, in cells, water that is classed as ground may go on beyond its level part."""
    return 1.5 * WINDOW + OVERHANG / scale.cell


@dataclass(frozen=True)
class SavedCells:
    flags: Array
    # The lowest return and the surface, in the cells that are flagged as having them.
    heights: Array


def saved_cells(block: Grid, cells: Evidence) -> Stored[SavedCells]:
    """Two bytes a cell, and two heights where they can matter."""
    sheet, own = cells.sheet | (cells.faint & ~np.isnan(cells.ground_z)), cells.grid.slices(block)
    has_heights = dilated(sheet, sheet_reach(cells.scale) + 1)[own]
    flags = _HAS_HEIGHTS * has_heights
    for flag, mask in (
        (_OCCUPIED, cells.occupied),
        (_GROUND, cells.ground),
        (_BUILDING, cells.building),
        (_DECK, cells.deck),
        (_SOLID, _solid(cells)),
        (_LAND, cells.land),
        (_GROUNDED, ~cells.groundless),
        (_SHEET, sheet),
    ):
        flags |= flag * mask[own]
    heights = np.array([layer[own][has_heights] for layer in (cells.low, cells.surface)], np.float32)
    return Stored(SavedCells(flags, heights))


def _solid(cells: Evidence) -> Array:
    """Unclassified cells that hold something above the shore which is not just a tree crown."""
    shore = window_extreme(cells.near_ground_z, WINDOW // 2, WINDOW // 2, False)
    above = cells.low > shore + SOLID_HEIGHT
    crown = (cells.low > cells.near_ground_z + CROWN_HEIGHT) & dilated(cells.foliage, 2)
    return above & ~crown & ~cells.wet


SavedBlocks = dict[Grid, Stored[SavedCells]]


class Surroundings:
    """The masks of `Evidence` on any grid. `sheet` also takes in faint ground."""

    def __init__(self, saved: SavedBlocks, grid: Grid, envelope: Geometry) -> None:
        flags, heights = np.zeros(grid.shape, np.uint16), np.full((2, *grid.shape), np.nan, np.float32)
        for block, stored in saved.items():
            if part := block.overlap(grid):
                cells = stored.load()
                own, known = cells.flags, cells.heights
                flags[grid.slices(part)] = own[block.slices(part)]
                for layer, values in zip(heights, known if known.size else ()):
                    spread = np.full(block.shape, np.nan, np.float32)
                    spread[own & _HAS_HEIGHTS > 0] = values
                    layer[grid.slices(part)] = spread[block.slices(part)]
        self.low, self.surface = heights
        self.inside = grid.mask(envelope)
        self.occupied, self.ground, self.building, self.deck, self.solid, self.land, self.sheet = (
            flags & flag > 0 for flag in (_OCCUPIED, _GROUND, _BUILDING, _DECK, _SOLID, _LAND, _SHEET)
        )
        # So it is also where no block was read, for want of points.
        self.groundless = self.inside & (flags & _GROUNDED == 0)
