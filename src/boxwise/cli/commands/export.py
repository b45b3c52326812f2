"""`boxwise export`."""

import argparse
import sys

from boxwise.cli.flags.instance import add_instance_flags, load_instance
from boxwise.cli.output import print_json
from boxwise.exact.ilp.files import FILE_FORMATS, USUAL, export_model
from boxwise.exact.ilp.programmes import FORMULATIONS
from boxwise.exact.ilp.relaxation import relaxation_bound
from boxwise.io.files import check_not_input
from boxwise.model.numbers import format_decimal, format_exact
from boxwise.model.text import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_instance_flags(parser)
    parser.add_argument("-o", "--output", "--out", metavar="OUT", help="the file, .lp or .mps (default: on stdout)")
    parser.add_argument("--format", type=str.lower, choices=FILE_FORMATS, help="default: by the ending of OUT, or lp")
    parser.add_argument("--fixed-order", action="store_true", help="the best single order, for cover and threshold")
    parser.add_argument("--formulation", choices=FORMULATIONS, help="default: adaptive, or ordering with --fixed-order")
    parser.add_argument("--whole", action="store_true", help="scale the objective to exact whole coefficients")
    parser.add_argument("--relaxation", action="store_true", help="print the bound of the LP relaxation")
    parser.add_argument("--solver", help="for --relaxation: highs (default), cbc, or cpsat or scip for GLOP")
    parser.add_argument("--time-limit", type=float, metavar="S", help="for --relaxation: give up after S seconds")
    parser.add_argument("--json", action="store_true", help="print the model's size and bound as JSON")


def run(args: argparse.Namespace) -> int:
    path = None if args.output == "-" else args.output
    if path:
        check_not_input(path, [args.file], "model")
    problem = load_instance(args)
    # Whoever reads a model relies on its variables. A bound alone can come from the tightest programme.
    formulation = args.formulation or (None if args.relaxation and not path else USUAL)
    options = {"fixed_order": args.fixed_order, "format": args.format, "whole": args.whole}
    model = export_model(problem, path, formulation=formulation, **options)
    bound = None
    if args.relaxation:
        which = {"fixed_order": args.fixed_order, "formulation": model.formulation}
        bound = relaxation_bound(problem, **which, solver=args.solver, time_limit=args.time_limit)
    sizes = {"variables": model.variables, "constraints": model.constraints, "nonzeros": model.nonzeros}
    if args.json:
        place = {"file": path} if path else {"model": model.text}
        facts = {"formulation": model.formulation, "unit": format_exact(model.unit), "relaxation_bound": bound}
        print_json({"format": "boxwise-export/1", **sizes, **facts, **place})
        return 0
    if path:
        summary = ", ".join(f"{count:,} {what}" for what, count in sizes.items())
        print(f"wrote {printable(path)}: {summary}", file=sys.stderr)
    if bound is not None:
        print(f"LP relaxation bound: {format_exact(bound)} = {format_decimal(bound, 9)}")
    elif not path:
        print(model.text, end="")
    return 0
