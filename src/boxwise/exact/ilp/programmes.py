"""Which programme an instance gets."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from boxwise.exact.depth import with_least_depth
from boxwise.exact.ilp.adaptive import adaptive_programme
from boxwise.exact.ilp.model import MAX_NONZEROS, Programme
from boxwise.exact.ilp.ordering import ordering_programme
from boxwise.exact.ilp.time_indexed import Timetable, time_indexed_programme
from boxwise.model.budget import Budget
from boxwise.model.errors import InputError, NotApplicable, excerpt
from boxwise.model.instance import check_instance
from boxwise.model.problem import Problem
from boxwise.model.variants import UNCERTAIN, refuse_variants

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture

FORMULATIONS: Final = ("adaptive", "ordering", "time-indexed")

# The time-indexed programme grows with the boxes' mean length in ticks. Up to this one, its tighter relaxation pays.
_LONGEST_MEAN: Final = 12


def programme_for(
    problem: Problem | Mixture, fixed_order: bool, formulation: str | None = None, budget: Budget | None = None
) -> tuple[Problem, Programme]:
    """The instance as a table, and its programme."""
    check_instance(problem)
    if UNCERTAIN in problem.variants:
        raise NotApplicable("an integer programme does not apply with uncertain cells")
    table = problem if isinstance(problem, Problem) else problem.to_table()
    table, _ = with_least_depth(table, budget or Budget())
    return table, build_programme(table, fixed_order, formulation, budget)


def build_programme(table: Problem, fixed_order: bool, formulation: str | None, budget: Budget | None) -> Programme:
    """The programme of this formulation, or with None, of the one that suits the table best."""
    _check_applies(table, fixed_order, formulation)
    if formulation == "adaptive" or not (fixed_order or _is_one_order(table)):
        return adaptive_programme(table, budget)
    if formulation != "ordering" and table.stopping.mark and not table.variants:
        timetable = Timetable(table)
        if formulation == "time-indexed" or _is_short(timetable):
            return time_indexed_programme(timetable, budget)
    return ordering_programme(table, budget)


def _check_applies(table: Problem, fixed_order: bool, formulation: str | None) -> None:
    if formulation is not None and formulation not in FORMULATIONS:
        raise InputError(f"unknown formulation {excerpt(formulation)}; choose from {', '.join(FORMULATIONS)}")
    if formulation == "adaptive" and fixed_order:
        raise NotApplicable("the adaptive programme finds no fixed order; leave out --formulation or --fixed-order")
    if formulation == "time-indexed" and not table.stopping.mark:
        raise NotApplicable(f"the time-indexed programme serves cover, not {table.kind}")
    if formulation in ("ordering", "time-indexed"):
        refuse_variants(table.variants, f"the {formulation} programme")
        if not (fixed_order or _is_one_order(table)):
            raise NotApplicable(
                f"the {formulation} programme needs --fixed-order, unless the problem is cover with no feedback"
            )


def _is_one_order(table: Problem) -> bool:
    """Whether every policy is a fixed order: only a cover ends the search, and each box has one way to miss."""
    if not table.stopping.mark or table.variants:
        return False
    return bool(((table.codes < table.covering) | (table.codes == table.codes.max(axis=0))).all())


def _is_short(timetable: Timetable) -> bool:
    lengths = timetable.lengths.values()
    return sum(lengths) <= _LONGEST_MEAN * len(lengths) and timetable.nonzeros <= MAX_NONZEROS
