"""The results of tasks and products, each under the fingerprint of what it was made from.

A run writes its entries to a folder in scratch, where workers can reach them. A lasting memo also reads what
an interrupted run left there, and what the last run left in the result folder.
"""

from __future__ import annotations

import dataclasses
import io
import os
import pickle  # nosec B403: a lasting memo is read by `_DataUnpickler`, which builds data and runs no code
import secrets
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Generic, TypeVar

import numpy as np

from ..errors import TopobathyError
from .fingerprints import fingerprint_of, software_fingerprint

T = TypeVar("T")

_SAFE = {
    "numpy": ("dtype", "ndarray"),
    "numpy._core.multiarray": ("_reconstruct", "scalar"),
    "numpy._core.numeric": ("_frombuffer",),
    "shapely.io": ("from_wkb",),
    "pyproj.crs.crs": ("CRS", "CompoundCRS"),
    __name__: ("_joined_bytes",),
}


class DamagedMemo(TopobathyError):
    pass


class Stored(Generic[T]):
    """A bulky part of a result. It goes to an entry of its own, and is in memory only while it is used."""

    def __init__(self, value: T | None, memo: Memo | None = None, identity: str = "") -> None:
        self._value, self._memo, self.identity = value, memo, identity

    def load(self) -> T:
        return self._memo.load(self.identity) if self._memo else self._value  # type: ignore[return-value]

    def __reduce__(self) -> tuple[Any, ...]:
        """A worker finds it in scratch."""
        return Stored, (self._value, self._memo and self._memo.shared(self.identity), self.identity)


class Memo:
    def __init__(self, folder: Path, is_lasting: bool = False) -> None:
        self.folder, self.is_lasting = folder, is_lasting
        self._earlier: sqlite3.Connection | None = None
        self._earlier_keys: set[str] = set()
        # Every entry that the results of this run rest on.
        self._used: set[str] = set()
        self._notes: list[set[str]] = []

    def open_earlier(self, path: Path) -> bool:
        """Whether that file holds entries that this very software made."""
        with suppress(sqlite3.Error):
            if path.is_file():
                self._earlier = sqlite3.connect(path)
                if _made_by(self._earlier) == software_fingerprint():
                    self._earlier_keys = {key for (key,) in self._earlier.execute("SELECT key FROM entries")}
        return bool(self._earlier_keys)

    def close(self) -> None:
        if self._earlier is not None:
            self._earlier.close()
        self._earlier, self._earlier_keys = None, set()

    def key_of(self, task: Any) -> str:
        return fingerprint_of(task) if self.is_lasting else secrets.token_hex(16)

    def has(self, key: str) -> bool:
        return self.is_lasting and (key in self._earlier_keys or (self.folder / key).exists())

    def retain(self, keys: set[str]) -> bool:
        """Whether all are there."""
        found = {key for key in keys if self.has(key)}
        self._used |= found
        return len(found) == len(keys)

    @contextmanager
    def noted(self, keys: set[str]) -> Iterator[None]:
        """Gathers the entries that are used meanwhile, apart from those of an inner call."""
        self._notes.append(keys)
        try:
            yield
        finally:
            self._notes.pop()

    def _use(self, key: str) -> None:
        for keys in (self._used, *self._notes[-1:]):
            keys.add(key)

    def shared(self, key: str = "") -> Memo:
        """The memo as a worker sees it, which is its folder alone. That entry is put there."""
        if key and not (self.folder / key).exists():
            self._write(key, self._read(key))
        return Memo(self.folder, self.is_lasting)

    def keep(self, value: T) -> Stored[T]:
        key = self.key_of(value)
        if not self.has(key):
            self.save(key, value)
        self._use(key)
        return Stored(None, self, key)

    def save(self, key: str, value: Any) -> None:
        self._use(key)
        buffer = io.BytesIO()
        _Pickler(buffer, self).dump(value)
        self._write(key, _compressed(buffer.getbuffer()) if self.is_lasting else buffer.getbuffer())

    def _write(self, key: str, data: Any) -> None:
        draft = self.folder / f"{secrets.token_hex(8)}.part"
        draft.write_bytes(data)
        try:
            os.replace(draft, self.folder / key)
        # Two workers made the same entry, and on Windows one of them is reading it already.
        except PermissionError:
            draft.unlink()

    def _read(self, key: str) -> bytes:
        if self._earlier is not None and key in self._earlier_keys:
            return self._earlier.execute("SELECT value FROM entries WHERE key = ?", (key,)).fetchone()[0]
        return (self.folder / key).read_bytes()

    def load(self, key: str) -> Any:
        self._use(key)
        if not self.is_lasting:
            with (self.folder / key).open("rb") as file:
                return _Unpickler(file, self).load()
        try:
            return _DataUnpickler(io.BytesIO(zlib.decompress(self._read(key))), self).load()
        except (zlib.error, pickle.UnpicklingError, sqlite3.Error, FileNotFoundError) as error:
            raise DamagedMemo(f"A saved step cannot be read back ({error}). Run it again.") from error

    def take(self, key: str) -> Any:
        """For an entry that is read once."""
        value = self.load(key)
        if not self.is_lasting:
            (self.folder / key).unlink()
        return value

    def write_lasting(self, path: Path) -> None:
        """Brings that file to the entries that this run used, in one transaction."""
        known = self._earlier_keys
        self.close()
        if not known:
            path.unlink(missing_ok=True)
        with closing(sqlite3.connect(path)) as database, database:
            # Like the outputs, it is not flushed to disk. Each entry has a checksum.
            database.execute("PRAGMA synchronous = OFF")
            if not known:
                database.execute("PRAGMA page_size = 32768")
                database.execute("CREATE TABLE software (fingerprint)")
                database.execute("CREATE TABLE entries (key TEXT PRIMARY KEY, value)")
                database.execute("INSERT INTO software VALUES (?)", (software_fingerprint(),))
            database.executemany("DELETE FROM entries WHERE key = ?", ((key,) for key in known - self._used))
            new = ((key, self._read(key)) for key in self._used - known)
            database.executemany("INSERT INTO entries VALUES (?, ?)", new)


