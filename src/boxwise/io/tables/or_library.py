"""Set cover files of OR-Library. An element is a scenario, and a set is a box."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from boxwise.model.cells import Cells
from boxwise.model.errors import InputError, excerpt
from boxwise.model.kinds.cover import COVER
from boxwise.model.layout.draft import Draft
from boxwise.model.limits import check_table_size


class _Cover(NamedTuple):
    """`elements[i]` lies in `sets[i]`, both counted from 1."""

    height: int
    costs: list[str]
    elements: list[int]
    sets: list[int]


class _Numbers:
    """The file's numbers in order. Line ends mean nothing, but errors name them."""

    def __init__(self, text: bytes) -> None:
        self.line, self.words = 1, self._words(text)

    def _words(self, text: bytes) -> Iterator[str]:
        for number, line in enumerate(text.removesuffix(b"\x1a").splitlines(), 1):
            for word in line.decode().split():
                self.line = number
                yield word

    def word(self, what: str) -> str:
        if (word := next(self.words, None)) is None:
            raise InputError(f"the file ends after row {self.line}, before {what}")
        return word

    def whole(self, what: str, least: int, most: int) -> int:
        word = self.word(what)
        if not re.fullmatch(r"[0-9]{1,18}", word) or not least <= int(word) <= most:
            raise InputError(f"row {self.line}: {what} must be from {least} to {most:,}, not {excerpt(word)}")
        return int(word)

    def members(self, what: str, owner: str, most: int) -> list[int]:
        count = self.whole(f"the number of {what}s of {owner}", 0, most)
        return [self.whole(f"each {what} of {owner}", 1, most) for _ in range(count)]


def read_or_library(text: bytes) -> Draft:
    """The `scp` layout, which lists each element's sets, or the `rail` layout, which has a line for each set."""
    cover, by_set = _either_layout(text)
    codes = np.zeros((cover.height, len(cover.costs)), np.uint8)
    codes[np.array(cover.elements, np.intp) - 1, np.array(cover.sets, np.intp) - 1] = 1
    return Draft(
        Cells(codes, ["0", COVER]),
        boxes=[f"set{number}" for number in range(1, len(cover.costs) + 1)],
        scenarios=[f"element{number}" for number in range(1, cover.height + 1)],
        costs=cover.costs,
        remarks=[f"OR-Library's {'rail' if by_set else 'scp'} layout", "equal weights"],
    )


def is_or_library(text: bytes) -> bool:
    """Whether all of the text is in one of the layouts."""
    try:
        _either_layout(text)
    except InputError:
        return False
    return True


def _either_layout(text: bytes) -> tuple[_Cover, bool]:
    """Few numbers may fit both layouts, so the lines decide: a `rail` line is a cost, a count and that many more."""
    lines = [words for line in text.splitlines() if (words := line.split())]
    by_set = (
        len(lines) > 1
        and lines[0][1:] == [b"%d" % (len(lines) - 1)]
        and all(words[1:2] == [b"%d" % (len(words) - 2)] for words in lines[1:])
    )
    try:
        return _parse(text, by_set), by_set
    except InputError:
        if by_set:
            with suppress(InputError):
                return _parse(text, False), False
        raise


def _parse(text: bytes, by_set: bool) -> _Cover:
    numbers = _Numbers(text)
    height, width = (numbers.whole(f"the number of {what}", 1, 10**18) for what in ("elements", "sets"))
    check_table_size(height, width)
    cover = _Cover(height, [], [], [])
    for box in range(1, width + 1):
        cover.costs.append(numbers.word(f"the cost of set {box}"))
        if by_set:
            cover.elements.extend(members := numbers.members("element", f"set {box}", height))
            cover.sets.extend([box] * len(members))
    for element in () if by_set else range(1, height + 1):
        cover.sets.extend(members := numbers.members("set", f"element {element}", width))
        cover.elements.extend([element] * len(members))
    if (extra := next(numbers.words, None)) is not None:
        raise InputError(f"row {numbers.line}: {excerpt(extra)} stands after the end of the instance")
    return cover
