"""Stands in for the ground class where a survey has none."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..surface.masks import dilated, grown_within, opening, window_extreme
from .scale import WIDEST_OBJECT, Scale

# What lies within this height (m) of the terrain without its objects is bare.
BARE_HEIGHT = 0.5
DECK_WIDTH = 12.0
# Things are taken off at these shares of the widest, and hills may lose this slope each time.
OPENINGS, HILL_SLOPE = (0.125, 0.25, 0.5, 0.75, 1), 0.15
# The face of an earthwork has a slope between these, and its crest is up to so wide (m).
FACE_SLOPES, CREST_WIDTH = (0.2, 1.0), 6.0


def bare_heights(low: Array, inside: Array, scale: Scale) -> Array:
    """The lowest return of each cell in which that is ground; elsewhere NaN."""
    return np.where(_with_earthworks(_lowest_layer(low, inside, scale), low, scale), low, np.nan)


def _lowest_layer(low: Array, inside: Array, scale: Scale) -> Array:
    """Ever wider openings take off a hill by degrees, and a house or a crown at once."""
    occupied = ~np.isnan(low)
    # A void lies as low as its rim, so a deck or a bough over it stands out.
    is_void, reach = opening(~occupied, 2) & inside, scale.cells(WIDEST_OBJECT)
    terrain = np.where(is_void, window_extreme(low, reach, reach, False), low)
    is_bare = occupied.copy()
    for reach in sorted({scale.cells(WIDEST_OBJECT / 2 * part) for part in OPENINGS}):
        opened = window_extreme(window_extreme(terrain, reach, reach, False), reach, reach, True)
        is_bare &= terrain < opened + BARE_HEIGHT + HILL_SLOPE * reach * scale.cell
        # What is wider than a deck, between two voids, is a ridge.
        is_kept = occupied | (is_void & (2 * reach * scale.cell < DECK_WIDTH))
        terrain = np.where(is_kept, opened, np.nan)
    return is_bare


def _with_earthworks(is_bare: Array, low: Array, scale: Scale) -> Array:
    """A dike is as narrow as a house, but the ground climbs it without a wall. A deck has no such face."""
    # Without the cells in which leaves hid the ground.
    floor = window_extreme(window_extreme(low, 1, 1, False), 1, 1, True)
    slope = (window_extreme(floor, 1, 1, True) - window_extreme(floor, 1, 1, False)) / (2 * scale.cell)
    is_unbroken = slope < FACE_SLOPES[1]
    faces = dilated(is_unbroken & (slope > FACE_SLOPES[0]), CREST_WIDTH / 2 / scale.cell)
    climbed = grown_within(is_bare & is_unbroken, faces & is_unbroken, scale.cells(WIDEST_OBJECT))
    return is_bare | (climbed & (low < floor + BARE_HEIGHT))
