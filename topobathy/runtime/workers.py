"""Runs a pure function over blocks or files: here, in local processes, or on a Dask cluster."""

from __future__ import annotations

import multiprocessing
import pickle  # nosec B403: a worker reads only the tasks that its own job has sent
import secrets
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Executor, Future, ProcessPoolExecutor, wait
from contextlib import nullcontext, suppress
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from ..client.jobs import START_SECONDS
from ..errors import TopobathyError
from ..folders import new_folder
from .backlog import Backlog, Keys, Start
from .feedback import Feedback
from .fingerprints import fingerprint_of
from .memo import Memo
from .processes import cores, deaths_explained, follow_parent, stops_held

T = TypeVar("T")
K = TypeVar("K")
# Tasks, each after its key.
Batch = list[tuple[str, Callable[[], Any]]]

# Below this many points, starting processes costs more than they save.
SMALL_JOB_POINTS = 2_500_000
# Windows can wait on no more processes at once.
MAX_WORKERS = 61
# Dask spends some milliseconds on whatever it is sent, so up to the first number of tasks go together, as
# long as each worker gets the second number of batches.
_BATCH_TASKS, _WORKER_BATCHES = 16, 16


def _run_into(memo: Memo, key: str, task: Callable[[], Any]) -> None:
    """A worker killed halfway through sending a long result would leave the pool waiting for the rest."""
    memo.save(key, task())


def _run_sent(memo: Memo, sent: bytes) -> None:
    for key, task in pickle.loads(sent):  # nosec B301: see the import
        _run_into(memo, key, task)


def _run_saved(memo: Memo, path: Path) -> None:
    _run_sent(memo, path.read_bytes())


def _packed(batch: Batch) -> bytes:
    """In the job's thread: no other could read the memo, and a failure in the pool's hangs it."""
    return pickle.dumps(batch, pickle.HIGHEST_PROTOCOL)


def _preparations(tasks: Iterable[partial[Any]]) -> dict[str, Callable[[], Any]]:
    arguments = (one for task in tasks for one in (*task.args, *task.keywords.values()))
    return {name: step for one in arguments for name, step in getattr(one, "preparations", {}).items()}


class _Foreseen(Exception):
    """Ends a rehearsal at its first tasks."""


