"""`--method search`."""

from collections.abc import Iterable

from boxwise.core.budget import Budget
from boxwise.core.problem import Problem
from boxwise.core.result import Solution
from boxwise.exact.rules import parse_without
from boxwise.exact.searcher import open_searcher


def search(problem: Problem, budget: Budget, without: str | Iterable[str] | None = None) -> Solution:
    """The optimal policy by branch and bound; if the budget ends first, the best policy and bound so far."""
    return open_searcher(problem, budget, parse_without(without)).solve()
