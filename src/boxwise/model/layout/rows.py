"""Which row of a grid is the header, which rows are data, and which are titles, notes and totals."""

import math
import re
from dataclasses import dataclass, field

import numpy as np

from boxwise.model.errors import InputError, excerpt
from boxwise.model.kinds.base import Kind
from boxwise.model.kinds.cover import COVER
from boxwise.model.layout.column_types import type_rows
from boxwise.model.layout.grid import Grid, Indices
from boxwise.model.layout.headings import counts_up, is_series, role, whole_numbers
from boxwise.model.layout.notation import is_missing, is_number, spell
from boxwise.model.layout.options import TableOptions

ENOUGH_ROWS = 8  # from here on, a pattern down a column is taken to be no accident

_TOP_ROWS = 30
_SAMPLE_COLUMNS = 50
_COMMENT = re.compile(r"#(?![0-9]|N/A)|```")
_UNIT = re.compile(r"|:?-+:?|[(\[]\D*[)\]]|[$€£¥%]|USD|EUR|GBP|units?|m?s|sec|min|h|[mk]?g|[ck]?m|[mµμu]g/m?[lL]")


@dataclass
class Rows:
    """A grid's rows by their role."""

    body: Indices
    header: int | None = None
    skipped: dict[str, list[int]] = field(default_factory=dict)  # line numbers, by the reason

    def skip(self, grid: Grid, rows: list[int], reason: str) -> None:
        """Take rows out of the body."""
        if rows:
            self.skipped.setdefault(reason, []).extend(grid.lines[rows].tolist())
            gone = np.zeros(len(grid.lines), dtype=bool)
            gone[rows] = True
            self.body = self.body[~gone[self.body]]

    def remarks(self) -> list[str]:
        """Which rows were left out, and why."""
        remarks = []
        for reason, lines in self.skipped.items():
            more = f" and {len(lines) - 5:,} more" if len(lines) > 5 else ""
            listed = ", ".join(map(str, sorted(lines)[:5]))
            remarks.append(f"skipped row{'s' * (len(lines) > 1)} {listed}{more} ({reason})")
        return remarks


def rows_to_turn(grid: Grid, options: TableOptions) -> Rows:
    """The rows of a table that is to be transposed: all but comments, titles and footnotes."""
    rows, filled = _unskipped(grid, options), np.count_nonzero(grid.codes, axis=1)
    if not grid.headed:
        rows.skip(grid, _comments(grid, rows.body, filled), "comment")
        if len(wide := rows.body[filled[rows.body] > 1]) and filled.max() > 2:
            rows.skip(grid, rows.body[rows.body < wide[0]].tolist(), "title")
            rows.skip(
                grid, [row for row in rows.body[rows.body > wide[-1]].tolist() if _is_note(grid, row, 0)], "footnote"
            )
        last, above = int(rows.body[-1]), rows.body[1:-1]
        if role(grid.cell(last, 0)) == "total" and _sums_up(grid, last, above, 0):
            rows.skip(grid, [last], "totals")
    return rows


def find_rows(grid: Grid, kind: Kind, options: TableOptions) -> Rows:
    """Find the header and the data. The cost row stays in the body."""
    rows, filled = _unskipped(grid, options), np.count_nonzero(grid.codes, axis=1)
    if grid.headed:
        if options.header is False:
            raise InputError("--header no does not apply to a table whose columns have their own names")
        rows.header, rows.body = 0, rows.body[rows.body > 0]
    else:
        rows.skip(grid, _comments(grid, rows.body, filled), "comment")
        _find_header(grid, rows, filled, kind, options)
    if len(rows.body) > 1 and (grid.guesses_names or not grid.in_memory):
        if rows.header is not None:
            rows.skip(grid, type_rows(grid, rows.body), "column types")
        _skip_extras(grid, rows, filled, kind.numeric)
    if not len(rows.body):
        raise InputError("the table has a header and no scenarios (if its one row is data, give --header no)")
    return rows


def _unskipped(grid: Grid, options: TableOptions) -> Rows:
    rows = Rows(np.arange(len(grid.lines)))
    for first, last in options.skipped_ranges():
        if first > grid.lines[-1]:
            raise InputError(f"--skip names row {first}, but the last row is {grid.lines[-1]}")
        rows.skip(
            grid, rows.body[(grid.lines[rows.body] >= first) & (grid.lines[rows.body] <= last)].tolist(), "--skip"
        )
    if not len(rows.body):
        raise InputError("--skip leaves no rows")
    return rows


