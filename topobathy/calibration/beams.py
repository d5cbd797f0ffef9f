"""Undoes a point to its beam in the sensor's frame, corrects the beam, and places the point again.

A beam is forward, right and down. A frame is turned by its heading, then its pitch, then its roll.
"""

from __future__ import annotations

import math

import numpy as np
from numba import njit

from ..arrays import Array, group_mean

# A sensor's corrections. The boresight angles, in radians, turn its beams as an attitude turns the aircraft.
# The scales widen the angle of a beam from the sensor's axis by that share: across the flight, and along it.
ROLL, PITCH, HEADING, SCALE, SCALE_ALONG = PARAMETERS = range(5)
ANGLES = slice(3)
# How large each may be, and by how much it is changed to see what it does.
SPREADS, _NUDGE = np.array([*np.radians([3, 3, 3]), 0.003, 0.003]), 1e-6
# A beam that looks so far ahead or back is compared with the other looks of its own line.
_LOOK = math.sin(math.radians(5))
BACK, DOWN, AHEAD = LOOKS = range(3)
# A scanner's beams are compared over so many seconds, if it has so many. A line scanner's lie within the
# first angle of one plane, and one that swings by more than the second has several looks.
_INSTANT, _INSTANT_BEAMS, _THIN, _OTHER_LOOK = 0.1, 10, math.radians(0.75), math.radians(2.5)

_Vector = tuple[float, float, float]
_Turn = tuple[float, float, float, float, float, float]


@njit(cache=True, inline="always")
def _turn(roll: float, pitch: float, heading: float) -> _Turn:
    return (
        math.cos(roll),
        math.sin(roll),
        math.cos(pitch),
        math.sin(pitch),
        math.cos(heading),
        math.sin(heading),
    )


@njit(cache=True, inline="always")
def _turned(turn: _Turn, x: float, y: float, z: float) -> _Vector:
    y, z = turn[0] * y - turn[1] * z, turn[1] * y + turn[0] * z
    z, x = turn[2] * z - turn[3] * x, turn[3] * z + turn[2] * x
    return turn[4] * x - turn[5] * y, turn[5] * x + turn[4] * y, z


@njit(cache=True, inline="always")
def _beam(turn: _Turn, point: Array, pose: Array) -> _Vector:
    north, east, z = point[1] - pose[1], point[0] - pose[0], pose[2] - point[2]
    x, y = turn[4] * north + turn[5] * east, turn[4] * east - turn[5] * north
    z, x = turn[2] * z + turn[3] * x, turn[2] * x - turn[3] * z
    return x, turn[0] * y + turn[1] * z, turn[0] * z - turn[1] * y


@njit(cache=True, inline="always")
def _widened(out: float, down: float, scale: float) -> tuple[float, float]:
    if not scale:
        return out, down
    sine = scale * math.atan2(out, down)
    cosine = math.sqrt(1 - sine * sine)
    return cosine * out + sine * down, cosine * down - sine * out


@njit(cache=True)
def beams(xyz: Array, poses: Array) -> Array:
    found = np.empty((len(xyz), 3))
    for i in range(len(xyz)):
        found[i] = _beam(_turn(poses[i, 3], poses[i, 4], poses[i, 5]), xyz[i], poses[i])
    return found


@njit(cache=True)
def placed(beams: Array, poses: Array, sensors: Array, corrections: Array) -> Array:
    """`corrections` has a row for each sensor."""
    xyz, boresights = (
        np.empty((len(beams), 3)),
        [_turn(row[ROLL], row[PITCH], row[HEADING]) for row in corrections],
    )
    for i in range(len(beams)):
        y, z = _widened(beams[i, 1], beams[i, 2], corrections[sensors[i], SCALE])
        x, z = _widened(beams[i, 0], z, corrections[sensors[i], SCALE_ALONG])
        x, y, z = _turned(boresights[sensors[i]], x, y, z)
        north, east, down = _turned(_turn(poses[i, 3], poses[i, 4], poses[i, 5]), x, y, z)
        xyz[i] = poses[i, 0] + east, poses[i, 1] + north, poses[i, 2] - down
    return xyz


def levers_of(beams: Array, poses: Array, sensors: Array, corrections: Array) -> Array:
    """For each beam and parameter, how a unit of it moves the point in x, y and z."""
    nudges = np.vstack([np.zeros(len(PARAMETERS)), _NUDGE * np.eye(len(PARAMETERS))])
    still, *nudged = (placed(beams, poses, sensors, corrections + nudge) for nudge in nudges)
    return (np.stack(nudged, axis=1) - still[:, None]) / _NUDGE


def looks_of(beams: Array) -> Array:
    forward = beams[:, 0] / np.linalg.norm(beams, axis=1)
    return DOWN + (forward > _LOOK) - (forward < -_LOOK).astype(int)


def sway_of(beams: Array, times: Array) -> float:
    """How far the plane of a line scanner's beams swings, which it cannot if their poses are right.

    Zero for any other scanner.
    """
    is_posed = np.isfinite(beams.sum(axis=1))
    rays = beams[is_posed] / np.linalg.norm(beams[is_posed], axis=1)[:, None]
    _, instants, counts = np.unique(times[is_posed] // _INSTANT, return_inverse=True, return_counts=True)
    if (is_full := counts >= _INSTANT_BEAMS).sum() < 2:
        return 0.0
    aside = rays @ np.linalg.eigh(rays.T @ rays)[1][:, 0]
    means = group_mean(instants, aside, len(counts))
    thickness = math.sqrt(
        np.median(group_mean(instants, (aside - means[instants]) ** 2, len(counts))[is_full])
    )
    sway = float(means[is_full].std())
    return sway if thickness < min(_THIN, sway / 2) and sway < _OTHER_LOOK else 0.0
