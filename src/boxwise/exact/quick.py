"""A feasible policy and a valid bound at once, for an exact method that is stopped before it has better."""

from fractions import Fraction
from operator import mul

import numpy as np

from boxwise.exact.feasibility import policy_within_cap
from boxwise.model.budget import Budget
from boxwise.model.errors import InfeasiblePolicy
from boxwise.model.evaluation.judge import evaluate
from boxwise.model.growth import State, grow_policy, root_state
from boxwise.model.haste import hurried_when
from boxwise.model.numbers import INF
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.scaling import Scaled, scale_problem
from boxwise.model.solution import Solution

_CELLS_A_STEP = 1 << 16


def quick_solution(problem: Problem, budget: Budget) -> Solution:
    """A greedy policy, and a simple bound. Raises `NoPolicy` if a cap on depth admits none."""
    if problem.choices:
        from boxwise.exact.uncertain.search import quick_solution as quick_uncertain

        return quick_uncertain(problem)
    scaled = scale_problem(problem)
    policy = greedy_policy(problem, scaled, budget)
    if problem.depth_cap is not None:
        try:
            evaluate(problem, policy)
        except InfeasiblePolicy:
            policy = policy_within_cap(problem, budget)
    return Solution(policy, simple_bound(problem, scaled))


def simple_bound(problem: Problem, scaled: Scaled) -> Fraction:
    """What one pays who knows the scenario, or where that is no bound, the cost of the cheapest box."""
    if "clairvoyant" not in problem.stopping.bounds:
        bound = 0 if root_state(problem).best < INF else scaled.mass * min(scaled.costs)  # a first box is needed
    else:
        start = INF if scaled.start_price is None else scaled.start_price
        totals = clairvoyant_totals(problem, scaled)
        bound = int(sum(map(mul, problem.masses, [total if total < start else start for total in totals])))
    return scaled.expectation(bound)


def clairvoyant_totals(problem: Problem, scaled: Scaled) -> list[int | float]:
    """For each scenario, the least that one pays for a box and its price who knows the scenario, scaled, or `inf`."""
    by_cost: dict[int, list[int]] = {}
    for box, cost in enumerate(scaled.costs):
        by_cost.setdefault(0 if problem.stopping.takes_unopened else cost, []).append(box)
    # Python integers only where they are needed, since they are slow.
    unreached = 2 * scaled.never
    whole = np.int64 if unreached < 1 << 61 else object
    prices = np.array([unreached if price is None else price for price in scaled.prices], dtype=whole)
    totals = np.full(len(problem.masses), unreached, dtype=whole)
    for cost, boxes in by_cost.items():
        totals = np.minimum(totals, prices[problem.codes[:, boxes].min(axis=1)] + cost)
    return [total if total < unreached else INF for total in totals.tolist()]


def greedy_policy(problem: Problem, scaled: Scaled, budget: Budget) -> Policy:
    """Opens the box with the most progress per cost. Floats only rank boxes here; they cost nothing."""
    top = scaled.never
    costs = np.array([cost / top for cost in scaled.costs]) + 1e-300
    prices = np.array([INF if price is None else price / top for price in scaled.prices])
    weights = np.array([mass / scaled.mass for mass in problem.masses]) + 1e-100

    def choose(state: State) -> int | None:
        rows, price = state.rows, problem.stop_price(state.rows, state.best)
        best = INF if price == INF else float(Fraction(price) * scaled.scale / top)
        first = problem.codes[rows[0]]
        if len(rows) == 1:
            box = int((costs + prices[first]).argmin())
            return box if costs[box] + prices[first[box]] < best and box not in state.opened else None
        promising = (first != problem.codes[rows[-1]]) | (prices[first] < best)
        promising[list(state.opened)] = False
        boxes = np.flatnonzero(promising)
        if len(boxes) == 0:
            return _any_useful_box(problem, state)
        boxes = boxes[: max(8, _CELLS_A_STEP // len(rows))]
        cells, share = problem.codes[np.ix_(rows, boxes)], weights[rows] / weights[rows].sum()
        if best < INF:
            saving = share @ np.maximum(best - prices[cells], 0) - costs[boxes]
            return int(boxes[saving.argmax()]) if saving.max() > 0 else None
        ended = share @ (prices[cells] < INF)
        split = 1 - np.maximum(alike := share @ (cells == cells[0]), share @ (cells == cells[-1]))
        return int(boxes[((ended + np.minimum(split, alike) + 1e-9) / costs[boxes]).argmax()])

    with hurried_when(budget.expired):
        return grow_policy(problem, choose)


def _any_useful_box(problem: Problem, state: State) -> int | None:
    if problem.stop_price(state.rows, state.best) < INF:
        return None
    cells = problem.codes[state.rows]
    return int((cells != cells[0]).any(axis=0).argmax())
