"""Which columns of a grid are the names, the weights and the boxes, and which row holds the costs."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from boxwise.model.errors import InputError, excerpt
from boxwise.model.fields import some_names
from boxwise.model.kinds.cover import COVER
from boxwise.model.layout.grid import Grid, Indices
from boxwise.model.layout.headings import (
    alike,
    counts_up,
    is_series,
    places_of,
    role,
    unescape_name,
    whole_numbers,
    word,
)
from boxwise.model.layout.notation import is_missing, is_number
from boxwise.model.layout.options import TableOptions
from boxwise.model.layout.rows import ENOUGH_ROWS, Rows
from boxwise.model.layout.selection import Selector, typed

_QUANTITY = re.compile(r"[<>~≈≤≥] ?[0-9].*|[0-9][0-9.,]* ?[^\W\d_]{1,5}|#[A-Z/0]+[!?]?")  # a box's cell gone wrong
_SAMPLE_COLUMNS = 50


@dataclass
class Layout:
    """Where a table's parts stand in its grid."""

    headings: dict[int, str]  # of each column in use; empty text where there is none
    rows: Indices  # the scenarios
    names: int | None = None
    weights: int | None = None
    classes: int | None = None
    cost_row: int | None = None
    boxes: list[int] = field(default_factory=list)
    ignored: list[int] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)  # readings that the user should check

    def title(self, column: int) -> str:
        """What messages call a column, after the word "column"."""
        return excerpt(unescape_name(self.headings[column])) if self.headings[column] else str(column + 1)

    def flag(self, name: str, column: int) -> str:
        """A flag that names a column, as one would type it."""
        return f"--{name} {typed(self.headings, column)}"


def find_columns(grid: Grid, rows: Rows, headings: dict[int, str], numeric: bool, options: TableOptions) -> Layout:
    """Give each column its role. Options come first, then headings, then what the cells look like."""
    layout, free, selector = Layout(headings, rows.body), dict(headings), Selector(headings)
    layout.names, layout.weights = selector.one(options.names, "names"), selector.one(options.weights, "weights")
    layout.classes = selector.one(options.classes, "classes")
    boxes, ignored = selector.many(options.columns, "columns"), selector.many(options.ignore, "ignore")
    for column in (
        *(c for some in (boxes, ignored) for c in some if some[c]),
        layout.names,
        layout.weights,
        layout.classes,
    ):
        if column is not None and free.pop(column, None) is None:
            raise InputError(f"column {layout.title(column)} is named by two flags")
    # A range or a pattern passes over the columns that have another role.
    layout.ignored = [c for c, named in ignored.items() if named or free.pop(c, None) is not None]
    spared = {grid.names, *(c for c in boxes if role(headings[c]) in ("scenario", "weight"))}
    chosen = [c for c, named in boxes.items() if named or (c not in spared and free.pop(c, None) is not None)]
    if options.weights is None:
        layout.weights = _take(layout, free, "weight", "weights")
    if options.names is None:
        layout.names = _take(layout, free, "scenario", "names")
    if grid.names is not None and grid.names in free:
        del free[grid.names]
        if options.names is None and layout.names is None:
            layout.names = grid.names
    if layout.names is not None or options.names is None:
        _find_cost_row(grid, layout, free, numeric, adopt=options.names is None)
    if options.columns is None:
        _set_aside_notes(grid, layout, free, numeric)
    if options.names is None and grid.guesses_names:
        _find_names(grid, layout, free, numeric, others_are_boxes=options.columns is None)
    layout.boxes = list(free) if options.columns is None else chosen
    if not layout.boxes:
        hint = "" if len(layout.headings) > 1 else "; if its cells were not told apart, give --delimiter"
        raise InputError(f"the table has no boxes{hint}")
    _check_boxes(grid, layout, rows, options)
    return layout


