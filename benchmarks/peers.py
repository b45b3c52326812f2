"""Calling the solvers that were written for one game. You build them; the benchmark takes their paths."""

import argparse
import re
import shutil
from collections.abc import Iterator
from pathlib import Path

from measure import Measurement, measure
from rungs import Rung


def add_peer_flags(parser: argparse.ArgumentParser) -> None:
    """One option a solver."""
    parser.add_argument("--mmstrat", type=Path, help="the `mmstrat` binary of widmaN/mastermind-strategy")
    parser.add_argument("--selby", type=Path, help="the `wordle` binary of alex1770/wordle")
    parser.add_argument("--nkoppel", type=Path, help="the binary of nkoppel/OptimalWordleSolver")
    parser.add_argument("--peer-seconds", type=float, default=300, help="the time limit of each (default: 300)")


def run_peers(rung: Rung, args: argparse.Namespace, folder: Path) -> Iterator[tuple[str, Measurement, int | None]]:
    """Each solver that serves this rung, its run on one thread, and the total that it reported in time."""
    for name, command, total_pattern in _commands(rung, args, folder):
        run = measure(command, args.peer_seconds, cwd=folder)
        found = re.search(total_pattern, run.output) if run.code == 0 else None
        yield name, run, int(found[1]) if found else None


def _commands(rung: Rung, args: argparse.Namespace, folder: Path) -> Iterator[tuple[str, list[object], str]]:
    given = rung.parameters
    if rung.family in ("mastermind", "bulls") and args.mmstrat:
        rules = f"p{given['pegs']}c{given['colours']}r" if "pegs" in given else f"p{given['places']}c{given['digits']}n"
        yield "mmstrat", [args.mmstrat.resolve(), "-r", rules, "-s", "optimal", "-S", "-q"], r"^\s*(\d+)"
    if rung.family == "wordle" and args.selby:
        # Its own default, a cap of 6 guesses, is its fastest setting and changes none of these optima.
        command = [args.selby.resolve(), "-h", given["answers"], "-a", given["guesses"]]
        yield "Selby", command, r"Best first guess score = (\d+)"
    if rung.family == "wordle" and args.nkoppel:
        (folder / "words").mkdir(exist_ok=True)
        shutil.copyfile(given["answers"], folder / "words" / "solution_words_2.txt")
        shutil.copyfile(given["guesses"], folder / "words" / "guess_words_2.txt")
        yield "nkoppel", [args.nkoppel.resolve()], r"(\d+)\s*$"
