"""`boxwise methods`."""

import argparse
from typing import Any

from boxwise.cli.output import print_json
from boxwise.experiments.compare.text import methods_text
from boxwise.model.fields import KINDS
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
        print(methods_text(listed))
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
