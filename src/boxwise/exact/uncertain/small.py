"""Solving a few rivals with no survey, by a tree of the cheapest boxes that meets Huffman's bound."""

import heapq
from functools import lru_cache
from itertools import combinations
from typing import Final

import numpy as np

from boxwise.model.uncertainty import Uncertainty, packed

MOST_ROWS: Final = 10  # beyond this, a tree that meets the bound is too rare to be worth looking for
_MOST_PAIRS: Final = 50_000  # that are remembered


class SmallStates:
    """Sets of boxes are whole numbers, with a bit for each box."""

    def __init__(self, table: Uncertainty, costs: tuple[int, ...]) -> None:
        self._table, self._fan = table, max(map(len, table.showing))
        by_cost: dict[int, int] = {}
        for box, cost in enumerate(costs):
            by_cost[cost] = by_cost.get(cost, 0) | 1 << box
        self._by_cost = sorted(by_cost.items())
        self._pairs: dict[tuple[int, int], tuple[int, int]] = {}

    def solve(self, rows: list[int], masses: list[int], opened: int) -> tuple[int, int | None]:
        """A lower bound on the total of these rivals, and the first box of a policy that meets it, if one is found."""
        idle = -1
        for row in rows[1:]:
            idle &= self._pair(rows[0], row)[0]
        cost, boxes = next((cost, boxes) for cost, boxes in self._by_cost if boxes & ~idle & ~opened)
        mass_of = dict(zip(rows, masses, strict=True))
        depth = _huffman(tuple(sorted(masses)), self._fan)
        return cost * depth, self._first_box(tuple(rows), mass_of, boxes, depth)

    def _first_box(self, rows: tuple[int, ...], mass_of: dict[int, int], boxes: int, depth: int) -> int | None:
        """Of a tree on these boxes with this total depth."""
        if len(rows) == 2:
            same, clean = self._pair(*rows)
            return _lowest(telling) if (telling := boxes & clean & ~same) else None
        rest = depth - sum([mass_of[row] for row in rows])
        for alike, parts in self._partitions(rows, boxes):
            parts = [part for part in parts if len(part) > 1]
            depths = [_huffman(tuple(sorted([mass_of[row] for row in part])), self._fan) for part in parts]
            if sum(depths) == rest and all(
                self._first_box(part, mass_of, boxes, own) is not None for part, own in zip(parts, depths, strict=True)
            ):
                return _lowest(alike)
        return None

    def _partitions(self, rows: tuple[int, ...], boxes: int) -> list[tuple[int, list[tuple[int, ...]]]]:
        """Each way in which boxes part the rows with no row in two parts, and the boxes that do so."""
        for pair in combinations(rows, 2):
            boxes &= self._pair(*pair)[1]
        ways: list[tuple[int, list[tuple[int, ...]]]] = [(boxes, [])]
        for at, row in enumerate(rows):
            same, finer = {other: self._pair(other, row)[0] for other in rows[:at]}, []
            for alike, parts in ways:
                for place, part in enumerate(parts):
                    if joining := alike & same[part[0]]:
                        finer.append((joining, [*parts[:place], (*part, row), *parts[place + 1 :]]))
                        alike ^= joining
                if alike:
                    finer.append((alike, [*parts, (row,)]))
            ways = finer
        return ways

    def _pair(self, first: int, second: int) -> tuple[int, int]:
        """The boxes in which two scenarios have the same cell; and with them, those that tell them apart."""
        if (known := self._pairs.get((first, second))) is None:
            if len(self._pairs) > _MOST_PAIRS:
                self._pairs.clear()
            table = self._table
            shared = np.logical_and(table.entry_sizes[first], table.entry_sizes[second])
            same = packed(table.cells[first] == table.cells[second])
            known = self._pairs[first, second] = (
                same,
                same | packed(~np.logical_or.reduceat(shared, table.first_entries)),
            )
        return known


@lru_cache(maxsize=20_000)
def _huffman(ascending: tuple[int, ...], fan: int) -> int:
    """The least total depth of a tree with these masses at its leaves, and at most `fan` branches a node."""
    heap, total = list(ascending), 0
    count = 2 + (len(heap) - 2) % (fan - 1)  # only the deepest node may have fewer branches
    while len(heap) > 1:
        joined = sum([heapq.heappop(heap) for _ in range(count)])
        heapq.heappush(heap, joined)
        total, count = total + joined, fan
    return total


def _lowest(boxes: int) -> int:
    return (boxes & -boxes).bit_length() - 1
