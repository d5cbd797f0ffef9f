"""Finds the ground among the lowest returns, and classes the points by their height above its TIN."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numba import njit

from ..arrays import XY, Array, X, Y, Z
from ..reading.records import LAST
from ..reading.window import Window, has_flags, within, xyz
from .grid import Grid
from .masks import nearest, window_mean
from .mesh import Mesh
from .noise import isolated
from .openings import prominence
from .regrowth import regrown
from .seeds import BUMP, NEAR, Seeds, cells_of, over_facet, read_seeds
from .undergrowth import FOLIAGE, overgrown, without_plants
from .walls import walled_share

UNCLASSIFIED, GROUND, LOW_NOISE, HIGH_NOISE = 1, 2, 7, 18
# A point this far (m) under the ground is noise; so is a lone one this far above it.
NOISE_DEPTH, NOISE_HEIGHT = 0.5, 5.0
# In parts of SLOPE: what is less prominent than the first is ground, and up to the second it may be.
_CERTAIN, _POSSIBLE = 2 / 3, 5 / 3
# In parts of MAX_WIDTH, how far a way to the ground may run: from the middle of a roof, aslant.
_WAY = 0.7
# The share of ways down walls under which possible ground is taken, and under which ground may grow.
_FEW_WALLS, _MANY_WALLS = 0.5, 0.75
# Between pulses the ground leaves the TIN by this part of the rise from one to the next, up to this slope.
_SLOPE_SHARE, _STEEPEST = 0.75, 1.5
# Among plants, a return is ground within this part of TOLERANCE, and this far (m) sideways of the TIN.
_AMONG_PLANTS, _SIDEWAYS = 2 / 3, 0.15
# From one pulse to the next, the floor of undergrowth turns down by at most this part of SLOPE.
_TURN = 0.4
# At a break, a return is ground within this part of TOLERANCE of a facet.
_ON_FACET = 0.8
# How thick (m) the default TOLERANCE takes a hard surface to be; from where it is noise that thickens it,
# since grass can do as much; and the most that is allowed for.
_USUAL_THICKNESS, _NOISY, _MAX_THICKNESS = 0.15, 0.25, 0.6
# Roughness is averaged over a square of so many cells. A TIN steeper than this may be crossing a break.
_ROUGH_SQUARE, _BREAK_SLOPE = 9, 0.3
_SLICE = 250_000


@dataclass(frozen=True)
class GroundRules:
    spacing: float
    max_width: float
    slope: float
    tolerance: float

    @property
    def cell(self) -> float:
        return float(max(1, round(self.spacing)))

    @property
    def margin(self) -> float:
        """The openings reach one width, then come the ways to the ground and the growth."""
        return (1 + _WAY) * self.max_width + 32 * self.cell


def bare_seeds(seeds: Seeds, rules: GroundRules) -> Array:
    """Which seeds are ground, or plants too low to be told from it by their shape alone."""
    seen, reach = seeds.seen, _WAY * rules.max_width
    if not seen.any():
        return seen
    facets, (least, most) = seeds.facets(seen), prominence(seeds, rules.max_width)
    bare = seen & (most <= _CERTAIN * rules.slope)
    bare |= (
        seen & (least <= _POSSIBLE * rules.slope) & (walled_share(seeds, facets, bare, reach) < _FEW_WALLS)
    )
    return regrown(seeds, bare, seen & (walled_share(seeds, facets, bare, reach) < _MANY_WALLS))


def surface_thickness(window: Window, square: Grid, spacing: float) -> float:
    """How thick noise makes the surface in a square, or NaN under foliage.

    It is read from the scatter of the lowest returns, which nothing above them changes. The lowest of n
    normal errors lies deeper and scatters less as n grows, so the factor grows too, about as log n.
    """
    seeds = read_seeds(window, square, square.shape[0] * square.cell, spacing)
    bumps = seeds.facets(seeds.seen)[..., BUMP]
    known = np.isfinite(bumps)
    if known.sum() < square.size / 4 or seeds.split.sum() > FOLIAGE * seeds.returns.sum():
        return math.nan
    return float(np.median(np.abs(bumps[known])) * (4 + 3 * np.log(seeds.returns[known].mean())))


def noise_allowance(thicknesses: Array) -> float:
    """What a noisy sensor adds to the tolerance. The smoothest tenth of a survey shows the sensor alone."""
    known = thicknesses[np.isfinite(thicknesses)]
    smoothest = np.quantile(known, 0.1) if len(known) else 0.0
    return round(float(min(smoothest, _MAX_THICKNESS)) - _USUAL_THICKNESS, 2) if smoothest > _NOISY else 0.0


class Terrain:
    """The ground of one block, and how far above it a return may lie."""

    def __init__(self, seeds: Seeds, block: Grid, rules: GroundRules) -> None:
        self._seeds, self._rules, grid = seeds, rules, seeds.grid
        bare = bare_seeds(seeds, rules)
        self._facets = seeds.facets(bare)
        bumps = self._facets[..., BUMP]
        among_plants = overgrown(seeds, bumps)
        self._bare = without_plants(
            seeds, bare, among_plants, _TURN * rules.slope / rules.spacing, rules.tolerance
        )

        # The TIN must span the roofs at the edge of the block, but needs no more of the margin.
        span = round(rules.max_width / grid.cell) + 8
        spanned, wanted = cells_of(grid, block.padded(span + 1)), cells_of(grid, block.padded(1))
        self._mesh, self._heights = Mesh(seeds.xyz[self._bare & spanned]), np.full(grid.shape, np.nan)
        # A triangle whose circle is wider than that could be another in the next block.
        self._is_settled = np.append(self._mesh.circles[1] < span * grid.cell / 2, False)
        self._heights[wanted] = self._on_tin(grid.centres(wanted))
        self._heights = np.where(
            np.isnan(self._heights), nearest(seeds.z.copy(), self._bare)[0], self._heights
        )
        self._slopes = np.hypot(*np.gradient(self._heights, grid.cell)).clip(None, _STEEPEST)
        self._at_break = (self._slopes > _BREAK_SLOPE) & ~among_plants

        # In whole millimetres, so that the sums are the same in any block.
        sizes = np.round(1000 * np.abs(bumps).clip(None, seeds.off_facet))
        roughness = np.nan_to_num(window_mean(sizes, np.isfinite(sizes), _ROUGH_SQUARE)) / 1000 / grid.cell
        self._tolerances = np.where(
            among_plants,
            _AMONG_PLANTS * rules.tolerance + _SIDEWAYS * self._slopes,
            rules.tolerance + rules.spacing * (_SLOPE_SHARE * self._slopes + roughness),
        )

    def _on_tin(self, xy: Array) -> Array:
        triangle = self._mesh.locate(xy)
        return self._mesh.heights(xy, np.where(self._is_settled[triangle], triangle, -1))

    def classify(self, points: Array, window: Window, part: Grid) -> Array:
        """New classes for the points of class 0, 1 and 2 in a part of the block."""
        coordinates, codes = xyz(points), np.full(len(points), -1, np.int16)
        alone, last = isolated(coordinates, self._rules.spacing), has_flags(points, LAST)
        own = np.flatnonzero(within(points, part.bounds) & (points["code"] <= GROUND))
        for start in range(0, len(own), _SLICE):
            index = own[start : start + _SLICE]
            codes[index] = self._classes(coordinates[index], last[index], alone[index])
        return codes

    def _classes(self, points: Array, last: Array, alone: Array) -> Array:
        seeds, cell = self._seeds, self._seeds.grid.cell
        at = seeds.grid.index(points[:, X], points[:, Y])
        height, rise = points[:, Z] - self._heights.take(at), cell * self._slopes.take(at)
        tolerance = self._tolerances.take(at)
        near = np.abs(height) < NOISE_DEPTH + tolerance + 2 * rise
        exact = np.full(len(points), np.nan)
        exact[near] = points[near, Z] - self._on_tin(points[near, XY])
        height = np.where(np.isnan(exact), height, exact)
        is_ground = last & (height <= tolerance)
        # The TIN cuts the corner at the top of a wall and stops short of the data's edge. The facets go on.
        cut = np.flatnonzero(last & ~is_ground & (self._at_break.take(at) | near & np.isnan(exact)))
        miss = _off_facets(points[cut], at[cut], seeds.xyz, self._facets, self._bare, NEAR * cell)
        is_ground[cut] = miss <= _ON_FACET * self._rules.tolerance
        # Only what is also under the lowest ground nearby: the foot of a wall lies under the TIN.
        sunken = (height < -NOISE_DEPTH - rise / 2) & ~(points[:, Z] >= seeds.xyz.reshape(-1, 3)[at, Z])
        return np.select(
            [sunken, alone & (height > NOISE_HEIGHT), is_ground],
            [LOW_NOISE, HIGH_NOISE, GROUND],
            UNCLASSIFIED,
        )


@njit(cache=True)
def _off_facets(points: Array, cells: Array, seeds: Array, facets: Array, bare: Array, reach: float) -> Array:
    """How far each point is from the nearest facet of the bare seeds within reach."""
    misses = np.full(len(points), np.inf)
    for i in range(len(points)):
        row, column = divmod(cells[i], bare.shape[1])
        for r in range(row - NEAR, row + NEAR + 1):
            for c in range(column - NEAR, column + NEAR + 1):
                step = (
                    points[i, X] - seeds[r, c, X],
                    points[i, Y] - seeds[r, c, Y],
                    points[i, Z] - seeds[r, c, Z],
                )
                if bare[r, c] and step[X] ** 2 + step[Y] ** 2 < reach**2:
                    misses[i] = min(misses[i], abs(over_facet(facets, r, c, step)))
    return misses
