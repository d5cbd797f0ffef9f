"""The decoded survey in scratch, from which any window can be read without decoding again."""

from __future__ import annotations

import errno
import math
import tempfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import groupby
from pathlib import Path

import numpy as np
import shapely
from numba import njit

from ..arrays import Array, Bounds, Geometry, grown, ranges
from ..runtime.workers import Workers
from .census import Census
from .classes import TERRAIN, USABLE, Role
from .decode import Decoded, Recipe, decode
from .passes import MAX_SWATHS, join_spans
from .records import BIN, PACKED, POINT, RUN, bin_keys, unpack
from .tiles import CHUNK_POINTS, Tile, check_decoded

# Large files are decoded in pieces, so that one file can keep all workers busy.
TASK_POINTS = 8_000_000
BLOCK_POINTS = 2_000_000
# Points are strays if the nine squares of this side (m) round them hold no more than so many.
STRAY_SQUARE, STRAY_POINTS = 2048.0, 50
# Scratch is read through a buffer of about this many points, which stays in the processor's cache.
_BUFFER_POINTS = 50_000


@cache
def _role_table(roles: tuple[int, ...]) -> Array:
    return np.isin(np.arange(len(Role)), roles)


# Every role with every set of the first three flags, as points: what is true of one is true of its kind.
KINDS = np.zeros(8 * len(Role), POINT)
KINDS["role"], KINDS["flags"] = np.divmod(np.arange(len(KINDS)), 8)


def has_role(points: Array, roles: Iterable[int]) -> Array:
    return _matches(points, _role_table(tuple(roles)), 0)


def has_flags(points: Array, flags: int) -> Array:
    return _matches(points, _role_table(tuple(Role)), flags)


@njit(cache=True)
def _matches(points: Array, roles: Array, flags: int) -> Array:
    found = np.empty(len(points), np.bool_)
    for i in range(len(points)):
        found[i] = roles[points[i].role] & (points[i].flags & flags == flags)
    return found


def within(points: Array, bounds: Bounds) -> Array:
    """Half-open, so that neighbouring blocks share no point."""
    x, y = points["x"], points["y"]
    return (x >= bounds[0]) & (x < bounds[2]) & (y >= bounds[1]) & (y < bounds[3])


def select(points: Array, wanted: Array) -> Array:
    """Several times faster than a boolean index, for records."""
    return np.take(points, np.flatnonzero(wanted))


