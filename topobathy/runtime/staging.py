"""Outputs are made in scratch and moved into place together, so they appear whole or not at all."""

from __future__ import annotations

import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from ..errors import TopobathyError

# Files that describe an older file of the same name, and would misdescribe the new one.
STALE_SIDECARS = (".aux.xml", ".ovr", "-wal", "-shm")


class Staging:
    def __init__(self, scratch: Path) -> None:
        self._scratch = scratch
        self._stages: dict[Path, Path] = {}
        self._claimed: set[Path] = set()
        self._inputs: set[Path] = set()
        self._retired: dict[Path, Path | None] = {}

    def protect(self, paths: Iterable[Path]) -> None:
        self._inputs.update(path.resolve() for path in paths)
        self.check(self._claimed)

    def check(self, destinations: Iterable[Path]) -> None:
        for destination in destinations:
            if destination.resolve() in self._inputs:
                raise TopobathyError(
                    f"{destination} is an input and would be overwritten. Choose another output."
                )

    def file(self, destination: Path) -> Path:
        """Where to write `destination`. Whatever is written beside it is published beside it."""
        if destination in self._claimed:
            raise TopobathyError(f"{destination} is named for two outputs. Give each a file of its own.")
        if destination.is_dir() and destination.suffix.lower() != ".gdb":
            raise TopobathyError(f"{destination} is a folder. Name a file for this output.")
        self._claimed.add(destination)
        self.check([destination])
        return self.folder(destination.parent) / destination.name

    def folder(self, destination: Path) -> Path:
        if destination not in self._stages:
            existing = next(path for path in (destination, *destination.parents) if path.exists())
            if not existing.is_dir():
                raise TopobathyError(
                    f"{existing} is a file, where a folder is needed. Choose another output."
                )
            if not os.access(existing, os.W_OK):
                raise TopobathyError(f"{existing} is not writable. Choose another output folder.")
            self._stages[destination] = self._scratch / f"output-{len(self._stages)}"
            self._stages[destination].mkdir()
        return self._stages[destination]

    def final(self, staged: Path) -> Path:
        for destination, stage in self._stages.items():
            if staged.is_relative_to(stage):
                return destination / staged.relative_to(stage)
        return staged

    def retire(self, path: Path, keep_as: Path | None = None) -> None:
        """On publishing, remove (or rename) a product of an earlier run, unless it is an input."""
        if path.exists() and path.resolve() not in self._inputs:
            self._retired[path] = keep_as

    def publish(self) -> None:
        moves = [(item, self.final(item)) for stage in self._stages.values() for item in _items(stage)]
        self.check(target for _, target in moves)
        # Copying may cross disks and fail; it is finished before the first rename.
        docks: dict[Path, Path] = {}
        renames: list[tuple[Path, Path]] = []

        def dock(target: Path, role: str) -> Path:
            if target.parent not in docks:
                target.parent.mkdir(parents=True, exist_ok=True)
                docks[target.parent] = Path(tempfile.mkdtemp(prefix=".topobathy-", dir=target.parent))
            return docks[target.parent] / f"{role}-{target.name}"

        def rename(source: Path, target: Path) -> None:
            os.replace(source, target)
            renames.append((source, target))

        try:
            for item, target in moves:
                shutil.move(item, dock(target, "new"))
            old = dict.fromkeys((target for _, target in moves), None) | self._retired
            for path, keep_as in old.items():
                for suffix in ("", *STALE_SIDECARS):
                    stale = Path(f"{path}{suffix}")
                    if stale.exists():
                        rename(stale, Path(f"{keep_as}{suffix}") if keep_as else dock(stale, "old"))
            for _, target in moves:
                rename(dock(target, "new"), target)
        except BaseException:
            for source, target in reversed(renames):
                os.replace(target, source)
            raise
        finally:
            for folder in docks.values():
                shutil.rmtree(folder, ignore_errors=True)


def _items(folder: Path) -> Iterable[Path]:
    """The files below a folder; a file geodatabase counts as one file."""
    for item in sorted(folder.iterdir()):
        if item.is_dir() and item.suffix.lower() != ".gdb":
            yield from _items(item)
        else:
            yield item
