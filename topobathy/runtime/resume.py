"""Where a run keeps its memo until it is published, so that an interrupted one can go on from there."""

from __future__ import annotations

import getpass
import os
import time
from contextlib import suppress
from pathlib import Path

from ..folders import new_folder, remove_folder
from .fingerprints import fingerprint_of, software_fingerprint

KEEP_DAYS = 30


def unfinished_folder(scratch_root: Path, destination: Path, scratch: Path) -> Path:
    """One for each result folder. Where no private one can be had, it is the job's own, and does not last."""
    user = os.getuid() if hasattr(os, "getuid") else getpass.getuser()
    home = scratch_root / f"topobathy-unfinished-{user}"
    with suppress(OSError):
        home.mkdir(mode=0o700, exist_ok=True)
    if not _is_private(home):
        return new_folder(scratch, "memo-")
    prefix = fingerprint_of(destination.resolve())[:16]
    folder = home / f"{prefix}-{software_fingerprint()[:16]}"
    for other in home.glob("*"):
        with suppress(OSError):
            is_old = other.stat().st_mtime < time.time() - KEEP_DAYS * 86_400
            if other != folder and (is_old or other.name.startswith(prefix)):
                remove_folder(other)
    # Another run that has just ended may have removed it.
    home.mkdir(mode=0o700, exist_ok=True)
    folder.mkdir(exist_ok=True)
    return folder


def _is_private(home: Path) -> bool:
    """On a shared disk, someone else could have made the folder and filled it."""
    try:
        status = home.lstat()
    except OSError:
        return False
    return not hasattr(os, "getuid") or (status.st_uid == os.getuid() and not status.st_mode & 0o077)


def discard(folder: Path) -> None:
    remove_folder(folder)
    if folder.parent.name.startswith("topobathy-unfinished-"):
        with suppress(OSError):
            folder.parent.rmdir()
