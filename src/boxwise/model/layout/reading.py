"""A grid as a draft, with a notice of how it was read and errors placed in the file."""

from dataclasses import replace
from fractions import Fraction

import numpy as np

from boxwise.model.cells import Cells, Codes, codes_in_use
from boxwise.model.errors import CellError, InputError, NothingCovers, excerpt
from boxwise.model.fields import ClassError, WeightError, some_names
from boxwise.model.kinds.base import Kind
from boxwise.model.kinds.cover import COVER
from boxwise.model.layout.columns import Layout, find_columns, find_headings
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.grid import DELIMITER_NAMES, Grid
from boxwise.model.layout.headings import unescape_name
from boxwise.model.layout.labels import covers_advice, settle_classes, settle_labels
from boxwise.model.layout.long_tables import long_advice
from boxwise.model.layout.marks import doubtful_cells
from boxwise.model.layout.notation import BadSpelling, decimal_mark, is_missing, is_number, respell
from boxwise.model.layout.options import DROP, TableOptions
from boxwise.model.layout.rows import Rows, find_rows, rows_to_turn
from boxwise.model.layout.suspicions import (
    boxes_in_rows,
    class_as_box,
    class_as_names,
    giveaway,
    marks_as_prices,
    weights_as_box,
    words_as_scenario,
)
from boxwise.model.numbers import as_number, format_readable
from boxwise.model.text import counted

_TURNED = " (rows and columns are counted after --transpose)"


def read_grid(grid: Grid, kind: Kind, options: TableOptions) -> Draft:
    """The table in a grid."""
    if kind.numeric:
        options.refuse(f"the numbers of `{kind.name}`", ["fold_labels"])
    if not kind.seeks_answer:
        options.refuse(f"`{kind.name}`; give --problem identify", ["classes"])
    if kind.mark is None:
        options.refuse(f"`{kind.name}`; give --problem cover", ["covers"])
    if options.long is None and not options.transpose:
        return _read(grid, find_rows(grid, kind, options), kind, options)
    from boxwise.model.layout.reshaping import pivoted, transposed  # on use, to keep start-up quick

    if options.long is not None:
        grid = pivoted(grid, find_rows(grid, kind, options), options)
        options = replace(
            options, header=None, skip=None, weights=None, classes="class" if options.has_classes else None
        )
        return _read(grid, Rows(np.arange(1, len(grid.lines)), header=0), kind, options)
    grid, options = transposed(grid, rows_to_turn(grid, options)), replace(options, skip=None)
    if not grid.guesses_names:
        options = replace(options, header=False)
    try:
        return _read(grid, find_rows(grid, kind, options), kind, options)
    except InputError as error:
        raise type(error)(f"{error}{_TURNED}") from None


def _read(grid: Grid, rows: Rows, kind: Kind, options: TableOptions) -> Draft:
    headings = find_headings(grid, rows)
    settled = grid.reshaped or not grid.guesses_names or options.has_no_names or options.classes
    looks_long = None if settled else long_advice(grid, rows.body, headings, kind)
    try:
        layout = find_columns(grid, rows, headings, kind.numeric, options)
    except InputError as error:
        raise type(error)(f"{error}; or {looks_long}" if looks_long else str(error)) from None
    used = np.array([row for row in (rows.header, layout.cost_row) if row is not None], np.intp)
    grid.check_cells(used, layout.boxes)
    grid.check_cells(layout.rows, [*layout.boxes, layout.names, layout.weights, layout.classes])
    table = _Table(grid, rows, layout, kind, looks_long)
    table.settle_empty_cells(options.empty)
    table.respell_numbers(decimal_mark(options.decimal))
    uncertain: set[int] = set()
    if kind.seeks_answer:
        labels = {code: table.symbols[code] for code in table.used}
        warnings, uncertain = doubtful_cells(table.codes, labels, table.boxes, options)
        grid.warnings += warnings
    if not kind.numeric:
        table.remarks += settle_labels(table.codes, table.used, table.symbols, table.boxes, options, uncertain)
    table.classes = settle_classes(table.column(layout.classes), options, grid.warnings)
    if looks_long and options.names is None:
        as_read = "--names none" if layout.names is None else layout.flag("names", layout.names)
        grid.warnings.append(f"{looks_long}; if not, give {as_read}")
    elif grid.guesses_names:
        if options.classes is None and options.columns is None:
            as_names = class_as_names(grid, layout) if kind.seeks_answer else None
            grid.warnings += filter(None, [class_as_box(layout, kind) or as_names])
        if layout.weights is None and options.weights is None and options.columns is None:
            grid.warnings += filter(None, [weights_as_box(grid, layout)])
        told = options.columns is not None or options.has_no_names
        grid.warnings += filter(None, [None if told else giveaway(layout, table.codes, table.symbols, kind, uncertain)])
        grid.warnings += filter(None, [None if grid.reshaped or options.names else boxes_in_rows(grid, layout)])
        if kind.numeric and rows.header is None and options.header is None and layout.cost_row is None:
            grid.warnings += filter(None, [marks_as_prices(table.symbols, table.used, len(layout.rows))])
        if options.transpose and not kind.numeric and not told:
            grid.warnings += filter(None, [words_as_scenario(grid, layout, table.codes, table.symbols)])
    return table.draft()


