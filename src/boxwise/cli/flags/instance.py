"""The flags that say how to read an instance, shared by every command that takes one."""

from __future__ import annotations

import argparse
from dataclasses import fields
from typing import TYPE_CHECKING

from boxwise.cli.output import print_notices
from boxwise.experiments.holdout.memorisation import memorisation_warning
from boxwise.io.loading import read_instance
from boxwise.model.coarsening import coarsened
from boxwise.model.errors import InputError, excerpt
from boxwise.model.kinds import KINDS
from boxwise.model.layout.options import TableOptions, Terms

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture
    from boxwise.model.problem import Problem


def add_instance_flags(parser: argparse.ArgumentParser) -> None:
    """FILE and the flags for reading it."""
    parser.add_argument(
        "file", metavar="FILE", help="CSV, xlsx, ARFF, NEXUS, Parquet, npz or JSON; - is standard input"
    )
    add_reading_flags(parser)


def add_reading_flags(parser: argparse.ArgumentParser) -> None:
    """The flags for reading `args.file`."""
    add = parser.add_argument_group("instance").add_argument
    add("--problem", choices=KINDS, help="what stopping costs (default: the file's own, else pandora)")
    add("--threshold", metavar="T", help="the threshold, and the price of giving up")
    add("--cost", metavar="C", help="the opening cost where the file gives none (default: 1), or BOX=C,BOX=C,...")
    add("--maximize", action="store_true", help="cells are rewards: maximize reward less cost")
    add("--max-depth", metavar="D", help="no path opens more than D boxes; least: the smallest D that admits a policy")
    add("--optional-inspection", action="store_true", help="pandora: stopping may take an unopened box at no cost")
    add("--round", dest="round_to", metavar="STEP", help="round values to multiples of STEP")
    add("--bins", type=int, metavar="K", help="reduce each box to K typical values")
    add = parser.add_argument_group("reading a table", "A column is a heading, or a place from 1.").add_argument
    for option in fields(TableOptions):
        flag, metavar, meaning = f"--{option.name.replace('_', '-')}", *map(option.metadata.get, ("metavar", "meaning"))
        if metavar is None:
            add(flag, action="store_true", help=meaning)
        elif "|" in metavar:
            add(flag, choices=metavar.split("|"), help=meaning)
        else:
            add(flag, action="append" if option.metadata.get("many") else "store", metavar=metavar, help=meaning)


def load_instance(args: argparse.Namespace, merge: bool = True) -> Problem | Mixture:
    """Read the instance, round or bin it, and print its notices."""
    problem = coarsened(read_as_written(args, merge=merge), args.round_to, args.bins, merge)
    warning = memorisation_warning(problem)
    print_notices([*problem.notices, *([warning] if warning else [])])
    return problem


def read_as_written(args: argparse.Namespace, defaults: Terms | None = None, merge: bool = True) -> Problem | Mixture:
    """The instance before any rounding or binning. Nothing is printed."""
    header = None if args.header is None else args.header == "yes"
    options = TableOptions.among(vars(args) | {"header": header, "skip": args.skip and ",".join(args.skip)})
    given = Terms(
        args.problem, args.threshold, args.maximize, _cost(args.cost), args.max_depth, args.optional_inspection
    )
    return read_instance(args.file, given, options, defaults, merge=merge)


def _cost(text: str | None) -> str | dict[str, str] | None:
    if text is None or "=" not in text:
        return text
    pairs = [part.rpartition("=") for part in text.split(",")]
    costs = {name.strip(): cost for name, _, cost in pairs}
    if "" in costs or len(costs) < len(pairs):
        raise InputError(f"--cost takes one number, or BOX=C once for each box, not {excerpt(text)}")
    return costs
