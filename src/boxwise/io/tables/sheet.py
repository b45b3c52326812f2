"""A sheet's cells as a grid: durations, errors, formulas with no value, and what is merged or hidden."""

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime, time, timedelta
from typing import Any, TypeAlias

import numpy as np

from boxwise.model.cells import code_type
from boxwise.model.errors import excerpt
from boxwise.model.layout.grid import Grid, grid_from_rows
from boxwise.model.layout.headings import role
from boxwise.model.layout.notation import cell_text
from boxwise.model.layout.options import TableOptions

Place: TypeAlias = tuple[int, int]  # a row and a column, from 0

_RECALCULATE = "open the workbook in a spreadsheet program, recalculate all (LibreOffice: Ctrl+Shift+F9) and save it"


class Sheet:
    """The texts of openpyxl's cells. One with no true value is a fault, which matters only if the table uses it."""

    def __init__(self, rows: Iterable[Sequence[Any]], numeric: bool, options: TableOptions) -> None:
        self.options, self.rows = options, list[list[str]]()
        self.faults: dict[Place, str] = {}
        self.valueless: set[Place] = set()
        self.remarks, self.warnings = list[str](), list[str]()
        timed = {}
        for row, cells in enumerate(rows):
            self.rows.append([_text(cell.value, numeric) for cell in cells])
            for column, cell in enumerate(cells):
                if cell.data_type == "e" and cell.value == "#N/A" and options.empty is not None:
                    self.rows[row][column] = ""
                elif cell.data_type == "e" and cell.value:
                    advice = "say what it means with --empty" if cell.value == "#N/A" else "mend it in the workbook"
                    self.faults[row, column] = f"the cell holds the error {excerpt(cell.value)}; {advice}"
                elif cell.data_type == "d" and numeric and (length := _duration(cell)) is not None:
                    timed[row, column] = length, cell.number_format
                elif cell.value is None and cell.data_type == "n" and hasattr(cell, "row"):
                    self.valueless.add((row, column))
        self.top = next((row for row, texts in enumerate(self.rows) if sum(map(bool, texts)) > 1), 0)
        self._count_seconds(timed)

    def _count_seconds(self, timed: dict[Place, tuple[timedelta, str]]) -> None:
        """Times in the first row or column are names, unless the cells within have their format."""
        left = min((column for row in self.rows for column, text in enumerate(row) if text), default=0) if timed else 0
        within = {style for (row, column), (_, style) in timed.items() if row > self.top and column > left}
        for (row, column), (length, style) in timed.items():
            if style in within or (row > self.top and not within and re.search(r"\[[hms]+\]", style)):
                self.rows[row][column] = cell_text(length, True)
                self.remarks = ["durations in seconds"]

    def check_formulas(self, written: Iterable[Sequence[Any]], stale: bool) -> None:
        """Find those that were never computed. A `stale` file asks for recalculation, and may hold 0 for them."""
        formulas = [(r, c) for r, cells in enumerate(written) for c, cell in enumerate(cells) if cell.data_type == "f"]
        zeros = [(r, c) for r, c in formulas if self.rows[r][c] in ("0", "00:00:00", "0:00:00")]
        lacking = [place for place in formulas if place in self.valueless]
        none_computed = len(zeros) + len(lacking) == len(formulas)
        for row, column in lacking + zeros * (stale and none_computed):
            self.rows[row][column] = "0"
            self.faults[row, column] = f"the formula has no stored value; {_RECALCULATE}"
        if zeros and ((stale and not none_computed) or (not stale and none_computed and len(zeros) > 1)):
            self.warnings.append(f"{_name(zeros[0])}: the formula stores 0, as if never computed; {_RECALCULATE}")

    def grid(self, xml: bytes) -> Grid:
        """The grid. openpyxl's quick reader passes over merging and hiding, so those come from the sheet's XML."""
        self._fill_merged(xml)
        grid = grid_from_rows(enumerate(self.rows, 1), None)
        grid.widths[:] = grid.codes.shape[1]  # a sheet has no short rows, only empty cells
        grid.codes = grid.codes.astype(code_type(len(grid.texts) + len(self.faults)))
        for (row, column), cause in self.faults.items():
            grid.codes[np.searchsorted(grid.lines, row + 1), column] = len(grid.texts)
            grid.faults[len(grid.texts)] = f"{_name((row, column))}: {cause}"
            grid.texts.append(self.rows[row][column])
        self._report_hidden(grid, xml)
        grid.remarks, grid.warnings = self.remarks, self.warnings
        return grid

    def _fill_merged(self, xml: bytes) -> None:
        from openpyxl.utils import range_boundaries

        filled, headings, width = [], [], max(map(len, self.rows), default=0)
        for span in (merge["ref"] for merge in _elements(xml, "mergeCell", "ref=")):
            left, top, right, bottom = (bound - 1 for bound in range_boundaries(span))
            texts = self.rows[top] if top < len(self.rows) else []
            if left >= len(texts) or not texts[left] or sum(map(bool, texts)) == 1:
                continue  # a title or a footnote
            if top <= self.top:
                headings.append(span)
            elif role(texts[left]) not in ("cost", "total"):
                filled.append(span)
                end = min(right + 1, width)
                for row, cells in enumerate(self.rows[top : bottom + 1], top):
                    cells += [""] * (end - len(cells))
                    cells[left:end] = [texts[left]] * (end - left)
                    if fault := self.faults.get((top, left)):
                        self.faults |= {(row, column): fault for column in range(left, end)}
        if filled:
            self.remarks.append(f"each of the merged cells {_some(filled)} has their value")
        if headings and self.options.skip is None:
            self.warnings.append(
                f"the cells {_some(headings)} are merged; if the headings take two rows, unmerge them or --skip one"
            )

    def _report_hidden(self, grid: Grid, xml: bytes) -> None:
        from openpyxl.utils import get_column_letter

        hidden, lines = "hidden=.(?:1|true)", set(grid.lines.tolist())
        rows = [row["r"] for row in _elements(xml, "row", hidden) if int(row.get("r", 0)) in lines]
        columns = [
            get_column_letter(column)
            for span in _elements(xml, "col", hidden)
            for column in range(int(span["min"]), min(int(span["max"]), grid.codes.shape[1]) + 1)
            if grid.codes[:, column - 1].any()
        ]
        options = self.options
        for what, found, flag, settled in (
            ("row", rows, f"--skip {','.join(rows) if len(rows) <= 8 else 'ROWS'}", options.skip),
            ("column", columns, "--ignore", options.ignore or options.columns or options.long),
        ):
            if found and settled:
                self.remarks.append(f"the sheet hides {what} {_some(found)}")
            elif found:
                self.warnings.append(
                    f"the sheet hides {what} {_some(found)}, but hidden {what}s are read; "
                    f"leave them out with {flag}, or unhide them"
                )


