"""The search over prefixes, for the problems in which the best stopping rule looks ahead."""

from __future__ import annotations

import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from boxwise.exact.fixed_order.record import Record
from boxwise.exact.fixed_order.stopping import Array, WholeTable, run_marks
from boxwise.exact.fixed_order.trees import Prefix, back_up, promise, queue_bounds

_MOST_RIVALS = 64  # for one set of boxes; more would cost more to test than they save


@dataclass(slots=True)
class _Rivals:
    """What the prefixes kept for one set of boxes can achieve. Leaves go in the order of their first rows."""

    lows: Array
    values: Array
    totals: Array


class PrefixSearch:
    """Branch and bound by layers, with a dominance test between prefixes of the same boxes."""

    growth = 6

    def __init__(self, table: WholeTable, record: Record, off: frozenset[str]) -> None:
        self._table, self._record, self._off = table, record, off
        self._columns = np.ascontiguousarray(table.problem.codes.T)
        height = self._columns.shape[1]
        self.widest = sys.maxsize  # until a pass runs out of memory
        self._step = max(1, table.cells_a_step // height)
        zero, mass, price = np.array([0]), table.array([table.scaled.mass]), table.array([table.start_price])
        self._root = Prefix(
            None, -1, 0, 0, np.arange(height), np.zeros(height, int), zero, zero, mass, price, mass * price
        )
        lows = table.prices[table.problem.codes.min(axis=1)] + min(table.scaled.costs)
        record.prove((table.masses * lows).sum())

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
            longer, rivals = list[Prefix](), dict[int, _Rivals]()
            room = (record.memory_bytes - self._held_bytes(layer)) * 2 // 3  # the rest is for the layers to come
            for done, index in enumerate(by_rank):
                if longer and room <= 0:
                    self.widest = width
                if len(longer) == width or (longer and room <= 0):
                    left_out = min(left_out, lows[by_rank[done:]].min())
                    break
                if record.expired():
                    return
                child = self._extended(layer[places[index]], int(boxes[index]))
                if "dominance" in self._off or self._holds_its_own(child, rivals):
                    longer.append(child)
                    room -= self._bytes(child)
            layer = longer
        record.prove(left_out)

    def _bytes(self, prefix: Prefix) -> int:
        """About what a prefix takes, with its entry as a rival and the bounds on its extensions."""
        number = self._table.bytes_a_number
        extensions = (len(self._columns) - prefix.opened.bit_count()) * (56 + 3 * number)
        return 1_800 + 16 * len(prefix.rows) + len(prefix.starts) * (16 + 4 * number) + extensions

    def _held_bytes(self, layer: list[Prefix]) -> int:
        """The same for a layer and the shorter prefixes that it keeps alive."""
        held = 0
        while layer:
            held += sum(map(self._bytes, layer))
            layer = list({id(prefix.parent): prefix.parent for prefix in layer if prefix.parent is not None}.values())
        return held

    def _unopened(self, prefix: Prefix) -> Array:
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

    def _extensions(self, prefix: Prefix) -> Iterator[tuple[Array, Array, Array]]:
        """The boxes worth putting next, each with the least and the most that an order can then cost."""
        table, record, rows = self._table, self._record, prefix.rows
        unopened = self._unopened(prefix)
        last, queued = len(unopened) == 1, np.zeros(len(unopened), dtype=table.dtype)
        reach, cheapest = self._reach(unopened)
        if 1 < len(unopened) <= self._step and "queue" not in self._off:
            offers = table.prices[self._columns[unopened][:, rows]] + table.costs[unopened, None]
            queued = queue_bounds(table, prefix, unopened, offers)
            unopened, queued = unopened[queued < record.cutoff], queued[queued < record.cutoff]
        groups = prefix.groups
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
            if not last:
                both[0].reshape(-1)[starts] -= np.maximum(savings, 0)
            values = np.add.reduceat(both, prefix.starts, axis=2)
            values += (prefix.spent + table.costs[boxes, None]) * prefix.masses
            lows, highs = back_up(prefix, np.minimum(values, prefix.stopping))
            lows = np.maximum(lows, queued[start : start + self._step])
            best = int(highs.argmin())
            record.states += len(boxes)
            record.offer(highs[best], partial(prefix.order_with, int(boxes[best])))
            promising = lows < record.cutoff
            yield boxes[promising], lows[promising], highs[promising]

    def _extended(self, prefix: Prefix, box: int) -> Prefix:
        table, groups = self._table, prefix.groups
        keys = groups * len(table.prices) + self._columns[box, prefix.rows]
        by_key = keys.argsort(kind="stable")
        rows, marks = prefix.rows[by_key], run_marks(keys[by_key])
        starts = marks.nonzero()[0]
        masses, spent = np.add.reduceat(table.masses[rows], starts), prefix.spent + table.scaled.costs[box]
        prices = np.minimum(prefix.prices[groups[starts]], table.prices[self._columns[box, rows[starts]]])
        first_children, stopping = starts.searchsorted(prefix.starts), masses * (prices + spent)
        opened = prefix.opened | 1 << box
        return Prefix(
            prefix, box, opened, spent, rows, marks.cumsum() - 1, starts, first_children, masses, prices, stopping
        )

    def _holds_its_own(self, prefix: Prefix, known: dict[int, _Rivals]) -> bool:
        """False if a kept prefix of the same boxes is as good whatever follows. Else this one becomes a rival."""
        by_first_row = prefix.rows[prefix.starts].argsort()
        places = by_first_row.argsort()
        if (rivals := known.get(prefix.opened)) is None:
            lows = self._lower_bounds(prefix)[by_first_row]
            rivals = known[prefix.opened] = _Rivals(lows, lows[None][:0], lows[:0])
        elif (back_up(prefix, rivals.values[:, places]) >= rivals.totals).any():
            return False
        if len(rivals.totals) < _MOST_RIVALS:
            values, total = promise(prefix, rivals.lows[places])
            rivals.values = np.concatenate([rivals.values, values[None, by_first_row]])
            rivals.totals = np.concatenate([rivals.totals, self._table.array([total])])
        return True

    def _lower_bounds(self, prefix: Prefix) -> Array:
        """The least that each leaf can be worth, whatever order follows."""
        reach, cheapest = self._reach(self._unopened(prefix))
        prices = prefix.prices[prefix.groups]
        going = self._table.masses[prefix.rows] * (prefix.spent + np.minimum(prices + cheapest, reach[prefix.rows]))
        lows: Array = np.minimum(prefix.stopping, np.add.reduceat(going, prefix.starts))
        return lows


def _ranked(lows: Array, highs: Array) -> Array:
    middles = lows + highs
    return np.argsort((middles / max(1, middles.max(initial=0))).astype(float))
