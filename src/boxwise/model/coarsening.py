"""Rounding and binning measured values, so that one outcome no longer gives the row away.

Both send a value to the nearest of some levels, with ties going up, and never across the threshold.
A policy that meets an unknown outcome goes by the same rule, so scoring agrees with training.
"""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from itertools import accumulate
from numbers import Integral
from typing import Any, TypeVar

import numpy as np

from boxwise.model.cells import Cells, SymbolTable, rank_values
from boxwise.model.errors import InputError, excerpt
from boxwise.model.instance import Instance
from boxwise.model.numbers import Number, Value, as_number, format_exact, format_readable, parse_finite, parse_signed
from boxwise.model.table import Table

SomeInstance = TypeVar("SomeInstance", bound=Instance)
SomeTable = TypeVar("SomeTable", bound=Table)


@dataclass(frozen=True)
class Coarsening:
    """Levels at the multiples of `step`, or else each box's own `levels`, ascending."""

    step: Fraction | None = None
    levels: Mapping[str, Sequence[Fraction]] | None = None

    def level(self, box: str, value: Fraction, threshold: Fraction | None) -> Fraction:
        """The level that stands for a value."""
        if self.step is None:
            found = nearest((self.levels or {}).get(box, ()), value, threshold)
            return found if isinstance(found, Fraction) else value
        rounded = (2 * value + self.step) // (2 * self.step) * self.step
        if threshold is not None and (rounded <= threshold) != (value <= threshold):
            return rounded - self.step if value <= threshold else rounded + self.step
        return rounded

    def apply(self, problem: SomeTable, merge: bool = True) -> SomeTable:
        """The problem with each number at its level. `inf`, and labels that are no numbers, stay."""
        numbers, places = _finite_numbers(problem)
        symbols, codes = SymbolTable(), np.empty(problem.codes.shape, dtype=np.uint32)
        new_code = np.zeros(len(problem.labels), dtype=np.uint32)
        for code in np.flatnonzero(places < 0).tolist():
            new_code[code] = symbols[problem.labels[code]]
        for box in [slice(None)] if self.step else range(len(problem.boxes)):
            used = np.unique(problem.codes[:, box])
            used = used[places[used] >= 0]
            used = used[places[used].argsort()]
            name = problem.boxes[box] if isinstance(box, int) else ""
            level = partial(self.level, name, threshold=problem.threshold)
            for start, end, value in _runs([numbers[place] for place in places[used].tolist()], level):
                new_code[used[start:end]] = symbols[value if problem.values else format_readable(value)]
            codes[:, box] = new_code[problem.codes[:, box]]
        coarse = problem.with_cells(Cells(codes, list(symbols)), merge)
        coarse.preparation = (problem.preparation or {}) | self.to_json()
        coarse.notices = (f"{self.describe()}; costs are those of the table so changed", *coarse.notices)
        return coarse

    def describe(self) -> str:
        """What it does, for a notice."""
        if self.step is not None:
            return f"values rounded to multiples of {format_readable(self.step)}"
        return f"values binned to at most {max(map(len, (self.levels or {}).values()), default=0)} levels a box"

    def to_json(self) -> dict[str, Any]:
        """Its keys in a result's `preparation`."""
        if self.step is not None:
            return {"round": format_exact(self.step)}
        return {"bins": {box: list(map(format_exact, levels)) for box, levels in (self.levels or {}).items()}}

    @classmethod
    def from_json(cls, preparation: Mapping[str, Any]) -> Coarsening | None:
        """The one that a result's `preparation` records, if any."""
        if "round" in preparation:
            return rounding(preparation["round"])
        if (bins := preparation.get("bins")) is None:
            return None
        if not isinstance(bins, dict) or not all(isinstance(levels, list) for levels in bins.values()):
            raise InputError('"bins" must give a list of levels for each box')
        parsed = {box: map(parse_signed, levels) for box, levels in bins.items()}
        return cls(levels={box: sorted(x for x in xs if isinstance(x, Fraction)) for box, xs in parsed.items()})


