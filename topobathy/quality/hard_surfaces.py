"""Finds sample areas on which what scatters the returns is the sensor, and not the ground."""

from __future__ import annotations

import math

import numpy as np
import shapely
from numba import njit

from ..arrays import XY, Array, Geometry
from ..reading.classes import WET, Role
from ..reading.records import SINGLE
from ..reading.window import KINDS, Window, has_flags, has_role
from ..surface.grid import Grid
from ..surface.gridding import located, sums_in_cells
from ..surface.masks import share, window_extreme, window_mean
from .separation import by_swath
from .smoothness import planes_at

# Slope biases the USGS formula, so a sample is nearly level. Under this share of its returns are multiple.
MAX_SLOPE, MAX_MULTIPLE = math.tan(math.radians(3)), 0.01
# A swath covers a square with so many points to a cell.
CELL_POINTS = 2
# A square is a plane if its relief is under the first figure (m), or under the share of its roughness.
FLAT_RELIEF, RELIEF_SHARE = 0.01, 0.3
# No growth is as smooth (m) as the first figure. Beyond the second, not even a poor sensor is the cause.
PAVED, MAX_NOISE = 0.025, 0.12
# A square is built if this share of it is classed as roof or deck.
BUILT_SHARE = 0.8
# Paving is laid to drain. What slopes less than this may be water that nobody has classed: if it has under
# the share of the land's intensity, or glitters so that its intensity varies by the share of its mean.
STILL_SLOPE, DARK, GLITTER = 0.008, 0.35, 0.35
# Waves and few points can tilt water too, but no paving glitters this much.
SURE_GLITTER = 0.6
# Something stands on a square if one cell's range is over so many times the mean of them, plus so much (m).
OBJECT_FACTOR, OBJECT_HEIGHT = 1.7, 0.03
# The surface can only add to the scatter, so samples are within this factor of the smoothest quarter.
FLOOR_FACTOR, FLOOR_QUANTILE = 1.25, 0.25
# A sensor's noise is the same everywhere, and growth is not: so many districts, and this share of a swath's,
# have a plane within this factor of their usual roughness.
MIN_DISTRICTS, EVEN_SHARE, EVEN_FACTOR = 5, 0.75, 1.25
# A district is so many samples across, and offers one for each swath.
DISTRICT = 2
MOST_SAMPLES, SWATH_SAMPLES = 40, 3
# After x and y, the columns of a candidate. Its roughness is that of the swath that sees it smoothest.
SWATH, ROUGHNESS, IS_PLANE, IS_HARD, RANK = range(2, 7)


def sample_reach(cell: float, spacing: float) -> int:
    """How many cells a sample reaches from its middle. Smaller ones fit a town, but need dense points."""
    return 1 if cell / spacing > 4 else 2


def block_candidates(
    window: Window, districts: Grid, reach: int, water: Geometry, land_intensity: float
) -> Array:
    """For each district and swath, the best of the squares that are bare, dry and level."""
    side = 2 * reach + 1
    block = districts.divided(DISTRICT * side)
    grid = block.padded(reach)
    cells, is_built = _bare_squares(window, block, grid, water)
    swaths = by_swath(window.read()) if len(cells) else {}
    if not swaths:
        return np.empty((0, RANK + 1))
    seen = [
        (*planes_at(own, grid, cells, (reach, reach), CELL_POINTS * side**2), *_looks(own, grid, cells, side))
        for own in swaths.values()
    ]
    slope, roughness, relief, has_object, intensity, glitter, count = np.moveaxis(np.array(seen), 1, 0)
    is_covered = np.isfinite(roughness)
    is_watery = (is_covered & ((intensity < DARK * land_intensity) | (glitter > GLITTER))).any(axis=0)
    is_wet = (is_watery & (np.fmin.reduce(slope) < STILL_SLOPE)) | (glitter > SURE_GLITTER).any(axis=0)
    # Every swath that has points in a square is measured there, so none may have met a vehicle on it.
    is_clear = (np.fmax.reduce(roughness) < MAX_NOISE) & ~has_object.any(axis=0)
    is_plane = ~(relief > np.maximum(FLAT_RELIEF, RELIEF_SHARE * roughness)).any(axis=0)
    # Among thousands of squares some look smooth by chance, so each is given two standard errors more.
    smoothest = np.fmin.reduce(roughness * (1 + np.sqrt(2 / np.maximum(count, 1))))
    steepest = np.fmax.reduce(slope)
    is_hard = is_plane & (is_built | (smoothest <= PAVED))
    # Hard squares come before planes, and those before the rest. Of two as smooth, the more level is better.
    rank = smoothest + 0.25 * steepest - is_plane - is_hard
    swath, square = np.nonzero(is_covered & is_clear & (is_built | ~is_wet) & (steepest < MAX_SLOPE))
    shared = np.column_stack([smoothest, is_plane, is_hard, rank])[square]
    own = np.column_stack([grid.centres_of(cells[square]), np.array(list(swaths))[swath], shared])
    return _best(_ranked(own), districts.cell)


