"""Samples of the shore and of the surface of what may be water, by which it is judged as a whole."""

from __future__ import annotations

import numpy as np

from ..arrays import XY, Array, Z, group_extreme, group_mean
from ..surface.distances import nearest_cells
from ..surface.masks import dilated, distance_to, grown_within, opening
from . import shore_profiles as profiles
from .evidence import WALL
from .scale import OVERHANG, WINDOW
from .sheets import Sheets

# After x and y, a shore sample has the ground beside it and the lowest of that; how far the land then rises,
# and how far it has at the end; the share of level ground, which may be more of the water, and of walls;
# the ground's intensity; and whether the few returns from a dark roof lie near.
BESIDE, LOWEST, RISE, INLAND_RISE, ON_SHEET, WALLED, SHORE_LIGHT, ROOF = range(2, 10)
# One in so many cells of a rim is sampled.
SHORE_STEP = 3
# A surface sample is a patch so many cells across. After x, y and z it has its number of classed cells and
# of pulses, its roughness, and the shares of it that are dark, glitter, are layered, are tall and look
# like land; its intensity; and its slope.
PATCH_CELLS = 4
CLASSED, PULSES, WAVES, DARK, GLITTER, LAYERED, TALL, LANDLIKE, LIGHT, SLOPE = range(3, 13)
NO_SHORE, NO_SURFACE = np.empty((0, ROOF + 1)), np.empty((0, SLOPE + 1))
# How far (m) inland the rise is taken.
INLAND = 7.0


def shore_samples(cells: Sheets, water: Array, core: Array, is_sheet: bool) -> Array:
    if not water.any():
        return NO_SHORE
    scale, grid = cells.scale, cells.grid
    # A sheet stops half a window short of its shore.
    depth = max(profiles.BANDS + 1, scale.cells(INLAND)) + (WINDOW // 2 if is_sheet else 0)
    if is_sheet and cells.bars.any():
        # The level land behind a bar is the shore of the sheet before it, and has none of its own there.
        water = water & ~(cells.plain & dilated(cells.bars, depth))
        core = core & ~(cells.plain & dilated(cells.bars, depth + 2) & ~dilated(water & ~cells.plain, 2))
    # Under overhanging trees the shore lies further out than the water shows. Its samples stay on what shows.
    _, source = nearest_cells(water, scale.cells(OVERHANG) + 1.0)
    by_foliage = dilated(cells.foliage, 1.5)
    hidden = cells.groundless & (by_foliage | ~cells.occupied) & ~cells.void
    water = grown_within(water, hidden, scale.cells(OVERHANG))
    beyond = ~water & cells.inside
    if is_sheet:
        # It has no shore at a void, at the edge of the data, or round a wave that it left out.
        beyond = opening(beyond & ~dilated(cells.void, 2), WINDOW // 2 + 1)
    rim = np.flatnonzero(water & core & dilated(beyond, 1.5 if is_sheet else 1))
    rows, columns = np.divmod(rim, grid.shape[1])
    # In a pattern that all blocks share.
    rim = rim[(rows - grid.north + 2 * (columns + grid.west)) % SHORE_STEP == 0]
    if not len(rim):
        return NO_SHORE
    bands = np.where(water, profiles.BANDS, (distance_to(water, depth + 1) - 0.5) * (profiles.BANDS / depth))
    levels = cells.surface.take(source.take(rim)) if is_sheet else np.full(len(rim), np.nan)
    solid = cells.building | ((cells.low > cells.near_ground_z + WALL) & ~by_foliage & ~cells.deck)
    # What lies beyond may be more of the water: beside a void any sheet, and beside a sheet what looks wet.
    more = cells.may_be_wet if is_sheet else cells.sheet
    kinds = profiles.IS_GROUND * cells.ground + profiles.IS_SHEET * more + profiles.IS_WALL * solid
    bands, kinds = np.minimum(bands, profiles.BANDS).astype(np.uint8), kinds.astype(np.uint8)
    seen = profiles.shore_profiles(
        rim, levels, bands, cells.ground_z, cells.crest, cells.brightness, kinds, depth + 1
    )
    first, second, third, last = seen[:, : profiles.BANDS].T
    beside = np.where(np.isnan(first), second, first)
    base, crest = (
        np.fmin(levels, beside),
        np.fmax.reduce([np.where(np.isnan(first), np.nan, second), third, last]),
    )
    own = [beside, seen[:, profiles.LOWEST], crest - base, np.where(np.isnan(last), third, last) - base]
    roof = dilated(cells.dark_roof, WINDOW // 2).take(rim)
    return np.column_stack([grid.centres_of(source.take(rim)), *own, seen[:, profiles.ON_SHEET :], roof])


def floor_samples(cells: Sheets, floors: Array, core: Array) -> Array:
    """As those of a surface, with the heights alone."""
    at = np.flatnonzero(core & ~np.isnan(floors))
    samples = np.zeros((len(at), NO_SURFACE.shape[1]))
    samples[:, XY], samples[:, Z] = cells.grid.centres_of(at), floors.take(at)
    return samples


def surface_samples(cells: Sheets, water: Array, core: Array) -> Array:
    """For each patch of a mask that has returns. Patches count from the origin."""
    grid = cells.grid
    at = np.flatnonzero(
        water & core & (cells.wet | cells.faint | cells.low_lying | cells.sheet) & cells.occupied
    )
    rows, columns = np.divmod(at, grid.shape[1])
    patches = ((rows - grid.north) // PATCH_CELLS) * 2**32 + (columns + grid.west) // PATCH_CELLS
    _, first, patch = np.unique(patches, return_index=True, return_inverse=True)
    is_level = cells.smooth.take(at) | cells.sheet.take(at)
    heights = np.where(is_level, cells.surface.take(at), cells.top.take(at))
    looks = (
        cells.waves,
        cells.dark,
        cells.glitters_alone,
        cells.layered,
        cells.tall,
        cells.landlike,
        cells.brightness,
        np.nan_to_num(cells.slope),
    )
    return np.column_stack(
        [
            grid.centres_of(at[first]),
            np.where(
                group_mean(patch, is_level, len(first)) == 1,
                group_mean(patch, heights, len(first)),
                group_extreme(patch, heights, len(first), True),
            ),
            *(np.bincount(patch, layer.take(at), len(first)) for layer in (cells.wet, cells.firsts)),
            *(group_mean(patch, layer.take(at), len(first)) for layer in looks),
        ]
    )
