"""A dynamic programme over all sets of boxes. It prunes nothing, so its time is known beforehand."""

import numpy as np

from boxwise.exact.fixed_order.record import Record
from boxwise.exact.fixed_order.spaces import CoverSpace
from boxwise.exact.fixed_order.stopping import Array

_MOST_BOXES = 30  # the sizes below are far out of reach by then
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
