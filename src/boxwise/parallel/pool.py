"""An unordered map over local processes or a Dask cluster, in which a worker's death is an answer like any other."""

from __future__ import annotations

import os
import threading
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import AbstractContextManager, closing
from numbers import Integral
from typing import Protocol

from boxwise.model.budget import MAX_THREADS, Budget
from boxwise.model.errors import InputError, excerpt
from boxwise.parallel.tasks import Answer, Failure, Task, pack, task_source
from boxwise.parallel.worker import RUNNING, Worker

_LONGEST_WAIT = 3_600  # seconds; a lock cannot be given an endless one


class Pool(Protocol):
    """Somewhere to run tasks."""

    def map(
        self, function: Callable[[Task], Answer], tasks: Iterable[Task], timeout: float | None = None
    ) -> Generator[tuple[Task, Answer | Failure], None, None]:
        """Each task once with its answer, in the order that they finish.

        Tasks are drawn as workers come free. A `deque` is emptied from its left, and may be added to meanwhile.
        The function, tasks and answers travel between processes, so they must pickle. A task whose worker dies
        is tried again before it counts as `crashed`. One that runs for `timeout` seconds is killed.
        """


def open_pool(jobs: int | None = None, scheduler: str | None = None) -> AbstractContextManager[Pool]:
    """`jobs` local processes (by default one a core), or the workers of the Dask scheduler at this address.

    >>> with open_pool(jobs=1) as pool:
    ...     sorted(pool.map(abs, [-1, -2]))
    [(-2, 2), (-1, 1)]
    """
    if os.name != "posix":
        raise InputError("worker processes need Linux or macOS; on Windows, use WSL")
    if scheduler is not None:
        from boxwise.parallel.cluster import open_cluster

        if jobs is not None:
            raise InputError("--jobs counts local processes; with --scheduler the cluster's workers set the pace")
        return open_cluster(scheduler)
    if jobs is not None and not (isinstance(jobs, Integral) and 1 <= jobs <= MAX_THREADS):
        raise InputError(f"jobs must be a whole number from 1 to {MAX_THREADS}, not {excerpt(jobs)}")
    return closing(LocalPool(jobs or Budget().threads))


class LocalPool:
    """A `Pool` of workers on this machine."""

    def __init__(self, jobs: int) -> None:
        self._bell = threading.Event()
        self._workers = [Worker(self._bell) for _ in range(jobs)]

    def map(
        self, function: Callable[[Task], Answer], tasks: Iterable[Task], timeout: float | None = None
    ) -> Generator[tuple[Task, Answer | Failure], None, None]:
        take = task_source(tasks)
        busy: dict[Worker, Task] = {}
        try:
            while True:
                idle = [worker for worker in self._workers if worker not in busy]
                for worker, task in zip(idle, take(len(idle)), strict=False):
                    worker.begin(pack(function, task), timeout)
                    busy[worker] = task
                if not busy:
                    return
                self._bell.wait(min(_LONGEST_WAIT, *(worker.deadline - time.monotonic() for worker in busy)))
                self._bell.clear()
                for worker in list(busy):
                    if (answer := worker.poll()) is not RUNNING:
                        yield busy.pop(worker), answer
        finally:
            for worker in busy:
                worker.close()

    def close(self) -> None:
        """End every process."""
        for worker in self._workers:
            worker.close()


class InProcess:
    """A `Pool` with no process of its own, and so with no guard against an error, a crash or a hang."""

    def map(
        self, function: Callable[[Task], Answer], tasks: Iterable[Task], timeout: float | None = None
    ) -> Generator[tuple[Task, Answer | Failure], None, None]:
        take = task_source(tasks)
        while taken := take(1):
            yield taken[0], function(taken[0])
