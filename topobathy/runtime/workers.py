"""Runs a pure function over blocks or files: here, in local processes, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Executor, Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from typing import Any, TypeVar

from ..errors import TopobathyError
from .feedback import Feedback

T = TypeVar("T")

# Below this many points, starting processes costs more than they save.
SMALL_JOB_POINTS = 2_500_000


def _follow_parent() -> None:
    """A killed engine must not leave workers behind."""

    def wait() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=wait, daemon=True).start()


class Workers:
    def __init__(self, count: int | None, scheduler: str | None, feedback: Feedback) -> None:
        self.feedback = feedback
        self._automatic = not count
        self._count = count or min(os.cpu_count() or 1, 8)
        self._scheduler = scheduler
        self._executor: Executor | None = None
        self._client: Any = None

    def expect(self, points: int) -> None:
        if self._automatic and points < SMALL_JOB_POINTS and not self._scheduler:
            self._count = 1

    def map(
        self, text: str, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]], share: float = 0.35
    ) -> Iterator[T]:
        """Results in the order of the tasks, so that nothing depends on the number of workers."""
        with self.feedback.stage(text, share) as report:
            for done, result in enumerate(self._results(function, tasks), 1):
                report(done / len(tasks))
                yield result

    def _results(self, function: Callable[..., T], tasks: Sequence[tuple[Any, ...]]) -> Iterator[T]:
        if not self._scheduler and (self._count == 1 or len(tasks) < 2):
            yield from (function(*task) for task in tasks)
            return
        executor = self._start()
        # A bounded queue keeps finished blocks from piling up in memory.
        queue: deque[Future[T]] = deque()
        try:
            for task in tasks:
                queue.append(executor.submit(function, *task))
                if len(queue) > 3 * self._count:
                    yield queue.popleft().result()
            while queue:
                yield queue.popleft().result()
        except BrokenProcessPool as error:
            raise TopobathyError(
                "A worker process died, most often for lack of memory. Lower WORKERS and run again. "
                "In a Python script, call topobathy.run under `if __name__ == '__main__':`."
            ) from error

    def _start(self) -> Executor:
        if self._executor is None:
            self._executor = self._cluster() if self._scheduler else self._pool()
        return self._executor

    def _pool(self) -> Executor:
        return ProcessPoolExecutor(self._count, multiprocessing.get_context("spawn"), _follow_parent)

    def _cluster(self) -> Executor:
        try:
            from distributed import Client
        except ImportError as error:
            raise TopobathyError(
                "SCHEDULER needs the 'distributed' package in the engine's Python. Install it, or leave "
                "SCHEDULER empty."
            ) from error
        try:
            self._client = Client(self._scheduler, timeout=10)
        except (OSError, ValueError) as error:
            raise TopobathyError(
                f"No Dask scheduler answers at {self._scheduler} ({error}). Check the address."
            ) from error
        self._count = max(1, sum(self._client.nthreads().values()))
        return self._client.get_executor(pure=False)

    def close(self) -> None:
        if self._client is not None:
            self._client.close()
        elif self._executor is not None:
            self._executor.shutdown(cancel_futures=True)
