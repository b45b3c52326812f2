"""A policy on a table with uncertain cells, in time linear in its nodes for each scenario and depth."""

from collections.abc import Iterator
from fractions import Fraction

from boxwise.model.errors import InfeasiblePolicy, excerpt
from boxwise.model.numbers import common_denominator
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.uncertainty import rows_in


def scenario_costs(problem: Problem, policy: Policy, boxes: list[int | None]) -> tuple[Fraction, ...]:
    """The expected cost in each scenario. Stopping is free wherever it is allowed."""
    assert problem.uncertainty is not None
    scale = common_denominator(problem.costs)
    costs = [int(cost * scale) for cost in problem.costs]
    totals = (
        sum(count * costs[box] for _, box, count in visits(problem, policy, boxes, row) if box is not None)
        for row in range(len(problem.masses))
    )
    return tuple(
        Fraction(total, scale * all_) for total, all_ in zip(totals, problem.uncertainty.specimens, strict=True)
    )


def visits(
    problem: Problem, policy: Policy, boxes: list[int | None], row: int
) -> Iterator[tuple[int, int | None, int]]:
    """For each node that a scenario reaches at each depth: the depth, its box, and how many specimens get there.

    Paths that meet in a node go on as one, with the union of the boxes that they opened and of the scenarios that
    they left possible. Each fault that is checked is in a union just if it is in one of the paths.
    """
    table = problem.uncertainty
    assert table is not None

    def failure(cause: str) -> InfeasiblePolicy:
        return InfeasiblePolicy(f"in scenario {problem.scenarios[row]!r} the policy {cause}")

    layer, depth = {0: (table.specimens[row], 0, table.everyone)}, 0
    while layer:
        following: dict[int, tuple[int, int, int]] = {}
        for at, (count, opened, possible) in layer.items():
            node, box = policy.nodes[at], boxes[at]
            yield depth, box, count
            if box is None:
                if node.take:
                    raise failure(f"takes {excerpt(node.take)} unopened, which needs --optional-inspection")
                if rivals := possible & table.rivals[row]:
                    raise failure(problem.stopping.unfinished(problem, [row, next(rows_in(rivals))])[1])
                continue
            if opened >> box & 1:
                raise failure(f"opens box {node.box!r} twice")
            if depth == problem.depth_cap:
                raise failure(f"may open {depth + 1} boxes, past --max-depth {depth}")
            outcomes = table.outcomes(row, box)
            for code in outcomes:
                if (child := node.next.get(problem.labels[code])) is None:
                    raise failure(f"has no branch for {excerpt(problem.labels[code])} in box {node.box!r}")
                other_count, other_opened, other_possible = following.get(child, (0, 0, 0))
                following[child] = (
                    other_count + count // len(outcomes),
                    other_opened | opened | 1 << box,
                    other_possible | possible & table.showing[box][code],
                )
        layer, depth = following, depth + 1
