"""A data frame (pandas, or polars) read by the same conventions as a CSV table."""

from dataclasses import dataclass
from typing import Any

from boxwise.model.errors import InputError


@dataclass
class FrameParts:
    """A frame taken apart. What it does not hold is None."""

    rows: list[list[object]]
    boxes: list[object]
    scenarios: list[object] | None
    weights: list[object] | None
    costs: list[object] | None


def is_frame(rows: object) -> bool:
    """Whether this is a data frame, without importing any frame library."""
    return hasattr(rows, "columns") and hasattr(rows, "to_numpy")


def split_frame(frame: Any) -> FrameParts:
    """Find the `scenario` and `weight` or `probability` columns, and the `cost` row."""
    headings = list(frame.columns)
    is_pandas = hasattr(frame, "iloc")
    columns = [_cells(frame.iloc[:, i] if is_pandas else frame[heading]) for i, heading in enumerate(headings)]

    def take(*names: str) -> list[object] | None:
        found = [i for i, heading in enumerate(headings) if str(heading).strip().lower() in names]
        if len(found) > 1:
            raise InputError(f"columns {headings[found[0]]!r} and {headings[found[1]]!r} both give the {names[0]}")
        if not found:
            return None
        del headings[found[0]]
        return columns.pop(found[0])

    scenarios, weights = take("scenario"), take("weight", "probability")
    if scenarios is None:
        scenarios = take("unnamed: 0")  # what pandas calls a first column with no heading, such as a saved index
    if scenarios is None and is_pandas and type(frame.index).__name__ != "RangeIndex":
        scenarios = list(frame.index)
    rows, costs = [list(row) for row in zip(*columns, strict=True)], None
    cost_rows = [i for i, name in enumerate(scenarios or []) if str(name).strip().lower() == "cost"]
    if len(cost_rows) > 1:
        raise InputError(f"rows {cost_rows[0] + 1} and {cost_rows[1] + 1} are both named 'cost'")
    if cost_rows and rows:
        costs = rows.pop(cost_rows[0])
        for column in (scenarios, weights):
            if column is not None:
                del column[cost_rows[0]]
    return FrameParts(rows, headings, scenarios, weights, costs)


def _cells(column: Any) -> list[object]:
    missing = column.isna() if hasattr(column, "isna") else column.is_null()
    return [None if gone else cell for cell, gone in zip(column.to_numpy(), missing, strict=True)]
