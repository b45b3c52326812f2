"""A table's cells as small integer codes into one list of distinct symbols."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from boxwise.core.errors import CellError, InputError
from boxwise.core.limits import check_table_size
from boxwise.core.numbers import format_exact

Codes: TypeAlias = NDArray[np.unsignedinteger[Any]]


@dataclass(frozen=True)
class Cells:
    """Cell (s, b) holds `symbols[codes[s, b]]`. Symbols are raw: unchecked, in any order, maybe repeated."""

    codes: NDArray[np.integer[Any]]
    symbols: Sequence[object]


class SymbolTable(dict[Any, int]):
    """Gives each new key the next code."""

    def __missing__(self, key: object) -> int:
        code = self[key] = len(self)
        return code


def code_type(symbols: int) -> np.dtype[np.unsignedinteger[Any]]:
    """The narrowest type that holds this many codes."""
    return np.dtype(np.uint8 if symbols <= 1 << 8 else np.uint16 if symbols <= 1 << 16 else np.uint32)


def encode(rows: object) -> Cells:
    """Code a two-dimensional array or a list of rows."""
    if isinstance(rows, Cells):
        check_table_size(*rows.codes.shape)
        return rows
    if isinstance(rows, np.ndarray):
        if rows.ndim != 2:
            raise InputError(f"a table has two dimensions (scenarios by boxes), not {rows.ndim}")
        check_table_size(*rows.shape)
        if np.ma.isMaskedArray(rows):
            return _encode_lists(rows.tolist())
        if rows.dtype.kind in "biufU":
            symbols, codes = np.unique(np.asarray(rows), return_inverse=True)
            # A float32 must keep its type to print as the decimal that its owner wrote.
            return Cells(codes.reshape(rows.shape), list(symbols) if rows.dtype.kind == "f" else symbols.tolist())
    if isinstance(rows, str | bytes | dict) or not isinstance(rows, Iterable):
        raise InputError(f"a table is a list of rows, an array or a data frame, not {type(rows).__name__}")
    return _encode_lists(rows)


def _encode_lists(rows: Iterable[Any]) -> Cells:
    table, coded = SymbolTable(), list[list[int]]()
    for index, row in enumerate(rows):
        if isinstance(row, str | bytes | dict) or not isinstance(row, Iterable):
            raise CellError("a row must be a list of cells", index)
        try:
            # The type is in the key, since 1 == 1.0 == True and yet they are three labels.
            coded.append([table[type(cell), cell] for cell in row])
        except TypeError:
            raise CellError("a cell must be one number or label", index) from None
        if len(coded[-1]) != len(coded[0]):
            raise CellError(f"has {len(coded[-1])} cells, but the first row has {len(coded[0])}", index)
        check_table_size(len(coded), len(coded[0]))
    codes = np.array(coded, dtype=code_type(len(table))).reshape(len(coded), len(coded[0]) if coded else 0)
    return Cells(codes, [cell for _, cell in table])


def parse_label(raw: object) -> str:
    """A label as written, less the spaces around it."""
    if raw is None or (isinstance(raw, float | np.floating) and np.isnan(raw)):
        raise InputError("the label is missing")
    label = format_exact(raw) if isinstance(raw, Fraction) else str(raw).strip()
    if not label:
        raise InputError("the label is missing")
    return label


def parse_symbols(
    cells: Cells, parse: Callable[[object], Any], scenarios: Sequence[str], boxes: Sequence[str]
) -> dict[int, Any]:
    """Parse each symbol in use once. An error names the first cell that is bad."""
    used = np.zeros(len(cells.symbols), dtype=bool)
    step = max(1, (1 << 20) // cells.codes.shape[1])  # indexing widens the codes, so go by blocks
    for start in range(0, len(cells.codes), step):
        used[cells.codes[start : start + step]] = True
    parsed, causes = {}, {}
    for code in np.flatnonzero(used).tolist():
        try:
            parsed[code] = parse(cells.symbols[code])
        except InputError as error:
            causes[code] = str(error)
    if causes:
        row, column = divmod(int(np.isin(cells.codes, list(causes)).argmax()), len(boxes))
        raise CellError(causes[cells.codes.item(row, column)], row, scenarios[row], boxes[column])
    return parsed


def recode(cells: Cells, new_code: dict[int, int], count: int) -> Codes:
    """The cells under new codes, in the narrowest type."""
    mapping = np.zeros(len(cells.symbols), dtype=code_type(count))
    mapping[list(new_code)] = list(new_code.values())
    return np.ascontiguousarray(mapping[cells.codes])
