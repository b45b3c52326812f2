"""Class trees beside pystreed (van der Linden, de Weerdt and Demirović), on binary tables under one cap on depth.

Its cost-sensitive task charges each row for the tests on its path, and for a wrong class. Where a wrong class costs
more than any whole tree, that is the objective of `--classes`. pystreed is no dependency: install it anywhere, and name
that Python with `--pystreed`.
"""

import argparse
import json
import random
import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from itertools import product
from pathlib import Path

from measure import measure, print_row

NO_POLICY = "no policy"
LINES = ((0, 1, 2), (3, 4, 5), (6, 7, 8), (0, 3, 6), (1, 4, 7), (2, 5, 8), (0, 4, 8), (2, 4, 6))


@dataclass(frozen=True)
class Case:
    """Distinct rows of 0 and 1 with equal weights. Classes are numbered from 0."""

    name: str
    rows: list[list[int]]
    classes: list[int]
    costs: list[int]
    cap: int


@dataclass(frozen=True)
class Answer:
    """The proved total over all rows, or `NO_POLICY`, or None if time ran out; and the CPU seconds of the solve."""

    total: int | str | None
    seconds: float

    def __str__(self) -> str:
        return "no proof" if self.total is None else f"{self.seconds:.2f} s"


def _random_rows(chance: random.Random, height: int, width: int) -> list[list[int]]:
    return [[number >> box & 1 for box in range(width)] for number in chance.sample(range(2**width), height)]


def _noise(height: int, width: int, class_count: int, dearest: int, cap: int) -> Case:
    chance = random.Random(1)
    rows, costs = _random_rows(chance, height, width), [chance.randint(1, dearest) for _ in range(width)]
    classes = [row % class_count for row in range(height)]
    return Case(f"{class_count} random classes" + ", unequal costs" * (dearest > 1), rows, classes, costs, cap)


def _planted(height: int, width: int, cap: int) -> Case:
    """The classes are those of a random tree of that depth."""
    chance = random.Random(1)
    tests = [chance.randrange(width) for _ in range(2**cap)]  # the children of node i are 2i and 2i + 1
    leaves = [chance.randrange(3) for _ in tests]
    rows, classes = _random_rows(chance, height, width), []
    for row in rows:
        node = 1
        while node < len(tests):
            node = 2 * node + row[tests[node]]
        classes.append(leaves[node - len(tests)])
    return Case("A planted tree", rows, classes, [1] * width, cap)


def _multiplexer(cap: int) -> Case:
    """Three bits say which of eight others is the class."""
    rows = [list(row) for row in product((0, 1), repeat=11)]
    return Case("Multiplexer", rows, [row[3 + 4 * row[0] + 2 * row[1] + row[2]] for row in rows], [1] * 11, cap)


def _tic_tac_toe(cap: int) -> Case:
    """Whether x has won, for each last position of a game. A test asks whether a square holds a given mark."""

    def has_won(board: str, mark: str) -> bool:
        return any(all(board[square] == mark for square in line) for line in LINES)

    boards, last = {"." * 9}, set()
    for mark in "xoxoxoxox":
        boards = {board[:at] + mark + board[at + 1 :] for board in boards for at in range(9) if board[at] == "."}
        last |= {board for board in boards if has_won(board, mark) or "." not in board}
        boards -= last
    rows = [[int(square == mark) for square in board for mark in "xo."] for board in sorted(last)]
    return Case("Tic-tac-toe", rows, [int(has_won(board, "x")) for board in sorted(last)], [1] * 27, cap)


def cases() -> Iterator[Case]:
    """Small enough that pystreed proves most of them."""
    yield from (_multiplexer(4), _multiplexer(6))
    yield from (_planted(1000, 50, 4), _planted(1000, 30, 5), _planted(2000, 20, 6))
    yield from (_noise(60, 20, 2, 1, 5), _noise(100, 20, 2, 1, 6), _noise(60, 16, 4, 5, 6), _noise(200, 40, 2, 1, 4))
    yield from (_tic_tac_toe(5), _tic_tac_toe(7))


def by_boxwise(case: Case, seconds: float) -> Answer:
    """The search on one thread."""
    from boxwise import Problem, solve
    from boxwise.model.errors import NoPolicy, NoPolicyYet

    problem = Problem(case.rows, "identify", classes=case.classes, costs=case.costs, max_depth=case.cap)
    start = time.process_time()
    total: int | str | None
    try:
        result = solve(problem, threads=1, time_limit=seconds)
        total = int(result.cost * len(case.rows)) if result.status == "optimal" else None
    except NoPolicy:
        total = NO_POLICY
    except NoPolicyYet:
        total = None
    return Answer(total, time.process_time() - start)


def by_pystreed(case: Case, seconds: float) -> Answer:
    """The total is added up from its tree. Its upper bound lets it drop each tree with a wrong class at once."""
    import numpy as np
    from pystreed import STreeDCostSensitiveClassifier
    from pystreed.data import CostSpecifier, FeatureCostSpecifier

    wrong = len(case.rows) * case.cap * max(case.costs) + 2
    classes = range(max(case.classes) + 1)
    matrix = [[wrong * (true != named) for named in classes] for true in classes]
    tests = [FeatureCostSpecifier(cost, cost, f"box {box}", box, box) for box, cost in enumerate(case.costs)]
    model = STreeDCostSensitiveClassifier(max_depth=case.cap, time_limit=seconds, upper_bound=wrong - 1)
    start, wall_start = time.process_time(), time.perf_counter()
    model.fit(np.array(case.rows), np.array(case.classes), CostSpecifier(matrix, tests))
    spent = time.process_time() - start
    if time.perf_counter() - wall_start >= seconds:
        return Answer(None, spent)
    if not model.is_fitted():
        return Answer(NO_POLICY, spent)
    total = 0
    for row, true in zip(case.rows, case.classes, strict=True):
        node = model.get_tree()
        while not node.is_leaf_node():
            total += case.costs[node.feature]
            node = node.right_child if row[node.feature] else node.left_child
        total += matrix[true][node.label]
    return Answer(total if total < wrong else NO_POLICY, spent)


def ask_pystreed(python: Path, case: Case, seconds: float) -> Answer:
    """Run this file under the Python that has pystreed."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "case.json"
        path.write_text(json.dumps(asdict(case)))
        run = measure([python, "-W", "ignore", __file__, "--case", path, "--seconds", seconds], 2 * seconds + 30)
    if run.code > 0:
        sys.exit(f"{case.name}: pystreed failed")
    return Answer(**json.loads(run.output.splitlines()[-1])) if run.code == 0 else Answer(None, run.cpu_seconds)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--pystreed", type=Path, default=sys.executable, help="a Python that has it (default: this)")
    parser.add_argument("--seconds", type=float, default=30, help="the time limit of each solver (default: 30)")
    parser.add_argument("--case", type=Path, help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.case:
        print(json.dumps(asdict(by_pystreed(Case(**json.loads(args.case.read_text())), args.seconds))))
        return
    print_row("Table", "Size", "Cap", "Total", "Boxwise", "pystreed", header=True)
    for case in cases():
        ours, theirs = by_boxwise(case, args.seconds), ask_pystreed(args.pystreed, case, args.seconds)
        optima = {ours.total, theirs.total} - {None}
        if len(optima) > 1:
            sys.exit(f"{case.name}: Boxwise gives {ours.total}, and pystreed {theirs.total}")
        print_row(case.name, f"{len(case.rows)}×{len(case.costs)}", case.cap, next(iter(optima), ""), ours, theirs)


if __name__ == "__main__":
    main()
