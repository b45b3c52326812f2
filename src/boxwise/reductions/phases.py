"""Algorithms 1 to 3 (Lemmas 4.5 and 4.4): `pandora` to `threshold` or uniform `threshold`, in phases."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import chain
from typing import Any, Final

import numpy as np

from boxwise.approx.oracles import Oracle, OracleChoice
from boxwise.approx.splits import require_kind
from boxwise.model.budget import Budget
from boxwise.model.errors import InputError, excerpt
from boxwise.model.numbers import Number, common_denominator, format_decimal, parse_finite
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.reductions.reduction import Replay, check_size, policy_of_routes
from boxwise.registry.options import DEFAULT_PRECISION

UNCOVERED: Final = Fraction(1, 5)  # the share that a phase of Algorithm 1 may leave
UNIFORM_UNCOVERED: Final = Fraction(1, 10)  # δ of Algorithm 2
LOW_PROBABILITY: Final = Fraction(1, 10)  # c of Algorithm 2
_FINEST_PRECISION: Final = Fraction(1, 10**9)
_HOPELESS: Final = 1 << 20  # times the cost of opening everything, where doubling ends


@dataclass(frozen=True)
class Phase:
    """One phase. Rows number the scenarios of the `pandora` problem."""

    threshold: Fraction
    instance: Problem  # what the oracle was given
    origin: tuple[int, ...]  # the row that each scenario of the instance stands for
    policy: Policy  # what the oracle answered
    routes: dict[int, tuple[int, ...]]  # for each row that reaches the phase, the boxes that it looks at
    covered: frozenset[int]  # the rows that find a value of at most T within cost T
    uncovered_share: Fraction  # of the instance
    failed_threshold: Fraction | None = None  # the largest tried below; None if no smaller one can pass
    oracle_calls: int = 1

    @property
    def set_aside(self) -> frozenset[int]:
        """The rows that reach the phase and that the oracle did not see, for their low probability."""
        return frozenset(self.routes).difference(self.origin)


@dataclass(frozen=True)
class Phases:
    """The phases, and the `pandora` policy that runs one after the other."""

    original: Problem
    phases: tuple[Phase, ...]
    policy: Policy
    precision: Fraction

    def summary(self) -> list[dict[str, Any]]:
        """Each phase's threshold, the probability that reaches it and that it covers, and the share covered."""
        masses, lines = self.original.masses, []
        for phase in self.phases:
            reached, covered = sum(masses[row] for row in phase.routes), sum(masses[row] for row in phase.covered)
            lines.append(
                {
                    "threshold": phase.threshold,
                    "reached_mass": Fraction(reached, sum(masses)),
                    "covered_mass": Fraction(covered, sum(masses)),
                    "covered_share": Fraction(covered, reached),
                    "scenarios": len(phase.routes),
                    "oracle_scenarios": len(phase.origin),
                    "oracle_calls": phase.oracle_calls,
                }
            )
        return lines


def run_phases(
    problem: Problem,
    oracle: OracleChoice = "ranking",
    *,
    uniform: bool = False,
    precision: Number = DEFAULT_PRECISION,
    budget: Budget | None = None,
) -> Phases:
    """Solve `pandora` in phases of rising thresholds. Each finds a threshold T at which the oracle's policy covers
    most of what is left.

    Guarantee: O(α·log α) for an α-approximate oracle.
    Time: O(log 1/p_min) phases, each of O(log(α·n/precision)) oracle calls as a rule.
    Source: Chawla, Gergatsouli, McMahan and Tzamos, Algorithms 1 and 2.

    Args:
        problem: A table of the `pandora` problem.
        oracle: A method for `threshold`: a name from `methods()`, or a function from a problem to a policy.
        uniform: Run Algorithm 2, whose oracle sees equal weights only, in place of Algorithm 1.
        precision: Each T is within a factor 1 + `precision` of one at which the oracle's policy covers too little.
        budget: The time, memory and threads of the whole run. By default time has no limit.

    Returns:
        The `policy` and its `phases`. Each has its `threshold`, the oracle's `instance` and `policy`, each
        scenario's boxes (`routes`), and the scenarios `covered` and `set_aside`.

    Raises:
        NotApplicable: It is another problem, or the oracle does not serve `threshold`.
        InputError: The precision is not from 1e-9 to 1.

    >>> [phase.threshold for phase in run_phases(Problem([[3, 12], [25, 3]])).phases]
    [Fraction(3, 1)]
    """
    require_kind(problem, "the reduction in phases", "pandora")
    if not _FINEST_PRECISION <= (gap := parse_finite(precision, "precision")) <= 1:
        raise InputError(f"the precision must be from 1e-9 to 1, not {excerpt(precision)}")
    ask = oracle if isinstance(oracle, Oracle) else Oracle(oracle, budget or Budget())
    ask.require("threshold")
    needs, rows, phases = least_thresholds(problem), list(range(len(problem.masses))), []
    allowed = UNIFORM_UNCOVERED if uniform else UNCOVERED
    hopeless = _HOPELESS * (sum(problem.costs) + max(needs) + _least_positive(problem))
    while rows:
        origin = expand(problem, likely_rows(problem, rows)) if uniform else rows
        part = problem.restrict(origin, [1] * len(origin) if uniform else None)
        # Below the least positive number only free boxes and zeros count, so all such thresholds act alike.
        start = _quantile([needs[row] for row in origin], part.masses, 1 - allowed) or _least_positive(problem) / 2
        attempt = _attempt(problem, rows, part, tuple(origin), ask)
        phases.append(_search(attempt, allowed, start, hopeless, gap, ask))
        rows = [row for row in rows if row not in phases[-1].covered]
    policy = policy_of_routes(problem, lambda row: chain.from_iterable(p.routes.get(row, ()) for p in phases))
    return Phases(problem, tuple(phases), policy, gap)


