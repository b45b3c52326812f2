"""The reach of fixed orders and their certificates: `python benchmarks/fixed_order.py [--seconds S] [--only WORD]`."""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import numpy as np
from measure import BOXWISE, measure, print_row

from boxwise import Problem, generate, save, solve

# problem, what a cell holds, scenarios, the sizes to try
CASES = [
    ("cover", "covers with chance 0.05", 200, (22, 26)),
    ("cover", "covers with chance 0.15", 200, (22, 50)),
    ("cover", "covers with chance 0.4", 200, (22, 200)),
    ("cover", "two near boxes on a ring cover", 198, (22,)),
    ("cover", "one to three boxes a scenario cover", 300, (40, 50)),
    ("pandora", "one of 3 values", 100, (9, 40)),
    ("pandora", "one of 10 values", 100, (9, 12)),
    ("pandora", "one of 1000 values", 100, (9, 14)),
    ("pandora", "one 0 a scenario, else 5, 6 or 7", 100, (9,)),
    ("threshold", "covers with chance 0.15", 100, (9, 13)),
    ("identify", "one of 2 values", 100, (14, 24)),
]
WEIGHTED = {"max_weight": 9, "max_cost": 3}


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
    if cells.startswith("one to three"):
        hits = rng.random(shape).argsort(axis=1) < rng.integers(1, 4, (scenarios, 1))
        rows = np.where(hits, "*", "x")
    elif cells.startswith("covers"):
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


def certified_tables() -> dict[str, Problem]:
    return {
        "`pandora`, 100 by 9, one of 1000 values": instance("pandora", "one of 1000 values", 100, 9, False),
        "`pandora`, 100 by 9, one 0 a scenario": symmetric("pandora", 100, 9, False),
        **{
            f"`prices`, 200 by {n}": generate("prices", scenarios=200, boxes=n, seed=1, **WEIGHTED)
            for n in (12, 14, 16)
        },
        **{
            f"`min-sum`, {m} by {n}": generate("min-sum", scenarios=m, boxes=n, seed=1, **WEIGHTED)
            for m, n in ((200, 30), (300, 40))
        },
        "`identify`, 100 by 18, one of 2 values": instance("identify", "one of 2 values", 100, 18, False),
    }


def print_certificates(seconds: float) -> None:
    """CPU seconds for the search alone, for the search and its certificate, and for the check."""
    print_row("Table", "Search s", "With certificate s", "Check s", "File kB", header=True)
    with tempfile.TemporaryDirectory() as folder:
        table, proof = Path(folder, "table.json"), Path(folder, "proof")
        search = [*BOXWISE, "solve", table, "--fixed-order", "--threads", 1]
        for name, problem in certified_tables().items():
            save(problem, table)
            commands = search, [*search, "--certificate", proof], [*BOXWISE, "verify", proof]
            runs = [measure(command, seconds, quiet=True) for command in commands]
            times = [f"{run.cpu_seconds:.1f}" if run.code == 0 else "unfinished" for run in runs]
            print_row(name, *times, f"{proof.stat().st_size // 1000:,}" if runs[1].code == 0 else "")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seconds", type=float, default=60)
    parser.add_argument("--only", default="", help="a problem, or `certificates`")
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
    if args.only in "certificates":
        print()
        print_certificates(args.seconds)


if __name__ == "__main__":
    main()
