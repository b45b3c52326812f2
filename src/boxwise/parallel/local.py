"""Local worker processes, each with a pipe of its own, so that a death is pinned on the task that it held.

The standard pools cannot do that: one dead worker breaks them, and they cannot kill a single task.
"""

from __future__ import annotations

import io
import math
import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from multiprocessing.connection import Connection, Pipe, wait
from typing import Any

from boxwise.model.errors import InputError
from boxwise.parallel.pool import Answer, Failure, Task, error_text, task_source

RETRYING = object()
_ATTEMPTS = 2
# A fresh interpreter, unlike a fork, inherits no lock and no thread; unlike `spawn`, it does not run the caller's
# script again. It gets the caller's import path before it imports anything of ours.
_START = (
    "import sys; handle = int(sys.argv[1]); sys.path[:] = sys.argv[2:];"
    "from boxwise.parallel.local import serve; serve(handle)"
)


class Worker:
    """One process, started on first use and again after a death. It ends when its parent does."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self.pipe: Connection
        self.deadline = math.inf

    def begin(self, call: bytes, timeout: float | None, attempt: int = 1) -> None:
        """Start on a packed call."""
        if self._process is None:
            self.pipe, theirs = Pipe()
            with theirs:
                command = [sys.executable, "-c", _START, str(theirs.fileno()), *map(os.path.abspath, sys.path)]
                # In a session of its own Ctrl-C misses it, so no case is cut short and then recorded.
                self._process = subprocess.Popen(
                    command,
                    stdin=subprocess.DEVNULL,
                    stdout=2,
                    pass_fds=[theirs.fileno()],
                    start_new_session=True,
                    env={"OPENBLAS_NUM_THREADS": "1", **os.environ},
                )
        self._call, self._timeout, self._attempt = call, timeout, attempt
        self.deadline = math.inf if timeout is None else time.monotonic() + timeout
        with suppress(OSError):  # it died while idle, which `finish` finds out
            self.pipe.send_bytes(call)

    def finish(self) -> Any:
        """Once the pipe is readable or the deadline is past: the answer, a failure, or `RETRYING`."""
        if not self.pipe.poll():
            self.close()
            return Failure("timeout", f"killed after {self._timeout:g} s")
        try:
            packed = self.pipe.recv_bytes()
        except (EOFError, OSError):
            code = self.close(grace=1)
            if self._attempt < _ATTEMPTS:
                self.begin(self._call, self._timeout, self._attempt + 1)
                return RETRYING
            cause = f"exit code {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"
            return Failure("crashed", f"its process died {_ATTEMPTS} times ({cause})")
        try:
            return pickle.loads(packed)
        except Exception as error:
            return Failure("error", error_text(error))

    def close(self, grace: float = 0) -> int:
        """End the process and whatever it started. Returns its exit code."""
        if (process := self._process) is None:
            return 0
        self._process = None
        with suppress(subprocess.TimeoutExpired):
            process.wait(grace)
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(process.pid, signal.SIGKILL)
        self.pipe.close()
        return process.wait()


class LocalWorkers:
    """See `Workers`."""

    def __init__(self, jobs: int) -> None:
        self._workers = [Worker() for _ in range(jobs)]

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
                pause = min(worker.deadline for worker in busy) - time.monotonic()
                ready = wait([worker.pipe for worker in busy], max(0, min(pause, 3_600)))
                for worker in [w for w in busy if w.pipe in ready or w.deadline <= time.monotonic()]:
                    if (answer := worker.finish()) is not RETRYING:
                        yield busy.pop(worker), answer
        finally:
            for worker in busy:
                worker.close()

    def close(self) -> None:
        """End every process."""
        for worker in self._workers:
            worker.close()


def pack(function: Callable[..., Any], task: object) -> bytes:
    """A call, ready to travel. cloudpickle, if installed, also carries a script's or a notebook's functions."""
    try:
        from cloudpickle import dumps
    except ImportError:
        dumps = _plain_pickle
    try:
        return bytes(dumps((function, task)))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        advice = 'define it in a module that can be imported, or pip install ".[cluster]" in the Boxwise checkout'
        raise InputError(f"a function cannot be sent to another process ({error}); {advice}") from None


class _ModulesOnly(pickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        if getattr(thing, "__module__", None) == "__main__":
            raise pickle.PicklingError(f"{getattr(thing, '__name__', 'it')} is defined in the running script")
        return NotImplemented


def _plain_pickle(call: object) -> bytes:
    _ModulesOnly(file := io.BytesIO()).dump(call)
    return file.getvalue()


def serve(handle: int) -> None:
    """The worker's life. A thread listens all the while, so that a parent's death ends even a running task."""
    pipe, calls = Connection(handle), queue.SimpleQueue[bytes]()
    os.set_inheritable(handle, False)

    def listen() -> None:
        with suppress(EOFError, OSError):
            while True:
                calls.put(pipe.recv_bytes())
        os.killpg(0, signal.SIGKILL)  # the group is this worker and what it started

    threading.Thread(target=listen, daemon=True).start()
    while True:
        call = calls.get()
        try:
            function, task = pickle.loads(call)
            packed = pickle.dumps(function(task))
        except (Exception, SystemExit) as error:
            packed = pickle.dumps(Failure("error", error_text(error)))
        sys.stdout.flush()
        with suppress(OSError):
            pipe.send_bytes(packed)
