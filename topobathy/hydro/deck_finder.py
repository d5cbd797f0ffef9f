"""Decks from the shape of the points: level strips with sheer sides that lead from ground to ground."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
import scipy
import shapely
from numba import njit

from ..arrays import XY, Array, Geometry, X, Y, Z, linked_groups, linked_labels
from ..reading.classes import LAND, USABLE
from ..reading.window import Window, has_role, select, xyz
from ..surface.grid import Grid
from ..surface.masks import dilated, eroded, grown_within
from ..surface.polygons import closed, merged, parts
from ..surface.seeds import cells_of
from .deck_surface import (
    MIN_SPAN,
    ON_GROUND,
    ROAD_GRADE,
    ROAD_STEP,
    SMOOTH,
    UNFLOWN,
    DeckSurface,
    nearest_index,
)
from .spans import (
    ANGLE,
    CLEARANCE,
    DRY_CLEARANCE,
    LEVEL,
    TILT,
    WET_CLEARANCE,
    WIDTH,
    find_chords,
    level_slack,
)

BRIDGE_DECK, _LAST_UNSORTED = 17, 1
# A cell of a strip has a position, its shortest chord, and these: whether the road goes on from it to the
# ground, whether the data end near it, whether it is smooth, whether it is already on the quay, and whether
# it is only in the fringe, where the strip's edge may reach.
_CHORD, _LANDS, _IS_CUT, _IS_SMOOTH, _IS_QUAY, _IS_FRINGE = 3, 8, 9, 10, 11, 12
# A ramp comes down to the ground within this distance (m) and at this grade. Ground counts from this far
# off the deck.
_RAMP, _RAMP_GRADE, _OFF_DECK = 30.0, 0.3, 3.0
# A gap in a strip is closed if a disc of this radius (m) cannot get into it.
_GAP_RADIUS = 8.0
# The last few metres up to a footbridge may be twice as steep.
_STAIRS = 4.0
# A chord is no part of a deck if it is this many times as long as one within so many metres. It cuts
# across the land at a corner, unless the deck goes on beyond it.
_FLARE, _FLARE_REACH = 1.3, 16.0
# The floors on the two sides of a deck differ by at most this (m) and this slope. Those of a dam differ more.
_MAX_TILT, _FLOOR_SLOPE = 1.0, 0.05
# So much of a deck is smooth. Scrub can be as level, here and there.
_SMOOTH_SHARE = 0.5
# Fewer points can lie like a deck by chance.
MIN_POINTS = 25
# A strip that is wholly within this distance (m) of a block can be judged there.
_JUDGED_WITHIN = 16.0


@dataclass(frozen=True)
class Strip:
    cell: float
    # One row for each cell, with the columns above.
    cells: Array

    def typical(self, column: int, quantile: float = 0.5) -> float:
        return float(np.nanquantile(self.cells[self.cells[:, _IS_FRINGE] == 0, _CHORD + column], quantile))

    @property
    def box(self) -> Geometry:
        return shapely.box(
            *self.cells[:, XY].min(axis=0) - self.cell, *self.cells[:, XY].max(axis=0) + self.cell
        )

    @property
    def is_deck(self) -> bool:
        """A roof has no way down, a jetty has one, and a dam holds one side higher than the other."""
        cells = self.cells[self.cells[:, _IS_FRINGE] == 0]
        if not cells[:, _LANDS].any() or cells[:, _IS_SMOOTH].mean() < _SMOOTH_SHARE:
            return False
        angles, counts = np.unique(cells[:, _CHORD + ANGLE], return_counts=True)
        across, width = angles[counts.argmax()], self.typical(WIDTH)
        along = cells[:, Y] * math.cos(across) - cells[:, X] * math.sin(across)
        length = np.ptp(along) + self.cell
        # Only what is plainly a road is believed to go on beyond the data.
        ends = (cells[:, _LANDS] > 0) | ((cells[:, _IS_CUT] > 0) & (length > 3 * width))
        return bool(
            length >= MIN_SPAN
            and np.isfinite(cells[:, _CHORD + CLEARANCE]).sum() * self.cell**2 >= MIN_SPAN * width / 2
            and np.ptp(along[ends]) + self.cell >= 0.7 * length
            and linked_labels(ends.sum(), *_pairs(cells[ends], 2.5 * self.cell))[0] > 1
            and self.typical(TILT, 0.25) <= _MAX_TILT + _FLOOR_SLOPE * width
        )

    def holds(self, points: Array) -> Array:
        """Which points lie on it."""
        grid = Grid.covering(self.box.bounds, self.cell)
        own, at = grid.index(self.cells[:, X], self.cells[:, Y]), grid.index(points[:, X], points[:, Y])
        order = np.argsort(own)
        row = order[np.searchsorted(own, at, sorter=order).clip(None, len(own) - 1)]
        thickness = 2 * ROAD_STEP + ROAD_GRADE * self.cell
        is_over = (own[row] == at) & (self.cells[row, _IS_QUAY] == 0)
        return is_over & (np.abs(points[:, Z] - self.cells[row, Z]) <= thickness)


@dataclass(frozen=True)
class Deck:
    """Lengths are in metres."""

    polygon: Geometry
    level: float
    # Above the higher of the floors on its two sides. Over water with no returns, above the lowest shore.
    height: float
    width: float
    points: int
    ground_share: float
    strip: Strip


def strip_cells(surface: DeckSurface, block: Grid) -> Array:
    """The block's cells of every strip that may be a deck."""
    grid, chords = surface.grid, _without_flares(find_chords(surface), surface.grid.cell)
    crossed = np.isfinite(chords[..., WIDTH])
    if not crossed.any():
        return np.empty((0, _IS_FRINGE + 1))
    chords = chords.reshape(grid.size, -1)[nearest_index(crossed)]
    rise = surface.z - chords[..., LEVEL]
    is_level = np.abs(rise) <= level_slack(chords[..., WIDTH].copy()) + ROAD_GRADE * grid.cell
    # No chord crosses at a lorry, a pier or a fork.
    in_gap = eroded(dilated(crossed, _GAP_RADIUS / grid.cell), _GAP_RADIUS / grid.cell)
    spanned = crossed | (in_gap & (rise > -WET_CLEARANCE))
    on_strip = spanned | (dilated(crossed, 1) & is_level)
    # The added cell is deck where a bank rises to meet a high one. A low one's chords reach the quays.
    is_quay = ~spanned & (chords[..., CLEARANCE] < DRY_CLEARANCE + WET_CLEARANCE)
    is_level &= on_strip
    z = np.where(on_strip & ~is_level, chords[..., LEVEL], surface.z)

    ground = (surface.flags & ON_GROUND > 0) & ~dilated(on_strip, _OFF_DECK / grid.cell)
    step, off_strip = ROAD_STEP + _RAMP_GRADE * grid.cell, np.isfinite(z) & ~on_strip
    road = _spread(np.where(ground, 0.0, np.inf), z, off_strip, round(_RAMP / grid.cell), step)
    road = _spread(road, z, off_strip, round(_STAIRS / grid.cell), 2 * step)
    lands = is_level & (_spread(road, z, is_level, 1, 2 * step) == 0)
    is_cut = dilated(surface.flags & UNFLOWN > 0, max(MIN_SPAN / grid.cell, 3) + 2)

    source = nearest_index(on_strip)
    fringe = dilated(on_strip, 1.5) & ~on_strip & ~(np.abs(z - z.take(source)) < WET_CLEARANCE)
    at = np.flatnonzero((on_strip | fringe) & cells_of(grid, block.padded(round(_JUDGED_WITHIN / grid.cell))))
    own = source.take(at)
    marks = [
        mask.take(at) for mask in (lands, is_cut, surface.flags & SMOOTH > 0, is_quay.take(source), fringe)
    ]
    cells = np.column_stack([grid.centres_of(at), z.take(own), chords.reshape(grid.size, -1)[own], *marks])
    # Most strips are roofs, which would fill the memory if all were kept until the blocks are joined.
    count, strip = linked_labels(len(cells), *_pairs(cells, 1.5 * grid.cell))
    inner = block.padded(round(_JUDGED_WITHIN / grid.cell) - 1)
    is_open = np.bincount(strip, cells[:, _LANDS] + (inner.index(cells[:, X], cells[:, Y]) < 0), count) > 0
    return cells[is_open[strip] & (block.index(cells[:, X], cells[:, Y]) >= 0)]


