"""The best fixed order under any way of stopping, by trying prefixes. It serves the variants.

What follows a prefix costs at least the adaptive optimum of each group of scenarios that the prefix leaves.
docs/proofs/variants.md has the proof.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Final

from boxwise.exact.search.searcher import open_searcher
from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy, NoPolicyYet
from boxwise.model.growth import State, grow_policy, root_state, successors
from boxwise.model.numbers import INF
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution

RULES: Final = ("bound",)

Total = int | float  # the only float is INF


@dataclass(frozen=True)
class _Group:
    """Scenarios that a prefix does not tell apart, with the totals of stopping and of the best adaptive way on."""

    state: State
    parent: int  # its place in the level above
    mass: int
    stopping: Total
    adaptive: Total


Levels = list[list[_Group]]


class PlainSearch:
    """Depth first, the prefix with the least lower bound first."""

    def __init__(self, problem: Problem, budget: Budget, without: frozenset[str]) -> None:
        self._problem, self._budget, self._prunes = problem, budget, "bound" not in without
        self._searcher = open_searcher(problem, budget)
        self._scaled, self._states = self._searcher.scaled, 0
        self._longest = len(problem.boxes) if problem.depth_cap is None else min(problem.depth_cap, len(problem.boxes))
        self._best: tuple[Total, list[int]] = INF, []

    def solve(self) -> Solution:
        """The best order and bound that the budget allows."""
        by_cost = sorted(range(len(self._problem.boxes)), key=self._scaled.costs.__getitem__)
        self._offer(by_cost[: self._longest], self._levels(by_cost[: self._longest]))
        root = [[self._group(root_state(self._problem), 0, bounded=True)]]
        pending: list[tuple[Total, list[int], Levels]] = [(root[0][0].adaptive, [], root)]
        while pending and not self._budget.expired():
            low, prefix, levels = pending[-1]
            longer = self._longer(prefix, levels) if low < self._best[0] else []
            if not self._budget.expired():  # else the prefix stays, for its bound
                pending[-1:] = sorted(longer, key=lambda one: one[0], reverse=True)
        low = min([self._best[0], *(one[0] for one in pending)])
        if self._best[0] == INF:
            cap = self._longest
            raise NoPolicy(cap, "fixed-order policy") if low == INF else NoPolicyYet(cap, self._budget.stopped_by)
        policy, used = self._policy(self._best[1])
        order = [self._problem.boxes[box] for box in dict.fromkeys([*self._best[1], *by_cost])]
        details = {"order": order, "boxes_used": used, "states": self._states}
        return Solution(policy, self._scaled.expectation(int(low)), details)

    def _longer(self, prefix: list[int], levels: Levels) -> list[tuple[Total, list[int], Levels]]:
        """Cost the prefix as it stands, and bound each one that is a box longer."""
        self._states += 1
        self._offer(prefix, levels)
        best = None if self._best[0] == INF else self._scaled.expectation(int(self._best[0]))
        self._budget.report(best, self._scaled.expectation(int(levels[0][0].adaptive)), self._states)
        longer = []
        for box in range(len(self._problem.boxes)) if len(prefix) < self._longest else ():
            if box not in prefix and not self._budget.expired():
                deeper = [*levels, self._split(levels[-1], box, bounded=True)]
                low = self._totals([*prefix, box], deeper, [group.adaptive for group in deeper[-1]])[0][0]
                longer.append((low, [*prefix, box], deeper))
        return longer

    def _offer(self, prefix: list[int], levels: Levels) -> None:
        total = self._totals(prefix, levels, [group.stopping for group in levels[-1]])[0][0]
        if total < self._best[0]:
            self._best = total, prefix

    def _levels(self, order: Sequence[int]) -> Levels:
        levels = [[self._group(root_state(self._problem), 0, bounded=False)]]
        for box in order:
            levels.append(self._split(levels[-1], box, bounded=False))
        return levels

    def _split(self, groups: list[_Group], box: int, bounded: bool) -> list[_Group]:
        """A group that does best to stop, whatever may follow, has no groups below it."""
        return [
            self._group(state, place, bounded)
            for place, group in enumerate(groups)
            if group.adaptive < group.stopping
            for _, state in successors(self._problem, group.state, box)
        ]

    def _group(self, state: State, parent: int, bounded: bool) -> _Group:
        rows, scaled = state.rows.tolist(), self._scaled
        mass, price = sum(self._problem.masses[row] for row in rows), self._problem.stop_price(rows, state.best)
        stopping = INF if price == INF else math.floor(price * mass * scaled.scale)
        low: Total = 0
        if stopping and bounded and self._prunes:
            low = self._searcher.bound(rows, scaled.whole(state.best), opened=len(state.opened))
        return _Group(state, parent, mass, stopping, INF if low >= scaled.infinite_total else low)

    def _totals(self, prefix: Sequence[int], levels: Levels, last: list[Total]) -> list[list[Total]]:
        """Each group's total under the best stopping rule, if those of the last level are these."""
        totals = [last]
        for depth in reversed(range(len(prefix))):
            going: dict[int, Total] = {}
            for group, total in zip(levels[depth + 1], totals[0], strict=True):
                opening = group.mass * self._scaled.costs[prefix[depth]]
                going[group.parent] = _add(going.get(group.parent, 0), _add(opening, total))
            totals.insert(0, [min(group.stopping, going.get(at, INF)) for at, group in enumerate(levels[depth])])
        return totals

    def _policy(self, order: list[int]) -> tuple[Policy, int]:
        """The best policy that follows the order, and the most boxes that it opens."""
        levels = self._levels(order)
        totals = self._totals(order, levels, [group.stopping for group in levels[-1]])
        going = {
            (depth, int(group.state.rows[0]))
            for depth, groups in enumerate(levels)
            for group, total in zip(groups, totals[depth], strict=True)
            if total < group.stopping
        }
        used = 0

        def choose(state: State) -> int | None:
            nonlocal used
            if (depth := len(state.opened), int(state.rows[0])) not in going:
                return None
            used = max(used, depth + 1)
            return order[depth]

        return grow_policy(self._problem, choose), used


def _add(first: Total, second: Total) -> Total:
    """Python refuses to add a float to a whole number that is past its range."""
    return INF if INF in (first, second) else first + second
