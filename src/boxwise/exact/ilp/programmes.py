"""The programme for an instance as a user gives it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from boxwise.exact.depth import with_least_depth
from boxwise.exact.ilp.adaptive import adaptive_programme
from boxwise.exact.ilp.model import Programme
from boxwise.exact.ilp.ordering import ordering_programme
from boxwise.model.budget import Budget
from boxwise.model.errors import NotApplicable
from boxwise.model.instance import check_instance
from boxwise.model.problem import Problem
from boxwise.model.variants import UNCERTAIN

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture


def programme_for(
    problem: Problem | Mixture, fixed_order: bool, budget: Budget | None = None
) -> tuple[Problem, Programme]:
    """The instance as a table, and its programme."""
    check_instance(problem)
    if UNCERTAIN in problem.variants:
        raise NotApplicable("an integer programme does not apply with uncertain cells")
    table = problem if isinstance(problem, Problem) else problem.to_table()
    table, _ = with_least_depth(table, budget or Budget())
    return table, (ordering_programme if fixed_order else adaptive_programme)(table, budget)
