"""Dynamic programmes over all orders. They prune nothing, so their time is known beforehand whatever the table."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations
from math import factorial

import numpy as np

from boxwise.exact.fixed_order.record import Record
from boxwise.exact.fixed_order.spaces import CoverSpace
from boxwise.exact.fixed_order.stopping import Array, WholeTable, run_starts

_MOST_BOXES = 30  # the sizes below are far out of reach by then
_MOST_STORED_BYTES = 1 << 27  # more would save little time
_BLOCK = 1 << 15


class AllSets:
    """The least that is left to pay for every set of unopened boxes, in O(n·2^n)."""

    def __init__(self, space: CoverSpace, record: Record) -> None:
        self._space, self._record = space, record
        table, sets = space.table, 1 << min(len(space.costs), _MOST_BOXES)
        self.fits = len(space.costs) < _MOST_BOXES and sets * (2 * table.bytes_a_number + 4) <= record.memory_bytes
        self.worth_states = sets // 40  # the search costs about this many prefixes in the same time

    def run(self) -> None:
        """Prove the optimum, unless the budget ends first."""
        record, costs = self._record, self._space.costs.tolist()
        if (alive := self._uncovered_masses()) is None:
            return
        sizes = np.zeros(1, dtype=np.uint8)
        for _ in costs:
            sizes = np.concatenate([sizes, sizes + 1])
        to_pay = np.zeros_like(alive)
        for size in range(1, len(costs) + 1):
            layer = np.flatnonzero(sizes == size)
            for start in range(0, len(layer), _BLOCK):
                if record.expired():
                    return
                sets = layer[start : start + _BLOCK]
                sets = sets[alive[sets] > 0]
                masses, least = alive[sets], np.full(len(sets), record.unreached, dtype=alive.dtype)
                for box, cost in enumerate(costs):
                    among = np.flatnonzero(sets & 1 << box)
                    least[among] = np.minimum(least[among], masses[among] * cost + to_pay[sets[among] ^ 1 << box])
                to_pay[sets] = least
                record.states += len(sets)

        order, left = [], len(alive) - 1
        while alive[left]:
            unopened = (box for box in range(len(costs)) if left >> box & 1)
            order.append(min((alive[left] * costs[box] + to_pay[left ^ 1 << box], box) for box in unopened)[1])
            left ^= 1 << order[-1]
        record.offer(to_pay[-1], lambda: [box for box in order if box < len(self._space.table.costs)])
        record.prove(to_pay[-1])

    def _uncovered_masses(self) -> Array | None:
        """For each set, the mass that no box outside it covers."""
        table, width = self._space.table, len(self._space.costs)
        alive = np.zeros(1 << width, dtype=table.dtype)
        np.add.at(alive, self._space.covering_sets(), table.masses)
        for box in range(width):
            halves = alive.reshape(-1, 2, 1 << box)
            for part in np.array_split(halves, 1 + len(alive) // (16 * _BLOCK), axis=0 if 2 * box < width else 2):
                if self._record.expired():
                    return None
                part[:, 1] += part[:, 0]
        return alive


class AllOrders:
    """Every order's cost under its best stopping rule, from the last box backwards, in O(n!) steps a scenario.

    What a group is worth depends on the set of opened boxes and on the order of the rest, so orders that end alike
    share that work. Worths include the cost of the opened boxes.
    """

    def __init__(self, table: WholeTable, record: Record) -> None:
        self._table, self._record = table, record
        height, self._width = table.problem.codes.shape
        width = min(self._width, _MOST_BOXES)
        room = min(record.memory_bytes // 4, _MOST_STORED_BYTES) // (height * table.bytes_a_number)
        # Worths are stored for the sets of this many boxes, and the boxes before them are gone through depth first.
        self._depth = next((k for k in range(1, width) if 2 * factorial(width) // factorial(k) <= room), width)
        groups_bytes = (height * (16 + table.bytes_a_number) + 500) << width
        self.fits = width < _MOST_BOXES and groups_bytes <= record.memory_bytes // 2
        self.worth_states = factorial(width) * height // (2_000 + 10 * height)
        self._groups: dict[int, tuple[Array, Array, Array]] = {}

    def run(self) -> None:
        """Prove the optimum, unless the budget ends first."""
        record, stored = self._record, dict[int, Array]()
        for size in range(self._width, self._depth - 1, -1):
            later, stored = stored, {}
            for boxes in combinations(range(self._width), size):
                if record.expired():
                    return
                opened = sum(1 << box for box in boxes)
                parts = [self._before(opened, box, later[opened | 1 << box]) for box in self._unopened(opened)]
                stored[opened] = np.concatenate(parts) if parts else self._split(opened)[2][None]
        del later
        for prefix, worths in self._blocks(0, [], stored):
            if record.expired():
                return
            best = int(worths.argmin())
            record.states += len(worths)
            if worths[best, 0] < record.total:
                record.offer(worths[best, 0], self._order(prefix, best).copy)
        record.prove(record.total)

    def _blocks(self, opened: int, prefix: list[int], stored: dict[int, Array]) -> Iterator[tuple[list[int], Array]]:
        """Each longer prefix whose set is stored, and the present groups' worths in the orders that it starts."""
        if opened in stored:
            yield prefix, stored[opened]
            return
        for box in self._unopened(opened):
            for longer, worths in self._blocks(opened | 1 << box, [*prefix, box], stored):
                yield longer, self._before(opened, box, worths)

    def _before(self, opened: int, box: int, worths: Array) -> Array:
        """From the worths after the box to those before it. A row is an order, and a column a group."""
        groups, _, stopping = self._split(opened)
        parents = groups[self._split(opened | 1 << box)[1]]
        by_parent = parents.argsort()
        going = np.add.reduceat(worths[:, by_parent], run_starts(parents[by_parent]), axis=1)
        least: Array = np.minimum(going, stopping)
        return least

    def _split(self, opened: int) -> tuple[Array, Array, Array]:
        """Each scenario's group once these boxes are open, a scenario of each group, and its total for stopping."""
        if opened not in self._groups:
            table, codes = self._table, self._table.problem.codes
            boxes = [box for box in range(self._width) if opened >> box & 1]
            keys = np.zeros(len(codes), dtype=np.int64)
            if boxes:
                keys = self._split(opened ^ 1 << boxes[0])[0] * len(table.prices) + codes[:, boxes[0]]
            _, rows, groups = np.unique(keys, return_index=True, return_inverse=True)
            masses = np.zeros(len(rows), dtype=table.dtype)
            np.add.at(masses, groups, table.masses)
            prices = table.prices[codes[rows][:, boxes]].min(axis=1, initial=table.start_price)
            self._groups[opened] = groups, rows, masses * (prices + sum(table.scaled.costs[box] for box in boxes))
        return self._groups[opened]

    def _unopened(self, opened: int) -> list[int]:
        return [box for box in range(self._width) if not opened >> box & 1]

    def _order(self, prefix: list[int], rank: int) -> list[int]:
        """The order of this rank, lexicographically, among those that start with the prefix."""
        order, rest = prefix.copy(), [box for box in range(self._width) if box not in prefix]
        while rest:
            place, rank = divmod(rank, factorial(len(rest) - 1))
            order.append(rest.pop(place))
        return order
