"""A table as arrays of whole numbers, and the best stopping rule for a given order of its boxes."""

import math
import time
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from boxwise.model.collector import collector_paused
from boxwise.model.completion import chain_of
from boxwise.model.policy import Policy, PolicyBuilder
from boxwise.model.problem import Problem
from boxwise.model.scaling import scale_problem

Array: TypeAlias = NDArray[Any]

_SAMPLE_CELLS = 1 << 22
# Rough times to build and evaluate a policy. They bear only on runs that a time limit stops.
_SECONDS_A_NODE, _SECONDS_AN_OPENING, _SECONDS_A_SCENARIO = 6e-6, 1e-6, 8e-6


class WholeTable:
    """Masses, costs and prices in int64 where no total can overflow it, and else as Python integers.

    Where stopping is not allowed, its price is `forbidden`. That is more than it costs to open every box and
    stop then, so no best rule pays it.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.scaled = scaled = scale_problem(problem)
        self.forbidden = sum(scaled.costs) + max(price or 0 for price in (*scaled.prices, scaled.start_price)) + 1
        largest = 8 * self.forbidden * scaled.mass
        self.dtype = np.dtype(np.int64 if largest < 2**63 else object)
        self.masses = self.array(problem.masses)
        self.costs = self.array(scaled.costs)
        self.prices = self.array([self.forbidden if price is None else price for price in scaled.prices])
        self.start_price = self.forbidden if scaled.start_price is None else scaled.start_price
        self.longest = len(scaled.costs) if problem.depth_cap is None else min(problem.depth_cap, len(scaled.costs))

    def array(self, numbers: Sequence[int]) -> Array:
        """These numbers in the table's type."""
        return np.array(numbers, dtype=self.dtype)

    def completed(self, prefix: Sequence[int]) -> list[int]:
        """The prefix, then the other boxes by a rough guess at their use per cost."""
        codes = self.problem.codes[:: 1 + self.problem.codes.size // _SAMPLE_CELLS]
        if self.problem.stopping.seeks_answer:
            use = (codes != np.roll(codes, 1, axis=0)).mean(axis=0)
        else:
            use = (1 - self.prices / self.forbidden).astype(float)[codes].mean(axis=0)
        guess = np.argsort((self.costs / self.forbidden).astype(float) / (use + 1e-9), kind="stable")
        return list(dict.fromkeys([*prefix, *guess.tolist()]))


@dataclass
class _Step:
    """The groups of scenarios that look alike after one more box."""

    parents: Array
    codes: Array
    sizes: Array
    masses: Array
    stopping: Array


@collector_paused()
def best_stopping(table: WholeTable, order: Sequence[int], seconds: float = math.inf) -> tuple[Policy, int]:
    """The cheapest policy that follows this order, and the most boxes that it opens.

    The order must let every scenario stop.
    If that would take over `seconds` to build and evaluate, the policy stops as soon as it may past some depth.
    """
    if seconds < math.inf and table.problem.stopping.mark:  # stopping leaves no choice, so feedback need not part rows
        policy = chain_of(table.problem, order)
        return policy, len(policy.nodes) - 1
    started, problem, steps = time.perf_counter(), table.problem, _unfold(table, order)
    goes_on = _choices(table, order, steps, len(steps))
    seconds -= 2 * (time.perf_counter() - started)
    if (horizon := int(_seconds_by_depth(steps, goes_on).searchsorted(seconds))) < len(steps):
        goes_on = _choices(table, order, steps, max(1, horizon))

    used = sum(bool(flags.any()) for flags in goes_on)
    builder, handles = PolicyBuilder(), dict[int, int]()
    for depth in reversed(range(used)):
        below, branches = steps[depth + 1], dict[int, dict[str, int]]()
        for group in np.flatnonzero(goes_on[depth][below.parents]).tolist():
            label = problem.labels[below.codes.item(group)]
            branches.setdefault(below.parents.item(group), {})[label] = handles.get(group, builder.STOP)
        handles = {group: builder.open(problem.boxes[order[depth]], nexts) for group, nexts in branches.items()}
    return builder.finish(handles.get(0, builder.STOP)), used


def finishing_seconds(table: WholeTable, order: Sequence[int]) -> float:
    """About how long it takes to find, build and evaluate the best policy for this order."""
    if table.problem.stopping.mark:
        return 0.0  # see `best_stopping`
    started, steps = time.perf_counter(), _unfold(table, order)
    building = float(_seconds_by_depth(steps, _choices(table, order, steps, len(steps)))[-1])
    return building + 2 * (time.perf_counter() - started)


def _choices(table: WholeTable, order: Sequence[int], steps: list[_Step], horizon: int) -> list[Array]:
    """At each depth, the groups that are reached and go on. From the horizon on, only those go on that must."""
    goes_on = [np.zeros(len(step.masses), dtype=bool) for step in steps]
    values = steps[-1].stopping
    for depth in reversed(range(len(steps) - 1)):
        step, parents = steps[depth], steps[depth + 1].parents
        starts = _run_starts(parents)
        groups = parents[starts]
        masses, stopping = step.masses[groups], step.stopping[groups]
        going = masses * table.scaled.costs[order[depth]] + np.add.reduceat(values, starts)
        better = going < stopping if depth < horizon else stopping == masses * table.forbidden
        goes_on[depth][groups] = better
        values = step.stopping.copy()
        values[groups[better]] = going[better]
    for depth in range(1, len(steps)):
        goes_on[depth] &= goes_on[depth - 1][steps[depth].parents]
    return goes_on


def _seconds_by_depth(steps: list[_Step], goes_on: list[Array]) -> Array:
    """About how long the policy takes to build and evaluate, down to each depth."""
    seconds = [
        flags.sum() * _SECONDS_A_NODE + step.sizes[flags].sum() * _SECONDS_AN_OPENING
        for step, flags in zip(steps, goes_on, strict=True)
    ]
    return np.cumsum([seconds[0] + steps[0].sizes[0] * _SECONDS_A_SCENARIO, *seconds[1:]])


def _unfold(table: WholeTable, order: Sequence[int]) -> list[_Step]:
    """Split the scenarios box by box, leaving behind each group that no further box can repay."""
    problem = table.problem
    rows = np.arange(len(problem.masses))
    groups, answers = np.zeros_like(rows), problem.answers
    least_prices = table.prices[problem.codes.min(axis=1)] if answers is None else np.zeros_like(table.masses)
    prices = table.array([0 if problem.is_settled(rows) else table.start_price])
    masses = table.array([table.scaled.mass])
    starts = groups[:1]
    steps = [_Step(starts, starts, np.array([len(rows)]), masses, _stopping(table, rows, starts, masses, prices))]
    for box in order:
        at_best = table.masses[rows] * (least_prices[rows] + table.scaled.costs[box])
        hopeful = np.add.reduceat(at_best, starts) < steps[-1].stopping
        rows, groups = rows[hopeful[groups]], groups[hopeful[groups]]
        if not len(rows):
            break
        keys = groups * len(problem.labels) + problem.codes[rows, box]
        by_key = keys.argsort(kind="stable")
        rows, starts = rows[by_key], _run_starts(keys[by_key])
        parents, codes, sizes = groups[starts], problem.codes[rows[starts], box], np.diff(starts, append=len(rows))
        prices = np.minimum(prices[parents], table.prices[codes])
        if answers is not None:
            prices[np.minimum.reduceat(answers[rows], starts) == np.maximum.reduceat(answers[rows], starts)] = 0
        groups, masses = np.repeat(np.arange(len(starts)), sizes), np.add.reduceat(table.masses[rows], starts)
        steps.append(_Step(parents, codes, sizes, masses, _stopping(table, rows, starts, masses, prices)))
    return steps


def _stopping(table: WholeTable, rows: Array, starts: Array, masses: Array, prices: Array) -> Array:
    """What each group pays to stop, given the lowest price that it has seen."""
    totals: Array = masses * prices
    for column in table.problem.codes.T if table.problem.stopping.takes_unopened else ():
        values = table.prices[column[rows]]
        may_take = np.maximum.reduceat(values, starts) < table.forbidden
        totals = np.where(may_take, np.minimum(totals, np.add.reduceat(table.masses[rows] * values, starts)), totals)
    return totals


def _run_starts(keys: Array) -> Array:
    """Where each run of equal keys starts."""
    marks = np.ones(len(keys), dtype=bool)
    np.not_equal(keys[1:], keys[:-1], out=marks[1:])
    return marks.nonzero()[0]