def _comments(grid: Grid, body: Indices, filled: Indices) -> list[int]:
    marked = np.array([text[:1] in "#`" and bool(_COMMENT.match(text)) for text in grid.column(0, body)])
    if marked.all():
        return []
    usual = np.bincount(grid.widths[body[~marked]]).argmax()
    return [row for row in body[marked].tolist() if grid.widths[row] != usual or filled[row] == 1 < usual]


def _find_header(grid: Grid, rows: Rows, filled: Indices, kind: Kind, options: TableOptions) -> None:
    given = options.header
    if given is None and options.long is not None and re.search(r"[^0-9,\s]", options.to_json()["long"]):
        given = True  # its columns are named by their headings
    top = rows.body[:_TOP_ROWS].tolist()
    most = int(filled[top].max())
    corner = int((grid.codes[top] > 0).any(axis=0).argmax())
    full = [row for row in top if 2 * filled[row] > most or (filled[row] == most - 1 and not grid.codes[row, corner])]
    full = [row for row in full if not _is_cost_row(grid, row, corner)] or full
    named = next((row for row in full if _has_word(grid, row, "scenario")), None) if given is not False else None
    first = full[0] if named is None else named
    above = [row for row in top if row < first and not _is_cost_row(grid, row, corner)]
    below = rows.body[rows.body > first]
    if given is None:
        mark = kind.mark if options.covers is None else None  # another label may well be a heading too
        given = named is not None or _is_header(grid, first, below, corner, kind.numeric, mark)
    for row in above:
        # Only a header shows where the table starts. Without one, a short row may well be data.
        title = filled[row] == 1 and most > 2 and not is_number(grid.cell(row, corner))
        if not given and not title:
            above = [earlier for earlier in above if earlier < row]
            break
        if kind.numeric and 2 * sum(map(is_number, grid.row(row))) > max(most, 2):
            raise InputError(f"row {grid.lines[row]}: numbers stand above the header; leave them out with --skip")
    rows.skip(grid, above, "title")
    if given:
        rows.header, rows.body = first, rows.body[rows.body != first]


def _edges(grid: Grid, row: int) -> list[str]:
    """The texts near both ends of a row, which is where names and weights stand in a very wide table."""
    codes = grid.codes[row][grid.codes[row] > 0]
    near = codes if len(codes) <= 2 * _SAMPLE_COLUMNS else np.r_[codes[:_SAMPLE_COLUMNS], codes[-_SAMPLE_COLUMNS:]]
    return [grid.texts[code] for code in near.tolist()]


def _has_word(grid: Grid, row: int, wanted: str) -> bool:
    return any(role(text) == wanted for text in _edges(grid, row))


def _is_cost_row(grid: Grid, row: int, corner: int) -> bool:
    return role(grid.cell(row, corner)) == "cost" and any(map(is_number, _edges(grid, row)))