def likely_rows(problem: Problem, rows: Sequence[int]) -> list[int]:
    """Those of the rows whose probability among them exceeds c/|rows|."""
    unlikely = LOW_PROBABILITY * sum(problem.masses[row] for row in rows) / len(rows)
    return [row for row in rows if problem.masses[row] > unlikely]


def expand(problem: Problem, rows: Sequence[int]) -> list[int]:
    """Algorithm 3: each row ⌈p/p_min⌉ times, so that equally likely copies stand for the weights."""
    least = min(problem.masses[row] for row in rows)
    copies = [-(-problem.masses[row] // least) for row in rows]
    check_size("Algorithm 3", sum(copies), len(problem.boxes))
    return [row for row, count in zip(rows, copies, strict=True) for _ in range(count)]


def least_thresholds(problem: Problem) -> list[Fraction]:
    """For each scenario, the least T at which any policy can cover it: the least max(value, cost) of a box."""
    costs = sorted(set(problem.costs))
    span = len(costs) + 1  # ranks: the costs up to each value, then that value
    rank_of = {cost: bisect_left(problem.values, cost) * span + place for place, cost in enumerate(costs)}
    least = np.full(len(problem.masses), np.iinfo(np.int64).max)
    for column, cost in zip(problem.codes.T, problem.costs, strict=True):
        least = np.minimum(least, np.maximum(column.astype(np.int64) * span + span - 1, rank_of[cost]))
    places = (divmod(rank, span) for rank in least.tolist())
    return [Fraction(problem.values[code]) if place == span - 1 else costs[place] for code, place in places]


def _least_positive(problem: Problem) -> Fraction:
    numbers = (*problem.costs, *problem.values[:2])
    return min((number for number in numbers if isinstance(number, Fraction) and number), default=Fraction(1))


def _quantile(needs: list[Fraction], masses: Sequence[int], share: Fraction) -> Fraction:
    """The least need that at least this share of the mass does not exceed."""
    missing = share * sum(masses)
    for need, mass in sorted(zip(needs, masses, strict=True)):
        if (missing := missing - mass) <= 0:
            return need
    raise AssertionError("the share is at most 1")


def _attempt(
    problem: Problem, rows: list[int], part: Problem, origin: tuple[int, ...], oracle: Oracle
) -> Callable[[Fraction], Phase]:
    """The function that runs the oracle at one threshold, and cuts its policy off at that cost."""
    scale = common_denominator(problem.costs)
    costs = [int(cost * scale) for cost in problem.costs]

    def attempt(threshold: Fraction) -> Phase:
        instance = part.with_threshold(threshold)
        policy = oracle(instance)
        replay, covering = Replay(problem, policy), bisect_right(problem.values, threshold)
        allowance, routes, covered = int(threshold * scale), {}, set()
        for row in rows:
            left, route = allowance, []
            for box in replay.route(row):
                if (left := left - costs[box]) < 0:
                    break
                route.append(box)
                if problem.codes.item(row, box) < covering:
                    covered.add(row)
                    break
            routes[row] = tuple(route)
        missed = sum(mass for row, mass in zip(origin, part.masses, strict=True) if row not in covered)
        return Phase(
            threshold, instance, origin, policy, routes, frozenset(covered), Fraction(missed, sum(part.masses))
        )

    return attempt


def _search(
    attempt: Callable[[Fraction], Phase],
    allowed: Fraction,
    start: Fraction,
    hopeless: Fraction,
    precision: Fraction,
    oracle: Oracle,
) -> Phase:
    """Double from `start` until a threshold passes, then bisect between it and the last that failed."""
    failed, passing, calls = None, attempt(start), 1
    while passing.uncovered_share > allowed:
        if (failed := passing.threshold) > hopeless:
            raise InputError(
                f"oracle {oracle.method.name!r} leaves more than {allowed} of the mass uncovered at every threshold "
                f"tried, up to {format_decimal(failed)}: it gives up where opening every box would be far cheaper"
            )
        passing, calls = attempt(2 * failed), calls + 1
    while failed is not None and passing.threshold > failed * (1 + precision) and not oracle.budget.expired():
        middle, calls = attempt((failed + passing.threshold) / 2), calls + 1
        if middle.uncovered_share > allowed:
            failed = middle.threshold
        else:
            passing = middle
    return replace(passing, failed_threshold=failed, oracle_calls=calls)
