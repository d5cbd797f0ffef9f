"""Carries what a block decides about its points, by way of scratch, to the task that copies their tile."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..arrays import Array, Bounds
from .decode import NUMBERS, TIMES
from .tiles import CHUNK_POINTS


def _by_file(addresses: Array) -> Iterator[tuple[int, slice, Array]]:
    """Addresses come from a window grouped by file."""
    files = addresses >> 32
    edges = [0, *np.flatnonzero(np.diff(files)) + 1, len(files)] if len(files) else []
    for start, end in zip(edges, edges[1:]):
        yield int(files[start]), slice(start, end), addresses[start:end] & 0xFFFFFFFF


def times_at(folder: Path, addresses: Array) -> Array:
    times = np.empty(len(addresses))
    for file, own, positions in _by_file(addresses):
        times[own] = np.memmap(folder / f"{file}{TIMES}", np.float64, "r")[positions]
    return times


def save_edits(folder: Path, block: Bounds, addresses: Array, values: Array) -> None:
    for file, own, positions in _by_file(addresses):
        (folder / f"{file}.edits").mkdir(exist_ok=True)
        # Named for the block, so that a task which a cluster repeats replaces its own file.
        np.savez(
            folder / f"{file}.edits" / f"{block[0]}_{block[1]}.npz", positions=positions, values=values[own]
        )


def edits_by_chunk(folder: Path, pieces: list[tuple[int, int]]) -> Iterator[tuple[Array, Array] | None]:
    """For each chunk of a tile, the points to change and their values. `pieces` are its files and counts."""
    for file, count in pieces:
        saved = [dict(np.load(path)) for path in (folder / f"{file}.edits").glob("*.npz")]
        if not saved:
            yield from (None for _ in range(0, count, CHUNK_POINTS))
            continue
        positions, values = (np.concatenate([edit[key] for edit in saved]) for key in ("positions", "values"))
        numbers = np.fromfile(folder / f"{file}{NUMBERS}", np.int32)[positions]
        for first in range(0, count, CHUNK_POINTS):
            own = np.flatnonzero((numbers >= first) & (numbers < first + CHUNK_POINTS))
            yield numbers[own] - first, values[own]
