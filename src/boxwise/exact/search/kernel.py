"""The driver of the compiled search: scaled integers in, a policy and a bound out."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Callable, Sequence
from copy import copy
from functools import partial
from typing import TYPE_CHECKING, Protocol, Self

from boxwise.exact.search import _kernel
from boxwise.exact.search.kernel_input import kernel_input, price_ladder
from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy, NoPolicyYet
from boxwise.model.policy import Policy, PolicyBuilder
from boxwise.model.problem import Problem
from boxwise.model.scaling import Scaled
from boxwise.model.solution import Solution

if TYPE_CHECKING:
    from boxwise.exact.search.keeper import Keeper

# Building and evaluating the policy of a very tall table takes long enough to count against a time limit.
_FINISHING_SECONDS_A_ROW = 25e-6


class Spreader(Protocol):
    """Has other processes prove the cuts."""

    states: int  # theirs

    def spread(
        self, kernel: _kernel.Kernel, must_return: Callable[[], bool], room: int, cut: int, work: int
    ) -> int | None:
        """As `spread` of the kernel's `solve`."""


class KernelSearcher:
    """See `Searcher`."""

    def __init__(self, problem: Problem, scaled: Scaled, budget: Budget, without: frozenset[str]) -> None:
        self.scaled, self._problem, self._budget = scaled, problem, budget
        self._cap = problem.depth_cap
        self._prices = price_ladder(scaled)
        self.kernel = _kernel.Kernel(
            kernel_input(problem, scaled), sorted(without), budget.threads, budget.memory_bytes
        )

    def with_cap(self, cap: int) -> Self:
        assert self._cap is not None
        other = copy(self)
        other._cap = cap
        return other

    def solve(self) -> Solution:
        return self.solve_long(None)

    def solve_long(self, keeper: Keeper | None, spreader: Spreader | None = None) -> Solution:
        """`solve`, which goes on from what the keeper has, and saves there. A spreader needs a keeper."""
        if self.scaled.start_price == 0:
            return Solution(self._policy([]), self.scaled.expectation(0), {"engine": "kernel", "states": 0})
        if keeper is None:
            report = self.kernel.solve(self._watch, (0, -1, ()), lambda: None, None, *self._room(0))
        else:
            report = self._solve_kept(keeper, spreader)
        if report["out_of_memory"]:
            self._budget.stopped_by = "memory limit"
        if report["high"] < 0:
            assert self._cap is not None
            raise NoPolicy(self._cap) if report["admits_no_policy"] else NoPolicyYet(self._cap, self._budget.stopped_by)
        counts = {"symmetries": report["symmetries"], "evictions": report["evictions"]}
        details = {"engine": "kernel", "states": report["states"]} | {name: n for name, n in counts.items() if n}
        policy = keeper.policy if keeper and keeper.policy else self._policy(self.kernel.plan())
        return Solution(policy, self.scaled.expectation(report["low"]), details, (), self)

    def bound(self, rows: Sequence[int], best: int | None, cut: int | None = None, opened: int = 0) -> int:
        infinite = self.scaled.infinite_total
        limit = infinite if cut is None else max(0, min(cut, infinite))
        low, out_of_memory = self.kernel.bound(
            list(map(int, rows)), self._level(best), limit, lambda *_: self._budget.expired(), *self._room(opened)
        )
        if out_of_memory:
            self._budget.stopped_by = "memory limit"
        return low

    def open_prover(self, write: Callable[[bytes], None], lists_rows: bool, memory_bytes: int) -> KernelProver:
        """Start a proof, whose records go to `write`."""
        self.kernel.start_proof(lists_rows, memory_bytes)
        return KernelProver(self, write)

    def _solve_kept(self, keeper: Keeper, spreader: Spreader | None) -> _kernel.Report:
        kernel, unit = self.kernel, self.scaled.scale * self.scaled.mass

        def watch(low: int, high: int, states: int) -> bool:
            if keeper.is_due():
                kernel.ask_for_pause()
            return self._watch(low, high, states + (spreader.states if spreader else 0), keeper.seconds_to_save())

        def must_return() -> bool:
            is_due = keeper.is_due()  # `watch` then asks for the pause
            return watch(*kernel.standing()[:2], kernel.states()) or is_due

        def hand_over() -> None:
            low, high, schedule = kernel.standing()
            keeper.bound, keeper.schedule = self.scaled.expectation(low), schedule
            if high >= 0 and (keeper.cost is None or high < keeper.cost * unit):
                keeper.offer(self._policy(kernel.plan()), self.scaled.expectation(high))

        def save() -> None:
            hand_over()
            keeper.save()

        keeper.attach(
            lambda records: kernel.read_records(records, lambda *_: self._budget.expired()), kernel.write_records
        )
        low = min(math.ceil(keeper.bound * unit), self.scaled.infinite_total)
        high = -1 if keeper.cost is None else math.ceil(keeper.cost * unit)
        spread = partial(spreader.spread, kernel, must_return) if spreader else None
        report = kernel.solve(watch, (low, high, keeper.schedule), save, spread, *self._room(0))
        hand_over()
        return report

    def _level(self, best: int | None) -> int:
        return len(self._prices) - 1 if best is None else bisect_left(self._prices, best)

    def _room(self, opened: int) -> tuple[int, ...]:
        """The kernel's last argument, which is left out where there is no cap."""
        return () if self._cap is None else (self._cap - opened,)

    def _watch(self, low: int, high: int, states: int, saving: float = 0) -> bool:
        self._budget.report(None if high < 0 else self.scaled.expectation(high), self.scaled.expectation(low), states)
        finishing = min(
            len(self._problem.masses) * _FINISHING_SECONDS_A_ROW + saving - 0.2, self._budget.time_limit / 2
        )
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


class KernelProver:
    """Writes the steps of a certificate, guided by its searcher's memo."""

    def __init__(self, searcher: KernelSearcher, write: Callable[[bytes], None]) -> None:
        self._searcher, self._write, self.steps = searcher, write, 0

    def prove(self, target: int) -> int:
        """A bound on the root's total that reaches `target` if the optimum does, or 0 if the budget ends first."""
        return self.prove_state(range(len(self._searcher._problem.masses)), None, target)

    def prove_state(self, rows: Sequence[int], best: int | None, target: int, opened: int = 0) -> int:
        """The same for any state, as `Searcher.bound` names it."""
        searcher = self._searcher
        bound, self.steps, out_of_memory = searcher.kernel.prove(
            list(rows), searcher._level(best), target, self._write, searcher._watch, *searcher._room(opened)
        )
        if out_of_memory:
            searcher._budget.stopped_by = "memory limit"
        return bound
