"""Morphology and moving-window statistics on grids. Lengths are in cells."""

from __future__ import annotations

import numpy as np
from scipy import ndimage

from ..arrays import Array


def distance_to(mask: Array) -> Array:
    if not mask.any():
        return np.full(mask.shape, np.inf)
    return ndimage.distance_transform_edt(~mask)


def dilated(mask: Array, radius: float) -> Array:
    if not mask.any() or mask.all():
        return mask.copy()
    if radius > 3.5:
        return distance_to(mask) <= radius
    reach = int(radius)
    padded, result = np.pad(mask, reach), np.zeros_like(mask)
    for row, column in np.argwhere(np.hypot(*np.mgrid[-reach : reach + 1, -reach : reach + 1]) <= radius):
        result |= padded[row : row + mask.shape[0], column : column + mask.shape[1]]
    return result


def eroded(mask: Array, radius: float) -> Array:
    return ~dilated(~mask, radius)


def opening(mask: Array, radius: Array | float) -> Array:
    """What a disc can reach inside the mask. The radius may vary slowly from place to place."""
    if not isinstance(radius, np.ndarray):
        return dilated(eroded(mask, radius), radius + 0.5) & mask
    return (distance_to(distance_to(~mask) > radius) <= radius + 0.5) & mask


def nearest(values: Array, known: Array) -> tuple[Array, Array]:
    """The value of the nearest known cell, and the distance to it."""
    if not known.any():
        return np.full(values.shape, np.nan), np.full(values.shape, np.inf)
    distance, (rows, columns) = ndimage.distance_transform_edt(~known, return_indices=True)
    return values[rows, columns], distance


def share(values: Array, size: int) -> Array:
    """The mean over a square window."""
    return ndimage.uniform_filter(values.astype(np.float32), size, mode="constant")


def window_mean(values: Array, known: Array, size: int, at_least: int = 1) -> Array:
    """The mean of the known cells in a square window; NaN where there are too few."""
    weight = ndimage.uniform_filter(known.astype(np.float64), size, mode="constant")
    total = ndimage.uniform_filter(np.where(known, values, 0.0), size, mode="constant")
    return total / np.where(weight * size**2 > at_least - 0.5, weight, np.nan)


def filled_gaps(values: Array, radius: int) -> Array:
    """Gaps too narrow for a disc of the radius take the mean of the cells round them."""
    known = np.isfinite(values)
    if not radius or known.all():
        return values
    narrow = ~known & eroded(dilated(known, radius), radius)
    return np.where(narrow, window_mean(values, known, 2 * radius + 1), values)
