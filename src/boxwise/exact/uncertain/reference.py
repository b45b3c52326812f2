"""The optimum with uncertain cells by the plain recursion over (scenarios left, boxes opened), with a memo."""

import sys
from fractions import Fraction

from boxwise.exact.uncertain.search import quick_solution
from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy, NoPolicyYet
from boxwise.model.growth import State, grow_policy, root_state, successors
from boxwise.model.numbers import INF, Value
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution


class _Stopped(Exception):
    pass


def reference(problem: Problem, budget: Budget) -> Solution:
    """The optimal policy. If the budget runs out first, a greedy policy and a simple bound."""
    try:
        fallback = quick_solution(problem)
    except (NoPolicy, NoPolicyYet):
        fallback = None
    memo: dict[tuple[bytes, frozenset[int]], tuple[Value, int | None]] = {}
    most_states = budget.memory_bytes // (1_000 + 8 * len(problem.masses))

    def key(state: State) -> tuple[bytes, frozenset[int]]:
        return state.rows.tobytes(), frozenset(state.opened)

    def chance(state: State) -> Fraction:
        """The probability of seeing the outcomes that led here."""
        odds = [problem.weights[row] for row in state.rows]
        for box in state.opened:
            odds = [share / len(problem.outcomes(row, box)) for share, row in zip(odds, state.rows, strict=True)]
        return sum(odds, Fraction(0))

    def optimum(state: State) -> Value:
        """The least expected cost from here on, times the chance of getting here."""
        if state.best == 0:
            return Fraction(0)
        if key(state) not in memo:
            least: Value = INF
            choice, here = None, chance(state)
            for box, cost in enumerate(problem.costs if len(state.opened) != problem.depth_cap else ()):
                if len(memo) > most_states:
                    budget.stopped_by = "memory limit"
                if budget.expired():
                    raise _Stopped
                if box in state.opened or len({problem.outcomes(row, box) for row in state.rows}) == 1:
                    continue  # the same cell in every scenario tells nothing
                total = here * cost + sum(optimum(child) for _, child in successors(problem, state, box))
                if total < least:
                    least, choice = total, box
            memo[key(state)] = least, choice
        return memo[key(state)][0]

    sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * len(problem.boxes) + 1_000))
    try:
        value = optimum(root_state(problem))
    except _Stopped:
        if fallback is None:
            raise NoPolicyYet(problem.depth_cap or 0, budget.stopped_by) from None
        return fallback
    if value == INF:
        raise NoPolicy(problem.depth_cap or 0)
    return Solution(grow_policy(problem, lambda state: memo[key(state)][1]), Fraction(value), {"states": len(memo)})