def _bare_squares(window: Window, block: Grid, grid: Grid, water: Geometry) -> tuple[Array, Array]:
    """The middle cells of the dry squares with single returns, and whether each is built."""
    side = 2 * (grid.east - block.east) + 1
    kinds = [has_role(KINDS, WET), ~has_flags(KINDS, SINGLE), has_role(KINDS, [Role.BUILDING, Role.BRIDGE])]
    counts = sums_in_cells(located(window, grid), grid, np.select(kinds, range(3), 3))[0]
    wet, multiple, built, other = (share(count, side) for count in counts)
    total, is_own = wet + multiple + built + other, np.zeros(grid.shape, bool)
    is_own[grid.slices(block)] = True
    is_dry = wet + share(grid.mask(water, touched=True), side) < 0.5 / side**2
    is_bare = is_own & is_dry & (multiple < MAX_MULTIPLE * total) & (total > 1)
    return np.flatnonzero(is_bare), (built > BUILT_SHARE * total)[is_bare]


def _looks(points: Array, grid: Grid, cells: Array, side: int) -> tuple[Array, ...]:
    """Of one swath in each square: whether something stands there, mean intensity, glitter and points."""
    ranges, *sums = _cell_looks(points, grid.index(points["x"], points["y"]), grid.size).T.reshape(
        -1, *grid.shape
    )
    tallest = window_extreme(ranges, side // 2, side // 2, True).take(cells)
    usual = window_mean(ranges, np.isfinite(ranges), side).take(cells)
    count, total, squares = (share(own, side).take(cells) for own in sums)
    mean = total / np.maximum(count, 1e-9)
    deviation = np.sqrt(np.maximum(squares / np.maximum(count, 1e-9) - mean**2, 0))
    return (
        tallest > OBJECT_FACTOR * usual + OBJECT_HEIGHT,
        mean,
        deviation / np.maximum(mean, 1e-9),
        count * side**2,
    )


@njit(cache=True)
def _cell_looks(points: Array, places: Array, size: int) -> Array:
    """For each cell: the range of its heights, its points, and the sums of intensity and of its square."""
    looks, lowest = np.zeros((size, 4)), np.full(size, np.inf)
    looks[:, 0] = -np.inf
    for i in range(len(points)):
        if places[i] >= 0:
            at, z, intensity = np.uint64(places[i]), points[i].z, float(points[i].intensity)
            looks[at, 0], lowest[at] = max(looks[at, 0], z), min(lowest[at], z)
            looks[at, 1] += 1
            looks[at, 2] += intensity
            looks[at, 3] += intensity * intensity
    for cell in range(size):
        looks[cell, 0] = looks[cell, 0] - lowest[cell] if looks[cell, 1] else np.nan
    return looks


def _ranked(candidates: Array) -> Array:
    # Rounded, so that a tie is settled by position and not by the order in which points were summed.
    return candidates[np.lexsort((*candidates[:, XY].T, candidates[:, RANK].round(6)))]


def _best(ranked: Array, side: float) -> Array:
    """For each swath, in each square of that side."""
    column, row = np.floor(ranked[:, XY] / side).T.astype(np.int64)
    places = ((column << 24) + row << 16) + ranked[:, SWATH].astype(np.int64)
    # The first of each place, which is its best.
    return ranked[np.unique(places, return_index=True)[1]]


def _is_evenly_noisy(own: Array) -> bool:
    """Whether a swath scatters alike on all its level ground."""
    noise = own[own[:, IS_PLANE] > 0, ROUGHNESS]
    if len(noise) < MIN_DISTRICTS:
        return False
    return (np.abs(np.log(noise / np.median(noise))) < math.log(EVEN_FACTOR)).sum() >= EVEN_SHARE * len(own)


def choose_samples(candidates: Array, side: float) -> Array:
    """Squares that do not overlap, spread over each swath."""
    swaths, centres = np.unique(candidates[:, SWATH]), [np.empty((0, 2))]
    for swath in swaths:
        own = candidates[candidates[:, SWATH] == swath]
        is_noise = not own[:, IS_HARD].any() and _is_evenly_noisy(own)
        own, spacing = own[own[:, IS_PLANE if is_noise else IS_HARD] > 0], DISTRICT * side
        if len(own) > SWATH_SAMPLES:
            floor = FLOOR_FACTOR * np.quantile(own[:, ROUGHNESS], FLOOR_QUANTILE)
            own = own[own[:, ROUGHNESS] <= max(floor, np.sort(own[:, ROUGHNESS])[SWATH_SAMPLES])]
        own = _ranked(own)
        while len(best := _best(own, spacing)) > max(SWATH_SAMPLES, MOST_SAMPLES // len(swaths)):
            spacing *= 1.3
        centres.append(best[:, XY])
    middles = np.unique(np.concatenate(centres), axis=0)
    squares = shapely.box(*(middles - side / 2).T, *(middles + side / 2).T)
    first, second = shapely.STRtree(squares).query(shapely.buffer(squares, -0.01), "intersects")
    return np.delete(squares, second[first < second])
