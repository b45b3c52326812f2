"""What a caller can say about an instance and about the layout of its table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Final, Self, TypeAlias

from boxwise.model.errors import InputError, excerpt
from boxwise.model.kinds.classify import Classify
from boxwise.model.kinds.cover import Cover
from boxwise.model.numbers import Number

Column: TypeAlias = str | int  # a heading, or a place counted from 1
Columns: TypeAlias = Sequence[Column] | Column
Marks: TypeAlias = Sequence[str | int] | str | int

DROP: Final = "drop"
_ANY_SOURCE: Final = ("uncovered", "unknown", "either")
SUMMARIES: Final = ("first", "last", "min", "max", "mean", "median")


@dataclass(frozen=True)
class Terms:
    """What an instance holds beside its table. None is "not said"."""

    kind: str | None = None
    threshold: Number | None = None
    maximize: bool | None = None
    cost: Any = None
    max_depth: int | str | None = None
    optional_inspection: bool | None = None

    def over(self, other: Terms) -> Terms:
        """These terms, completed by the others. Another problem's threshold and rewards are left behind."""
        if self.kind is not None and self.kind != (other.kind or self.kind):
            other = Terms(cost=other.cost, max_depth=other.max_depth)
        return Terms(
            self.kind or other.kind,
            other.threshold if self.threshold is None else self.threshold,
            self.maximize or other.maximize,
            other.cost if self.cost is None else self.cost,
            other.max_depth if self.max_depth is None else self.max_depth,
            self.optional_inspection or other.optional_inspection,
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
    classes: Column | None = _option("COLUMN", "for identify, find the class that this column gives", kept=True)
    unknown: Marks | None = _option("MARK", "for identify, a cell that can show any outcome", kept=True, many=True)
    either: str | None = _option("MARK", "for identify, a cell like 1/2 can show any outcome that it lists", kept=True)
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
    long: Columns | None = _option("SCENARIO,BOX,VALUE", "the table has a row for each scenario and box", kept=True)
    repeated: str | None = _option("|".join(SUMMARIES), "in a long table, the value of a repeated pair", kept=True)
    transpose: bool | None = _option(None, "boxes are in rows, and scenarios in columns", kept=True)
    covers: str | int | None = _option("LABEL", "for cover, this label stands for *", kept=True)
    uncovered: str | None = _option("drop|error", "what to do with scenarios that no box covers", kept=True)
    or_library: bool | None = _option(None, "the file is a set cover instance in OR-Library's layout", kept=True)

    def __post_init__(self) -> None:
        if self.header not in (None, True, False):
            raise InputError(f"header must be True or False, not {excerpt(self.header)}")
        for name, choices in (("repeated", SUMMARIES), ("uncovered", (DROP, "error"))):
            if getattr(self, name) not in (None, *choices):
                raise InputError(f"--{name} takes {', '.join(choices)}, not {excerpt(getattr(self, name))}")
        if self.either is not None and not (isinstance(self.either, str) and self.either):
            raise InputError(f"--either takes the mark between a cell's outcomes, like /, not {excerpt(self.either)}")
        if self.long is None:
            self.refuse("a table without --long", ["repeated"])
        else:
            self.refuse("a long table", ["transpose", "names", "or_library"])

    @property
    def has_no_names(self) -> bool:
        """Whether the caller said that no column holds names, and so has looked at the table."""
        return self.names is not None and str(self.names).lower() == "none"

    @property
    def has_classes(self) -> bool:
        """Whether a column is said to hold classes."""
        return self.classes is not None and str(self.classes).lower() != "none"

    @property
    def unknown_marks(self) -> list[str]:
        """The labels that stand for an unknown cell. Commas part them too."""
        return [mark for mark in self._listed("unknown") if mark != "none"]

    @property
    def either_mark(self) -> str | None:
        """What stands between the outcomes that a cell lists."""
        return None if self.says_none("either") else self.either

    @property
    def marks_cells(self) -> bool:
        """Whether any cell is said to be uncertain."""
        return bool(self.unknown_marks or self.either_mark)

    def says_none(self, name: str) -> bool:
        """Whether the caller has looked, and found no more marks of this sort."""
        return "none" in self._listed(name)

    def _listed(self, name: str) -> list[str]:
        given = getattr(self, name)
        texts = [] if given is None else map(str, given if isinstance(given, list | tuple | set) else [given])
        return [part.strip() for text in texts for part in text.split(",")]

    @property
    def implied_kind(self) -> str | None:
        """The problem, where an option has a meaning for only one."""
        if self.has_classes or self.marks_cells:
            return Classify.name
        return Cover.name if self.covers is not None or self.or_library else None

    def to_json(self) -> dict[str, Any]:
        """The options that change what the table means, which results and saved instances record."""
        kept = {option.name: getattr(self, option.name) for option in fields(self) if option.metadata.get("kept")}
        return {name: _plain(value) for name, value in kept.items() if value is not None}

    @classmethod
    def among(cls, keywords: Mapping[str, Any]) -> Self:
        """Those of a caller's keywords that are options. Lists of weights or classes are not."""
        given = {option.name: keywords.get(option.name) for option in fields(cls)}
        given |= {
            option.name: None for option in fields(cls) if not option.metadata["metavar"] and not given[option.name]
        }
        return cls(**given | {name: None for name in ("weights", "classes") if not isinstance(given[name], Column)})

    def given(self) -> list[str]:
        """The names of the options that are set, but for those that serve any source and need no reader."""
        return [o.name for o in fields(self) if getattr(self, o.name) is not None and o.name not in _ANY_SOURCE]

    def for_any_source(self) -> dict[str, Any]:
        """The keywords that `Problem` applies itself."""
        return {name: getattr(self, name) for name in _ANY_SOURCE}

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


FILE_ONLY: Final = ("delimiter", "encoding", "sheet", "or_library")


def _plain(value: object) -> str | bool:
    if value is True:
        return True
    return ",".join(map(str, value)) if isinstance(value, list | tuple) else str(value)
