"""Where the returns lie on one level, or on a slowly falling surface with waves."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, Geometry
from ..reading.window import Window
from ..surface.distances import nearest_cells
from ..surface.grid import Grid
from ..surface.masks import dilated, grown_within, opening, share, window_extreme, window_mean
from .evidence import COARSE, RAISED, ROUGHNESS, TALL_SHARE, WAVE_ROUGHNESS, WAVE_SLOPE, Evidence
from .scale import WINDOW, Scale

# Calm water slopes less than this, or than the second figure if its returns look like water's.
STILL_SLOPE, FLOWING_SLOPE = 0.006, 0.025
# Dead level is under this slope. A strip of glint lies within so many metres of a void.
DEAD_SLOPE, GLINT_REACH = 0.0015, 20.0
# A cell goes with its window if this share of that is level.
SPECK_SHARE = 0.55
# Waves are under so many times as rough as the calmest water near them, of the windows that are so full.
ROUGHER, FILLED = 3.0, 0.3
# The land within this reach (m) shows whether glitter is a sign of water: not if this share of it glitters.
LAND_REACH, USUAL = 20.0, 0.7
# Waves average out over three tiles. Their means then differ by under this (m), and the share of the waves'
# own roughness.
MEAN_STEP, WAVE_SHARE = 0.025, 0.35
# The same share for a swell; and, in the waves' roughness, how high crests reach, and a shore is taken to be.
SWELL_SHARE, CREST_SHARE, SHORE_SHARE = 1.3, 3.0, 1.5
# In a swell, this share of the cells glitter or are dark.
SWELL_LOOKS = 0.7
# What looks like land is a bar if it stands this far (m) above what looks like water within the reach (m).
BAR_HEIGHT, BAR_REACH = 0.03, 10.0


class Sheets(Evidence):
    """The more the returns look like water's, the rougher and steeper a `sheet` may be."""

    def __init__(self, window: Window, grid: Grid, scale: Scale, envelope: Geometry) -> None:
        super().__init__(window, grid, scale, envelope)
        looks = self.dark.view(np.uint8) + self.glitters + self.sparse + self.layered
        self.plain = looks == 0
        wavy, is_even = (self.roughness < WAVE_ROUGHNESS) & ~self.bristles, self._is_even()
        may_flow = is_even & ~self.bristles
        self._judge_glitter(may_flow)
        # Rapids have no look but their glitter, and are wider than the edge of a road, which has it too.
        is_white = opening(self.shines, WINDOW // 2) & (scale.cell <= COARSE[0])
        looks_wet = may_flow & (((looks > 1) | is_white) & ~self.landlike | self.is_seen_through)
        # A choppy sea over a visible bed is as ragged as reeds, so it is no sheet; but neither is it a shore.
        self.may_be_wet = looks_wet | (self.is_deep & is_even)
        level = self._is_calm() | looks_wet | (may_flow & self._level_on_average(wavy))
        # A speck that does not fit, amid what does, is chance or the crest of a wave.
        level = (level | wavy) & (share(level, WINDOW) > SPECK_SHARE) | (level & ~self.plain)
        self.sheet = opening(level & ~self.void & self.land, 2)
        low = np.where(self.occupied, self.low, window_extreme(self.low, WINDOW // 2, WINDOW // 2, False))
        self.sheet &= ~(low > self.near_ground_z + RAISED) | self.layered
        self.bars = self.sheet & self._bars()
        self.sheet &= ~self.bars

    def _is_calm(self) -> Array:
        """What looks like land is water only if it is dead level, or lies by a void as a glint does."""
        is_doubtful = self.plain & bool(self.scale.land_intensity)
        is_doubtful &= ~dilated(self.void, min(self.scale.cells(GLINT_REACH), self.scale.margin - 2 * WINDOW))
        still = np.where(is_doubtful, DEAD_SLOPE, STILL_SLOPE) * (1 + self.glint)
        # Noise tilts a small window.
        tilt = self.waves / (WINDOW * self.scale.cell)
        return self.smooth & ~self.bristles & (self.slope < np.where(self.plain, still + tilt, FLOWING_SLOPE))

    def _is_even(self) -> Array:
        """Waves grow by degrees, so what is far rougher than the water beside it is its bank."""
        calmest = window_extreme(
            np.where(self.occupancy > FILLED, self.roughness, np.nan), WINDOW, WINDOW, False
        )
        roughest = np.fmin(ROUGHNESS + ROUGHER * calmest, WAVE_ROUGHNESS)
        return (self.roughness < roughest) & (self.slope < WAVE_SLOPE)

    def _judge_glitter(self, may_flow: Array) -> None:
        """With some sensors all land glitters, and then that says nothing. Leaves do, but split pulses."""
        is_bare = (share(self.foliage, WINDOW) < TALL_SHARE * self.occupancy) & ~self.tall
        land = is_bare & ~may_flow & (self.top > window_extreme(self.crest, WINDOW, WINDOW, False) + RAISED)
        size = 2 * self.scale.cells(LAND_REACH) + 1
        is_usual = share(land & self.glitters, size) > USUAL * share(land, size) + (WINDOW / size) ** 2
        self.glitters_alone = self.glitters & ~is_usual
        self.shines = self.glitters_alone & is_bare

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
        # Tiles count from the origin, so that every block has the same.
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
        # A long swell does not average out so soon, and is told from a hillside by its looks.
        looks_wet = (self.glitters | self.dark) & self.occupied
        is_swell = around(looks_wet & wavy) > SWELL_LOOKS * count
        is_level = (waves < WAVE_ROUGHNESS * (1 + is_swell)) & (
            spread < MEAN_STEP + np.where(is_swell, SWELL_SHARE, WAVE_SHARE) * waves
        )
        # With no waves to average out, the small windows have seen all there is.
        is_level &= (waves > ROUGHNESS / 2) | (around(looks_wet) > 0.5 * count)
        if not is_level.any():
            return np.zeros(wavy.shape, bool)
        # The same surface goes on to the edge of the tiles that showed it.
        distance, source = nearest_cells(is_level, np.inf)
        level = np.where(distance > 3, np.nan, mean.take(source))
        own = (is_level, level, waves.take(source), is_swell.take(source))
        core, level, waves, is_swell = (values[row][:, column] for values in own)
        # Where the waves look wet, that tells their crests from a beach that is as high.
        above = np.where(self.glitters | self.dark, CREST_SHARE, np.where(is_swell, 0, SHORE_SHARE))
        is_within = (self.surface < level + MEAN_STEP + above * waves) & (
            self.surface > level - MEAN_STEP - CREST_SHARE * waves
        )
        return grown_within(core & wavy & is_within, wavy & is_within, 3 * side)
