"""`--method search`."""

from collections.abc import Iterable

from boxwise.exact.search.min_sum import search_without_feedback, suits_min_sum
from boxwise.exact.search.searcher import open_searcher
from boxwise.model.budget import Budget
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.registry.rules import parse_without


def search(problem: Problem, budget: Budget, without: str | Iterable[str] | None = None) -> Solution:
    """The optimal policy by branch and bound; if the budget ends first, the best policy and bound so far."""
    if problem.choices:
        from boxwise.exact.uncertain.search import search as search_uncertain

        return search_uncertain(problem, budget, without)
    off = parse_without(without)  # these are rules of the search on states, so naming one asks for that search
    if not off and suits_min_sum(problem, budget, adaptive=True):
        return search_without_feedback(problem, budget)
    return open_searcher(problem, budget, off).solve()
