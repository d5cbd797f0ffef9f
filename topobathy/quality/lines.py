"""Artifacts that run straight across a DEM: steps, and narrow seams along its rows or columns."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy
from numba import njit

from ..arrays import Array

# A fault must hold its height along this many cells; nature seldom does, in a straight line.
LENGTH = 48
# A higher step (m) is a cliff, a wall or a roof.
MAX_STEP = 1.5
# The cells on each side of a line that are fitted.
SIDE = 7
# The share of its length along which a step must show, and a seam.
STEP_SHARE, SEAM_SHARE = 0.7, 0.8
# A fault counts from this share of the least height that is asked for.
LEAST_SHARE = 0.85
# As shares of a step's height: its drift along the line, the misfit of its sides, and its jump in two cells.
MAX_DRIFT, MAX_MISFIT, MIN_JUMP = 0.5, 0.1, 0.7
# On rough ground a step is known by its jump alone. That is so many standard errors from none, and no line
# beside it has this share of it. Taken a cell further out on each side, it changes by the last share.
SIGNIFICANCE, MAX_BESIDE, MAX_WIDER = 5.0, 0.35, 0.5
# The standard error of a median, in median deviations over the root of the count.
_MEDIAN_ERROR = 1.86


@dataclass(frozen=True)
class Trace:
    """A stretch of LENGTH cells. The ends are (row, column); `size` is signed, or NaN for a gap."""

    ends: Array
    size: float
    is_step: bool


def find_traces(z: Array, least: float) -> list[Trace]:
    across = _down_columns(np.ascontiguousarray(z.T), least)
    # Turning the array over swaps left and right.
    return _down_columns(z, least) + [
        Trace(t.ends[:, ::-1], -t.size if t.is_step else t.size, t.is_step) for t in across
    ]


def _median_along_rows(values: Array, reach: int) -> Array:
    """As one long row, for which scipy's filter is several times as fast."""
    padded = np.pad(values, ((0, 0), (reach, reach)), "symmetric")
    return scipy.ndimage.median_filter(padded.ravel(), 2 * reach + 1).reshape(padded.shape)[:, reach:-reach]


def _down_columns(z: Array, least: float) -> list[Trace]:
    """The faults within 45 degrees of the columns."""
    rise = np.diff(z, axis=1, append=np.nan)
    excess = rise - _median_along_rows(np.nan_to_num(rise), 4)
    step = excess + np.roll(excess, -1, axis=1)
    votes = np.where(
        (np.abs(step) > 0.55 * least) & (np.abs(step) < 1.2 * MAX_STEP), np.sign(step), 0
    ).astype(np.int8)
    traces = []
    for row, column, drift in _straight_runs(votes):
        rows = row + np.arange(LENGTH)
        columns = column + np.floor(drift * np.arange(LENGTH) / LENGTH + 0.5).astype(int) + 1
        sections = z[rows[:, None], columns[:, None] + np.arange(-SIDE, SIDE + 1)]
        size = _step_height(sections, least) or _jump_height(sections, 2, least)
        if size and not _is_shift(sections, 2, size):
            traces.append(Trace(np.array([[row, columns[0]], [rows[-1], columns[-1]]], float), size, True))
    return traces + _steps_between_columns(z, least) + _seams(z, least)