def xyz(points: Array) -> Array:
    """The coordinates as rows of three: a view, not a copy."""
    return points.view(np.float64).reshape(-1, POINT.itemsize // 8)[:, :3]


@dataclass(frozen=True)
class Window:
    """A claim on the points in some bounds, small enough to send to a worker."""

    bounds: Bounds
    folder: Path
    runs: Array
    roles: Array

    def read(self, roles: Iterable[Role] = USABLE, flags: int = 0) -> Array:
        roles = tuple(roles)
        runs = self._runs(roles)
        points, kept = np.empty(runs["count"].sum(), POINT), 0
        for packed, own in self._stretches(runs):
            kept += unpack(packed, own, self.roles, *self._filter(roles, flags), points[kept:])
        return points[:kept]

    def pieces(self, roles: Iterable[Role] = USABLE, flags: int = 0) -> Iterator[Array]:
        """The same points a few at a time, which is faster for sums. Each piece overwrites the last."""
        roles, points = tuple(roles), np.empty(0, POINT)
        for packed, own in self._stretches(self._runs(roles)):
            points = points if len(points) >= len(packed) else np.empty(2 * len(packed), POINT)
            yield points[: unpack(packed, own, self.roles, *self._filter(roles, flags), points)]

    def _filter(self, roles: tuple[Role, ...], flags: int) -> tuple[Array, int, Array]:
        return _role_table(roles)[self.roles], flags, np.array(self.bounds, float)

    def _runs(self, roles: tuple[Role, ...]) -> Array:
        runs = self.runs[self.runs["terrain"]] if set(roles) <= set(TERRAIN) else self.runs
        return runs[np.lexsort((runs["start"], runs["file"]))]

    def _stretches(self, runs: Array) -> Iterator[tuple[Array, Array]]:
        """Packed points with their runs, a bufferful at a time."""
        if not len(runs):
            return
        ends = np.cumsum(runs["count"])
        starts = ends - runs["count"]
        flush = np.append((np.diff(starts // _BUFFER_POINTS) > 0) | (np.diff(runs["file"]) != 0), True)
        last = np.flatnonzero(flush | np.append(np.diff(runs["start"]) != runs["count"][:-1], True))
        buffer = np.empty(_BUFFER_POINTS + runs["count"].max(), PACKED)
        first, head, view = 0, 0, buffer.view(np.uint8).data
        for number, group in groupby(last.tolist(), runs["file"].__getitem__):
            with (self.folder / str(number)).open("rb", buffering=0) as file:
                for tail in group:
                    file.seek(int(runs["start"][head]) * PACKED.itemsize)
                    begin, end = (
                        (edge - starts[first]) * PACKED.itemsize for edge in (starts[head], ends[tail])
                    )
                    if file.readinto(view[begin:end]) != end - begin:
                        raise OSError(errno.EIO, "it was cut short", file.name)
                    head = tail + 1
                    if flush[tail]:
                        yield buffer[: end // PACKED.itemsize], runs[first:head]
                        first = head


class PointStore:
    """Withheld points never get in. Noise does, but is read only when asked for by role."""

    def __init__(self, tiles: list[Tile], recipe: Recipe, scratch: Path, workers: Workers) -> None:
        self.folder = Path(tempfile.mkdtemp(prefix="points-", dir=scratch))
        # Duplicates are counted within a piece, so an audit's pieces may not follow the number of workers.
        share = sum(tile.points for tile in tiles) // (8 * workers.count * CHUNK_POINTS)
        size = TASK_POINTS if recipe.audit else int(np.clip(share * CHUNK_POINTS, CHUNK_POINTS, TASK_POINTS))
        pieces = [(tile, start) for tile in tiles for start in range(0, tile.points, size)]
        tasks = [
            (tile.bare, start, min(size, tile.points - start), recipe, self.folder / str(number))
            for number, (tile, start) in enumerate(pieces)
        ]
        self._sources = [tile.path for tile, _ in pieces]
        decoded = list(workers.map("Reading tiles", decode, tasks))
        self.scheme = recipe.scheme.settled(sum((piece.census.kept for piece in decoded), np.zeros(256)))
        self.censuses = {tile.path: Census(self.scheme.roles) for tile in tiles}
        self.census = Census(self.scheme.roles)
        for number, ((tile, _), piece) in enumerate(zip(pieces, decoded)):
            self.censuses[tile.path].add(piece.census)
            self.census.add(piece.census)
            for runs in piece.runs:
                runs["file"] = number
        for tile in tiles:
            check_decoded(tile, self.censuses[tile.path].box / [recipe.xy, recipe.xy, recipe.z])
        # swath: [points, first time, last time]; known after an audit, or if they were rebuilt
        self.swaths = self.census.swaths
        self.rebuilt_swaths = self._rebuild_swaths(decoded)
        runs = np.concatenate([np.empty(0, RUN), *(runs for piece in decoded for runs in piece.runs)])
        keys = bin_keys(runs["column"], runs["row"])
        order = np.argsort(keys, kind="stable")
        self._runs, self._keys = runs[order], keys[order]
        (west, south, _), (east, north, _) = self.census.usable_box.tolist()
        self.bounds: Bounds = (west, south, east, north)

    def _rebuild_swaths(self, decoded: list[Decoded]) -> int:
        """The number of swaths that GPS time gives, if no point has a source ID."""
        spans = [span for piece in decoded for span in piece.spans]
        if (
            not spans
            or sum(span[1] for span in spans) == 0
            or self.census.without_swath < self.census.classes.sum()
        ):
            return 0
        counts, starts, ends = np.array([span[1:] for span in spans]).T
        numbers = join_spans(starts, ends)
        if numbers.max() > MAX_SWATHS:
            return 0
        self.swaths = {}
        for (runs, *_), number, count, start, end in zip(spans, numbers.tolist(), counts, starts, ends):
            runs["swath"] = number
            seen = self.swaths.get(number, [0, start, end])
            self.swaths[number] = [seen[0] + count, min(seen[1], start), max(seen[2], end)]
        return len(self.swaths)

    def drop_strays(self) -> dict[Path, int]:
        """Leaves out the odd point far from all others, which would stretch every raster. Counts by file."""
        per_square = round(STRAY_SQUARE / BIN)
        keys = bin_keys(self._runs["column"] // per_square, self._runs["row"] // per_square)
        squares, square = np.unique(keys, return_inverse=True)
        counts, around = np.bincount(square, self._runs["count"]), np.zeros(len(squares))
        for step in bin_keys(*np.mgrid[-1:2, -1:2].reshape(2, -1)):
            at = np.searchsorted(squares, squares + step).clip(None, len(squares) - 1)
            around += np.where(squares[at] == squares + step, counts[at], 0)
        stray = (around <= min(STRAY_POINTS, 0.01 * counts.sum()))[square]
        if not stray.any():
            return {}
        dropped: Counter[Path] = Counter()
        for run in self._runs[stray]:
            everywhere = (-math.inf, -math.inf, math.inf, math.inf)
            usable = Window(everywhere, self.folder, np.array([run]), self.scheme.roles).read()
            dropped[self._sources[run["file"]]] += len(usable)
        self._runs, self._keys = self._runs[~stray], self._keys[~stray]
        self.bounds = (self._edge("x", -1), self._edge("y", -1), self._edge("x", 1), self._edge("y", 1))
        return +dropped

    def _edge(self, axis: str, sign: int) -> float:
        """The outermost usable coordinate, from the outermost bins that have one."""
        lines = self._runs["column" if axis == "x" else "row"]
        for line in np.unique(lines)[::-sign]:
            values = Window(grown(self.bounds, 1), self.folder, self._runs[lines == line], self.scheme.roles)
            if len(found := values.read()[axis]):
                return float(sign * (sign * found).max())
        return -sign * math.inf

    def count(self, roles: Iterable[Role] = USABLE, census: Census | None = None) -> int:
        return int((census or self.census).kept[_role_table(tuple(roles))[self.scheme.roles]].sum())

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
        return Window(bounds, self.folder, self._runs[ranges(starts, ends - starts)], self.scheme.roles)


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
