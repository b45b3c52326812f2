"""Workers on a Dask cluster. Each Dask thread runs its tasks in a local worker process, exactly as a local run does.

So a task that crashes or hangs takes no Dask worker with it, and its failure reads the same in both places.
"""

from __future__ import annotations

import logging
import os
import secrets
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from boxwise.model.errors import InputError, excerpt
from boxwise.model.version import __version__
from boxwise.parallel.tasks import Answer, Failure, Task, pack, task_source
from boxwise.parallel.worker import RUNNING, Worker

_CONNECT_SECONDS = 10
_POLL_SECONDS = 0.25
_TASKS_A_THREAD = 3

# On a Dask worker: each thread's idle process with the run that it serves, and the runs that have ended.
_idle: dict[int, tuple[str, Worker]] = {}
_ended: set[str] = set()


@contextmanager
def open_cluster(address: str) -> Iterator[ClusterPool]:
    """Connect to a running scheduler. Leaving ends this run's tasks, and leaves the cluster up."""
    try:
        from distributed import Client
        from distributed.comm import get_address_host_port
    except ImportError:
        raise InputError('--scheduler needs Dask: pip install ".[cluster]" in the Boxwise checkout') from None
    if not isinstance(address, str) or not address.strip():
        raise InputError("the scheduler's address is empty; it looks like tcp://127.0.0.1:8786")
    try:
        get_address_host_port(address)  # a client that is given a malformed address hangs as it closes
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError, ImportError) as error:
        raise InputError(f"no Dask scheduler answers at {excerpt(address, 80)}: {_cause(error)}") from None
    cluster, log = ClusterPool(client, address), logging.getLogger("distributed.client")
    was_off, log.disabled = log.disabled, True  # a lost scheduler is reported once, not by tracebacks in Dask's log
    try:
        with _own_code_by_value():
            yield cluster
    finally:
        cluster.close()
        log.disabled = was_off


class ClusterPool:
    """A `Pool` on a cluster. The scheduler gives a dead worker's tasks to the others."""

    def __init__(self, client: Any, address: str) -> None:
        self._client, self._address, self._run = client, address, secrets.token_hex(8)
        self._threads, self._counted = -1, 0.0
        self._futures: set[Any] = set()

    def map(
        self, function: Callable[[Task], Answer], tasks: Iterable[Task], timeout: float | None = None
    ) -> Generator[tuple[Task, Answer | Failure], None, None]:
        take, running = task_source(tasks), dict[Any, Task]()
        try:
            while True:
                for task in take(_TASKS_A_THREAD * max(1, self.count_threads()) - len(running)):
                    running[self.submit(function, task, timeout)] = task
                if not running:
                    return
                for ticket, answer in self.collect(1):
                    yield running.pop(ticket), answer
        finally:
            self._futures -= running.keys()

    def submit(self, function: Callable[[Task], Answer], task: Task, timeout: float | None = None) -> object:
        """Start one task, for a caller that cannot wait in `map`. Returns its ticket."""
        with self._cluster_errors(), warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # a table has to travel once
            future = self._client.submit(_run_apart, pack(function, task), timeout, self._run, _versions(), pure=False)
        self._futures.add(future)
        return future

    def collect(self, seconds: float) -> Iterator[tuple[object, Any]]:
        """The ticket of each task that has ended, with its answer or `Failure`. It waits up to so long for one."""
        from distributed import wait

        with self._cluster_errors(), suppress(TimeoutError), self._client.as_current():
            wait(list(self._futures), timeout=seconds, return_when="FIRST_COMPLETED")
        for future in [future for future in self._futures if future.done()]:
            self._futures.remove(future)
            yield future, self._answer(future)

    def count_threads(self) -> int:
        """The threads of all workers, as of the last second."""
        if self._threads < 0 or time.monotonic() > self._counted + 1:
            with self._cluster_errors():
                threads = sum(self._client.nthreads().values())
            if not threads and self._threads:
                logging.getLogger("boxwise").warning("note: the scheduler has no workers; waiting for one to join")
            self._threads, self._counted = threads, time.monotonic()
        return self._threads

    def close(self) -> None:
        """End this run's processes on the workers, and disconnect."""
        with suppress(Exception):  # the cluster may be gone
            if self._client.status == "running":
                self._client.run(_end_run, self._run, on_error="ignore", callback_timeout=_CONNECT_SECONDS)
        with suppress(Exception):
            self._client.close(timeout=2)

    def _answer(self, future: Any) -> Any:
        from distributed import KilledWorker

        with self._cluster_errors():
            try:
                return future.result()
            except KilledWorker:
                return Failure("crashed", "the Dask workers that ran it kept dying")

    @contextmanager
    def _cluster_errors(self) -> Iterator[None]:
        """A task's own errors come back as answers, so what is raised here is the cluster's fault and no result."""
        try:
            yield
        except InputError:
            raise
        except (Exception, CancelledError) as error:
            advice = "check that it is up, and that the scheduler and every worker have this version of Boxwise"
            raise InputError(f"the cluster at {self._address} failed ({_cause(error)}); {advice}") from None


@contextmanager
def _own_code_by_value() -> Iterator[None]:
    """Send the user's loose modules along with their functions: a worker has what is installed, but not those."""
    import cloudpickle

    installed = tuple(os.path.join(os.path.realpath(p), "") for p in (sys.prefix, sys.base_prefix))
    loose = [
        module
        for name, module in list(sys.modules.items())
        if name == getattr(module, "__name__", None) and "." not in name and not hasattr(module, "__path__")
        if name != "__main__" and name not in cloudpickle.list_registry_pickle_by_value()
        if (file := os.path.realpath(getattr(module, "__file__", None) or "")).endswith(".py")
        if not file.startswith(installed) and not {"site-packages", "dist-packages"} & set(Path(file).parts)
    ]
    for module in loose:
        cloudpickle.register_pickle_by_value(module)
    try:
        yield
    finally:
        for module in loose:
            cloudpickle.unregister_pickle_by_value(module)


def _cause(error: BaseException) -> str:
    return f"{type(error).__name__}: {str(error).partition(chr(10))[0][:200]}"


def _versions() -> tuple[str, str]:
    """What a worker must share with its client. Functions travel as bytecode, which crashes another Python."""
    return f"Boxwise {__version__}", f"Python {sys.version_info.major}.{sys.version_info.minor}"


def _check_versions(wanted: tuple[str, str]) -> None:
    from distributed import get_worker

    for own, theirs in zip(_versions(), wanted, strict=True):
        if own != theirs:
            name = excerpt(get_worker().name, 80)
            raise InputError(
                f"the Dask worker {name} has {own}, but this is {theirs}; start every worker with {theirs}"
            )


def _run_apart(call: bytes, timeout: float | None, run: str, versions: tuple[str, str]) -> Any:
    _check_versions(versions)
    served, worker = _idle.pop(threading.get_ident(), (run, Worker()))
    if served != run:
        worker.close()  # it may hold an older copy of the user's code
    answer = RUNNING
    if run not in _ended:
        worker.begin(call, timeout)
    while answer is RUNNING and run not in _ended:
        answer = worker.poll(_POLL_SECONDS)
    if answer is RUNNING:
        worker.close()
        return None
    _idle[threading.get_ident()] = run, worker
    return answer


def _end_run(run: str) -> None:
    _ended.add(run)
    for thread, (served, _) in list(_idle.items()):
        if served == run and (entry := _idle.pop(thread, None)):
            entry[1].close()
