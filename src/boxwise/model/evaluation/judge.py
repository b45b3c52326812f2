"""The one judge of what a policy costs."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from boxwise.model.errors import InfeasiblePolicy, InputError, excerpt
from boxwise.model.numbers import common_denominator
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture


@dataclass(frozen=True)
class Evaluation:
    """A policy's exact expected cost, and its cost in each scenario (for a mixture, in each component)."""

    cost: Fraction
    scenario_costs: tuple[Fraction, ...]


def evaluate(problem: Problem | Mixture, policy: Policy) -> Evaluation:
    """Run the policy in every scenario. Raises `InfeasiblePolicy` with the scenario in which it fails.

    >>> from boxwise.model.policy import Node
    >>> evaluate(Problem([[0, 12], [25, 0]]), Policy([Node("b1", {"0": 1, "12": 1}), Node()])).cost
    Fraction(7, 1)
    """
    if not isinstance(policy, Policy):
        raise InputError(f"expected a Policy, not {type(policy).__name__}")
    if not isinstance(problem, Problem):
        from boxwise.model.evaluation.mixtures import evaluate_mixture

        return evaluate_mixture(problem, policy)
    boxes = box_numbers(problem.boxes, policy)
    scale = common_denominator(problem.costs)
    whole_costs = {box: int(problem.costs[box] * scale) for box in set(boxes) if box is not None}
    leaves: dict[tuple[int, ...], int] = {}
    costs = []
    for row in range(len(problem.masses)):
        seen = _walk(problem, policy, boxes, row)
        if problem.kind == "identify":
            if (other := leaves.setdefault(tuple(seen.values()), row)) != row:
                raise _failure(problem, row, f"stops while {problem.scenarios[other]!r} is still possible")
            price: Fraction | float = Fraction(0)
        else:
            price = problem.price(min(seen.values())) if seen else problem.start_price
        if not isinstance(price, Fraction):
            wanted = "it is covered" if problem.kind == "cover" else "a finite value was seen"
            raise _failure(problem, row, f"stops before {wanted}")
        costs.append(Fraction(sum(whole_costs[box] for box in seen), scale) + price)
    scale = common_denominator(costs)
    total = sum(m * c.numerator * (scale // c.denominator) for m, c in zip(problem.masses, costs, strict=True))
    return Evaluation(Fraction(total, scale * sum(problem.masses)), tuple(costs))


def box_numbers(boxes: tuple[str, ...], policy: Policy) -> list[int | None]:
    """The number of each node's box, or None where the node stops."""
    number = {name: index for index, name in enumerate(boxes)}
    for index, node in enumerate(policy.nodes):
        if node.box is not None and node.box not in number:
            raise InfeasiblePolicy(f"policy node {index} opens {excerpt(node.box)}, which is no box of the problem")
    return [None if node.box is None else number[node.box] for node in policy.nodes]


def _walk(problem: Problem, policy: Policy, boxes: list[int | None], row: int) -> dict[int, int]:
    """The boxes that the policy opens in one scenario, in order, each with its outcome code."""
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
    return seen


def _failure(problem: Problem, row: int, cause: str) -> InfeasiblePolicy:
    return InfeasiblePolicy(f"in scenario {problem.scenarios[row]!r} the policy {cause}")