class _Table:
    """A grid with its layout, and the meaning that each text has in the boxes' columns."""

    def __init__(self, grid: Grid, rows: Rows, layout: Layout, kind: Kind, looks_long: str | None) -> None:
        self.grid, self.rows, self.layout, self.numeric, self.looks_long = grid, rows, layout, kind.numeric, looks_long
        self.mark = kind.mark
        first, last = layout.boxes[0], layout.boxes[-1]
        if layout.boxes == list(range(first, last + 1)):
            self.codes: Codes = grid.codes[layout.rows, first : last + 1]
        else:
            self.codes = grid.codes[layout.rows].take(layout.boxes, axis=1)
        self.used = codes_in_use(self.codes, len(grid.texts))
        self.symbols = list(grid.texts)
        self.plain: dict[str, str] = {}
        self.remarks: list[str] = []
        self.classes: list[str] = []
        headed = rows.header is not None
        self.boxes = [unescape_name(layout.headings[c]) if headed else f"b{i}" for i, c in enumerate(layout.boxes)]

    def cost_texts(self) -> list[str]:
        cells = [] if self.layout.cost_row is None else self.grid.row(self.layout.cost_row)
        return [cells[column] for column in self.layout.boxes] if cells else []

    def column(self, column: int | None) -> list[str]:
        return [] if column is None else self.grid.column(column, self.layout.rows)

    def settle_empty_cells(self, empty: object) -> None:
        """Give empty cells the meaning that the caller chose, or drop their rows."""
        if empty is None:
            return
        meaning = format_readable(empty) if isinstance(empty, Fraction) else str(empty).strip()
        if not meaning or (self.numeric and meaning != DROP and as_number(meaning) is None):
            wanted = "a number, inf" if self.numeric else "a label"
            raise InputError(f"--empty takes {wanted} or {DROP}, not {excerpt(meaning)}")
        missing = [code for code in self.used if not code or (self.numeric and is_missing(self.symbols[code]))]
        gaps = np.isin(self.codes, missing)
        if meaning != DROP:
            for code in missing:
                self.symbols[code] = meaning
            self.remarks.append(f"{counted(int(gaps.sum()), 'empty cell')} as {excerpt(meaning)}")
            return
        whole = ~gaps.any(axis=1)
        if self.layout.classes is not None:
            whole &= self.grid.codes[self.layout.rows, self.layout.classes] > 0
        if not whole.any():
            raise InputError(f"every row has an empty cell, so --empty {DROP} leaves none")
        self.rows.skip(self.grid, self.layout.rows[~whole].tolist(), "empty cells")
        self.layout.rows, self.codes = self.layout.rows[whole], self.codes[whole]
        self.used = codes_in_use(self.codes, len(self.symbols))

    def respell_numbers(self, mark: str | None) -> None:
        texts = self.grid.texts
        numbers = [texts[code] for code in self.used if code] if self.numeric else []
        numbers += dict.fromkeys(filter(None, self.cost_texts() + self.column(self.layout.weights)))
        try:
            self.plain, remarks = respell(numbers, mark, self.grid.delimiter)
        except BadSpelling as error:
            raise InputError(f"{self._place_of(error.text)}: {error}") from None
        self.remarks += remarks
        if self.numeric and self.plain:
            for code in self.used:
                self.symbols[code] = self.plain.get(texts[code], self.symbols[code])

    def draft(self) -> Draft:
        return Draft(
            Cells(self.codes, self.symbols),
            self.boxes,
            list(map(unescape_name, self.column(self.layout.names))) or None,
            [self.plain.get(text, text) for text in self.column(self.layout.weights)] or None,
            [self.plain.get(text, text) or None for text in self.cost_texts()] or None,
            classes=self.classes or None,
            remarks=[*self.grid.remarks, *self.layout_remarks(), *self.remarks],
            warnings=self.grid.warnings,
            restate=self._restate,
            origins=(self.grid.lines[self.layout.rows] - 1).tolist()
            if self.grid.in_memory and not self.grid.reshaped
            else None,
        )

    def _place(self, row: int | None, column: int | None) -> str:
        if self.grid.place is not None and row:
            return self.grid.place(row, column or 0)
        parts = []
        if row is not None:
            named = self.layout.names is not None and row not in (self.layout.cost_row, self.rows.header)
            name = self.grid.cell(row, self.layout.names or 0) if named else ""
            parts.append(f"row {self.grid.lines[row]}" + (f" (scenario {excerpt(name)})" if name else ""))
        return ", ".join(parts + ([] if column is None else [f"column {self.layout.title(column)}"]))

    def _place_of(self, text: str) -> str:
        layout = self.layout
        rows = np.sort(np.append(layout.rows, [] if layout.cost_row is None else [layout.cost_row])).astype(np.intp)
        columns = [*(layout.boxes if self.numeric else []), *([] if layout.weights is None else [layout.weights])]
        found = np.argwhere(self.grid.codes[rows][:, columns] == self.grid.texts.index(text))
        if len(found):
            return self._place(int(rows[found[0, 0]]), columns[found[0, 1]])
        return self._place(layout.cost_row, layout.boxes[self.cost_texts().index(text)])

    def _restate(self, error: CellError) -> str:
        turned = _TURNED if self.grid.reshaped and self.grid.place is None else ""
        return self._message(error) + turned

    def _message(self, error: CellError) -> str:
        layout = self.layout
        in_weights = isinstance(error, WeightError)
        in_box = error.column in self.boxes and not in_weights
        column = layout.boxes[self.boxes.index(error.column or "")] if in_box else None
        if error.row is None:
            is_cost = error.cause.startswith("cost")
            hint = ""
            if is_cost and column is not None and error.cause.endswith("missing") and layout.cost_row is not None:
                hint = f"; --cost fills the gaps, and {layout.flag('ignore', column)} leaves out what is no box"
            return f"{self._place(layout.cost_row if is_cost else self.rows.header, column)}: {error.cause}{hint}"
        row = int(layout.rows[error.row])
        if isinstance(error, ClassError):
            return f"{self._place(row, layout.classes)}: {error.cause}"
        hint = "" if column is None else self._hint(row, column)
        if isinstance(error, NothingCovers) and self.mark:
            hint = covers_advice([self.symbols[code] for code in self.used], self.grid.reshaped)
        elif error.column is None and self.mark and not self.grid.reshaped:
            hint = "; but if the rows are the boxes that cover, give --transpose first"
        if self.looks_long:  # any other advice would lead to a table that its owner did not mean
            hint = f"; {self.looks_long}"
        if in_weights and layout.cost_row is None and error.cause.endswith("missing"):
            hint = "; if the row holds the opening costs, name it cost in a column headed scenario"
        return f"{self._place(row, layout.weights if in_weights else column)}: {error.cause}{hint}"

    def _hint(self, row: int, column: int) -> str:
        text, layout = self.grid.cell(row, column), self.layout
        if not text or (self.numeric and is_missing(text)):
            if self.symbols[self.grid.codes[row, column]] != text:
                return "; --empty gave the cell this value"
            unknown = "" if self.numeric or self.mark else ", or give --unknown '' if it is not known"
            meaning = "inf, 0" if self.numeric else "LABEL"
            return f"; say what an empty cell means with --empty {meaning} or {DROP}{unknown}"
        if is_number(text):
            return ""
        texts = [self.grid.texts[code] for code in self.used[:1000]]
        if COVER in texts:
            return f"; for a table of labels and {COVER}, give --problem cover"
        cells = [self.grid.cell(row, box) for box in layout.boxes[:1000]]
        words = sum(not is_number(cell) and not is_missing(cell) for cell in cells)
        mostly_words = 2 * words > len(cells) > 2 and not any(map(is_number, self.column(column)[:1000]))
        if (mostly_words or not any(map(is_number, texts))) and not text[0].isdigit():
            return "; for a table of labels, give --problem identify"
        if not any(map(is_number, self.column(column)[:1000])) or (layout.names is None and column == layout.boxes[0]):
            flags = [layout.flag(name, column) for name in ["names"] * (layout.names is None) + ["ignore"]]
            cells = self.column(column)
            if 2 * len(set(cells)) <= len(cells) and not self.grid.reshaped:
                return (
                    f"; if the column names the boxes, give --long SCENARIO,BOX,VALUE, and if it is no box, {flags[-1]}"
                )
            return f"; if the column is no box, give {' or '.join(flags)}"
        if not self.grid.reshaped and not any(is_number(self.grid.cell(row, box)) for box in layout.boxes):
            return f"; if the row is no scenario, give --skip {self.grid.lines[row]}"
        return ""

    def layout_remarks(self) -> list[str]:
        layout, grid = self.layout, self.grid
        remarks = [
            "no column of names" if layout.names is None else f"names from column {layout.title(layout.names)}",
            "equal weights" if layout.weights is None else f"weights from column {layout.title(layout.weights)}",
        ]
        if grid.place is not None:
            remarks = [] if layout.weights is not None else remarks[1:]  # the long table's own remark says the rest
        if layout.doubts and layout.doubts[0].startswith("--names"):
            remarks[0] += f" ({layout.doubts.pop(0)})"
        remarks += [] if layout.classes is None else [f"classes from column {layout.title(layout.classes)}"]
        remarks += [] if layout.cost_row is None else [f"costs from row {grid.lines[layout.cost_row]}"]
        remarks += ["no header (--header yes if the first row is one)"] * (self.rows.header is None)
        if grid.delimiter not in (",", None):
            remarks.append(f"split at each {DELIMITER_NAMES.get(grid.delimiter or '', grid.delimiter)}")
        if layout.ignored:
            remarks.append(f"ignored {some_names([layout.headings[c] or str(c + 1) for c in layout.ignored], 5)}")
        return remarks + self.rows.remarks() + layout.doubts
