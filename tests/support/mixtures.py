"""Seeded random mixtures, as raw data that a brute force can read without the package."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from boxwise import Mixture
from support.instances import Raw


@dataclass
class RawMixture:
    kind: str
    components: list
    weights: list
    costs: list
    threshold: object = None

    def mixture(self):
        return Mixture(self.components, self.kind, weights=self.weights, costs=self.costs, threshold=self.threshold)

    def table(self):
        rows = {}
        for weight, boxes in zip(self.weights, self.components, strict=True):
            for row in product(*boxes):
                chance = math.prod(box[value] for box, value in zip(boxes, row, strict=True))
                rows[row] = rows.get(row, 0) + weight * chance
        return Raw(self.kind, list(rows), list(rows.values()), self.costs, self.threshold)


def random_distribution(r, values):
    counts = [r.randint(1, 6) for _ in values]
    return {value: Fraction(count, sum(counts)) for value, count in zip(values, counts, strict=True)}


def random_mixture(kind, seed, components=None, boxes=None):
    """A feasible mixture, often with twins, boxes that tell nothing, unequal supports, zero costs and `inf`."""
    r = random.Random(f"mixture {kind} {seed}")
    m, n = components or r.randint(1, 3), boxes or r.randint(1, 4)
    pool = [r.choice([0, Fraction(1, 3), 2]), *r.sample([5, Fraction(15, 2), 12, 20, 30, math.inf], r.randint(1, 3))]
    prices = r.choice([[1], [1, 2, 3], [0, 1, 1, 2], [Fraction(1, 2), Fraction(2, 3), 3]])

    def distribution():
        return random_distribution(r, r.sample(pool, min(len(pool), r.choice([1, 2, 2, 3, 3]))))

    columns, costs = [], []
    for _ in range(n):
        style = r.random()
        if columns and style < 0.25:
            columns.append(columns[-1])
            costs.append(costs[-1])
            continue
        shared = distribution()
        columns.append([shared if style < 0.5 or r.random() < 0.2 else distribution() for _ in range(m)])
        costs.append(r.choice(prices))
    rows = [list(row) for row in zip(*columns, strict=True)]
    for row in rows:
        if kind == "pandora" and all(math.inf in box for box in row):
            row[r.randrange(n)] = {9: 1}
    threshold = r.choice([0, 2, 4, 6, 10, 10]) if kind == "threshold" else None
    return RawMixture(kind, rows, [r.randint(1, 5) for _ in rows], costs, threshold)


def two_kinds(count, kind="threshold", threshold=100, sharpness=Fraction(9, 10), costs=(1, 2), components=2):
    """`count` boxes of each of two kinds. They seldom hold 0, and their other values tell the components apart."""

    def box(chance, lean):
        return {0: chance, 200: (1 - chance) * lean, 300: (1 - chance) * (1 - lean)}

    rare, leans = Fraction(1, 60), [sharpness, 1 - sharpness, Fraction(1, 2)]
    chances = [(3 * rare, rare), (rare, 6 * rare), (2 * rare, 2 * rare)]
    rows = [[box(a, lean)] * count + [box(b, lean)] * count for (a, b), lean in zip(chances, leans, strict=True)]
    prices = [costs[0]] * count + [costs[1]] * count
    return RawMixture(kind, rows[:components], [1] * components, prices, threshold if kind == "threshold" else None)


def seldom_zero(kind, seed, components, boxes, kinds=None):
    """Cheap boxes that seldom hold 0, so that policies go deep. With `kinds`, that many are unlike."""
    r = random.Random(f"seldom {seed}")

    def box():
        zero = Fraction(r.randint(1, 15), 100)
        return {0: zero} | {value: p * (1 - zero) for value, p in random_distribution(r, [50, 100]).items()}

    unlike = kinds or boxes
    rows = [([box() for _ in range(unlike)] * boxes)[:boxes] for _ in range(components)]
    costs = ([r.randint(1, 2) for _ in range(unlike)] * boxes)[:boxes]
    return RawMixture(kind, rows, [r.randint(1, 3) for _ in rows], costs, 45 if kind == "threshold" else None)
