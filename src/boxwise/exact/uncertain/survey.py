"""A lower bound for every box of one state, and a guess at the best boxes, in a few passes over arrays.

An *entry* is a box with one of its outcomes. The *part* of an entry is the state that follows it.
"""

import math
from dataclasses import dataclass
from typing import Any, Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from boxwise.exact.uncertain.kraft import SAFETY, Floats, Terms, rounded, terms, terms_of_rivals, xlogx
from boxwise.model.uncertainty import RowSet, Uncertainty, rows_in

Wholes: TypeAlias = NDArray[np.int64]

_COST_BITS: Final = 20  # costs are rounded down to this width, so that totals fit 64 bits
_NO_POLICY: Final = 1 << 62
_MOST_COMPARED: Final = 1_024  # the scenarios of one state that are compared in pairs
_MOST_CACHED: Final = 16  # the scenarios of a state whose terms are kept
_CELLS_A_BLOCK: Final = 1 << 20


@dataclass(slots=True)
class Survey:
    """The boxes worth opening in a state. Bounds are rounded: `total` turns one into a true total."""

    boxes: NDArray[np.intp]  # by their bounds
    lows: Wholes  # for each of those
    part_lows: Wholes  # for each entry
    favourites: NDArray[np.intp]  # the same boxes, the likeliest to be best first
    times: int
    over: int

    def total(self, low: int, never: int) -> int:
        """A bound as a total, or `never` where the cap on depth leaves no policy."""
        return never if low >= _NO_POLICY else -(-low * self.times // self.over)


class _Parts(NamedTuple):
    """For each entry, what is known of its part."""

    masses: Floats
    depths: Floats  # if it is unsettled, a lower bound on the sum of mass times depth
    unsettled: NDArray[np.bool_]
    leaves: NDArray[Any]  # a lower bound on their number
    doubt: Floats  # the entropy that is left, in nats, times the mass
    doubt_before: float  # the same for the state itself


class Surveyor:
    """The tables that every survey of one problem reads."""

    def __init__(self, table: Uncertainty, costs: tuple[int, ...], without: frozenset[str]) -> None:
        self._table, self._without = table, without
        self._starts = table.first_entries
        self._sizes = tuple(np.unique(table.sizes).tolist())
        self._size_column = np.array(self._sizes, dtype=table.sizes.dtype)[:, None]
        self._binary = max(map(len, table.showing)) == 2
        self._cost_shift = max(0, max(costs).bit_length() - _COST_BITS)
        self._costs = np.array([cost >> self._cost_shift for cost in costs], dtype=np.int64)
        self._one_cost = costs[0] >> self._cost_shift if min(costs) == max(costs) else None

    def survey(self, rows: list[int], members: RowSet, masses: list[int], opened: list[int], room: float) -> Survey:
        """The survey of a state in which some scenarios are rivals, and at least one box may still be opened."""
        cells = self._table.entry_sizes.take(rows, axis=0)
        counts = np.add.reduce(cells > 0, axis=0, dtype=np.int32)
        useful = np.logical_or.reduceat(counts % len(rows), self._starts)
        for box in opened:
            useful[box] = False
        boxes = useful.nonzero()[0]
        fan = 2 if self._binary else int(np.add.reduceat(counts > 0, self._starts, dtype=np.intp)[boxes].max())
        small = rounded(masses, math.lcm(*self._sizes) * (fan - 1) * fan * fan)
        if self._table.all_rivals(rows, members):
            parts = self._all_rivals(cells, counts, small.masses, fan)
        else:
            parts = self._some_rivals(rows, members, cells, np.array(small.masses, dtype=np.float64), fan)

        costs = self._costs[boxes]
        part_lows = self._priced(np.maximum(parts.depths, parts.masses) * parts.unsettled, parts.masses, costs)
        lows = costs * sum(small.masses) + np.add.reduceat(part_lows, self._starts)[boxes]
        if room < math.inf:
            hopeless = parts.unsettled & (room == 1)
            if "counting" not in self._without and room < 64:
                hopeless |= parts.leaves * SAFETY > fan ** (room - 1)
            part_lows[hopeless] = _NO_POLICY
            lows[np.logical_or.reduceat(hopeless, self._starts)[boxes]] = _NO_POLICY
        doubt = np.add.reduceat(parts.doubt, self._starts)[boxes]
        # This guess steers the search for good policies. No proof rests on it.
        if self._one_cost is None:
            gain = np.maximum(parts.doubt_before - doubt, 1e-9)
            guess = np.lexsort((-gain, costs / gain, lows == _NO_POLICY))
        else:
            guess = (lows + doubt * (max(1, self._one_cost) / math.log(fan))).argsort(kind="stable")
        order = guess[lows[guess].argsort(kind="stable")]
        return Survey(boxes[order], lows[order], part_lows, boxes[guess], small.times << self._cost_shift, small.over)

    def _all_rivals(self, cells: NDArray[Any], counts: NDArray[Any], masses: tuple[int, ...], fan: int) -> _Parts:
        find = terms_of_rivals if len(masses) <= _MOST_CACHED else terms_of_rivals.__wrapped__
        part_masses, own_doubt, depths = self._summed(cells, find(masses, self._sizes, fan))
        whole = sum(masses)
        before = 0 if self._one_cost is not None else sum(mass * math.log(whole / mass) for mass in masses if mass)
        return _Parts(part_masses, depths, counts > 1, counts, xlogx(part_masses) - own_doubt, before)

    def _some_rivals(self, rows: list[int], members: RowSet, cells: NDArray[Any], masses: Floats, fan: int) -> _Parts:
        """A bound on what some scenarios pay holds for all, so a large state is judged by a sample."""
        if len(rows) > _MOST_COMPARED:
            kept = self._sample(rows, members)
            rows, cells, masses = [rows[at] for at in kept], cells[kept], masses[kept]
        friends = 1.0 - self._table.rival_matrix(rows)  # each scenario is its own friend
        company = np.maximum(friends @ masses, 1)
        part_masses, _, depths = self._summed(cells, terms(masses, company, self._sizes, fan))
        shown = cells > 0
        shares = np.floor(masses[:, None] / np.maximum(cells, 1)) * shown
        doubt = (shares * np.log(np.maximum(part_masses, 1) / np.maximum(friends @ shares, 1))).sum(axis=0)
        if "entropy" not in self._without:
            depths = np.maximum(depths, np.floor(doubt * (SAFETY / math.log(fan))) - 1)
        before = float(masses @ np.log(max(masses.sum(), 1) / company))
        return _Parts(part_masses, depths, doubt > 0, (1 / friends.sum(axis=1)) @ shown, doubt, before)

    def _sample(self, rows: list[int], members: RowSet) -> list[int]:
        """Evenly spaced places among the rows, and those of two rivals."""
        rivals = self._table.rivals
        pair = next((row, rival) for row in rows for rival in rows_in(rivals[row] & members))
        return sorted({*range(0, len(rows), 1 + len(rows) // _MOST_COMPARED), *map(rows.index, pair)})

    def _summed(self, cells: NDArray[Any], own: Terms) -> tuple[Floats, Floats, Floats]:
        """For each entry: its part's mass, its Σ m·ln m, and Kraft's bound. One product of matrices sums them all."""
        sizes, entries = len(self._sizes), cells.shape[1]
        step, sums = 1 + _CELLS_A_BLOCK // (sizes * entries), None
        for at in range(0, len(cells), step):
            has_size = (cells[at : at + step, None] == self._size_column).reshape(-1, entries).astype(np.float64)
            block = own.rows[at * sizes : (at + step) * sizes].T @ has_size
            sums = block if sums is None else sums + block
        assert sums is not None
        if "kraft" in self._without:
            return sums[0], sums[1], sums[0]
        return sums[0], sums[1], np.maximum.reduce(sums[2:] - own.multipliers[:, None])

    def _priced(self, depths: Floats, masses: Floats, costs: Wholes) -> Wholes:
        """What a total depth costs at least, if each path opens the cheapest boxes."""
        total = depths.astype(np.int64)
        if self._one_cost is not None:
            return total * self._one_cost
        costs, mass = np.sort(costs), masses.astype(np.int64)
        levels = np.minimum(total // np.maximum(mass, 1), len(costs) - 1)
        priced: Wholes = mass * (costs.cumsum() - costs)[levels] + (total - levels * mass) * costs[levels]
        return priced