def _without_flares(chords: Array, cell: float) -> Array:
    width, level = chords[..., WIDTH].copy(), chords[..., LEVEL].copy()
    narrowest = _spread(width, level, np.isfinite(width), round(_FLARE_REACH / cell), WET_CLEARANCE)
    is_wide = width > _FLARE * narrowest.clip(MIN_SPAN) + cell
    kept = np.isfinite(width) & ~is_wide
    across = chords[..., ANGLE].take(nearest_index(kept))
    between = _between(is_wide, kept, across, round(2 * _FLARE_REACH / cell))
    chords[is_wide & ~grown_within(between, is_wide, round(MIN_SPAN / cell))] = np.inf
    return chords


@njit(cache=True)
def _between(wide: Array, kept: Array, across: Array, steps: int) -> Array:
    """The wide cells from which the deck goes on both ways, as at a lay-by or where another passes under."""
    found = wide.copy()
    for row, column in np.argwhere(wide):
        for way in (-1, 1):
            down, east = way * math.cos(across[row, column]), way * math.sin(across[row, column])
            r, c = row, column
            for step in range(1, steps + 1):
                r = min(max(row + round(step * down), 0), wide.shape[0] - 1)
                c = min(max(column + round(step * east), 0), wide.shape[1] - 1)
                if not wide[r, c]:
                    break
            found[row, column] &= kept[r, c]
    return found


