"""Signs that a table which reads well is not the one that its owner meant. Each names the flag that settles it."""

from itertools import combinations
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from boxwise.model.cells import Codes
from boxwise.model.errors import excerpt
from boxwise.model.kinds.base import Kind
from boxwise.model.layout.columns import Layout
from boxwise.model.layout.grid import Grid, Indices
from boxwise.model.layout.headings import alike, counts_up, names_a_class, role, whole_numbers, word
from boxwise.model.layout.notation import is_number
from boxwise.model.layout.selection import typed

_WIDEST_LONG_TABLE: Final = 40
_ROWS_EXAMINED: Final = 20_000
_FULL: Final = 0.7  # the share of all pairs that a long table has a row for
_ONCE: Final = 0.95  # the share of its rows that are the first of their pair
_FEW_RUNS: Final = 0.05  # the least such share where pairs are repeated runs
_LEAST_MATRIX_ROWS: Final = 20
_BOX_WORDS: Final = {"box", "test", "test case", "testcase", "question", "set", "guess", "sensor", "probe"}


def long_advice(grid: Grid, body: Indices, headings: dict[int, str], kind: Kind) -> str | None:
    """How to read the table if it looks long: two columns name a pair, and nearly every pair has one row."""
    if not 3 <= len(headings) <= _WIDEST_LONG_TABLE or len(body) < 4:
        return None
    codes = grid.codes[body[:_ROWS_EXAMINED]]
    levels = {column: _distinct(codes[:, column]) for column in headings}
    keys = {
        column: [grid.texts[code] for code in found.tolist()]
        for column, found in levels.items()
        if 2 <= len(found) <= len(codes) / 1.5 and found[0] and role(headings[column]) != "weight"
    }
    fits = []
    for first, second in combinations([c for c in keys if _could_be_names(keys[c], headings[c])], 2):
        scenario, box = (
            (second, first) if _rank(second, keys, headings) > _rank(first, keys, headings) else (first, second)
        )
        shared_words = any(not is_number(text) for text in set(keys[scenario]) & set(keys[box]))  # two tests' outcomes
        if shared_words or len(keys[scenario]) * len(keys[box]) * _FULL > len(codes):
            continue
        pairs = len(_distinct(codes[:, scenario].astype(np.int64) << 32 | codes[:, box]))
        full, once = pairs / len(keys[scenario]) / len(keys[box]), pairs / len(codes)
        # Runs that were repeated, or a tiny table, are a sign only where the columns can be nothing but names.
        sure = role(headings[scenario]) in ("id", "scenario") or (
            kind.numeric and once >= _FEW_RUNS and not any(map(is_number, keys[box]))
        )
        if full >= _FULL and (sure or (once >= _ONCE and len(keys[scenario]) > 2)):
            fits.append((once, full, -scenario, -box))
    if not fits:
        return None
    scenario, box = (-place for place in max(fits)[2:])
    values = [
        column
        for column in headings
        if column not in (scenario, box) and role(headings[column]) not in ("weight", "id", "scenario")
        if len(_distinct(codes[:, column].astype(np.int64) << 32 | codes[:, scenario])) > len(levels[scenario])
        if (not kind.numeric and len(levels[column]) < len(codes))
        or any(is_number(grid.texts[code]) for code in levels[column][:20].tolist())
    ]
    if not values:
        return None
    value = typed(headings, values[0]) if len(values) == 1 else "VALUE"
    which = "" if len(values) == 1 else ", with the column of values for VALUE"
    return (
        f"the table looks long, with a row for each {_title(headings, scenario)} and {_title(headings, box)}; "
        f"if it is, give --long {typed(headings, scenario)},{typed(headings, box)},{value}{which}"
    )


def _could_be_names(texts: list[str], heading: str) -> bool:
    """Words, or whole numbers that count or are headed as ids."""
    numbers = whole_numbers(texts)
    if numbers is None:
        return not all(map(is_number, texts))
    return role(heading) in ("id", "scenario") or len(numbers) > 20 or counts_up(sorted(numbers))


def _rank(column: int, keys: dict[int, list[str]], headings: dict[int, str]) -> tuple[bool, bool, int]:
    """Of two columns, the scenarios' is the one that says so, else the one with more names."""
    return word(headings[column]) not in _BOX_WORDS, role(headings[column]) in ("id", "scenario"), len(keys[column])


