"""Splits the returns from water into surface, column and bottom, swath by swath, since tides differ."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array, Geometry
from ..reading.classes import Role
from ..reading.records import FIRST, GREEN, LAST
from ..reading.window import Window, has_flags, has_role, xyz
from ..surface.grid import Grid
from ..surface.masks import dilated, eroded
from ..surface.polygons import contains_points
from .bottom import sheet_heights
from .top_layer import WaterLevel, find_level

UNCLASSIFIED, INFRARED_SURFACE, BOTTOM, SURFACE, DERIVED_SURFACE, COLUMN = 1, 9, 40, 41, 42, 45
# Besides ground and bottom: never classified, unclassified, and the columns and surfaces of both schemes.
_OPEN_CODES = np.isin(np.arange(256), (0, 1, 25, 27, 41, 45))
# A lone layer this far (m) under another swath's water is ground that the tide had left dry.
DRY_DEPTH = 0.2


def classify_water(points: Array, window: Window, _: Grid, water: Geometry, has_green: bool) -> Array:
    codes = np.full(len(points), -1, np.int16)
    judged = np.arange(len(points))
    if water is not None:
        judged = judged[contains_points(water, points["x"], points["y"])]
    if not len(judged):
        return codes
    is_green = has_flags(points, GREEN) if has_green else np.ones(len(points), bool)
    ids = np.ascontiguousarray(points["swath"])[judged]
    green = np.flatnonzero(np.bincount(ids[is_green[judged] & (points["code"][judged] != DERIVED_SURFACE)]))
    # An infrared sensor with swath IDs of its own shows the surface to every green swath.
    shared = ~np.isin(ids, green)
    swaths = [judged[(ids == swath) | shared] for swath in green]
    if not swaths:
        return codes
    parts = [np.take(points, index) for index in swaths]
    spacing = _pulse_spacing(parts, window)
    grid = Grid.covering(window.bounds, max(2.0, round(5.5 * spacing, 1))).padded(1)
    nodes = Grid.covering(window.bounds, max(0.5, round(1.8 * spacing, 1))).padded(1)
    supplied = None if water is None else grid.mask(water, touched=True)
    levels = [find_level(own, grid, supplied) for own in parts]
    highest = np.fmax.reduce([np.where(found.proven, found.level, np.nan) for found in levels])
    for index, own, found in zip(swaths, parts, levels):
        found.wet &= ~(found.lone & (highest > found.top + DRY_DEPTH))
        codes[index] = np.maximum(codes[index], _classify_swath(own, is_green[index], found, grid, nodes))
    is_open = has_role(points, [Role.GROUND, Role.BOTTOM]) | _OPEN_CODES[points["code"]]
    return np.where(is_open, codes, -1)


def _pulse_spacing(swaths: list[Array], window: Window) -> float:
    """Within a swath, where it has points."""
    grid, pulses, area = Grid.covering(window.bounds, 8.0).padded(1), 0, 0.0
    for points in swaths:
        counts = np.bincount(grid.index(points["x"], points["y"]), has_flags(points, FIRST))
        pulses, area = pulses + counts.sum(), area + np.count_nonzero(counts) * grid.cell**2
    return math.sqrt(max(area, 1) / max(pulses, 1))


def _classify_swath(points: Array, is_green: Array, found: WaterLevel, grid: Grid, nodes: Grid) -> Array:
    codes, cells = np.full(len(points), -1, np.int16), grid.index(points["x"], points["y"])
    near = np.flatnonzero(np.isfinite(found.level).take(cells))
    points, cells, is_green = np.take(points, near), cells[near], is_green[near]
    depth, band, wet = found.level.take(cells) - points["z"], found.band.take(cells), found.wet.take(cells)
    last, on_sheet, above_sheet = (
        has_flags(points, LAST),
        np.zeros(len(near), bool),
        np.full(len(near), np.nan),
    )
    at_surface = (np.abs(depth) <= band) & (wet | ~last)
    if (used := is_green & (last | (depth > band))).any():
        on_sheet[used], above_sheet[used] = sheet_heights(
            xyz(points)[used], depth[used], band[used], last[used], nodes
        )
    # At the edge of a swath, a cell may hold too few returns to show its surface.
    thin = (dilated(found.wet, 1.5) & ~(found.top > found.level - found.band)).take(cells)
    submerged = (depth > band) & (wet | thin | ~last | np.isfinite(above_sheet))
    # On open water, what is near the surface is a crest; what a ground filter found higher up is a boat.
    afloat = (eroded(found.wet, 1.5) & (np.abs(found.top - found.level) < 2 * found.band)).take(cells)
    at_surface |= thin & (np.abs(depth) <= band) & np.isnan(above_sheet)
    at_surface |= afloat & (depth < 0) & (depth > -3 * band)
    codes[near] = np.select(
        [on_sheet & (depth > 0), on_sheet, submerged & (above_sheet < 0), submerged, at_surface, afloat],
        [BOTTOM, -1, UNCLASSIFIED, COLUMN, SURFACE, UNCLASSIFIED],
        -1,
    )
    codes[near[~is_green]] = np.where(at_surface & afloat, INFRARED_SURFACE, -1)[~is_green]
    return codes