def _is_header(grid: Grid, row: int, below: Indices, corner: int, numeric: bool, mark: str | None) -> bool:
    cells = grid.row(row)
    if _has_word(grid, row, "weight") or role(cells[corner]) == "id":
        return True
    down = [cells[corner], *grid.column(corner, below[:ENOUGH_ROWS])]
    if is_series(down) or (len(down) > ENOUGH_ROWS and counts_up(whole_numbers(down))):
        return False  # the row is the first of the numbered ones
    sample = below[:: max(1, len(below) // 200)]
    columns = [c for c in range(corner, min(len(cells), corner + _SAMPLE_COLUMNS)) if cells[c]]
    numbers = whole_numbers([cells[c] for c in columns if is_number(cells[c])]) or []
    numbered = counts_up(numbers) and (len(numbers) > 2 or (len(numbers) == 2 and numbers[0] > 1000))
    verdict: bool | None
    if not cells[corner] and len(sample) and all(grid.column(corner, sample)) and COVER not in cells:
        # An empty corner over a column of names, unless it is a gap in a row of numbers.
        verdict = None if all(is_number(cells[c]) for c in columns) and not counts_up(numbers) else True
    elif numeric:
        boxes = [c for c in columns if any(map(is_number, grid.column(c, sample[:20])))]
        boxes = boxes or columns[1:] or columns
        words = [c for c in boxes if not is_number(cells[c]) and not is_missing(cells[c])]
        if words:
            verdict = True if 2 * len(words) >= len(boxes) or numbered else None
        else:
            verdict = None if numbered and len(below) else False
    elif mark in cells:
        verdict = False
    else:
        recurs = [bool((grid.codes[below, c] == grid.codes[row, c]).any()) for c in columns]
        after_costs = row > 0 and _is_cost_row(grid, row - 1, corner)
        distinct = len({cells[c] for c in columns}) == len(columns)
        if distinct and (mark or not any(recurs)):
            all_numbers = len(numbers) == len(columns) and not numbered
            verdict = None if not mark and (all_numbers or after_costs) else True
        else:
            verdict = None if distinct else not any(recurs) and not numbers
    if verdict is None:
        shown = excerpt(", ".join(cells[c] for c in columns))
        raise InputError(f"row {grid.lines[row]}: {shown} could be headings (--header yes) or data (--header no)")
    return verdict


def _skip_extras(grid: Grid, rows: Rows, filled: Indices, numeric: bool) -> None:
    headings = [] if rows.header is None else grid.row(rows.header)
    named = next((c for c, text in enumerate(headings) if role(text) == "scenario"), grid.names)
    key = int((grid.codes[rows.body[:_TOP_ROWS]] > 0).any(axis=0).argmax()) if named is None else named
    if headings:
        first = int(rows.body[0])
        cells = _edges(grid, first)
        ruled = all(re.fullmatch(r":?-{3,}:?", text) for text in cells)
        # Among labels a dash is an outcome, so only a row with no name can be one of units.
        has_names = named is not None or numeric or _has_word(grid, rows.header or 0, "weight")
        unnamed = re.fullmatch(r"-*|[(\[].*|[Uu]nits?", grid.cell(first, key)) or (numeric and named is None)
        units = all(_UNIT.fullmatch(text) for c, text in enumerate(grid.row(first)) if c != named)
        if ruled or (has_names and unnamed and units):
            rows.skip(grid, [first], "units")
    if named is not None and rows.header is not None:
        again = rows.body[grid.codes[rows.body, key] == grid.codes[rows.header, key]]
        rows.skip(grid, again[(grid.codes[again] == grid.codes[rows.header]).all(axis=1)].tolist(), "header again")
    wide = filled[rows.body[:_TOP_ROWS]].max(initial=0) > 1
    for row in rows.body[:-_TOP_ROWS:-1].tolist():
        if wide and filled[row] == 1 and _is_note(grid, row, key):
            rows.skip(grid, [row], "footnote")
        elif len(rows.body) > 2 and _is_total(grid, row, rows.body[rows.body < row], key, numeric):
            rows.skip(grid, [row], "totals")
        elif numeric and role(grid.cell(row, key)) == "summary" and len(rows.body) > ENOUGH_ROWS:
            name, line = grid.cell(row, key), grid.lines[row]
            removal = "delete it" if grid.reshaped else f"leave it out with --skip {line}"
            raise InputError(
                f"row {line}: {excerpt(name)} looks like a summary of the rows above; {removal}, "
                f"or write its name as '{name} if it is a scenario"
            )
        elif role(grid.cell(row, key)) != "cost":
            break


def _is_note(grid: Grid, row: int, key: int) -> bool:
    return ":" in grid.cell(row, key) or len(grid.cell(row, key).split()) > 3


def _is_total(grid: Grid, row: int, above: Indices, key: int, numeric: bool) -> bool:
    name, cells = grid.cell(row, key), grid.row(row)
    if name and role(name) != "total":
        return False
    if name and (numeric or _sums_up(grid, row, above, key)):
        return True
    columns = [c for c, text in enumerate(cells) if text and c != key][:_SAMPLE_COLUMNS]
    if name:  # a game may have the secret "total"; a sum is a label that its column does not otherwise show
        new = [c for c in columns if not (grid.codes[above, c] == grid.codes[row, c]).any()]
        return COVER not in cells and all(is_number(cells[c]) for c in columns) and 2 * len(new) >= len(columns)
    above = above[[role(text) != "cost" for text in grid.column(key, above)]]
    return len(above) > 2 and bool(columns) and all(_is_sum(cells[c], grid.column(c, above)) for c in columns[:3])


def _sums_up(grid: Grid, row: int, above: Indices, key: int) -> bool:
    """Whether each cell of the row, but for its name and its zeros, is the sum of the two or more above it."""
    cells = {c: text for c, text in enumerate(grid.row(row)[:_SAMPLE_COLUMNS]) if c != key and text not in ("", "0")}
    return len(above) > 1 and bool(cells) and all(_is_sum(text, grid.column(c, above)) for c, text in cells.items())


def _is_sum(total: str, parts: list[str]) -> bool:
    spellings = [spell(text) for text in (total, *parts)]
    for mark in ("point", "comma"):
        try:
            whole, *summands = (float(getattr(spelling, mark)) for spelling in spellings)
        except (AttributeError, TypeError, ValueError):
            continue
        if whole and math.isclose(whole, sum(summands), rel_tol=1e-6):
            return True
    return False
