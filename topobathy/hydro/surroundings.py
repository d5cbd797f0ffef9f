"""What drawing a shore needs of the evidence, kept in scratch so that the points are judged only once."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely

from ..arrays import Array, Geometry, group_members
from ..runtime.memo import Stored
from ..surface.grid import Grid
from ..surface.masks import dilated, window_extreme
from .scale import OVERHANG, WINDOW, Scale
from .sheets import Sheets

_BITS = np.uint16(1) << np.arange(12, dtype=np.uint16)
_OCCUPIED, _GROUND, _BUILDING, _DECK, _SOLID, _LAND, _GROUNDED = _BITS[:7]
_SHEET, _REEDS, _PLAIN, _SHINES, _HAS_HEIGHTS = _BITS[7:]
# A solid thing stands this far (m) above the shore; a tree crown starts this far above the ground.
SOLID_HEIGHT, CROWN_HEIGHT = 0.15, 1.5
# What stands less high (m) than this is no crown that hangs over the water.
REED_HEIGHT = 2.5
# For crests of each roughness (m), how far (m) above their mean the water reaches.
CREST_ALLOWANCE = (0, 0.025, 0.06, 1), (0, -0.025, 0.015, 0.485)
# The floor of a channel is the lowest of some crests, which lie this much (m) higher on average.
FLOOR_NOISE = 0.02


def sheet_reach(scale: Scale) -> float:
    """How far, in cells, water that is classed as ground may go on beyond its level part."""
    return 1.5 * WINDOW + OVERHANG / scale.cell


@dataclass(frozen=True)
class SavedCells:
    flags: Array
    # What lies in the cell, its lowest return and the surface, for the cells that are flagged.
    heights: Array


def saved_cells(block: Grid, cells: Sheets, floors: Array) -> Stored[SavedCells]:
    """Two bytes a cell, and three heights where they can matter."""
    is_floor, own = ~np.isnan(floors) & ~cells.sheet, cells.grid.slices(block)
    sheet = cells.sheet | is_floor | (cells.faint & ~np.isnan(cells.ground_z))
    has_heights = dilated(sheet, sheet_reach(cells.scale) + 1)[own]
    flags, by_foliage = _HAS_HEIGHTS * has_heights, dilated(cells.foliage, 2)
    for flag, mask in (
        (_OCCUPIED, cells.occupied),
        (_GROUND, cells.ground),
        (_BUILDING, cells.building),
        (_DECK, cells.deck),
        (_SOLID, _solid(cells, by_foliage)),
        (_LAND, cells.land),
        (_GROUNDED, ~cells.groundless),
        (_SHEET, sheet),
        (_REEDS, cells.bristles & (cells.top < cells.near_ground_z + REED_HEIGHT) & by_foliage),
        (_PLAIN, cells.plain & ~cells.glint & ~by_foliage & bool(cells.scale.land_intensity)),
        (_SHINES, cells.shines),
    ):
        flags |= flag * mask[own]
    # Under a crown the lowest return tells. Among reeds it is as low as the water, and they are not water.
    lowest = np.where((cells.top > cells.low + CROWN_HEIGHT) & ~cells.layered, cells.low, cells.top)
    # On calm water the crests are peaks of noise, which stand above most returns by about their own spread.
    waves = np.where(is_floor, np.float32(0), cells.waves)[own][has_heights]
    surface = np.where(is_floor, floors + FLOOR_NOISE, cells.surface)
    heights = np.array([layer[own][has_heights] for layer in (lowest, cells.low, surface)], np.float32)
    heights[-1] += np.interp(waves, *CREST_ALLOWANCE)
    return Stored(SavedCells(flags, heights))


def _solid(cells: Sheets, by_foliage: Array) -> Array:
    """Unclassified cells that hold something above the shore which is not just a tree crown."""
    shore = window_extreme(cells.near_ground_z, WINDOW // 2, WINDOW // 2, False)
    above = cells.low > shore + SOLID_HEIGHT
    crown = (cells.low > cells.near_ground_z + CROWN_HEIGHT) & by_foliage
    return above & ~crown & ~cells.wet


SavedBlocks = dict[Grid, Stored[SavedCells]]


def hidden_at(saved: SavedBlocks, xy: Array) -> tuple[Array, Array]:
    """Whether no ground shows at each place, and whether nothing does."""
    flags, blocks = np.zeros(len(xy), np.uint16), list(saved)
    boxes = shapely.STRtree([shapely.box(*block.bounds) for block in blocks])
    places, owners = boxes.query(shapely.points(xy))
    for block, own in zip(blocks, group_members(owners, len(blocks))):
        if len(own):
            cells = block.index(*xy[places[own]].T)
            flags[places[own][cells >= 0]] = saved[block].load().flags.take(cells[cells >= 0])
    return (flags & _GROUNDED == 0) | (flags & _DECK > 0), flags & _OCCUPIED == 0


class Surroundings:
    """The masks of `Sheets` on any grid. `sheet` also takes in faint ground and the floors of channels."""

    def __init__(self, saved: SavedBlocks, grid: Grid, envelope: Geometry) -> None:
        flags, heights = np.zeros(grid.shape, np.uint16), np.full((3, *grid.shape), np.nan, np.float32)
        for block, stored in saved.items():
            if part := block.overlap(grid):
                cells = stored.load()
                own, known = cells.flags, cells.heights
                flags[grid.slices(part)] = own[block.slices(part)]
                for layer, values in zip(heights, known if known.size else ()):
                    spread = np.full(block.shape, np.nan, np.float32)
                    spread[own & _HAS_HEIGHTS > 0] = values
                    layer[grid.slices(part)] = spread[block.slices(part)]
        self.low, self.lowest, self.surface = heights
        self.inside = grid.mask(envelope)
        self.occupied, self.ground, self.building, self.deck, self.solid, self.land, self.sheet = (
            flags & flag > 0 for flag in (_OCCUPIED, _GROUND, _BUILDING, _DECK, _SOLID, _LAND, _SHEET)
        )
        self.reeds, self.plain, self.shines = (flags & flag > 0 for flag in (_REEDS, _PLAIN, _SHINES))
        # So it is also where no block was read, for want of points.
        self.groundless = self.inside & (flags & _GROUNDED == 0)
