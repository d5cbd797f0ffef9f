"""The decoded survey in scratch, from which any window can be read without decoding again."""

from __future__ import annotations

import math
import tempfile
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
import shapely

from ..arrays import Array, Bounds, Geometry, grown, ranges
from ..runtime.workers import Workers
from .classes import TERRAIN, USABLE, Role
from .decode import BIN, POINT, RUN, Census, Recipe, bin_keys, decode
from .tiles import Tile

# Large files are decoded in pieces, so that one file can keep all workers busy.
TASK_POINTS = 8_000_000
BLOCK_POINTS = 2_000_000


def has_role(points: Array, roles: Iterable[int]) -> Array:
    table = np.zeros(len(Role), bool)
    table[list(roles)] = True
    return table[points["role"]]


def has_flags(points: Array, flags: int) -> Array:
    return (points["flags"] & flags) == flags


def within(points: Array, bounds: Bounds) -> Array:
    """Half-open, so that neighbouring blocks share no point."""
    x, y = points["x"], points["y"]
    return (x >= bounds[0]) & (x < bounds[2]) & (y >= bounds[1]) & (y < bounds[3])


def select(points: Array, wanted: Array) -> Array:
    """Several times faster than a boolean index, for records."""
    return np.take(points, np.flatnonzero(wanted))


def xyz(points: Array) -> Array:
    return np.column_stack([points["x"], points["y"], points["z"]])


@dataclass(frozen=True)
class Window:
    """A claim on the points in some bounds, small enough to send to a worker."""

    bounds: Bounds
    folder: Path
    runs: Array

    def read(self, roles: Iterable[Role] = USABLE) -> Array:
        roles = tuple(roles)
        runs = self.runs[self.runs["terrain"]] if set(roles) <= set(TERRAIN) else self.runs
        if not len(runs):
            return np.empty(0, POINT)
        runs = runs[np.lexsort((runs["start"], runs["file"]))]
        follows = (np.diff(runs["file"]) == 0) & (np.diff(runs["start"]) == runs["count"][:-1])
        heads = np.flatnonzero(np.append(True, ~follows))
        counts = np.add.reduceat(runs["count"], heads)
        points = np.empty(counts.sum(), POINT)
        offsets = np.cumsum(counts) - counts
        for number in np.unique(runs["file"]):
            with (self.folder / str(number)).open("rb", buffering=0) as file:
                for stretch in np.flatnonzero(runs["file"][heads] == number):
                    file.seek(int(runs["start"][heads[stretch]]) * POINT.itemsize)
                    file.readinto(
                        points[offsets[stretch] : offsets[stretch] + counts[stretch]].view(np.uint8).data
                    )
        return select(points, has_role(points, roles) & within(points, self.bounds))


class PointStore:
    """Withheld points never get in. Noise does, but is read only when asked for by role."""

    def __init__(self, tiles: list[Tile], recipe: Recipe, scratch: Path, workers: Workers) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="points-", dir=scratch))
        self._roles = recipe.roles
        pieces = [(tile, start) for tile in tiles for start in range(0, tile.points, TASK_POINTS)]
        tasks = [
            (tile, start, min(TASK_POINTS, tile.points - start), recipe, self.folder / str(number))
            for number, (tile, start) in enumerate(pieces)
        ]
        self.censuses = {tile.path: Census() for tile in tiles}
        self.census = Census()
        all_runs = [np.empty(0, RUN)]
        for number, (runs, census) in enumerate(workers.map("Reading tiles", decode, tasks)):
            runs["file"] = number
            all_runs.append(runs)
            self.censuses[pieces[number][0].path].add(census)
            self.census.add(census)
        runs = np.concatenate(all_runs)
        keys = bin_keys(runs["column"], runs["row"])
        order = np.argsort(keys, kind="stable")
        self._runs, self._keys = runs[order], keys[order]

    def count(self, roles: Iterable[Role] = USABLE, census: Census | None = None) -> int:
        census = census or self.census
        return int((census.classes - census.withheld)[np.isin(self._roles, list(roles))].sum())

    @property
    def bounds(self) -> Bounds:
        (west, south, _), (east, north, _) = self.census.usable_box.tolist()
        return (west, south, east, north)

    @cached_property
    def cover(self) -> Geometry:
        """A coarse cover of the points: the blocks that hold any, within the survey's bounds."""
        size = self.block_size
        bins = np.column_stack([self._runs["column"], self._runs["row"]])
        corners = np.unique(np.floor(bins * BIN / size), axis=0) * size
        blocks = shapely.union_all(shapely.box(*corners.T, *(corners + size).T))
        return blocks.intersection(shapely.box(*grown(self.bounds, 0.01)))

    def _density(self, runs: Array) -> float:
        """Points per m² in the bin of the median point, which edges and water hardly move."""
        if not len(runs):
            return 1 / BIN**2
        counts = np.sort(
            np.bincount(
                np.unique(bin_keys(runs["column"], runs["row"]), return_inverse=True)[1], runs["count"]
            )
        )
        typical = counts[np.searchsorted(np.cumsum(counts), counts.sum() / 2)]
        west, south, east, north = self.bounds
        return float(typical) / (min(BIN, max(east - west, 1)) * min(BIN, max(north - south, 1)))

    @cached_property
    def density(self) -> float:
        return self._density(self._runs)

    @cached_property
    def spacing(self) -> float:
        """The typical distance between pulses, in metres."""
        return 1 / math.sqrt(self.density * max(self.census.first_returns / max(self.count(), 1), 0.2))

    @cached_property
    def terrain_spacing(self) -> float:
        return 1 / math.sqrt(self._density(self._runs[self._runs["terrain"]]))

    @cached_property
    def block_size(self) -> float:
        """The side, in metres, of a square that holds about BLOCK_POINTS."""
        return float(
            np.clip(2 ** math.floor(math.log2(math.sqrt(BLOCK_POINTS / self.density)) + 0.25), 64, 2048)
        )

    def window(self, bounds: Bounds) -> Window:
        west, south, east, north = (math.floor(edge / BIN) for edge in bounds)
        rows = np.arange(south, north + 1)
        starts = np.searchsorted(self._keys, bin_keys(np.full(len(rows), west), rows))
        ends = np.searchsorted(self._keys, bin_keys(np.full(len(rows), east), rows), "right")
        return Window(bounds, self.folder, self._runs[ranges(starts, ends - starts)])


def bins_near(geometries: Geometry, distance: float) -> Array:
    """The keys of the bins within about `distance` of points or lines, for Recipe.bins."""
    corners = np.floor(shapely.get_coordinates(shapely.segmentize(geometries, BIN / 2)) / BIN)
    reach = math.ceil(distance / BIN + 0.25)
    columns, rows = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1)
    corners = np.unique(corners, axis=0)
    return np.unique(bin_keys(corners[:, :1] + columns, corners[:, 1:] + rows))


def tiles_near(tiles: list[Tile], geometries: Geometry, distance: float, xy: float) -> list[Tile]:
    """The tiles whose header bounds come near, and those whose bounds cannot be believed."""
    tree = shapely.STRtree(np.atleast_1d(geometries))

    def near(tile: Tile) -> bool:
        size = (tile.upper - tile.lower)[:2] * xy
        if not (np.isfinite(size).all() and (size > 0).all() and (size < 50_000).all()):
            return True
        box = shapely.box(*tile.lower[:2] * xy, *tile.upper[:2] * xy)
        return len(tree.query(box, "dwithin", distance=distance)) > 0

    return [tile for tile in tiles if tile.points and near(tile)]
