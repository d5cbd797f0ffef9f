"""Water with returns in a channel that is too narrow for the window in which a sheet shows."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..surface.masks import opening, share, window_extreme
from .evidence import LAYER_DEPTH
from .scale import WINDOW
from .sheets import FLOWING_SLOPE, Sheets

# Banks stand at least this far (m) above the floor on both sides, within so many cells or metres.
BANK_HEIGHT, BANK_CELLS, BANK_REACH = 0.2, WINDOW + 1, 8.0
# What stands this far (m) above the banks hides the floor, and says nothing of its level.
OVERHEAD = 1.0
# Neighbouring cells of the floor differ by under this (m), and a river's fall between them.
EVEN = 0.08


def channel_floors(cells: Sheets) -> Array:
    """The height of what is level, lies between banks and does not look like land; elsewhere NaN."""
    scale = cells.scale
    if scale.has_water_class:
        # Whoever classed the water has seen these returns, and taken them for land.
        return np.full(cells.grid.shape, np.nan, np.float32)
    reach = max(BANK_CELLS, scale.cells(BANK_REACH))
    ground = np.where(cells.ground, cells.ground_z, np.float32(np.nan))
    brim = window_extreme(window_extreme(ground, reach, reach, True), reach, reach, False)
    top = np.where(cells.top < brim + OVERHEAD, cells.top, np.float32(np.nan))
    # As for a sheet, the highest return nearby is on the surface.
    crest = window_extreme(top, 1, 1, True)
    highest, lowest = (window_extreme(crest, 1, 1, is_highest) for is_highest in (True, False))
    is_floor = (highest - lowest < EVEN + 2 * FLOWING_SLOPE * scale.cell) & (crest < brim - BANK_HEIGHT)
    looks_wet = ~cells.landlike | cells.glint | (top - cells.low > LAYER_DEPTH)
    is_floor &= (share(looks_wet & cells.occupied, 5) >= share(cells.occupied, 5) / 2 - 1e-4) & cells.inside
    is_floor = opening(is_floor | cells.void, 1) & ~cells.void
    return np.where(is_floor, lowest, np.float32(np.nan))
