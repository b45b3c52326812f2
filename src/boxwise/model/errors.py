"""The errors that a user can cause. The command line prints them without a traceback."""

import os
import sys
import warnings


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


class CellError(InputError):
    """Bad input in one row, column or cell, which a reader can restate as a place in its file."""

    def __init__(self, cause: str, row: int | None = None, scenario: str | None = None, column: str | None = None):
        self.cause, self.row, self.scenario, self.column = cause, row, scenario, column
        places = [] if row is None else [f"row {row + 1}" + (f" (scenario {scenario!r})" if scenario else "")]
        places += [] if column is None else [f"column {column!r}"]
        super().__init__(f"{', '.join(places)}: {cause}" if places else cause)


class NothingCovers(CellError):
    """No scenario at all can stop, so the table is likely misread."""


class InfeasiblePolicy(InputError):
    """A policy that is no solution of the problem it was given."""


class NoPolicy(InputError):
    """It is proved that no policy keeps to the cap on depth."""

    def __init__(self, cap: int, what: str = "policy") -> None:
        super().__init__(cap, what)

    def __str__(self) -> str:
        cap, what = self.args
        return f"--max-depth {cap} admits no {what}; --max-depth least finds the smallest cap that does"


class NoPolicyYet(InputError):
    """A limit came before any policy within the cap on depth was found or ruled out."""

    def __init__(self, cap: int, limit: str | None) -> None:
        super().__init__(cap, limit)

    def __str__(self) -> str:
        cap, limit = self.args
        return f"stopped by the {limit} before a policy within --max-depth {cap} was found or ruled out"


class NotApplicable(InputError):
    """A method that does not serve this instance."""


class TooLarge(InputError):
    """Work past a stated limit, refused before it is done."""


class ModelWarning(UserWarning):
    """The answer may be to a question that the user did not ask. The message names what settles it."""


def warn(message: str) -> None:
    """Issue a `ModelWarning` at the caller's own line. The command line prints it after `warning:`."""
    frame, level = sys._getframe(), 1
    while frame.f_back is not None and frame.f_globals.get("__name__", "").startswith(("boxwise.", "contextlib")):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ModelWarning, stacklevel=level)


def excerpt(value: object, width: int = 40) -> str:
    """A user's value, quoted, escaped and cut short for a message."""
    text = value if isinstance(value, str) else str(value)
    return repr(text if len(text) <= width else text[:width] + "...")


def describe_failure(error: BaseException) -> str:
    """An exception from a user's code on one line, with the last place in that code."""
    import traceback

    ours = (
        os.path.dirname(os.path.dirname(__file__)) + os.sep,
        "<frozen",
        os.path.dirname(traceback.__file__) + os.sep + "importlib",
    )
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(ours)]
    place = f" ({os.path.basename(frames[-1].filename)}, line {frames[-1].lineno})" if frames else ""
    return f"{type(error).__name__}: {error}{place}"
