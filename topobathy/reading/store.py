"""The decoded survey in scratch, from which any window can be read without decoding again."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, partial
from pathlib import Path

import numpy as np
import shapely

from ..arrays import Array, Bounds, Geometry, grown, ranges
from ..folders import new_folder
from ..runtime.workers import Workers
from .census import Census, SwathTally
from .classes import USABLE, Role
from .decode import Decoded, Piece, Recipe, decode_piece
from .passes import MAX_SWATHS, join_spans
from .records import BIN, RUN, bin_keys
from .tiles import CHUNK_POINTS, Tile, check_decoded
from .window import EVERYWHERE, Window, role_table

# Large files are decoded in pieces, so that one file can keep all workers busy.
TASK_POINTS = 8_000_000
BLOCK_POINTS = 2_000_000
# In metres. Where results are kept for an update, blocks are smaller, so that a changed tile touches less.
NARROWEST_BLOCK, WIDEST_BLOCK, WIDEST_KEPT_BLOCK = 64, 2048, 512
# Points are strays if the nine squares of this side (m) round them hold no more than so many.
STRAY_SQUARE, STRAY_POINTS = 2048.0, 50


class PointStore:
    """Withheld points never get in. Noise does, but is read only when asked for by role."""

    def __init__(self, tiles: list[Tile], recipe: Recipe, workers: Workers) -> None:
        for tile in tiles:
            tile.require_whole()
        self._widest_block = WIDEST_KEPT_BLOCK if workers.memo.is_lasting else WIDEST_BLOCK
        self.folder = new_folder(workers.scratch, "points-")
        # Duplicates are counted within a piece, so an audit's pieces may not follow the number of workers.
        share = sum(tile.points for tile in tiles) // (8 * workers.count * CHUNK_POINTS)
        size = TASK_POINTS if recipe.audit else int(np.clip(share * CHUNK_POINTS, CHUNK_POINTS, TASK_POINTS))
        starts = [(tile, start) for tile in tiles for start in range(0, tile.points, size)]
        # One for each scratch file. Those that the memo knows are decoded only if a window needs them.
        self.pieces = [
            Piece(tile.bare, start, min(size, tile.points - start), recipe, self.folder / str(number))
            for number, (tile, start) in enumerate(starts)
        ]
        decoded = list(workers.map("Reading tiles", [partial(decode_piece, piece) for piece in self.pieces]))
        # What each scratch file is decoded from, by its number.
        self._sources: list[Piece] = []
        self.scheme = recipe.scheme.settled(sum((piece.census.kept for piece in decoded), np.zeros(256)))
        self.censuses = {tile.path: Census(self.scheme.roles) for tile in tiles}
        self.census = Census(self.scheme.roles)
        for source, piece in zip(self.pieces, decoded):
            self.censuses[source.tile.path].add(piece.census)
            self.census.add(piece.census)
            self._add_files(source, piece)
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

    def _add_files(self, piece: Piece, decoded: Decoded) -> None:
        """A piece that the memo knew is still to be decoded, and then only in the chunks that are needed.

        Those need no audit, unless its times have put the points in order.
        """
        if piece.is_decoded or decoded.spans:
            for runs in decoded.runs:
                runs["file"] = len(self._sources)
            self._sources.append(piece)
            return
        for first, runs in zip(range(0, piece.count, CHUNK_POINTS), decoded.runs):
            runs["file"] = len(self._sources)
            runs["start"] -= runs["start"].min(initial=np.iinfo(np.int32).max)
            count, recipe = min(CHUNK_POINTS, piece.count - first), replace(piece.recipe, audit=False)
            spill = piece.spill.with_name(f"{piece.spill.name}-{first}")
            self._sources.append(Piece(piece.tile, piece.start + first, count, recipe, spill, piece.identity))

    def _rebuild_swaths(self, decoded: list[Decoded]) -> int:
        """The number of swaths that GPS time gives, if no point has a source ID."""
        spans = [span for piece in decoded for span in piece.spans]
        counts = [int(span.runs["count"].sum()) for span in spans]
        if not sum(counts) or self.census.without_swath < self.census.classes.sum():
            return 0
        starts, ends = np.array([(span.first_time, span.last_time) for span in spans]).T
        numbers = join_spans(starts, ends)
        if numbers.max() > MAX_SWATHS:
            return 0
        self.swaths = {}
        for span, number, count, start, end in zip(spans, numbers.tolist(), counts, starts, ends):
            span.runs["swath"] = number
            seen = SwathTally(count, start, end)
            self.swaths[number] = self.swaths[number] + seen if number in self.swaths else seen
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
            usable = self._window(EVERYWHERE, np.array([run])).read()
            dropped[self._sources[run["file"]].tile.path] += len(usable)
        self._runs, self._keys = self._runs[~stray], self._keys[~stray]
        self.bounds = (self._edge("x", -1), self._edge("y", -1), self._edge("x", 1), self._edge("y", 1))
        return +dropped

    def _edge(self, axis: str, sign: int) -> float:
        """The outermost usable coordinate, from the outermost bins that have one."""
        lines = self._runs["column" if axis == "x" else "row"]
        for line in np.unique(lines)[::-sign]:
            values = self._window(grown(self.bounds, 1), self._runs[lines == line])
            if len(found := values.read()[axis]):
                return float(sign * (sign * found).max())
        return -sign * math.inf

    @property
    def name(self) -> str:
        first, *others = self.censuses
        return f"{first.parent} ({len(self.censuses)} files)" if others else str(first)

    def count(self, roles: Iterable[Role] = USABLE, census: Census | None = None) -> int:
        return int((census or self.census).kept[role_table(tuple(roles))[self.scheme.roles]].sum())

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
        side = 2 ** math.floor(math.log2(math.sqrt(BLOCK_POINTS / self.density)) + 0.25)
        return float(np.clip(side, NARROWEST_BLOCK, self._widest_block))

    def window(self, bounds: Bounds) -> Window:
        west, south, east, north = (math.floor(edge / BIN) for edge in bounds)
        rows = np.arange(south, north + 1)
        starts = np.searchsorted(self._keys, bin_keys(np.full(len(rows), west), rows))
        ends = np.searchsorted(self._keys, bin_keys(np.full(len(rows), east), rows), "right")
        return self._window(bounds, self._runs[ranges(starts, ends - starts)])

    def _window(self, bounds: Bounds, runs: Array) -> Window:
        return Window(bounds, self.folder, runs, self.scheme.roles, self._sources)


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
