"""What the tools that write changed copies of the tiles share."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Callable, Sequence
from itertools import chain, repeat
from pathlib import Path
from typing import Any

import numpy as np

from ..arrays import Array, grown
from ..errors import TopobathyError
from ..writing.las import copy_name, open_copy
from ..surface.grid import Grid, blocks_over
from ..reading.edits import edits_by_chunk, save_edits
from ..reading.files import point_files
from ..reading.tiles import Tile, read_chunks
from ..reading.window import Window, within
from .job import Job

# Changes a chunk of laspy points in place, given the edits that blocks saved for it, if any.
Change = Callable[[Any, "tuple[Array, Array] | None"], None]
NOISE_CLASSES = (7, 18)


def copy_paths(job: Job) -> list[Path]:
    names = [copy_name(tile.path) for tile in job.delivery.tiles]
    name, count = Counter(name.lower() for name in names).most_common(1)[0]
    if count > 1:
        raise TopobathyError(
            f"{count} input files would be written as {name}. Rename them, or run them apart."
        )
    paths = [job.targets["OUTPUT"] / name for name in names]
    job.staging.check(job.staging.final(path) for path in paths)
    folder = job.staging.final(job.targets["OUTPUT"])
    present = point_files(folder.iterdir()) if folder.is_dir() else []
    others = sorted({path.name for path in present} - set(names))
    if others:
        job.feedback.warn(
            f"{folder} holds {len(others)} other point file(s), which stay, and which a tool that is given "
            f"the folder reads too: {', '.join(others[:5])}."
        )
    job.results["TILES"] = job.targets["OUTPUT"]
    return paths


def windows_of(job: Job, cell: float, margin: float) -> list[tuple[Window, Grid]]:
    store = job.delivery.store
    blocks = blocks_over(store.cover, cell, store.block_size)
    return [(store.window(grown(block.bounds, margin)), block) for block in blocks]


def reclassify_block(window: Window, block: Grid, classify: Callable[..., Array], *arguments: Any) -> Array:
    """Saves the new classes of the block's own points, and counts them by class.

    `classify` takes the points of the whole window, and gives -1 for those that it does not judge.
    """
    points, addresses = window.read_addressed()
    if not len(points):
        return np.zeros(256, np.int64)
    codes = classify(points, window, block, *arguments)
    judged = (codes >= 0) & within(points, block.bounds)
    changed = judged & (codes != points["code"])
    save_edits(window.folder, block.bounds, addresses[changed], codes[changed].astype(np.uint8))
    return np.bincount(codes[judged], minlength=256)


def set_classes(points: Any, edits: tuple[Array, Array] | None) -> None:
    if edits is not None:
        index, codes = edits
        points.classification[index] = codes
        points.withheld[index[np.isin(codes, NOISE_CLASSES)]] = 1


def _copy(
    tile: Tile,
    path: Path,
    folder: Path,
    pieces: list[tuple[int, int]],
    change: Change,
    upgrade_wkt: str | None,
    records: Sequence[Any],
) -> None:
    with open_copy(tile, path, upgrade_wkt, records) as (converted, write):
        for points, edits in zip(read_chunks(tile), chain(edits_by_chunk(folder, pieces), repeat(None))):
            points = converted(points)
            try:
                change(points, edits)
            except OverflowError as error:
                raise TopobathyError(
                    f"{tile.path} cannot hold the new coordinates. Save it with offsets nearer its points."
                ) from error
            write(points)


def write_copies(
    job: Job, paths: list[Path], change: Change, high_classes: bool = False, records: Sequence[Any] = ()
) -> None:
    """`high_classes` says that the change writes classes above 31."""
    delivery, pieces = job.delivery, defaultdict(list)
    for file, (source, count) in enumerate(delivery.store.pieces):
        pieces[source].append((file, count))
    old = [tile.path.name for tile in delivery.tiles if tile.point_format < 6]
    if high_classes and old:
        job.feedback.warn(
            f"{len(old)} file(s) have a point format that cannot hold classes above 31, and are written as "
            f"LAS 1.4: {', '.join(old[:5])}."
        )
    wkt = delivery.georeference.wkt if high_classes else None
    tasks = [
        (tile.bare, path, delivery.store.folder, pieces[tile.path], change, wkt, records)
        for tile, path in zip(delivery.tiles, paths)
    ]
    list(job.workers.map("Writing tiles", _copy, tasks, 0.9))
