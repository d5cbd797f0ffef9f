"""Passes the engine's events to Processing's feedback."""

from __future__ import annotations

import time
from typing import Any

from ..plugin.resources import tr
from .open_layers import OPEN_LAYERS, is_main_thread


class Relay:
    def __init__(self, feedback: Any) -> None:
        self._feedback, self._stage, self._last_poll = feedback, "", 0.0

    def send(self, event: dict[str, Any]) -> None:
        kind = event["type"]
        if kind == "progress":
            self._feedback.setProgress(event["percent"])
            if event["text"] != self._stage:
                self._stage = event["text"]
                self._feedback.setProgressText(tr(self._stage))
        elif kind in ("info", "warning", "log"):
            {
                "info": self._feedback.pushInfo,
                "warning": self._feedback.pushWarning,
                "log": self._feedback.pushConsoleInfo,
            }[kind](event["text"])

    def cancelled(self) -> bool:
        # Batch rows and models may run on the main thread, where Cancel is heard only if events are.
        if is_main_thread() and time.monotonic() > self._last_poll + 0.1:
            self._last_poll = time.monotonic()
            OPEN_LAYERS.serve_events()
        return self._feedback.isCanceled()