def find_headings(grid: Grid, rows: Rows) -> dict[int, str]:
    """The heading of each column that has anything in it. Ragged rows are refused."""
    first = int(rows.body[0]) if rows.header is None else rows.header
    cells = grid.row(first)
    width = max(c + 1 for c, text in enumerate(cells) if text)
    if rows.header is None:
        cells, width = [""] * len(cells), int(grid.widths[first])
    elif grid.widths[first] == width and (grid.widths[rows.body] == width + 1).all() and _has_row_names(grid, rows):
        cells, width = ["", *cells[:-1]], width + 1  # R writes no heading over its row names
    filled = np.zeros(len(cells), dtype=bool)
    for block in np.array_split(rows.body, 1 + grid.codes.size // (1 << 20)):
        filled |= grid.codes[block].any(axis=0)
    needed = width if rows.header is not None else int(np.flatnonzero(filled[:width]).max()) + 1
    allowed = max(width, int(grid.widths[first]))
    ragged = (grid.widths[rows.body] < needed) | grid.codes[rows.body, allowed:].any(axis=1)
    if ragged.any():
        row = int(rows.body[ragged.argmax()])
        count, other = int(grid.widths[row]), "the header" if rows.header is not None else "the first row"
        hint = "; a comma inside a number or a name needs quotes" if count > needed and grid.delimiter == "," else ""
        lacks = f" (none for column {excerpt(cells[count])})" if count < needed and cells[count] else ""
        has = f"has {count} cell{'s' * (count > 1)}{lacks}, but {other} (row {grid.lines[first]}) has {needed}"
        raise InputError(f"row {grid.lines[row]}: {has}{hint}; --skip leaves out rows that are not part of the table")
    cells[0] = cells[0].removeprefix("# ")  # numpy writes its header as a comment
    return {c: text for c, text in enumerate(cells) if text or filled[c]}


def _has_row_names(grid: Grid, rows: Rows) -> bool:
    assert rows.header is not None
    names, headings = grid.column(0, rows.body), grid.row(rows.header)
    if not grid.codes[rows.body, grid.widths[rows.header]].all() or any(role(h) == "scenario" for h in headings):
        return False
    counted = len(names) >= ENOUGH_ROWS and counts_up(whole_numbers(names))
    return counted or (len(set(names)) == len(names) > 1 and not any(map(is_number, names)))


def _take(layout: Layout, free: dict[int, str], wanted: str, flag: str) -> int | None:
    found = places_of(wanted, free)
    if len(found) > 1:
        both = " and ".join(f"{column + 1} ({layout.title(column)})" for column in found[:2])
        raise InputError(f"columns {both} both give the {flag}; choose with --{flag}, and --ignore the other")
    if found:
        del free[found[0]]
    return found[0] if found else None


def _find_cost_row(grid: Grid, layout: Layout, free: dict[int, str], numeric: bool, adopt: bool) -> None:
    """Look in the names' column, or else at both ends. The column that says `cost` holds names."""
    ends = [min(layout.headings), max(layout.headings), *layout.ignored[:_SAMPLE_COLUMNS]]
    for column in ends if layout.names is None else [layout.names]:
        names = dict(zip(layout.rows.tolist(), grid.column(column, layout.rows), strict=True))
        found = places_of("cost", {row: name for row, name in names.items() if name[:1] in "cCoOｃＣ\ufeff"})
        if not numeric:  # among labels, only the format's own word under a names' heading is sure
            sure = layout.names is not None
            found = [r for r in found if (sure and word(names[r]) == "cost") or _holds_costs(grid, r, column)]
        if len(found) > 1:
            raise InputError(f"rows {grid.lines[found[0]]} and {grid.lines[found[1]]} both give the costs")
        if found:
            layout.cost_row, layout.rows = found[0], layout.rows[layout.rows != found[0]]
            if adopt and layout.names is None and column in free:
                layout.names = column
                del free[column]
            break
    if not len(layout.rows):
        raise InputError("the table has costs and no scenarios")


def _holds_costs(grid: Grid, row: int, name_column: int) -> bool:
    cells = {text for column, text in enumerate(grid.row(row)) if text and column != name_column}
    return COVER not in cells and 2 * sum(map(is_number, cells)) > len(cells)


def _is_text(cells: list[str]) -> bool:
    """Whether a column is words, and not numbers of which some went wrong."""
    return not any(is_number(text) or _QUANTITY.fullmatch(text) for text in cells) and not all(map(is_missing, cells))


def _set_aside_notes(grid: Grid, layout: Layout, free: dict[int, str], numeric: bool) -> None:
    for column in [c for c in (free if numeric else list(free)[-1:]) if role(free[c]) == "note"]:
        cells = grid.column(column, layout.rows)
        priced = layout.cost_row is not None and is_number(grid.cell(layout.cost_row, column))
        worded = 2 * sum(map(is_number, cells)) < len(cells) and COVER not in cells
        if worded and not priced and len(free) > 1:
            layout.ignored.append(column)
            del free[column]


def _find_names(grid: Grid, layout: Layout, free: dict[int, str], numeric: bool, others_are_boxes: bool) -> None:
    """Take the columns that only tell rows apart: the first as the names, any others as ignored."""
    order, headed = list(free), any(layout.headings.values())
    for column in order:
        is_end, heading = column in (order[0], order[-1]), free[column]
        if len(free) == 1 and others_are_boxes:
            return
        says_id = role(heading) == "id" or (headed and not heading and column == min(layout.headings))
        if says_id:
            found = _holds_ids(grid, layout, column, leads=layout.names is None and column == order[0])
        elif layout.names is None and (is_end or (numeric and len(order) <= _SAMPLE_COLUMNS)):
            found = _looks_like_names(grid, layout, column, list(free), numeric, others_are_boxes)
        else:
            continue
        if found:
            del free[column]
            if layout.names is None:
                layout.names = column
                layout.doubts += [] if says_id else ["--names none makes it a box"]
            else:
                layout.ignored.append(column)


def _holds_ids(grid: Grid, layout: Layout, column: int, leads: bool) -> bool:
    if layout.cost_row is not None and layout.headings[column] and is_number(grid.cell(layout.cost_row, column)):
        return False
    cells = grid.column(column, layout.rows)
    if COVER in cells:
        return False
    if leads and word(layout.headings[column]) not in ("index", "no", "label", "case", "row"):
        return True
    return len(set(cells)) == len(cells) and (whole_numbers(cells) is not None or not all(map(is_number, cells)))


def _looks_like_names(grid: Grid, layout: Layout, column: int, free: list[int], numeric: bool, ask: bool) -> bool:
    others = [other for other in free if other != column][:_SAMPLE_COLUMNS]
    first, heading = column == free[0], layout.headings[column]
    if numeric and not is_number(grid.cell(int(layout.rows[0]), column)):
        # Away from the first column, a word or two is more likely a slip in a box.
        cells = grid.column(column, layout.rows)
        return _is_text(cells) and (first or len(set(cells)) == len(cells) >= ENOUGH_ROWS)
    if column not in (free[0], free[-1]) or (heading and any(alike(heading, layout.headings[c]) for c in others)):
        return False
    cells = grid.column(column, layout.rows)
    count, distinct, numbers = len(cells), len(set(cells)), whole_numbers(cells)
    numbered = is_series(cells) or counts_up(numbers) or (count == 1 and not is_number(cells[0]))
    if first and numbered and COVER not in cells and layout.weights == column + 1 < free[-1]:
        return True  # it stands where the format puts the names
    if distinct < 0.9 * count or COVER in cells or count < 2:
        return False
    verdict: bool | None = False
    if _mostly_counts(cells) and not counts_up(numbers):
        verdict = None
    elif numbers is not None:
        if count >= ENOUGH_ROWS and counts_up(sorted(numbers)) and not _all_rankings(grid, layout, others):
            verdict = True
        elif first and distinct == count:
            ascends = count >= ENOUGH_ROWS and all(low < high for low, high in pairwise(numbers))
            alone = count >= 20 and all(len(np.unique(grid.codes[layout.rows, c])) < 0.8 * count for c in others)
            verdict = None if ascends or (alone and others) or (count >= 4 and counts_up(numbers)) else False
    elif not numeric and not all(map(is_number, cells)) and (first or count >= ENOUGH_ROWS):
        rest = grid.codes[layout.rows][:, others]
        if not np.isin(grid.codes[layout.rows, column], rest).any():
            needless = count >= ENOUGH_ROWS or (count >= 5 and len(np.unique(rest, axis=0)) == count)
            needless = needless or numbered or (count > 2 and COVER in grid.row(int(layout.rows[0])))
            verdict = True if distinct == count and needless else None
    if verdict is None and ask:
        doubt = (
            f"column {layout.title(column)} ({some_names(cells, 3)}) could be the scenarios' names "
            f"({layout.flag('names', column)}) or a box (--names none)"
        )
        if not grid.in_memory:
            raise InputError(doubt)
        grid.warnings.append(f"{doubt}; it is taken as a box")  # a program cannot stop to answer
    return bool(verdict)


def _mostly_counts(cells: list[str]) -> bool:
    """Whether a column starts by counting its rows, but for a slip or a gap here and there."""
    numbers = [whole_numbers([text]) for text in cells[:100]]
    steps = sum(bool(low and high and counts_up(low + high)) for low, high in pairwise(numbers))
    return len(numbers) >= ENOUGH_ROWS and steps >= 0.7 * len(numbers)


def _all_rankings(grid: Grid, layout: Layout, columns: list[int]) -> bool:
    """Whether these columns too hold each of a run of numbers once, as in a table of ranks."""
    numbers = (whole_numbers(grid.column(column, layout.rows)) for column in columns)
    return bool(columns) and all(found and counts_up(sorted(found)) for found in numbers)


def _check_boxes(grid: Grid, layout: Layout, rows: Rows, options: TableOptions) -> None:
    for column in layout.boxes:
        if rows.header is not None and not layout.headings[column]:
            raise InputError(f"column {column + 1} has cells but no heading; give it one, or --ignore {column + 1}")
    if options.columns is None and len(layout.boxes) <= _SAMPLE_COLUMNS:
        for column in layout.boxes:
            if advice := _doubt(grid, layout, column, options):
                layout.doubts.append(f"column {layout.title(column)} is taken as a box ({advice})")


def _doubt(grid: Grid, layout: Layout, column: int, options: TableOptions) -> str | None:
    """What else a box might be, where that is too unlikely to stop and ask."""
    found, cells = role(layout.headings[column]), grid.column(column, layout.rows[:100])
    if found == "cost":
        return "opening costs go in a row named cost"
    leads = layout.names is None and column == layout.boxes[0] and len(layout.boxes) > 1 < len(cells)
    if options.names is None and (_mostly_counts(cells) or (leads and counts_up(whole_numbers(cells)))):
        return f"it counts up; else {layout.flag('names' if layout.names is None else 'ignore', column)}"
    return None
