"""Opens LAS, LAZ and COPC files, and turns every way they can be broken into one clear error."""

from __future__ import annotations

import hashlib
import os
import struct
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, BinaryIO

import laspy
import numpy as np

from ..arrays import Array
from ..errors import TopobathyError
from ..runtime.processes import is_worker
from .files import listed
from .georeference import UNIT_NAMES, UNITS, Georeference, Stated, parse_crs, resolve
from .las_crs import stated_by
from .laz_chunks import StoredChunks, has_uneven_chunks
from .twins import drop_twins

CHUNK_POINTS = 1_000_000
_TWIN_POINTS = 20_000
ALL_FIELDS = laspy.DecompressionSelection.all()
# Adjusted standard time is GPS time less this many seconds. LAS 1.5 may state another number, in millions.
ADJUSTMENT, _OFFSET_STEP = 1e9, 1e6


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
    is_compressed: bool
    stated: Stated
    # Why its points cannot be read, which matters only to a job that needs them.
    damage: str = ""
    # A hash of the file, for a run whose results are kept for later ones.
    content: str = ""
    # What to add to its times to make them adjusted standard time.
    time_shift: float = 0.0
    has_uneven_chunks: bool = False
    system_id: str = ""
    # The user IDs of its records.
    record_owners: frozenset[str] = frozenset()

    @property
    def identity(self) -> tuple[str, ...]:
        """Its name counts too, since messages and the rule for green returns go by it."""
        status = None if self.content else self.path.stat()
        return self.path.name, self.content or repr(
            status and (status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        )

    @property
    def rank(self) -> tuple[Any, ...]:
        """Of files that hold the same points, the lowest counts: a tile before a merged file, and the one
        that stores the most."""
        fineness = float(np.abs(self.scales).sum())
        return self.point_format < 6, self.points, fineness, len(self.path.name), self.path.name

    def require_whole(self) -> None:
        if self.damage:
            raise TopobathyError(self.damage)

    @property
    def bare(self) -> Tile:
        """Without its CRS, which is slow to send to a worker."""
        return replace(self, stated=Stated())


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
    with _reading(path), path.open("rb") as file:
        start = file.read(26)
        if start[:4] == b"LASF" and tuple(start[24:]) > (1, 5):
            raise TopobathyError(f"{path} is LAS {start[24]}.{start[25]}, which is not read. Save it as 1.4.")
        file.seek(0)
        header = laspy.LasHeader.read_from(file, read_evlrs=True)
        if not (np.isfinite([header.scales, header.offsets]).all() and header.scales.all()):
            raise ValueError("its scales or offsets are not numbers")
        return header


def _check_count(header: Any, file: BinaryIO, size: int) -> None:
    """A cut file, or a wrong count, shows here before any work is done."""
    count, room = header.point_count, size - header.offset_to_point_data
    if not header.are_points_compressed:
        most, spare = divmod(room, header.point_format.size)
        has_tail = header.evlrs or header.point_format.has_waveform_packet
        if most > count and not spare and not has_tail:
            raise ValueError(f"the header counts {count:,} points, but the file holds {most:,}")
    elif count:
        compressor, chunk_size = struct.unpack_from("<H10xI", header.vlrs.get("LasZipVlr")[0].record_data)
        # No point compresses to less than a thousandth of a byte.
        most = 1000 * room
        file.seek(header.offset_to_point_data)
        table = struct.unpack("<q", file.read(8))[0]
        if compressor > 1 and table > header.offset_to_point_data:
            file.seek(min(table + 4, size))
            most = min(most, int.from_bytes(file.read(4), "little") * chunk_size)
    else:
        most = 0
    if count > most:
        raise EOFError(f"the header promises {count:,} points, more than the file holds")


def open_tile(path: Path) -> Tile:
    header, damage, is_uneven = read_header(path), "", False
    try:
        with _reading(path), path.open("rb") as file:
            _check_count(header, file, file.seek(0, os.SEEK_END))
            is_uneven = bool(header.point_count) and has_uneven_chunks(header)
    except TopobathyError as error:
        damage = str(error)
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
        header.are_points_compressed,
        stated_by(header),
        damage,
        time_shift=_time_shift(header),
        has_uneven_chunks=is_uneven,
        system_id=_text(header.system_identifier),
        record_owners=frozenset(_text(record.user_id) for record in (*header.vlrs, *(header.evlrs or ()))),
    )


