"""`boxwise compare --holdout`."""

import argparse


def add_holdout_flags(parser: argparse.ArgumentParser) -> None:
    """The share of rows to hold out, and the seed of the split."""
    group = parser.add_argument_group("held-out rows")
    group.add_argument(
        "--holdout",
        nargs="?",
        const="0.3",
        metavar="SHARE",
        help="fit on some rows and score on the rest (default share held out: 0.3)",
    )
    group.add_argument("--seed", type=int, metavar="N", help="the seed of the split (default: 0)")


def run_holdout(args: argparse.Namespace) -> int:
    """Print each method's cost on the training rows and on the held-out rows."""
    raise NotImplementedError
