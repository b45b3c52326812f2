"""An unordered map over local processes or a Dask cluster, in which a worker's death is an answer like any other."""

from __future__ import annotations

import os
import re
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from numbers import Integral
from typing import Protocol, TypeVar

from boxwise.model.budget import MAX_THREADS, Budget
from boxwise.model.errors import InputError, excerpt
from boxwise.registry.lookup import describe_failure

Task = TypeVar("Task")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Failure:
    """In place of an answer. `kind` is `error` (the function raised), `crashed` or `timeout`."""

    kind: str
    message: str


class Workers(Protocol):
    """Somewhere to run tasks."""

    def map(
        self, function: Callable[[Task], Answer], tasks: Iterable[Task], timeout: float | None = None
    ) -> Generator[tuple[Task, Answer | Failure], None, None]:
        """Each task once with its answer, in the order that they finish.

        Tasks are drawn as workers come free. A `deque` is emptied from its left, and may be added to meanwhile.
        The function, tasks and answers travel between processes, so they must pickle. A task whose worker dies
        is tried again before it counts as `crashed`. One that runs for `timeout` seconds is killed.
        """


@contextmanager
def open_workers(jobs: int | None = None, scheduler: str | None = None) -> Iterator[Workers]:
    """`jobs` local processes (by default one a core), or the workers of the Dask scheduler at this address.

    >>> with open_workers(jobs=1) as workers:
    ...     sorted(workers.map(abs, [-1, -2]))
    [(-2, 2), (-1, 1)]
    """
    if os.name != "posix":
        raise InputError("worker processes need Linux or macOS; on Windows, use WSL")
    if scheduler is not None:
        from boxwise.parallel.cluster import open_cluster

        if jobs is not None:
            raise InputError("--jobs counts local processes; with --scheduler the cluster's workers set the pace")
        with open_cluster(scheduler) as cluster:
            yield cluster
        return
    from boxwise.parallel.local import LocalWorkers

    if jobs is not None and not (isinstance(jobs, Integral) and 1 <= jobs <= MAX_THREADS):
        raise InputError(f"jobs must be a whole number from 1 to {MAX_THREADS}, not {excerpt(jobs)}")
    workers = LocalWorkers(jobs or Budget().threads)
    try:
        yield workers
    finally:
        workers.close()


def task_source(tasks: Iterable[Task]) -> Callable[[int], list[Task]]:
    """A function that hands out up to so many of the next tasks."""
    if isinstance(tasks, deque):
        return lambda most: [tasks.popleft() for _ in range(min(most, len(tasks)))]
    waiting = iter(tasks)
    return lambda most: list(islice(waiting, max(0, most)))


def error_text(error: BaseException) -> str:
    """An exception on one short line. Our own refusals speak for themselves."""
    text = str(error) if isinstance(error, InputError) else describe_failure(error)
    return re.sub(r"\s+", " ", text)[:300]
