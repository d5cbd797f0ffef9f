"""Tasks whose results will be wanted later, for workers that have nothing else to do."""

from __future__ import annotations

import threading
from collections import OrderedDict
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress

# Those of the tasks that are sent together.
Keys = tuple[str, ...]
Start = Callable[[], Future[None]]


class Backlog:
    """Its thread only starts tasks that are already packed, and shares nothing else with the job."""

    def __init__(self, places: int) -> None:
        # The job's own process takes a place, unless it is waiting.
        self._free = places - 1
        self._waiting: OrderedDict[Keys, Start] = OrderedDict()
        self._running: dict[Keys, Future[None]] = {}
        self._batches: dict[str, Keys] = {}
        self._changed = threading.Condition()
        # Held while a task is on its way to the pool. That may wait for a thread which ends other tasks.
        self._starting = threading.Lock()
        self._feeder: threading.Thread | None = None

    def add(self, starts: dict[Keys, Start]) -> None:
        with self._changed:
            self._batches |= {key: keys for keys in starts for key in keys}
            self._waiting |= starts
            if self._feeder is None:
                self._feeder = threading.Thread(target=self._feed, daemon=True)
                self._feeder.start()

    def claim(self, key: str) -> Future[None] | None:
        """The task, if it has been started. Otherwise it never will be."""
        with self._starting, self._changed:
            keys = self._batches.pop(key, ())
            self._waiting.pop(keys, None)
            return self._running.get(keys)

    def count_in(self, task: Future[None]) -> None:
        """Any task takes a place until it ends."""
        self._release(-1)
        task.add_done_callback(lambda _: self._release(1))

    @contextmanager
    def waiting(self) -> Iterator[None]:
        self._release(1)
        try:
            yield
        finally:
            self._release(-1)

    def close(self) -> None:
        with self._changed:
            self._waiting.clear()
            self._changed.notify()
            feeder = self._feeder
        if feeder:
            feeder.join()

    def _release(self, places: int) -> None:
        with self._changed:
            self._free += places
            self._changed.notify()

    def _feed(self) -> None:
        while self._has_turn():
            with self._starting:
                with self._changed:
                    if not self._waiting:
                        continue
                    keys, start = self._waiting.popitem(last=False)
                # If the pool has failed, the job meets that with its next task, and explains it.
                with suppress(Exception):
                    self._running[keys] = start()

    def _has_turn(self) -> bool:
        with self._changed:
            self._changed.wait_for(lambda: self._free > 0 or not self._waiting)
            if not self._waiting:
                self._feeder = None
            return bool(self._waiting)
