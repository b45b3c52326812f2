"""Cells that can show several outcomes: each equally likely, whatever the other cells show."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from boxwise.model.cells import Cells, Codes, code_type, codes_in_use, parse_label
from boxwise.model.errors import TooLarge
from boxwise.model.limits import MAX_UNCERTAIN_ENTRIES

Choices: TypeAlias = tuple[tuple[int, ...], ...]  # for each code of a cell, the outcome codes that it can show
RowSet: TypeAlias = int  # bit s is set if scenario s is in the set


class Either(tuple[str, ...]):
    """A cell that can show any of these labels. A plain tuple would be one label, as a game's `(2, 1)` is."""

    __slots__ = ()

    def __str__(self) -> str:
        return "/".join(self)


UNKNOWN: Final = Either()  # any outcome that the column has elsewhere
NOTHING_KNOWN: Final = "?"  # the one outcome of a column in which every cell is unknown


def parse_outcomes(raw: object) -> tuple[str, ...]:
    """The labels that a cell lists."""
    return tuple(map(parse_label, raw)) if isinstance(raw, Either) else (parse_label(raw),)


def spelled_out(cells: Cells) -> Cells:
    """The cells with the labels of its column in place of each `UNKNOWN`."""
    unknown = [code for code, symbol in enumerate(cells.symbols) if isinstance(symbol, Either) and not symbol]
    if not unknown:
        return cells
    gaps, symbols = np.isin(cells.codes, unknown), list(cells.symbols)
    codes = cells.codes.astype(code_type(len(symbols) + gaps.shape[1]))
    for box in np.flatnonzero(gaps.any(axis=0)).tolist():
        shown = (symbols[code] for code in np.unique(codes[:, box]).tolist())
        labels = [label for symbol in shown for label in (symbol if isinstance(symbol, Either) else [symbol])]
        codes[gaps[:, box], box] = len(symbols)
        symbols.append(Either(labels or [NOTHING_KNOWN]))
    return Cells(codes, symbols)


def row_set(rows: Iterable[int]) -> RowSet:
    """The set of these different scenarios."""
    return sum(1 << row for row in rows)


def rows_in(rows: RowSet) -> Iterator[int]:
    """The scenarios of a set, ascending."""
    while rows:
        lowest = rows & -rows
        yield lowest.bit_length() - 1
        rows ^= lowest


def packed(flags: NDArray[np.bool_]) -> int:
    """A bit for each flag, the first one lowest."""
    return int.from_bytes(np.packbits(flags, bitorder="little").tobytes(), "little")


def _bytes_of(rows: RowSet, count: int) -> NDArray[np.uint8]:
    return np.frombuffer(rows.to_bytes((count + 7) // 8, "little"), np.uint8)


def _unpacked(rows: RowSet, count: int) -> NDArray[np.uint8]:
    return np.unpackbits(_bytes_of(rows, count), count=count, bitorder="little")


class Uncertainty:
    """What a table with uncertain cells can show. Each part is worked out when it is first needed."""

    def __init__(self, cells: Codes, choices: Choices, answers: NDArray[np.intp]) -> None:
        self.cells, self.choices, self.answers = cells, choices, answers
        self.everyone: RowSet = (1 << len(cells)) - 1

    def outcomes(self, row: int, box: int) -> tuple[int, ...]:
        """The codes of the outcomes that a cell can show, ascending."""
        return self.choices[self.cells.item(row, box)]

    @cached_property
    def sizes(self) -> NDArray[np.unsignedinteger[Any]]:
        """How many outcomes each cell can show."""
        counts = [len(choice) for choice in self.choices]
        return np.array(counts, dtype=code_type(max(counts) + 1))[self.cells]

    @cached_property
    def specimens(self) -> tuple[int, ...]:
        """For each scenario, in how many ways its cells can turn out. These ways are counted, and never listed."""
        return tuple(math.prod(sizes[sizes > 1].tolist()) for sizes in self.sizes)

    @cached_property
    def showing(self) -> list[dict[int, RowSet]]:
        """For each box and each of its outcome codes, ascending, the scenarios that can show it."""
        boxes = []
        for column in self.cells.T:
            rows: dict[int, RowSet] = {}
            for cell in codes_in_use(column[None], len(self.choices)):
                holders = packed(column == cell)
                for code in self.choices[cell]:
                    rows[code] = rows.get(code, 0) | holders
            boxes.append(dict(sorted(rows.items())))
        return boxes

    @cached_property
    def first_entries(self) -> NDArray[np.intp]:
        """An *entry* is a box with one of its outcomes. They are numbered box by box: here is each box's first."""
        return np.cumsum([0, *map(len, self.showing[:-1])])

    @cached_property
    def entry_sizes(self) -> NDArray[np.unsignedinteger[Any]]:
        """For each scenario and entry, the size of the cell if it can show that outcome, else 0."""
        if (count := len(self.cells) * sum(map(len, self.showing))) > MAX_UNCERTAIN_ENTRIES:
            raise TooLarge(
                f"{count:,} pairs of a scenario and an outcome of a box are past the limit of "
                f"{MAX_UNCERTAIN_ENTRIES:,} for uncertain cells"
            )
        columns = [
            self.sizes[:, box] * _unpacked(rows, len(self.cells))
            for box, showing in enumerate(self.showing)
            for rows in showing.values()
        ]
        return np.column_stack(columns)

    @cached_property
    def apart(self) -> list[dict[int, RowSet]]:
        """For each box and each code of a cell in it, the scenarios that share no outcome with that cell."""
        boxes = []
        for column, showing in zip(self.cells.T, self.showing, strict=True):
            apart = dict.fromkeys(codes_in_use(column[None], len(self.choices)), self.everyone)
            for cell in apart:
                for code in self.choices[cell]:
                    apart[cell] &= ~showing[code]
            boxes.append(apart)
        return boxes

    @cached_property
    def rivals(self) -> Sequence[RowSet]:
        """For each scenario, those of another class that some box surely tells from it."""
        classmates = {answer: packed(self.answers == answer) for answer in set(self.answers.tolist())}
        rivals = []
        for cells, answer in zip(self.cells, self.answers.tolist(), strict=True):
            told_apart = 0
            for apart, cell in zip(self.apart, cells.tolist(), strict=True):
                told_apart |= apart[cell]
            rivals.append(told_apart & ~classmates[answer])
        return rivals

    def all_rivals(self, rows: Sequence[int], members: RowSet) -> bool:
        """Whether any two of these scenarios are rivals. `members` is their set."""
        if not members & self._with_friends:
            return True
        return all(self.rivals[row] & members == members ^ 1 << row for row in rows)

    @cached_property
    def _with_friends(self) -> RowSet:
        return row_set(row for row, rivals in enumerate(self.rivals) if rivals != self.everyone ^ 1 << row)

    def rival_matrix(self, rows: Sequence[int]) -> NDArray[np.uint8]:
        """For each pair of these scenarios, 1 if they are rivals, else 0."""
        places = np.asarray(rows)
        matrix: NDArray[np.uint8] = self._rival_bytes[np.ix_(places, places >> 3)] >> (places & 7).astype(np.uint8) & 1
        return matrix

    @cached_property
    def _rival_bytes(self) -> NDArray[np.uint8]:
        return np.array([_bytes_of(rivals, len(self.cells)) for rivals in self.rivals])
