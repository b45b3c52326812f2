"""The branch and bound on Python integers: for numbers past 128 bits, and where there is no kernel."""

from __future__ import annotations

import heapq
import sys
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from boxwise.exact.quick import clairvoyant_totals, quick_solution
from boxwise.model.budget import Budget
from boxwise.model.evaluation.judge import evaluate
from boxwise.model.growth import State, grow_with_memory
from boxwise.model.numbers import INF
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.scaling import Scaled
from boxwise.model.solution import Solution

Rows = tuple[int, ...]
Parts = dict[int, list[int]]
_Child = tuple[int, Rows, int, int]  # its outcome's code, its rows, its price and its bound


class _Known(NamedTuple):
    """A lower bound on a state. If it is exact, the box to open (None to stop) and what follows each code."""

    total: int
    exact: bool = False
    box: int | None = None
    after: dict[int, _Known] | None = None


_FREE = _Known(0, True)


class _Stopped(Exception):
    pass


class PythonSearcher:
    """See `Searcher`. A price of `never` stands for "stopping is not allowed": it exceeds every policy's cost."""

    def __init__(self, problem: Problem, scaled: Scaled, budget: Budget, without: frozenset[str], why: str = ""):
        self.scaled = scaled
        self._problem, self._budget, self._without, self._why = problem, budget, without, why
        self._never = scaled.infinite_total
        self._prices = [self._never if price is None else price for price in scaled.prices]
        self._memo: dict[tuple[Rows, int, float], _Known] = {}
        self._cap = INF if problem.depth_cap is None else problem.depth_cap
        self._memo_bytes = self._states = 0
        self._interval: tuple[Fraction | None, Fraction | None] = (None, None)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), len(problem.boxes) + 1_000))

    def solve(self) -> Solution:
        start = quick_solution(self._problem, self._budget)
        policy, unit = start.policy, self.scaled.scale * self.scaled.mass
        high, low = int(evaluate(self._problem, policy).cost * unit), int((start.lower_bound or 0) * unit)
        rows, best = tuple(range(len(self._problem.masses))), self._price(self.scaled.start_price)
        try:
            while low < high:
                self._interval = self.scaled.expectation(high), self.scaled.expectation(low)
                known = self._search(rows, best, self._cap, min(high, low + max((high - low) // 4, high // 200) + 1))
                low = max(low, known.total)
                if known.exact and known.total < high:
                    policy, high = self._policy(known), known.total
        except _Stopped:
            pass
        details = {"engine": "python", "states": self._states}
        return Solution(policy, self.scaled.expectation(low), details, (self._why,) if self._why else ())

    def bound(self, rows: Sequence[int], best: int | None, cut: int | None = None, opened: int = 0) -> int:
        state = tuple(sorted(map(int, rows))), self._price(best), self._cap - opened
        try:
            return self._search(*state, self._never if cut is None else cut).total
        except _Stopped:
            return self._memo.get(state, _Known(0)).total

    def with_cap(self, cap: int) -> PythonSearcher:
        return PythonSearcher(self._problem.with_max_depth(cap), self.scaled, self._budget, self._without, self._why)

    @cached_property
    def _alone(self) -> list[int]:
        return [int(min(self._never, total)) for total in clairvoyant_totals(self._problem, self.scaled)]

    def _price(self, price: int | None) -> int:
        return self._never if price is None else price

    def _search(self, rows: Rows, best: int, room: float, cut: int) -> _Known:
        """The optimum of the state, with `room` for that many more boxes, or a lower bound of at least `cut`."""
        if self._is_free(rows, best):
            return _FREE
        known = self._memo.get((rows, best, room))
        if known and (known.exact or known.total >= cut):
            return known
        self._states += 1
        mass = sum(self._problem.masses[row] for row in rows)
        stopping = self._stopping_total(rows, best, mass)
        found = _Known(stopping, stopping != self._never)
        least = self._never
        for total, box, children in self._moves(rows, best, room, mass) if room else ():
            limit = min(cut, found.total)
            after = {}
            for code, part, price, low in children:
                if total >= limit:
                    break
                child_cut = self._never if "budgets" in self._without else limit - total + low
                after[code] = self._search(part, price, room - 1, child_cut)
                total += max(low, after[code].total) - low
            if total < limit:
                found = _Known(total, True, box, after)
            least = min(least, total)
        if least < found.total:
            found = _Known(max(least, known.total if known else 0))
        self._remember((rows, best, room), found)
        return found

    def _stopping_total(self, rows: Rows, best: int, mass: int) -> int:
        total = self._never if best == self._never else mass * best
        offer = self._problem.offer(rows)
        return total if offer is None else min(total, int(offer.price * mass * self.scaled.scale))

    def _is_free(self, rows: Rows | list[int], best: int) -> bool:
        return best == 0 or self._problem.is_settled(rows)

    def _moves(self, rows: Rows, best: int, room: float, mass: int) -> list[tuple[int, int, list[_Child]]]:
        """Each box worth trying, least bound first, with its children and their bounds."""
        splits = self._splits(rows, best)
        ways = max((len(parts) for parts in splits.values()), default=2)
        cheapest = min((self.scaled.costs[box] for box in splits), default=0)
        covers = max((len(parts.get(0, ())) for parts in splits.values()), default=1)
        moves = []
        for box, parts in splits.items():
            self._poll()
            children = []
            for code, part in sorted(parts.items(), key=lambda item: len(item[1])):
                price = min(best, self._prices[code])
                known = self._memo.get((tuple(part), price, room - 1), _FREE).total
                low = max(known, self._simple_bound(part, price, ways, covers, cheapest))
                children.append((code, tuple(part), price, low))
            moves.append((mass * self.scaled.costs[box] + sum(child[3] for child in children), box, children))
        return sorted(moves, key=lambda move: move[:2])

    def _splits(self, rows: Rows, best: int) -> dict[int, Parts]:
        """How each useful box parts the rows. Of twins, only the cheapest."""
        table, splits, seen = self._problem.codes[list(rows)], {}, set()
        for box in sorted(range(table.shape[1]), key=self.scaled.costs.__getitem__):
            self._poll()
            parts: Parts = {}
            for row, code in zip(rows, table[:, box].tolist(), strict=True):
                parts.setdefault(code, []).append(row)
            effect = frozenset((tuple(part), min(best, self._prices[code])) for code, part in parts.items())
            if effect != {(rows, best)} and (effect not in seen or "twins" in self._without):
                seen.add(effect)
                splits[box] = parts
        return splits

    def _simple_bound(self, rows: list[int], best: int, ways: int, covers: int, cheapest: int) -> int:
        if self._is_free(rows, best):
            return 0
        holding, masses = self._problem.stopping.bounds, [self._problem.masses[row] for row in rows]
        bounds = [0]
        if "clairvoyant" in holding and "clairvoyant" not in self._without:
            bounds.append(sum(mass * min(best, self._alone[row]) for mass, row in zip(masses, rows, strict=True)))
        if "huffman" in holding and "counting" not in self._without:
            bounds.append(cheapest * _huffman_total(masses, ways))
        if "classes" in holding and "counting" not in self._without:
            bounds.append(cheapest * _huffman_total(self._class_masses(rows), ways))
        if "covering" in holding and "counting" not in self._without:
            bounds.append(cheapest * _covering_total(masses, ways, covers))
        return max(bounds)

    def _class_masses(self, rows: list[int]) -> list[int]:
        assert self._problem.answers is not None
        masses: Counter[int] = Counter()
        for row in rows:
            masses[self._problem.answers.item(row)] += self._problem.masses[row]
        return list(masses.values())

    def _poll(self) -> None:
        self._budget.report(*self._interval, self._states)
        if self._budget.expired():
            raise _Stopped

    def _remember(self, state: tuple[Rows, int, float], known: _Known) -> None:
        if self._memo_bytes > self._budget.memory_bytes:
            self._memo.clear()
            self._memo_bytes = 0
        if "memo" not in self._without:
            self._memo[state] = known
            self._memo_bytes += 600 + 8 * len(state[0]) + self._never.bit_length() // 4

    def _policy(self, root: _Known) -> Policy:
        def step(state: State, above: _Known) -> tuple[int, _Known] | None:
            known = above
            if state.opened and above.after:
                known = above.after[self._problem.codes.item(state.rows[0], state.opened[-1])]
            return None if known.box is None else (known.box, known)

        return grow_with_memory(self._problem, step, root)


def _huffman_total(masses: list[int], ways: int) -> int:
    """The least mass-weighted depth of a tree with `ways` branches a node and a leaf for each mass."""
    heap = [0] * ((1 - len(masses)) % (ways - 1)) + sorted(masses)
    total = 0
    while len(heap) > 1:
        merged = sum(heapq.heappop(heap) for _ in range(ways))
        heapq.heappush(heap, merged)
        total += merged
    return total


def _covering_total(masses: list[int], ways: int, covers: int) -> int:
    """The least mass-weighted depth when each node covers `covers` scenarios and has `ways` branches."""
    heaviest_first, total, room = sorted(masses, reverse=True), 0, covers
    while heaviest_first:
        total += sum(heaviest_first)
        heaviest_first, room = heaviest_first[room:], room * ways
    return total
