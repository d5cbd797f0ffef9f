"""Adds or replaces layers in a GeoPackage, SQLite file or geodatabase, and leaves all else in it alone.

The layers are written to a copy. A geodatabase is then swapped like any file. A SQLite file takes the copy's
pages in one transaction, which respects other programs' locks and does not need them to close it.
"""

from __future__ import annotations

import sqlite3
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import TopobathyError
from ..folders import LINGER_SECONDS
from .swap import Swap, copy_bare

# Writes one layer into the file that it is given.
Writer = Callable[[Path], None]


def _is_sqlite(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        return file.read(16) == b"SQLite format 3\0"


def holds_data(path: Path) -> bool:
    return any(path.iterdir()) if path.is_dir() else _is_sqlite(path)


def layer_names(path: Path) -> list[str]:
    """Of its vector layers and tables."""
    import pyogrio
    from pyogrio.errors import DataSourceError

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return [str(name) for name, _ in pyogrio.list_layers(path)] if holds_data(path) else []
    except DataSourceError:
        return []


def _contents(path: Path) -> set[str]:
    if path.is_dir():
        return {name.lower() for name in layer_names(path)}
    with closing(sqlite3.connect(path)) as database:
        return {name.lower() for (name,) in database.execute("SELECT name FROM sqlite_master")}


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except sqlite3.Error as error:
        raise TopobathyError(
            f"{path} cannot take the new layer ({error}). Close it in other programs, or name another "
            "output. Nothing was changed."
        ) from error


def _copy_pages(source: sqlite3.Connection, target: sqlite3.Connection) -> None:
    def give_up_if_locked(status: int, *_: int) -> None:
        # Each try has waited for the connection's time-out, and Python would go on trying for ever.
        if status in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
            raise sqlite3.OperationalError("another program is using it")

    source.backup(target, progress=give_up_if_locked)


@dataclass
class Container:
    path: Path
    # By layer name.
    writers: dict[str, Writer] = field(default_factory=dict)

    @property
    def is_updated_in_place(self) -> bool:
        return _is_sqlite(self.path)

    def _write_layers(self, draft: Path) -> None:
        before = _contents(draft) if draft.exists() else set()
        if draft.is_dir() and not before:
            raise TopobathyError(f"{self.path} cannot be read as a geodatabase. Name another output.")
        for write in self.writers.values():
            write(draft)
        # pyogrio starts afresh on a file that it cannot open. A replaced layer's index may change its name.
        lost = [n for n in before - _contents(draft) if not any(w.lower() in n for w in self.writers)]
        if lost:
            raise TopobathyError(
                f"{self.path} cannot take a layer without losing {min(lost)}. Name another output."
            )

    def rebuilt(self, work: Path) -> Path:
        """The file that is to take its place."""
        draft = work / self.path.name
        if holds_data(self.path):
            copy_bare(self.path, draft)
        self._write_layers(draft)
        return draft

    def update(self, work: Path, swap: Swap, keep_as: Path | None) -> None:
        before, draft = swap.berth(self.path, "old"), work / self.path.name
        with _explained(self.path), closing(sqlite3.connect(self.path, LINGER_SECONDS)) as database:
            version = database.execute("PRAGMA data_version").fetchone()
            with closing(sqlite3.connect(before)) as snapshot:
                _copy_pages(database, snapshot)
            copy_bare(before, draft)
            self._write_layers(draft)
            if keep_as:
                swap.bring(before, keep_as)
                swap.put(keep_as)
            if database.execute("PRAGMA data_version").fetchone() != version:
                raise sqlite3.OperationalError("another program has just changed it")
            self._overwrite(draft)
            swap.on_failure(lambda: self._overwrite(before))

    def _overwrite(self, content: Path) -> None:
        with (
            _explained(self.path),
            closing(sqlite3.connect(content)) as source,
            closing(sqlite3.connect(self.path, LINGER_SECONDS)) as target,
        ):
            _copy_pages(source, target)
