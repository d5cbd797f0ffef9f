"""Splits the returns from water into surface, column and bottom, swath by swath, since tides differ."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array, Geometry
from ..reading.classes import Role
from ..reading.records import FIRST, LAST
from ..reading.window import Window, has_flags, has_role, xyz
from ..surface.grid import Grid
from ..surface.masks import dilated, eroded
from . import bottom, water_level
from .bottom import sheet_heights
from .swath_layers import (
    INFRARED,
    BlockLayers,
    Sensor,
    by_swath,
    in_water,
    is_green,
    joined_layers,
    joined_water,
    swaths_over,
)
from .water_level import WaterLevel, find_level

UNCLASSIFIED, INFRARED_SURFACE, BOTTOM, SURFACE, COLUMN = 1, 9, 40, 41, 45
# Besides ground and bottom: never classified, unclassified, and the columns and surfaces of both schemes.
_OPEN_CODES = np.isin(np.arange(256), (0, 1, 25, 27, 41, 45))
# A lone layer this far (m) under another swath's water is ground that the tide had left dry.
DRY_DEPTH = 0.2
# A later return of a pulse may be from the surface down to this depth (m). A crest stands as far out.
_TROUGH = 0.2
# A sheet this far (m) out of the water is ground.
_DRY_SHEET = 0.03


def margins_of(sensor: Sensor) -> tuple[float, int]:
    """How far away the points (m) and the layers (cells) bear on a class."""
    points = bottom.MARGIN * sensor.scales[-1] * sensor.node
    return points, math.ceil(points / sensor.cell) + 3 + water_level.MARGIN


def classify_water(
    points: Array, window: Window, block: Grid, near: list[BlockLayers], water: Geometry, sensor: Sensor
) -> Array:
    codes, swaths = np.full(len(points), -1, np.int16), by_swath(points, in_water(points, water), sensor)
    grid, wide = Grid.covering(window.bounds, sensor.cell).padded(2), block.padded(margins_of(sensor)[1])
    given, levels = None if water is None else wide.mask(water, touched=True), {}
    for swath in swaths_over(swaths, near):
        proven = joined_water(near, swath, wide)
        if given is not None or proven.any():
            found = find_level(joined_layers(near, swath, wide), proven, sensor.cell, given)
            levels[swath] = found.cut(wide.slices(grid))
    highest = np.full(grid.shape, np.nan)
    for found in levels.values():
        highest = np.fmax(highest, np.where(found.proven, found.level, np.nan))
    for swath, found in levels.items():
        index = swaths[swath if swath in swaths else INFRARED]
        found.wet &= ~(found.lone & (highest > found.top + DRY_DEPTH))
        index = index[np.isfinite(found.level).take(grid.index(points["x"][index], points["y"][index]))]
        codes[index] = np.maximum(codes[index], _classify_swath(np.take(points, index), found, grid, sensor))
    is_open = has_role(points, [Role.GROUND, Role.BOTTOM]) | _OPEN_CODES[points["code"]]
    return np.where(is_open, codes, -1)


def _classify_swath(points: Array, found: WaterLevel, grid: Grid, sensor: Sensor) -> Array:
    cells, green = grid.index(points["x"], points["y"]), is_green(points, sensor.has_green_rule)
    depth, band, wet = found.level.take(cells) - points["z"], found.band.take(cells), found.wet.take(cells)
    # Where noise follows many returns, it says nothing that one is not the last.
    last = has_flags(points, LAST) | found.noisy.take(cells)
    on_sheet, above_sheet = np.zeros(len(points), bool), np.full(len(points), np.nan)
    at_surface = (np.abs(depth) <= band) & (wet | ~last)
    if (used := green & (last | (depth > band))).any():
        on_sheet[used], above_sheet[used] = sheet_heights(
            xyz(points)[used], depth[used], band[used], last[used], sensor.node, sensor.scales
        )
    # At the edge of a swath, a cell may hold too few returns to show its surface.
    thin = (dilated(found.wet, 1.5) & ~(found.top > found.level - found.band)).take(cells)
    is_later = ~has_flags(points, FIRST) & ~found.noisy.take(cells)
    submerged = ((depth > band) | (is_later & (depth > _TROUGH))) & (
        wet | thin | ~last | np.isfinite(above_sheet)
    )
    # On open water, what is near the surface is a crest; what a ground filter found higher up is a boat.
    afloat = (eroded(found.wet, 1.5) & (np.abs(found.top - found.level) < 2 * found.band)).take(cells)
    at_surface |= thin & (np.abs(depth) <= band) & np.isnan(above_sheet)
    at_surface |= afloat & (depth < 0) & (depth > -1.5 * band - _TROUGH)
    # Noise puts some returns from the shore under the level, so their sheet has a say too.
    is_under = (depth > 0) & (depth + above_sheet > -_DRY_SHEET)
    codes = np.select(
        [on_sheet & is_under, on_sheet, submerged & (above_sheet < 0), submerged, at_surface, afloat],
        [BOTTOM, -1, UNCLASSIFIED, COLUMN, SURFACE, UNCLASSIFIED],
        -1,
    )
    return np.where(green, codes, np.where(at_surface & afloat, INFRARED_SURFACE, -1))
