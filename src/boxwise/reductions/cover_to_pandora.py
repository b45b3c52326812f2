"""Claim 4.1: `cover` is a special case of `pandora`."""

import math
from itertools import chain

from boxwise.approx.splits import boxes_by_cost, require_kind
from boxwise.model.cells import Cells
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.reductions.reduction import Reduction, Replay, policy_of_routes, weights_of


class CoverToPandora(Reduction):
    """A covering cell holds 0, and each feedback its own value above `large`, the cost of opening everything.

    The optima are equal, and in no scenario does the lift cost more than the policy. Takes O(n·m) time.

    Source: Chawla, Gergatsouli, McMahan and Tzamos, Claim 4.1.

    Args:
        problem: A table of the `cover` problem. It becomes `original`, and the new table is `instance`.

    Raises:
        NotApplicable: It is another problem, or a mixture.

    >>> CoverToPandora(Problem([["*", "x"], ["y", "*"]], "cover")).instance.labels
    ('0', '3', '4')
    """

    def __init__(self, problem: Problem) -> None:
        require_kind(problem, "Claim 4.1", "cover")
        self.original, self.large = problem, math.ceil(sum(problem.costs))
        self.instance = Problem(
            Cells(problem.codes, [0, *(self.large + code for code in range(1, len(problem.labels)))]),
            weights=weights_of(problem),
            costs=problem.costs,
            boxes=problem.boxes,
            scenarios=problem.scenarios,
            merge=False,
        )

    def ratio(self, alpha: float) -> float:
        return alpha

    def _lift(self, policy: Policy) -> Policy:
        # A policy that stops uncovered pays more than `large`, which is enough to go on until covered.
        replay, rest = Replay(self.instance, policy), boxes_by_cost(self.original)
        return policy_of_routes(self.original, lambda row: chain(replay.route(row), rest))
