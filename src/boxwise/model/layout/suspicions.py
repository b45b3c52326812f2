"""Signs that a table which reads well is not the one that its owner meant. Each names the flag that settles it."""

from typing import Final

import numpy as np

from boxwise.model.cells import Codes
from boxwise.model.errors import excerpt
from boxwise.model.kinds.base import Kind
from boxwise.model.kinds.cover import COVER
from boxwise.model.layout.columns import Layout
from boxwise.model.layout.grid import Grid, distinct
from boxwise.model.layout.headings import (
    alike,
    counts_up,
    hints_at_ids,
    names_a_box,
    names_a_class,
    role,
    whole_numbers,
    word,
)
from boxwise.model.layout.notation import is_number

_BOXES_EXAMINED: Final = 40
_LEAST_MATRIX_ROWS: Final = 20
_MEASURED: Final = 2 / 3  # a box of measured numbers has at least this many values to a row
_FEW_NAMES: Final = 0.8  # classes have at most this many names to a row; more repeats are slips
_LAST_CLASS_WORDS: Final = {"type", "kind", "result", "group", "status"}  # elsewhere they are as often a box


def giveaway(layout: Layout, codes: Codes, symbols: list[str], kind: Kind, uncertain: set[int]) -> str | None:
    """A warning if one box shows something else in every row, as a column of names would.

    Measured numbers do that in many boxes at once, which is another matter, and has a notice of its own. Among them,
    only a box that counts its rows or is headed like ids stands out.
    """
    height, width = codes.shape
    if width < 2 or height < 3 or len(symbols) <= height:
        return None
    top = np.sort(codes[:32], axis=0)
    variety = 1 + (top[1:] != top[:-1]).sum(axis=0)
    candidates = np.flatnonzero(variety == len(top)).tolist()
    telling = [box for box in candidates[:50] if len(distinct(codes[:, box])) == height]
    telling = [box for box in telling if kind.mark not in (symbols[code] for code in codes[:, box].tolist())]
    telling = [box for box in telling if uncertain.isdisjoint(codes[:, box].tolist())]
    if kind.numeric and (height < 6 or (variety >= _MEASURED * len(top)).sum() > 1):
        telling = [box for box in telling if _like_ids(layout, box, [symbols[code] for code in codes[:32, box]])]
    if not telling:
        return None
    column = layout.boxes[telling[0]]
    flag = layout.flag("names" if layout.names is None else "ignore", column)
    return (
        f"column {layout.title(column)} alone tells every row apart, so opening it gives the scenario away; "
        f"if it is no box, give {flag}, and if it is one, name the boxes with --columns"
    )


def _like_ids(layout: Layout, box: int, cells: list[str]) -> bool:
    column, numbers = layout.boxes[box], whole_numbers(cells)
    counts = len(cells) >= 6 and counts_up(numbers)
    return bool(numbers) and (counts or hints_at_ids(layout.headings[column])) and _stands_alone(layout, column)


def _stands_alone(layout: Layout, column: int) -> bool:
    """Whether a heading is in no series. A column `y` beside a column `x` is only a letter."""
    heading = layout.headings[column]
    return not any(alike(heading, layout.headings[other]) for other in _examined(layout) if other != column)


def _examined(layout: Layout) -> list[int]:
    return layout.boxes[:_BOXES_EXAMINED] + layout.boxes[-2:]


def class_as_box(layout: Layout, kind: Kind) -> str | None:
    """A warning if a box is headed as the answer. The last column is the likeliest."""
    for column in [layout.boxes[-1], *_examined(layout)]:
        heading, last = layout.headings[column], kind.seeks_answer and column == layout.boxes[-1]
        if (names_a_class(heading) or (last and word(heading) in _LAST_CLASS_WORDS)) and _stands_alone(layout, column):
            flags = f"{layout.flag('classes', column)}, and if not, --classes none"
            if not kind.seeks_answer:
                flags = (
                    f"--problem identify {layout.flag('classes', column)}, and if not, name the boxes with --columns"
                )
            return (
                f"column {layout.title(column)} is taken as a box, which a policy may open; if it is the answer to "
                f"find, give {flags}"
            )
    return None


def class_as_names(grid: Grid, layout: Layout) -> str | None:
    """A warning if so many rows share their names that these look like classes."""
    if layout.names is None:
        return None
    names = grid.codes[layout.rows, layout.names]
    if not names.all() or len(distinct(names)) > _FEW_NAMES * len(names):
        return None
    return (
        f"rows with the same name in column {layout.title(layout.names)} are told apart; if that name is the answer to "
        f"find, give {layout.flag('classes', layout.names)}, and if not, --classes none"
    )


def weights_as_box(grid: Grid, layout: Layout) -> str | None:
    """A warning if a box of numbers is headed like weights."""
    for column in _examined(layout):
        says_so = role(layout.headings[column]) == "like weight" and _stands_alone(layout, column)
        if says_so and all(map(is_number, grid.column(column, layout.rows[:100]))):
            return (
                f"column {layout.title(column)} is taken as a box; if it says how likely each row is, "
                f"give {layout.flag('weights', column)}, and if not, --weights none"
            )
    return None


def boxes_in_rows(grid: Grid, layout: Layout) -> str | None:
    """A warning if the rows' names are headed as boxes, or the rows have what only columns should."""
    if layout.names is None:
        return None
    headings = [word(layout.headings[column]) for column in _examined(layout)]
    ends = grid.column(layout.names, layout.rows[[0, -1]])
    if names_a_box(layout.headings[layout.names]):
        sign = f"each row is a {layout.title(layout.names)}"
    elif sum(heading.startswith("scenario") for heading in headings) > 1:
        sign = "the columns are headed as scenarios"
    elif any(role(layout.headings[column]) == "cost" for column in _examined(layout)):
        sign = "a column is headed as the costs"
    elif layout.weights is None and (weights := [name for name in ends if role(name) == "weight"]):
        sign = f"a row is named {excerpt(weights[0])}"
    else:
        return None
    return (
        f"{sign}, but rows are read as scenarios; if the rows are the boxes, "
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
    top = codes[:, :_BOXES_EXAMINED]
    numeral = np.zeros(len(symbols), dtype=bool)
    numeral[[code for code in distinct(top).tolist() if is_number(symbols[code]) or symbols[code] == COVER]] = True
    wordy = np.flatnonzero(~numeral[top].any(axis=1))
    if top.shape[1] < 3 or not len(wordy) or 2 * numeral[top].all(axis=1).sum() <= len(top):
        return None
    return (
        f"the file's column {grid.lines[layout.rows[wordy[0]]]} holds words among numbers, and is read as a scenario; "
        "if it names the boxes, move it to the front, and if it holds notes, delete it; --columns silences this"
    )
