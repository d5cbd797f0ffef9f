"""Decodes a run of one file's points into scratch, sorted into bins, and takes its census on the way."""

from __future__ import annotations

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from laspy import DecompressionSelection as Fields

from ..arrays import Array, Geometry
from .classes import GreenRule, Role
from .tiles import Tile, metres, read_chunks

BIN = 32.0
POINT = np.dtype(
    [
        ("x", "f8"),
        ("y", "f8"),
        ("z", "f8"),
        ("intensity", "u2"),
        ("swath", "u2"),
        ("role", "u1"),
        ("code", "u1"),
        ("flags", "u1"),
        ("spare", "u1"),
    ]
)
FIRST, LAST, GREEN = 1, 2, 4
SINGLE = FIRST | LAST
# One stretch of a scratch file: the terrain points, or all the others, of one bin.
RUN = np.dtype(
    [("row", "i8"), ("column", "i8"), ("terrain", "?"), ("file", "i4"), ("start", "i8"), ("count", "i8")]
)
# Intensities are tallied in eighths of an octave.
OCTAVES = np.round(8 * np.log2(np.arange(1, 2**16 + 1))).astype(np.uint8)
NOWHERE = np.array([[np.inf] * 3, [-np.inf] * 3])


def merged_box(first: Array, second: Array) -> Array:
    return np.array([np.minimum(first[0], second[0]), np.maximum(first[1], second[1])])


@dataclass
class Census:
    """What a file really holds. Boxes are [[min x, y, z], [max x, y, z]] in metres."""

    box: Array = field(default_factory=NOWHERE.copy)
    usable_box: Array = field(default_factory=NOWHERE.copy)
    classes: Array = field(default_factory=lambda: np.zeros(256, np.int64))
    withheld: Array = field(default_factory=lambda: np.zeros(256, np.int64))
    by_return: Array = field(default_factory=lambda: np.zeros(16, np.int64))
    ground_intensities: Array = field(default_factory=lambda: np.zeros(129, np.int64))
    overlap: int = 0
    duplicates: int = 0
    first_returns: int = 0
    green: int = 0
    # The number of water-surface returns and the sum of their heights.
    water: Array = field(default_factory=lambda: np.zeros(2))
    # swath: [points, first time, last time]
    swaths: dict[int, list[float]] = field(default_factory=dict)

    def add(self, other: Census) -> None:
        self.box = merged_box(self.box, other.box)
        self.usable_box = merged_box(self.usable_box, other.usable_box)
        for name in vars(self).keys() - {"box", "usable_box", "swaths"}:
            setattr(self, name, getattr(self, name) + getattr(other, name))
        for swath, (points, start, end) in other.swaths.items():
            known = self.swaths.get(swath, [0, start, end])
            self.swaths[swath] = [known[0] + points, min(known[1], start), max(known[2], end)]

    @property
    def outline(self) -> Geometry:
        """The box round all the points, after an audit; None for an empty file."""
        return shapely.box(*self.box[0, :2], *self.box[1, :2]) if np.isfinite(self.box).all() else None

    @property
    def water_level(self) -> float | None:
        return float(self.water[1] / self.water[0]) if self.water[0] else None

    @property
    def land_intensity(self) -> float:
        """The 70th percentile on ground, which stays a land value when much water is classed as ground."""
        tally = np.cumsum(self.ground_intensities)
        return float(2 ** (np.searchsorted(tally, 0.7 * tally[-1]) / 8) - 1)


@dataclass(frozen=True)
class Recipe:
    xy: float
    z: float
    roles: Array
    green: GreenRule | None = None
    # Also count swaths, times and duplicates, which takes longer.
    audit: bool = False
    # If given, keep only the bins with these keys.
    bins: Array | None = None

    @property
    def fields(self) -> Any:
        fields = Fields.base() | Fields.Z | Fields.CLASSIFICATION | Fields.FLAGS
        fields |= Fields.INTENSITY | Fields.POINT_SOURCE_ID
        return fields | (Fields.GPS_TIME if self.audit else 0) | (Fields.USER_DATA if self.green else 0)


def bin_keys(column: Array, row: Array) -> Array:
    return row.astype(np.int64) * 2**32 + column.astype(np.int64)


