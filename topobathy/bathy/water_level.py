"""Carries the level that one swath saw from where pulses pass through it to the shore and the deep water."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Array
from ..surface.masks import dilated, eroded, grown_within, nearest, opening, window_extreme, window_mean
from .passage import closed, is_noisy, is_open, median_around, noise_of

# How many cells a level is carried over a layer that lies at it; and in given water, whatever lies there.
REACH, _REACH_GIVEN = 64, 10
# Waves are averaged over a square of so many cells, and count from this deviation (m).
_WAVE_CELLS, _LEAST_SWELL = 7, 0.04
# How many cells away the layers bear on a level.
MARGIN = REACH + 2 * _WAVE_CELLS + 18
# The least and the most (m) of half the thickness of a surface.
_THIN, _THICK = 0.1, 0.6


@dataclass
class WaterLevel:
    """By cell. `band` is half the thickness of the surface. Outside `wet`, a level is a neighbour's."""

    level: Array
    band: Array
    wet: Array
    proven: Array
    # Far from any proof, so that the layer is taken for the surface only because it lies in given water.
    lone: Array
    top: Array
    noisy: Array

    def cut(self, part: tuple[slice, slice]) -> WaterLevel:
        return WaterLevel(*(getattr(self, field.name)[part].copy() for field in fields(self)))


def find_level(layers: Array, proven: Array, cell: float, given: Array | None) -> WaterLevel:
    """`given` marks the cells of the user's water, within which a lone level layer is a surface too."""
    top, spread = np.ascontiguousarray(layers["top"]), layers["spread"]
    noise = noise_of(layers)
    level, distance = nearest(median_around(top, proven), proven)
    band = nearest(_band(spread, proven), proven)[0]
    noisy = is_noisy(layers, noise)
    if given is None:
        off_level = top - nearest(window_mean(top, proven, _WAVE_CELLS), proven)[0]
        variance = nearest(window_mean(off_level**2, proven, _WAVE_CELLS), proven)[0]
        # Calm water is told from a flat shore by centimetres. Only long waves move the layer.
        heave = np.minimum(1.2 * (band - _THIN), 3 * np.sqrt(variance.clip(0)))
        at_level = np.abs(top - level) < np.maximum(0.03 + band / 6, heave)
        # Crests and troughs leave holes in open water.
        may_be_hole = (is_open(layers, noise) | (band > 0.2)) & (np.abs(top - level) < _THICK)
        is_way = at_level | (closed(at_level, layers) & (may_be_hole | np.isnan(top)))
        wet = grown_within(proven, is_way, REACH) & np.isfinite(top)
        swell = _open_swell(top, proven, is_way, off_level, variance) & ~proven
        level, wet = np.where(swell & np.isfinite(top), top, level), wet | swell
        wet |= closed(wet, layers) & may_be_hole
        level[~dilated(wet, 3)] = np.nan
        return WaterLevel(level, band, wet, proven, np.zeros_like(wet), top, noisy)
    has_layer = given & np.isfinite(top)
    lone, own = given & (distance > _REACH_GIVEN), median_around(top, has_layer)
    # Calm, clear water may return nothing from its surface. A layer that slopes is then the bed.
    relief = window_extreme(own, 2, 2, True) - window_extreme(own, 2, 2, False)
    is_level = opening((relief < 0.05 + 0.01 * cell + 2 * spread) & np.isfinite(own), 1.5)
    level = np.where(given, np.where(lone, np.where(is_level, own, np.nan), level), np.nan)
    band = np.where(lone, _band(spread, has_layer), band)
    return WaterLevel(level, band, np.isfinite(level), proven, lone, top, noisy)


def _open_swell(top: Array, proven: Array, at_level: Array, off_level: Array, swell: Array) -> Array:
    """Cells well off the shore that rise and fall about the level as the proven water does, by `swell`."""
    is_near = off_level**2 < 9 * swell
    heave = window_mean((top - window_mean(top, is_near, _WAVE_CELLS)) ** 2, is_near, _WAVE_CELLS)
    reached = grown_within(
        proven, at_level | (is_near & (heave > 0.2 * swell) & (swell > _LEAST_SWELL**2)), REACH
    )
    return reached & is_near & (swell > _LEAST_SWELL**2) & eroded(reached | np.isnan(top), 3)


def _band(spread: Array, known: Array) -> Array:
    return (3.5 * median_around(spread, known)).clip(_THIN, _THICK)
