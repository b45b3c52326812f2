"""The uncertain cells of docs/performance.md: `python benchmarks/uncertain.py [FILE ...]`.

Each case runs `boxwise solve --json` for at most a minute. In the files, `u` and `NA` are unknown.
"""

import json
import sys
import tempfile
from fractions import Fraction
from pathlib import Path

from measure import BOXWISE, measure, print_row

from boxwise import generate, save

TIME_LIMIT = 60
SEEDED = [
    {"scenarios": 30, "boxes": 15, "unknown": "0.1"},
    {"scenarios": 60, "boxes": 12, "unknown": "0.1", "classes": 3},
    {"scenarios": 200, "boxes": 35, "unknown": "0.1"},
]


def run_case(name, path, *flags):
    run = measure([*BOXWISE, "solve", path, *flags, "--time-limit", TIME_LIMIT, "--json"], quiet=True)
    result = json.loads(run.output)
    cost, bound = (Fraction(result[key]) for key in ("cost", "lower_bound"))
    gap = "proved" if result["status"] == "optimal" else f"{float(1 - bound / cost):.1%}"
    print_row(name, f"{float(cost):.4f}", gap, f"{run.cpu_seconds:.1f}", f"{run.peak_mb:.0f}")


def main(*files):
    print_row("Table", "Cost", "Gap", "CPU s", "Peak MB", header=True)
    for file in files:
        run_case(Path(file).name, file, "--unknown", "u,NA")
    with tempfile.TemporaryDirectory() as folder:
        for parameters in SEEDED:
            save(generate("faults", **parameters), path := Path(folder, "table.npz"))
            run_case(", ".join(f"{name} {value}" for name, value in parameters.items()), path)


if __name__ == "__main__":
    main(*sys.argv[1:])
