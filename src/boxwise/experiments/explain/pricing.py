"""Bounds on the cost of opening one box first. Without `exact`, they are the quick ones; None is no bound."""

from __future__ import annotations

from collections.abc import Hashable
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from boxwise.exact.search.searcher import Searcher, open_searcher
from boxwise.model.budget import Budget
from boxwise.model.evaluation.judge import evaluate
from boxwise.model.growth import State, root_state, successors
from boxwise.model.numbers import INF, Value
from boxwise.model.problem import Problem
from boxwise.result import Result
from boxwise.solving import solve

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture


class TablePricer:
    """Searches the state after each outcome, with one memo for all boxes."""

    def __init__(self, problem: Problem, result: Result, budget: Budget) -> None:
        self._problem, self._result, self._budget = problem, result, budget

    @cached_property
    def _searcher(self) -> Searcher:
        return open_searcher(self._problem, self._budget)

    @cached_property
    def _policy_totals(self) -> list[int]:
        costs = evaluate(self._problem, self._result.policy).scenario_costs
        whole = self._searcher.scaled.whole
        return [mass * (whole(cost) or 0) for mass, cost in zip(self._problem.masses, costs, strict=True)]

    def bounds(self, box: int, exact: bool) -> tuple[Value, Value]:
        scaled, opening = self._searcher.scaled, self._searcher.scaled.mass * self._searcher.scaled.costs[box]
        if self._problem.depth_cap == 0:
            return INF, INF
        after = successors(self._problem, root_state(self._problem), box)
        lows, highs = zip(*(self._state_bounds(state, exact) for _, state in after), strict=True)
        low, high = (
            INF if max(ends) >= scaled.infinite_total else scaled.expectation(opening + sum(ends))
            for ends in (lows, highs)
        )
        return low, high

    def _state_bounds(self, state: State, exact: bool) -> tuple[int, int]:
        scaled, rows = self._searcher.scaled, state.rows.tolist()
        most = scaled.infinite_total
        if self._problem.depth_cap is None:  # else the result's policy may not fit after one more box
            most = sum(self._policy_totals[row] for row in rows)
        if isinstance(price := self._problem.stop_price(rows, state.best), Fraction):
            most = min(most, int(price * scaled.scale * sum(self._problem.masses[row] for row in rows)))
        if not most or self._budget.expired():
            return 0, most
        # `most` is some policy's total, so a bound that reaches it is exact too.
        least = self._searcher.bound(rows, scaled.whole(state.best), most if exact else 1, opened=1)
        return least, least if exact and not self._budget.expired() else most


class MixturePricer:
    """What follows an outcome is a mixture again, with new weights, in which that box is certain and free."""

    def __init__(self, mixture: Mixture, budget: Budget) -> None:
        self._mixture, self._budget = mixture, budget
        self._twins: dict[Hashable, tuple[Fraction, Fraction | None]] = {}

    def bounds(self, box: int, exact: bool) -> tuple[Fraction, Fraction | None]:
        mixture = self._mixture
        if (key := (mixture.outcomes[box], mixture.costs[box])) not in self._twins:
            self._twins[key] = self._after(box)
        low, high = self._twins[key]
        return mixture.costs[box] + low, None if high is None else mixture.costs[box] + high

    def _after(self, box: int) -> tuple[Fraction, Fraction | None]:
        mixture, budget = self._mixture, self._budget
        low = high = Fraction(0)
        for code, counts in mixture.outcomes[box]:
            if budget.expired():
                return low, None
            if mixture.price(code) == 0:
                continue
            weights = [mass * count for mass, count in zip(mixture.masses, counts, strict=True)]
            limits: dict[str, Any] = {"time_limit": budget.remaining(), "memory_limit": budget.memory_bytes / 2**20}
            rest = solve(self._given(box, code, weights), threads=budget.threads, **limits)
            budget.stopped_by = budget.stopped_by or rest.stopped_by
            chance = Fraction(sum(weights), sum(mixture.masses) * mixture.denominators[box])
            low, high = low + chance * (rest.lower_bound or 0), high + chance * rest.cost
        return low, high

    def _given(self, box: int, code: int, weights: list[int]) -> Mixture:
        mixture = self._mixture
        components = [
            [
                {mixture.values[code]: Fraction(1)}
                if other == box
                else {mixture.values[c]: Fraction(counts[j], total) for c, counts in shown if counts[j]}
                for other, (shown, total) in enumerate(zip(mixture.outcomes, mixture.denominators, strict=True))
            ]
            for j, weight in enumerate(weights)
            if weight
        ]
        costs = [0 if other == box else cost for other, cost in enumerate(mixture.costs)]
        kept = [weight for weight in weights if weight]
        return type(mixture)(components, mixture.kind, weights=kept, costs=costs, threshold=mixture.threshold)
