"""Opening an xlsx workbook, and choosing its sheet."""

import io
import re
import warnings
from collections.abc import Iterator
from itertools import islice
from typing import Any
from zipfile import ZIP_STORED, ZipFile

from boxwise.io.sources import check_unpacked_size, damage_reported
from boxwise.io.tables.sheet import Sheet
from boxwise.model import limits
from boxwise.model.errors import InputError, excerpt
from boxwise.model.fields import some_names
from boxwise.model.layout.grid import Grid, check_grid_size
from boxwise.model.layout.options import TableOptions


def read_workbook(archive: ZipFile, options: TableOptions, numeric: bool) -> Grid:
    """The grid of a sheet, by default the first visible one with a table."""
    try:
        import openpyxl
    except ImportError:
        raise InputError('reading xlsx needs openpyxl: pip install ".[xlsx]" in the Boxwise checkout') from None
    check_unpacked_size(archive, limits.MAX_WORKBOOK_BYTES)
    with damage_reported("workbook"), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of styles and extensions, which do not matter here
        unpacked = _unpack(archive)
        sheets = openpyxl.load_workbook(unpacked, read_only=True, data_only=True, keep_links=False).worksheets
        chosen = _choose(sheets, options.sheet)
        with ZipFile(unpacked) as parts:
            xml = parts.read(chosen._worksheet_path)
            stale = re.search(rb"fullCalcOnLoad=.(1|true)", parts.read("xl/workbook.xml")) is not None
        cells = Sheet(_rows(chosen, values_only=False), numeric, options)
        if re.search(rb"<(\w+:)?f[ >/]", xml):
            written = openpyxl.load_workbook(unpacked, read_only=True, keep_links=False)[chosen.title]
            cells.check_formulas(_rows(written, values_only=False), stale)
        grid = cells.grid(xml)
    others = [other.title for other in sheets if other is not chosen and other.sheet_state == "visible"]
    grid.remarks.append(
        f"sheet {excerpt(chosen.title)}" + (f" (--sheet picks {some_names(others, 4)})" if others else "")
    )
    return grid


def _unpack(archive: ZipFile) -> io.BytesIO:
    """A copy that is not compressed, so that no later read can grow past the checked size."""
    copy = io.BytesIO()
    with ZipFile(copy, "w", ZIP_STORED) as target:
        for part in archive.infolist():
            with archive.open(part) as file:
                content = file.read(part.file_size)
            if b"<!DOCTYPE" in content.replace(b"\0", b"") and part.filename.endswith((".xml", ".rels")):
                raise InputError(f"the part {excerpt(part.filename)} declares XML entities, which no spreadsheet does")
            target.writestr(part.filename, content)
    return copy


def _choose(sheets: list[Any], wanted: str | int | None) -> Any:
    if wanted is None:
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
        return max(visible, key=_likeness_to_a_table)
    for keys in ([sheet.title.casefold() for sheet in sheets], [str(place + 1) for place in range(len(sheets))]):
        if str(wanted).casefold() in keys:
            return sheets[keys.index(str(wanted).casefold())]
    raise InputError(f"there is no sheet {excerpt(wanted)}; there are {some_names([s.title for s in sheets])}")


def _likeness_to_a_table(sheet: Any) -> tuple[bool, bool, bool]:
    rows = [[cell for cell in row if cell is not None] for row in islice(_rows(sheet), 200)]
    named = any(str(cell).strip().lower() == "scenario" for row in rows if len(row) > 1 for cell in row)
    return named, sum(len(row) > 1 for row in rows) > 1, any(rows)


def _rows(sheet: Any, values_only: bool = True) -> Iterator[tuple[Any, ...]]:
    sheet.reset_dimensions()  # writers declare them wrongly
    cells = 0
    for count, row in enumerate(sheet.iter_rows(values_only=values_only), 1):
        cells += len(row)
        check_grid_size(count, len(row), cells)
        yield row
