"""Artifacts that cover a spot or a patch of a DEM. Positions are (row, column) in the array given."""

from __future__ import annotations

import numpy as np
import scipy
from numpy.lib.stride_tricks import sliding_window_view

from ..arrays import Array, group_extreme, group_mean
from ..interface.common import ACRE
from ..surface.masks import window_extreme

# A DSM cell this far (m) above all else within this reach (m) is seldom a tree.
BIRD_HEIGHT, BIRD_REACH = 15.0, 15
# In cells: the window in which ripples are sought, and the longest.
WAVE_WINDOW, LONGEST_WAVE = 32, 11
# One wave must hold this share of the window's power, and its quiet parts this share of the mean.
WAVE_SHARE, QUIET_SHARE = 0.4, 0.35
# Higher waves (m) are terraces or dunes. Ripples keep their height from window to window within this ratio.
HIGHEST_WAVE, WAVE_RATIO = 1.5, 1.4
# A wave has so many times the power of one in its direction that is half as long again.
WAVE_PROMINENCE = 4
# Missing ground has this area (m² and cells), is smooth over this share, and is bare on this of its rim.
MISSING_AREA, MISSING_CELLS, SMOOTH_SHARE, RIM_SHARE = 30, 20, 0.85, 0.8
# The columns of a spot.
PLACE, HEIGHT = slice(2), 2


def high_noise(dsm: Array, cell: float) -> Array:
    """Row, column and height of single high hits."""
    known, reach = np.nan_to_num(dsm, nan=-np.inf), min(max(3, round(BIRD_REACH / cell)), 60)
    # Few cells stand that far above even their lowest neighbour, and only those need the median.
    rows, columns = np.nonzero(known - window_extreme(dsm, 1, 1, False) > BIRD_HEIGHT)
    around = sliding_window_view(np.pad(np.nan_to_num(dsm, nan=np.inf), 1, "edge"), (3, 3))[rows, columns]
    is_high = known[rows, columns] - np.sort(around.reshape(-1, 9))[:, 4] > BIRD_HEIGHT
    rows, columns = rows[is_high], columns[is_high]
    if not len(rows):
        return np.empty((0, 3))
    others = known.copy()
    others[rows, columns] = -np.inf
    height = (known - scipy.ndimage.maximum_filter(others, 2 * reach + 1).clip(-1e9))[rows, columns]
    return np.column_stack([rows, columns, height])[(height > BIRD_HEIGHT) & (height < 1e8)]


