"""`--max-depth least`: the smallest cap on depth that admits a policy."""

from __future__ import annotations

from collections.abc import Callable
from typing import TypeVar

from boxwise.exact.fixed_order.solving import search_fixed_order
from boxwise.exact.mixture.feasibility import least_cap
from boxwise.exact.search.searcher import open_searcher
from boxwise.exact.search.solving import search
from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy
from boxwise.model.instance import Instance
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.model.variants import LEAST

SomeInstance = TypeVar("SomeInstance", bound=Instance)


def with_least_depth(
    problem: SomeInstance, budget: Budget, fixed_order: bool = False
) -> tuple[SomeInstance, Solution | None]:
    """The instance with a number in place of `least`, and the search's solution under it, if that had to be found.

    Each smaller cap is proved to admit no policy. Some cap does, since a policy may open every box.
    """
    if problem.max_depth != LEAST:
        return problem, None
    if not isinstance(problem, Problem):
        assert isinstance(problem, Mixture)
        return problem.with_max_depth(least_cap(problem, budget)), None
    cap, solve_under = 0, _solver_by_cap(problem, budget, fixed_order)
    while True:
        try:
            return problem.with_max_depth(cap), solve_under(cap)
        except NoPolicy:
            cap += 1


def _solver_by_cap(problem: Problem, budget: Budget, fixed_order: bool) -> Callable[[int], Solution]:
    if fixed_order or problem.choices:
        find = search_fixed_order if fixed_order else search
        return lambda cap: find(problem.with_max_depth(cap), budget)
    searcher = open_searcher(problem.with_max_depth(0), budget)  # one table and one set of symmetries for all caps
    return lambda cap: searcher.with_cap(cap).solve()
