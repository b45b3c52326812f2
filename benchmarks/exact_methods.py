"""The largest size that each exact method proves in time: `python benchmarks/exact_methods.py --help`."""

import argparse
import json
import math
import resource
import sys

import numpy as np
from measure import measure, print_row

from boxwise import Problem, TooLarge, solve

PROBLEMS = ("pandora", "threshold", "cover", "identify")
METHODS = ("search", "reference", "cpsat", "scip", "highs", "cbc")
LADDER = (
    *((6, 5), (9, 6), (14, 7), (20, 8), (30, 10), (45, 12), (70, 14), (100, 16)),
    *((200, 20), (400, 25), (800, 30), (1600, 40), (3200, 50), (6400, 60), (12800, 80)),
)


def instance(kind: str, scenarios: int, boxes: int) -> Problem:
    """Independent cells, weights from 1 to 9 and costs from 1 to 4."""
    rng, shape = np.random.default_rng([0, scenarios, boxes]), (scenarios, boxes)
    if kind == "identify":
        rows = rng.integers(2, size=shape)
    elif kind == "pandora":
        rows = rng.choice([0, 8, 20, 40], p=[0.15, 0.15, 0.2, 0.5], size=shape)
    else:
        hits = rng.random(shape) < 0.15
        if kind == "cover":
            hits[np.arange(scenarios), rng.integers(boxes, size=scenarios)] |= ~hits.any(axis=1)
        rows = np.where(hits, "*" if kind == "cover" else "0", rng.integers(50, 52, shape).astype(str))
    weights, costs = rng.integers(1, 10, scenarios), rng.integers(1, 5, boxes)
    return Problem(rows, kind, weights=weights, costs=costs, threshold=15 if kind == "threshold" else None)


def run_case(kind: str, method: str, size: list[int], seconds: float) -> None:
    """Print the optimum if it is proved. The limit is on CPU time, so a busy machine gives the same table."""
    resource.setrlimit(resource.RLIMIT_CPU, (math.ceil(seconds), math.ceil(seconds)))  # a solver inherits it
    options = {"method": method} if method in ("search", "reference") else {"method": "ilp", "solver": method}
    try:
        result = solve(instance(kind, *size), threads=1, **options)
    except TooLarge:
        return
    if result.status == "optimal":
        print(result.cost)


def climb(kind: str, method: str, args: argparse.Namespace, optima: dict[object, str]) -> str:
    """Go up the ladder to the first failure. Methods that prove the same instance must agree."""
    reached = "none"
    for size in LADDER:
        case = json.dumps([kind, method, size])
        run = measure([sys.executable, __file__, "--seconds", args.seconds, "--case", case], 20 * args.seconds + 10)
        print(f"{case}: {run.output.strip() or 'not proved'}, {run.cpu_seconds:.1f} s", file=sys.stderr)
        if not run.output or run.cpu_seconds > args.seconds:
            break
        if optima.setdefault((kind, size), run.output) != run.output:
            sys.exit(f"the methods disagree on {case}")
        reached = f"{size[0]}×{size[1]} ({run.cpu_seconds:.0f} s)"
        if run.cpu_seconds > args.enough:
            break
    return reached


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60, help="CPU seconds for one instance")
    parser.add_argument("--enough", type=float, default=math.inf, help="try no larger size after a proof this long")
    parser.add_argument("--methods", nargs="+", default=METHODS)
    parser.add_argument("--problems", nargs="+", default=PROBLEMS, choices=PROBLEMS)
    parser.add_argument("--case", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.case:
        run_case(*json.loads(args.case), args.seconds)
        return
    optima: dict[object, str] = {}
    print_row("Method", *(f"`{kind}`" for kind in args.problems), header=True)
    for method in args.methods:
        print_row(f"`{method}`", *(climb(kind, method, args, optima) for kind in args.problems))


if __name__ == "__main__":
    main()
