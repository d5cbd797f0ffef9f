"""Opens LAS, LAZ and COPC files, and turns every way they can be broken into one clear error."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import laspy
import numpy as np

from ..arrays import Array
from ..errors import TopobathyError
from .files import drop_twins
from .georeference import Georeference, Stated, resolve
from .las_crs import stated_by

CHUNK_POINTS = 1_000_000
ALL_FIELDS = laspy.DecompressionSelection.all()


@dataclass(frozen=True)
class Tile:
    """What a file's header says. Bounds are in the data's units and may be wrong."""

    path: Path
    points: int
    lower: Array
    upper: Array
    scales: Array
    version: str
    point_format: int
    encoding: int
    file_source_id: int
    by_return: Array
    stated: Stated


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except (TopobathyError, MemoryError, KeyboardInterrupt, GeneratorExit):
        raise
    # lazrs panics on some corrupt files, and a Rust panic is not an Exception.
    except BaseException as error:
        raise TopobathyError(
            f"{path} cannot be read as LAS or LAZ; it is truncated, corrupt or another format ({error}). "
            "Fetch it again, or leave it out."
        ) from error


def read_header(path: Path) -> Any:
    with _reading(path), laspy.open(path) as reader:
        header = reader.header
        size = header.offset_to_point_data + header.point_count * header.point_format.size
        if not header.are_points_compressed and path.stat().st_size < size:
            raise EOFError(f"the header promises {header.point_count:,} points, more than the file holds")
        return header


def open_tile(path: Path) -> Tile:
    header = read_header(path)
    return Tile(
        path,
        header.point_count,
        header.mins,
        header.maxs,
        header.scales,
        str(header.version),
        header.point_format.id,
        header.global_encoding.value,
        header.file_source_id,
        np.asarray(header.number_of_points_by_return),
        stated_by(header),
    )


def open_tiles(paths: list[Path], warn: Callable[[str], None]) -> list[Tile]:
    tiles = {path: open_tile(path) for path in paths}
    return [tiles[path] for path in drop_twins(paths, lambda path: tiles[path].points, warn)]


def georeference_of(
    tiles: list[Tile], crs: str | None, z_unit: str | None, warn: Callable[[str], None]
) -> Georeference:
    filled = [tile for tile in tiles if tile.points] or tiles
    return resolve({str(tile.path): tile.stated for tile in filled}, crs, z_unit, warn)


def read_chunks(
    tile: Tile, start: int = 0, count: int | None = None, fields: Any = ALL_FIELDS
) -> Iterator[Any]:
    """laspy point records, a bounded number at a time."""
    left = tile.points - start if count is None else count
    if not left:
        return
    with _reading(tile.path):
        reader = laspy.open(tile.path, decompression_selection=fields)
    with reader:
        while left:
            wanted = min(left, CHUNK_POINTS)
            with _reading(tile.path):
                if start:
                    reader.seek(start)
                points = reader.read_points(wanted)
                if len(points) < wanted:
                    raise EOFError("it ends before its last point")
            start, left = 0, left - wanted
            yield points


def metres(points: Any, xy: float, z: float) -> tuple[Array, Array, Array]:
    """Rounded to 10 µm, so that a point is the same whatever the scale and offset of its file."""
    x, y, height = (
        np.round(np.asarray(c) * f, 5) for c, f in ((points.x, xy), (points.y, xy), (points.z, z))
    )
    return x, y, height
