"""Keywords that a function passes on, declared once for type checkers, `help()` and the command line.

A table of keywords is a `TypedDict` whose fields are `Annotated[type, Keyword(...)]`.
"""

import inspect
import re
import textwrap
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar, get_args

Function = TypeVar("Function", bound=Callable[..., Any])

_WIDTH = 112


@dataclass(frozen=True)
class Keyword:
    """What a keyword means, with its default, and the word that stands for its value on the command line."""

    meaning: str
    placeholder: str | None = None


def keywords_of(table: type) -> dict[str, Any]:
    """The `Keyword` of each field."""
    return {name: get_args(hint)[1] for name, hint in table.__annotations__.items()}


def flag(name: str) -> str:
    """The command line's spelling of a keyword."""
    return "--" + name.replace("_", "-")


def lists_keywords(
    table: type, title: str, takers: Callable[[str], str] | None = None
) -> Callable[[Function], Function]:
    """A decorator that puts the table's keywords into a function's signature, and above "Returns:" in its docstring.

    `takers` names the methods or families that take a keyword. To each keyword, None is the same as leaving it out.
    """
    keywords = keywords_of(table)
    types = {name: _type_text(get_args(hint)[0]) for name, hint in table.__annotations__.items()}
    lines = [f"{title}:"]
    for name, keyword in keywords.items():
        lines.append(f"    {name} ({types[name]}):")
        lines += _wrapped(f"{keyword.meaning[0].upper()}{keyword.meaning[1:]}.")
        lines += _wrapped(f"For {takers(name)}.") if takers else []

    def decorate(function: Function) -> Function:
        signature = inspect.signature(function)
        *named, rest = signature.parameters.values()
        added = [
            inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=f"{text} | None")
            for name, text in types.items()
        ]
        function.__signature__ = signature.replace(parameters=[*named, *added, rest])  # type: ignore[attr-defined]
        text = inspect.cleandoc(function.__doc__ or "")
        function.__doc__ = text.replace("\nReturns:", "\n".join(["", *lines, "", "Returns:"]), 1)
        return function

    return decorate


def _type_text(hint: object) -> str:
    """The type as one would write it, without its modules and without None."""
    text = re.sub(r"(?:\w+\.)+(?=\w)", "", inspect.formatannotation(hint))
    return text.removesuffix(" | None")


def _wrapped(text: str) -> list[str]:
    return textwrap.wrap(text, _WIDTH, initial_indent=" " * 8, subsequent_indent=" " * 8, break_on_hyphens=False)
