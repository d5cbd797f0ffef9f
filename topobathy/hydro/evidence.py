"""What the returns in each small cell say about water."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, Geometry
from ..reading.classes import LAND, WET
from ..reading.store import PointStore
from ..reading.window import Window
from ..surface.distances import nearest_cells
from ..surface.grid import Grid
from ..surface.masks import (
    dilated,
    distance_to,
    grown_within,
    nearest,
    opening,
    share,
    window_extreme,
    window_mean,
)
from .cell_sums import cell_layers

# Cells across the window in which flatness, darkness and density are judged: some 70 pulses.
WINDOW = 7
# Water is darker than this share of the land's intensity, and sparse water under this share of its pulses.
DARK, SPARSE = 0.3, 0.35
# Where the land's intensity is under this, the field holds flags, or too few steps to tell dark from light.
LEAST_INTENSITY = 3.0
# Water mirrors the beam, so its intensity varies by more than this share of its mean, or is
# so many times the land's.
GLITTER, GLINT = 0.4, 1.8
# Calm water, with its noise and ripples, is smoother (m) than this. It slopes less than the second figure,
# or than the third if its returns look like water's.
ROUGHNESS, STILL_SLOPE, FLOWING_SLOPE = 0.06, 0.006, 0.025
# Dead level is under this slope. A strip of glint lies within so many metres of a void.
DEAD_SLOPE, GLINT_REACH = 0.0015, 20.0
# A cell goes with its window if this share of that is level.
SPECK_SHARE = 0.55
# Waves and rapids are up to this rough (m) and steep.
WAVE_ROUGHNESS, WAVE_SLOPE = 0.3, 0.12
# Waves average out over three tiles of this side (m). Their means then differ by under the second figure (m)
# and the share of the waves' own roughness.
WAVE_TILE, MEAN_STEP, WAVE_SHARE = 6.0, 0.025, 0.35
# The same share for a swell; and, in the waves' roughness, how high crests reach, and a shore is taken to be.
SWELL_SHARE, CREST_SHARE, SHORE_SHARE = 1.3, 3.0, 1.5
# How far (m) trees may hang over water.
OVERHANG = 12.0
# Returns up to the first height (m) over the nearest ground lie low; over the second, they are raised.
LOW_LYING, RAISED = 0.2, 0.3
# Cells are sunken where this share lies low, and layered where this share has returns so far (m) apart.
SUNKEN_SHARE, LAYERED_SHARE, LAYER_DEPTH = 0.8, 0.5, 0.3
# Plants stand where the top jumps by so much (m), and this share of cells has returns at several heights.
JUMP, TALL_SHARE = 0.02, 0.15
# With no ground class, what lies within this height (m) of the terrain without things so wide stands for it.
BARE_HEIGHT, WIDEST_OBJECT = 0.5, 24.0
DECK_WIDTH = 12.0
# Things are taken off at these shares of that width, and hills may lose this slope each time.
OPENINGS, HILL_SLOPE = (0.125, 0.25, 0.5, 0.75, 1), 0.15
# What looks like land is a bar if it stands this far (m) above what looks like water within the reach (m).
BAR_HEIGHT, BAR_REACH = 0.03, 10.0


@dataclass(frozen=True)
class Scale:
    cell: float
    # Those of a usual cell on land.
    pulses: float
    land_intensity: float
    has_ground: bool
    has_water_class: bool

    @classmethod
    def of(cls, store: PointStore) -> Scale:
        cell = max(0.5, round(1.2 * store.spacing, 1))
        pulses = round((cell / store.spacing) ** 2, 1)
        light = store.census.land_intensity
        return cls(
            cell, pulses, light * (light >= LEAST_INTENSITY), store.count(LAND) > 0, store.count(WET) > 0
        )

    def cells(self, metres: float) -> int:
        return math.ceil(metres / self.cell)

    @property
    def tile(self) -> int:
        return max(3, round(WAVE_TILE / self.cell))

    @property
    def margin(self) -> int:
        """The cells round a block that bear on it."""
        return max(self.cells(24 if self.has_ground else 12 + WIDEST_OBJECT), 5 * self.tile) + 3 * WINDOW


def gap_radius(dry: Array, among: Array, scale: Scale) -> Array:
    """The radius, in cells, of a disc that chance would not leave without a dry cell here."""
    size = max(scale.cells(30), 15)
    rate = ((share(dry, size) + 2 / size**2) / (share(among, size) + 4 / size**2)).astype(np.float32)
    radius = np.sqrt(9 / (np.pi * -np.log(1 - rate.clip(0.002, 0.95))))
    return radius.clip(max(2, 1.25 / scale.cell), max(4, 10 / scale.cell))


class Evidence:
    """Where the returns fit a level: `void` has none that say otherwise, and in `sheet` they lie on one."""

    def __init__(self, window: Window, grid: Grid, scale: Scale, envelope: Geometry) -> None:
        self.grid, self.scale = grid, scale
        values, masks = cell_layers(window, grid)
        self.top, self.low, self.ground_z, self.firsts, intensity, squares = values
        self.wet, self.building, self.deck, self.foliage, self._is_one_swath = masks
        self.occupied = ~np.isnan(self.top)
        self.inside = grid.mask(envelope)
        self._occupancy = share(self.occupied, WINDOW)
        if not scale.has_ground:
            self.ground_z = self._lowest_layer()
        self._find_looks(intensity, squares)
        self._find_surface()
        self._find_voids()
        self._find_layers()
        self._find_sheets()

    def _lowest_layer(self) -> Array:
        """Ever wider openings take off a hill by degrees, and a house or a crown at once."""
        # A void lies as low as its rim, so a deck or a bough over it stands out.
        is_void, reach = opening(~self.occupied, 2) & self.inside, self.scale.cells(WIDEST_OBJECT)
        terrain = np.where(is_void, window_extreme(self.low, reach, reach, False), self.low)
        is_bare = self.occupied.copy()
        for reach in sorted({self.scale.cells(WIDEST_OBJECT / 2 * part) for part in OPENINGS}):
            opened = window_extreme(window_extreme(terrain, reach, reach, False), reach, reach, True)
            is_bare &= terrain < opened + BARE_HEIGHT + HILL_SLOPE * reach * self.scale.cell
            # What is wider than a deck, between two voids, is a ridge.
            is_kept = self.occupied | (is_void & (2 * reach * self.scale.cell < DECK_WIDTH))
            terrain = np.where(is_kept, opened, np.nan)
        return np.where(is_bare, self.low, np.nan)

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
            share(own, WINDOW) > 0.5 * self._occupancy + 1e-4 for own in (dark, glitters)
        )
        self.sparse = share(self.firsts, WINDOW) < (SPARSE if land else SPARSE / 2) * self.scale.pulses
        is_full = pulses > SPARSE * self.scale.pulses
        self.landlike = self.occupied & is_full & ~dark & ~glitters & (land > 0)

    def _find_surface(self) -> None:
        # The highest return nearby is on the surface even where most green pulses pass through it.
        self.crest = np.where(self.occupied, window_extreme(self.top, 1, 1, True), np.nan).astype(np.float64)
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
        is_deep = share(self.crest - self.low > LAYER_DEPTH, WINDOW) > LAYERED_SHARE * self._occupancy
        # Reeds and crops have depth too, but their top jumps from cell to cell, as no wave does.
        jumps = (self.crest - window_mean(self.crest, self.occupied, 3)) ** 2
        is_ragged = window_mean(jumps, self.occupied, WINDOW) > (JUMP + 0.01 * self.scale.cell) ** 2
        # Waves and tides also put one swath above another.
        is_tall = (
            share((self.top - self.low > LAYER_DEPTH) & self._is_one_swath, WINDOW)
            > TALL_SHARE * self._occupancy
        )
        # Plants rise above the ground. Returns from under it show that it is the surface of water.
        is_under = share(self.low < self.near_ground_z - LAYER_DEPTH, WINDOW) > TALL_SHARE * self._occupancy
        is_submerged = is_tall & is_under & self._lies_low & self.inside
        self.tall = is_tall & ~self.dark & ~is_submerged
        self.bristles = self.tall & (is_ragged | (self.waves > ROUGHNESS / 2))
        self.layered = is_deep & is_tall & ~self.bristles | is_submerged
        self.void |= is_submerged & ~self.ground

    def _find_voids(self) -> None:
        """Empty, classed as water, with only faint returns, or sunken and not taken for ground."""
        scale = self.scale
        looks_faint = self.sparse & (self.dark | self.glitters | (not scale.land_intensity))
        self.faint = self.occupied & self.smooth & looks_faint & ~self.building & ~self.deck
        self.ground = ~np.isnan(self.ground_z) & ~self.wet & ~self.faint
        self.near_ground_z, ground_distance = nearest(self.ground_z, self.ground)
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
        self._lies_low = share(self.low_lying, WINDOW) > SUNKEN_SHARE * self._occupancy
        sunken = self.groundless & self._lies_low
        self.void = (empty | by_class | (sunken & (self.low_lying | ~self.occupied))) & self.inside

    def _find_sheets(self) -> None:
        """The more the returns look like water's, the rougher and steeper they may be."""
        slope = self.slope
        looks = self.dark.view(np.uint8) + self.glitters + self.sparse + self.layered
        # What looks just like land can be water only if it is dead level, or lies by a void as a glint does.
        self.plain = looks == 0
        is_doubtful = self.plain & bool(self.scale.land_intensity)
        is_doubtful &= ~dilated(self.void, min(self.scale.cells(GLINT_REACH), self.scale.margin - 2 * WINDOW))
        still = np.where(is_doubtful, DEAD_SLOPE, STILL_SLOPE) * (1 + self.glint)
        # Noise tilts a small window.
        tilt = self.waves / (WINDOW * self.scale.cell)
        level = self.smooth & ~self.bristles & (slope < np.where(looks, FLOWING_SLOPE, still + tilt))
        wavy = (self.roughness < WAVE_ROUGHNESS) & ~self.bristles
        level |= wavy & (((looks > 1) & (slope < WAVE_SLOPE) & ~self.landlike) | self._level_on_average(wavy))
        # A speck that does not fit, amid what does, is chance or the crest of a wave.
        level = (level | wavy) & (share(level, WINDOW) > SPECK_SHARE) | (level & (looks > 0))
        self.sheet = opening(level & ~self.void & self.land, 2)
        self.sheet &= ~(self.low > self.near_ground_z + RAISED) | self.layered
        self.bars = self.sheet & self._bars()
        self.sheet &= ~self.bars

    def _bars(self) -> Array:
        """Level land that would else be of one sheet with the water beside it."""
        size, is_wet = 2 * self.scale.cells(BAR_REACH) + 1, self.sheet & ~self.plain & ~np.isnan(self.surface)
        crests = window_mean(self.surface + 2 * self.waves, is_wet, size, WINDOW**2)
        # The looks of water change by degrees, so an abrupt change is a shore, however low.
        is_abrupt = dilated(self.sheet & (self.dark | self.layered), WINDOW - 1)
        return self.plain & (is_abrupt | (self.surface > crests + BAR_HEIGHT * (1 + 2 * self.glint)))

    def _level_on_average(self, wavy: Array) -> Array:
        """Where the mean over several waves stays the same, to a tolerance that those waves set."""
        side, (rows, columns) = self.scale.tile, self.grid.shape
        # Tiles count from the CRS origin, so that every block has the same.
        row, column = (
            (np.arange(rows) + -self.grid.north % side) // side,
            (np.arange(columns) + self.grid.west % side) // side,
        )

        def around(values: Array) -> Array:
            by_row = np.add.reduceat(values, np.flatnonzero(np.diff(row, prepend=-1)), 0, np.float64)
            return share(np.add.reduceat(by_row, np.flatnonzero(np.diff(column, prepend=-1)), 1), 3)

        crest, count = np.where(self.occupied, self.crest, 0), around(self.occupied)
        count[count < 0.1 * side**2] = np.nan
        mean = around(crest) / count
        waves = np.sqrt((around(crest**2) / count - mean**2).clip(0))
        spread = window_extreme(mean, 1, 1, True) - window_extreme(mean, 1, 1, False)
        # A long swell does not average out so soon, and is told from a hillside by its glitter.
        glitters = around(self.glitters & self.occupied & wavy) > 0.7 * count
        is_level = (waves < WAVE_ROUGHNESS * (1 + glitters)) & (
            spread < MEAN_STEP + np.where(glitters, SWELL_SHARE, WAVE_SHARE) * waves
        )
        # With no waves to average out, the small windows have seen all there is.
        is_level &= (waves > ROUGHNESS / 2) | (
            around((self.dark | self.glitters) & self.occupied) > 0.5 * count
        )
        if not is_level.any():
            return np.zeros(wavy.shape, bool)
        # The same surface goes on to the edge of the tiles that showed it.
        distance, source = nearest_cells(is_level, np.inf)
        level = np.where(distance > 3, np.nan, mean.take(source))
        own = (is_level, level, waves.take(source), glitters.take(source))
        core, level, waves, glitters = (values[row][:, column] for values in own)
        # Where the waves glitter, that tells their crests from a beach that is as high.
        above = np.where(self.glitters, CREST_SHARE, np.where(glitters, 0, SHORE_SHARE))
        is_within = (self.surface < level + MEAN_STEP + above * waves) & (
            self.surface > level - MEAN_STEP - CREST_SHARE * waves
        )
        return grown_within(core & wavy & is_within, wavy & is_within, 3 * side)
