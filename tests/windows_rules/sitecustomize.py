"""On the path of a Linux engine, this holds it and its workers to the rules of Windows.

Processes are spawned, and a file that any process has open is neither renamed nor deleted. Each refusal is
also added to the file that WINDOWS_RULES_LOG names, since some callers pass over the error.
"""

import errno
import multiprocessing
import os
import sys
from contextlib import suppress
from pathlib import Path

_spawn = multiprocessing.get_context("spawn")
multiprocessing.get_context = lambda method=None: _spawn
del os.fork, os.sched_getaffinity, os.getuid
os.environ["USERNAME"] = "analyst"

# Where each audited call has its paths, and the folder descriptor that each is relative to.
_PATHS = {"os.remove": [(0, 1)], "os.rmdir": [(0, 1)], "os.rename": [(0, 2), (1, 3)]}


def _open_files():
    for process in Path("/proc").glob("[0-9]*"):
        with suppress(OSError):
            for descriptor in (process / "fd").iterdir():
                with suppress(OSError):
                    yield os.readlink(descriptor)


def _refuse_open_files(event, arguments):
    for path_at, folder_at in _PATHS.get(event, ()):
        folder = arguments[folder_at]
        base = os.getcwd() if folder in (None, -1) else os.readlink(f"/proc/self/fd/{folder}")
        path = os.path.realpath(os.path.join(base, os.fsdecode(arguments[path_at])))
        is_file = os.path.isfile(path)
        if any(held == path if is_file else held.startswith(path + "/") for held in _open_files()):
            with open(os.environ["WINDOWS_RULES_LOG"], "a") as log:
                print(event, path, file=log)
            raise PermissionError(errno.EACCES, "The file is being used by another process", path)


sys.addaudithook(_refuse_open_files)
