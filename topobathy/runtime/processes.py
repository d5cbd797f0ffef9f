"""How a worker process starts, and how it ends with its job."""

from __future__ import annotations

import multiprocessing
import os
import signal
import threading
from collections.abc import Iterator
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager

from ..errors import TopobathyError
from .kernels import load_kernels_quickly
from .tuning import tune_process

_STOPS = (signal.SIGINT, signal.SIGTERM)


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def is_worker() -> bool:
    return multiprocessing.parent_process() is not None


def follow_parent() -> None:
    """A killed engine must not leave workers behind."""

    def watch() -> None:
        parent = multiprocessing.parent_process()
        if parent is not None:
            parent.join()
            os._exit(1)

    tune_process()
    load_kernels_quickly()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
    threading.Thread(target=watch, daemon=True).start()


@contextmanager
def stops_held() -> Iterator[None]:
    """A stop during a fork is dropped by the worker, or leaves one that the pool does not know of."""
    held: list[int] = []
    handlers = {stop: signal.signal(stop, lambda number, _: held.append(number)) for stop in _STOPS}
    signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
        for stop, handler in handlers.items():
            signal.signal(stop, handler)
        for number in held:
            signal.raise_signal(number)


@contextmanager
def deaths_explained() -> Iterator[None]:
    try:
        yield
    except BrokenProcessPool as error:
        raise TopobathyError(
            "A worker process died, most often for lack of memory. Lower WORKERS and run again. "
            "In a Python script, call topobathy.run under `if __name__ == '__main__':`."
        ) from error
