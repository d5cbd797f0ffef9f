"""Draws the shore of accepted water: out to the first dry returns, under trees and bridges, and smooth."""

from __future__ import annotations

import math

import contourpy
import numpy as np
import shapely

from ..arrays import Array, Geometry
from ..surface.cutting import cut_to
from ..surface.distances import nearest_cells
from ..surface.grid import Grid
from ..surface.masks import blurred, dilated, eroded, grown_within, nearest, opening, share, window_extreme
from ..surface.polygons import merged
from .evidence import gap_radius
from .scale import OVERHANG, WINDOW, Scale
from .surroundings import REED_HEIGHT, SavedBlocks, Surroundings, sheet_reach

# The radius (m) of the disc that spans bridges.
SPAN_RADIUS = 25.0
# What lies further (m) under the water's level is land behind a dike.
MAX_DROP = 0.6
# How far (m) the water is followed in among plants.
FRINGE = 0.8
# A level that is carried beyond its sheet may be out by this slope, up to this much (m).
CARRIED_SLOPE, MAX_SLACK = 0.01, 0.06
# The cells at the edge of a sheet whose windows reach beyond it.
RIM = WINDOW // 2


def block_shore(
    saved: SavedBlocks,
    block: Grid,
    pad: int,
    scale: Scale,
    accepted: Geometry,
    spans: Geometry,
    barred: Geometry,
    envelope: Geometry,
) -> Geometry:
    grid = block.padded(pad)
    water = grid.mask(accepted)
    if water.all():
        return shapely.box(*block.bounds)
    cells = Surroundings(saved, grid, envelope)
    water, level = _same_sheet(cells, water, scale)
    # At a fall, and by a bridge over rapids, the nearest level may be the lower of two.
    upper = window_extreme(np.where(water, level, np.nan), WINDOW, WINDOW, True)
    is_sunken = (cells.low <= level) | (cells.shines & (cells.low <= upper))
    dry = ((cells.ground | cells.building) & ~water) | ~cells.inside
    obstacle = ~water & (cells.deck | cells.solid)
    radius = gap_radius((dry | obstacle) & cells.land, cells.land & ~water, scale)
    # The fringe of a gap was flown as far as it has returns.
    unflown = grid.mask(barred)
    unflown &= ~dilated(unflown & cells.occupied, 1.5)
    passable = opening(~dry & ~obstacle & ~unflown, radius)
    # Dilation along rows and columns reaches only 0.7 as far on the diagonal.
    water = grown_within(water, passable, scale.cells(1.2 * OVERHANG))
    span = SPAN_RADIUS / scale.cell
    # Ground that lies no higher than the water all round it is its bed, and no island.
    is_hidden = cells.groundless | (cells.deck & cells.inside)
    is_hidden |= opening(~dry | (is_sunken & cells.inside), radius) & dilated(is_sunken, 2)
    between = eroded(dilated(water, span) | ~cells.inside, span) & is_hidden
    water = grown_within(water, between | (grid.mask(spans) & (cells.groundless | cells.deck)))
    # Plants at the edge stand in the water as far as it shows between them, or no ground does.
    is_fringe = cells.reeds & (~cells.ground | (cells.lowest <= level)) & cells.inside
    water = grown_within(water, is_fringe, int(FRINGE / scale.cell))
    field = water.astype(np.float32)
    field[dilated(water, 1) & ~water & np.isnan(level)] = _wet_share(scale)
    # Water that runs off the data must not curl away from the edge when it is smoothed.
    field = field if cells.inside.all() else nearest(field, cells.inside)[0]
    return _contour(blurred(np.nan_to_num(field), max(1.2, 0.9 / scale.cell)), grid, block)


def _wet_share(scale: Scale) -> float:
    """Of a dry cell beside a void, on average, since one dry return is enough to make it dry."""
    # Classed water takes a cell by its majority.
    return 0.0 if scale.has_water_class else max(0.0, 0.5 + math.expm1(-scale.pulses) / scale.pulses)


def _same_sheet(cells: Surroundings, water: Array, scale: Scale) -> tuple[Array, Array]:
    """Where water is classed as ground: the water out to the shore at its level; and that level nearby."""
    known = water & cells.sheet
    if not known.any():
        return water, np.full(water.shape, np.nan, np.float32)
    # The windows of a sheet's rim take in the foot of a gentle bank, so the level comes from further out.
    inner = known & eroded(water | ~cells.inside, RIM)
    rim = known & ~inner & dilated(inner, RIM + 1)
    distance, source = nearest_cells(known & ~rim, np.inf)
    level, is_plain = cells.surface.take(source), cells.plain.take(source)
    distance -= RIM
    # Not among reeds, whose ground may be as near to the water's level as that.
    level += ~cells.reeds * (distance.clip(0, RIM + 1) * (CARRIED_SLOPE * scale.cell)).clip(0, MAX_SLACK)
    # A bed that shows through the water is as deep, so that is taken for neither.
    is_deep = cells.low < level - MAX_DROP
    flooded = (cells.low <= level) & ~is_deep & (distance <= sheet_reach(scale))
    seen = cells.occupied & ~is_deep & (cells.ground | (cells.low < level + REED_HEIGHT))
    flooded = (share(flooded, 3) > 0.5 * share(seen, 3) + 1e-3) | (~seen & dilated(flooded, 1.5))
    # Beyond the half window that a sheet stops short by, a thread of low cells is chance.
    # So is land that is as low: water out there would have shown as a sheet, but for trees or a narrow bed.
    is_land = opening(cells.plain, RIM) & ~is_plain
    flooded &= (distance <= RIM + 2) | (opening(flooded | water, 1.5) & ~is_land)
    level[distance > sheet_reach(scale)] = np.nan
    return water | grown_within(water, flooded) & cells.inside, level


def _contour(field: Array, grid: Grid, block: Grid) -> Geometry:
    ring = block.padded(2)
    x = (np.arange(ring.west, ring.east) + 0.5) * grid.cell + grid.origin[0]
    y = (np.arange(ring.south, ring.north) + 0.5) * grid.cell + grid.origin[1]
    generator = contourpy.contour_generator(x, y, field[grid.slices(ring)][::-1], fill_type="OuterOffset")
    polygons = []
    for coordinates, offsets in zip(*generator.filled(0.5, 2)):
        outer, *inner = np.split(coordinates, offsets[1:-1])
        polygons.append(shapely.make_valid(shapely.Polygon(outer, inner)))
    return cut_to(merged(polygons), block.bounds)
