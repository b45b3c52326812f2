"""How each box parts a set of scenarios, and the exact choice of the best gain per cost."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from boxwise.model.errors import NotApplicable
from boxwise.model.numbers import smallest_integers
from boxwise.model.problem import Problem
from boxwise.model.variants import refuse_variants

Rows: TypeAlias = NDArray[np.intp]
Wholes: TypeAlias = NDArray[Any]  # int64 where that cannot overflow, else Python integers

_CELLS_A_BLOCK = 1 << 20
_FLOAT_SLACK = 1e-9


def require_kind(problem: Problem, what: str, *kinds: str, variants: Iterable[str] = ()) -> None:
    """Refuse anything but a table of one of these problems, with none but these variants."""
    if not isinstance(problem, Problem):
        raise NotApplicable(f"{what} needs a Problem, not {type(problem).__name__}; a mixture has `to_table()`")
    if problem.kind not in kinds:
        raise NotApplicable(f"{what} serves {', '.join(kinds)}, not {problem.kind}")
    refuse_variants(problem.variants, what, variants)


def wholes(numbers: Any, largest: int) -> Wholes:
    """Integers in an array whose arithmetic is exact up to `largest`."""
    return np.array(numbers, dtype=np.int64 if largest < 1 << 62 else object)


def boxes_by_cost(problem: Problem) -> list[int]:
    """The boxes, cheapest first, and in the table's order where costs tie."""
    return sorted(range(len(problem.boxes)), key=smallest_integers(problem.costs).__getitem__)


def cheapest_covers(problem: Problem) -> list[int | None]:
    """For each scenario, the cheapest box that covers it, if any does."""
    order = boxes_by_cost(problem)
    covers = (problem.codes < problem.covering)[:, order]
    return [order[at] if covers[row, at] else None for row, at in enumerate(covers.argmax(axis=1).tolist())]


@dataclass(frozen=True, slots=True)
class Parts:
    """The parts into which some boxes split `count` scenarios of total `mass`: an entry a part, box after box."""

    count: int
    mass: int
    boxes: Rows
    codes: NDArray[Any]
    counts: Rows
    masses: Wholes
    firsts: Rows  # each box's first entry

    def total(self, amounts: Wholes) -> Wholes:
        """For each box, the sum over its parts."""
        return np.add.reduceat(amounts, self.firsts)

    def largest(self, amounts: Wholes) -> Wholes:
        """For each box, the maximum over its parts."""
        return np.maximum.reduceat(amounts, self.firsts)


Gain: TypeAlias = Callable[[Parts], Wholes]


class Splitter:
    """Scores every box of one problem on any set of its scenarios, in whole numbers."""

    def __init__(self, problem: Problem) -> None:
        self.masses = wholes(problem.masses, 2 * sum(problem.masses) ** 2)
        self.costs = smallest_integers(problem.costs)
        self._problem, self._uniform = problem, problem.is_uniform
        self._free = np.flatnonzero([not cost for cost in self.costs])
        self._equal_costs = max(self.costs) == min(self.costs)
        in_range = self.masses.dtype != object and max(self.costs) < 1 << 500
        self._per_cost = np.array([1 / cost if cost else 0.0 for cost in self.costs]) if in_range else None

    def gains(self, rows: Rows, gain: Gain) -> Wholes:
        """Each box's gain on these scenarios."""
        step = max(1, _CELLS_A_BLOCK // len(rows))
        blocks = [gain(self._parts(rows, slice(at, at + step))) for at in range(0, len(self.costs), step)]
        return blocks[0] if len(blocks) == 1 else np.concatenate(blocks)

    def best(self, gains: Wholes) -> int | None:
        """The box with the most gain per cost, the first of equals; None if none gains. Free boxes go by gain."""
        if not gains.any():
            return None
        if self._equal_costs:
            return int(gains.argmax())
        if len(self._free) and gains[self._free].any():
            return int(self._free[gains[self._free].argmax()])
        if self._per_cost is None:
            shortlist = gains.nonzero()[0]
        else:
            rough = gains * self._per_cost
            shortlist = (rough >= rough.max() * (1 - _FLOAT_SLACK)).nonzero()[0]
        best, best_gain, best_cost = 0, 0, 1
        for box, gain in zip(shortlist.tolist(), gains[shortlist].tolist(), strict=True):
            if gain * best_cost > best_gain * self.costs[box]:
                best, best_gain, best_cost = box, gain, self.costs[box]
        return best

    def _parts(self, rows: Rows, boxes: slice) -> Parts:
        count, cells = len(rows), self._problem.codes[rows, boxes].T.copy()
        order = None if self._uniform else cells.argsort(axis=1, kind="stable")
        cells.sort(axis=1, kind="stable" if cells.itemsize == 1 else None)
        flat = cells.ravel()
        edges = np.empty(len(flat) + 1, dtype=bool)
        np.not_equal(flat[1:], flat[:-1], out=edges[1:-1])
        edges[::count] = True
        bounds = edges.nonzero()[0]
        starts, counts = bounds[:-1], bounds[1:] - bounds[:-1]
        firsts = starts.searchsorted(np.arange(0, len(flat), count))
        if order is None:
            return Parts(count, count, starts // count, flat[starts], counts, counts, firsts)
        masses = self.masses[rows]
        part_masses = np.add.reduceat(masses[order.ravel()], starts)
        return Parts(count, int(masses.sum()), starts // count, flat[starts], counts, part_masses, firsts)
