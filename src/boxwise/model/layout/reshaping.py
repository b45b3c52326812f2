"""Long and transposed tables, turned into a grid with a row for each scenario and a column for each box."""

import statistics
import unicodedata
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from typing import Any, Final

import numpy as np

from boxwise.model.cells import Codes, code_type
from boxwise.model.errors import InputError, excerpt
from boxwise.model.fields import some_names
from boxwise.model.layout.columns import find_headings
from boxwise.model.layout.grid import Grid, Indices, check_grid_size
from boxwise.model.layout.headings import escape_name, places_of, unescape_name
from boxwise.model.layout.notation import BadSpelling, decimal_mark, is_missing, respell
from boxwise.model.layout.options import DROP, SUMMARIES, TableOptions
from boxwise.model.layout.rows import Rows
from boxwise.model.layout.selection import Selector
from boxwise.model.numbers import Value, as_number, format_exact
from boxwise.model.text import counted

_SUMMARIES: Final[dict[str, Callable[[list[Any]], Value]]] = {
    "min": min,
    "max": max,
    "mean": lambda values: sum(values, Fraction(0)) / len(values),
    "median": statistics.median,
}


def transposed(grid: Grid, rows: Rows) -> Grid:
    """The grid turned over, less the rows that were set aside. Its rows are numbered as the columns were."""
    codes, widths = grid.codes[rows.body], grid.widths[rows.body]
    if len(codes) > 1 and (widths[1:] == widths[0] + 1).all():
        codes[0] = np.roll(codes[0], 1)  # R writes no heading over its row names
    order = list(range(codes.shape[1]))
    if grid.names is not None:
        order.insert(0, order.pop(grid.names))
    order = [column for column in order if codes[:, column].any()]
    check_grid_size(len(order), len(codes), codes.size)
    if grid.in_memory and not grid.guesses_names:
        codes = codes[1:]  # plain rows have no headings to become names
    codes = np.ascontiguousarray(codes[:, order].T)
    lines, widths = np.array(order) + 1, np.full(len(order), codes.shape[1])
    remarks = [*grid.remarks, *rows.remarks(), "transposed"]
    turned = Grid(codes, list(grid.texts), lines, widths, grid.delimiter, remarks=remarks, warnings=grid.warnings)
    turned.guesses_names, turned.in_memory, turned.reshaped = grid.guesses_names, grid.in_memory, True
    turned.faults = grid.faults
    if grid.headed and grid.guesses_names:
        turned.names = 0  # the headings name the scenarios
    return turned


def pivoted(grid: Grid, rows: Rows, options: TableOptions) -> Grid:
    """The table of three columns of a long one. Its weights and classes come along."""
    headings = find_headings(grid, rows)
    selector = Selector(headings)
    if len(chosen := list(selector.many(options.long, "long"))) != 3:
        raise InputError("--long takes three different columns: the scenario, the box and the value")
    others = {column: heading for column, heading in headings.items() if column not in chosen}
    weights = selector.one(options.weights, "weights")
    if options.weights is None:
        weights = next(iter(places_of("weight", others)), None)
    grid.check_cells(rows.body, [*chosen, weights])
    pivot = _Pivot(grid, rows.body, headings, *chosen)
    sources = {"scenario": chosen[0], "weight": weights, "class": selector.one(options.classes, "classes")}
    carried = {heading: column for heading, column in sources.items() if column is not None}
    names = {heading: pivot.carried(column) for heading, column in carried.items()}
    cells = pivot.cells(options)
    if not cells.all():
        grid.warnings += filter(None, [pivot.respelt()])
    header = [pivot.code(text) for text in (*names, *(escape_name(unescape_name(box)) for box in pivot.boxes))]
    codes = np.vstack([header, np.column_stack([*names.values(), cells])]).astype(code_type(len(pivot.texts)))
    unused = [heading or str(column + 1) for column, heading in others.items() if column not in carried.values()]
    remarks = [*grid.remarks, *rows.remarks(), pivot.summary()]
    remarks += [] if weights is None else [f"weights from column {excerpt(headings[weights] or weights + 1)}"]
    remarks += [f"ignored {some_names(unused, 5)}"] if unused else []
    return replace(
        grid,
        codes=codes,
        texts=pivot.texts,
        lines=np.append(0, grid.lines[rows.body[pivot.first_rows]]),
        widths=np.full(len(codes), codes.shape[1]),
        headed=True,
        names=None,
        guesses_names=False,
        reshaped=True,
        remarks=remarks + pivot.remarks,
        place=lambda row, column: pivot.place(row - 1, column, list(carried.values())),
    )


