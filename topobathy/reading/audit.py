"""What the rules for a delivery ask about the points of a file: their times, numbers and intensities."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numba import njit

from ..arrays import Array
from ..runtime.memo import Stored
from .sketches import SKETCH_POINTS, lowest, mixed
from .tiles import Tile, gps_times, metres

# A return. `key` is a hash of its time, so that files which share a pulse both sample it or both do not.
RETURN = np.dtype(
    [
        ("key", "u8"),
        ("time", "f8"),
        ("xyz", "f8", 3),
        ("intensity", "u2"),
        ("swath", "u2"),
        ("order", "u1"),
        ("code", "u1"),
    ]
)
# A copy is shifted by no more than this (m), and by the same to within the rounding of coordinates.
MAX_SHIFT, SAME_SHIFT = 10.0, 0.011
# So many returns of a file must share a shift. More than MAX_COPIES at one time show a coarse clock instead.
MIN_SHIFTED, MAX_COPIES = 20, 4
# Of the times that repeat in a file, no more are looked into.
_MOST_REPEATS = 50_000
# A pulse has no more returns, so a time that has is too coarse to tell them by.
_MOST_RETURNS = 15
_SCANNED = ("measured", "dark", "untimed", "misnumbered", "overlap", "brightest")
_COUNTS = ("measured", "dark", "untimed", "misnumbered", "overlap", "duplicates", "clashes", "shifted")


@dataclass
class Audit:
    # Points that are neither synthetic nor withheld; and those of them with no intensity, and with no time.
    measured: int = 0
    dark: int = 0
    untimed: int = 0
    # With a return number above their number of returns.
    misnumbered: int = 0
    overlap: int = 0
    # Points that repeat another's x, y, z and time; only its time, swath, channel and return number; and
    # its time, channel, return number and intensity at one distance, which is `shift` (m).
    duplicates: int = 0
    clashes: int = 0
    shifted: int = 0
    shift: float = 0.0
    brightest: int = 0
    first_time: float = math.inf
    last_time: float = -math.inf
    # One for each piece. Kept in memory, they would outweigh all else that is known of a file.
    samples: list[Stored[Array]] = field(default_factory=list)

    @property
    def sample(self) -> Array:
        """The returns with the lowest keys."""
        return _lowest_returns([stored.load() for stored in self.samples])

    def add(self, other: Audit) -> None:
        for name in _COUNTS:
            setattr(self, name, getattr(self, name) + getattr(other, name))
        self.shift, self.brightest = max(self.shift, other.shift), max(self.brightest, other.brightest)
        self.first_time = min(self.first_time, other.first_time)
        self.last_time = max(self.last_time, other.last_time)
        self.samples += other.samples


def _lowest_returns(samples: list[Array]) -> Array:
    returns = np.concatenate([np.empty(0, RETURN), *samples])
    return returns[np.argsort(returns["key"], kind="stable")[:SKETCH_POINTS]]


class Auditor:
    """Takes the chunks of a file, or of a piece of it, in turn."""

    def __init__(self, tile: Tile, xy: float, z: float) -> None:
        self._tile, self._units, self._audit = tile, (xy, z), Audit()
        self._points: list[Array] = []
        self._pulses: list[Array] = []
        self._samples: list[Array] = []

    def take(self, chunk: Any) -> None:
        points, pulses, keys, counts, span = self._scanned(chunk)
        found = Audit(first_time=span[0], last_time=span[1], **dict(zip(_SCANNED, counts.tolist())))
        self._samples.append(self._returns(chunk, lowest(keys), keys))
        self._audit.add(found)
        self._points.append(points)
        self._pulses.append(pulses)

    def finished(self, again: Callable[[], Iterable[Any]]) -> Audit:
        """`again` gives the chunks once more. They are read only if times repeat."""
        audit, (points, pulses) = self._audit, (np.concatenate(own) for own in (self._points, self._pulses))
        self._points, self._pulses, audit.samples = [], [], [Stored(_lowest_returns(self._samples))]
        points.sort()
        pulses.sort()
        audit.duplicates = int(np.count_nonzero(points[1:] == points[:-1]))
        pulses = pulses[np.searchsorted(pulses, np.uint64(1)) :]
        is_repeat = pulses[1:] == pulses[:-1]
        audit.clashes = max(0, int(np.count_nonzero(is_repeat)) - audit.duplicates)
        # The low bits, which hold the swath, are left out, since a copy may have been given another.
        pulses >>= np.uint64(16)
        repeated, counts = np.unique(pulses[1:][pulses[1:] == pulses[:-1]], return_counts=True)
        repeated = repeated[counts < MAX_COPIES]
        if len(repeated) >= MIN_SHIFTED and counts.sum() >= audit.duplicates + MIN_SHIFTED:
            returns = np.concatenate([self._at(chunk, repeated[:_MOST_REPEATS]) for chunk in again()])
            count, audit.shift = _shifted_within(returns)
            audit.shifted = round(count * max(1, len(repeated) / _MOST_REPEATS))
            audit.clashes = max(0, audit.clashes - audit.shifted)
        return audit

    def _scanned(self, chunk: Any) -> tuple[Array, Array, Array, Array, Array]:
        raw, times = chunk.array.view(np.uint8).reshape(len(chunk), -1), gps_times(self._tile, chunk)
        stored = np.ascontiguousarray(chunk.gps_time) if self._tile.time_shift else times
        is_extended = self._tile.point_format >= 6
        return _scan(raw, raw[:, :12].view(np.int32), is_extended, times, times.view("u8"), stored.view("u8"))

    def _at(self, chunk: Any, wanted: Array) -> Array:
        _, pulses, keys, _, _ = self._scanned(chunk)
        pulses >>= np.uint64(16)
        nearest = wanted[np.searchsorted(wanted, pulses).clip(None, len(wanted) - 1)]
        return self._returns(chunk, np.flatnonzero(nearest == pulses), keys)

    def _returns(self, chunk: Any, index: Array, keys: Array) -> Array:
        found = np.zeros(len(index), RETURN)
        if len(index):
            points = chunk[index]
            found["key"], found["time"] = keys[index], gps_times(self._tile, points)
            found["xyz"] = np.column_stack(metres(points, *self._units))
            found["intensity"], found["swath"] = points.intensity, points.point_source_id
            channel = np.asarray(points.scanner_channel) if self._tile.point_format >= 6 else 0
            found["order"] = np.asarray(points.return_number) + 16 * channel
            found["code"] = np.where(points.withheld, 0, points.classification)
        return found


def _are_one_return(first: Array, second: Array) -> Array:
    is_near = np.abs(first["xyz"] - second["xyz"]).max(axis=1, initial=0) <= MAX_SHIFT
    alike = (first[name] == second[name] for name in ("time", "order", "intensity"))
    return is_near & (first["time"] != 0) & np.logical_and.reduce(list(alike))


def _common_shift(shifts: Array, least: int) -> tuple[int, float]:
    """How many share the commonest shift, and its length; or none, unless most do."""
    if len(shifts) < least:
        return 0, 0.0
    values, counts = np.unique(shifts.round(3), axis=0, return_counts=True)
    common = shifts[np.abs(shifts - values[counts.argmax()]).max(axis=1) <= SAME_SHIFT]
    if len(common) < max(least, len(shifts) / 2):
        return 0, 0.0
    return len(common), float(np.linalg.norm(common.mean(axis=0)))


def _shifted_within(returns: Array) -> tuple[int, float]:
    returns = returns[np.lexsort((*returns["xyz"].T[::-1], returns["order"], returns["time"]))]
    shifts = np.diff(returns["xyz"], axis=0)[_are_one_return(returns[:-1], returns[1:])]
    return _common_shift(shifts[shifts.any(axis=1)], MIN_SHIFTED)


def shared_returns(first: Array, second: Array, least: int) -> tuple[int, float]:
    """How many returns the samples of two files share, and how far apart (m) they put them."""
    # Most pairs of files share no pulse, and are spared setting each return against each.
    first = first[np.isin(first["key"], second["key"])]
    one, other = np.nonzero(first["key"][:, None] == second["key"])
    is_fine = (np.bincount(one, minlength=1)[one] <= _MOST_RETURNS) & _are_one_return(
        first[one], second[other]
    )
    return _common_shift((second["xyz"][other] - first["xyz"][one])[is_fine], least)


@njit(cache=True)
def _scan(
    raw: Array, xyz: Array, is_extended: bool, times: Array, time_bits: Array, stored_bits: Array
) -> tuple[Array, Array, Array, Array, Array]:
    """Three hashes of each point; the figures that _SCANNED names; the first and last time.

    The hashes are of x, y, z and time; of the pulse and return, or 0 if it has no time of its own; and the
    key of a RETURN. With 64 bits, a chance collision takes billions of points in one file.
    """
    count = len(raw)
    points, pulses, keys = np.empty(count, np.uint64), np.zeros(count, np.uint64), np.empty(count, np.uint64)
    measured = dark = untimed = misnumbered = overlap = brightest = 0
    first, last = np.inf, -np.inf
    for i in range(count):
        returns, bits = int(np.int64(raw[i, 14])), int(np.int64(raw[i, 15]))
        if is_extended:
            number, total, is_synthetic, channel = returns & 15, returns >> 4, bits & 1, bits >> 4 & 3
            is_withheld = bits >> 2 & 1
            swath, overlap = raw[i, 20] | raw[i, 21] << 8, overlap + (bits >> 3 & 1)
        else:
            number, total, is_synthetic, channel = returns & 7, returns >> 3 & 7, bits >> 5 & 1, 0
            swath, is_withheld = raw[i, 18] | raw[i, 19] << 8, bits >> 7
        moment = mixed(np.uint64(0), stored_bits[i])
        points[i] = mixed(mixed(mixed(moment, xyz[i, 0]), xyz[i, 1]), xyz[i, 2])
        is_timed = times[i] != 0 and np.isfinite(times[i])
        keys[i] = mixed(mixed(np.uint64(0), time_bits[i]), 0) if is_timed else points[i]
        misnumbered += number > total
        if is_synthetic or is_withheld:
            continue
        intensity = int(np.int64(raw[i, 12] | raw[i, 13] << 8))
        measured, dark, brightest = measured + 1, dark + (intensity == 0), max(brightest, intensity)
        if is_timed:
            pulses[i] = mixed(moment, number + 16 * channel) >> np.uint64(16) << np.uint64(16) | np.uint64(
                swath
            )
            first, last = min(first, times[i]), max(last, times[i])
        else:
            untimed += 1
    counts = np.array([measured, dark, untimed, misnumbered, overlap, brightest])
    return points, pulses, keys, counts, np.array([first, last])
