"""What the returns in each small cell say about water."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Geometry
from ..reading.window import Window
from ..surface.grid import Grid
from ..surface.masks import (
    dilated,
    distance_to,
    nearest,
    opening,
    share,
    window_extreme,
    window_mean,
)
from .bare_ground import bare_heights
from .cell_sums import cell_layers
from .scale import WINDOW, Scale

# Water is darker than this share of the land's intensity, and sparse water under this share of its pulses.
DARK, SPARSE = 0.3, 0.35
# Water mirrors the beam, so its intensity varies by more than this share of its mean, or is
# so many times the land's.
GLITTER, GLINT = 0.4, 1.8
# What is so many times as bright as the land, within the reach (m) of glitter, has filled the sensor's scale.
DAZZLE, DAZZLE_REACH = 3.0, 15.0
# Between these sizes (m), cells come to span several kinds of land, whose mixture passes for glitter.
COARSE = (2.0, 5.0)
# Calm water, with its noise and ripples, is smoother (m) than this.
ROUGHNESS = 0.06
# Waves and rapids are up to this rough (m) and steep.
WAVE_ROUGHNESS, WAVE_SLOPE = 0.3, 0.12
# Returns up to the first height (m) over the nearest ground lie low; over the second, they are raised.
LOW_LYING, RAISED = 0.2, 0.3
# The height (m) over the ground of a wall or a roof.
WALL = 2.0
# Cells are sunken where this share lies low, and layered where this share has returns so far (m) apart.
SUNKEN_SHARE, LAYERED_SHARE, LAYER_DEPTH = 0.8, 0.5, 0.3
# Plants stand where the top jumps by so much (m), and this share of cells has returns at several heights.
JUMP, TALL_SHARE = 0.02, 0.15


def gap_radius(dry: Array, among: Array, scale: Scale) -> Array:
    """The radius, in cells, of a disc that chance would not leave without a dry cell here."""
    size = max(scale.cells(30), 15)
    rate = ((share(dry, size) + 2 / size**2) / (share(among, size) + 4 / size**2)).astype(np.float32)
    radius = np.sqrt(9 / (np.pi * -np.log(1 - rate.clip(0.002, 0.95))))
    return radius.clip(max(2, 1.25 / scale.cell), max(4, 10 / scale.cell))


class Evidence:
    """How the returns look and lie. `void` has none that speak against a level."""

    def __init__(self, window: Window, grid: Grid, scale: Scale, envelope: Geometry) -> None:
        self.grid, self.scale = grid, scale
        values, masks = cell_layers(window, grid)
        self.top, self.low, self.ground_z, self.firsts, intensity, squares = values
        self.wet, self.building, self.deck, self.foliage, self._is_one_swath, self._is_ground_top = masks
        self.occupied = ~np.isnan(self.top)
        self.inside = grid.mask(envelope)
        self.occupancy = share(self.occupied, WINDOW)
        if not scale.has_ground:
            self.ground_z = bare_heights(self.low, self.inside, scale)
        self._find_looks(intensity, squares)
        self._find_surface()
        self._find_voids()
        self._find_layers()

    def _find_looks(self, intensity: Array, squares: Array) -> None:
        """What tells a window's returns from land's, apart from their heights."""
        pulses, land = share(self.firsts, 3), self.scale.land_intensity
        brightness = share(intensity, 3) / np.maximum(pulses, 1e-3)
        self.brightness = np.where(self.occupied, brightness, np.nan).astype(np.float32)
        # Judged on a few cells and then by their majority, since any window across a shore has both looks.
        dark = self.occupied & (brightness < DARK * land)
        glitters = self.occupied & (share(squares, 3) > (1 + GLITTER**2) * brightness**2 * pulses + 1)
        self.glint = (brightness > GLINT * land) & (land > 0)
        self.dark, self.glitters = (
            share(own, WINDOW) > 0.5 * self.occupancy + 1e-4 for own in (dark, glitters)
        )
        if land and (dazzles := brightness > DAZZLE * land).any():
            dazzles &= dilated(opening(self.glitters, WINDOW // 2), self.scale.cells(DAZZLE_REACH))
            self.glitters |= dazzles
            glitters |= dazzles
        self.sparse = share(self.firsts, WINDOW) < (SPARSE if land else SPARSE / 2) * self.scale.pulses
        is_full = pulses > SPARSE * self.scale.pulses
        self.landlike = self.occupied & is_full & ~dark & ~glitters & (land > 0)

    def _find_surface(self) -> None:
        # The highest return nearby is on the surface even where most green pulses pass through it.
        crest = window_extreme(self.top, 1, 1, True)
        # Where by chance they all did, the crest has a pit that reaches to the bed.
        closed = window_extreme(window_extreme(crest, 1, 1, True), 1, 1, False)
        crest = np.where(self.dark & (closed > crest + LAYER_DEPTH / 2), closed, crest)
        self.crest = np.where(self.occupied, crest, np.nan).astype(np.float64)
        self.surface = window_mean(self.crest, self.occupied, WINDOW)
        variance = window_mean(self.crest**2, self.occupied, WINDOW) - self.surface**2
        self.roughness = np.sqrt(variance.clip(0), dtype=np.float32)
        self.slope = np.hypot(*np.gradient(self.surface.astype(np.float32))) / self.scale.cell
        # The part of the roughness that the slope does not explain.
        self.waves = np.sqrt(
            np.fmax(self.roughness**2 - (self.slope * WINDOW * self.scale.cell) ** 2 / 12, 0)
        )
        self.smooth = self.roughness < ROUGHNESS + 0.01 * self.scale.cell

    def _find_layers(self) -> None:
        """Returns at several heights: from plants, or from under the surface of water."""
        self.is_deep = share(self.crest - self.low > LAYER_DEPTH, WINDOW) > LAYERED_SHARE * self.occupancy
        # Reeds and crops have depth too, but their top jumps from cell to cell, as no wave does.
        jumps = (self.crest - window_mean(self.crest, self.occupied, 3)) ** 2
        is_ragged = window_mean(jumps, self.occupied, WINDOW) > (JUMP + 0.01 * self.scale.cell) ** 2
        # Waves and tides also put one swath above another.
        has_depth = (self.top - self.low > LAYER_DEPTH) & self._is_one_swath
        is_tall = share(has_depth, WINDOW) > TALL_SHARE * self.occupancy
        # No plant so tall has its top classed as ground, and no bare bank splits the pulses.
        self.is_seen_through = share(has_depth & self._is_ground_top & self.foliage, WINDOW) > np.maximum(
            share(has_depth & ~self._is_ground_top, WINDOW), TALL_SHARE * self.occupancy
        )
        self.is_seen_through &= (self.roughness < WAVE_ROUGHNESS) & (self.slope < WAVE_SLOPE)
        # Plants rise above the ground. Returns from under it show that it is the surface of water.
        is_under = share(self.low < self.near_ground_z - LAYER_DEPTH, WINDOW) > TALL_SHARE * self.occupancy
        is_submerged = is_tall & is_under & self._lies_low & self.inside
        self.tall = is_tall & ~self.dark & ~is_submerged & ~self.is_seen_through
        self.bristles = self.tall & (is_ragged | (self.waves > ROUGHNESS / 2))
        self.layered = self.is_deep & is_tall & ~self.bristles | is_submerged | self.is_seen_through
        self.void |= is_submerged & ~self.ground

    def _find_voids(self) -> None:
        """Empty, classed as water, with only faint returns, or sunken and not taken for ground."""
        scale = self.scale
        looks_faint = self.sparse & (self.dark | self.glitters | (not scale.land_intensity))
        self.faint = self.occupied & self.smooth & looks_faint & ~self.building & ~self.deck
        self.ground = ~np.isnan(self.ground_z) & ~self.wet & ~self.faint
        self.near_ground_z, ground_distance = nearest(self.ground_z, self.ground)
        self.dark_roof = self.faint & (self.low > self.near_ground_z + WALL)
        self.faint &= ~(self.low > self.near_ground_z + RAISED)

        radius = max(2.2, 1.25 / scale.cell)
        empty = opening((~self.occupied | self.wet | self.faint) & self.inside, radius)
        by_class = dilated(self.wet, 2.5)
        if by_class.any():
            by_class &= distance_to(self.wet, 3) < distance_to(self.ground | self.building, 3)
        self.low_lying = self.occupied & (
            self.top <= self.near_ground_z + LOW_LYING + 0.005 * scale.cell * ground_distance
        )
        # Judged away from what may be water, or a lake would make its own shore look thinly classified.
        self.land = ~empty & ~by_class & ~self.building & self.inside
        self.land &= ~(self.low_lying & (ground_distance > max(4, 3 / scale.cell)))
        self.ground_radius = gap_radius(self.ground, self.land, scale)
        self.groundless = opening(~self.ground & ~self.building & self.inside, self.ground_radius)
        self._lies_low = share(self.low_lying, WINDOW) > SUNKEN_SHARE * self.occupancy
        sunken = self.groundless & self._lies_low
        self.void = (empty | by_class | (sunken & (self.low_lying | ~self.occupied))) & self.inside
