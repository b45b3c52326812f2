"""The entry point: picks the subcommand, loads it alone, and turns errors into exit codes."""

import argparse
import gc
import io
import os
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any, NoReturn

from boxwise import __version__
from boxwise.model.collector import collector_paused
from boxwise.model.errors import InputError, ModelWarning
from boxwise.model.text import printable

# Each is a module in `commands` with `add_arguments(parser)` and `run(args) -> exit code`.
COMMANDS = {
    "solve": "find a proved optimal policy, or run one method",
    "compare": "measure every method against the optimum",
    "verify": "check a certificate",
    "evaluate": "score a saved policy on a table",
    "draw": "draw a policy as a picture, or write it as a numbered key",
    "play": "follow a policy at the terminal",
    "export": "write an integer programme as LP or MPS",
    "generate": "write a seeded instance or a game",
    "methods": "list the methods and their guarantees",
    "audit": "test the paper's statements on seeded instances",
    "hunt": "search for the instance with a method's worst ratio",
    "sweep": "run families by sizes by seeds by methods",
    "baselines": "write or check the proved baselines",
}


def parse_arguments(words: list[str]) -> argparse.Namespace:
    """The arguments of the command that the first word names. No other command's module is loaded."""
    if not words or words[0] not in COMMANDS:
        _explain_commands(words)
    name, *rest = words
    parser = argparse.ArgumentParser(prog=f"boxwise {name}", description=COMMANDS[name], allow_abbrev=False)
    module = import_module(f"boxwise.cli.commands.{name}")
    module.add_arguments(parser)
    parser.set_defaults(run=module.run)
    args, left = parser.parse_known_args(rest)
    # A list of files with flags in between needs the intermixed parser, which mishandles `--` and so comes second.
    return parser.parse_intermixed_args(rest) if left else args


def _explain_commands(words: list[str]) -> NoReturn:
    """Exit with the help, the version or a usage error."""
    parser = argparse.ArgumentParser(prog="boxwise", description="Provably optimal adaptive search policies.")
    parser.add_argument("--version", action="version", version=f"boxwise {__version__}")
    subparsers = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in COMMANDS.items():
        subparsers.add_parser(name, help=summary)
    parser.parse_known_args(words or ["--help"])
    parser.error("the command comes first, and its flags after it")


@contextmanager
def warnings_printed() -> Iterator[None]:
    """Print each of our warnings on a line of its own, in bold yellow on a terminal."""
    show_others = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *place: Any, **more: Any) -> None:
        if not issubclass(category, ModelWarning):
            show_others(message, category, *place, **more)
            return
        line = f"warning: {printable(str(message))}"
        print(
            f"\x1b[1;33m{line}\x1b[0m" if sys.stderr.isatty() and "NO_COLOR" not in os.environ else line,
            file=sys.stderr,
        )

    with warnings.catch_warnings(action="always", category=ModelWarning):
        warnings.showwarning = show
        yield


def main(arguments: Sequence[str] | None = None) -> int:
    """Exit 0 with an answer, 1 if a check failed, 2 on bad input."""
    words = list(sys.argv[1:] if arguments is None else arguments)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would spin on the search's cores
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        with collector_paused():  # loading numpy and the command makes many lasting objects, and no garbage
            args = parse_arguments(words)
            if arguments is None:
                gc.freeze()  # so that no later collection walks them, not even the one at exit
        with warnings_printed():
            code: int = args.run(args)
        sys.stdout.flush()
    except InputError as error:
        lines = str(error).split("\n")
        print("boxwise: error: " + "\n".join(map(printable, lines)), file=sys.stderr)
        return 2
    except MemoryError:
        print("boxwise: error: out of memory; try a smaller instance or --memory-limit", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("boxwise: interrupted", file=sys.stderr)
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or the flush at exit fails again
        return 0
    return code
