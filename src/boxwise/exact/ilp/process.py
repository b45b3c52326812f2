"""Running a solver in a worker, within a budget.

Solvers overrun their time limits, ignore Ctrl-C, print from C and now and then crash. A worker can be ended
whatever it does. One that answered is kept for the next model, since loading a solver takes longer than many
models do.
"""

from __future__ import annotations

import atexit
import math
import os
import signal
import tempfile
import time
from collections.abc import Sequence
from dataclasses import replace
from importlib import import_module

from boxwise.exact.ilp.job import Answer, Job
from boxwise.exact.ilp.model import Model
from boxwise.exact.ilp.solvers import backend_of, missing
from boxwise.model.budget import Budget
from boxwise.model.errors import InputError
from boxwise.parallel.tasks import Failure, pack
from boxwise.parallel.worker import RUNNING, Worker, current_line

_POLL_SECONDS = 0.05
_GRACE_SECONDS = 0.6  # for a solver that was told to stop to hand back its best
_EMPTY_BYTES = 150 << 20  # the interpreter and the solver's code, which the memory limit does not count
_LONGEST_SECONDS = 1e8  # solvers refuse a time limit that overflows their clocks

# By our process id, for a fork must not use its parent's, and by threads, which HiGHS fixes at its first run.
_idle: dict[tuple[int, int], Worker] = {}


def run_solver(
    model: Model,
    costs: Sequence[float],
    solver: str,
    budget: Budget,
    start: list[int] | None = None,
    relaxed: bool = False,
) -> Answer:
    """What the solver says of the model with these costs, within the budget. See `Job` for the rest."""
    key, keep = (os.getpid(), budget.threads), False
    worker = _idle.pop(key, None) or Worker(quiet=True)
    with tempfile.TemporaryDirectory(prefix="boxwise-", ignore_cleanup_errors=True) as folder:
        try:
            seconds = budget.remaining() - min(1, budget.remaining() / 50)  # solvers finish a little late
            deadline = time.time() + seconds if seconds < _LONGEST_SECONDS else None
            job = Job(_numbers_only(model, costs), solver, folder, budget.threads, deadline, relaxed, start)
            worker.begin(pack(_run_job, job), attempts=1)
            answer = _wait(worker, budget)
            keep = not budget.expired() and worker.resident_bytes() < 2 * _EMPTY_BYTES
        finally:
            if not keep or _idle.setdefault(key, worker) is not worker:
                worker.close()
    if answer.error:
        raise InputError(answer.error)
    return answer


def _numbers_only(model: Model, costs: Sequence[float]) -> Model:
    """The model with these costs, and without the names and the budget, which need not travel."""
    bare = Model()
    vars(bare).update(vars(model), costs=costs, names=[], row_names=[], _budget=None)
    return bare


def _wait(worker: Worker, budget: Budget) -> Answer:
    """The solver's answer, or its last news if it gives none."""
    while (answer := worker.poll(_POLL_SECONDS)) is RUNNING:
        if worker.deadline == math.inf:
            budget.report(None, None, 0)
            if worker.resident_bytes() > _EMPTY_BYTES + budget.memory_bytes:
                budget.stopped_by = "memory limit"
            if budget.expired():
                worker.stop_within(_GRACE_SECONDS)
    if isinstance(answer, Failure):
        status = {"timeout": "stopped", "crashed": "its process died"}.get(answer.status, answer.message)
        return replace(worker.news or Answer(), status=status)
    assert isinstance(answer, Answer)
    return answer


def _run_job(job: Job) -> Answer:
    signal.signal(signal.SIGINT, lambda *_: None)  # it is meant for a solver's program, which answers with its best
    try:
        backend = import_module(f"boxwise.exact.ilp.backends.{backend_of(job.solver)}")
        answer: Answer = backend.run(job.model, job, current_line())
    except InputError as error:
        return Answer(error=str(error))
    except ImportError as error:
        return Answer(error=f"{missing(job.solver)} ({error})")
    except MemoryError:
        return Answer("out of memory")
    except Exception as error:  # each solver has errors of its own
        return Answer(f"{type(error).__name__}: {error}")
    return answer


@atexit.register
def _end_idle() -> None:
    for key in [key for key in _idle if key[0] == os.getpid()]:
        _idle.pop(key).close()
