"""Running a solver in a process of its own.

Solvers overrun their time limits, ignore Ctrl-C, print from C and now and then crash. A process can be ended
whatever it does. One that answered is kept for the next model, since loading a solver takes longer than many
models do.
"""

from __future__ import annotations

import atexit
import json
import math
import os
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import asdict, replace
from pathlib import Path
from queue import Empty, SimpleQueue

from boxwise.exact.ilp.job import Answer, Job
from boxwise.exact.ilp.model import Model
from boxwise.model.budget import Budget
from boxwise.model.errors import InputError

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.6  # for a solver that was told to stop to hand back its best
_EMPTY_BYTES = 150 << 20  # the interpreter and the solver's code, which the memory limit does not count
_LONGEST_SECONDS = 1e8  # solvers refuse a time limit that overflows their clocks


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "boxwise.exact.ilp.worker"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            text=True,
            start_new_session=True,  # so that Ctrl-C comes to us alone, and its programs can be ended with it
        )
        self.answers: SimpleQueue[Answer | None] = SimpleQueue()
        threading.Thread(target=self._read, daemon=True).start()

    def _read(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as lines, suppress(ValueError):  # a line that the process's end cut short
            for line in lines:
                self.answers.put(Answer(**json.loads(line)))
        self.answers.put(None)

    def send(self, message: object) -> None:
        with suppress(OSError):  # if it has died, the reader says so
            print(json.dumps(message), file=self.process.stdin, flush=True)

    def bytes_used(self) -> int:
        """The resident memory of the process and its programs, where the system tells."""
        pid, pages = self.process.pid, 0
        with suppress(OSError):
            pages += int(Path(f"/proc/{pid}/statm").read_text().split()[1])
            for child in Path(f"/proc/{pid}/task/{pid}/children").read_text().split():
                pages += int(Path(f"/proc/{child}/statm").read_text().split()[1])
        return pages and pages * os.sysconf("SC_PAGE_SIZE") - _EMPTY_BYTES

    def end(self) -> None:
        if hasattr(os, "killpg") and self.process.returncode is None:
            with suppress(OSError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.kill()
        self.process.wait()
        assert self.process.stdin is not None
        with suppress(OSError):
            self.process.stdin.close()


# By our process id, for a fork must not use its parent's, and by threads, which HiGHS fixes at its first run.
_idle: dict[tuple[int, int], _Worker] = {}


def run_solver(model: Model, costs: Sequence[float], solver: str, budget: Budget, relaxed: bool = False) -> Answer:
    """What the solver says of the model with these costs, within the budget."""
    key, keep = (os.getpid(), budget.threads), False
    worker = _idle.pop(key, None)
    if worker is None or worker.process.poll() is not None:
        worker = _Worker()
    with tempfile.TemporaryDirectory(prefix="boxwise-", ignore_cleanup_errors=True) as folder:
        try:
            seconds = budget.remaining() - min(1, budget.remaining() / 50)  # solvers finish a little late
            deadline = time.time() + seconds if seconds < _LONGEST_SECONDS else None
            job = Job(solver, folder, budget.threads, deadline, relaxed)
            job.store(model, costs)
            worker.send(asdict(job))
            answer = _wait(worker, budget)
            keep = answer.final and not budget.expired() and worker.bytes_used() < _EMPTY_BYTES
        finally:
            if not keep or _idle.setdefault(key, worker) is not worker:
                worker.end()
    if answer.error:
        raise InputError(answer.error)
    return answer


def _wait(worker: _Worker, budget: Budget) -> Answer:
    """The solver's last word, which is not `final` if it has to be ended."""
    latest, patience = Answer("stopped", final=False), math.inf
    while not latest.final and time.monotonic() < patience:
        with suppress(Empty):
            if (answer := worker.answers.get(timeout=_POLL_SECONDS)) is None:
                return replace(latest, status="its process died")
            latest = answer
        if patience == math.inf and not latest.final:
            budget.report(None, None, 0)
            if worker.bytes_used() > budget.memory_bytes:
                budget.stopped_by = "memory limit"
            if budget.expired():
                patience = time.monotonic() + _GRACE_SECONDS
                worker.send("stop")
    return latest


@atexit.register
def _end_idle() -> None:
    for key in [key for key in _idle if key[0] == os.getpid()]:
        _idle.pop(key).end()
