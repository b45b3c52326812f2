"""The best fixed order by trying prefixes in plain Python, for where the kernel cannot run.

What follows a prefix costs at least the adaptive optimum of each group of scenarios that the prefix leaves.
docs/proofs/fixed-order.md has the proof.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from boxwise.exact.fixed_order.record import Record
from boxwise.exact.search.searcher import open_searcher
from boxwise.model.growth import State, root_state, successors
from boxwise.model.numbers import INF

Total = int | float  # the only float is INF


@dataclass(frozen=True)
class _Group:
    """Scenarios that a prefix does not tell apart, with the totals of stopping and of the best adaptive way on."""

    state: State
    parent: int  # its place in the level above
    mass: int
    stopping: Total
    adaptive: Total


Levels = list[list[_Group]]


class PlainSearch:
    """Depth first, the prefix with the least lower bound first."""

    def __init__(self, record: Record, off: frozenset[str]) -> None:
        self._record, self._prunes = record, "bound" not in off
        self._problem, self._scaled = record.table.problem, record.table.scaled
        self._searcher = open_searcher(self._problem, record.budget)

    def run(self) -> None:
        """Fill the record until it is proved or its budget ends."""
        record = self._record
        guess = record.table.completed([])[: record.table.longest]
        self._offer(guess, self._levels(guess))
        root = [[self._group(root_state(self._problem), 0, bounded=True)]]
        pending: list[tuple[Total, list[int], Levels]] = [(root[0][0].adaptive, [], root)]
        while True:
            record.prove(int(min([record.total, *(low for low, _, _ in pending)])))
            if record.proved or record.expired():
                return
            low, prefix, levels = pending[-1]
            longer = self._longer(prefix, levels) if low < record.total else []
            if not record.expired():  # else the prefix stays, for its bound
                pending[-1:] = sorted(longer, key=lambda one: one[0], reverse=True)

    def _longer(self, prefix: list[int], levels: Levels) -> list[tuple[Total, list[int], Levels]]:
        """Cost the prefix as it stands, and bound each one that is a box longer."""
        self._record.states += 1
        self._offer(prefix, levels)
        longer = []
        for box in range(len(self._problem.boxes)) if len(prefix) < self._record.table.longest else ():
            if box not in prefix and not self._record.expired():
                deeper = [*levels, self._split(levels[-1], box, bounded=True)]
                low = self._total([*prefix, box], deeper, [group.adaptive for group in deeper[-1]])
                longer.append((low, [*prefix, box], deeper))
        return longer

    def _offer(self, prefix: list[int], levels: Levels) -> None:
        if (total := self._total(prefix, levels, [group.stopping for group in levels[-1]])) != INF:
            self._record.offer(int(total), prefix)

    def _levels(self, order: Sequence[int]) -> Levels:
        levels = [[self._group(root_state(self._problem), 0, bounded=False)]]
        for box in order:
            levels.append(self._split(levels[-1], box, bounded=False))
        return levels

    def _split(self, groups: list[_Group], box: int, bounded: bool) -> list[_Group]:
        """A group that does best to stop, whatever may follow, has no groups below it."""
        return [
            self._group(state, place, bounded)
            for place, group in enumerate(groups)
            if group.adaptive < group.stopping
            for _, state in successors(self._problem, group.state, box)
        ]

    def _group(self, state: State, parent: int, bounded: bool) -> _Group:
        rows, scaled = state.rows.tolist(), self._scaled
        mass, price = sum(self._problem.masses[row] for row in rows), self._problem.stop_price(rows, state.best)
        stopping = INF if price == INF else math.floor(price * mass * scaled.scale)
        low: Total = 0
        if stopping and bounded and self._prunes:
            low = self._searcher.bound(rows, scaled.whole(state.best), opened=len(state.opened))
        return _Group(state, parent, mass, stopping, INF if low >= scaled.infinite_total else low)

    def _total(self, prefix: Sequence[int], levels: Levels, totals: list[Total]) -> Total:
        """The prefix's total under its best stopping rule, if the groups of the last level have these totals."""
        for depth in reversed(range(len(prefix))):
            going: dict[int, Total] = {}
            for group, total in zip(levels[depth + 1], totals, strict=True):
                opening = group.mass * self._scaled.costs[prefix[depth]]
                going[group.parent] = _add(going.get(group.parent, 0), _add(opening, total))
            totals = [min(group.stopping, going.get(at, INF)) for at, group in enumerate(levels[depth])]
        return totals[0]


def _add(first: Total, second: Total) -> Total:
    """Python refuses to add a float to a whole number that is past its range."""
    return INF if INF in (first, second) else first + second
