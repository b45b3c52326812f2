"""Tables without feedback, and their optimum from the definition."""

import random
from functools import cache

from boxwise import Problem
from support.instances import Raw


def min_sum_raw(seed, scenarios, boxes):
    """Often with ties, and at times with a free box or a price of giving up. The greedy order is seldom the best."""
    r = random.Random(seed)
    kind, hit, miss = r.choice([("cover", "*", "x"), ("cover", "*", "x"), ("threshold", 0, 99)])
    fewest, most = r.choice([(1, 3), (2, 2), (2, 3), (2, 4)])
    members = [r.sample(range(boxes), r.randint(fewest - (kind == "threshold"), most)) for _ in range(scenarios)]
    rows = [[hit if box in some else miss for box in range(boxes)] for some in members]
    heaviest, costs = r.choice([1, 3, 30]), r.choice([[1], [1, 2, 3], [4, 5, 7], [0, 1, 1, 2, 2, 5]])
    weights, threshold = [r.randint(1, heaviest) for _ in rows], r.choice([5, 12, 40]) if kind == "threshold" else None
    return Raw(kind, rows, weights, [r.choice(costs) for _ in range(boxes)], threshold)


def best_total(raw):
    """The least sum of weight times cost, by trying every next box for every set of uncovered rows."""
    covered = [{row for row, cell in enumerate(column) if cell in ("*", 0)} for column in zip(*raw.rows, strict=True)]

    @cache
    def total(left):
        mass = sum(raw.weights[row] for row in left)
        ways = [mass * cost + total(left - rows) for rows, cost in zip(covered, raw.costs, strict=True) if rows & left]
        return min([*ways, mass * raw.threshold] if raw.kind == "threshold" else ways, default=0)

    return total(frozenset(range(len(raw.rows))))


def sparse_problem(scenarios, boxes):
    """Each scenario is covered by one to three boxes, and no two by the same."""
    r, members = random.Random(1), {}
    while len(members) < scenarios:
        members[frozenset(r.sample(range(boxes), r.randint(1, 3)))] = None
    rows = [["*" if box in some else "x" for box in range(boxes)] for some in members]
    weights, costs = [r.randint(1, 9) for _ in rows], [r.randint(1, 3) for _ in range(boxes)]
    return Problem(rows, "cover", weights=weights, costs=costs)
