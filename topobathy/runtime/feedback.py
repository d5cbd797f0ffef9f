"""Progress, notes and warnings on their way to whoever started the job."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

Event = dict[str, Any]


class Feedback:
    is_cancelled = False

    def __init__(
        self, send: Callable[[Event], None], let_go: Callable[[list[str]], None] = lambda files: None
    ) -> None:
        """`let_go` returns once whoever started the job has closed those files."""
        self.send, self.let_go = send, let_go
        self._done = 0.0
        self._end = 100.0
        self.warnings: list[str] = []
        self._listeners: list[list[str]] = []

    @classmethod
    def to_warnings(cls) -> Feedback:
        def send(event: Event) -> None:
            if event["type"] == "warning":
                warnings.warn(event["text"], stacklevel=2)

        return cls(send)

    def info(self, text: str) -> None:
        self.send({"type": "info", "text": text})

    @contextmanager
    def heard(self, warnings: list[str]) -> Iterator[None]:
        """Gathers the warnings that are given meanwhile, apart from those of an inner call."""
        self._listeners.append(warnings)
        try:
            yield
        finally:
            self._listeners.pop()

    def warn(self, text: str, is_recorded: bool = True) -> None:
        """One that is about this run, not about the data, stays out of the report."""
        if not is_recorded:
            return self.send({"type": "warning", "text": text})
        for listener in self._listeners[-1:]:
            listener.append(text)
        if text not in self.warnings:
            self.warnings.append(text)
            self.send({"type": "warning", "text": text})

    @contextmanager
    def stage(self, text: str, share: float = 0.35) -> Iterator[Callable[[float], None]]:
        """Spend `share` of what is left of the enclosing stage; yields a reporter of the fraction done.

        Which stages a job needs shows only as it runs, so shares are of the remainder.
        """
        start, outer_end = self._done, self._end
        end = self._end = start + share * (outer_end - start)

        def report(fraction: float) -> None:
            if self.is_cancelled:
                raise KeyboardInterrupt
            self._done = max(self._done, start + fraction * (end - start))
            self.send({"type": "progress", "percent": round(self._done, 2), "text": text})

        report(0)
        try:
            yield report
            report(1)
        finally:
            self._end = outer_end
