"""Shrinking a counterexample until no single step leaves one."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fractions import Fraction
from typing import Any

from boxwise.auditing.cases import Case
from boxwise.model.errors import InputError
from boxwise.model.numbers import INF


def shrink(case: Case, fails: Callable[[Case], bool]) -> Case:
    """A failing case that no step of `simpler` keeps failing. Each step lowers `size`, so this ends."""
    while (smaller := next(filter(fails, simpler(case)), None)) is not None:
        case = smaller
    return case


def simpler(case: Case) -> Iterator[Case]:
    """The valid cases one step away: a row or a box less, or a simpler number, label or parameter.

    Weights and costs only move towards 1, so equal weights and unit costs stay so.
    """
    limit = size(case)
    for candidate in _steps(case):
        if size(candidate) < limit and _is_valid(candidate):
            yield candidate


def size(case: Case) -> tuple[int, int]:
    """The number of cells, and then how large everything written in the case is."""
    cells = [cell for row in case.rows for cell in row]
    costs = (cost or 2 for cost in case.costs)  # a unit cost is simpler than a free box
    written = (*cells, *case.weights, *costs, case.threshold or 0, *(setting.place for setting in case.settings))
    return len(cells), sum(map(_bulk, written))


def _steps(case: Case) -> Iterator[Case]:
    rows, weights, costs = case.rows, case.weights, case.costs
    for row in range(len(rows) if len(rows) > 1 else 0):
        yield replace(case, rows=_without(rows, row), weights=_without(weights, row))
    for box in range(len(costs) if len(costs) > 1 else 0):
        yield replace(case, rows=tuple(_without(row, box) for row in rows), costs=_without(costs, box))
    yield replace(case, weights=(1,) * len(weights))
    yield replace(case, weights=tuple((weight + 1) // 2 for weight in weights))
    yield replace(case, costs=(1,) * len(costs))
    for at, setting in enumerate(case.settings):
        for place in range(setting.place):
            yield replace(case, settings=_with(case.settings, at, setting._replace(place=place)))
    for old in dict.fromkeys(cell for row in rows for cell in row):
        for new in _lower(old):
            renamed = tuple(tuple(new if cell == old else cell for cell in row) for row in rows)
            yield replace(case, rows=renamed)
            if old == case.threshold:
                yield replace(case, rows=renamed, threshold=new)
    for row, cells in enumerate(rows):
        for box, cell in enumerate(cells):
            yield from (replace(case, rows=_with(rows, row, _with(cells, box, new))) for new in _lower(cell))
    for row, weight in enumerate(weights):
        yield from (replace(case, weights=_with(weights, row, new)) for new in _lower(weight) if new)
    for box, cost in enumerate(costs):
        yield from (replace(case, costs=_with(costs, box, new)) for new in _lower(cost) if new)
    if case.threshold is not None:
        yield from (replace(case, threshold=new) for new in _lower(case.threshold))


def _lower(item: Any) -> list[Any]:
    if isinstance(item, str):
        return [label for label in "abc" if label < item]
    if isinstance(item, tuple):
        lowered = (_with(item, at, new) for at, count in enumerate(item) for new in _lower(count))
        return [odds for odds in lowered if any(odds)]
    whole = 1000 if item == INF else int(item)
    return [new for new in dict.fromkeys((0, 1, whole // 2, whole * 9 // 10, whole - 1, whole)) if 0 <= new != item]


def _bulk(item: Any) -> int:
    if isinstance(item, str):
        return ord(item)
    if isinstance(item, tuple):
        return sum(item)
    return 10**6 if item == INF else Fraction(item).numerator + 10 * (Fraction(item).denominator - 1)


def _is_valid(case: Case) -> bool:
    try:
        return case.instance is not None
    except InputError:
        return False


def _without(items: tuple[Any, ...], at: int) -> tuple[Any, ...]:
    return items[:at] + items[at + 1 :]


def _with(items: tuple[Any, ...], at: int, new: object) -> tuple[Any, ...]:
    return (*items[:at], new, *items[at + 1 :])
