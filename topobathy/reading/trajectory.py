"""Where the sensor was for each return. Matching is by time, since the aircraft is seldom over the tile."""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numba import njit

from ..arrays import Array
from .trajectory_files import WEEK

# A sensor further off the vertical than this belongs to another week's flight, or another CRS.
MAX_OFF_NADIR = math.radians(50)
# Adjusted standard time is GPS time less this; it stays under 7e8 until 2033.
_ADJUSTMENT, _UNADJUSTED = 1e9, 7e8


@dataclass(frozen=True)
class Track:
    """One file's rows of time, x, y and z, kept in scratch so that workers share them."""

    path: Path
    # The longest time (s) between two rows that is interpolated.
    max_gap: float
    # What to add to its heights to put them in the datum of the points.
    lift: float = 0.0

    @classmethod
    def of(cls, rows: Array, path: Path) -> Track:
        rows[:, 0] -= _ADJUSTMENT * (rows[0, 0] > _UNADJUSTED)
        np.save(path, rows.T.copy())
        return cls(path, max(1.0, 2.5 * float(np.median(np.diff(rows[:, 0])))))

    def sensors(self, times: Array) -> Array:
        """x, y, z and the heading's east and north at each time; NaN where the track does not cover it."""
        found = _sensors(np.asarray(np.load(self.path, "r")), self.max_gap, np.ascontiguousarray(times))
        found[:, 2] += self.lift
        return found


@njit(cache=True, error_model="numpy")
def _sensors(track: Array, max_gap: float, times: Array) -> Array:
    found, clock, at = np.full((len(times), 5), np.nan), track[0], 1
    is_weekly = 0 <= clock[0] < 2 * WEEK
    week_start = 0.0 if is_weekly else np.floor((clock[0] + _ADJUSTMENT) / WEEK) * WEEK - _ADJUSTMENT
    for i in range(len(times)):
        time = times[i] - _ADJUSTMENT * (times[i] > _UNADJUSTED)
        if 0 <= time < 2 * WEEK:
            time += week_start
        elif is_weekly:
            time = (time + _ADJUSTMENT) % WEEK
        if time < clock[0] and (is_weekly or 0 <= times[i] < WEEK):
            time += WEEK
        if not clock[0] <= time <= clock[-1]:
            continue
        if not clock[at - 1] < time <= clock[at]:
            at = max(np.searchsorted(clock, time), 1)
        span = clock[at] - clock[at - 1]
        if span <= max_gap:
            for axis in range(3):
                step = track[axis + 1, at] - track[axis + 1, at - 1]
                found[i, axis] = track[axis + 1, at - 1] + step * (time - clock[at - 1]) / span
                if axis < 2:
                    found[i, 3 + axis] = step
    return found


@dataclass(frozen=True)
class Trajectory:
    tracks: tuple[Track, ...]

    def rays(self, times: Array, xyz: Array) -> tuple[Array, Array]:
        """The unit ray to each point, or NaN; and 1 where it looks forward, -1 where back, 0 if unknown."""
        rays, looks = np.full(xyz.shape, np.nan), np.zeros(len(xyz), np.int8)
        for track in self.tracks:
            sensors = track.sensors(times)
            ray = xyz - sensors[:, :3]
            ray /= np.sqrt(np.einsum("ij,ij->i", ray, ray))[:, None]
            # Of flights in different weeks that share a time, the one overhead.
            better = (ray[:, 2] < -math.cos(MAX_OFF_NADIR)) & ~(rays[:, 2] <= ray[:, 2])
            np.copyto(rays, ray, where=better[:, None])
            ahead = np.einsum("ij,ij->i", ray[:, :2], sensors[:, 3:]) > 0
            np.copyto(looks, 2 * ahead.view(np.int8) - 1, where=better)
        return rays, looks


def height_error(track: Track, times: Array, xyz: Array, scan_angles: Array) -> float | None:
    """How far (m) the track lies above where the pulses say that the sensor was; None if they do not.

    The returns of one uncorrected pulse lie on a line through the sensor. Failing those, scan angles do.
    """
    order = np.lexsort((-xyz[:, 2], times))
    times, xyz, scan_angles = times[order], xyz[order], scan_angles[order]
    sensors = track.sensors(times)
    out, above = xyz[:, :2] - sensors[:, :2], sensors[:, 2] - xyz[:, 2]
    distance, fall = np.hypot(*out.T), -np.diff(xyz[:, 2])
    is_pulse = (np.diff(times) == 0) & (fall > 1)
    across = np.abs(out[:, 0] * sensors[:, 4] - out[:, 1] * sensors[:, 3])
    is_oblique, tangent = np.abs(scan_angles) > 8, np.tan(np.radians(np.abs(scan_angles)))
    with np.errstate(divide="ignore", invalid="ignore"):
        for errors in (
            (above[1:] - distance[1:] * fall / np.diff(distance))[is_pulse],
            (above - distance / tangent)[is_oblique],
            (above - across / np.hypot(*sensors[:, 3:].T) / tangent)[is_oblique],
        ):
            errors = errors[~np.isnan(errors)].clip(-1e4, 1e4)
            if len(errors) >= 30:
                low, middle, high = np.quantile(errors, [0.25, 0.5, 0.75])
                # No geoid is further than 110 m from the ellipsoid.
                if high - low < 0.06 * np.nanmedian(above) and abs(middle) < 120:
                    return float(middle)
    return None
