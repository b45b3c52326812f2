"""The two ways to refuse a file."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class Rejected(ValueError):
    """The certificate does not prove its claim."""


class Unreadable(Rejected):
    """The file makes no claim that could be checked."""


def require(condition: bool, failure: str) -> None:
    if not condition:
        raise Rejected(failure)


def expect(condition: bool, failure: str) -> None:
    if not condition:
        raise Unreadable(failure)


@contextmanager
def within(part: str, refusal: type[Rejected] | None = None) -> Iterator[None]:
    """Puts `part` before the message of a refusal, and may change its sort."""
    try:
        yield
    except Rejected as error:
        raise (refusal or type(error))(f"{part}{error}") from None


def shown(value: Any) -> str:
    """Short, and with nothing that a terminal would obey."""
    return text if len(text := ascii(value)) <= 60 else text[:57] + "..."
