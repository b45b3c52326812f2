"""Seeded random instances, as raw data that a brute force can read without the package."""

import math
import random
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from boxwise import Problem

KINDS = ("pandora", "threshold", "cover", "identify")
DATA = Path(__file__).parents[2] / "data"
TRAVEL = DATA / "travel_mode_generalized_cost.csv"


@dataclass
class Raw:
    kind: str
    rows: list
    weights: list
    costs: list
    threshold: object = None
    classes: list | None = None
    max_depth: int | None = None
    optional_inspection: bool = False

    def problem(self):
        return Problem(**vars(self))


def random_raw(kind, seed, scenarios=None, boxes=None, weight_bits=0):
    """A feasible instance, often with ties, zero costs, `inf`, fractions and repeated rows."""
    r = random.Random(f"{kind} {seed}")
    m, n = scenarios or r.randint(1, 7), boxes or r.randint(1, 4)
    if kind in ("pandora", "threshold"):
        pool = r.sample([0, Fraction(1, 3), 1, 2, Fraction(5, 2), 4, 7, 12, 30, math.inf], r.randint(2, 5))
    else:
        pool = list("abcd"[: r.randint(1, 4) if kind == "cover" else r.randint(2, 4)])
        pool = pool * r.randint(1, 3) + ["*"] * (kind == "cover" and r.random() < 0.6)
    rows = [[r.choice(pool) for _ in range(n)] for _ in range(m)]
    for row in rows:
        if kind == "cover" and "*" not in row:
            row[r.randrange(n)] = "*"
        if kind == "pandora" and min(row) == math.inf:
            row[r.randrange(n)] = 9
    weights = r.choice([[1] * m, [r.randint(1, 9) for _ in rows], [Fraction(1, r.randint(1, 9)) for _ in rows]])
    if weight_bits:
        weights = [r.getrandbits(weight_bits) + 1 for _ in rows]
    cost_pool = r.choice([[1], [1, 2, 3], [0, 1, 1, 2], [Fraction(1, 2), Fraction(2, 3), 3]])
    threshold = r.choice([0, 1, Fraction(5, 2), 4, 10, 10]) if kind == "threshold" else None
    return Raw(kind, rows, weights, [r.choice(cost_pool) for _ in range(n)], threshold)


VARIANT_CASES = [
    *((kind, "max-depth") for kind in KINDS),
    ("identify", "classes"),
    ("identify", "classes max-depth"),
    ("pandora", "optional-inspection"),
    ("pandora", "optional-inspection max-depth"),
]


def random_variant(kind, variants, seed, scenarios=None, boxes=None, weight_bits=0):
    """The same with these variants. A cap may admit no policy, and equal rows may differ in class."""
    raw, r = random_raw(kind, seed, scenarios, boxes, weight_bits), random.Random(f"{variants} {seed}")
    if "classes" in variants:
        names = "pqrs"[: r.randint(1, 4)]
        raw.classes = [r.choice(names) for _ in raw.rows]
    if "max-depth" in variants:
        raw.max_depth = r.choice([0, 1, 1, 2, 2, 2, 3, 3])
    raw.optional_inspection = "optional-inspection" in variants
    return raw


def random_problem(kind, seed, scenarios=None, boxes=None, weight_bits=0):
    return random_raw(kind, seed, scenarios, boxes, weight_bits).problem()
