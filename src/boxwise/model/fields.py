"""Checks on the parts of an instance other than its cells, shared by tables and mixtures."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any

from boxwise.model.cells import parse_label
from boxwise.model.errors import CellError, InputError, excerpt
from boxwise.model.numbers import parse_finite, smallest_integers


class ClassError(CellError):
    """A missing class."""


class WeightError(CellError):
    """A bad weight, as against a bad cell of a box that is named `weight`."""


def parse_names(names: Iterable[Any] | None, count: int, what: str) -> tuple[str, ...]:
    """Names of boxes or scenarios: `b0, b1, ...` or `s0, s1, ...` by default. Boxes' names are unique."""
    if names is None:
        return tuple(f"{what[0]}{index}" for index in range(count))
    parsed = tuple(str(name).strip() for name in _one_each(names, count, f"{what} names"))
    if what != "box":
        return tuple(name or f"{what[0]}{index}" for index, name in enumerate(parsed))
    first: dict[str, int] = {}
    for index, name in enumerate(parsed):
        if not name:
            raise InputError(f"box {index + 1} has no name")
        if first.setdefault(name, index) != index:
            raise CellError(f"duplicate box name (boxes {first[name] + 1} and {index + 1})", column=name)
    return parsed


def parse_costs(costs: Any, boxes: Sequence[str]) -> tuple[Fraction, ...]:
    """Opening costs, from one number, one a box, or a mapping by name. The default is 1."""
    if hasattr(costs, "keys") and hasattr(costs, "iloc") and set(map(str, costs.keys())) == set(boxes):
        costs = dict(costs)  # a series that is indexed by box
    if isinstance(costs, Mapping):
        by_name = {str(name): cost for name, cost in costs.items()}
        if unknown := by_name.keys() - set(boxes):
            raise InputError(f"a cost is given for {excerpt(min(unknown))}, which is no box")
        costs = [by_name.get(box) for box in boxes]
    if costs is None or isinstance(costs, str) or not isinstance(costs, Iterable):
        return (parse_finite(1 if costs is None else costs, "cost"),) * len(boxes)
    parsed = []
    for box, cost in zip(boxes, _one_each(costs, len(boxes), "costs"), strict=True):
        try:
            parsed.append(parse_finite(cost, "cost"))
        except InputError as error:
            raise CellError(str(error), column=box) from None
    return tuple(parsed)


def parse_weights(weights: Iterable[Any] | None, scenarios: Sequence[str]) -> tuple[int, ...]:
    """Weights as the smallest whole numbers in their proportions. The default is equal weights."""
    if weights is None:
        return (1,) * len(scenarios)
    parsed = []
    for row, weight in enumerate(_one_each(weights, len(scenarios), "weights")):
        try:
            parsed.append(parse_finite(weight))
        except InputError as error:
            raise WeightError(str(error), row, scenarios[row], "weight") from None
    if not any(parsed):
        raise InputError("every weight is zero")
    return smallest_integers(parsed)


def parse_classes(classes: Iterable[Any], scenarios: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """Each scenario's class. A list in its place stands for equal rows of several classes."""
    parsed = []
    for row, given in enumerate(_one_each(classes, len(scenarios), "classes")):
        try:
            several = given if isinstance(given, list | tuple) and given else [given]
            parsed.append(tuple(dict.fromkeys(map(parse_label, several))))
        except InputError:
            raise ClassError("the class is missing", row, scenarios[row]) from None
    return tuple(parsed)


def some_names(names: Sequence[str], most: int = 10) -> str:
    """The first few names, for a message."""
    shown = ", ".join(map(excerpt, names[:most]))
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def _one_each(items: Iterable[Any], count: int, what: str) -> list[Any]:
    if isinstance(items, str | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"the {what} must be a list")
    listed = list(items)
    if len(listed) != count:
        raise InputError(f"expected {count} {what}, got {len(listed)}")
    return listed
