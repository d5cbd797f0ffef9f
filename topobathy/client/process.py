"""Runs a child process whose output is read line by line, and which can be stopped at once."""

from __future__ import annotations

import os
import queue
import signal
import subprocess  # nosec B404: starts the engine's Python, never a shell
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext, suppress


class Cancelled(Exception):
    pass


def run_process(
    command: Sequence[str],
    environment: Mapping[str, str],
    on_line: Callable[[str], None],
    cancelled: Callable[[], bool],
) -> int:
    """The exit code. `cancelled` is asked every 50 ms, so it can also keep a dialog alive."""
    process = subprocess.Popen(  # nosec B603: a list of arguments, with no shell
        command,
        env=environment,
        # On Windows, a read that waits on an inherited pipe blocks the start of Python and of numpy.
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )
    lines: queue.Queue[str | None] = queue.Queue()

    def read() -> None:
        # Closed here: closing it from another thread would wait for this read.
        with process.stdout or nullcontext(()) as output:
            for line in output:
                lines.put(line.rstrip())
        lines.put(None)

    threading.Thread(target=read, daemon=True).start()
    try:
        while not cancelled():
            try:
                line = lines.get(timeout=0.05)
            except queue.Empty:
                continue
            if line is None:
                return process.wait()
            on_line(line)
        raise Cancelled
    finally:
        if process.poll() is None:
            _kill(process)
            process.wait()


def _kill(process: subprocess.Popen[str]) -> None:
    if sys.platform == "win32":
        # The engine's workers end when they see their parent gone.
        process.kill()
    else:
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
