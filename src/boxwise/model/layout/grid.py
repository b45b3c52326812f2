"""A file's cells as codes into its distinct texts, before any of them has a meaning."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from boxwise.model import limits
from boxwise.model.cells import Codes, SymbolTable, code_type
from boxwise.model.errors import InputError, TooLarge

Indices: TypeAlias = NDArray[np.intp]

DELIMITER_NAMES = {"\t": "tab", ";": "semicolon", "|": "bar", ",": "comma", " ": "space"}  # ties go to the first

_MARGIN = 100  # rows and columns that hold no scenario or box
_BLOCK_CELLS = 1 << 16


@dataclass
class Grid:
    """Cell (r, c) holds `texts[codes[r, c]]`, stripped of spaces. Code 0 is the empty text, which pads short rows."""

    codes: Codes
    texts: list[str]
    lines: Indices  # each row's number in the file, from 1
    widths: Indices  # how many cells each row had
    delimiter: str | None  # None unless it comes from text
    headed: bool = False  # the format says that the first row holds the headings
    names: int | None = None  # a column that the format says is no box, and holds names
    guesses_names: bool = True
    in_memory: bool = False
    reshaped: bool = False  # its rows are not those of the source
    place: Callable[[int, int], str] | None = None  # where a cell stands in the source, if `lines` does not tell
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)  # by code, the error if such a cell is used

    def check_cells(self, rows: Indices, columns: Sequence[int | None]) -> None:
        """Raise if one of these cells has no true value."""
        if self.faults:
            codes = self.codes[rows][:, [column for column in columns if column is not None]]
            if len(found := codes[np.isin(codes, list(self.faults))]):
                raise InputError(self.faults[int(found[0])])

    def row(self, row: int) -> list[str]:
        """The texts of one row."""
        return [self.texts[code] for code in self.codes[row].tolist()]

    def column(self, column: int, rows: Indices) -> list[str]:
        """The texts of one column in these rows."""
        return [self.texts[code] for code in self.codes[rows, column].tolist()]

    def cell(self, row: int, column: int) -> str:
        """The text of one cell."""
        return self.texts[self.codes.item(row, column)]


def distinct(codes: NDArray[Any]) -> NDArray[Any]:
    """As `np.unique`, whose first call loads `numpy.ma`: a tenth of a small solve."""
    ordered = np.sort(codes, axis=None)
    return ordered.compress(np.append(True, ordered[1:] != ordered[:-1]))


def check_grid_size(rows: int, width: int, cells: int) -> None:
    """Stop reading a file that cannot fit the limits, even after its header, names and blank lines go."""
    for count, limit, room, what in (
        (rows, limits.MAX_SCENARIOS, limits.MAX_SCENARIOS, "scenarios"),
        (width, limits.MAX_BOXES, 0, "boxes"),
        (cells, limits.MAX_CELLS, limits.MAX_CELLS // 10, "cells"),
    ):
        if count > limit + room + _MARGIN:
            raise TooLarge(f"the table is past the limit of {limit:,} {what}")


def grid_from_rows(rows: Iterable[tuple[int, Sequence[str]]], delimiter: str | None) -> Grid:
    """The grid of rows that come with their line numbers."""
    table = SymbolTable("")
    blocks, pending, lines, widths, cells = list[Codes](), list[str](), [], [], 0

    def flush() -> None:
        codes = np.fromiter(map(table.__getitem__, pending), np.uint32, len(pending))
        blocks.append(codes.astype(code_type(len(table))))
        pending.clear()

    for line, row in rows:
        lines.append(line)
        widths.append(len(row))
        pending += row
        cells += len(row)
        check_grid_size(len(lines), len(row), cells)
        if len(pending) >= _BLOCK_CELLS:
            flush()
    flush()
    return assemble(blocks, list(table), np.array(lines, np.intp), np.array(widths, np.intp), delimiter)


def assemble(blocks: list[Codes], texts: list[str], lines: Indices, widths: Indices, delimiter: str | None) -> Grid:
    """The grid of cells given in reading order. `texts[0]` is empty. Rows with nothing in them are left out."""
    flat: NDArray[Any] = np.concatenate(blocks)
    blocks.clear()
    if (stripped := [text.strip() for text in texts]) != texts:
        table = SymbolTable()
        flat = np.array([table[text] for text in stripped], dtype=flat.dtype)[flat]
        texts = list(table)
    if len(texts) == 1:
        raise InputError("the file is empty")
    lines, widths = lines[widths > 0], widths[widths > 0]
    kept = np.maximum.reduceat(flat, widths.cumsum() - widths) > 0
    if not kept.all():
        flat, lines, widths = flat[np.repeat(kept, widths)], lines[kept], widths[kept]
    height, width = len(widths), int(widths.max())
    check_grid_size(height, width, height * width)
    if len(flat) == height * width:
        return Grid(flat.reshape(height, width), texts, lines, widths, delimiter)
    codes = np.zeros((height, width), dtype=flat.dtype)
    codes[np.arange(width) < widths[:, None]] = flat
    return Grid(codes, texts, lines, widths, delimiter)
