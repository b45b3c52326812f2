"""Claim 5.1: `cover` to `identify`."""

from collections.abc import Iterator

import numpy as np

from boxwise.approx.splits import cheapest_covers, require_kind
from boxwise.model.cells import Cells, code_type
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.reductions.reduction import Reduction, Replay, fresh, policy_of_routes, weights_of


class CoverToIdentify(Reduction):
    """A covering cell names its scenario. Weights are kept, so a uniform instance stays uniform.

    The new optimum is no larger, and in each scenario the lift adds at most the cheapest covering box.
    Takes O(n·m) time.

    Source: Chawla, Gergatsouli, McMahan and Tzamos, Claim 5.1.

    Args:
        problem: A table of the `cover` problem. It becomes `original`, and the new table is `instance`.

    Raises:
        NotApplicable: It is another problem, or a mixture.

    >>> CoverToIdentify(Problem([["*", "x"], ["*", "*"]], "cover")).instance.rows()
    [['is 0', 'x'], ['is 1', 'is 1']]
    """

    def __init__(self, problem: Problem) -> None:
        require_kind(problem, "Claim 5.1", "cover")
        self.original = problem
        known, count = len(problem.labels), len(problem.masses)
        own_codes = np.arange(known, known + count, dtype=code_type(known + count))
        self.instance = Problem(
            Cells(
                np.where(problem.codes < problem.covering, own_codes[:, None], problem.codes),
                [*problem.labels, *fresh([f"is {row}" for row in range(count)], problem.labels)],
            ),
            "identify",
            weights=weights_of(problem),
            costs=problem.costs,
            boxes=problem.boxes,
            scenarios=problem.scenarios,
        )

    def ratio(self, alpha: float) -> float:
        return 1 + alpha

    def _lift(self, policy: Policy) -> Policy:
        replay, cheapest = Replay(self.instance, policy), cheapest_covers(self.original)

        def route(row: int) -> Iterator[int]:
            yield from replay.route(row)
            yield cheapest[row] or 0

        return policy_of_routes(self.original, route)
