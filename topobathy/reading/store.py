"""The decoded survey in scratch, from which any window can be read without decoding again."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property, partial
from itertools import compress
from pathlib import Path

import numpy as np
import shapely

from ..arrays import Array, Bounds, Geometry, grown, ranges, squares_of
from ..folders import new_folder
from ..runtime.workers import Workers
from .census import Census
from .classes import USABLE, Role
from .damage import check_decoded
from .decode import Decoded, Piece, Recipe, decode_piece
from .overlaps import Overlap, find_overlaps
from .records import BIN, bin_keys
from .repeats import Repeated, find_repeats
from .seams import in_other_units
from .spills import Part, Spills, joined_runs
from .swaths import WIDE_OVERLAP, Rebuilt, may_have_one_id, rebuild_swaths
from .tiles import CHUNK_POINTS, Tile
from .window import EVERYWHERE, Window, role_table

# Large files are decoded in pieces, so that one file can keep all workers busy.
TASK_POINTS = 8_000_000
BLOCK_POINTS = 2_000_000
# In metres. Where results are kept for an update, blocks are smaller, so that a changed tile touches less.
NARROWEST_BLOCK, WIDEST_BLOCK, WIDEST_KEPT_BLOCK = 64, 2048, 512
# Points are strays if the nine squares of this side (m) round them hold no more than so many.
STRAY_SQUARE, STRAY_POINTS = 2048.0, 50
# A file is searched for repeats of its own points if about this share lie just where another does.
MIN_REPEATED = 0.01
# Coordinates in scratch are rounded, so no step (m) counts as finer than this.
FINEST_STEP = 1e-4


class PointStore:
    """Withheld points never get in. Noise does, but is read only when asked for by role."""

    def __init__(self, tiles: list[Tile], recipe: Recipe, workers: Workers) -> None:
        for tile in tiles:
            tile.require_whole()
        self._widest_block = WIDEST_KEPT_BLOCK if workers.memo.is_lasting else WIDEST_BLOCK
        self.folder = new_folder(workers.scratch, "points-")
        recipe = replace(recipe, passes=recipe.swaths and may_have_one_id(tiles))
        # Duplicates are counted within a piece, so an audit's pieces may not follow the number of workers.
        share = sum(tile.points for tile in tiles) // (8 * workers.count * CHUNK_POINTS)
        size = TASK_POINTS if recipe.audit else int(np.clip(share * CHUNK_POINTS, CHUNK_POINTS, TASK_POINTS))
        starts = [(tile, start) for tile in tiles for start in range(0, tile.points, size)]
        # One for each scratch file. Those that the memo knows are decoded only if a window needs them.
        self.pieces = [
            Piece(tile.bare, start, min(size, tile.points - start), recipe, self.folder / str(number))
            for number, (tile, start) in enumerate(starts)
        ]
        self._take(tiles, self._decoded(self.pieces, workers), recipe)
        # Each file as it is. In `censuses` and all else, a point that the input repeats counts once.
        self.delivered, units = self.censuses, np.array([recipe.xy, recipe.xy, recipe.z])
        # How far the points of a sound file lie outside its header's box, if far.
        self.beyond_header = {
            tile.path: far
            for tile in tiles
            if (far := check_decoded(tile, self.censuses[tile.path].box / units))
        }
        filled, parts = self._parts(tiles, units)
        # Pairs of neighbours: the heights of the first seem to be in feet, and those of the second in metres.
        steps = in_other_units(parts, [self.censuses[tile.path] for tile in filled], self._spills, workers)
        self.unit_steps = [(filled[high].path, filled[low].path) for high, low in steps]
        has_one_id = len(self.census.source_ids) == 1
        overlaps = find_overlaps(parts, self._spills, self.scheme.roles, workers, has_one_id)
        self.repeated = self._repeats(filled, parts, overlaps, workers)
        if self.repeated.found:
            self._take(tiles, self._without_repeats(workers), recipe)
        self.rebuilt = self._rebuilt(filled, overlaps, workers) if len(self.census.source_ids) == 1 else None
        # Known after an audit, or if they were rebuilt.
        self.swaths = self.rebuilt.swaths if self.rebuilt else self.census.swaths
        runs = joined_runs([runs for piece in self._spills.decoded for runs in piece.runs])
        keys = bin_keys(runs["column"], runs["row"])
        order = np.argsort(keys, kind="stable")
        self._runs, self._keys = runs[order], keys[order]
        (west, south, _), (east, north, _) = self.census.usable_box.tolist()
        self.bounds: Bounds = (west, south, east, north)

    @staticmethod
    def _decoded(pieces: list[Piece], workers: Workers) -> list[Decoded]:
        return list(workers.map("Reading tiles", [partial(decode_piece, piece) for piece in pieces]))

    def _take(self, tiles: list[Tile], decoded: list[Decoded], recipe: Recipe) -> None:
        self._spills = Spills(self.folder, self.pieces, decoded, CHUNK_POINTS)
        self.scheme = recipe.scheme.settled(sum((piece.census.kept for piece in decoded), np.zeros(256)))
        self.census, by_file = Census(self.scheme.roles), {tile.path: list[Census]() for tile in tiles}
        for source, piece in zip(self.pieces, decoded):
            by_file[source.tile.path].append(piece.census)
            self.census.add(piece.census)
        self.censuses = {path: Census.of_pieces(own, self.scheme.roles) for path, own in by_file.items()}

    def _parts(self, tiles: list[Tile], units: Array) -> tuple[list[Tile], list[Part]]:
        """The files that have points in scratch, and those points."""
        runs = self._spills.runs_by_file()
        filled = [tile for tile in tiles if len(runs.get(tile.path, ()))]
        boxes = (tuple(self.censuses[tile.path].box[:, :2].ravel().tolist()) for tile in filled)
        steps = (np.maximum(np.abs(tile.scales) * units, FINEST_STEP) for tile in filled)
        return filled, [Part(runs[tile.path], box, step) for tile, box, step in zip(filled, boxes, steps)]

    def _repeats(
        self, tiles: list[Tile], parts: list[Part], overlaps: list[Overlap], workers: Workers
    ) -> Repeated:
        copied = [overlap for overlap in overlaps if overlap.has_copies]
        copied += [
            Overlap(number, number, part.bounds, True, 1.0)
            for number, (tile, part) in enumerate(zip(tiles, parts))
            if self.censuses[tile.path].repeated_share >= MIN_REPEATED
        ]
        return find_repeats(tiles, parts, copied, self.pieces, workers) if copied else Repeated()

    def _without_repeats(self, workers: Workers) -> list[Decoded]:
        """Decodes again the pieces that lose points, so that they are in no tally either."""
        self.pieces = [replace(piece, without=self.repeated.within(piece)) for piece in self.pieces]
        changed = [piece for piece in self.pieces if piece.without]
        spills = {piece.spill.name for piece in changed}
        for source in self._spills.sources:
            if source.spill.name.partition("-")[0] in spills:
                source.discard()
        again = iter(self._decoded(changed, workers))
        return [next(again) if new.without else old for new, old in zip(self.pieces, self._spills.decoded)]

    def _rebuilt(self, tiles: list[Tile], overlaps: list[Overlap], workers: Workers) -> Rebuilt | None:
        pairs = []
        for overlap in overlaps:
            pair = tiles[overlap.first].path, tiles[overlap.second].path
            is_buffer = overlap.has_copies and any(path in self.repeated.found for path in pair)
            if overlap.share >= WIDE_OVERLAP and not is_buffer:
                pairs.append(pair)
        overlaps_of = partial(find_overlaps, spills=self._spills, roles=self.scheme.roles, workers=workers)
        return rebuild_swaths(min(self.census.source_ids), self._spills, self.censuses, pairs, overlaps_of)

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
            dropped[self._spills.sources[run["file"]].tile.path] += len(usable)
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

    def boxes_of(self, role: Role) -> Array:
        """West, south, east and north of each file's points of that role, if it has any."""
        boxes = np.array([census.box_of((role,))[:, :2].ravel() for census in self.censuses.values()])
        return boxes[np.isfinite(boxes[:, 0])]

    def roles_within(self, windows: list[Bounds], roles: tuple[Role, ...]) -> list[tuple[Role, ...]]:
        """For each window, those of the roles that it may hold."""
        places, found = (
            shapely.box(*np.reshape(windows, (-1, 4)).T),
            np.zeros((len(windows), len(roles)), bool),
        )
        for column, role in enumerate(roles):
            found[shapely.STRtree(shapely.box(*self.boxes_of(role).T)).query(places)[0], column] = True
        return [tuple(compress(roles, own)) for own in found]

    @property
    def bins(self) -> Array:
        """The south-west corners of those that hold points."""
        first = np.unique(self._keys, return_index=True)[1]
        return np.column_stack([self._runs[name][first] for name in ("column", "row")]) * float(BIN)

    @cached_property
    def cover(self) -> Geometry:
        """A coarse cover of the points: the blocks that hold any, within the survey's bounds."""
        size = self.block_size
        corners = squares_of(self.bins, size)[0] * size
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

    @property
    def first_share(self) -> float:
        """Pulses for each point; with a floor, for a file whose first returns were taken out."""
        return max(self.census.first_returns / max(self.count(), 1), 0.2)

    @cached_property
    def spacing(self) -> float:
        """The typical distance between pulses, in metres."""
        return 1 / math.sqrt(self.density * self.first_share)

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
        return self._spills.window(bounds, runs, self.scheme.roles)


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