class Workers:
    # A forked worker starts at once, with the modules and kernels loaded. Only a process that is the engine
    # and nothing else may fork, so the command turns this on.
    start_method = "spawn"

    def __init__(
        self, count: int | None, scheduler: str | None, feedback: Feedback, memo: Memo, scratch: Path
    ) -> None:
        self.feedback, self.memo, self.scratch = feedback, memo, scratch
        self._automatic = not count
        self.count = min(count or min(cores(), 8), MAX_WORKERS)
        if count and count > MAX_WORKERS and not scheduler:
            feedback.warn(
                f"WORKERS is {count}; one machine runs at most {MAX_WORKERS}. For more, set SCHEDULER."
            )
        self._scheduler = scheduler
        self._executor: Executor | None = None
        self._client: Any = None
        self._backlog, self._is_rehearsing = Backlog(self.count), False
        # The functions of rehearsed tasks. They go by their content, even if the memo does not last.
        self._foreseen: set[Callable[..., Any]] = set()

    def expect(self, points: int) -> None:
        if self._automatic and points < SMALL_JOB_POINTS and not self._scheduler and not self._executor:
            self.count = 1

    def map(self, text: str, tasks: Sequence[partial[T]], share: float = 0.35) -> Iterator[T]:
        """Results in the order of the tasks, so that nothing depends on the number of workers.

        A task whose result is in the memo is not run again. Before the others run, any argument of theirs
        with `preparations` has those made: that is how points are decoded only where they are needed.
        """
        if self._is_rehearsing:
            self._foreseen |= {task.func for task in tasks}
            self._put_by(self._due(tasks)[1])
            raise _Foreseen
        keys, due = self._due(tasks)
        with self.feedback.stage(text, share) as report:
            yield from self._results(keys, due, report)

    def keyed(self, text: str, tasks: Mapping[K, partial[T]], share: float = 0.35) -> dict[K, T]:
        """As `map`, with each result under the key of its task."""
        return dict(zip(tasks, self.map(text, list(tasks.values()), share), strict=True))

    def beforehand(self, tasks: Sequence[partial[T]]) -> list[T]:
        """Quick tasks that make the arguments of others. They show no progress, and end no rehearsal."""
        return list(self._results(*self._due(tasks), lambda _: None))

    def _due(self, tasks: Sequence[partial[T]]) -> tuple[list[str], dict[str, partial[T]]]:
        keys = [(fingerprint_of if task.func in self._foreseen else self.memo.key_of)(task) for task in tasks]
        return keys, {key: task for key, task in zip(keys, tasks) if not self.memo.has(key)}

    def _results(
        self, keys: list[str], due: dict[str, partial[T]], report: Callable[[float], None]
    ) -> Iterator[T]:
        for _ in self._run(list(_preparations(due.values()).items())):
            report(0)
        finished = self._run(list(due.items()))
        for done, key in enumerate(keys, 1):
            if due.pop(key, None):
                next(finished)
            report(done / len(keys))
            yield self.memo.take(key)

    def rehearse(self, work: Callable[[], Any]) -> None:
        """Follows some work as far as its first tasks, which then run whenever a worker would be idle.

        The memo hands their results to that work when its turn comes, so nothing depends on when they ran.
        """
        if self._is_shared:
            self._is_rehearsing = True
            try:
                with suppress(_Foreseen):
                    work()
            finally:
                self._is_rehearsing = False

    def _put_by(self, tasks: dict[str, partial[Any]]) -> None:
        """On disk, since they may wait for most of the job."""
        ready: Batch = [(key, task) for key, task in tasks.items() if not _preparations([task])]
        if ready:
            folder, starts = new_folder(self.scratch, "tasks-"), dict[Keys, Start]()
            start = partial(self._counted, self._start(), _run_saved, self.memo.shared())
            for batch in self._batches(ready):
                keys = tuple(key for key, _ in batch)
                (folder / keys[0]).write_bytes(_packed(batch))
                starts[keys] = partial(start, folder / keys[0])
            self._backlog.add(starts)

    def apart(self, text: str, task: partial[T]) -> T:
        """One task, in a worker if there are any, so that its memory is not this process's."""
        (result,) = self.map(text, [task], 0.1)
        return result

    def here(self, task: partial[T]) -> T:
        """One task in this process, for what shares much with other tasks or is too quick to send."""
        key = self.memo.key_of(task)
        if not self.memo.has(key):
            self.memo.save(key, task())
        return self.memo.take(key)

    def ahead(self, task: partial[T]) -> Callable[[], T]:
        """Starts a task that writes files, and so is never skipped. What it gives waits for its result."""
        key = secrets.token_hex(16)
        if not self._is_shared:
            return partial(lambda result: result, task())
        started = self._submit([(key, task)])

        def result() -> T:
            self._wait(started)
            return self.memo.take(key)

        return result

    def _run(self, tasks: Batch) -> Iterator[None]:
        """Yields once for each task, in their order, when its result is in the memo under its key."""
        if not (self._executor or self.has_cluster) and (self.count == 1 or len(tasks) < 2):
            for key, task in tasks:
                _run_into(self.memo, key, task)
                yield
            return
        # A bounded queue keeps the tasks' arguments from piling up in memory.
        queue: deque[list[Future[None]]] = deque()
        for batch in self._batches(tasks):
            claimed = [self._backlog.claim(key) for key, _ in batch]
            rest = [one for one, started in zip(batch, claimed) if not started]
            own = self._submit(rest) if rest else None
            queue.append([started for started in (one or own for one in claimed) if started])
            if len(queue) > 3 * self.count:
                yield from map(self._wait, queue.popleft())
        while queue:
            yield from map(self._wait, queue.popleft())

    def _batches(self, tasks: Batch) -> list[Batch]:
        size = 1
        if self.has_cluster and tasks:
            self._start()
            size = min(max(len(tasks) // (_WORKER_BATCHES * self.count), 1), _BATCH_TASKS)
        return [tasks[first : first + size] for first in range(0, len(tasks), size)]

    def _submit(self, batch: Batch) -> Future[None]:
        with deaths_explained():
            return self._counted(self._start(), _run_sent, self.memo.shared(), _packed(batch))

    def _counted(self, executor: Executor, *call: Any) -> Future[None]:
        self._backlog.count_in(started := executor.submit(*call))
        return started

    def _wait(self, task: Future[None]) -> None:
        with deaths_explained(), nullcontext() if task.done() else self._backlog.waiting():
            task.result()

    @property
    def _is_shared(self) -> bool:
        return self.count > 1 or self.has_cluster

    @property
    def has_cluster(self) -> bool:
        return bool(self._scheduler)

    def _start(self) -> Executor:
        if self._executor is None:
            self._executor = self._cluster() if self._scheduler else self._pool()
            self._backlog = Backlog(self.count)
        return self._executor

    def _pool(self) -> Executor:
        others = {process.pid for process in multiprocessing.active_children()}
        pool = ProcessPoolExecutor(self.count, multiprocessing.get_context(self.start_method), follow_parent)
        with stops_held() if self.start_method == "fork" else nullcontext():
            # A spawning pool starts one process for each task that finds none idle.
            greetings = [pool.submit(int) for _ in range(self.count)]
            self._executor = pool
        if not wait(greetings, START_SECONDS, FIRST_COMPLETED).done:
            for process in multiprocessing.active_children():
                if process.pid not in others:
                    process.kill()
            raise TopobathyError(
                f"No worker process started within {START_SECONDS:g} s. A virus scanner may be holding "
                "them. Try again, or set WORKERS to 1."
            )
        self.feedback.info(f"{self.count} worker processes share the work.")
        return pool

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
        self.count = max(1, sum(self._client.nthreads().values()))
        return self._client.get_executor(pure=False)

    def close(self) -> None:
        self._backlog.close()
        if self._client is not None:
            self._client.close()
        elif self._executor is not None:
            self._executor.shutdown(cancel_futures=True)
        self._client = self._executor = None
