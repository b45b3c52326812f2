"""The size of certificates, and the time to write and to check them.

python benchmarks/certificates.py [--wiser wiser.csv]

wiser.csv is the table of 255 chemicals from github.com/sjia1/ODT-with-noisy-outcomes, which Boxwise does not ship.
"""

import argparse
import csv
import json
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from measure import BOXWISE, measure, print_row

import boxwise
from boxwise.generators.families import generate

TRAVEL = Path(__file__).parents[1] / "data" / "travel_mode_generalized_cost.csv"


def cases(wiser: str | None) -> Iterator[tuple[str, object, str]]:
    yield "travel table", boxwise.load(TRAVEL), "search"
    if wiser:
        with open(wiser, newline="") as file:
            rows = [row[1:] for row in csv.reader(file)][1:]
        binary = [[int(cell == "1") for cell in row] for row in rows]
        yield "WISER, uniform, unknown as negative", boxwise.Problem(binary, "identify"), "search"
    yield "Mastermind 4x4", generate("mastermind", pegs=4, colours=4), "search"
    yield "`prices`", generate("prices", scenarios=200, boxes=20), "search"
    yield "`sets`", generate("sets", scenarios=150, boxes=20), "search"
    yield "`faults`", generate("faults", scenarios=60, boxes=20), "search"
    yield "`cover-trap`, `set-cover-greedy`", generate("cover-trap", levels=10), "set-cover-greedy"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--wiser", metavar="FILE")
    parser.add_argument("--time-limit", default=240, metavar="S")
    args = parser.parse_args()
    print_row("Instance", "Size", "Proved", "Steps", "File, kB", "Solve and write, s", "Check, s", header=True)
    with tempfile.TemporaryDirectory() as folder:
        instance, proof = Path(folder, "instance.json"), Path(folder, "proof.json")
        for name, problem, method in cases(args.wiser):
            boxwise.save(problem, instance)
            flags = ["--method", method, "--threads", 1, "--time-limit", args.time_limit, "--json"]
            written = measure([*BOXWISE, "solve", instance, "--certificate", proof, *flags])
            checked = measure([*BOXWISE, "verify", proof])
            if written.code or checked.code:
                sys.exit(f"{name}: {checked.output}")
            result = json.loads(written.output)
            proved = f"optimum {result['cost']}"
            if result["status"] == "bounded":
                proved = f"{result['lower_bound']} to {result['cost']}"
            elif result["status"] == "approximate":
                proved = "ratio " + checked.output.partition("ratio")[2].splitlines()[0].strip()
            print_row(
                name,
                "{} × {}".format(*problem.codes.shape),
                proved,
                f"{result['details']['certificate_steps']:,}",
                f"{proof.stat().st_size / 1000:,.0f}",
                f"{written.cpu_seconds:.2f}",
                f"{checked.cpu_seconds:.2f}",
            )


if __name__ == "__main__":
    main()
