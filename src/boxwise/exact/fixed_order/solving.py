"""`--fixed-order`: the best single order of the boxes, with the best adaptive stopping rule for it."""

import math
from collections.abc import Iterable
from typing import Final

from boxwise.exact.fixed_order.plain import PlainSearch
from boxwise.exact.fixed_order.record import Record
from boxwise.exact.fixed_order.stopping import WholeTable, best_stopping, finishing_seconds
from boxwise.exact.quick import simple_bound
from boxwise.exact.search.min_sum import search_min_sum, suits_min_sum
from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy, NoPolicyYet
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.model.variants import CLASSES, MAX_DEPTH, OPTIONAL_INSPECTION, refuse_variants
from boxwise.registry.rules import parse_without

RULES: Final = ("bound", "dominance", "exchange", "pace", "queue", "envelope", "all-sets")
_FEW_CELLS: Final = 50_000  # the policy for fewer is built in a moment
_MANY_CELLS: Final = 4_000_000  # the kernel takes too long to read more, if the time is up already
_GRACE_SECONDS: Final = 0.5  # how far building the policy may run past the time limit


def search_fixed_order(problem: Problem, budget: Budget, without: str | Iterable[str] | None = None) -> Solution:
    """The optimal fixed-order policy; if the budget ends first, the best order and bound so far.

    Prefixes grow a box at a time, in passes that keep ever more of them. A pass that had to leave out no
    promising prefix is a proof. docs/proofs/fixed-order.md and min-sum.md prove the rules.

    >>> search_fixed_order(Problem([["*", "x"], ["x", "*"]], "cover", weights=[1, 3]), Budget()).details["order"]
    ['b1', 'b0']
    """
    refuse_variants(problem.variants, "the fixed-order search", (CLASSES, MAX_DEPTH, OPTIONAL_INSPECTION))
    off = parse_without(without, RULES)
    table = WholeTable(problem)
    record = Record(table, budget)
    if problem.codes.size > _FEW_CELLS and 0 < budget.remaining() < math.inf:
        finishing = finishing_seconds(table, table.completed([])[: table.longest])
        record.reserve = min(finishing - _GRACE_SECONDS, budget.remaining() / 2)

    notices: tuple[str, ...] = ()
    if problem.codes.size > _MANY_CELLS and problem.depth_cap is None and record.expired():
        record.prove(int(simple_bound(problem, table.scaled) / table.scaled.expectation(1)))
    elif suits_min_sum(problem, budget, adaptive=False):
        best = search_min_sum(problem, budget, off)
        record.prefix, record.total, record.bound, record.states = best.prefix, best.total, best.bound, best.states
    elif not record.proved:
        notices = _search_prefixes(record, off)
    if record.total == record.unreached and table.longest < len(problem.boxes):
        cap = table.longest
        raise NoPolicy(cap, "fixed-order policy") if record.proved else NoPolicyYet(cap, budget.stopped_by)

    order = table.completed(record.prefix)
    seconds = math.inf if record.proved else budget.remaining() + _GRACE_SECONDS
    policy, used = best_stopping(table, order[: table.longest], seconds)
    details = {"order": [problem.boxes[box] for box in order], "boxes_used": used, "states": record.states}
    return Solution(policy, table.scaled.expectation(record.bound), details, notices)


def _search_prefixes(record: Record, off: frozenset[str]) -> tuple[str, ...]:
    """Search in the kernel if it can be, and else say why not."""
    try:
        from boxwise.exact.fixed_order.kernel import fits_kernel, search_in_kernel
    except ImportError:
        why = "the compiled kernel is not installed, so the search ran in Python; reinstall with a C++17 compiler"
    else:
        if fits_kernel(record.table.scaled):
            search_in_kernel(record, off)
            return ()
        why = "the numbers need more than 128 bits, so the search ran on Python integers, which is slower"
    PlainSearch(record, off).run()
    return (why,)
