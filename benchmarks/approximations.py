"""CPU seconds and peak memory of the approximations, at one size and at ten times the scenarios.

python benchmarks/approximations.py [METHOD ...] [--base-only]
"""

import json
import sys
import time

import numpy as np
from measure import measure, print_row

from boxwise import Problem, TooLarge, solve
from boxwise.generators.families import generate

LARGE, SMALL = (10_000, 100), (200, 20)
CASES = [
    ("tree-greedy", "faults", LARGE),
    ("pair-splitting", "faults", LARGE),
    ("cost-sensitive", "faults", LARGE),
    ("elimination", "faults", LARGE),
    ("set-cover-greedy", "sets", LARGE),
    ("ranking", "sets", LARGE),
    *(
        (method, family, LARGE)
        for method in ("weitzman-partial", "weitzman-full", "phases", "phases-set-cover")
        for family in ("prices", "spread")
    ),
    ("uniform-phases", "prices", LARGE),
    ("final-boxes", "prices", LARGE),
    ("pipeline-greedy", "prices", SMALL),
    ("pipeline-greedy", "spread", SMALL),
    ("pipeline-subexponential", "prices", SMALL),
]


def build(family: str, scenarios: int, boxes: int) -> Problem:
    """A family of `generate`, or `spread`: whole values below 300 that share a level, with many outcomes a box."""
    if family != "spread":
        return generate(family, scenarios=scenarios, boxes=boxes)
    rng = np.random.default_rng(0)
    values = rng.integers(50, size=(scenarios, 1)) + rng.integers(250, size=(scenarios, boxes))
    return Problem(values, weights=rng.integers(1, 10, scenarios), costs=rng.integers(1, 4, boxes))


def run_case(method: str, family: str, scenarios: int, boxes: int) -> None:
    """Print the CPU seconds of `solve`, which include the exact evaluation, or null if it is refused."""
    problem, start = build(family, scenarios, boxes), time.process_time()
    try:
        solve(problem, method, threads=1)
    except TooLarge:
        print("null")
    else:
        print(time.process_time() - start)


def main(arguments: list[str]) -> None:
    wanted = [word for word in arguments if not word.startswith("--")]
    factors = [1] if "--base-only" in arguments else [1, 10]
    headings = ["CPU s", "peak MB", *(["CPU s at 10×", "peak MB at 10×", "growth"] if 10 in factors else [])]
    print_row("method", "family", "size", *headings, header=True)
    for method, family, (scenarios, boxes) in CASES:
        if wanted and method not in wanted:
            continue
        cells, times = [], []
        for factor in factors:
            run = measure([sys.executable, __file__, "--case", method, family, scenarios * factor, boxes])
            times.append(json.loads(run.output))
            cells += ["refused", "-"] if times[-1] is None else [f"{times[-1]:.1f}", f"{run.peak_mb:.0f}"]
        growth = [f"{times[1] / times[0]:.0f}×" if all(times) else "-"] if 10 in factors else []
        print_row(f"`{method}`", family, f"{scenarios:,} × {boxes}", *cells, *growth)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--case"]:
        run_case(sys.argv[2], sys.argv[3], int(sys.argv[4]), int(sys.argv[5]))
    else:
        main(sys.argv[1:])