@njit(cache=True)
def _straight_runs(votes: Array) -> list[tuple[int, int, int]]:
    """First row, first column and sideways drift of the best line from each place, where most cells agree."""
    found = []
    width = votes.shape[1]
    sums = np.empty(width, np.int16)
    for row in range(0, votes.shape[0] - LENGTH + 1, LENGTH // 2):
        best, best_drift = np.zeros(width, np.int16), np.zeros(width, np.int64)
        for turn in range(2 * LENGTH + 1):
            drift = (turn + 1) // 2 * (1 if turn % 2 else -1)
            first, last = SIDE + max(-drift, 0), width - SIDE - 2 - max(drift, 0)
            sums[:] = 0
            for k in range(LENGTH):
                shift = int(np.floor(drift * k / LENGTH + 0.5))
                line, target = votes[row + k, first + shift : last + shift], sums[first:last]
                for column in range(last - first):
                    target[column] += line[column]
            for column in range(first, last):
                if abs(sums[column]) > best[column]:
                    best[column], best_drift[column] = abs(sums[column]), drift
        for column in range(2, width - 2):
            if best[column] >= STEP_SHARE * LENGTH and best[column] == best[column - 2 : column + 3].max():
                found.append((row, column, best_drift[column]))
    return found


def _step_height(sections: Array, least: float) -> float:
    """The offset between the two sides of a line, if they are one surface but for it; else 0."""
    sections = sections[np.isfinite(sections).all(axis=1)]
    if len(sections) < STEP_SHARE * LENGTH:
        return 0.0
    offsets = np.arange(-SIDE, SIDE + 1) / SIDE
    sides = np.abs(offsets) > 1.5 / SIDE
    model = np.column_stack([np.sign(offsets) / 2, offsets**0, offsets, offsets**2])[sides]
    fit = np.linalg.lstsq(model, sections[:, sides].T)[0]
    steps, _, slopes, bends = fit
    size = float(np.median(steps))
    misfit = np.median(sections[:, sides].T - model @ fit, axis=1)
    steady = np.ptp(np.median(steps[: len(sections) // 3 * 3].reshape(3, -1), axis=1)) < MAX_DRIFT * abs(size)
    is_step = (
        LEAST_SHARE * least <= abs(size) <= MAX_STEP
        and steady
        and np.abs(misfit).max() < MAX_MISFIT * abs(size)
        and not _is_shore(sections)
    )
    # A bank climbs over several cells, and its two sides slope differently.
    jump = np.median(sections[:, SIDE + 1] - sections[:, SIDE - 1] - 2 * slopes / SIDE)
    is_sharp = jump / (size or 1) > MIN_JUMP and abs(np.median(bends)) < 0.4 * abs(size) + 0.06
    return size if is_step and is_sharp else 0.0


def _is_shore(sections: Array) -> bool:
    """One side is dead level, and the other is not."""
    left, right = (np.median(np.ptp(side, axis=1)) < 1e-4 for side in (sections[:, :3], sections[:, -3:]))
    return left != right


def _jumps(z: Array, width: int) -> Array:
    """The rise over `width` cells, less what the slopes on both sides give, from the second column on."""
    rise = np.diff(z, axis=1)
    return (
        z[:, width + 1 : -1]
        - z[:, 1 : -width - 1]
        - width * (rise[:, : -width - 1] + rise[:, width + 1 :]) / 2
    )


def _jump_height(sections: Array, width: int, least: float) -> float:
    """The jump over the middle cells of the sections, if it is the only one, and beyond chance; else 0."""
    sections = sections[np.isfinite(sections).all(axis=1)]
    if len(sections) < STEP_SHARE * LENGTH:
        return 0.0
    jumps = _jumps(sections, width)
    sizes, middle = np.median(jumps, axis=0), jumps.shape[1] // 2
    size, own = float(sizes[middle]), jumps[:, middle]
    # Those that share a cell with the jump show it too.
    beside = np.abs(np.delete(sizes, range(middle - width, middle + width + 1))).max()
    if not LEAST_SHARE * least <= abs(size) <= MAX_STEP or beside > MAX_BESIDE * abs(size):
        return 0.0
    # A ridge comes down again, and a bank goes on rising.
    wider = np.median(_jumps(sections, width + 2)[:, middle - 1])
    # The slope is the same on both sides of a step, but not at the foot of a bank.
    rise = np.diff(sections)
    kink = np.median(rise[:, middle + width + 1] - rise[:, middle])
    if max(abs(wider - size), abs(kink)) > MAX_WIDER * abs(size):
        return 0.0
    error = _MEDIAN_ERROR * np.median(np.abs(own - size)) / np.sqrt(len(own))
    return size if abs(size) > SIGNIFICANCE * error and not _is_shore(sections) else 0.0


def _is_shift(sections: Array, width: int, size: float) -> bool:
    """Whether the jump is the ground's slope over one cell, as where resampling drops or repeats a row."""
    first = (sections.shape[1] - width - 1) // 2
    jump = _jumps(sections, width)[:, first - 1]
    across = (np.diff(sections)[:, first - 1] + np.diff(sections)[:, first + width]) / 2
    along = np.gradient(sections[:, first] + sections[:, first + width]) / 2
    known = np.isfinite(jump + across + along)
    if known.sum() < LENGTH / 2:
        return False
    left = min(np.median(np.abs(jump - shift)[known]) for shift in (across, -across, along, -along))
    return bool(left < min(np.median(np.abs(jump - size)[known]), MAX_WIDER * abs(size)))


def _steps_between_columns(z: Array, least: float) -> list[Trace]:
    """A step at the edge of a tile is one cell wide, which shows it on ground too rough for any other."""
    jumps, traces = np.nan_to_num(_jumps(z, 1)), []
    for row in range(0, len(z) - LENGTH + 1, LENGTH // 2):
        own = jumps[row : row + LENGTH]
        is_likely = np.abs((np.sign(own) * (np.abs(own) > least / 2)).mean(axis=0)) > 2 * STEP_SHARE - 1
        for column in np.flatnonzero(is_likely[SIDE:-SIDE]) + SIDE + 1:
            sections = z[row : row + LENGTH, column - SIDE + 1 : column + SIDE + 1]
            if (size := _jump_height(sections, 1, least)) and not _is_shift(sections, 1, size):
                traces.append(
                    Trace(np.array([[row, column], [row + LENGTH - 1, column]]) + (0, 0.5), size, True)
                )
    return traces


def _seams(z: Array, least: float) -> list[Trace]:
    """Ridges, grooves and gaps one or two cells wide that follow a column exactly."""
    left, right = np.roll(z, 2, axis=1), np.roll(z, -2, axis=1)
    ridge, gap = z - (left + right) / 2, np.isnan(z) & np.isfinite(left) & np.isfinite(right)
    traces = []
    for row in range(0, len(z) - LENGTH + 1, LENGTH // 2):
        rows = slice(row, row + LENGTH)
        is_gap, is_raised, is_sunk = (
            own.mean(axis=0) > SEAM_SHARE
            for own in (gap[rows], ridge[rows] > 0.5 * least, ridge[rows] < -0.5 * least)
        )
        for column in np.flatnonzero((is_gap | is_raised | is_sunk)[4:-4]) + 4:
            size = np.nan if is_gap[column] else _seam_height(z[rows, column - 4 : column + 5 : 2], least)
            if size:
                ends = np.array([[row, column], [row + LENGTH - 1, column]], float)
                traces.append(Trace(ends, size, False))
    return traces


def _seam_height(sections: Array, least: float) -> float:
    """That of the middle of five columns, two cells apart, if the others are one even surface; else 0."""
    far_left, left, middle, right, far_right = sections.T
    wider = (left + right - far_left - far_right) / 2
    size, beyond, sides, outer = np.median(
        np.nan_to_num([middle - (left + right) / 2, wider, right - left, far_right - far_left]), axis=1
    )
    is_seam = (
        np.isfinite(wider).mean() > SEAM_SHARE
        and abs(size) >= LEAST_SHARE * least
        and abs(beyond) < 0.25 * abs(size)
        and abs(sides - outer / 2) < 0.3 * abs(size)
    )
    return float(size) if is_seam else 0.0
