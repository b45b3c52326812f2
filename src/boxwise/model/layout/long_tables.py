"""Recognising a long table, which has a row for each scenario and box, among those that read well as they stand."""

from itertools import combinations
from math import lgamma, log
from typing import Final

import numpy as np

from boxwise.model.errors import excerpt
from boxwise.model.kinds.base import Kind
from boxwise.model.layout.grid import Grid, Indices, distinct
from boxwise.model.layout.headings import counts_up, names_a_box, names_a_class, role, whole_numbers
from boxwise.model.layout.notation import is_number
from boxwise.model.layout.selection import typed

_WIDEST: Final = 40
_ROWS_EXAMINED: Final = 20_000
_FULL: Final = 0.7  # the share of all pairs that a long table has a row for, unless it is sparse
_ONCE: Final = 0.95  # the share of its rows that are the first of their pair
_FEW_RUNS: Final = 0.05  # the least such share where pairs are repeated runs
_FEW_ROWS: Final = 10  # a table with fewer is often nearly full by chance
_BY_CHANCE: Final = 1e-4  # of an ordinary table, that any two of its columns never repeat a pair


def long_advice(grid: Grid, body: Indices, headings: dict[int, str], kind: Kind) -> str | None:
    """How to read the table if it looks long: two columns name a pair, and a third has a value for each."""
    if not 3 <= len(headings) <= _WIDEST or len(body) < 4:
        return None
    columns = _Columns(grid, body[:_ROWS_EXAMINED], headings, kind)
    fits = []
    for pair in combinations(columns.keys, 2):
        scenario, box = sorted(pair, key=columns.rank, reverse=True)
        if fit := columns.fit(scenario, box):
            fits.append((*fit, -scenario, -box))
    if not fits:
        return None
    scenario, box = (-place for place in max(fits)[2:])
    if not (values := columns.values(scenario, box)):
        return None
    value = typed(headings, values[0]) if len(values) == 1 else "VALUE"
    which = "" if len(values) == 1 else ", with the column of values for VALUE"
    return (
        f"the table looks long, with a row for each {columns.title(scenario)} and {columns.title(box)}; "
        f"if it is, give --long {typed(headings, scenario)},{typed(headings, box)},{value}{which}"
    )


class _Columns:
    """The columns of a table. `keys` has the texts of those that repeat enough to name scenarios or boxes."""

    def __init__(self, grid: Grid, rows: Indices, headings: dict[int, str], kind: Kind) -> None:
        self.texts, self.codes, self.headings, self.numeric = grid.texts, grid.codes[rows], headings, kind.numeric
        self.levels = {column: distinct(self.codes[:, column]).tolist() for column in headings}
        self.keys = {
            column: [grid.texts[code] for code in found]
            for column, found in self.levels.items()
            if 2 <= len(found) <= len(rows) / 1.5 and found[0] and role(headings[column]) != "weight"
        }
        self.words = {column: {text for text in keys if not is_number(text)} for column, keys in self.keys.items()}
        self.like_names = {column for column in self.keys if self._could_be_names(column)}

    def _could_be_names(self, column: int) -> bool:
        """Words, or whole numbers that count or are headed as ids."""
        numbers = whole_numbers(self.keys[column])
        if numbers is None:
            return bool(self.words[column])
        return self._is_id(column) or len(numbers) > 20 or counts_up(sorted(numbers))

    def _is_id(self, column: int) -> bool:
        return role(self.headings[column]) in ("id", "scenario") and not names_a_class(self.headings[column])

    def rank(self, column: int) -> tuple[bool, bool, int]:
        """Of two columns, the scenarios' is the one that says so, else the one with more names."""
        return not names_a_box(self.headings[column]), self._is_id(column), len(self.keys[column])

    def fit(self, scenario: int, box: int) -> tuple[float, float] | None:
        """If these columns name pairs: the share of rows with a new pair, and the share of pairs with a row."""
        if self.words[scenario] & self.words[box]:  # two tests' outcomes
            return None
        rows, possible = len(self.codes), len(self.keys[scenario]) * len(self.keys[box])
        counts = self._counts(scenario, box)
        once, full = len(counts) / rows, len(counts) / possible
        if once == 1 and self._never_repeats_by_design(possible):
            return once, full
        if not {scenario, box} <= self.like_names:
            return None
        says_box = names_a_box(self.headings[box]) and bool(self.words[box])
        nearly_full = full >= (_FULL if rows >= _FEW_ROWS else 1)
        if once >= _ONCE and len(self.keys[scenario]) > 2 and (nearly_full or says_box):
            return once, full
        # Runs that were repeated, or a tiny table, are a sign only where the columns can be nothing but names.
        outcomes = any(self.levels[box] == self.levels[other] for other in self.keys if other not in (scenario, box))
        sure = (self._is_id(scenario) or says_box) and (self.numeric or not outcomes)
        if self.numeric and once >= _FEW_RUNS:
            sure = sure or len(self.words[box]) == len(self.keys[box]) or self._has_equal_runs(counts, scenario, box)
        return (once, full) if sure and full >= _FULL else None

    def _counts(self, first: int, second: int) -> Indices:
        """How many rows each pair has that has any."""
        pairs = np.sort(self.codes[:, first].astype(np.int64) << 32 | self.codes[:, second])
        return np.diff(np.flatnonzero(np.r_[True, pairs[1:] != pairs[:-1], True]))

    def _never_repeats_by_design(self, possible: int) -> bool:
        """Whether as many pairs as there are rows, drawn at random, would hardly ever be all different."""
        rows, tries = len(self.codes), len(self.keys) * (len(self.keys) - 1) / 2
        return lgamma(possible + 1) - lgamma(possible - rows + 1) - rows * log(possible) < log(_BY_CHANCE / tries)

    def _has_equal_runs(self, counts: Indices, scenario: int, box: int) -> bool:
        """Whether all pairs were measured equally often. A full design is as even, but so are its other columns."""
        measured = any(len(self.levels[column]) > len(counts) for column in self.values(scenario, box))
        return len(counts) >= 8 and counts.min() == counts.max() and measured

    def values(self, scenario: int, box: int) -> list[int]:
        """The other columns that vary within a scenario, and hold what this kind of problem takes."""
        return [
            column
            for column, heading in self.headings.items()
            if column not in (scenario, box) and role(heading) not in ("weight", "id", "scenario")
            if len(self._counts(column, scenario)) > len(self.levels[scenario])
            if (not self.numeric and len(self.levels[column]) < len(self.codes))
            or any(is_number(self.texts[code]) for code in self.levels[column][:20])
        ]

    def title(self, column: int) -> str:
        """What the advice calls a column."""
        return excerpt(self.headings[column]) if self.headings[column] else f"value of column {column + 1}"
