"""The search beside the other exact methods and the solvers for one game, and what each of its rules is worth."""

import argparse
import json
import sys
import tempfile
from fractions import Fraction
from pathlib import Path
from typing import Any

from measure import BOXWISE, Measurement, measure, print_row
from peers import add_peer_flags, run_peers
from rungs import CODE_GAMES, TABLES, Rung, wordle_rungs

from boxwise.registry.rules import RULES

SOLVERS = ("cpsat", "scip", "highs")
Run = tuple[Measurement, dict[str, Any] | None]


def run_boxwise(path: Path, seconds: float, *flags: object) -> Run:
    """One whole process, and its result if that is a proof. An instance that a method refuses gives none."""
    run = measure([*BOXWISE, "solve", path, "--json", "--time-limit", seconds, *flags], seconds + 60, quiet=True)
    result = json.loads(run.output) if run.code == 0 else None
    return run, result if result and result["status"] == "optimal" else None


def cell(run: Measurement, proved: object) -> str:
    """Time and peak memory, or why there is no proof."""
    if proved:
        return f"{run.seconds:.{2 if run.seconds < 10 else 0}f} s, {run.peak_mb:.0f} MB"
    return "too large" if run.code == 2 else "no proof"


def race(rung: Rung, args: argparse.Namespace, folder: Path) -> None:
    """One row of the first table. Every proof must agree, with the published total too."""
    path, problem = rung.write(folder)
    one, two = (run_boxwise(path, args.seconds, "--threads", threads) for threads in (1, 2))
    reference = run_boxwise(path, args.slow_seconds, "--method", "reference")
    programmes = {name: run_boxwise(path, args.slow_seconds, "--method", "ilp", "--solver", name) for name in SOLVERS}
    solver = min(SOLVERS, key=lambda name: (not programmes[name][1], programmes[name][0].seconds))
    peers = list(run_peers(rung, args, folder))
    optima = {Fraction(result["cost"]) for _, result in (one, two, reference, *programmes.values()) if result}
    optima |= {Fraction(total, len(problem.masses)) for total in (rung.total, *(peer[2] for peer in peers)) if total}
    if len(optima) > 1:
        sys.exit(f"{rung.name}: the optima differ: {', '.join(map(str, optima))}")
    fastest = min((run.seconds for _, run, total in peers if total), default=None)
    print_row(
        rung.name,
        cell(*one),
        cell(*two),
        f"{one[1]['seconds'] / two[1]['seconds']:.2f}" if one[1] and two[1] else "",
        cell(*reference),
        (f"{solver}: " if programmes[solver][1] else "") + cell(*programmes[solver]),
        "; ".join(f"{name}: {cell(run, total)}" for name, run, total in peers),
        f"{fastest / one[0].seconds:.1f}" if fastest and one[1] else "",
    )


def ablate(rung: Rung, args: argparse.Namespace, folder: Path) -> list[str]:
    """One column of the second table: the search time on one thread, and its multiple with each rule off."""
    path, _ = rung.write(folder)

    def best_time(*flags: object, limit: float) -> tuple[float, str] | None:
        times = []
        while len(times) < 3 and sum(times) < 2:
            if (result := run_boxwise(path, limit, "--threads", 1, *flags)[1]) is None:
                return None
            times.append(result["seconds"])
        return min(times), result["cost"]

    if (base := best_time(limit=args.seconds)) is None:
        sys.exit(f"{rung.name}: no proof with every rule on")
    column = [f"{base[0]:.2f} s"]
    for rule in RULES:
        off = best_time("--without", rule, limit=args.most_slowdown * base[0])
        if off and off[1] != base[1]:
            sys.exit(f"{rung.name}: the optimum changes without {rule}")
        column.append(f"{off[0] / base[0]:.1f}" if off else f"> {args.most_slowdown:g}")
    return column


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--answers", type=Path, help="Wordle's answers, a word a line")
    parser.add_argument("--guesses", type=Path, help="all of Wordle's guesses")
    parser.add_argument("--only", default="", help="run the rungs whose names hold this text")
    parser.add_argument("--tables", nargs="+", choices=("race", "rules"), default=("race", "rules"))
    parser.add_argument("--seconds", type=float, default=600, help="the search's time limit (default: 600)")
    parser.add_argument("--slow-seconds", type=float, default=10, help="that of reference and ilp (default: 10)")
    parser.add_argument("--most-slowdown", type=float, default=20, help="give up on a rule's run there (default: 20)")
    add_peer_flags(parser)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        wordles = wordle_rungs(args.answers, args.guesses, folder) if args.answers and args.guesses else []
        rungs = [rung for rung in (*TABLES, *CODE_GAMES, *wordles) if args.only in rung.name]
        if "race" in args.tables:
            ours = ("1 thread", "2 threads", "Thread gain", "`reference`", "Best `ilp`")
            print_row("Instance", *ours, "Special solvers", "Lead", header=True)
            for rung in rungs:
                race(rung, args, folder)
        if "rules" in args.tables:
            columns = {rung.name: ablate(rung, args, folder) for rung in rungs if rung.ablate}
            print()
            print_row("Without", *columns, header=True)
            for row in zip(("nothing", *(f"`{rule}`" for rule in RULES)), *columns.values(), strict=True):
                print_row(*row)


if __name__ == "__main__":
    main()
