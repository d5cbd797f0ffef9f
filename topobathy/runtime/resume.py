"""Keeps the finished steps of a run, so that the same run can go on from there after an interruption."""

from __future__ import annotations

import getpass
import hashlib
import os
import pickle  # nosec B403: reads only what this user's engine wrote to a private folder
import shutil
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

KEEP_DAYS = 30


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:24]


def _link(source: Any, target: Any) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copy2(source, target)


class FinishedSteps:
    """One run is kept for each result folder. `identity` holds all that its results depend on."""

    def __init__(self, scratch_root: Path, destination: Path, identity: bytes) -> None:
        user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
        self._home = scratch_root / f"topobathy-unfinished-{user}"
        prefix = _digest(os.fsencode(destination.resolve()))
        self._folder = self._home / f"{prefix}-{_digest(identity)}"
        self._saved: set[str] = set()
        self._steps: list[str] = []
        for other in self._home.iterdir() if self._is_private() else ():
            with suppress(OSError):
                is_old = other.stat().st_mtime < time.time() - KEEP_DAYS * 86_400
                if other != self._folder and (is_old or other.name.startswith(prefix)):
                    shutil.rmtree(other)

    def _is_private(self) -> bool:
        """On a shared disk, someone else could have made the folder and filled it."""
        try:
            status = self._home.lstat()
        except OSError:
            return False
        return not hasattr(os, "getuid") or (status.st_uid == os.getuid() and not status.st_mode & 0o077)

    def restore(self, staged: Path) -> Iterator[Any]:
        """The state of each finished step in turn, with its files put back."""
        for step in sorted(self._folder.glob("step-*")) if self._is_private() else ():
            try:
                state, sizes = pickle.loads((step / "state").read_bytes())  # nosec B301: see the import
                is_whole = _sizes(step / "files") == sizes
            # A power cut, or a cleaner of temporary files, can leave anything.
            except Exception:
                is_whole = False
            if not is_whole or step.name != self._name(len(self._steps)):
                break
            shutil.copytree(step / "files", staged, copy_function=_link, dirs_exist_ok=True)
            self._steps.append(step.name)
            self._saved.update(item.name for item in (step / "files").iterdir())
            yield state
        for step in self._folder.glob("*") if self._is_private() else ():
            if step.name not in self._steps:
                shutil.rmtree(step, ignore_errors=True)

    @staticmethod
    def _name(number: int) -> str:
        return f"step-{number:03}"

    def save(self, staged: Path, state: Any) -> None:
        self._home.mkdir(mode=0o700, exist_ok=True)
        if not self._is_private():
            return

        def saved_before(folder: str, _: list[str]) -> set[str]:
            return self._saved if Path(folder) == staged else set()

        work = self._folder / "unfinished"
        shutil.copytree(staged, work / "files", ignore=saved_before, copy_function=_link)
        (work / "state").write_bytes(pickle.dumps((state, _sizes(work / "files"))))
        self._saved.update(item.name for item in staged.iterdir())
        self._steps.append(self._name(len(self._steps)))
        work.rename(self._folder / self._steps[-1])

    def discard(self) -> None:
        if self._is_private():
            shutil.rmtree(self._folder, ignore_errors=True)
            with suppress(OSError):
                self._home.rmdir()


def _sizes(folder: Path) -> dict[str, int]:
    return {
        str(path.relative_to(folder)): path.stat().st_size for path in folder.rglob("*") if path.is_file()
    }
