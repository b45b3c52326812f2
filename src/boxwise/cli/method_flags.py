"""The flags that choose a method and set its options."""

import argparse
from typing import Any

_OPTIONS = ("method", "fixed_order", "polish", "solver", "oracle", "beta", "epsilon", "without")


def add_method_flags(parser: argparse.ArgumentParser) -> None:
    """The method and its options."""
    group = parser.add_argument_group("method")
    group.add_argument("--method", default="search", help="search (default), reference, ilp, or see `boxwise methods`")
    group.add_argument("--fixed-order", action="store_true", help="the best single order, with adaptive stopping")
    group.add_argument("--solver", help="for ilp: cpsat, scip, highs, cbc, or any solver that PuLP finds")
    group.add_argument("--oracle", metavar="METHOD", help="for a reduction: the inner method")
    group.add_argument("--polish", action="store_true", help="give the policy its best stopping rule afterwards")
    group.add_argument("--beta", metavar="B", help="for the mixture DP: stay within 1 + B of the optimum")
    group.add_argument("--epsilon", metavar="E", help="for the mixture DP: the separation (default: computed)")
    group.add_argument("--without", metavar="RULES", help="for search: pruning rules to switch off, with commas")


def method_keywords(args: argparse.Namespace) -> dict[str, Any]:
    """The method and its options as keywords of `solve`."""
    return {name: getattr(args, name) for name in _OPTIONS}
