"""The flags that choose a method and set its options."""

from __future__ import annotations

import argparse
from typing import TYPE_CHECKING, Any

from boxwise.cli.flags.limits import limit_keywords
from boxwise.cli.output import print_notices, search_progress
from boxwise.exact.rules import RULES
from boxwise.solving import solve

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture
    from boxwise.model.problem import Problem
    from boxwise.result import Result

# Each applies to the methods that list it in their `options`.
_OPTIONS = {
    "oracle": ("METHOD", "for a reduction: the inner method, by name or as module:function"),
    "precision": ("P", "for phases: find each threshold within a factor 1 + P (default: 1/16)"),
    "depth": ("B", "for the subexponential tree: the levels of each best partial tree (default: 3)"),
    "cutoff": ("D", "for the subexponential tree: keep a greedy tree of average depth D or more (default: B)"),
    "alpha": ("A", "for the subexponential tree: the depth and cut-off that guarantee (9 + eps)/A"),
    "beta": ("B", "for the mixture DP: stay within 1 + B of the optimum"),
    "epsilon": ("E", "for the mixture DP: the separation (default: computed)"),
}


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    """The method and its options."""
    group = parser.add_argument_group("method")
    group.add_argument(
        "--method",
        default="search",
        help="search (default), reference, ilp, another from `boxwise methods`, or your own module:function",
    )
    group.add_argument("--fixed-order", action="store_true", help="the best single order, with adaptive stopping")
    group.add_argument("--solver", help="for ilp: cpsat, scip, highs, cbc, or any solver that PuLP finds")
    group.add_argument(
        "--without",
        metavar="RULES",
        help=f"for search: pruning rules to switch off, with commas: {', '.join(RULES)}. "
        "Mixtures and --fixed-order have rules of their own, which an unknown name lists",
    )
    add_approximation_flags(parser)


def add_approximation_flags(parser: argparse.ArgumentParser) -> None:
    """The options of the approximations."""
    group = parser.add_argument_group("approximations")
    group.add_argument("--polish", action="store_true", help="give the policy its best stopping rule afterwards")
    for name, (metavar, summary) in _OPTIONS.items():
        group.add_argument(f"--{name}", metavar=metavar, help=summary)


def method_keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The method and its options as keywords of `solve`."""
    chosen = {name: getattr(args, name) for name in ("method", "fixed_order", "solver", "without")}
    return chosen | approximation_keywords(args)


def approximation_keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The options of the approximations as keywords of `solve` or `compare`."""
    return {name: getattr(args, name) for name in ("polish", *_OPTIONS)}


def solve_as_asked(args: argparse.Namespace, problem: Problem | Mixture, certificate: str | None = None) -> Result:
    """Solve by the method and limit flags, with progress and notices on stderr."""
    with search_progress() as progress:
        keywords = method_keywords(args) | limit_keywords(args)
        result = solve(problem, certificate=certificate, progress=progress, **keywords)
    print_notices(result.notices)
    return result
