"""The programme for an instance as a user gives it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from boxwise.core.budget import Budget
from boxwise.core.errors import InputError
from boxwise.core.problem import Problem
from boxwise.ilp.adaptive import adaptive_programme
from boxwise.ilp.model import Programme
from boxwise.ilp.ordering import ordering_programme

if TYPE_CHECKING:
    from boxwise.core.mixture import Mixture


def programme_for(
    problem: Problem | Mixture, fixed_order: bool, budget: Budget | None = None
) -> tuple[Problem, Programme]:
    """The instance as a table, and its programme."""
    if not hasattr(problem, "kind"):
        raise InputError(f"expected a Problem or a Mixture, not {type(problem).__name__}")
    table = problem if isinstance(problem, Problem) else problem.to_table()
    return table, (ordering_programme if fixed_order else adaptive_programme)(table, budget)
