"""A Parquet file as a grid, read as the frame that it was saved from would be."""

from typing import Any

import numpy as np

from boxwise.io.sources import damage_reported
from boxwise.model import limits
from boxwise.model.errors import InputError, TooLarge, excerpt
from boxwise.model.layout.frames import columns_grid
from boxwise.model.layout.grid import Grid, check_grid_size


def read_parquet(data: bytes, numeric: bool, long: bool) -> Grid:
    """The grid of its columns. An index that pandas saved gives the names, unless the table is `long`."""
    try:
        import pyarrow
        from pyarrow import parquet
    except ImportError:
        raise InputError('reading Parquet needs pyarrow: pip install ".[parquet]" in the Boxwise checkout') from None
    with damage_reported("Parquet file"):
        file = parquet.ParquetFile(pyarrow.BufferReader(data))
        _check_size(file.metadata)
        for field in file.schema_arrow:
            if pyarrow.types.is_nested(field.type):
                raise InputError(f"column {excerpt(field.name)} holds {excerpt(field.type)}; save one value a cell")
        table = file.read(use_threads=False)
        columns = [(name, _cells(column)) for name, column in zip(table.column_names, table.columns, strict=True)]
        levels = _take_index(columns, table.schema.pandas_metadata or {}, table.num_rows)
    if long:
        columns, levels = levels + columns, []
    elif len(levels) > 1:
        levels = [("index", list(zip(*(cells for _, cells in levels), strict=True)))]
    columns += levels
    grid = columns_grid([name for name, _ in columns], [cells for _, cells in columns], numeric)
    grid.names = len(columns) - 1 if levels else None
    return grid


def _check_size(metadata: Any) -> None:
    check_grid_size(metadata.num_rows, metadata.num_columns, metadata.num_rows * metadata.num_columns)
    size = sum(metadata.row_group(group).total_byte_size for group in range(metadata.num_row_groups))
    if size > limits.MAX_FILE_BYTES:
        raise TooLarge(f"it unpacks to {size:,} bytes, past the limit of {limits.MAX_FILE_BYTES:,}")


def _cells(column: Any) -> list[Any]:
    """Python's own types would lose a duration's nanoseconds, and give a float32 digits that nobody wrote."""
    from pyarrow import types

    if types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if types.is_duration(column.type):
        counts = column.cast("int64").to_pylist()
        return [None if count is None else np.timedelta64(count, column.type.unit) for count in counts]
    if types.is_floating(column.type):
        return list(column.to_numpy())
    return [cell.decode() if isinstance(cell, bytes) else cell for cell in column.to_pylist()]


def _take_index(
    columns: list[tuple[str, list[Any]]], saved: dict[str, Any], height: int
) -> list[tuple[str, list[Any]]]:
    """Take pandas' index out of the columns, and return its levels if they say more than the rows' places."""
    levels = []
    for level in saved.get("index_columns", ()):
        if isinstance(level, dict):  # evenly spaced numbers are stored as a range
            numbers = range(level["start"], level["stop"], level["step"])
            if level["name"] is not None and len(numbers) == height:
                levels.append((str(level["name"]), list(numbers)))
        elif level in (names := [name for name, _ in columns]):
            name, cells = columns.pop(names.index(level))
            if not name.startswith("__index_level_"):
                levels.append((name, cells))
            elif len(saved["index_columns"]) > 1 or not all(isinstance(cell, int) for cell in cells):
                levels.append(("index", cells))
    return levels