def giveaway(layout: Layout, codes: Codes, symbols: list[str], kind: Kind, uncertain: set[int]) -> str | None:
    """A warning if one box shows something else in every row, as a column of names would.

    Measured numbers do that in many boxes at once, which is another matter, and has a notice of its own.
    """
    height, width = codes.shape
    if width < 2 or height < (6 if kind.numeric else 3) or len(symbols) <= height:
        return None
    top = np.sort(codes[:32], axis=0)
    candidates = np.flatnonzero((top[1:] != top[:-1]).all(axis=0)).tolist()
    telling = [box for box in candidates[:50] if len(_distinct(codes[:, box])) == height]
    telling = [box for box in telling if kind.mark not in (symbols[code] for code in codes[:, box].tolist())]
    telling = [box for box in telling if uncertain.isdisjoint(codes[:, box].tolist())]
    if not telling or (kind.numeric and len(candidates) > 1):
        return None
    column = layout.boxes[telling[0]]
    flag = layout.flag("names" if layout.names is None else "ignore", column)
    return (
        f"column {layout.title(column)} alone tells every row apart, so opening it gives the scenario away; "
        f"if it is no box, give {flag}, and if it is one, name the boxes with --columns"
    )


def class_as_box(layout: Layout) -> str | None:
    """A warning if a box is headed as the answer. A column `y` beside a column `x` is only a letter."""
    headings = {column: layout.headings[column] for column in layout.boxes[:_WIDEST_LONG_TABLE] + layout.boxes[-2:]}
    for column, heading in headings.items():
        if names_a_class(heading) and not any(alike(heading, other) for other in headings.values() if other != heading):
            return (
                f"column {layout.title(column)} is taken as a box, which a policy may open; if it is the answer to "
                f"find, give {layout.flag('classes', column)}, and if not, --classes none"
            )
    return None


def boxes_in_rows(layout: Layout) -> str | None:
    """A warning if the rows' names are headed as boxes."""
    if (
        layout.names is None
        or word(layout.headings[layout.names]).removesuffix(" id").removesuffix("s") not in _BOX_WORDS
    ):
        return None
    return (
        f"each row is a {layout.title(layout.names)}, but rows are read as scenarios; if the rows are the boxes, "
        f"give --transpose, and if not, {layout.flag('names', layout.names)}"
    )


def marks_as_prices(symbols: list[str], used: list[int], height: int) -> str | None:
    """A warning if a bare table of numbers holds only 0 and 1, as a coverage matrix does."""
    if height < _LEAST_MATRIX_ROWS or len(used) != 2 or {symbols[code] for code in used} != {"0", "1"}:
        return None
    return (
        "every cell is 0 or 1, and is read as a price; if 1 means that a box covers a scenario, give --covers 1 "
        "(with --transpose if the rows are the boxes), and if not, --header no"
    )


def words_as_scenario(grid: Grid, layout: Layout, codes: Codes, symbols: list[str]) -> str | None:
    """A warning if a transposed table of numerals has a scenario of words, as a column of names or notes makes."""
    top = codes[:, :_WIDEST_LONG_TABLE]
    numeral = np.zeros(len(symbols), dtype=bool)
    numeral[[code for code in _distinct(top).tolist() if is_number(symbols[code])]] = True
    wordy = np.flatnonzero(~numeral[top].any(axis=1))
    if top.shape[1] < 3 or not len(wordy) or 2 * numeral[top].all(axis=1).sum() <= len(top):
        return None
    return (
        f"the file's column {grid.lines[layout.rows[wordy[0]]]} holds words among numbers, and is read as a scenario; "
        "if it names the boxes, move it to the front, and if it holds notes, delete it; --columns silences this"
    )


def _title(headings: dict[int, str], column: int) -> str:
    return excerpt(headings[column]) if headings[column] else f"value of column {column + 1}"


def _distinct(codes: NDArray[Any]) -> NDArray[Any]:
    """As `np.unique`, whose first call loads `numpy.ma`: a tenth of a small solve."""
    ordered = np.sort(codes, axis=None)
    return ordered.compress(np.append(True, ordered[1:] != ordered[:-1]))
