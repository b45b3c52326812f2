"""The fixed-order optimum of `cover` as an integer programme: what is done by when. See models/time-indexed.md."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from boxwise.exact.ilp.model import Model, Programme, check_size
from boxwise.exact.ilp.orders import completed, order_details, paths_of
from boxwise.model.budget import Budget
from boxwise.model.completion import chain_of
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.scaling import scale_problem
from boxwise.model.solution import Solution


@dataclass
class _Group:
    """The scenarios that the same boxes cover. An order that wastes no box covers them by tick `due`."""

    first: int
    mass: int
    covers: NDArray[np.bool_]
    due: int

    @cached_property
    def boxes(self) -> list[int]:
        """Listed on use, so that a table past the limit of size is refused quickly."""
        return np.flatnonzero(self.covers).tolist()


class Timetable:
    """A `cover` table in groups, with costs as `lengths` in ticks. It knows its programme's size without building it.

    A box that covers nothing has no length.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.scaled = problem, scale_problem(problem)
        covers, costs = problem.codes < problem.covering, self.scaled.costs
        useful = np.flatnonzero(covers.any(axis=0)).tolist()
        self.tick = math.gcd(*(costs[box] for box in useful)) or 1
        self.lengths = {box: costs[box] // self.tick for box in useful}
        self.groups = self._groups(covers)
        self.horizon = max(group.due for group in self.groups)
        self.variables = len(useful) * (self.horizon + 1) + sum(group.due for group in self.groups)
        covering = sum((group.due + 1) * (int(group.covers.sum()) + 1) for group in self.groups)
        self.nonzeros = 4 * len(useful) * self.horizon + covering

    def _groups(self, covers: NDArray[np.bool_]) -> list[_Group]:
        firsts, masses = dict[bytes, int](), dict[int, int]()
        for s, row in enumerate(np.packbits(covers, axis=1)):
            first = firsts.setdefault(row.tobytes(), s)
            masses[first] = masses.get(first, 0) + self.problem.masses[s]
        total = sum(self.lengths.values())
        whole = np.int64 if total < 2**63 else object
        lengths = np.array([self.lengths.get(box, 0) for box in range(covers.shape[1])], dtype=whole)
        longest = {first: int(lengths[covers[first]].max()) for first in masses}
        one_each, groups = sum(longest.values()), []
        for first, mass in masses.items():
            own_last = total - int(lengths[covers[first]].sum()) + longest[first]
            groups.append(_Group(first, mass, covers[first], min(one_each, own_last)))
        return groups


def time_indexed_programme(timetable: Timetable, budget: Budget | None = None) -> Programme:
    """The programme, of O(H (n + k)) nonzeros for a horizon of H ticks, n boxes and k covering cells."""
    height, width = timetable.problem.codes.shape
    check_size(height, width, timetable.variables, timetable.nonzeros)
    builder = _Builder(timetable, Model(budget))
    unit = timetable.scaled.scale * timetable.scaled.mass
    title = f"the fixed-order optimum of {timetable.problem.kind}"
    return Programme("time-indexed", title, builder.model, unit, builder.encode, builder.decode)


class _Builder:
    """`done[b][t]` is 1 if box b is open after t ticks, and `waits[g][t]` if group g is not yet covered then."""

    def __init__(self, timetable: Timetable, model: Model) -> None:
        self.problem, self.timetable, self.model = timetable.problem, timetable, model
        self.done = {box: self._stay_open(box) for box in timetable.lengths}
        for t in range(timetable.horizon):
            self._one_at_a_time(t)
        self.waits = [self._wait(group) for group in timetable.groups]

    def _stay_open(self, box: int) -> dict[int, int]:
        ticks = range(self.timetable.lengths[box], self.timetable.horizon + 1)
        done = {t: self.model.variable(f"done_b{box}_t{t}") for t in ticks}
        for t in ticks[1:]:
            self.model.require(f"stay_b{box}_t{t}", [done[t - 1]], "<=", [done[t]])
        return done

    def _one_at_a_time(self, t: int) -> None:
        """A box takes up tick t if it is not done at t, and is done one length later."""
        horizon, lengths = self.timetable.horizon, self.timetable.lengths
        later = [self.done[box][min(t + length, horizon)] for box, length in lengths.items()]
        self.model.require(f"busy_t{t}", later, "<=", self._done_by(t, list(lengths)), plus=1)

    def _wait(self, group: _Group) -> list[int]:
        """A group pays for each tick until one of its boxes is done."""
        waits = []
        for t in range(group.due):
            name = f"s{group.first}_t{t}"
            waits.append(self.model.variable(f"wait_{name}", group.mass * self.timetable.tick, integer=False))
            self.model.require(f"covered_{name}", [waits[t], *self._done_by(t, group.boxes)], ">=", plus=1)
        self.model.require(f"due_s{group.first}", self._done_by(group.due, group.boxes), ">=", plus=1)
        return waits

    def _done_by(self, t: int, boxes: list[int]) -> list[int]:
        return [self.done[box][t] for box in boxes if t in self.done[box]]

    def _without_waste(self, order: list[int]) -> list[int]:
        """The boxes of an order of all boxes that are the first to cover some group."""
        place = {box: at for at, box in enumerate(order)}
        needed = {min(group.boxes, key=place.__getitem__) for group in self.timetable.groups}
        return [box for box in order if box in needed]

    def encode(self, policy: Policy) -> dict[int, int]:
        """Open the boxes of the policy's order without a pause."""
        order = completed(self.problem, max(paths_of(self.problem, policy), key=len))
        ends, now, ones = dict[int, int](), 0, list[int]()
        for box in self._without_waste(order):
            now += self.timetable.lengths[box]
            ends[box] = now
            ones += [y for t, y in self.done[box].items() if t >= now]
        for group, waits in zip(self.timetable.groups, self.waits, strict=True):
            ones += waits[: min(ends[box] for box in group.boxes if box in ends)]
        return dict.fromkeys(ones, 1)

    def decode(self, chosen: set[int]) -> Solution:
        """Open the boxes in the order in which they are done. A free box goes first, since it delays no one."""
        ends = {}
        for box, done in self.done.items():
            if ticks := [t for t, y in done.items() if y in chosen]:
                ends[box] = ticks[0] if self.timetable.lengths[box] else 0
        used = self._without_waste(completed(self.problem, sorted(ends, key=ends.__getitem__)))
        details = order_details(self.problem, completed(self.problem, used), len(used))
        return Solution(chain_of(self.problem, used), details=details)
