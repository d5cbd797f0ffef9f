"""Models of the water surface. Each gives rows of HEIGHT and SLOPES (east, north); NaN where it has none."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
import scipy
from numba import njit

from ..arrays import Array, Bounds, group_mean
from ..reading.dem import Dem
from ..surface.grid import Grid
from ..surface.masks import dilated, nearest
from ..surface.search import BinnedPoints

Model = Callable[[Array], Array]
HEIGHT, SLOPES = 0, slice(1, 3)
SCALES = 5
# The smoothing is chosen anew in each square of this side (m).
_SQUARE = 32.0
# A window predicts well if its mean square error is within this factor of the best.
_NEARLY_BEST = 1.08
# The fewest returns for a tilted plane, and for a level one.
_MIN_TILTED, _MIN_LEVEL = 6, 3
# The columns of the moments.
_N, _X, _Y, _Z, _XX, _XY, _YY, _XZ, _YZ = range(9)


class FittedSurface:
    """Local planes through surface returns, over the widest window that predicts a left-out return well.

    Waves then get a narrow window, and calm water a wide one in which ranging noise cannot tilt the normal.
    """

    def __init__(self, xyz: Array, bounds: Bounds) -> None:
        self._squares = Grid.covering(bounds, _SQUARE).padded(1)
        self._origin = np.array([*self._squares.bounds[:2], 0.0])
        coarse = Grid.covering(bounds, 4.0).padded(1)
        counts = np.bincount(coarse.index(xyz[:, 0], xyz[:, 1]))
        self.spacing = max(0.3, round(coarse.cell / math.sqrt(np.median(counts[counts > 0])), 1))
        local, size = xyz - self._origin, self.spacing * 2 ** (SCALES - 1)
        # Whole cells at every scale, round the returns alone.
        self._corner = (np.floor(local[:, :2].min(axis=0) / size) - 1) * size
        local[:, :2] -= self._corner
        self._shape = ((local[:, :2].max(axis=0) // size + 2) * 2 ** (SCALES - 1)).astype(np.int64)
        self._moments = _moments(local, self.spacing, self._shape)
        self._scales = self._chosen_scales(xyz, local)
        self._near = Grid.covering(bounds, max(1.0, 1.5 * self.spacing)).padded(1)
        self._is_near = np.append(dilated(self._near.count(xyz[:, 0], xyz[:, 1]) > 0, 1.5), False)

    def _planes(self, local: Array, scales: Array, leave_out: bool) -> Array:
        return _planes(local, scales, leave_out, self._moments, self.spacing, self._shape)

    def _chosen_scales(self, xyz: Array, local: Array) -> Array:
        # A sample by position, which does not depend on the order of the points.
        tested = np.round(xyz[:, 0] * 1e3).astype(np.int64) % max(1, round(0.4 / self.spacing**2)) == 0
        square, local, count = self._squares.index(*xyz[tested, :2].T), local[tested], self._squares.size
        errors = np.zeros((SCALES, count))
        for scale in range(SCALES):
            misses = self._planes(local, np.full(len(local), scale), True)[:, HEIGHT] - local[:, 2]
            errors[scale] = np.nan_to_num(group_mean(square, np.nan_to_num(misses) ** 2, count))
        is_good = errors <= _NEARLY_BEST * errors.min(axis=0) + 1e-7
        chosen = SCALES - 1 - is_good[::-1].argmax(axis=0)
        # A square with no returns of its own starts narrow, and so keeps to the nearest water.
        return np.append(np.where(np.bincount(square, minlength=count) > 0, chosen, 0), 0)

    def __call__(self, xy: Array) -> Array:
        local = np.column_stack([xy - self._origin[:2] - self._corner, np.zeros(len(xy))])
        return self._planes(local, self._scales[self._squares.index(xy[:, 0], xy[:, 1])], False)

    def is_near(self, xy: Array) -> Array:
        """Whether there are returns so close that the place is surely water."""
        return self._is_near[self._near.index(xy[:, 0], xy[:, 1])]


@njit(cache=True)
def _moments(xyz: Array, size: float, shape: Array) -> Array:
    """The sums that a plane needs, for the cells of each scale in turn."""
    columns, rows = shape
    sums, start = np.zeros((columns * rows * 4 // 3 + 1, 9)), 0
    for i in range(len(xyz)):
        x, y, z = xyz[i, 0], xyz[i, 1], xyz[i, 2]
        for k, value in enumerate((1.0, x, y, z, x * x, x * y, y * y, x * z, y * z)):
            sums[int(y / size) * columns + int(x / size), k] += value
    for _ in range(1, SCALES):
        for row in range(rows):
            for column in range(columns):
                for k in range(9):
                    wider = start + rows * columns + row // 2 * (columns // 2) + column // 2
                    sums[wider, k] += sums[start + row * columns + column, k]
        start, rows, columns = start + rows * columns, rows // 2, columns // 2
    return sums


@njit(cache=True, inline="always")
def _weight(offset: float) -> float:
    """A quadratic B-spline, so that the planes change smoothly from cell to cell."""
    return 0.75 - offset * offset if abs(offset) < 0.5 else 0.5 * (1.5 - abs(offset)) ** 2


@njit(cache=True, error_model="numpy")
def _planes(xyz: Array, scales: Array, leave_out: bool, sums: Array, finest: float, shape: Array) -> Array:
    planes, m = np.full((len(xyz), 3), np.nan), np.empty(9)
    for i in range(len(xyz)):
        x, y, z, start = xyz[i, 0], xyz[i, 1], xyz[i, 2], 0
        for scale in range(SCALES):
            size, columns, rows = finest * (1 << scale), shape[0] >> scale, shape[1] >> scale
            first, start = start, start + rows * columns
            if scale < scales[i]:
                continue
            column, row, returns = math.floor(x / size), math.floor(y / size), 0.0 - leave_out
            own = _weight(x / size - column - 0.5) * _weight(y / size - row - 0.5) * leave_out
            for k, value in enumerate((1.0, x, y, z, x * x, x * y, y * y, x * z, y * z)):
                m[k] = -own * value
            for r in range(max(row - 1, 0), min(row + 2, rows)):
                for c in range(max(column - 1, 0), min(column + 2, columns)):
                    weight, at = (
                        _weight(x / size - c - 0.5) * _weight(y / size - r - 0.5),
                        first + r * columns + c,
                    )
                    returns += sums[at, _N]
                    for k in range(9):
                        m[k] += weight * sums[at, k]
            if returns < 1 or m[_N] < 1e-4:
                continue
            mx, my, mz = m[_X] / m[_N], m[_Y] / m[_N], m[_Z] / m[_N]
            xx, xy, yy = m[_XX] / m[_N] - mx * mx, m[_XY] / m[_N] - mx * my, m[_YY] / m[_N] - my * my
            xz, yz, det = m[_XZ] / m[_N] - mx * mz, m[_YZ] / m[_N] - my * mz, xx * yy - xy * xy
            dx, dy = x - mx, y - my
            # A plane is carried no further beyond its returns than 2.5 times their own spread.
            if (
                returns >= _MIN_TILTED
                and det > 1e-3 * size**4
                and dx * dx * yy - 2 * dx * dy * xy + dy * dy * xx < 6 * det
            ):
                east, north = (xz * yy - yz * xy) / det, (yz * xx - xz * xy) / det
                planes[i, 0], planes[i, 1], planes[i, 2] = mz + east * dx + north * dy, east, north
                break
            if returns >= _MIN_LEVEL or np.isnan(planes[i, HEIGHT]):
                planes[i, 0], planes[i, 1], planes[i, 2] = mz, 0, 0
    return planes


class TinSurface(FittedSurface):
    """One TIN of the returns, with its slope taken over 2 m. Across gaps and beyond its edge, the planes."""

    def __init__(self, xyz: Array, bounds: Bounds) -> None:
        super().__init__(xyz, bounds)
        self._binned = BinnedPoints(xyz, bounds)

    def __call__(self, xy: Array) -> Array:
        steps = ((0, 0), (1, 0), (-1, 0), (0, 1), (0, -1))
        z, east, west, north, south = (self._binned.sample(xy + step, reach=4)[0] for step in steps)
        planes = np.column_stack([z, (east - west) / 2, (north - south) / 2])
        return np.where(np.isnan(planes), super().__call__(xy), planes)


def level_surface(level: float) -> Model:
    return lambda xy: np.tile([level, 0.0, 0.0], (len(xy), 1))


def raster_surface(dem: Dem, bounds: Bounds) -> Model:
    """Bilinear between the cell centres of a raster in the data's CRS."""
    corners = np.array(~dem.transform @ (np.array(bounds[::2]), np.array(bounds[1::2])))
    (left, top), (right, bottom) = np.floor(corners.min(axis=1)) - 2, np.ceil(corners.max(axis=1)) + 2
    heights = dem.read(int(top), int(left), int(bottom - top), int(right - left))
    known = np.isfinite(heights)
    down, across = np.gradient(heights)
    fields = [
        nearest(heights, known)[0],
        *map(np.nan_to_num, (across / dem.transform.a, down / dem.transform.e)),
    ]

    def planes(xy: Array) -> Array:
        place = np.array(~dem.transform @ xy.T)[::-1] - [[top + 0.5], [left + 0.5]]
        values = np.column_stack(
            [scipy.ndimage.map_coordinates(f, place, order=1, mode="nearest") for f in fields]
        )
        return np.where(scipy.ndimage.map_coordinates(known, place, order=0)[:, None], values, np.nan)

    return planes
