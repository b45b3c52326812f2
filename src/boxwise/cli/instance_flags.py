"""The flags that say how to read an instance, shared by every command that takes one."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING

from boxwise.cli.output import print_notices
from boxwise.core.fields import KINDS
from boxwise.io.loading import load

if TYPE_CHECKING:
    from boxwise.core.mixture import Mixture
    from boxwise.core.problem import Problem


def add_instance_flags(parser: argparse.ArgumentParser) -> None:
    """FILE and the flags for reading it."""
    parser.add_argument("file", metavar="FILE", help="a table or a JSON instance")
    group = parser.add_argument_group("instance")
    group.add_argument("--problem", choices=KINDS, help="what stopping costs (default: pandora)")
    group.add_argument("--threshold", metavar="T", help="the threshold, and the price of giving up")
    group.add_argument("--cost", metavar="C", help="each box's opening cost, if the file has none (default: 1)")
    group.add_argument("--maximize", action="store_true", help="cells are rewards: maximize reward less cost")


def load_instance(args: argparse.Namespace, merge: bool = True) -> Problem | Mixture:
    """Read the instance and print its notices."""
    problem = load(
        args.file, args.problem, threshold=args.threshold, cost=args.cost, maximize=args.maximize, merge=merge
    )
    print_notices(problem.notices)
    return problem
