"""How far the fixed-order search reaches: `python benchmarks/fixed_order.py [--seconds S] [--only WORD]`."""

import argparse
import json
import sys

import numpy as np
from measure import measure, print_row

from boxwise import Problem, solve

# problem, what a cell holds, scenarios, the sizes to try
CASES = [
    ("cover", "covers with chance 0.05", 200, (22, 26)),
    ("cover", "covers with chance 0.15", 200, (22, 50)),
    ("cover", "covers with chance 0.4", 200, (22, 200)),
    ("cover", "two near boxes on a ring cover", 198, (22,)),
    ("pandora", "one of 3 values", 100, (9, 40)),
    ("pandora", "one of 10 values", 100, (9, 12)),
    ("pandora", "one of 1000 values", 100, (9, 14)),
    ("pandora", "one 0 a scenario, else 5, 6 or 7", 100, (9,)),
    ("threshold", "covers with chance 0.15", 100, (9, 13)),
    ("identify", "one of 2 values", 100, (14, 24)),
]


def symmetric(kind: str, scenarios: int, boxes: int, weighted: bool) -> Problem:
    """All orders cost about the same, so bounds prune little. Weighted instances have near weights of 18 digits."""
    rng, places = np.random.default_rng(1), np.arange(scenarios)
    own = np.arange(boxes) == places[:, None] % boxes
    if kind == "cover":
        rows = np.where(own | (np.arange(boxes) == (places + 1 + places // boxes)[:, None] % boxes), "*", "x")
    else:
        rows = np.where(own, 0, rng.integers(5, 8, own.shape))
    return Problem(rows, kind, weights=10**17 + rng.integers(10**6, size=scenarios) if weighted else None)


def instance(kind: str, cells: str, scenarios: int, boxes: int, weighted: bool) -> Problem:
    """Independent cells. Weighted instances have weights from 1 to 9 and costs from 1 to 4."""
    if cells.startswith(("two near", "one 0")):
        return symmetric(kind, scenarios, boxes, weighted)
    rng, shape = np.random.default_rng(1), (scenarios, boxes)
    if cells.startswith("covers"):
        hits = rng.random(shape) < float(cells.split()[-1])
        if kind == "cover":
            hits[np.arange(scenarios), rng.integers(boxes, size=scenarios)] |= ~hits.any(axis=1)
        rows = np.where(hits, "*", "x") if kind == "cover" else np.where(hits, 0, rng.integers(50, 52, shape))
    else:
        values = int(cells.split()[2])
        rows = rng.integers(values, size=shape) * (1000 // values) / 10
    weights, costs = (rng.integers(1, 10, scenarios), rng.integers(1, 5, boxes)) if weighted else (None, None)
    return Problem(rows, kind, weights=weights, costs=costs, threshold=20 if kind == "threshold" else None)


def timed(case: list[object], seconds: float) -> str:
    """The CPU seconds of a proof, or the gap that was left."""
    run = measure([sys.executable, __file__, "--seconds", seconds, "--case", json.dumps(case)], seconds + 30)
    gap = float(run.output)
    return f"{run.cpu_seconds:.1f} s" if gap == 0 else f"gap {gap:.0%}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--only", default="", help="a problem")
    parser.add_argument("--case", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.case:
        result = solve(instance(*json.loads(args.case)), fixed_order=True, time_limit=args.seconds)
        print(float(1 - result.lower_bound / result.cost))
        return
    print_row("Problem", "A cell", "Scenarios", "Boxes", "Uniform", "With weights and costs", header=True)
    for kind, cells, scenarios, sizes in CASES:
        if args.only in kind:
            times = [[timed([kind, cells, scenarios, n, w], args.seconds) for n in sizes] for w in (False, True)]
            print_row(f"`{kind}`", cells, scenarios, " / ".join(map(str, sizes)), *map(" / ".join, times))


if __name__ == "__main__":
    main()