@njit(cache=True)
def _spread(values: Array, z: Array, through: Array, steps: int, rise: float) -> Array:
    """Cells take the least value within so many steps, each of which goes up or down by less than `rise`."""
    values, places = values.copy(), np.argwhere(through[1:-1, 1:-1] & (values[1:-1, 1:-1] > 0)) + 1
    for _ in range(steps):
        before = values.copy()
        for row, column in places:
            for r in range(row - 1, row + 2):
                for c in range(column - 1, column + 2):
                    if before[r, c] < values[row, column] and abs(z[r, c] - z[row, column]) < rise:
                        values[row, column] = before[r, c]
    return values


def _pairs(cells: Array, distance: float) -> tuple[Array, Array]:
    """Those that are near each other, and about as high."""
    one, other = scipy.spatial.KDTree(cells[:, XY]).query_pairs(distance, output_type="ndarray").T
    is_level = np.abs(cells[one, Z] - cells[other, Z]) < WET_CLEARANCE + ROAD_GRADE * distance
    return one[is_level], other[is_level]


def deck_strips(cells: Array, cell: float) -> list[Strip]:
    """From the cells of all blocks, from west to east."""
    cells = cells[np.lexsort((cells[:, Y], cells[:, X]))]
    strips = [Strip(cell, cells[own]) for own in linked_groups(len(cells), *_pairs(cells, 1.5 * cell))]
    return [strip for strip in strips if strip.is_deck]


def measured(window: Window, strip: Strip, spacing: float) -> Deck | None:
    """The outline of the points that lie on a strip, and their classes."""
    points = np.concatenate([select(piece, strip.holds(xyz(piece))) for piece in window.pieces(USABLE)])
    if len(points) < MIN_POINTS:
        return None
    reach = max(0.25, spacing / 2)
    places = np.unique(np.round(xyz(points)[:, XY] / reach), axis=0) * reach
    squares = shapely.union_all(shapely.box(*(places - reach).T, *(places + reach).T))
    # The gaps and notches between the points are many, and buffering each would take long.
    solid = merged(shapely.polygons(shapely.get_exterior_ring(parts(squares))))
    pieces = parts(closed(solid.simplify(reach), 3 * strip.cell))
    polygon = shapely.Polygon(pieces[shapely.area(pieces).argmax()].exterior).simplify(reach).normalize()
    level, height, width = (strip.typical(column) for column in (LEVEL, CLEARANCE, WIDTH))
    return Deck(
        polygon, level, max(height, 0), width, len(points), float(has_role(points, LAND).mean()), strip
    )


def classify_decks(points: Array, window: Window, block: Grid, strips: list[Strip]) -> Array:
    """Only ground and unclassified points are moved."""
    codes = np.full(len(points), -1, np.int16)
    free = np.flatnonzero(has_role(points, LAND) | (points["code"] <= _LAST_UNSORTED))
    for strip in strips:
        codes[free[strip.holds(xyz(points)[free])]] = BRIDGE_DECK
    return codes
