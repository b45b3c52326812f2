"""Runs of trials. A job holds all of its state, so it can pause after any trial and go on in another process."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import zip_longest
from random import Random

from boxwise.experiments.hunt.moves import neighbour, sample, simplifications
from boxwise.experiments.hunt.space import Candidate, Space
from boxwise.experiments.hunt.trials import Contest, Trial
from boxwise.model.numbers import Value
from boxwise.result import Result

_REDRAWS = 10


@dataclass
class Tally:
    """What some trials came to. Of equal ratios the first stays, and so does the first failure."""

    trials: int = 0
    skipped: int = 0
    skip_reason: str = ""
    worst: Trial | None = None
    failure: Trial | None = None
    by_size: dict[tuple[int, int], Value] = field(default_factory=dict)

    @classmethod
    def of(cls, trial: Trial) -> Tally:
        if trial.verdict == "scored":
            size = len(trial.candidate.rows), len(trial.candidate.costs)
            return cls(1, worst=trial, by_size={size: trial.ratio})
        return cls(1, failure=trial) if trial.failed else cls(1, 1, trial.message)

    def add(self, later: Tally) -> None:
        self.trials += later.trials
        self.skipped += later.skipped
        self.skip_reason = self.skip_reason or later.skip_reason
        self.failure = self.failure or later.failure
        if later.worst and (self.worst is None or later.worst.badness > self.worst.badness):
            self.worst = later.worst
        for size, ratio in later.by_size.items():
            self.by_size[size] = max(ratio, self.by_size.get(size, ratio))


class Job(ABC):
    """Proposes a candidate, hears how it did, and so on until it is `done`."""

    def __init__(self, space: Space) -> None:
        self.space, self.tally = space, Tally()

    @property
    @abstractmethod
    def done(self) -> bool: ...

    @abstractmethod
    def propose(self) -> Candidate: ...

    def hear(self, trial: Trial) -> None:
        self.tally.add(Tally.of(trial))

    def known_optimum(self, candidate: Candidate) -> Result | None:
        """The candidate's optimum, if an earlier trial has proved it."""
        return None


def advance(contest: Contest, task: tuple[int, Job, float]) -> Job:
    """The job after one trial, and as many more as begin within these seconds.

    The contest is no part of the job, because a user's function that was sent by value could not be sent back.
    """
    _, job, seconds = task
    end = time.monotonic() + seconds
    while not job.done:
        candidate = job.propose()
        job.hear(contest.trial(job.space, candidate, job.known_optimum(candidate)))
        if time.monotonic() >= end:
            break
    return job


@dataclass(frozen=True)
class Position:
    """Where a walk stands."""

    candidate: Candidate
    ratio: Value


class Walk(Job):
    """Steps to any neighbour that keeps nearly all of the ratio's excess over 1. With no start, it draws at random."""

    def __init__(self, space: Space, key: str, steps: int, start: Position | None, keeps: Fraction) -> None:
        super().__init__(space)
        self.position, self._drawing, self._keeps = start, start is None, keeps
        self._rng, self._steps = Random(key), steps

    @property
    def done(self) -> bool:
        return self.tally.trials == self._steps or self.tally.failure is not None

    def propose(self) -> Candidate:
        if self._drawing or self.position is None:
            return sample(self.space, self._rng)
        for _ in range(_REDRAWS):
            if (moved := neighbour(self.space, self.position.candidate, self._rng)) != self.position.candidate:
                break
        return moved

    def hear(self, trial: Trial) -> None:
        super().hear(trial)
        to_match = Fraction(0) if self.position is None else self.position.ratio
        if not self._drawing and self.tally.worst:
            peak = max(to_match, self.tally.worst.ratio)
            to_match = min(to_match, 1 + (peak - 1) * self._keeps)
        if trial.ratio >= to_match:
            self.position = Position(trial.candidate, trial.ratio)


class Batch(Job):
    """Goes through a list. Neighbours that differ only in the order of their rows share one optimum."""

    def __init__(self, space: Space, candidates: Sequence[Candidate], scanned: int) -> None:
        super().__init__(space)
        self.scanned = scanned  # with those that a symmetry ruled out
        self._waiting = list(reversed(candidates))
        self._last: Trial | None = None

    @property
    def done(self) -> bool:
        return not self._waiting or self.tally.failure is not None

    def propose(self) -> Candidate:
        return self._waiting.pop()

    def hear(self, trial: Trial) -> None:
        super().hear(trial)
        self._last = trial

    def known_optimum(self, candidate: Candidate) -> Result | None:
        if self._last is None or _unordered(self._last.candidate) != _unordered(candidate):
            return None
        # Where equal values make two rows one, their order decides whose weight stays.
        return self._last.optimum if len(set(candidate.amounts)) == len(candidate.amounts) else None


def _unordered(candidate: Candidate) -> object:
    return sorted(zip_longest(candidate.rows, candidate.weights, candidate.classes)), candidate.costs, candidate.amounts


class Shrink(Job):
    """Takes each simplification that still fails alike, or keeps the ratio to within `slack`, until none is left."""

    def __init__(self, space: Space, start: Trial, slack: Fraction) -> None:
        super().__init__(space)
        self.smallest, self._peak, self._slack = start, start.ratio, slack
        self._options = simplifications(space, start.candidate)
        self._place = self._misses = 0

    @property
    def done(self) -> bool:
        return self._misses >= len(self._options)

    def propose(self) -> Candidate:
        return self._options[self._place % len(self._options)]

    def hear(self, trial: Trial) -> None:
        self.tally.trials += 1
        if self.smallest.failed:
            keep = trial.verdict == self.smallest.verdict
        else:
            keep = trial.failed or trial.badness >= (self._peak * (1 - self._slack), self.smallest.badness[1])
        if not keep:
            self._place, self._misses = (self._place + 1) % len(self._options), self._misses + 1
            return
        self.smallest, self._peak, self._misses = trial, max(self._peak, trial.ratio), 0
        self._options = simplifications(self.space, trial.candidate) if can_shrink(trial) else []


def can_shrink(trial: Trial) -> bool:
    """Not after a crash or a timeout, since each further one would cost a process and a wait."""
    return trial.verdict in ("scored", "error", "infeasible")
