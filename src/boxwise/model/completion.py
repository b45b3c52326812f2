"""Finishing a policy when there is no time to ask its rule: all open branches at once, a level at a time."""

from bisect import bisect_left
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from boxwise.model.collector import collector_paused
from boxwise.model.haste import GRACE_SECONDS, Overdue
from boxwise.model.numbers import INF
from boxwise.model.policy import Policy, PolicyBuilder
from boxwise.model.problem import Problem
from boxwise.model.uncertainty import RowSet, row_set, rows_in

_SAMPLE_CELLS = 1 << 20  # enough to rank the boxes, in a few milliseconds
_SECONDS_A_VISIT = 8e-6  # of one scenario to one node of an order, which is built, evaluated and counted


@collector_paused()
def complete(problem: Problem, sets: Sequence[NDArray[np.intp]], builder: PolicyBuilder) -> list[int]:
    """For each set of scenarios in which stopping is not yet allowed, the node of a policy that stops once it is.

    A set opens a box that lets its first scenario stop, or that tells two of its answers apart. No open box does that.
    """
    if not sets:
        return []
    if problem.choices:
        if sum(order_seconds(problem, len(rows)) for rows in sets) > GRACE_SECONDS:
            raise Overdue
        return in_one_order(problem, [row_set(rows.tolist()) for rows in sets], builder)
    codes, answers, outcomes = problem.codes, problem.answers, len(problem.labels)
    priced = bisect_left(range(outcomes), True, key=lambda code: problem.price(code) == INF)
    ranked = _by_use_per_cost(problem, priced)
    rows, sizes = np.concatenate(sets), np.array([len(one) for one in sets])
    if answers is not None:  # so that a set's first and last rows differ in their answers if any do
        rows = rows[np.lexsort((answers[rows], np.repeat(np.arange(len(sizes)), sizes)))]
    levels = []
    while len(rows):
        ends, owners = sizes.cumsum(), np.repeat(np.arange(len(sizes)), sizes)
        first = codes[rows[ends - sizes]]
        useful = first < priced if answers is None else first != codes[rows[ends - 1]]
        boxes = ranked[useful[:, ranked].argmax(axis=1)]
        keys = owners * outcomes + codes[rows, boxes[owners]]
        rows = rows[keys.argsort(kind="stable")]
        parts, sizes = np.unique(keys, return_counts=True)
        (parents, shown), ends = np.divmod(parts, outcomes), sizes.cumsum()
        goes_on = shown >= priced if answers is None else answers[rows[ends - sizes]] != answers[rows[ends - 1]]
        levels.append((boxes.tolist(), parents.tolist(), shown.tolist(), goes_on.tolist()))
        rows, sizes = rows[np.repeat(goes_on, sizes)], sizes[goes_on]

    nodes: list[int] = []
    for opened, *branches in reversed(levels):
        below, children = iter(nodes), [dict[str, int]() for _ in opened]
        for parent, code, going in zip(*branches, strict=True):
            children[parent][problem.labels[code]] = next(below) if going else builder.STOP
        nodes = [builder.open(problem.boxes[box], nexts) for box, nexts in zip(opened, children, strict=True)]
    return nodes


def chain_of(problem: Problem, order: Iterable[int]) -> Policy:
    """Open these boxes in turn, blind to feedback, until one covers or none is left. It has one node a box."""
    rows, steps = np.arange(len(problem.masses)), []
    for box in order:
        if not len(rows):
            break
        shown = problem.codes[rows, box]
        steps.append((box, np.unique(shown).tolist()))
        rows = rows[shown >= problem.covering]
    builder, rest = PolicyBuilder(), PolicyBuilder.STOP
    for box, codes in reversed(steps):
        children = {problem.labels[code]: builder.STOP if code < problem.covering else rest for code in codes}
        rest = builder.open(problem.boxes[box], children)
    return builder.finish(rest)


def order_seconds(problem: Problem, scenarios: int) -> float:
    """Roughly how long `in_one_order` and the evaluator take for a set of this many scenarios."""
    return _SECONDS_A_VISIT * scenarios * min(len(problem.boxes), scenarios)


def in_one_order(problem: Problem, sets: Sequence[RowSet], builder: PolicyBuilder) -> list[int]:
    """The same with uncertain cells, where a tree can be exponential: each set opens boxes that part all its rivals.

    No open box is among them, since every scenario that is left can show what that one showed.
    """
    table = problem.uncertainty
    assert table is not None
    doubt = table.sizes.sum(axis=0).tolist()
    boxes = sorted(range(len(doubt)), key=lambda box: (problem.costs[box], doubt[box])) if sets else []
    nodes = []
    for members in sets:
        untold = {row: rivals for row in rows_in(members) if (rivals := table.rivals[row] & members)}
        node = builder.STOP
        for box in boxes:
            if not untold:
                break
            apart, cell = table.apart[box], table.cells.item
            still = {row: left for row, rivals in untold.items() if (left := rivals & ~apart[cell(row, box)])}
            if still != untold:
                shown = (problem.labels[code] for code, rows in table.showing[box].items() if rows & members)
                node, untold = builder.open(problem.boxes[box], dict.fromkeys(shown, node)), still
        nodes.append(node)
    return nodes


def _by_use_per_cost(problem: Problem, priced: int) -> NDArray[np.intp]:
    """The boxes by a rough guess: how often one splits neighbouring rows, or how low its codes with a price are."""
    sample = problem.codes[:: 1 + problem.codes.size // _SAMPLE_CELLS].astype(np.int64)
    worth = sample != np.roll(sample, 1, axis=0) if problem.stopping.seeks_answer else np.maximum(priced - sample, 0)
    use = worth.sum(axis=0).tolist()
    return np.array(sorted(range(len(use)), key=lambda box: problem.costs[box] / (use[box] + 1)))
