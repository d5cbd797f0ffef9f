"""Working folders that behave alike on every system.

`tempfile` does not: on Windows it shuts colleagues out of what it makes, and it retries almost for ever in a
folder that refuses writes.
"""

from __future__ import annotations

import os
import secrets
import shutil
import stat
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import TopobathyError

# How long a worker that is ending, a virus scanner or an indexer may still hold a file open.
LINGER_SECONDS = 3.0


def new_folder(parent: Path, prefix: str, is_private: bool = False) -> Path:
    """Unless it is private, it takes its parent's permissions and hands them on to what is made in it."""
    folder = parent / f"{prefix}{secrets.token_hex(4)}"
    folder.mkdir(0o700 if is_private else 0o777)
    return folder


def is_writable(folder: Path) -> bool:
    """Found by trying, since `os.access` does not read Windows's access lists."""
    try:
        probe = new_folder(folder, ".topobathy-")
    except OSError:
        return False
    try:
        (probe / "probe").touch()
    except OSError:
        return False
    finally:
        remove_folder(probe)
    return True


def remove_folder(folder: Path) -> None:
    """As far as it can be removed; what stays is litter, not a failure."""
    deadline = time.monotonic() + LINGER_SECONDS
    shutil.rmtree(folder, ignore_errors=True)
    while folder.exists() and time.monotonic() < deadline:
        time.sleep(0.1)
        # Windows does not delete a read-only file.
        with suppress(OSError):
            for path in folder.rglob("*"):
                if not path.is_symlink():
                    path.chmod(path.stat().st_mode | stat.S_IWRITE)
        shutil.rmtree(folder, ignore_errors=True)


def scratch_root(named: str = "") -> Path:
    return Path(named or os.environ.get("TOPOBATHY_SCRATCH") or tempfile.gettempdir()).absolute()


def new_scratch(root: Path) -> Path:
    try:
        return new_folder(root, "topobathy-", is_private=True)
    except OSError as error:
        raise TopobathyError(
            f"The scratch folder {root} cannot be written to ({error.strerror}). Name another in the "
            "Topobathy Tools options, or in TOPOBATHY_SCRATCH."
        ) from error


@contextmanager
def scratch_folder(root: Path) -> Iterator[Path]:
    folder = new_scratch(root)
    try:
        yield folder
    finally:
        remove_folder(folder)
