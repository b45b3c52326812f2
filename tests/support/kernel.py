"""Instances large and odd enough to reach each path of the kernel, and an optimum to hold them to."""

import importlib.util
import math
import os
import random
from collections import defaultdict
from fractions import Fraction

import pytest

from boxwise import Problem
from boxwise.exact.search.fallback import PythonSearcher
from boxwise.model.budget import Budget
from boxwise.model.scaling import scale_problem

HAS_KERNEL = importlib.util.find_spec("boxwise.exact.search._kernel") is not None
needs_kernel = pytest.mark.skipif(
    not HAS_KERNEL and not os.environ.get("BOXWISE_REQUIRE_KERNEL"), reason="the kernel is not built"
)


def in_python(problem, without=(), **limits):
    """The solution of the Python branch and bound, which shares no code with the kernel."""
    return PythonSearcher(problem, scale_problem(problem), Budget(**limits), frozenset(without)).solve()


def medium_problem(kind, seed, scenarios=None, boxes=None):
    """Lopsided columns of 2 to 40 outcomes, some of them copies or coarsenings of others."""
    r = random.Random(f"medium {kind} {seed}")
    m, n = scenarios or r.randint(8, 60), boxes or r.randint(3, 8)
    arity, rare = r.choice([1, 1, 2, 2, 3, 4, 7, 12, 20, 40]), r.choice([0.03, 0.15, 0.4])
    chances = [r.random() ** 2 + 0.05 for _ in range(arity)]
    columns = []
    for _ in range(n):
        if columns and r.random() < 0.2:
            step = r.choice([1, 2])
            columns.append([-(-value // step) * step for value in r.choice(columns)])
        else:
            columns.append([0 if r.random() < rare else r.choices(range(1, arity + 1), chances)[0] for _ in range(m)])
    rows = [list(row) for row in zip(*columns, strict=True)]
    if kind == "cover":
        for row in rows:
            row[r.randrange(n) if 0 not in row else row.index(0)] = 0
        rows = [[value or "*" for value in row] for row in rows]
    elif kind != "identify":
        unit = r.choice([1, 3, Fraction(7, 2)])
        rows = [[value * unit for value in row] for row in rows]
    top = r.choice([1, 1, 9, 1000, 2**40, 2**80])
    costs = r.choice([[1], [1], [1, 2], [1, 2, 3, 5], [0, 1, 1, 2, 2], [Fraction(1, 3), 1, Fraction(5, 4)]])
    return Problem(
        rows,
        kind,
        weights=[r.randint(1, top) for _ in rows],
        costs=[r.choice(costs) for _ in columns],
        threshold=r.choice([2, 5, 9, 20]) if kind == "threshold" else None,
    )


def varied(problem, variants, seed):
    """The same table with classes or optional inspection. Classes follow the first boxes, but for some strays."""
    r = random.Random(f"varied {seed}")
    if "optional-inspection" in variants:
        rows = problem.rows()
        for row in rows if seed % 3 == 0 else ():
            row[r.randrange(len(row))] = math.inf
        costs = [cost / 4 for cost in problem.costs]  # or stopping at once is nearly always best
        return Problem(rows, weights=problem.masses, costs=costs, optional_inspection=True)
    if "classes" not in variants:
        return problem
    count, read, strays = r.choice([2, 2, 3, 6, 20]), r.randint(1, 4), r.choice([0, 0.1, 1])
    by_cells = defaultdict(lambda: r.randrange(count))
    classes = [r.randrange(count) if r.random() < strays else by_cells[tuple(row[:read])] for row in problem.rows()]
    return Problem(problem.rows(), "identify", weights=problem.masses, costs=problem.costs, classes=classes)


def guessing_problem(seed, secrets=9, guesses=80):
    """Many boxes that each cover one scenario at most, as in a guessing game."""
    r = random.Random(f"guessing {seed}")
    labels, top = r.choice([2, 3, 5, 20]), r.choice([1, 9])
    rows = [[min(r.randrange(labels), r.randrange(labels)) for _ in range(guesses)] for _ in range(secrets)]
    for box in range(secrets + 3):
        rows[box % secrets][box] = "*"
    costs = [1 if box < secrets or seed % 2 else r.randint(1, 2) for box in range(guesses)]
    return Problem(rows, "cover", weights=[r.randint(1, top) for _ in rows], costs=costs)


def symmetric_table(kind, seed, turns=6, blocks=2):
    """Rows, weights and costs that stay the same when rows and boxes are both turned by one step."""
    r = random.Random(f"symmetric {kind} {seed}")
    low = "*" if kind == "cover" else 0
    rows, weights = [], []
    for _ in range(r.randint(2, 3)):
        base = [[r.choice([low, 13, 13, 13, 18, 18]) for _ in range(turns)] for _ in range(blocks)]
        base[r.randrange(blocks)][0] = low
        rows += [[cell for block in base for cell in block[turn:] + block[:turn]] for turn in range(turns)]
        weights += [r.randint(1, 3)] * turns
    return rows, weights, [cost for _ in range(blocks) for cost in [r.randint(1, 2)] * turns]


def disguised(problem, seed):
    """The same table of labels with its rows, its boxes and each box's labels in another order."""
    r = random.Random(seed)
    order, boxes = (r.sample(range(count), count) for count in problem.codes.shape)
    table, labels = problem.rows(), [label for label in problem.labels if label != "*"]
    renames = {box: dict(zip(labels, r.sample(labels, len(labels)), strict=True)) for box in boxes}
    rows = [[renames[box].get(table[row][box], "*") for box in boxes] for row in order]
    return Problem(
        rows, problem.kind, weights=[problem.masses[row] for row in order], costs=[problem.costs[box] for box in boxes]
    )
