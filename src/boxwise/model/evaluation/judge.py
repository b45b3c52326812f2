"""The one judge of what a policy costs."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from operator import mul
from typing import TYPE_CHECKING

from boxwise.model.errors import InfeasiblePolicy, InputError, excerpt
from boxwise.model.kinds.base import FREE
from boxwise.model.numbers import Value, common_denominator
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture


@dataclass(frozen=True)
class Evaluation:
    """What a policy costs, exactly.

    Attributes:
        cost: The expected cost.
        scenario_costs: The cost in each of `problem.scenarios`, or in each component of a mixture.
    """

    cost: Fraction
    scenario_costs: tuple[Fraction, ...]


def evaluate(problem: Problem | Mixture, policy: Policy) -> Evaluation:
    """Run the policy in every scenario. Every cost that Boxwise reports comes from here.

    Args:
        problem: The table or the mixture.
        policy: The policy, which finds its boxes and outcomes by name.

    Returns:
        An `Evaluation`, with the exact expected `cost`.

    Raises:
        InfeasiblePolicy: The policy is no solution. The message names a scenario in which it fails.

    >>> from boxwise.model.policy import Node
    >>> evaluate(Problem([[0, 12], [25, 0]]), Policy([Node("b1", {"0": 1, "12": 1}), Node()])).cost
    Fraction(7, 1)
    """
    if not isinstance(policy, Policy):
        raise InputError(f"expected a Policy, not {type(policy).__name__}")
    boxes = box_numbers(problem.boxes, policy)
    if not isinstance(problem, Problem):
        if problem.variants:
            return evaluate(problem.to_table(), policy)
        from boxwise.model.evaluation.mixtures import component_costs

        costs = component_costs(problem, policy, boxes)
        return Evaluation(sum(map(mul, problem.weights, costs), Fraction(0)), costs)
    if problem.choices:
        from boxwise.model.evaluation.uncertain import scenario_costs

        costs = scenario_costs(problem, policy, boxes)
    else:
        costs = _scenario_costs(problem, policy, boxes)
    # On one denominator, since adding a million fractions is slow.
    scale = common_denominator(costs)
    total = sum(m * c.numerator * (scale // c.denominator) for m, c in zip(problem.masses, costs, strict=True))
    return Evaluation(Fraction(total, scale * sum(problem.masses)), costs)


def box_numbers(boxes: tuple[str, ...], policy: Policy) -> list[int | None]:
    """The number of each node's box, or None where the node stops."""
    number = {name: index for index, name in enumerate(boxes)}
    for index, node in enumerate(policy.nodes):
        if node.box is not None and node.box not in number:
            raise InfeasiblePolicy(f"policy node {index} opens {excerpt(node.box)}, which is no box of the problem")
    return [None if node.box is None else number[node.box] for node in policy.nodes]


def _scenario_costs(problem: Problem, policy: Policy, boxes: list[int | None]) -> tuple[Fraction, ...]:
    """Scenarios that see the same outcomes end at the same leaf, and the problem's kind prices stopping there."""
    scale = common_denominator(problem.costs)
    whole_costs = {box: int(problem.costs[box] * scale) for box in set(boxes) if box is not None}
    leaves: dict[tuple[int, ...], tuple[int, int, list[int]]] = {}
    for row in range(len(problem.masses)):
        seen, node = _walk(problem, policy, boxes, row)
        if (outcomes := tuple(seen.values())) not in leaves:
            leaves[outcomes] = node, sum(whole_costs[box] for box in seen), []
        leaves[outcomes][2].append(row)
    costs = [FREE] * len(problem.masses)
    for outcomes, (node, paid, rows) in leaves.items():
        if problem.depth_cap is not None and len(outcomes) > problem.depth_cap:
            raise _failure(problem, rows[0], f"opens {len(outcomes)} boxes, past --max-depth {problem.depth_cap}")
        best = problem.price(min(outcomes)) if outcomes else problem.start_price
        for sharing, price in _prices(problem, policy.nodes[node].take, rows, best):
            cost = Fraction(paid, scale) + price
            for row in sharing:
                costs[row] = cost
    return tuple(costs)


def _prices(problem: Problem, take: str | None, rows: list[int], best: Value) -> Iterator[tuple[list[int], Fraction]]:
    """What the scenarios at one leaf pay for stopping. Unless the leaf says what it takes, it takes the best."""
    box = None
    if take is not None:
        if not problem.stopping.takes_unopened or take not in problem.boxes:
            cause = "which is no box" if take not in problem.boxes else "which needs --optional-inspection"
            raise _failure(problem, rows[0], f"takes {excerpt(take)} unopened, {cause}")
        box = problem.boxes.index(take)
    elif (offer := problem.offer(rows)) is not None and offer.price < best:
        box = offer.box
    if box is None:
        if not isinstance(price := FREE if problem.is_settled(rows) else best, Fraction):
            raise _failure(problem, *problem.stopping.unfinished(problem, rows))
        yield rows, price
        return
    for row in rows:
        if not isinstance(price := problem.price(problem.codes.item(row, box)), Fraction):
            raise _failure(problem, row, f"takes {problem.boxes[box]!r} unopened, where it is inf")
        yield [row], price


def _walk(problem: Problem, policy: Policy, boxes: list[int | None], row: int) -> tuple[dict[int, int], int]:
    """The boxes that the policy opens in one scenario, in order, each with its outcome code; and its last node."""
    seen: dict[int, int] = {}
    at = 0
    while (box := boxes[at]) is not None:
        if box in seen:
            raise _failure(problem, row, f"opens box {problem.boxes[box]!r} twice")
        seen[box] = problem.codes.item(row, box)
        label = problem.labels[seen[box]]
        if label not in policy.nodes[at].next:
            raise _failure(problem, row, f"has no branch for {excerpt(label)} in box {problem.boxes[box]!r}")
        at = policy.nodes[at].next[label]
    return seen, at


def _failure(problem: Problem, row: int, cause: str) -> InfeasiblePolicy:
    return InfeasiblePolicy(f"in scenario {problem.scenarios[row]!r} the policy {cause}")
