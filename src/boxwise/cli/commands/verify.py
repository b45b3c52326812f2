"""`boxwise verify`."""

import argparse
import inspect
from fractions import Fraction

from boxwise.certificates import checker
from boxwise.certificates.verification import Checked
from boxwise.cli.flags.instance import add_reading_flags, read_as_written
from boxwise.cli.output import print_json, print_notices
from boxwise.model.coarsening import coarsened
from boxwise.model.errors import InputError
from boxwise.model.solution import for_changed_values
from boxwise.model.text import printable

_OWN_TABLE = (
    "the proof is about the table inside the certificate, which may have been rounded or binned; "
    "--against FILE checks that it is yours"
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("certificate", nargs="?", metavar="CERTIFICATE", help="a file from `solve --certificate`")
    parser.add_argument("--against", metavar="FILE", help="also check that the proof is about this table or instance")
    parser.add_argument("--source", action="store_true", help="print the checker, which runs alone on plain Python")
    parser.add_argument("--json", action="store_true", help="print the verdict as JSON")
    parser.epilog = "The instance's flags say how to read FILE. Its problem is by default the certificate's."
    add_reading_flags(parser)


def run(args: argparse.Namespace) -> int:
    if args.source == (args.certificate is not None):
        raise InputError("give either a certificate to check or --source")
    if args.against is None and (given := _reading_flags_given(args)):
        raise InputError(f"{given[0]} goes with --against")
    if args.source:
        print(inspect.getsource(checker), end="")
        return 0
    try:
        certificate = Checked.read(args.certificate)
        subject = [] if args.against is None else [_require_subject(certificate, args)]
    except checker.Rejected as error:
        if args.json:
            print_json({"format": "boxwise-verdict/1", "verified": False, "error": str(error)})
        else:
            print(f"REJECTED: {error}")
        return 1
    verdict = certificate.verdict
    if not subject:
        print_notices([_OWN_TABLE])
        certificate.warn_of_ceiling()
    if args.json:
        least, most = (ratio if isinstance(ratio, Fraction) else "inf" for ratio in verdict.ratio)
        claims = {"optimal": verdict.optimal, "ratio_at_least": least, "ratio_at_most": most}
        print_json({"format": "boxwise-verdict/1", "verified": True, **verdict._asdict(), **claims})
    else:
        print("\n".join([str(verdict), *subject]))
    return 0


def _require_subject(certificate: Checked, args: argparse.Namespace) -> str:
    """Check the certificate against FILE, and say which instance that is."""
    verdict, args.file = certificate.verdict, args.against
    args.problem, args.maximize = args.problem or verdict.problem, args.maximize or verdict.ceiling is not None
    if args.threshold is None and args.problem == verdict.problem:
        args.threshold = verdict.threshold
    problem = coarsened(read_as_written(args, merge=False), args.round_to, args.bins, merge=False)
    print_notices(problem.notices)  # they tell where the certificate's problem has replaced the file's own
    certificate.require_subject(problem)
    return f"The instance is that of {printable(args.against)}{for_changed_values(problem.preparation)}."


def _reading_flags_given(args: argparse.Namespace) -> list[str]:
    parser = argparse.ArgumentParser(add_help=False)
    add_reading_flags(parser)
    return [action.option_strings[0] for action in parser._actions if getattr(args, action.dest) != action.default]
