"""`--method search` on a table, with a checkpoint or a policy to start from."""

from collections.abc import Iterable

from boxwise.exact.search.keeper import Keeper
from boxwise.exact.search.searcher import open_searcher
from boxwise.exact.search.solving import search
from boxwise.model.budget import Budget
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.registry.rules import parse_without


def search_long(
    problem: Problem, budget: Budget, keeper: Keeper, without: str | Iterable[str] | None = None
) -> Solution:
    """Only the kernel has a memo to keep. Any other search runs as it would alone."""
    if problem.choices:
        return search(problem, budget, without)
    searcher = open_searcher(problem, budget, parse_without(without))
    solve_long = getattr(searcher, "solve_long", None)
    solution: Solution = solve_long(keeper) if solve_long else searcher.solve()
    return solution
