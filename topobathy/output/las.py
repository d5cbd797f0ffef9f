"""Writes copies of tiles."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import laspy
from laspy.vlrs.vlrlist import VLRList

from ..survey.files import tile_name
from ..survey.tiles import Tile, read_header


def copy_name(path: Path) -> str:
    """The input's name, except that a copy of a COPC file is a plain LAZ."""
    return tile_name(path) + path.suffix


@contextmanager
def open_copy(tile: Tile, path: Path) -> Iterator[Any]:
    """A laspy writer with the tile's header and records, less the COPC index, which a copy would break."""
    header = read_header(tile.path)
    extended = VLRList(record for record in header.evlrs or () if record.user_id != "copc")
    header.evlrs = None
    header.vlrs = VLRList(record for record in header.vlrs if record.user_id != "copc")
    with laspy.open(path, "w", header=copy.deepcopy(header), encoding_errors="replace") as writer:
        yield writer
        if extended:
            writer.write_evlrs(extended)