def _elements(xml: bytes, tag: str, having: str) -> Iterator[dict[str, str]]:
    """The attributes of each such element."""
    for match in re.finditer(rf"<(?:\w+:)?{tag}(?=\s)(?=[^<>]*?\s{having})([^<>]*)>".encode(), xml):
        yield dict(re.findall(r"""\s(\w+)=["']([^"']*)""", match[1].decode()))


def _some(names: list[str]) -> str:
    return ", ".join(names[:5]) + f" and {len(names) - 5:,} more" * (len(names) > 5)


def _name(place: Place) -> str:
    from openpyxl.utils import get_column_letter

    return f"row {place[0] + 1}, column {get_column_letter(place[1] + 1)}"


def _duration(cell: Any) -> timedelta | None:
    """openpyxl makes a time of day of what is shown as one, and a date in 1900 if that is a day or more."""
    from openpyxl.utils.datetime import to_excel

    value = cell.value
    if isinstance(value, time):
        return datetime.combine(datetime.min, value) - datetime.min
    if isinstance(value, datetime) and not re.search("[dy]", cell.number_format.lower()) and ":" in cell.number_format:
        return timedelta(milliseconds=round(to_excel(value, cell.parent.parent.epoch) * 86_400_000))
    return value if isinstance(value, timedelta) else None


def _text(cell: object, numeric: bool) -> str:
    if cell is None:
        return ""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return cell_text(cell, numeric).removesuffix(".0")
    return cell.isoformat(" ").removesuffix(" 00:00:00") if isinstance(cell, datetime) else str(cell).strip()
