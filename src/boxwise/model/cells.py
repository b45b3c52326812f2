"""A table's cells as small integer codes into one list of distinct symbols."""

import itertools
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from boxwise.model.errors import CellError, InputError
from boxwise.model.limits import check_table_size
from boxwise.model.numbers import Value, format_exact, order_key

Codes: TypeAlias = NDArray[np.unsignedinteger[Any]]


@dataclass(frozen=True)
class Cells:
    """Cell (s, b) holds `symbols[codes[s, b]]`. Symbols are raw: unchecked, in any order, maybe repeated."""

    codes: NDArray[np.integer[Any]]
    symbols: Sequence[object]


class SymbolTable(defaultdict[Any, int]):
    """Gives each new key the next code, starting with those given."""

    def __init__(self, *first: object) -> None:
        super().__init__(itertools.count(len(first)).__next__, zip(first, itertools.count()))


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


def codes_in_use(codes: NDArray[np.integer[Any]], count: int) -> list[int]:
    """Those of `count` codes that stand in a table, ascending."""
    used = np.zeros(count, dtype=bool)
    for block in _blocks(codes):
        used[codes[block].astype(np.intp)] = True
    found: list[int] = np.flatnonzero(used).tolist()
    return found


def _blocks(codes: NDArray[np.integer[Any]]) -> Iterator[slice]:
    """Runs of rows that fit the cache, since indexing widens codes to eight bytes."""
    step = max(1, (1 << 16) // max(1, codes.shape[1]))
    return (slice(start, start + step) for start in range(0, len(codes), step))


def rank_values(values: dict[int, Value]) -> tuple[list[Value], dict[int, int]]:
    """The distinct values, ascending, and each key's place among them.

    Floats do the sorting, since rounding keeps order, and fractions settle only the ties.
    """
    keys, exact = list(values), list(values.values())
    try:
        rough = np.array([v if isinstance(v, float) else v.numerator / v.denominator for v in exact])
    except OverflowError:
        rough = np.array([order_key(value)[0] for value in exact])
    order = rough.argsort()
    ascending = rough[order]
    is_new = np.concatenate(([True], ascending[1:] != ascending[:-1]))
    starts = np.append(np.flatnonzero(is_new), len(order))
    for run in np.flatnonzero(np.diff(starts) > 1).tolist():
        start, end = starts[run : run + 2].tolist()
        order[start:end] = tied = sorted(order[start:end].tolist(), key=exact.__getitem__)
        is_new[start + 1 : end] = [exact[low] != exact[high] for low, high in itertools.pairwise(tied)]
    places = np.empty_like(order)
    places[order] = is_new.cumsum() - 1
    return [exact[index] for index in order[is_new].tolist()], dict(zip(keys, places.tolist(), strict=True))


def parse_symbols(
    cells: Cells, parse: Callable[[object], Any], scenarios: Sequence[str], boxes: Sequence[str]
) -> dict[int, Any]:
    """Parse each symbol in use once. An error names the first cell that is bad."""
    parsed, causes = {}, {}
    for code in codes_in_use(cells.codes, len(cells.symbols)):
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
    codes: Codes = np.empty(cells.codes.shape, dtype=code_type(count))
    for block in _blocks(codes):
        codes[block] = mapping.take(cells.codes[block].astype(np.intp))
    return codes