class _Pivot:
    """Scenarios and boxes are numbered as they first appear."""

    def __init__(self, grid: Grid, body: Indices, headings: dict[int, str], scenario: int, box: int, value: int):
        self.grid, self.body, self.headings, self.columns = grid, body, headings, (scenario, box, value)
        self.texts, self.remarks = list(grid.texts), list[str]()
        self.scenario_codes, self.first_rows, self.scenario_of = self._numbered(scenario)
        box_codes, _, self.box_of = self._numbered(box)
        self.boxes = [grid.texts[code] for code in box_codes.tolist()]
        self.shape = len(self.first_rows), len(self.boxes)
        check_grid_size(*self.shape, self.shape[0] * self.shape[1])

    def _numbered(self, column: int) -> tuple[Codes, Indices, Indices]:
        """The column's distinct codes, where each first stands, and each row's number among them."""
        cells = self.grid.codes[self.body, column]
        if not cells.all():
            raise InputError(f"{self._cell(int(cells.argmin()), column)}: the name is missing")
        codes, firsts, numbers = np.unique(cells, return_index=True, return_inverse=True)
        order = firsts.argsort()
        return codes[order], firsts[order], order.argsort()[numbers]

    def code(self, text: str) -> int:
        """The code of a new cell."""
        self.texts.append(text)
        return len(self.texts) - 1

    def carried(self, column: int) -> Codes:
        """A column that says one thing of each scenario."""
        cells = self.grid.codes[self.body, column]
        own = np.zeros(self.shape[0], cells.dtype)
        np.maximum.at(own, self.scenario_of, cells)  # some of a scenario's rows may leave it empty
        if (differs := (cells != own[self.scenario_of]) & (cells > 0)).any():
            row = int(differs.argmax())
            both = (excerpt(self.texts[code]) for code in (cells[row], own[self.scenario_of[row]]))
            raise InputError(f"{self._cell(row, column)}: {self._scenario(row)} has both {' and '.join(both)}")
        return own

    def cells(self, options: TableOptions) -> Indices:
        """The value of each pair. One that has no row is empty."""
        values, pairs = self.grid.codes[self.body, self.columns[2]], self.scenario_of * self.shape[1] + self.box_of
        cells = np.zeros(self.shape[0] * self.shape[1], np.intp)
        cells[pairs] = values
        clashes = np.flatnonzero(np.isin(pairs, pairs[cells[pairs] != values]))
        groups: dict[int, list[int]] = {}
        for row in clashes.tolist():
            groups.setdefault(int(pairs[row]), []).append(row)
        if groups and options.repeated is None:
            raise InputError(self._repeats(groups, values))
        if options.repeated in _SUMMARIES:
            numbers = self._numbers(clashes, options)
            for pair, rows in groups.items():
                found = [numbers[values[row]] for row in rows]
                cells[pair] = 0 if None in found else self.code(format_exact(_SUMMARIES[options.repeated](found)))
        else:
            for pair, rows in groups.items():
                cells[pair] = values[rows[0 if options.repeated == "first" else -1]]
        self.remarks += [f"the {options.repeated} value of {counted(len(groups), 'repeated pair')}"] * bool(groups)
        if again := len(pairs) - len(clashes) + len(groups) - len(np.unique(pairs)):
            self.remarks.append(f"{counted(again, 'row')} that only repeat{'s' * (again == 1)} another")
        return cells.reshape(self.shape)

    def _repeats(self, groups: dict[int, list[int]], values: Codes) -> str:
        first, *others = next(iter(groups.values()))
        second = next(row for row in others if values[row] != values[first])
        lines, box = self.grid.lines[self.body], excerpt(self.boxes[self.box_of[first]])
        more = f" ({len(groups):,} pairs are repeated)" if len(groups) > 1 else ""
        return (
            f"rows {lines[first]} and {lines[second]} give {self._scenario(first)} different values in box {box}"
            f"{more}; say which counts with --repeated {', '.join(SUMMARIES[:-1])} or {SUMMARIES[-1]}"
        )

    def _numbers(self, rows: Indices, options: TableOptions) -> dict[int, Value | None]:
        """The number behind each code in these rows; None for an empty cell that is to stay so."""
        column = self.grid.codes[self.body, self.columns[2]]
        texts = [self.texts[code] for code in np.unique(column).tolist() if code]
        try:
            plain, _ = respell(texts, decimal_mark(options.decimal), self.grid.delimiter)
        except BadSpelling as error:
            row = int((column == self.texts.index(error.text)).argmax())
            raise InputError(f"{self._cell(row, self.columns[2])}: {error}") from None
        empty = None if options.empty in (None, DROP) else as_number(str(options.empty))
        numbers: dict[int, Value | None] = {}
        for row in rows.tolist():
            text = self.texts[column[row]]
            numbers[column[row]] = empty if is_missing(text) else as_number(plain.get(text, text))
            if numbers[column[row]] is None and not is_missing(text):
                place = self._cell(row, self.columns[2])
                raise InputError(f"{place}: {excerpt(text)} is not a number, so --repeated takes first or last")
        return numbers

    def respelt(self) -> str | None:
        """A warning if two names differ only in spelling, which would explain the pairs that have no row."""
        for names in (self.boxes, [self.texts[code] for code in self.scenario_codes.tolist()]):
            seen: dict[str, str] = {}
            for name in names:
                plain = " ".join(unicodedata.normalize("NFKC", name).casefold().removesuffix(".").split())
                if (other := seen.setdefault(plain, name)) != name:
                    return f"{excerpt(other)} and {excerpt(name)} are two names; if they are one, spell them alike"
        return None

    def summary(self) -> str:
        scenario, box, value = map(self._title, self.columns)
        return f"a long table with scenarios from column {scenario}, boxes from {box} and values from {value}"

    def place(self, scenario: int, column: int, carried: list[int]) -> str:
        """Where a cell of the new grid stands in the long table. Its first columns are those `carried`."""
        first, box = int(self.first_rows[scenario]), column - len(carried)
        if box < 0:
            return self._cell(first, carried[column])
        pair = f"{self._scenario(first)}, box {excerpt(self.boxes[box])}"
        rows = np.flatnonzero((self.scenario_of == scenario) & (self.box_of == box))
        if len(rows):
            return f"{self._cell(int(rows[0]), self.columns[2])} ({pair})"
        return f"{pair} ({'; '.join(filter(None, ['a pair with no row', self.respelt()]))})"

    def _title(self, column: int) -> str:
        return excerpt(self.headings[column]) if self.headings[column] else str(column + 1)

    def _cell(self, row: int, column: int) -> str:
        return f"row {self.grid.lines[self.body[row]]}, column {self._title(column)}"

    def _scenario(self, row: int) -> str:
        return f"scenario {excerpt(self.texts[self.scenario_codes[self.scenario_of[row]]])}"
