"""The way between a fixed-order policy and its order, which two of the programmes need."""

from typing import Any

from boxwise.model.evaluation.judge import box_numbers
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem


def paths_of(problem: Problem, policy: Policy) -> list[list[int]]:
    """The boxes that each scenario opens, until it is covered or stops. In a fixed order the longest is the order."""
    boxes, paths = box_numbers(problem.boxes, policy), []
    for codes in problem.codes.tolist():
        at, path = 0, []
        while (box := boxes[at]) is not None:
            path.append(box)
            if codes[box] < problem.covering:
                break
            at = policy.nodes[at].next[problem.labels[codes[box]]]
        paths.append(path)
    return paths


def completed(problem: Problem, prefix: list[int]) -> list[int]:
    """The prefix, and then the other boxes."""
    return list(dict.fromkeys([*prefix, *range(len(problem.boxes))]))


def order_details(problem: Problem, order: list[int], used: int) -> dict[str, Any]:
    """What a result says of an order of all boxes, of which its policy opens the first `used`."""
    return {"order": [problem.boxes[box] for box in order], "boxes_used": used}
