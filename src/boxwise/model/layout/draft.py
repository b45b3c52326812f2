"""A table as its source gives it, before it is a problem, and the notices on how it was read."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from boxwise.model.errors import CellError
from boxwise.model.fields import parse_costs, some_names
from boxwise.model.instance import Instance
from boxwise.model.layout.options import Terms
from boxwise.model.numbers import Number, format_readable, parse_finite
from boxwise.model.text import counted


@dataclass
class Draft:
    """Every reader makes one of these, and `Problem` does the rest. What the source does not say is None."""

    rows: Any
    boxes: Sequence[Any] | None = None
    scenarios: Sequence[Any] | None = None
    weights: Sequence[Any] | None = None
    costs: Sequence[Any] | None = None  # with None where a box has no cost of its own
    classes: Sequence[Any] | None = None
    gap_cost: int | None = None  # of such a box, where the format has a default
    stated: Terms = field(default_factory=Terms)
    source: str | None = None  # what the first notice calls it; plain rows get no notice
    remarks: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    reading: dict[str, Any] = field(default_factory=dict)  # see `Instance`
    restate: Callable[[CellError], str] | None = None  # an error's message, with its place in the source
    origins: Sequence[int] | None = None  # for a table in memory, the place there of each row

    @property
    def priced(self) -> int:
        """How many boxes have a cost of their own."""
        return sum(cost is not None for cost in self.costs or ())

    def costs_with(self, cost: Any, boxes: Sequence[str]) -> Any:
        """The source's own costs, with `cost` in their gaps."""
        if self.costs is None:
            return cost
        costs = list(self.costs)
        if cost is not None and self.priced < len(costs):
            given = [cost.get(box) for box in boxes] if isinstance(cost, Mapping) else parse_costs(cost, boxes)
            costs = [default if own is None else own for own, default in zip(costs, given, strict=True)]
        return [self.gap_cost if own is None else own for own in costs]

    def notices(self, instance: Instance, size: str, terms: Terms, replaced_costs: bool = False) -> list[str]:
        """How the source was read, and wherever the caller's terms overrule it. `size` counts its rows."""
        if self.source is None:
            return []
        shape = f"{size} by {counted(len(instance.boxes), 'box', 'boxes')} ({some_names(instance.boxes, 6)})"
        costs = ["costs as given"] if replaced_costs else self._cost_remarks(instance, terms.cost)
        return ["; ".join([f"read {self.source} as {shape}", *self.remarks, *costs])]

    def _cost_remarks(self, instance: Instance, cost: object) -> list[str]:
        if not (gaps := len(instance.boxes) - self.priced):
            return []
        which = f"{counted(gaps, 'missing cost')} set to" if self.priced else "every cost"
        if cost is None:
            return [f"{which} 1 (--cost sets another)"]
        return [f"{which} {format_readable(parse_finite(cost))}" if isinstance(cost, Number) else "costs as given"]

    def overruled(self, instance: Instance, given: Terms) -> list[str]:
        """A notice wherever a flag and the source disagree."""
        stated, notices = self.stated, []
        if given.cost is not None and self.priced == len(instance.boxes):
            notices.append("--cost is not used: the file gives every box a cost of its own")
        if None not in (stated.max_depth, given.max_depth) and str(stated.max_depth) != str(instance.max_depth):
            notices.append(f"--max-depth replaces the file's {stated.max_depth}")
        if stated.kind not in (None, instance.kind):
            left = ", and leaves out its threshold" if stated.threshold is not None else ""
            left += ", and takes its rewards as prices" if stated.maximize else ""
            notices.append(f"--problem {instance.kind} replaces the file's `{stated.kind}`{left}")
        elif stated.threshold is not None and given.threshold is not None:
            if (own := parse_finite(stated.threshold, "the file's threshold")) != instance.threshold:
                notices.append(f"--threshold replaces the file's {format_readable(own)}")
        elif given.maximize and stated.maximize is False:
            notices.append("--maximize takes the file's prices as rewards")
        return notices
