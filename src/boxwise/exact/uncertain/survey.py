"""A lower bound for every box of one state, and a guess at the best boxes, in a few passes over arrays.

An *entry* is a box with one of its outcomes. The *part* of an entry is the state that follows it.
"""

import math
from dataclasses import dataclass
from functools import cache
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from boxwise.model.uncertainty import RowSet, Uncertainty, rows_in

Floats: TypeAlias = NDArray[np.float64]
Wholes: TypeAlias = NDArray[np.int64]

# Masses and costs are rounded down to these widths, so that floats add masses exactly and totals fit 64 bits.
_MASS_BITS: Final = 30
_COST_BITS: Final = 20
_NO_POLICY: Final = 1 << 62
_MOST_COMPARED: Final = 1_024  # the scenarios of one state that are compared in pairs
_SAFETY: Final = 1 - 1e-9  # far more than logarithms and sums of this many floats can be out by


@dataclass(slots=True)
class Survey:
    """The boxes worth opening in a state. Bounds are rounded: `total` turns one into a true total."""

    boxes: NDArray[np.int32]  # by their bounds
    lows: Wholes  # for each of those
    part_lows: Wholes  # for each entry
    favourites: NDArray[np.int32]  # the same boxes, the likeliest to be best first
    times: int
    over: int

    def total(self, low: int, never: int) -> int:
        """A bound as a total, or `never` where the cap on depth leaves no policy."""
        return never if low >= _NO_POLICY else -(-low * self.times // self.over)


class Surveyor:
    """The tables that every survey of one problem reads."""

    def __init__(self, table: Uncertainty, costs: tuple[int, ...], without: frozenset[str]) -> None:
        self._table, self._without = table, without
        self.starts, self.sizes = table.first_entries, table.entry_sizes
        self._size_list = np.unique(table.sizes).tolist()
        self._cost_shift = max(0, max(costs).bit_length() - _COST_BITS)
        self._costs = np.array([cost >> self._cost_shift for cost in costs], dtype=np.int64)
        self._equal_costs = min(costs) == max(costs)

    def survey(self, rows: list[int], members: RowSet, masses: list[int], opened: list[int], room: float) -> Survey:
        """The survey of a state in which some scenarios are rivals, and at least one box may still be opened."""
        sizes = self.sizes.take(rows, axis=0)
        counts = np.count_nonzero(sizes, axis=0)
        useful = np.logical_or.reduceat(counts % len(rows), self.starts)
        useful[opened] = False
        boxes = useful.nonzero()[0]
        fan = int(np.add.reduceat(counts > 0, self.starts, dtype=np.intp)[boxes].max())
        rounded, times, over = self._rounded(masses, fan)
        rivals = self._table.rivals
        if all(rivals[row] & members == members ^ 1 << row for row in rows):
            parts = self._all_rivals(sizes, counts, rounded, fan)
        else:
            parts = self._some_rivals(rows, members, sizes, rounded, fan)

        part_lows = self._priced(parts.depths, parts.masses, boxes)
        lows = self._costs[boxes] * int(rounded.sum()) + np.add.reduceat(part_lows, self.starts)[boxes]
        if room < math.inf:
            hopeless = parts.unsettled if room == 1 else np.zeros_like(parts.unsettled)
            if "counting" not in self._without and room < 64:
                hopeless = hopeless | (parts.leaves * _SAFETY > fan ** (room - 1))
            part_lows[hopeless] = _NO_POLICY
            lows[np.logical_or.reduceat(hopeless, self.starts)[boxes]] = _NO_POLICY
        doubt = np.add.reduceat(parts.doubt, self.starts)[boxes]
        order = np.lexsort((doubt, lows))
        favourites = boxes[self._guess(boxes, lows, doubt, parts.doubt_before)].astype(np.int32)
        return Survey(
            boxes[order].astype(np.int32), lows[order], part_lows, favourites, times << self._cost_shift, over
        )

    def _rounded(self, masses: list[int], fan: int) -> tuple[Floats, int, int]:
        """The masses times `over` / `times`, rounded down. Simple masses stay exact, so that ties are proved."""
        times, whole = math.gcd(*masses), sum(masses)
        over = math.lcm(*self._size_list) * (fan - 1) * fan * fan
        spare = _MASS_BITS - (whole // times * over).bit_length()
        times, over = (times, over << spare) if spare >= 0 else (whole, 1 << _MASS_BITS)
        return np.array([mass * over // times for mass in masses], dtype=np.float64), times, over

    def _all_rivals(self, sizes: NDArray[Any], counts: NDArray[np.intp], masses: Floats, fan: int) -> "_Parts":
        part_masses, depths, own_doubt = self._kraft(sizes, masses, None, fan)
        unsettled = counts > 1
        doubt = (_xlogx(part_masses) - own_doubt) / math.log(fan)
        before = float(_xlogx(masses.sum(keepdims=True))[0] - _xlogx(masses).sum()) / math.log(fan)
        return _Parts(part_masses, np.maximum(depths, part_masses) * unsettled, unsettled, counts, doubt, before)

    def _some_rivals(self, rows: list[int], members: RowSet, sizes: NDArray[Any], masses: Floats, fan: int) -> "_Parts":
        """A bound on what some scenarios pay holds for all, so a large state is judged by a sample."""
        if len(rows) > _MOST_COMPARED:
            kept = self._sample(rows, members)
            rows, sizes, masses = [rows[at] for at in kept], sizes[kept], masses[kept]
        friends = 1.0 - self._table.rival_matrix(rows)  # each scenario is its own friend
        company = np.maximum(friends @ masses, 1)
        part_masses, depths, _ = self._kraft(sizes, masses, company, fan)
        shown = sizes > 0
        shares = np.floor(masses[:, None] / np.maximum(sizes, 1)) * shown
        ratios = np.maximum(part_masses, 1) / np.maximum(friends @ shares, 1)
        doubt = (shares * np.log(ratios)).sum(axis=0) / math.log(fan)
        unsettled = doubt > 0
        if "entropy" not in self._without:
            depths = np.maximum(depths, np.floor(doubt * _SAFETY) - 1)
        before = float(masses @ np.log(max(masses.sum(), 1) / company)) / math.log(fan)
        leaves = (1 / friends.sum(axis=1)) @ shown
        return _Parts(part_masses, np.maximum(depths, part_masses) * unsettled, unsettled, leaves, doubt, before)

    def _sample(self, rows: list[int], members: RowSet) -> list[int]:
        """Evenly spaced places among the rows, and those of two rivals."""
        rivals = self._table.rivals
        pair = next((row, rival) for row in rows for rival in rows_in(rivals[row] & members))
        return sorted({*range(0, len(rows), 1 + len(rows) // _MOST_COMPARED), *map(rows.index, pair)})

    def _kraft(self, sizes: NDArray[Any], masses: Floats, company: Floats | None, fan: int) -> tuple[Floats, ...]:
        """For each entry: its part's mass, Kraft's bound on its total depth if it is unsettled, and Σ m·ln m.

        Each scenario's term is its own, so one product of matrices sums them over all parts.
        """
        heaviest = masses.max() if company is None else company.max()
        levels = max(1, math.ceil(math.log(max(masses.sum() / max(heaviest, 1), 1), fan)))
        multipliers, depths, decay = _grid(fan, levels, max(levels, math.ceil(math.log(len(masses), fan))) + 4)
        multipliers = np.floor(multipliers * heaviest / (fan - 1))
        charges = np.floor(multipliers[:, None] / decay)  # by multiplier and depth
        if company is not None:
            charges = np.floor(charges * (masses / company * np.where(masses < company, _SAFETY, 1))[:, None, None])
        sums = 0.0
        for size in self._size_list:
            shares = np.floor(masses / size)
            terms = (shares[:, None, None] * depths + charges).min(axis=2)
            sums = sums + (sizes == size).T.astype(np.float64) @ np.column_stack((shares, _xlogx(shares), terms))
        assert isinstance(sums, np.ndarray)
        bounds = (sums[:, 2:] - multipliers).max(axis=1)
        return sums[:, 0], bounds * ("kraft" not in self._without), sums[:, 1]

    def _priced(self, depths: Floats, masses: Floats, boxes: NDArray[np.intp]) -> Wholes:
        """What a total depth costs at least, if each path opens the cheapest boxes."""
        if self._equal_costs:
            return depths.astype(np.int64) * int(self._costs[0])
        costs, total, mass = np.sort(self._costs[boxes]), depths.astype(np.int64), masses.astype(np.int64)
        levels = np.minimum(total // np.maximum(mass, 1), len(costs) - 1)
        priced: Wholes = mass * (costs.cumsum() - costs)[levels] + (total - levels * mass) * costs[levels]
        return priced

    def _guess(self, boxes: NDArray[np.intp], lows: Wholes, doubt: Floats, before: float) -> NDArray[np.intp]:
        """An order of the boxes. It steers the search for good policies, and no proof rests on it."""
        if self._equal_costs:
            return (lows + 0.5 * doubt * max(1, self._costs[0])).argsort(kind="stable")
        gain = np.maximum(before - doubt, 1e-9)
        return np.lexsort((-gain, self._costs[boxes] / gain, lows == _NO_POLICY))


@dataclass(slots=True)
class _Parts:
    """For each entry, what is known of its part."""

    masses: Floats
    depths: Floats  # a lower bound on the sum of mass times depth
    unsettled: NDArray[np.bool_]
    leaves: NDArray[Any]  # a lower bound on their number
    doubt: Floats  # the entropy that is left, times the mass
    doubt_before: float


@cache
def _grid(fan: int, levels: int, deepest: int) -> tuple[Floats, Floats, Floats]:
    """The multipliers to try, the depths to try, and fan ** depth. The last depth stands for all from there on."""
    steps = 3 * math.ceil(math.log2(fan))
    exponents = np.arange((levels - 2) * steps, (levels + 1) * steps + 1)
    multipliers = float(fan) ** (exponents // steps) * float(fan) ** (exponents % steps / steps)
    depths = np.arange(1, deepest + 1, dtype=np.float64)
    return multipliers, depths, np.append(float(fan) ** depths[:-1], np.inf)


def _xlogx(numbers: Floats) -> Floats:
    return numbers * np.log(np.maximum(numbers, 1))
