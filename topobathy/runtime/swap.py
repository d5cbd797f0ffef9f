"""Puts new files in the place of old ones: all of them, or none."""

from __future__ import annotations

import os
import shutil
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from ..errors import TopobathyError
from ..folders import LINGER_SECONDS, new_folder, remove_folder


class Swap:
    """A context in which every step is undone if a later one fails."""

    def __init__(self) -> None:
        # A hidden folder beside the targets, from which a rename is all that is left to do.
        self._berths: dict[Path, Path] = {}
        self._made: list[Path] = []
        self._undo: list[Callable[[], None]] = []

    def __enter__(self) -> Swap:
        return self

    def __exit__(self, failure: Any, *_: Any) -> None:
        stuck = 0
        for undo in reversed(self._undo) if failure else ():
            try:
                undo()
            except (OSError, TopobathyError):
                stuck += 1
        if stuck:
            raise TopobathyError(
                f"Saving failed, and {stuck} file(s) could not be put back. The earlier files are in "
                f"{', '.join(map(str, self._berths.values()))}, with 'old-' before their names."
            )
        for berth in self._berths.values():
            remove_folder(berth)
        for folder in reversed(self._made):
            with suppress(OSError):
                folder.rmdir()

    def berth(self, target: Path, role: str) -> Path:
        if target.parent not in self._berths:
            self._made += [folder for folder in reversed(target.parents) if not folder.exists()]
            target.parent.mkdir(parents=True, exist_ok=True)
            self._berths[target.parent] = new_folder(target.parent, ".topobathy-")
        return self._berths[target.parent] / f"{role}-{target.name}"

    def bring(self, source: Path, target: Path) -> None:
        """A copy takes the permissions of the folder that it is made in; a moved file keeps its own."""
        copy_bare(source, self.berth(target, "new"))

    def take_away(self, path: Path, keep_as: Path | None = None) -> None:
        self._rename(path, keep_as or self.berth(path, "old"), path)

    def put(self, target: Path) -> None:
        self._rename(self.berth(target, "new"), target, target)

    def on_failure(self, undo: Callable[[], None]) -> None:
        self._undo.append(undo)

    def _rename(self, source: Path, target: Path, shown: Path) -> None:
        # Listed first, since a cancel can come between any two lines.
        self._undo.append(lambda: None if os.path.lexists(source) else _replace(target, source, shown))
        _replace(source, target, shown)


def _replace(source: Path, target: Path, shown: Path) -> None:
    deadline = time.monotonic() + LINGER_SECONDS
    while True:
        try:
            return os.replace(source, target)
        except PermissionError as error:
            if time.monotonic() > deadline:
                raise TopobathyError(
                    f"{shown} cannot be replaced: it is open in another program, or protected. Close it "
                    "there and run again. Nothing was changed."
                ) from error
            time.sleep(0.1)


def copy_bare(source: Path, target: Path) -> None:
    """A file or a geodatabase, without its permissions, and without the locks of those who have it open."""
    if not source.is_dir():
        shutil.copyfile(source, target)
        return
    target.mkdir()
    for item in source.iterdir():
        if item.suffix != ".lock":
            copy_bare(item, target / item.name)