def _compressed(data: Any) -> bytes:
    """Heights hardly repeat, so seeking only runs takes half the time for a tenth more bytes."""
    packer = zlib.compressobj(1, strategy=zlib.Z_RLE)
    return packer.compress(data) + packer.flush()


def _made_by(database: sqlite3.Connection) -> str | None:
    return (database.execute("SELECT fingerprint FROM software").fetchone() or [None])[0]


def _joined_bytes(planes: np.ndarray, dtype: str, shape: tuple[int, ...]) -> np.ndarray:
    values = np.empty(planes.shape[::-1], np.uint8)
    for position, plane in enumerate(planes):
        values[:, position] = plane
    return values.view(dtype).reshape(shape)


class _Pickler(pickle.Pickler):
    def __init__(self, file: io.BytesIO, memo: Memo) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._memo = memo

    def persistent_id(self, value: Any) -> str | None:
        if not isinstance(value, Stored):
            return None
        key = value.identity or self._memo.keep(value.load()).identity
        self._memo._use(key)
        return key

    def reducer_override(self, value: Any) -> Any:
        """Heights compress far better and faster with their bytes sorted by significance."""
        if (
            self._memo.is_lasting
            and type(value) is np.ndarray
            and value.dtype.kind == "f"
            and value.size > 4096
        ):
            planes = np.ascontiguousarray(value).view(np.uint8).reshape(-1, value.itemsize).T.copy()
            return _joined_bytes, (planes, value.dtype.str, value.shape)
        return NotImplemented


class _Unpickler(pickle.Unpickler):  # nosec B301: see the import
    def __init__(self, file: Any, memo: Memo) -> None:
        super().__init__(file)
        self._memo = memo

    def persistent_load(self, key: str) -> Stored[Any]:
        if not key.isalnum():
            raise pickle.UnpicklingError("it names a file")
        self._memo._use(key)
        return Stored(None, self._memo, key)


class _DataUnpickler(_Unpickler):
    """A result folder may come from anyone, so its entries can name only arrays, shapes and our records."""

    def find_class(self, module: str, name: str) -> Any:
        if name in _SAFE.get(module, ()):
            return super().find_class(module, name)
        if module.startswith("topobathy.") and name.isidentifier() and "__main__" not in module:
            with suppress(ImportError, AttributeError):
                found = super().find_class(module, name)
                if dataclasses.is_dataclass(found) and found.__module__ == module:
                    return found
        raise pickle.UnpicklingError(f"it names {module}.{name}")
