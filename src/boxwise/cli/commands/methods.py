"""`boxwise methods`."""

import argparse
from collections.abc import Iterable
from typing import Any

from boxwise.cli.output import print_json
from boxwise.model.kinds import KINDS
from boxwise.model.text import tabulated
from boxwise.registry.lookup import methods
from boxwise.registry.method import Method


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--problem", choices=KINDS, help="list only the methods that serve this problem")
    parser.add_argument("--json", action="store_true", help="print the list as JSON")


def run(args: argparse.Namespace) -> int:
    listed = [method for method in methods() if args.problem in (None, *method.problems)]
    if args.json:
        print_json({"format": "boxwise-methods/1", "methods": [_entry(method) for method in listed]})
    else:
        print(_text(listed))
    return 0


def _entry(method: Method) -> dict[str, Any]:
    return {
        "name": method.name,
        "problems": method.problems,
        "summary": method.summary,
        "guarantee": method.guarantee,
        "against": method.against,
        "exact": method.exact,
        "options": [option for option in method.options if option != "budget"],
        "needs_mixture": method.run is None,
    }


def _text(methods: Iterable[Method]) -> str:
    """A line for each method."""
    lines = [["method", "problems", "guarantee", "against", "what it does"]]
    for method in methods:
        problems = "all" if method.problems == KINDS else ", ".join(method.problems)
        served = problems if method.run else f"{problems} (mixtures)"
        lines.append([method.name, served, method.guarantee, method.against, method.summary])
    legend = "m is the number of scenarios, a the oracle's ratio, and `against` the optimum that a guarantee speaks of."
    return f"{tabulated(lines)}\n\n{legend}"
