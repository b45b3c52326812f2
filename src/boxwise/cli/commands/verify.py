"""`boxwise verify`."""

import argparse
import inspect
from fractions import Fraction
from typing import Any

from boxwise.certificates import checker
from boxwise.certificates.verification import check_subject, verify
from boxwise.cli.output import print_json
from boxwise.model.errors import InputError
from boxwise.model.text import printable


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", nargs="?", metavar="CERTIFICATE", help="a file from `solve --certificate`")
    parser.add_argument("--against", metavar="FILE", help="also check that the proof is about this table or instance")
    parser.add_argument("--cost", metavar="C", help="for --against: the opening cost where FILE gives none")
    parser.add_argument("--source", action="store_true", help="print the checker, which runs alone on plain Python")
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")


def run(args: argparse.Namespace) -> int:
    if args.source == (args.certificate is not None):
        raise InputError("give either a certificate to check or --source")
    if args.cost is not None and args.against is None:
        raise InputError("--cost goes with --against")
    if args.source:
        print(inspect.getsource(checker), end="")
        return 0
    try:
        verdict = verify(args.certificate)
        if args.against is not None:
            from boxwise.io.loading import load

            terms: dict[str, Any] = {"threshold": verdict.threshold, "maximize": verdict.ceiling is not None}
            check_subject(verdict, load(args.against, verdict.problem, cost=args.cost, merge=False, **terms))
    except checker.Rejected as error:
        if args.json:
            print_json({"format": "boxwise-verdict/1", "verified": False, "error": str(error)})
        else:
            print(f"REJECTED: {error}")
        return 1
    if args.json:
        least, most = (ratio if isinstance(ratio, Fraction) else "inf" for ratio in verdict.ratio)
        claims = {"optimal": verdict.optimal, "ratio_at_least": least, "ratio_at_most": most}
        print_json({"format": "boxwise-verdict/1", "verified": True, **verdict._asdict(), **claims})
    else:
        print(verdict if args.against is None else f"{verdict}\nThe instance is that of {printable(args.against)}.")
    return 0
