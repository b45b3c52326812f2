"""Running jobs here, on local processes or on a cluster, with answers that do not depend on which."""

from __future__ import annotations

import math
import os
import random
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import numpy as np

from boxwise.experiments.hunt.jobs import Job, advance
from boxwise.experiments.hunt.space import Candidate, Space
from boxwise.experiments.hunt.trials import Quarry, Trial
from boxwise.model.budget import Budget
from boxwise.model.errors import InputError
from boxwise.parallel.local import pack
from boxwise.parallel.pool import Answer, Failure, Task, Workers, open_workers, task_source

SomeJob = TypeVar("SomeJob", bound=Job)

_SLICE_SECONDS = 0.5  # a job reports back this often, so that little is lost when a limit or Ctrl-C comes
_START_SECONDS = 2.0  # for a new process to load its modules
_AHEAD = 256  # jobs in hand at once


class Crew:
    """Workers with a budget. A trial that kills its process, or runs past `trial_limit`, is a failed trial."""

    def __init__(self, quarry: Quarry, workers: Workers, budget: Budget, trial_limit: float) -> None:
        self.quarry, self.budget, self._workers, self._trial_limit = quarry, budget, workers, trial_limit
        self._advance = partial(advance, quarry)

    def run(self, jobs: Iterable[SomeJob]) -> Generator[SomeJob, None, None]:
        """The finished jobs, in their order. Once the budget is spent, those in hand as they stand."""
        source, held = enumerate(jobs), dict[int, Any]()
        broken: set[int] = set()
        queue = deque[tuple[int, Job, float]]()

        def enqueue(numbers: Iterable[int]) -> None:
            queue.extend((n, held[n], _SLICE_SECONDS) for n in numbers if not held[n].done and n not in broken)

        def settle() -> Iterator[SomeJob]:
            while not self.budget.expired():
                if held and held[first := next(iter(held))].done:
                    yield held.pop(first)
                elif len(held) < _AHEAD and (fresh := dict(islice(source, 1))):
                    held.update(fresh)
                    enqueue(fresh)
                else:
                    return

        yield from settle()
        while held and not self.budget.expired():
            if (first := next(iter(held))) in broken:
                broken.remove(first)
                held[first] = self._trial_by_trial(held[first])
                yield from settle()
                continue
            queue.clear()
            enqueue(held)
            with closing(self._workers.map(self._advance, queue, self._timeout(_SLICE_SECONDS))) as answers:
                for (number, _, _), answer in answers:
                    if isinstance(_checked(answer), Failure):
                        broken.add(number)
                    else:
                        held[number] = answer
                        if not held[number].done:
                            queue.appendleft((number, held[number], _SLICE_SECONDS))
                    yield from settle()
                    if self.budget.expired() or next(iter(held), None) in broken:
                        break
        yield from held.values()

    def _trial_by_trial(self, job: Job) -> Job:
        """A job whose process was lost, run again in single trials to find the candidate that did it."""
        while not job.done and not self.budget.expired():
            answer = self._call(self._advance, (0, job, 0.0))
            if not isinstance(answer, Failure):
                job = answer
            elif not self.budget.expired():
                blamed = self._blame(job.space, job.propose(), answer)
                if blamed.verdict != "too large" or not self.budget.expired():  # or the time limit cut the optimum off
                    job.hear(blamed)
        return job

    def _blame(self, space: Space, candidate: Candidate, failure: Failure) -> Trial:
        quarry, slow = self.quarry, f"took more than the trial limit of {self._trial_limit:g} s"
        if not quarry.method.exact and not isinstance(self._call(partial(quarry.optimum, space), candidate), Failure):
            return Trial(candidate, failure.kind, f"it {slow}" if failure.kind == "timeout" else failure.message)
        cause = slow if failure.kind == "timeout" else f"failed: {failure.message}"
        return Trial(candidate, "too large", f"an optimum {cause}; choose smaller sizes or a longer --trial-limit")

    def _call(self, function: Callable[[Task], Answer], task: Task) -> Answer | Failure:
        ((_, answer),) = self._workers.map(function, [task], self._timeout(0))
        return _checked(answer)

    def _timeout(self, seconds: float) -> float | None:
        most = min(self._trial_limit + _START_SECONDS, self.budget.remaining() + _SLICE_SECONDS) + seconds
        return None if most == math.inf else most


def _checked(answer: Answer | Failure) -> Answer | Failure:
    """A trial keeps its own errors, so one that gets out means that the job did not arrive whole."""
    if isinstance(answer, Failure) and answer.kind == "error":
        raise InputError(f"a worker could not run the hunt ({answer.message}); --jobs 0 runs it in this process")
    return answer


class _Here:
    """`Workers` without a process of their own, and so with no guard against a crash or a hang."""

    def map(
        self, function: Callable[[Task], Answer], tasks: Iterable[Task], timeout: float | None = None
    ) -> Generator[tuple[Task, Answer | Failure], None, None]:
        take = task_source(tasks)
        while taken := take(1):
            yield taken[0], function(taken[0])


@contextmanager
def open_crew(
    quarry: Quarry, jobs: int | None, scheduler: str | None, budget: Budget, trial_limit: float
) -> Iterator[Crew]:
    """A crew in this process if `jobs` is 0, or if nothing is asked for and the method cannot leave it."""
    if scheduler is not None or (jobs != 0 and (jobs is not None or _can_travel(quarry))):
        with open_workers(jobs, scheduler) as workers:
            yield Crew(quarry, workers, budget, trial_limit)
        return
    states = random.getstate(), np.random.get_state()  # trials seed both
    try:
        yield Crew(quarry, _Here(), budget, trial_limit)
    finally:
        random.setstate(states[0])
        np.random.set_state(states[1])


def _can_travel(quarry: Quarry) -> bool:
    try:
        pack(advance, quarry)
    except InputError:
        return False
    return os.name == "posix"
