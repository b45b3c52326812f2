"""The driver of the kernel's search for min-sum set cover, where a policy is one order and stops once it covers."""

from dataclasses import dataclass
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from boxwise.model.budget import Budget
from boxwise.model.completion import chain_of
from boxwise.model.problem import Problem
from boxwise.model.scaling import cheapest_first, scale_problem
from boxwise.model.solution import Solution

_FIRST_ROWS: Final = 64  # where there is feedback, these nearly always show it
_BYTES_A_COVERING_CELL: Final = 12  # in the kernel's lists
_LEAST_LIST_BYTES: Final = 1 << 24  # lists that are shorter are built even under a lower memory limit


@dataclass(frozen=True)
class BestOrder:
    """Opening the boxes of `prefix` in turn, and then giving up, costs `total`. No order costs less than `bound`."""

    prefix: list[int]
    total: int
    bound: int
    states: int


def has_feedback(problem: Problem) -> bool:
    """Whether some box can show two outcomes that do not cover."""

    def shows_it(codes: NDArray[Any]) -> bool:
        return bool(((codes >= problem.covering) & (codes != codes.max(axis=0))).any())

    return shows_it(problem.codes[:_FIRST_ROWS]) or shows_it(problem.codes)


def suits_min_sum(problem: Problem, budget: Budget, adaptive: bool) -> bool:
    """Whether the best policy, or the best that follows one order, is a min-sum set cover that the kernel can take."""
    kind = problem.stopping
    if problem.variants or kind.seeks_answer or kind.pays_value:
        return False
    if (adaptive or kind.gives_up) and has_feedback(problem):
        return False
    try:
        from boxwise.exact.search.kernel_input import WIDE_BITS
    except ImportError:
        return False
    list_bytes = _BYTES_A_COVERING_CELL * int(np.count_nonzero(problem.codes < problem.covering))
    fits_memory = list_bytes <= max(budget.memory_bytes // 2, _LEAST_LIST_BYTES)
    return fits_memory and scale_problem(problem).infinite_total.bit_length() <= WIDE_BITS


def search_min_sum(problem: Problem, budget: Budget, off: frozenset[str] = frozenset()) -> BestOrder:
    """The best order and bound that the budget allows. docs/proofs/min-sum.md proves the rules that `off` can name."""
    from boxwise.exact.search import _kernel
    from boxwise.exact.search.kernel_input import kernel_input

    scaled = scale_problem(problem)
    if scaled.start_price == 0:
        return BestOrder([], 0, 0, 0)

    def watch(low: int, high: int, states: int) -> bool:
        budget.report(scaled.expectation(high), scaled.expectation(low), states)
        return budget.expired()

    report = _kernel.search_min_sum(
        kernel_input(problem, scaled),
        memory_bytes=budget.memory_bytes,
        bound="bound" not in off,
        envelope="envelope" not in off,
        dominance="dominance" not in off,
        exchange="exchange" not in off,
        pace="pace" not in off,
        all_sets="all-sets" not in off,
        watch=watch,
    )
    if report["out_of_memory"]:
        budget.stopped_by = "memory limit"
    boxes = cheapest_first(scaled)
    return BestOrder([boxes[place] for place in report["prefix"]], report["high"], report["low"], report["states"])


def search_without_feedback(problem: Problem, budget: Budget) -> Solution:
    """The optimal adaptive policy, which has nothing to adapt to."""
    best = search_min_sum(problem, budget)
    bound = scale_problem(problem).expectation(best.bound)
    return Solution(chain_of(problem, best.prefix), bound, {"engine": "kernel", "states": best.states})
