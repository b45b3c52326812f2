"""A worker's side: it keeps its table and memo between tasks, and attempts the subproblems of each."""

from __future__ import annotations

import time
from dataclasses import dataclass, field
from typing import NamedTuple

from boxwise.exact.search.cluster.agenda import Path
from boxwise.exact.search.kernel import KernelSearcher
from boxwise.model.budget import Budget
from boxwise.model.problem import Problem
from boxwise.model.scaling import scale_problem


@dataclass(frozen=True)
class Setting:
    """What a worker needs only once."""

    problem: Problem
    without: frozenset[str]
    memory_limit: float | None
    threads: int


@dataclass(frozen=True)
class Task:
    """Subproblems to attempt in turn. None is begun after `seconds`, and one is given up after `patience` seconds."""

    run: str
    setting: Setting | None
    room: int
    subproblems: list[tuple[Path, int, bytes]]  # each one's path, cut and records
    seconds: float
    patience: float


class Outcome(NamedTuple):
    stuck_at: Path | None  # where it was given up, if it was
    beats_cut: bool


@dataclass
class Answer:
    """The outcomes of a task's first subproblems, and the records that bear them out."""

    outcomes: list[Outcome] = field(default_factory=list)
    records: bytearray = field(default_factory=bytearray)
    work: int = 0
    states: int = 0
    seconds: float = 0
    cpu_seconds: float = 0


class Desk:
    """The search of the latest run that this process has served."""

    def __init__(self) -> None:
        self._run = ""
        self._searcher: KernelSearcher | None = None

    def serve(self, task: Task) -> Answer | None:
        """None asks for the run's setting."""
        if task.run != self._run:
            if task.setting is None:
                return None
            self._set_up(task.run, task.setting)
        assert self._searcher is not None
        kernel, answer = self._searcher.kernel, Answer()
        began, cpu_began, states_before = time.monotonic(), time.process_time(), kernel.states()
        deadline = began

        def is_overdue(*_: int) -> bool:
            return time.monotonic() >= deadline

        for path, cut, known in task.subproblems:
            kernel.read_records(known)
            deadline = time.monotonic() + task.patience
            stuck_at, beats_cut, work, records = kernel.attempt(task.room, path, cut, is_overdue)
            answer.outcomes.append(Outcome(None if stuck_at is None else tuple(stuck_at), beats_cut))
            answer.records += records
            answer.work += work
            answer.seconds = time.monotonic() - began
            if answer.seconds >= task.seconds:
                break
        answer.states, answer.cpu_seconds = kernel.states() - states_before, time.process_time() - cpu_began
        return answer

    def _set_up(self, run: str, setting: Setting) -> None:
        self._run, self._searcher = "", None  # frees the last memo first
        budget = Budget(None, setting.memory_limit, setting.threads)
        self._searcher = KernelSearcher(setting.problem, scale_problem(setting.problem), budget, setting.without)
        self._searcher.kernel.prepare_attempts()
        self._run = run


_desk = Desk()


def serve(task: Task) -> Answer | None:
    """What a worker's process runs."""
    return _desk.serve(task)
