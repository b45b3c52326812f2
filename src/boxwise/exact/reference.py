"""The optimum by the plain recursion over (scenarios left, best price, room to open), with a memo and no pruning."""

import sys
from fractions import Fraction

from boxwise.exact.quick import quick_solution
from boxwise.exact.uncertain.reference import reference as uncertain_reference
from boxwise.model.budget import Budget
from boxwise.model.growth import grow_policy
from boxwise.model.numbers import INF, Value
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution

Rows = tuple[int, ...]


class _Stopped(Exception):
    pass


def reference(problem: Problem, budget: Budget) -> Solution:
    """The optimal policy. If the budget runs out first, a greedy policy and a simple bound."""
    if problem.choices:
        return uncertain_reference(problem, budget)
    fallback = quick_solution(problem, budget)
    memo: dict[tuple[Rows, Value, float], tuple[Value, int | None]] = {}
    cap = INF if problem.depth_cap is None else problem.depth_cap
    most_states = budget.memory_bytes // (400 + 4 * len(problem.masses))

    def optimum(rows: Rows, best: Value, room: float) -> Value:
        """The least expected cost from here on, times the mass of `rows`."""
        if best == 0 or problem.is_settled(rows):
            return Fraction(0)
        if (rows, best, room) not in memo:
            mass, price = sum(problem.masses[row] for row in rows), problem.stop_price(rows, best)
            least: Value = INF if price == INF else mass * price
            choice = None
            for box, cost in enumerate(problem.costs if room else ()):
                if len(memo) > most_states:
                    budget.stopped_by = "memory limit"
                if budget.expired():
                    raise _Stopped
                parts: dict[int, list[int]] = {}
                for row in rows:
                    parts.setdefault(problem.codes.item(row, box), []).append(row)
                if len(parts) == 1 and problem.price(min(parts)) >= best:
                    continue  # it changes nothing; every box already open is such a box
                total: Value = mass * cost
                for code, part in parts.items():
                    total += optimum(tuple(part), min(best, problem.price(code)), room - 1)
                if total < least:
                    least, choice = total, box
            memo[rows, best, room] = least, choice
        return memo[rows, best, room][0]

    sys.setrecursionlimit(max(sys.getrecursionlimit(), len(problem.boxes) + 1_000))
    try:
        value = optimum(tuple(range(len(problem.masses))), problem.start_price, cap)
    except _Stopped:
        return fallback
    policy = grow_policy(problem, lambda at: memo[tuple(at.rows.tolist()), at.best, cap - len(at.opened)][1])
    return Solution(policy, Fraction(value) / sum(problem.masses), {"states": len(memo)})
