"""Keeping users' text as text on a terminal and in a spreadsheet."""

import re

_PLAIN_NUMBER = re.compile(r"[+-]?[0-9.]+(?:[eE][+-]?[0-9]+|/[0-9]+)?")


def printable(text: str) -> str:
    """The text on one line, with control and direction characters spelled out."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def spreadsheet_safe(text: str) -> str:
    """A CSV cell that no spreadsheet runs as a formula: an apostrophe goes before one that it might."""
    risky = text.lstrip("'").startswith(("=", "+", "-", "@", "\t", "\r")) and not _PLAIN_NUMBER.fullmatch(text)
    return "'" + text if risky else text
