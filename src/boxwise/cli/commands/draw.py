"""`boxwise draw`."""

import argparse
import sys
from pathlib import Path

from boxwise.cli.flags.policy import add_policy_flags, load_subject
from boxwise.cli.output import print_notices
from boxwise.io.files import check_not_input, write_atomically
from boxwise.model.errors import InputError
from boxwise.views.drawing.pictures import FORMATS, check_depth, picture, picture_format


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_policy_flags(parser)
    parser.conflict_handler = "resolve"  # here --depth is the picture's, not the subexponential method's
    parser.set_defaults(depth=None)
    add = parser.add_argument_group("picture").add_argument
    add("-o", "--output", "--out", action="append", default=[], metavar="OUT", help="the file; may be repeated")
    add("--format", type=str.lower, choices=FORMATS, help="default: by OUT's ending, or svg on standard output")
    add("--depth", dest="levels", type=int, metavar="N", help="show all branches to this depth (default: fit a page)")


def run(args: argparse.Namespace) -> int:
    pictures = [path for path in args.more if Path(path).suffix.lower()[1:] in FORMATS]
    inputs = [args.file, *(path for path in args.more if path not in pictures)]
    outputs = [None if path == "-" else path for path in args.output + pictures] or [None]
    file_types = [picture_format(path, args.format) for path in outputs]
    check_depth(args.levels)
    if (
        None in outputs
        and sys.stdout.isatty()
        and (args.format or ("-" in args.output and "svg")) not in ("svg", "dot")
    ):
        raise InputError("name the picture's file, as in -o policy.svg, -o policy.png or -o policy.dot")
    for output in filter(None, outputs):
        check_not_input(output, [*inputs, args.policy], "picture")
    subject = load_subject(args, inputs)
    for path, file_type in zip(outputs, file_types, strict=True):
        content, notices = picture(subject, file_type, args.levels)
        print_notices(notices)
        if path is None:
            sys.stdout.buffer.write(content)
        else:
            write_atomically(path, content)
            print_notices([f"wrote {path}"])
    return 0
