"""The engine's end of a job that another process started. Standard input is never read."""

from __future__ import annotations

import _thread
import json
import os
import threading
import time
from contextlib import suppress
from pathlib import Path

import psutil

from ..client.jobs import ANSWER_FILE
from ..errors import TopobathyError
from .feedback import Event

_WATCH_SECONDS = 0.25
# How long an orphaned job may take to tidy up.
_TIDY_SECONDS = 60


class Caller:
    def __init__(self, folder: Path, pid: int) -> None:
        self._answer = folder / ANSWER_FILE
        # From outside a sandbox its caller cannot be seen; then the job ends at its next report instead.
        with suppress(psutil.Error):
            threading.Thread(target=self._watch, args=(psutil.Process(pid),), daemon=True).start()
        self.send({"type": "started"})

    @staticmethod
    def _watch(process: psutil.Process) -> None:
        with suppress(psutil.NoSuchProcess):
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(_WATCH_SECONDS)
        _thread.interrupt_main()
        time.sleep(_TIDY_SECONDS)
        os._exit(1)

    @staticmethod
    def send(event: Event) -> None:
        try:
            print(json.dumps(event), flush=True)
        except OSError:
            raise KeyboardInterrupt from None

    def let_go(self, files: list[str]) -> None:
        self.send({"type": "let go", "files": files})
        while not self._answer.exists():
            time.sleep(0.01)
        if refusal := self._answer.read_text(encoding="utf-8"):
            raise TopobathyError(refusal)