def _text(stored: str | bytes) -> str:
    """laspy leaves as bytes what is not ASCII."""
    return (stored.decode("latin-1") if isinstance(stored, bytes) else stored).strip()


def _time_shift(header: Any) -> float:
    has_offset = header.version.minor >= 5 and header.global_encoding.gps_time_offset
    return header.gps_time_offset * _OFFSET_STEP - ADJUSTMENT if has_offset else 0.0


def without_twins(tiles: list[Tile], warn: Callable[[str], None]) -> list[Tile]:
    return drop_twins(tiles, _first_points, warn)


def _first_points(tile: Tile) -> Array:
    """In the columns that `twins` names."""
    points = next(read_chunks(tile, 0, min(tile.points, _TWIN_POINTS)))
    times = gps_times(tile, points)
    return np.column_stack([points.x, points.y, points.z, times, points.intensity, points.classification])


def content_hash(path: Path, *_stamps: int) -> str:
    """The file's size and times are arguments so that a memo knows when to read it again."""
    with _reading(path), path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]


def georeference_of(
    tiles: list[Tile], crs: str | None, z_unit: str | None, warn: Callable[[str], None]
) -> Georeference:
    filled = [tile for tile in tiles if tile.points] or tiles
    found = resolve({str(tile.path): tile.stated for tile in filled}, crs, z_unit, warn)
    unstated = [tile.path for tile in filled if not tile.stated.z_unit]
    is_set = z_unit in UNITS or (crs and Stated.of(parse_crs("CRS", crs)).z_unit)
    if 0 < len(unstated) < len(filled) and not is_set:
        warn(
            f"{len(unstated)} file(s) state no unit for heights, and are taken to share that of the others "
            f"({UNIT_NAMES[found.z_unit]}): {listed(unstated)}. Convert them if that is wrong."
        )
    return found


def laz_backend(points: int) -> Any:
    """A worker keeps to its one core."""
    return laspy.LazBackend.Lazrs if is_worker() or points < 100_000 else laspy.LazBackend.LazrsParallel


def read_chunks(
    tile: Tile, start: int = 0, count: int | None = None, fields: Any = ALL_FIELDS
) -> Iterator[Any]:
    """laspy point records, a bounded number at a time."""
    tile.require_whole()
    left = tile.points - start if count is None else count
    if not left:
        return
    if start and tile.has_uneven_chunks:
        with _reading(tile.path):
            stored = StoredChunks.of(tile.path, read_header(tile.path))
        for first in range(start, start + left, CHUNK_POINTS):
            with _reading(tile.path):
                points = stored.read(first, min(CHUNK_POINTS, start + left - first), fields)
            yield points
            del points
        return
    with _reading(tile.path):
        reader = laspy.open(tile.path, laz_backend=laz_backend(left), decompression_selection=fields)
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
            del points


def metres(points: Any, xy: float, z: float) -> tuple[Array, Array, Array]:
    """Rounded to 10 µm, so that a point is the same whatever the scale and offset of its file."""
    x, y, height = (
        np.round(np.asarray(c) * f, 5) for c, f in ((points.x, xy), (points.y, xy), (points.z, z))
    )
    return x, y, height


def gps_times(tile: Tile, points: Any) -> Array:
    """In adjusted standard time where the file has a time offset, else as stored. 0 stands for no time."""
    if "gps_time" not in points.point_format.dimension_names:
        return np.zeros(len(points))
    stored = np.ascontiguousarray(points.gps_time)
    return np.where(stored == 0, 0, stored + tile.time_shift) if tile.time_shift else stored