def coarsened(instance: SomeInstance, round_to: Number | None, bins: int | None, merge: bool) -> SomeInstance:
    """The instance rounded or binned, if either is asked for."""
    if round_to is None and bins is None:
        return instance
    if not isinstance(instance, Table):
        raise InputError("--round and --bins apply to tables, not to mixtures")
    if instance.choices:
        raise InputError("--round and --bins do not apply with uncertain cells")
    coarsening = choose_coarsening(instance, round_to, bins)
    assert coarsening is not None
    coarse = coarsening.apply(instance, merge)
    coarse.notices = (*instance.notices, *coarse.notices)
    return coarse


def choose_coarsening(problem: Table, round_to: Number | None, bins: int | None) -> Coarsening | None:
    """Rounding to multiples of `round_to`, or `bins` levels a box fitted to this problem, or neither."""
    if round_to is not None and bins is not None:
        raise InputError("give --round or --bins, not both")
    if bins is not None:
        return binning(problem, bins)
    return None if round_to is None else rounding(round_to)


def rounding(step: Number) -> Coarsening:
    """Levels at the multiples of a step."""
    if not (size := parse_finite(step, "--round")):
        raise InputError("--round takes a step above 0, such as 10 or 0.05")
    return Coarsening(step=size)


def binning(problem: Table, bins: int) -> Coarsening:
    """For each box, the weighted medians of `bins` equally likely slices. A box with no more values keeps them.

    With a threshold, a side that would have no level gets its own median as one more.
    """
    if not isinstance(bins, Integral) or bins < 1:
        raise InputError(f"--bins takes a whole number of at least 1, not {excerpt(bins)}")
    numbers, places = _finite_numbers(problem)
    cut = 0 if problem.threshold is None else bisect_right(numbers, problem.threshold)
    levels = {}
    for box, name in enumerate(problem.boxes):
        cells = zip(places[problem.codes[:, box]].tolist(), problem.masses, strict=True)
        weighted = sorted(cell for cell in cells if cell[0] >= 0)
        chosen = {place for place, _ in weighted}
        if len(chosen) > bins:
            chosen = _quantiles(weighted, bins)
            for side in ([cell for cell in weighted if cell[0] < cut], [cell for cell in weighted if cell[0] >= cut]):
                if side and not any(side[0][0] <= place <= side[-1][0] for place in chosen):
                    chosen |= _quantiles(side, 1)
        levels[name] = [numbers[place] for place in sorted(chosen)]
    return Coarsening(levels=levels)


def nearest(levels: Sequence[Value], value: Value, threshold: Fraction | None) -> Value | None:
    """The nearest of ascending levels on the value's side of the threshold; the higher of two as near."""
    above = bisect_left(levels, value)
    near = list(levels[max(0, above - 1) : above + 1])
    if threshold is not None:
        near = [level for level in near if (level <= threshold) == (value <= threshold)]
    if len(near) < 2:
        return near[0] if near else None
    low, high = near
    return high if high == value or (isinstance(high, Fraction) and 2 * value >= low + high) else low


def _quantiles(weighted: list[tuple[int, int]], count: int) -> set[int]:
    totals = list(accumulate(2 * count * mass for _, mass in weighted))
    whole = totals[-1] // (2 * count)
    return {weighted[bisect_left(totals, (2 * part + 1) * whole)][0] for part in range(count)}


def _finite_numbers(problem: Table) -> tuple[list[Fraction], np.ndarray[Any, np.dtype[np.intp]]]:
    """The table's finite numbers as written, ascending, and each code's place among them, or -1."""
    written = problem.values if problem.values and problem.ceiling is None else map(as_number, problem.labels)
    finite: dict[int, Value] = {code: value for code, value in enumerate(written) if isinstance(value, Fraction)}
    if not finite:
        raise InputError("the table has no numbers to round or bin")
    numbers, place_of = rank_values(finite)
    places = np.full(len(problem.labels), -1, dtype=np.intp)
    places[list(place_of)] = list(place_of.values())
    return [number for number in numbers if isinstance(number, Fraction)], places


def _runs(values: list[Fraction], level: Callable[[Fraction], Fraction]) -> list[tuple[int, int, Fraction]]:
    """The runs of ascending values that share a level. Levels ascend too, so a run's end is found by galloping."""
    runs, start = [], 0
    while start < len(values):
        here, reach = level(values[start]), 1
        while start + reach < len(values) and level(values[start + reach]) == here:
            reach *= 2
        end = bisect_right(values, here, start + reach // 2 + 1, min(start + reach, len(values)), key=level)
        runs.append((start, end, here))
        start = end
    return runs
