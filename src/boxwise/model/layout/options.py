"""What a caller can say about an instance and about the layout of its table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Final, Self, TypeAlias

from boxwise.model.errors import InputError, excerpt
from boxwise.model.numbers import Number

Column: TypeAlias = str | int  # a heading, or a place counted from 1
Columns: TypeAlias = Sequence[Column] | Column

DROP: Final = "drop"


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


def one_kind(kind: str | None, problem: str | None) -> str | None:
    """The kind of problem, which has two keywords."""
    if None not in (kind, problem) and kind != problem:
        raise InputError(f"`kind` and `problem` say the same thing, so they cannot be {kind!r} and {problem!r}")
    return problem if kind is None else kind


def _option(metavar: str | None, meaning: str, **more: Any) -> Any:
    """A field that is also a flag. One with no `metavar` is a switch."""
    return field(default=None, metadata={"metavar": metavar, "meaning": meaning, **more})


@dataclass(frozen=True)
class TableOptions:
    """How to read a table. None is "work it out". The flags and the keywords' help are made from these fields."""

    names: Column | None = _option("COLUMN", "the column of scenario names, or none")
    weights: Column | None = _option("COLUMN", "the column of weights, or none")
    columns: Columns | None = _option("A,B", "only these columns are boxes: also 3-7, A:F or test*", many=True)
    ignore: Columns | None = _option("A,B", "leave these columns out", many=True)
    header: bool | None = _option("yes|no", "whether the table starts with headings")
    skip: Sequence[int] | str | int | None = _option("ROWS", "leave out these rows, like 1-3,212", many=True)
    empty: Number | None = _option("VALUE", "what an empty cell means: a number, inf, a label, or drop (its row)")
    fold_labels: bool | None = _option(None, "take Yes and yes, or 1 and 1.0, as one label")
    delimiter: str | None = _option("MARK", "comma, semicolon, tab, bar, space, or one character")
    decimal: str | None = _option("point|comma", "the decimal mark")
    encoding: str | None = _option("NAME", "the text encoding, like cp1251")
    sheet: str | int | None = _option("NAME", "the workbook's sheet, by name or place")

    def __post_init__(self) -> None:
        if self.header not in (None, True, False):
            raise InputError(f"header must be True or False, not {excerpt(self.header)}")

    @classmethod
    def among(cls, keywords: Mapping[str, Any]) -> Self:
        """Those of a caller's keywords that are options. Weights that are no column's name are not one."""
        given = {option.name: keywords.get(option.name) for option in fields(cls)}
        given |= {
            option.name: None for option in fields(cls) if not option.metadata["metavar"] and not given[option.name]
        }
        return cls(**given | ({} if isinstance(given["weights"], Column) else {"weights": None}))

    def given(self) -> list[str]:
        """The names of the options that are set."""
        return [option.name for option in fields(self) if getattr(self, option.name) is not None]

    def refuse(self, what: str, only: Sequence[str] | None = None, but: Sequence[str] = ()) -> None:
        """Raise if an option was given that means nothing for this source."""
        for name in self.given():
            if (only is None or name in only) and name not in but:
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


FILE_ONLY: Final = ("delimiter", "encoding", "sheet")
