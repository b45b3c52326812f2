"""The errors that a user can cause. The command line prints them without a traceback."""


class InputError(ValueError):
    """Bad input or usage. The message names the place and the cause."""


class CellError(InputError):
    """Bad input in one row, column or cell, which a reader can restate as a place in its file."""

    def __init__(self, cause: str, row: int | None = None, scenario: str | None = None, column: str | None = None):
        self.cause, self.row, self.scenario, self.column = cause, row, scenario, column
        places = [] if row is None else [f"row {row + 1}" + (f" (scenario {scenario!r})" if scenario else "")]
        places += [] if column is None else [f"column {column!r}"]
        super().__init__(f"{', '.join(places)}: {cause}" if places else cause)


class InfeasiblePolicy(InputError):
    """A policy that is no solution of the problem it was given."""


class NotApplicable(InputError):
    """A method that does not serve this instance."""


class TooLarge(InputError):
    """Work past a stated limit, refused before it is done."""


def excerpt(value: object, width: int = 40) -> str:
    """A user's value, quoted, escaped and cut short for a message."""
    text = value if isinstance(value, str) else str(value)
    return repr(text if len(text) <= width else text[:width] + "...")
