"""The fixed-order optimum from the definitions: every order, and every way to stop in it."""

import math
import random
from fractions import Fraction
from itertools import permutations

from support.brute_force import stopping_cost
from support.instances import Raw


def richer_raw(kind, seed, scenarios, boxes):
    """Instances whose best orders run deep, with little, some or full feedback."""
    r = random.Random(f"{kind} {seed}")
    misses = r.choice([1, 2, 3, 40]) + (kind == "identify")
    chance = r.choice([0.1, 0.2, 0.4])

    def cell():
        if kind == "identify":
            return r.randrange(misses) if r.random() < 2 * chance else 0
        if r.random() < chance:
            return "*" if kind == "cover" else r.choice([0, 0, 3]) * (misses > 1)
        return 15 + r.randrange(misses)

    rows = [[cell() for _ in range(boxes)] for _ in range(scenarios)]
    for row in rows:
        if kind == "cover" and "*" not in row:
            row[r.randrange(boxes)] = "*"
    costs = r.choice([[1], [1, 2, 3], [0, 1, 2, 5]])
    weights = [r.randint(1, r.choice([1, 9])) for _ in rows]
    threshold = r.choice([6, 12]) if kind == "threshold" else None
    return Raw(kind, rows, weights, [r.choice(costs) for _ in range(boxes)], threshold)


def order_cost(raw, order, history=(), possible=None):
    """The cost of the best stopping rule for one order."""
    possible = range(len(raw.rows)) if possible is None else possible
    chance = Fraction(sum(raw.weights[s] for s in possible)) / sum(raw.weights)
    price = stopping_cost(raw, history, possible)
    stop = math.inf if price == math.inf else chance * price
    if not order or stop == 0:
        return stop
    box, go = order[0], chance * raw.costs[order[0]]
    for value in {raw.rows[s][box] for s in possible}:
        alike = [s for s in possible if raw.rows[s][box] == value]
        go += order_cost(raw, order[1:], (*history, (box, value)), alike)
    return min(stop, go)


def best_order_cost(raw):
    return min(order_cost(raw, order) for order in permutations(range(len(raw.costs))))


def follows(policy, order):
    """Whether the policy opens the boxes of the order, by name, one after another and skips none."""
    layer = {0}
    for name in (*order, None):
        nodes = [policy.nodes[index] for index in layer if policy.nodes[index].box is not None]
        if any(node.box != name for node in nodes):
            return False
        layer = {child for node in nodes for child in node.next.values()}
    return True
