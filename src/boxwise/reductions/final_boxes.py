"""Theorem A.1: `pandora` to `threshold`, with a final box for each value of each box."""

import math
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from boxwise.approx.splits import boxes_by_cost, require_kind
from boxwise.model.cells import Cells, code_type
from boxwise.model.numbers import INF
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.reductions.reduction import Reduction, Replay, check_size, fresh, policy_of_routes, weights_of


class FinalBoxes(Reduction):
    """The old boxes only inform. Final box (j, v) costs c_j + v and holds 0 where box j holds v.

    `finals` lists each final box as (j, the code of v). The new optimum is at most twice the old (Lemma A.2), and in no
    scenario does the lift cost more than the policy (Lemma A.3). Takes O(m) time for each new box.

    Source: Chawla, Gergatsouli, McMahan and Tzamos, Theorem A.1.

    Args:
        problem: A table of the `pandora` problem. It becomes `original`, and the new table is `instance`.

    Raises:
        NotApplicable: It is another problem, or a mixture.
        TooLarge: The new table would be past the limit of size.

    >>> FinalBoxes(Problem([[0, 12], [25, 0]])).instance.boxes
    ('b0', 'b1', 'b0=0', 'b0=25', 'b1=0', 'b1=12')
    """

    def __init__(self, problem: Problem) -> None:
        require_kind(problem, "Theorem A.1", "pandora")
        (height, width), known = problem.codes.shape, len(problem.values)
        self._finite = known - (problem.values[-1] == INF)
        supports = [np.unique(column[column < self._finite]) for column in problem.codes.T]
        check_size("Theorem A.1", height, width + sum(map(len, supports)))
        self.original = problem
        self.finals = tuple((box, code) for box, support in enumerate(supports) for code in support.tolist())
        values = [Fraction(value) for value in problem.values[: self._finite]]
        threshold = math.ceil(sum(problem.costs) + values[-1]) + 1
        hit, miss = np.array([known, known + 1], dtype=code_type(known + 2))
        finals = [np.where(problem.codes[:, [box]] == support, hit, miss) for box, support in enumerate(supports)]
        names = [f"{problem.boxes[box]}={problem.labels[code]}" for box, code in self.finals]
        raised = [value if value == INF else value + threshold + 1 for value in problem.values]
        self.instance = Problem(
            Cells(np.hstack([problem.codes, *finals]), [*raised, 0, threshold + 1]),
            "threshold",
            threshold=threshold,
            weights=weights_of(problem),
            costs=[*problem.costs, *(problem.costs[box] + values[code] for box, code in self.finals)],
            boxes=[*problem.boxes, *fresh(names, problem.boxes)],
            scenarios=problem.scenarios,
            merge=False,
        )

    def ratio(self, alpha: float) -> float:
        return 2 * alpha

    def _lift(self, policy: Policy) -> Policy:
        problem, replay, by_cost = self.original, Replay(self.instance, policy), boxes_by_cost(self.original)
        width = len(problem.boxes)

        def route(row: int) -> Iterator[int]:
            best = self._finite
            for new_box in replay.route(row):
                box, wanted = (new_box, None) if new_box < width else self.finals[new_box - width]
                yield box
                best = min(best, code := problem.codes.item(row, box))
                if code == wanted:
                    return
            # The policy gave up, and T pays for any way to a finite value.
            for box in by_cost:
                if best < self._finite:
                    return
                yield box
                best = problem.codes.item(row, box)

        return policy_of_routes(problem, route)
