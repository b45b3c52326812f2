"""The size of certificates, and the times to write and to check them as multiples of the search alone.

python benchmarks/certificates.py [--answers ANSWERS.txt --guesses GUESSES.txt] [--only TEXT]

All three are CPU times of whole processes on one thread. The word lists are not part of Boxwise.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

from measure import BOXWISE, Measurement, measure, print_row
from rungs import CODE_GAMES, TABLES, Rung, wordle_rungs

ORDERS = (Rung("`pandora` 100×9, fixed order", "prices", {"scenarios": 100, "boxes": 9}),)


def run(*arguments: object) -> tuple[Measurement, dict]:
    done = measure([*BOXWISE, *arguments, "--json"], quiet=True)
    if done.code:
        sys.exit(f"boxwise {arguments[0]} failed: {done.output}")
    return done, json.loads(done.output)


def certify(rung: Rung, folder: Path) -> None:
    (instance, _), proof = rung.write(folder), folder / "proof.cert"
    solving = ["solve", instance, "--threads", 1, *["--fixed-order"] * (rung in ORDERS)]
    searched, result = run(*solving)
    written, _ = run(*solving, "--certificate", proof)
    checked, verdict = run("verify", proof)
    if not verdict["cost"] == verdict["lower_bound"] == result["cost"] or rung.total not in (
        None,
        result.get("total_depth"),
    ):
        sys.exit(f"{rung.name}: the certificate does not prove the optimum")
    ratios = (f"{done.cpu_seconds / searched.cpu_seconds:.1f}" for done in (written, checked))
    size = f"{proof.stat().st_size / 1e6:.2f}"
    print_row(rung.name, f"{verdict['steps']:,}", size, f"{searched.cpu_seconds:.2f}", *ratios)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--answers", type=Path, metavar="FILE")
    parser.add_argument("--guesses", type=Path, metavar="FILE")
    parser.add_argument("--only", default="", metavar="TEXT", help="run only the instances whose name has this text")
    args = parser.parse_args()
    print_row("Instance", "Steps", "File, MB", "Search, s", "Solve and write", "Check", header=True)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        words = wordle_rungs(args.answers, args.guesses, folder)[:-1] if args.answers and args.guesses else []
        for rung in (*TABLES[1:], *ORDERS, *CODE_GAMES[1:], *words):
            if args.only in rung.name:
                certify(rung, folder)


if __name__ == "__main__":
    main()
