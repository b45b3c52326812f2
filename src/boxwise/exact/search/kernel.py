"""The driver of the compiled search: scaled integers in, a policy and a bound out."""

from bisect import bisect_left
from collections.abc import Sequence
from copy import copy
from itertools import accumulate
from operator import ne
from typing import Self

import numpy as np

from boxwise.exact.search import _kernel
from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy, NoPolicyYet
from boxwise.model.policy import Policy, PolicyBuilder
from boxwise.model.problem import Problem
from boxwise.model.scaling import Scaled
from boxwise.model.solution import Solution

# The kernel adds a few totals and keeps a flag beside them, so it needs four bits to spare.
NARROW_BITS, WIDE_BITS = 60, 124
# Building and evaluating the policy of a very tall table takes long enough to count against a time limit.
_FINISHING_SECONDS_A_ROW = 25e-6


class KernelSearcher:
    """See `Searcher`."""

    def __init__(self, problem: Problem, scaled: Scaled, budget: Budget, without: frozenset[str]) -> None:
        self.scaled, self._problem, self._budget = scaled, problem, budget
        self._cap = problem.depth_cap
        start = scaled.start_price or scaled.never  # a start at the price 0 is level 0 of any ladder
        by_code = [start if price is None else price for price in scaled.prices]
        self._prices = list(dict.fromkeys([0, *by_code, start]))  # ascending, as the codes are
        rows = sorted(range(len(problem.masses)), key=problem.masses.__getitem__, reverse=True)
        boxes = sorted(range(len(problem.boxes)), key=scaled.costs.__getitem__)
        self._kernel = _kernel.Kernel(
            codes=np.ascontiguousarray(problem.codes),
            row_order=rows,
            box_order=boxes,
            masses=[problem.masses[row] for row in rows],
            costs=[scaled.costs[box] for box in boxes],
            prices=self._prices,
            levels=list(accumulate(map(ne, by_code, [0, *by_code]), initial=0))[1:],
            may_stop_at_start=bool(scaled.start_price),
            identify=problem.stopping.seeks_answer,
            wide=scaled.infinite_total.bit_length() > NARROW_BITS,
            without=sorted(without),
            threads=budget.threads,
            memory_bytes=budget.memory_bytes,
            classes=_shared_classes(problem, rows),
            takes_unopened=problem.stopping.takes_unopened,
            has_cap=self._cap is not None,
        )

    def with_cap(self, cap: int) -> Self:
        assert self._cap is not None
        other = copy(self)
        other._cap = cap
        return other

    def solve(self) -> Solution:
        if self.scaled.start_price == 0:
            return Solution(self._policy([]), self.scaled.expectation(0), {"engine": "kernel", "states": 0})
        report = self._kernel.solve(self._watch, *self._room(0))
        if report["out_of_memory"]:
            self._budget.stopped_by = "memory limit"
        if report["high"] < 0:
            assert self._cap is not None
            raise NoPolicy(self._cap) if report["admits_no_policy"] else NoPolicyYet(self._cap, self._budget.stopped_by)
        counts = {"symmetries": report["symmetries"], "evictions": report["evictions"]}
        details = {"engine": "kernel", "states": report["states"]} | {name: n for name, n in counts.items() if n}
        return Solution(self._policy(report["plan"]), self.scaled.expectation(report["low"]), details)

    def bound(self, rows: Sequence[int], best: int | None, cut: int | None = None, opened: int = 0) -> int:
        infinite = self.scaled.infinite_total
        limit = infinite if cut is None else max(0, min(cut, infinite))
        level = len(self._prices) - 1 if best is None else bisect_left(self._prices, best)
        low, out_of_memory = self._kernel.bound(
            list(map(int, rows)), level, limit, lambda *_: self._budget.expired(), *self._room(opened)
        )
        if out_of_memory:
            self._budget.stopped_by = "memory limit"
        return low

    def _room(self, opened: int) -> tuple[int, ...]:
        """The kernel's last argument, which is left out where there is no cap."""
        return () if self._cap is None else (self._cap - opened,)

    def _watch(self, low: int, high: int, states: int) -> bool:
        self._budget.report(None if high < 0 else self.scaled.expectation(high), self.scaled.expectation(low), states)
        finishing = min(len(self._problem.masses) * _FINISHING_SECONDS_A_ROW - 0.2, self._budget.time_limit / 2)
        if not self._budget.expired() and self._budget.remaining() < finishing:
            self._budget.stopped_by = "time limit"
        return self._budget.expired()

    def _policy(self, plan: list[tuple[int, list[tuple[int, int]]]]) -> Policy:
        problem, builder = self._problem, PolicyBuilder()
        handles = [builder.STOP] * (len(plan) + 1)  # the last is for -1
        for index in reversed(range(len(plan))):
            box, branches = plan[index]
            by_code = {problem.codes.item(row, box): handles[child] for row, child in branches}
            children = {problem.labels[code]: by_code[code] for code in sorted(by_code)}
            handles[index] = builder.open(problem.boxes[box], children)
        return builder.finish(handles[0])


def _shared_classes(problem: Problem, rows: list[int]) -> list[int]:
    """The rows' classes. There are none if each row is its own, since the bounds for that case are stronger."""
    if problem.answers is None or problem.answers.max() + 1 == len(rows):
        return []
    return [problem.answers.item(row) for row in rows]
