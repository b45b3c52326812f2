"""Which columns a flag names: by heading, by place, as a range or by a pattern."""

import re
from collections.abc import Mapping
from fnmatch import fnmatchcase

from boxwise.model.errors import InputError, excerpt
from boxwise.model.fields import some_names
from boxwise.model.layout.headings import unescape_name, word
from boxwise.model.layout.options import Column, Columns

_RANGE_MARK = re.compile(r"-|:|\.\.")
_LONGEST_RANGE = 500  # characters; every mark in a range is tried as its middle


def typed(headings: Mapping[int, str], column: int) -> str:
    """A column as one would type it after a flag."""
    heading = headings[column]
    return heading if re.fullmatch(r"[A-Za-z][A-Za-z0-9_.]{0,30}", heading) else str(column + 1)


class Selector:
    """Finds columns among these headings, by their places in the grid."""

    def __init__(self, headings: Mapping[int, str]) -> None:
        self._headings = headings
        self._known: dict[str, int] | None = None

    def one(self, given: Column | None, flag: str) -> int | None:
        """The one column that a flag names, or None for `none`."""
        if given is None or str(given).lower() == "none":
            return None
        if len(found := self.many(given, flag)) != 1:
            raise InputError(f"--{flag} takes one column, or none")
        return next(iter(found))

    def many(self, given: Columns | None, flag: str) -> dict[int, bool]:
        """The columns in the order given, each with whether it was named itself, and not by a range or a pattern."""
        found: dict[int, bool] = {}
        for item in [] if given is None else [given] if isinstance(given, str | int) else given:
            if isinstance(item, int) and item - 1 in self._headings:
                found[item - 1] = True
                continue
            for part in [str(item)] if self._single(str(item)) is not None else str(item).split(","):
                if (column := self._single(part)) is not None:
                    found[column] = True
                elif several := self._range(part) or self._pattern(part):
                    found |= {column: found.get(column, False) for column in several}
                else:
                    present = some_names([text or str(column + 1) for column, text in self._headings.items()])
                    raise InputError(f"--{flag}: there is no column {excerpt(part)}; there are {present}")
        return found

    def _single(self, text: str) -> int | None:
        """By heading, else by heading in any case, else by place."""
        if self._known is None:
            self._known = {str(column + 1): column for column in self._headings}
            for key in (word, unescape_name):
                self._known |= {key(text): column for column, text in reversed(list(self._headings.items())) if text}
        text = text.strip()
        open_ended = text.startswith((":", "..")) or text.endswith((":", ".."))  # `word` would strip those marks
        return self._known.get(text, None if open_ended else self._known.get(word(text)))

    def _range(self, text: str) -> list[int]:
        """`3-7`, `air:car` or `b1..b5`. An end that is left out is the table's own."""
        for mark in _RANGE_MARK.finditer(text[:_LONGEST_RANGE]):
            before, after = text[: mark.start()].strip(), text[mark.end() :].strip()
            first = self._single(before) if before else min(self._headings)
            last = self._single(after) if after else max(self._headings)
            if first is not None and last is not None and first <= last and (before or after):
                return [column for column in self._headings if first <= column <= last]
        return []

    def _pattern(self, text: str) -> list[int]:
        """`test*` or `q?`, as a shell would match them, in any letter case."""
        if not set(text) & set("*?["):
            return []
        pattern = text.strip().casefold()
        return [c for c, heading in self._headings.items() if fnmatchcase(unescape_name(heading).casefold(), pattern)]
