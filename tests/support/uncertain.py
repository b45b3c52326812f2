"""Seeded tables with uncertain cells, and their optimum from the definitions, by listing every specimen."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations, product

from boxwise import Problem


@dataclass
class RawUncertain:
    """A cell is a text such as `a`, `a/b` or `?`."""

    rows: list
    weights: list
    costs: list
    classes: list | None = None
    max_depth: int | str | None = None

    def problem(self):
        return Problem(**vars(self), unknown="?", either="/")

    def possible(self, row, box):
        cell = self.rows[row][box]
        column = [other[box] for other in self.rows if other[box] != "?"] if cell == "?" else [cell]
        return {label for text in column for label in text.split("/")} or {"?"}

    def specimens(self):
        """Each row with each way in which its cells can turn out, and the probability of both."""
        for row, weight in enumerate(self.weights):
            ways = list(product(*(sorted(self.possible(row, box)) for box in range(len(self.costs)))))
            yield from ((row, way, Fraction(weight) / sum(self.weights) / len(ways)) for way in ways)

    def may_stop(self, rows):
        classes = self.classes or range(len(self.rows))
        return not any(
            classes[s] != classes[t] and not self.possible(s, box) & self.possible(t, box)
            for s, t in combinations(rows, 2)
            for box in range(len(self.costs))
        )


def random_uncertain(seed, variants="", scenarios=None, boxes=None, weight_bits=0):
    """Often with rows that nothing tells apart, twin boxes, free boxes and fractions."""
    r = random.Random(f"uncertain {seed}")
    m, n = scenarios or r.randint(2, 7), boxes or r.randint(2, 4)
    labels, doubt = "abcd"[: r.choice([2, 2, 3, 4])], r.choice([0.1, 0.2, 0.4])

    def cell():
        return r.choice(["?", "/".join(r.sample(labels, 2))]) if r.random() < doubt else r.choice(labels)

    rows = [[cell() for _ in range(n)] for _ in range(m)]
    rows[0][0] = "a/b"
    if r.random() < 0.3:
        rows = [[*row[:-1], row[0]] for row in rows]
    weights = r.choice([[1] * m, [r.randint(1, 9) for _ in rows], [Fraction(1, r.randint(1, 9)) for _ in rows]])
    if weight_bits:
        weights = [r.getrandbits(r.randint(1, weight_bits)) + 1 for _ in rows]
    pool = r.choice([[1], [1], [1, 2, 9], [0, 1, 1, 2], [Fraction(1, 2), Fraction(2, 3), 3], [1, 10**9 + 7, 10**12]])
    raw = RawUncertain(rows, weights, [r.choice(pool) for _ in range(n)])
    if "classes" in variants:
        raw.classes = [r.choice("pqr") for _ in rows]
    if "max-depth" in variants:
        raw.max_depth = r.choice([0, 1, 2, 2, 2, 3, 3])
    return raw


def brute_force(raw, specimens=None, opened=()):
    """The optimum over whole histories: no memo, no merging, no pruning."""
    specimens = list(raw.specimens()) if specimens is None else specimens
    if raw.may_stop({row for row, _, _ in specimens}):
        return 0
    best = math.inf
    for box in set(range(len(raw.costs))) - set(opened) if len(opened) != raw.max_depth else ():
        parts = [[one for one in specimens if one[1][box] == label] for label in {way[box] for _, way, _ in specimens}]
        paid = raw.costs[box] * sum(chance for _, _, chance in specimens)
        best = min(best, paid + sum(brute_force(raw, part, (*opened, box)) for part in parts))
    return best


def cost_by_specimens(raw, policy):
    """What a policy costs, or None if it is no solution."""
    cost, leaves = 0, {}
    for row, way, chance in raw.specimens():
        node, history = policy.nodes[0], {}
        while node.box is not None:
            box = int(node.box[1:])
            if box in history or way[box] not in node.next or len(history) == raw.max_depth:
                return None
            history[box] = way[box]
            cost += chance * raw.costs[box]
            node = policy.nodes[node.next[way[box]]]
        leaves.setdefault(tuple(history.items()), set()).add(row)
    return cost if all(map(raw.may_stop, leaves.values())) else None
