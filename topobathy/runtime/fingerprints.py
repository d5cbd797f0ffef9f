"""One hash for any value that a product or a task depends on. Equal hashes mean equal content."""

from __future__ import annotations

import dataclasses
import hashlib
from collections.abc import Callable
from functools import cache, partial
from importlib import metadata
from pathlib import Path, PurePath
from types import FunctionType
from typing import Any

import numpy as np
import shapely
from pyproj import CRS

_LIBRARIES = ("numpy", "scipy", "numba", "laspy", "rasterio", "shapely", "pyproj", "pythoncdt", "contourpy")


def fingerprint_of(*values: Any) -> str:
    """An object with an `identity` is known by that. One that cannot be known is an error, never a guess."""
    digest = hashlib.sha256()
    _feed(digest.update, values)
    return digest.hexdigest()[:32]


def _feed(feed: Callable[[Any], None], value: Any) -> None:
    if isinstance(value, np.generic):
        value = value.item()
    if value is None or isinstance(value, (str, int, float, bytes, PurePath)):
        feed(f"{value!r};".encode())
        return
    feed(f"<{type(value).__name__}>".encode())
    if isinstance(value, shapely.Geometry):
        feed(value.wkb)
    elif isinstance(value, np.ndarray):
        feed(f"{value.dtype.descr if value.dtype.names else value.dtype.str}{value.shape}".encode())
        if value.dtype.hasobject:
            _feed(feed, value.tolist())
        else:
            feed(np.ascontiguousarray(value).reshape(-1).view(np.uint8))
    elif isinstance(value, (list, tuple)):
        feed(str(len(value)).encode())
        for item in value:
            _feed(feed, item)
    else:
        _feed(feed, _parts(value))


def _parts(value: Any) -> Any:
    if hasattr(value, "identity"):
        return value.identity
    if isinstance(value, dict):
        return list(value.items())
    if isinstance(value, (set, frozenset)):
        return sorted(value)
    if isinstance(value, partial):
        return value.func, value.args, value.keywords
    if isinstance(value, FunctionType):
        return value.__module__, value.__qualname__, [cell.cell_contents for cell in value.__closure__ or ()]
    if isinstance(value, CRS):
        return value.srs
    if dataclasses.is_dataclass(value):
        return [getattr(value, field.name) for field in dataclasses.fields(value) if field.compare]
    raise TypeError(f"A {type(value).__name__} has no fingerprint.")


@cache
def software_fingerprint() -> str:
    """Of the engine's code and its libraries, since another version may compute another result."""
    sources = sorted(Path(__file__).resolve().parent.parent.rglob("*.py"))
    code = hashlib.sha256(b"".join(path.read_bytes().replace(b"\r", b"") for path in sources))
    return fingerprint_of(code.hexdigest(), [metadata.version(name) for name in _LIBRARIES])
