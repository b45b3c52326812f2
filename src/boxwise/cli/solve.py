"""`boxwise solve`."""

import argparse

from boxwise.cli.instance_flags import add_instance_flags, load_instance
from boxwise.cli.limit_flags import add_limit_flags, limit_keywords
from boxwise.cli.method_flags import add_method_flags, method_keywords
from boxwise.cli.output import print_json, print_notices, search_progress
from boxwise.solving import solve


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance_flags(parser)
    add_method_flags(parser)
    add_limit_flags(parser)
    parser.add_argument("--certificate", metavar="OUT", help="write a proof that `boxwise verify` checks")
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def run(args: argparse.Namespace) -> int:
    problem = load_instance(args)
    with search_progress() as progress:
        keywords = method_keywords(args) | limit_keywords(args)
        result = solve(problem, certificate=args.certificate, progress=progress, **keywords)
    print_notices(result.notices)
    if args.json:
        print_json(result.to_json())
    else:
        print(result)
    return 0
