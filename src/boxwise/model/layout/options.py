"""What a caller can say about an instance and about the layout of its file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, TypeAlias

from boxwise.model.errors import InputError, excerpt
from boxwise.model.fields import parse_costs
from boxwise.model.numbers import Number

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture
    from boxwise.model.problem import Problem

Column: TypeAlias = str | int  # a heading, or a place counted from 1


@dataclass(frozen=True)
class Terms:
    """What an instance holds beside its table. None is "not said"."""

    kind: str | None = None
    threshold: Number | None = None
    maximize: bool | None = None
    cost: Any = None

    def over(self, other: Terms) -> Terms:
        """These terms, completed by the others. Another problem's threshold and rewards are left behind."""
        if self.kind is not None and self.kind != (other.kind or self.kind):
            other = Terms(cost=other.cost)
        return Terms(
            self.kind or other.kind,
            other.threshold if self.threshold is None else self.threshold,
            self.maximize or other.maximize,
            other.cost if self.cost is None else self.cost,
        )

    def fill_costs(self, own: list[Any], boxes: Sequence[str]) -> list[Any]:
        """A file's own costs, with `cost` in their gaps."""
        if self.cost is None or None not in own:
            return own
        given = [self.cost.get(box) for box in boxes] if isinstance(self.cost, dict) else parse_costs(self.cost, boxes)
        return [default if cost is None else cost for cost, default in zip(own, given, strict=True)]


@dataclass(frozen=True)
class Reading:
    """An instance fresh from its file, remarks on how it was read, and what the file itself said."""

    problem: Problem | Mixture
    remarks: list[str]
    priced: int  # how many boxes had a cost of their own
    stated: Terms = Terms()


@dataclass(frozen=True)
class TableOptions:
    """How to read a CSV file or a workbook. None is "work it out". Each has a flag of the same name."""

    names: Column | None = None
    weights: Column | None = None
    columns: Sequence[Column] | Column | None = None
    ignore: Sequence[Column] | Column | None = None
    header: bool | None = None
    skip: Sequence[int] | str | int | None = None
    empty: Number | None = None
    fold_labels: bool | None = None
    delimiter: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | int | None = None

    def __post_init__(self) -> None:
        if self.header not in (None, True, False):
            raise InputError(f"header must be True or False, not {excerpt(self.header)}")

    def refuse(self, what: str, only: Sequence[str] | None = None) -> None:
        """Raise if an option was given that means nothing for this kind of file."""
        for name in only or [field.name for field in fields(self)]:
            if getattr(self, name) is not None:
                raise InputError(f"--{name.replace('_', '-')} does not apply to {what}")

    def skipped_ranges(self) -> list[tuple[int, int]]:
        """The first and last row of each range in `skip`, which is rows or text like `1-3,212`."""
        if self.skip is None:
            return []
        parts = str(self.skip).split(",") if isinstance(self.skip, str | int) else map(str, self.skip)
        ranges = []
        for part in parts:
            ends = [end.strip() for end in part.split("-")]
            valid = len(ends) <= 2 and all(end.isascii() and end.isdigit() and len(end) < 10 for end in ends)
            if not valid or not 1 <= int(ends[0]) <= int(ends[-1]):
                raise InputError(f"--skip takes row numbers and ranges, like 1-3,212, not {excerpt(part)}")
            ranges.append((int(ends[0]), int(ends[-1])))
        return ranges