def decode(tile: Tile, start: int, count: int, recipe: Recipe, spill: Path | None) -> tuple[Array, Census]:
    census, runs, written, hashes = Census(), [np.empty(0, RUN)], 0, []
    for chunk in read_chunks(tile, start, count, recipe.fields):
        points = _records(tile, chunk, recipe)
        kept = ~np.asarray(chunk.withheld, bool)
        census.add(_census(chunk, points, kept, recipe.audit))
        if recipe.audit:
            hashes.append(_hashes(chunk))
        if spill is None:
            continue
        column, row = (
            np.floor(points["x"] / BIN).astype(np.int64),
            np.floor(points["y"] / BIN).astype(np.int64),
        )
        if recipe.bins is not None:
            kept &= np.isin(bin_keys(column, row), recipe.bins)
        if kept.any():
            order, chunk_runs = _sort_into_bins(points["role"], column, row, np.flatnonzero(kept))
            chunk_runs["start"] += written
            with spill.open("ab") as file:
                np.take(points, order).tofile(file)
            runs.append(chunk_runs)
            written += len(order)
    if hashes:
        census.duplicates = int(np.count_nonzero(np.diff(np.sort(np.concatenate(hashes))) == 0))
    return np.concatenate(runs), census


def _records(tile: Tile, chunk: Any, recipe: Recipe) -> Array:
    points = np.zeros(len(chunk), POINT)
    points["x"], points["y"], points["z"] = metres(chunk, recipe.xy, recipe.z)
    points["intensity"], points["swath"] = chunk.intensity, chunk.point_source_id
    codes = np.asarray(chunk.classification)
    points["code"], points["role"] = codes, recipe.roles[codes]
    # Files that do not number their returns store 0, which makes each point a single return.
    number = np.asarray(chunk.return_number)
    flags = (number <= 1) * np.uint8(FIRST) + (number >= np.asarray(chunk.number_of_returns)) * np.uint8(LAST)
    points["flags"] = (
        flags + recipe.green.matches(tile.path, chunk) * np.uint8(GREEN) if recipe.green else flags
    )
    return points


def _box(points: Array, where: Array | bool) -> Array:
    return np.array(
        [
            [points[axis].min(where=where, initial=np.inf) for axis in "xyz"],
            [points[axis].max(where=where, initial=-np.inf) for axis in "xyz"],
        ]
    )


def _census(chunk: Any, points: Array, kept: Array, audit: bool) -> Census:
    usable = kept & (points["role"] != Role.NOISE.value)
    census = Census(usable_box=_box(points, usable))
    census.classes = np.bincount(points["code"], minlength=256)
    census.withheld = np.bincount(points["code"][~kept], minlength=256)
    ground = usable & (points["role"] == Role.GROUND.value)
    census.ground_intensities = np.bincount(OCTAVES[points["intensity"][ground]], minlength=129)
    surface = points["z"][usable & (points["role"] == Role.WATER.value)]
    census.water = np.array([len(surface), surface.sum()])
    flags = points["flags"][usable]
    census.first_returns, census.green = (
        int(np.count_nonzero(flags & FIRST)),
        int(np.count_nonzero(flags & GREEN)),
    )
    if audit:
        census.box = _box(points, True)
        census.by_return = np.bincount(np.asarray(chunk.return_number), minlength=16)
        census.overlap = int(np.count_nonzero(chunk.overlap)) if chunk.point_format.id >= 6 else 0
        times, swaths = _times(chunk)[usable], points["swath"][usable]
        for swath in np.flatnonzero(np.bincount(swaths)):
            own = times[swaths == swath]
            census.swaths[int(swath)] = [len(own), float(own.min()), float(own.max())]
    return census


def _times(chunk: Any) -> Array:
    timed = "gps_time" in chunk.point_format.dimension_names
    return np.ascontiguousarray(chunk.gps_time) if timed else np.zeros(len(chunk))


def _hashes(chunk: Any) -> Array:
    """64 bits of x, y, z and time: a chance collision takes billions of points in one file."""
    mixed = _times(chunk).view(np.uint64).copy()
    for axis in (chunk.X, chunk.Y, chunk.Z):
        mixed = (mixed ^ (mixed >> np.uint64(31))) * np.uint64(0x9E3779B97F4A7C15) + axis.astype(np.uint64)
    return mixed


def _sort_into_bins(roles: Array, column: Array, row: Array, kept: Array) -> tuple[Array, Array]:
    roles, column, row = roles[kept], column[kept], row[kept]
    terrain = (roles == Role.GROUND.value) | (roles == Role.BOTTOM.value)
    width, height = np.ptp(column) + 1, np.ptp(row) + 1
    keys = (terrain * height + row - row.min()) * width + column - column.min()
    # numpy sorts 16-bit keys by radix, several times faster.
    order = np.argsort(keys.astype(np.uint16) if 2 * width * height < 2**16 else keys, kind="stable")
    starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
    runs = np.zeros(len(starts), RUN)
    first = order[starts]
    runs["row"], runs["column"], runs["terrain"] = row[first], column[first], terrain[first]
    runs["start"], runs["count"] = starts, np.diff(starts, append=len(order))
    return kept[order], runs
