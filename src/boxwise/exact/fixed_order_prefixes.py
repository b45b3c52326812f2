"""The search over prefixes, for the problems in which the best stopping rule looks ahead.

Whether to stop after a prefix depends on the boxes that follow it, so a prefix has no cost of its own. It has
a tree of groups of scenarios that look alike, and `_back_up` costs that tree for given values of its leaves.
All values here are totals from the start: they include what the prefix costs to open.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from boxwise.exact.fixed_order_record import Record
from boxwise.exact.fixed_order_stopping import Array, WholeTable, run_marks, run_starts

_MOST_RIVALS = 64  # for one set of boxes; more would cost more to test than they save


@dataclass(slots=True)
class _Prefix:
    """Some boxes in order, and the groups after them. The children of a group are next to each other."""

    parent: _Prefix | None
    box: int
    opened: int  # a bit a box
    spent: int
    rows: Array  # group by group, ascending in each
    starts: Array  # of each group in `rows`
    first_children: Array  # of each of the parent's groups
    masses: Array
    prices: Array
    stopping: Array

    def chain(self) -> Iterator[_Prefix]:
        """This prefix and the shorter ones, down to one box."""
        prefix = self
        while prefix.parent is not None:
            yield prefix
            prefix = prefix.parent

    def order_with(self, box: int) -> list[int]:
        """The boxes in order, and one more."""
        return [box, *(prefix.box for prefix in self.chain())][::-1]


@dataclass(slots=True)
class _Rivals:
    """What the prefixes kept for one set of boxes can achieve. Leaves go in the order of their first rows."""

    floors: Array
    values: Array
    totals: Array


class PrefixSearch:
    """Branch and bound by layers, with a dominance test between prefixes of the same boxes."""

    growth = 6

    def __init__(self, table: WholeTable, record: Record, off: frozenset[str]) -> None:
        self._table, self._record, self._off = table, record, off
        self._columns = np.ascontiguousarray(table.problem.codes.T)
        width, height = self._columns.shape
        self.bytes_a_state = width * (1_000 + height * (24 + 3 * table.bytes_a_number))
        self._step = max(1, table.cells_a_step // height)
        zero, mass, price = np.array([0]), table.array([table.scaled.mass]), table.array([table.start_price])
        self._root = _Prefix(None, -1, 0, 0, np.arange(height), zero, zero, mass, price, mass * price)
        floors = table.prices[table.problem.codes.min(axis=1)] + min(table.scaled.costs)
        record.prove((table.masses * floors).sum())

    def run(self, width: int) -> None:
        """One pass that keeps at most `width` prefixes of each length."""
        record = self._record
        layer, left_out = [self._root], record.total
        while layer:
            found = []
            for place, prefix in enumerate(layer):
                found += [(np.full(len(part[0]), place), *part) for part in self._extensions(prefix)]
                if record.expired():
                    return
            if not found:
                break
            places, boxes, lows, highs = map(np.concatenate, zip(*found, strict=True))
            record.prove(min(left_out, lows.min(initial=record.total)))
            by_rank = _ranked(lows, highs)
            by_rank = by_rank[lows[by_rank] < record.cutoff]
            longer, rivals = list[_Prefix](), dict[int, _Rivals]()
            for done, index in enumerate(by_rank):
                if len(longer) == width:
                    left_out = min(left_out, lows[by_rank[done:]].min())
                    break
                if record.expired():
                    return
                child = self._extended(layer[places[index]], int(boxes[index]))
                if "dominance" in self._off or self._holds_its_own(child, rivals):
                    longer.append(child)
            layer = longer
        record.prove(left_out)

    def _unopened(self, prefix: _Prefix) -> Array:
        unopened = np.ones(len(self._columns), dtype=bool)
        unopened[[earlier.box for earlier in prefix.chain()]] = False
        return unopened.nonzero()[0]

    def _reach(self, boxes: Array) -> tuple[Array, int]:
        """For each scenario the least cost plus price over these boxes, and their least cost."""
        table = self._table
        reach = np.full_like(table.masses, table.forbidden)
        for start in range(0, len(boxes), self._step):
            if start and self._record.expired():
                return np.zeros_like(reach), 0
            some = boxes[start : start + self._step]
            reach = np.minimum(reach, (table.prices[self._columns[some]] + table.costs[some, None]).min(axis=0))
        return reach, table.costs[boxes].min(initial=table.forbidden)

    def _extensions(self, prefix: _Prefix) -> Iterator[tuple[Array, Array, Array]]:
        """The boxes worth putting next, each with the least and the most that an order can then cost."""
        table, record, rows = self._table, self._record, prefix.rows
        unopened = self._unopened(prefix)
        reach, cheapest = self._reach(unopened)
        groups = _group_of_each(prefix.starts, len(rows))
        for start in range(0, len(unopened), self._step):
            if start and record.expired():
                return
            boxes = unopened[start : start + self._step]
            keys = self._columns[boxes][:, rows] + (offsets := groups * len(table.prices))
            sorted_rows = rows[keys.argsort(axis=1)]
            keys.sort(axis=1)
            masses, prices = table.masses[sorted_rows], np.minimum(table.prices[keys - offsets], prefix.prices[groups])
            stopping, starts = masses * prices, np.flatnonzero(run_marks(keys))
            # A group that goes on pays at least what its scenarios would if each knew itself.
            savings = np.add.reduceat(
                (stopping - masses * np.minimum(prices + cheapest, reach[sorted_rows])).ravel(), starts
            )
            both = np.stack([stopping, stopping])
            if len(unopened) > 1:
                both[0].reshape(-1)[starts] -= np.maximum(savings, 0)
            values = np.add.reduceat(both, prefix.starts, axis=2)
            values += (prefix.spent + table.costs[boxes, None]) * prefix.masses
            lows, highs = _back_up(prefix, np.minimum(values, prefix.stopping))
            best = int(highs.argmin())
            record.states += len(boxes)
            record.offer(highs[best], partial(prefix.order_with, int(boxes[best])))
            promising = lows < record.cutoff
            yield boxes[promising], lows[promising], highs[promising]

    def _extended(self, prefix: _Prefix, box: int) -> _Prefix:
        table, groups = self._table, _group_of_each(prefix.starts, len(prefix.rows))
        keys = groups * len(table.prices) + self._columns[box, prefix.rows]
        by_key = keys.argsort(kind="stable")
        rows, starts = prefix.rows[by_key], run_starts(keys[by_key])
        masses, spent = np.add.reduceat(table.masses[rows], starts), prefix.spent + table.scaled.costs[box]
        prices = np.minimum(prefix.prices[groups[starts]], table.prices[self._columns[box, rows[starts]]])
        first_children, stopping = starts.searchsorted(prefix.starts), masses * (prices + spent)
        opened = prefix.opened | 1 << box
        return _Prefix(prefix, box, opened, spent, rows, starts, first_children, masses, prices, stopping)

    def _holds_its_own(self, prefix: _Prefix, known: dict[int, _Rivals]) -> bool:
        """False if a kept prefix of the same boxes is as good whatever follows. Else this one becomes a rival."""
        by_first_row = prefix.rows[prefix.starts].argsort()
        places = by_first_row.argsort()
        if (rivals := known.get(prefix.opened)) is None:
            floors = self._floors(prefix)[by_first_row]
            rivals = known[prefix.opened] = _Rivals(floors, floors[None][:0], floors[:0])
        elif (_back_up(prefix, rivals.values[:, places]) >= rivals.totals).any():
            return False
        if len(rivals.totals) < _MOST_RIVALS:
            values, total = _promise(prefix, rivals.floors[places])
            rivals.values = np.concatenate([rivals.values, values[None, by_first_row]])
            rivals.totals = np.concatenate([rivals.totals, self._table.array([total])])
        return True

    def _floors(self, prefix: _Prefix) -> Array:
        """The least that each leaf can be worth, whatever order follows."""
        reach, cheapest = self._reach(self._unopened(prefix))
        prices = prefix.prices[_group_of_each(prefix.starts, len(prefix.rows))]
        going = self._table.masses[prefix.rows] * (prefix.spent + np.minimum(prices + cheapest, reach[prefix.rows]))
        floors: Array = np.minimum(prefix.stopping, np.add.reduceat(going, prefix.starts))
        return floors


def _ranked(lows: Array, highs: Array) -> Array:
    middles = lows + highs
    return (middles / max(1, middles.max(initial=0))).astype(float).argsort()


def _group_of_each(starts: Array, rows: int) -> Array:
    marks = np.zeros(rows, dtype=np.int64)
    marks[starts[1:]] = 1
    return marks.cumsum()


def _back_up(prefix: _Prefix, values: Array) -> Array:
    """The cost of the prefix under its best stopping rule, if its leaves are worth `values` (the last axis)."""
    while prefix.parent is not None:
        values = np.minimum(np.add.reduceat(values, prefix.first_children, axis=-1), prefix.parent.stopping)
        prefix = prefix.parent
    return values[..., 0]


def _promise(prefix: _Prefix, floors: Array) -> tuple[Array, int]:
    """Leaf values and a total: a prefix of the same boxes that costs the total at those values is no better.

    They come from one stopping rule. A group stops for good if that is best even with the leaves at their floors.
    Else it goes on, unless it is a single leaf, which stays free to stop at any point on its way.
    """
    least, most = floors, prefix.stopping
    stopped = np.zeros(len(floors), dtype=bool)
    for level in prefix.chain():
        if level is prefix:
            continue
        firsts = prefix.starts.searchsorted(level.starts)
        above = _group_of_each(firsts, len(floors))
        stopping = prefix.masses * (level.prices + level.spent)[above]
        stops = (level.stopping <= np.add.reduceat(least, firsts))[above]
        alone = level.masses[above] == prefix.masses
        most = np.where(stops | (alone & (stopping < most)), stopping, most)
        least = np.where(stops, stopping, least)
        stopped |= stops
    return np.where(stopped, floors, most), int(most.sum())
