"""What every command prints: JSON on stdout, notices and progress on stderr."""

import json
import shutil
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

from boxwise.model.budget import Progress
from boxwise.model.numbers import format_decimal
from boxwise.model.solution import plain_json
from boxwise.model.text import printable

_QUIET_SECONDS = 1.0
_REDRAW_SECONDS = 0.2


def print_json(document: object) -> None:
    """One JSON document, with fractions as exact strings."""
    print(json.dumps(document, default=plain_json))


def print_notices(notices: Iterable[str]) -> None:
    """One line each."""
    for notice in notices:
        print(f"note: {printable(notice)}", file=sys.stderr)


@contextmanager
def status_line() -> Iterator[Callable[[str], None]]:
    """A function that shows one changing line once a run proves long, on a terminal only."""
    due, drawn = time.monotonic() + _QUIET_SECONDS, False

    def show(text: str) -> None:
        nonlocal due, drawn
        if time.monotonic() >= due and sys.stderr.isatty():
            width = shutil.get_terminal_size().columns - 1
            print(f"\r{printable(text)[:width]}\x1b[K", end="", file=sys.stderr, flush=True)
            due, drawn = time.monotonic() + _REDRAW_SECONDS, True

    try:
        yield show
    finally:
        if drawn:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)


@contextmanager
def search_progress() -> Iterator[Callable[[Progress], None]]:
    """A `progress` for `solve` that draws on the status line."""
    with status_line() as show:
        yield lambda progress: show(_describe(progress))


def _describe(progress: Progress) -> str:
    parts = [f"{progress.seconds:.0f} s"]
    if progress.cost is not None:
        parts.append(f"best {format_decimal(progress.cost)}")
    if progress.lower_bound is not None:
        parts.append(f"bound {format_decimal(progress.lower_bound)}")
    if progress.cost and progress.lower_bound is not None:
        parts.append(f"gap {float(1 - progress.lower_bound / progress.cost):.2%}")
    return "  ".join([*parts, f"{progress.states:,} states", "(Ctrl-C stops)"])