def corduroy(z: Array, least: float) -> Array:
    """Row, column and wave height of the windows in which one short wave holds most of the relief."""
    size = WAVE_WINDOW
    rows, columns = z.shape[0] // size, z.shape[1] // size
    known = np.isfinite(z)
    # Twice, to take out the curve of a hill as well as its slope.
    ripple = np.where(known, z, 0)
    for _ in range(2):
        ripple = ripple - scipy.ndimage.gaussian_filter(ripple, 3)
    ripple[scipy.ndimage.minimum_filter(known, 13) == 0] = 0
    windows = ripple[: rows * size, : columns * size].reshape(rows, size, columns, size).swapaxes(1, 2)
    taper = np.outer(*[np.hanning(size)] * 2)
    power = np.abs(np.fft.fft2(windows * taper)) ** 2
    is_short = np.hypot(*np.meshgrid(*[np.fft.fftfreq(size)] * 2)) > 1 / LONGEST_WAVE
    peaks = scipy.ndimage.uniform_filter(power, (1, 1, 3, 3), mode="wrap") * 9
    peak = 2 * (peaks * is_short).max(axis=(2, 3))
    # In waves to a window, down and across.
    wave = np.unravel_index((power * is_short).reshape(rows, columns, -1).argmax(axis=2), (size, size))
    wave = (np.array(wave) + size // 2) % size - size // 2
    # The power of banks and hills only falls as waves get shorter.
    own, longer = (power[(*np.indices((rows, columns)), *np.trunc(wave / n).astype(int))] for n in (1, 1.5))
    height = 2 * np.sqrt(2 * peak / size**2 / (taper**2).sum())
    # Waves fill the window; a single bank or ditch leaves most of it quiet.
    quiet = (windows**2).reshape(rows, columns, 4, size // 4, 4, size // 4).mean(axis=(3, 5))
    even = np.quantile(quiet, 0.2, axis=(2, 3)) > QUIET_SHARE * quiet.mean(axis=(2, 3))
    is_wave = (peak > WAVE_SHARE * power.sum(axis=(2, 3))) & (own > WAVE_PROMINENCE * longer) & even
    row, column = np.nonzero(is_wave & (height >= least) & (height <= HIGHEST_WAVE))
    found = np.column_stack([(row + 0.5) * size, (column + 0.5) * size, height[row, column]])
    return found[_goes_on(np.column_stack([row, column]), wave[:, row, column].T, found[:, HEIGHT])]


def _goes_on(windows: Array, waves: Array, heights: Array) -> Array:
    """One window of ripples is chance; the same wave in the next is a pattern."""
    is_next = np.abs(windows - windows[:, None]).max(axis=2, initial=0) == 1
    apart = np.minimum(*(np.abs(waves - sign * waves[:, None]).max(axis=2, initial=0) for sign in (1, -1)))
    is_as_high = np.abs(np.log(heights / heights[:, None])) < np.log(WAVE_RATIO)
    return (is_next & (apart <= 1) & is_as_high).any(axis=1)


def missing_ground(dem: Array, dsm: Array, cell: float, least: float) -> Array:
    """Row, column and height of smooth, wall-less relief that the DSM has and the DEM has lost.

    A roof or a deck has walls, a crown is rough, and a water surface has no relief.
    """
    filled = np.nan_to_num(dsm, nan=1e6)
    bend = np.abs(filled - scipy.ndimage.uniform_filter(filled, 3))
    smooth = scipy.ndimage.maximum_filter(bend, 3) < 0.1 + 0.08 * cell
    gap = dsm - dem
    bare = np.isfinite(gap) & smooth
    # The highest hit on a slope lies above the cell's centre.
    lift = 0.2 + 0.7 * np.hypot(*np.gradient(filled))
    labels, count = scipy.ndimage.label(
        scipy.ndimage.binary_opening((gap > lift) | (np.isnan(dem) & np.isfinite(dsm)), iterations=1)
    )
    if not count:
        return np.empty((0, 3))
    grown = scipy.ndimage.maximum_filter(labels, 5)
    rim, inside = (grown > 0) & (labels == 0), labels > 0

    def mean(values: Array, where: Array) -> Array:
        return group_mean(grown[where], values[where], count + 1)

    def relief(surface: Array) -> Array:
        return np.subtract(
            *(group_extreme(labels[inside], surface[inside], count + 1, top) for top in (True, False))
        )

    area = np.bincount(labels.ravel(), minlength=count + 1) * cell**2
    # Where the DEM is NoData the loss is the relief itself.
    height = np.where(
        mean(np.isnan(dem), inside) > 0.5,
        relief(dsm),
        group_extreme(labels[inside], gap[inside], count + 1, True),
    )
    bulges = mean(scipy.ndimage.uniform_filter(filled, 7) < filled, inside) > 0.5
    is_ground = (mean(smooth, inside) > SMOOTH_SHARE) & (mean(bare, rim) > RIM_SHARE)
    is_ground &= (relief(dsm) > 0.5 * height) & bulges & (area >= max(MISSING_AREA, MISSING_CELLS * cell**2))
    # The USGS rules flood islands under an acre.
    flattened = (np.hypot(*np.gradient(dem)) < 0.01 * cell) & (np.abs(scipy.ndimage.laplace(dem)) < 2e-3)
    is_ground &= ~((mean(flattened, rim) > RIM_SHARE) & (mean(np.abs(gap) > 1e-3, rim) > 0.5) & (area < ACRE))
    chosen = np.flatnonzero(is_ground & (height >= least))
    rows, columns = np.meshgrid(*map(np.arange, dem.shape), indexing="ij")
    return np.column_stack([mean(rows, inside)[chosen], mean(columns, inside)[chosen], height[chosen]])
