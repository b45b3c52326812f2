"""`--fixed-order`: the best single order of the boxes, with the best adaptive stopping rule for it."""

from collections.abc import Iterable
from typing import Final

from boxwise.core.budget import Budget
from boxwise.core.problem import Problem
from boxwise.core.result import Solution
from boxwise.exact.fixed_order_prefixes import PrefixSearch
from boxwise.exact.fixed_order_record import Record
from boxwise.exact.fixed_order_sets import SetSearch
from boxwise.exact.fixed_order_spaces import CoverSpace, IdentifySpace, has_feedback
from boxwise.exact.fixed_order_stopping import WholeTable, best_stopping
from boxwise.exact.rules import parse_without

RULES: Final = ("bound", "dominance", "exchange", "pace", "queue")


def search_fixed_order(problem: Problem, budget: Budget, without: str | Iterable[str] | None = None) -> Solution:
    """The optimal fixed-order policy; if the budget ends first, the best order and bound so far.

    Prefixes grow a box at a time, in passes that keep ever more of them. A pass that had to leave out no
    promising prefix is a proof. Where stopping leaves no choice that is at most 2^n states for n boxes, and
    else at most e·n! prefixes. docs/fixed-order.md proves the rules.

    >>> search_fixed_order(Problem([["*", "x"], ["x", "*"]], "cover", weights=[1, 3]), Budget()).details["order"]
    ['b1', 'b0']
    """
    off = parse_without(without, RULES)
    table = WholeTable(problem)
    record = Record(table, budget, prunes="bound" not in off)
    search: SetSearch | PrefixSearch
    if problem.kind == "identify":
        search = SetSearch(IdentifySpace(table), record, off)
    elif problem.kind == "cover" or (problem.kind == "threshold" and not has_feedback(problem)):
        search = SetSearch(CoverSpace(table), record, off)
    else:
        search = PrefixSearch(table, record, off)

    width, widest = 1, max(1, budget.memory_bytes // search.bytes_a_state)
    while not record.proved and not budget.expired():
        search.run(width)
        if width == widest and not record.proved and not budget.expired():
            budget.stopped_by = "memory limit"
        width = min(widest, width * search.growth)

    order = table.completed(record.prefix)
    policy, used = best_stopping(table, order)
    details = {"order": [problem.boxes[box] for box in order], "boxes_used": used, "states": record.states}
    return Solution(policy, table.scaled.expectation(record.bound), details)
