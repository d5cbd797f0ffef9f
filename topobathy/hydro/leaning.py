"""Lets the level lines of a falling river lean as its returns show, since they seldom follow its chords."""

from __future__ import annotations

import numpy as np
import scipy

from ..arrays import XY, Array, Z, threads_for
from ..surface.mesh import Mesh
from .skeleton import Reach

# Each end of a level line may lie this share of the river's width upstream or downstream of its middle.
LEAN = 0.15
# So many patches speak for a place on the bank: fully within the first share of the width, and not at all
# from the second.
PATCHES, NEAR, FAR = 9, 0.35, 0.7
# A misfit is noise up to the first height (m), and real from the second.
NOISE = (0.01, 0.025)
# The lean is taken out where it leaves the banks this far (m) apart in height, in up to so many rounds.
MAX_TILT, STRAIGHTENINGS = 0.03, 3
# It is also taken out where it lets the water rise this far (m) downstream.
MAX_RISE = 0.0005
# The patches are sought for so many vertices at a time, which bounds the memory.
_VERTICES = 100_000


def bank_corrections(mesh: Mesh, surface: Array, widths: Array, caps: Array) -> Array:
    """How far the returns near each vertex lie above the mesh. Nothing rises near a place that is capped."""
    above = surface[:, Z] - mesh.heights(surface[:, XY])
    surface, above = surface[np.isfinite(above)], above[np.isfinite(above)]
    if len(surface) < PATCHES:
        return np.zeros(len(widths))
    tree, (weight, corrections) = scipy.spatial.KDTree(surface[:, XY]), np.empty((2, len(widths)))
    for own in (slice(first, first + _VERTICES) for first in range(0, len(widths), _VERTICES)):
        distance, nearest = tree.query(mesh.xy[own], k=PATCHES, workers=threads_for(mesh.xy))
        weight[own] = np.interp(distance[:, PATCHES // 2] / widths[own], (NEAR, FAR), (1, 0))
        corrections[own] = np.median(above[nearest], axis=1)
    corrections = corrections * weight * np.interp(np.abs(corrections), NOISE, (0, 1))
    is_capped = scipy.spatial.KDTree(caps[:, XY]).query(mesh.xy)[0] < NEAR * widths
    return np.where(is_capped, corrections.clip(None, 0), corrections)


def along_chord(xy: Array, chord: Array, leans: Array) -> Array:
    """The leans at the ends of a chord, carried on as a plane that neither rises nor falls away from it."""
    across = chord[1] - chord[0]
    return leans[0] + (xy - chord[0]) @ across / (across @ across) * (leans[1] - leans[0])


def clearance(mesh: Mesh, places: Array, widths: Array) -> Array:
    """For each vertex: 0 within a width of the places, and 1 from two widths."""
    return (scipy.spatial.KDTree(places[:, XY]).query(mesh.xy)[0] / widths - 1).clip(0, 1)


def tilted_chords(reach: Reach, index: int, z: Array, places: tuple[Array, Array], tolerance: float) -> Array:
    """X, Y and the difference in height, where no lean makes the two banks level.

    `places` are the reach and the station of each vertex, and `index` is this reach's.
    """
    (reach_of, station), banks = places, []
    for side in (reach.left, reach.right):
        vertices = np.unique(side[reach_of[side] == index])
        vertices = vertices[np.argsort(station[vertices])]
        if len(vertices) < 2:
            return np.empty((0, 3))
        # Where the river is steep, 'opposite' is uncertain by a part of its width.
        near = [
            np.interp(reach.stations + shift * (LEAN * reach.widths + 2), station[vertices], z[vertices])
            for shift in (-1, 0, 1)
        ]
        banks.append((np.min(near, axis=0), np.max(near, axis=0), near[1], station[vertices[[0, -1]]]))
    (low_a, high_a, z_a, span_a), (low_b, high_b, z_b, span_b) = banks
    paired = (reach.stations >= max(span_a[0], span_b[0])) & (reach.stations <= min(span_a[1], span_b[1]))
    tilted = paired & (np.maximum(low_a - high_b, low_b - high_a) > tolerance)
    return np.column_stack([reach.middles, np.abs(z_a - z_b)])[tilted]
