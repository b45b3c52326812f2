"""A data frame, or plain rows, as a grid, so that it is read exactly as a file is."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from boxwise.model.cells import SymbolTable, code_type, encode
from boxwise.model.errors import InputError
from boxwise.model.fields import parse_names
from boxwise.model.layout.grid import Grid, check_grid_size
from boxwise.model.layout.headings import escape_name, role
from boxwise.model.layout.notation import cell_text
from boxwise.model.layout.options import TableOptions
from boxwise.model.layout.series import cells_of, has_names, is_default_index, is_pandas
from boxwise.model.numbers import is_duration


def is_frame(rows: object) -> bool:
    """Whether this is a data frame, without importing any frame library."""
    return hasattr(rows, "columns") and hasattr(rows, "to_numpy")


def frame_grid(frame: Any, numeric: bool, options: TableOptions, boxes: Sequence[Any] | None) -> Grid:
    """The headings and cells of a frame. An index that says more than the rows' places is the column of names."""
    if options.long is not None and is_pandas(frame) and any(frame.index.names):
        frame = frame.reset_index()
    headings = [str(heading) for heading in frame.columns]
    check_grid_size(len(frame), len(headings), len(frame) * len(headings))
    columns = [cells_of(frame.iloc[:, i] if is_pandas(frame) else frame[h]) for i, h in enumerate(headings)]
    if options.unknown_marks:
        columns = list(map(_whole_again, columns))
    known_roles = sum(role(heading) in ("scenario", "weight") for heading in headings)
    all_named = boxes is not None and not options.transpose and len(boxes) + known_roles >= len(headings)
    names = None
    if is_pandas(frame) and has_names(frame.index):
        names = len(headings)
        headings.append("index" if frame.index.name is None else str(frame.index.name))
        columns.append(list(frame.index))
    grid = columns_grid(headings, columns, numeric)
    if names == 1 and frame.index.nlevels == 2 and all(frame.index.names):
        three = ",".join(map(str, [*frame.index.names, headings[0]]))
        grid.warnings.append(f"the index names pairs, so the table looks long; if it is, give --long {three}")
    return replace(grid, names=names, in_memory=True, guesses_names=not all_named)


def _whole_again(column: list[Any]) -> list[Any]:
    """pandas makes floats of whole numbers beside a missing value, but the file had the label `1`, not `1.0`."""
    known = [cell for cell in column if cell is not None]
    if len(known) < len(column) and all(isinstance(cell, float) and cell.is_integer() for cell in known):
        return [None if cell is None else int(cell) for cell in column]
    return column


def column_behind(series: Any, frame: Any) -> str | None:
    """The heading of the frame's column that a series was taken from, if any."""
    name = getattr(series, "name", None)
    if not is_frame(frame) or not isinstance(name, str) or list(frame.columns).count(name) != 1:
        return None
    same = sorted(map(str, cells_of(series))) == sorted(map(str, cells_of(frame[name])))  # either may have been sorted
    return name if same else None


def fallback_names(frame: Any) -> list[Any] | None:
    """The index of a sorted or filtered frame, which names its rows if no column does."""
    return list(frame.index) if is_pandas(frame) and not is_default_index(frame.index) else None


def rows_grid(rows: object, numeric: bool, options: TableOptions, boxes: Sequence[Any] | None) -> Grid:
    """Plain rows, under the headings `boxes`. Nothing is guessed of them."""
    cells = encode(rows)
    columns = [[cells.symbols[code] for code in column] for column in cells.codes.T.tolist()]
    if options.header:
        headings = [cell_text(column.pop(0), False) for column in columns]
    else:
        headings = list(map(escape_name, parse_names(None if options.transpose else boxes, len(columns), "box")))
    return replace(columns_grid(headings, columns, numeric), in_memory=True, guesses_names=bool(options.header))


def columns_grid(headings: Sequence[str], columns: Sequence[Sequence[object]], numeric: bool) -> Grid:
    """The grid of typed columns. The headings are row 0, so that the others count from 1."""
    if not columns or not columns[0]:
        raise InputError(f"the table has no {'scenarios' if columns else 'boxes'}")
    table, timed = SymbolTable(""), False
    codes = np.empty((len(columns[0]) + 1, len(columns)), dtype=np.uint32)
    for place, (heading, column) in enumerate(zip(headings, columns, strict=True)):
        codes[0, place] = table[heading.strip()]
        codes[1:, place] = [table[cell_text(cell, numeric)] for cell in column]
        timed = timed or is_duration(next((cell for cell in column if cell is not None), None))
    lines, widths = np.arange(len(codes)), np.full(len(codes), len(columns))
    grid = Grid(codes.astype(code_type(len(table))), list(table), lines, widths, None, headed=True)
    grid.remarks += ["durations in seconds"] * timed
    return grid
