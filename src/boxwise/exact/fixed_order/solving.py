"""`--fixed-order`: the best single order of the boxes, with the best adaptive stopping rule for it."""

import math
from collections.abc import Iterable
from typing import Final

from boxwise.exact.fixed_order import plain
from boxwise.exact.fixed_order.exhaustive import AllOrders, AllSets
from boxwise.exact.fixed_order.prefixes import PrefixSearch
from boxwise.exact.fixed_order.record import Record
from boxwise.exact.fixed_order.sets import SetSearch
from boxwise.exact.fixed_order.spaces import CoverSpace, IdentifySpace, has_feedback
from boxwise.exact.fixed_order.stopping import WholeTable, best_stopping, finishing_seconds
from boxwise.model.budget import Budget
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.model.variants import CLASSES, MAX_DEPTH, OPTIONAL_INSPECTION, refuse_variants
from boxwise.registry.rules import parse_without

RULES: Final = ("bound", "dominance", "exchange", "pace", "queue")
_FEW_STATES: Final = 5_000  # a pass of fewer is over in a moment
_MANY_STATES: Final = 250_000  # a pass of more takes many seconds
_FEW_CELLS: Final = 50_000  # the policy for fewer is built in a moment
_GRACE_SECONDS: Final = 0.5  # how far building the policy may run past the time limit


def search_fixed_order(problem: Problem, budget: Budget, without: str | Iterable[str] | None = None) -> Solution:
    """The optimal fixed-order policy; if the budget ends first, the best order and bound so far.

    Prefixes grow a box at a time, in passes that keep ever more of them. A pass that had to leave out no
    promising prefix is a proof. Where stopping leaves no choice that is at most 2^n states for n boxes, and
    else at most e·n! prefixes. Once the next pass would take longer than costing every order, that is done
    instead. docs/proofs/fixed-order.md proves the rules.

    >>> search_fixed_order(Problem([["*", "x"], ["x", "*"]], "cover", weights=[1, 3]), Budget()).details["order"]
    ['b1', 'b0']
    """
    if problem.variants:
        refuse_variants(problem.variants, "the fixed-order search", (CLASSES, MAX_DEPTH, OPTIONAL_INSPECTION))
        return plain.PlainSearch(problem, budget, parse_without(without, plain.RULES)).solve()
    off = parse_without(without, RULES)
    table = WholeTable(problem)
    record = Record(table, budget, prunes="bound" not in off)
    search: SetSearch | PrefixSearch
    exhaustive: AllSets | AllOrders | None = None
    if problem.stopping.seeks_answer:
        search = SetSearch(IdentifySpace(table), record, off)
    elif not _looks_ahead(problem):
        space = CoverSpace(table)
        search, exhaustive = SetSearch(space, record, off), AllSets(space, record)
    else:
        search, exhaustive = PrefixSearch(table, record, off), AllOrders(table, record)

    if off or (exhaustive and not exhaustive.fits):
        exhaustive = None

    if problem.codes.size > _FEW_CELLS and 0 < budget.remaining() < math.inf:
        record.reserve = min(finishing_seconds(table, table.completed([])) - _GRACE_SECONDS, budget.remaining() / 2)

    width = 1
    while not record.proved and not record.expired():
        search.run(width)
        if record.proved or record.expired():
            break
        if exhaustive and _is_due(exhaustive.worth_states, record.states, search.growth):
            exhaustive.run()
        elif width == search.widest:
            budget.stopped_by = "memory limit"
        width = min(search.widest, width * search.growth)

    order = table.completed(record.prefix)
    policy, used = best_stopping(table, order, math.inf if record.proved else budget.remaining() + _GRACE_SECONDS)
    details = {"order": [problem.boxes[box] for box in order], "boxes_used": used, "states": record.states}
    return Solution(policy, table.scaled.expectation(record.bound), details)


def _looks_ahead(problem: Problem) -> bool:
    """Whether the best stopping rule weighs what was seen against what the rest of the order may bring."""
    return problem.stopping.pays_value or (problem.stopping.gives_up and has_feedback(problem))


def _is_due(worth_states: int, states: int, growth: int) -> bool:
    """Whether to cost every order now. If that takes long, the passes get as long first: the next may be a proof."""
    if worth_states > _MANY_STATES:
        return states >= worth_states
    return states * growth >= max(_FEW_STATES, worth_states)
