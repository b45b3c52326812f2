"""What a set of opened boxes leaves to do, where the task is to cover."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from boxwise.exact.fixed_order.stopping import Array, WholeTable
from boxwise.model.numbers import INF
from boxwise.model.problem import Problem

# Bounds are computed on masses and costs cut to these widths, so that floats order their ratios exactly.
_MASS_BITS, _COST_BITS = 29, 22
_LIMB_BITS = 32  # a float64 sums 2^21 such numbers exactly


@dataclass
class Survey:
    """For each state: the mass that must go on, a bound on what it will pay, and what each move would finish."""

    alive: Array
    bounds: Array
    gains: Array


def has_feedback(problem: Problem) -> bool:
    """Whether some box can show two outcomes that do not cover."""
    return bool(((problem.codes >= problem.covering) & (problem.codes != problem.codes.max(axis=0))).any())


class CoverSpace:
    """A state is the uncovered scenarios, as a row of bits, and a move is a box.

    Without feedback, giving up is one more move, past the last box, that costs T and covers them all.
    """

    def __init__(self, table: WholeTable) -> None:
        self.table = table
        covers, costs = table.problem.codes < table.problem.covering, list(table.scaled.costs)
        if table.scaled.start_price is not None:
            covers = np.column_stack([covers, np.ones(len(covers), dtype=bool)])
            costs.append(table.scaled.start_price)
        self.costs, self._clears = table.array(costs), _pack(covers.T)
        self.root = _pack(np.ones((1, len(covers)), dtype=bool))
        self._covers = np.column_stack([covers, np.ones(len(covers), dtype=bool)])  # the last column sums all
        shifts = range(0, max(table.problem.masses).bit_length(), _LIMB_BITS)
        self._limbs = [(shift, ((table.masses >> shift) & (2**_LIMB_BITS - 1)).astype(float)) for shift in shifts]
        self._mass_shift = max(0, table.scaled.mass.bit_length() - _MASS_BITS)
        self._cost_shift = max(0, max(costs).bit_length() - _COST_BITS)
        self._rough_costs = (self.costs >> self._cost_shift).astype(np.int64)
        self._by_cost = self._rough_costs.argsort()
        self._own_gains = np.zeros_like(self.costs)  # the mass that no other move covers
        lonely = covers.sum(axis=1) == 1
        np.add.at(self._own_gains, covers[lonely].argmax(axis=1), table.masses[lonely])
        paces = [Fraction(cost, own) if own else INF for cost, own in zip(costs, self._own_gains.tolist(), strict=True)]
        self._by_own_pace = np.array(sorted(range(len(costs)), key=paces.__getitem__))

    def covering_sets(self) -> Array:
        """For each scenario the moves that cover it, a bit a move. There must be fewer than 64."""
        return _pack(self._covers[:, :-1])[:, 0].astype(np.int64)

    def after(self, states: Array, moves: Array) -> Array:
        """Each state after its move."""
        following: Array = states & ~self._clears[moves]
        return following

    def survey(self, states: Array, bounded: bool = True) -> Survey:
        """Measure these states. Unless `bounded`, the bounds are left at zero."""
        uncovered = _unpack(states, len(self._covers))
        sums = np.zeros((len(states), self._covers.shape[1]), dtype=self.table.dtype)
        block = max(1, (1 << 20) // self._covers.shape[1])  # the product widens the table, so go by blocks
        for start in range(0, len(self._covers), block):
            rows = slice(start, start + block)
            covers = self._covers[rows].astype(float)
            for shift, limb in self._limbs:
                sums += ((uncovered[:, rows] * limb[rows]) @ covers).astype(np.int64).astype(sums.dtype) << shift
        alive, gains = sums[:, -1], sums[:, :-1]
        return Survey(alive, self._bounds(alive, gains) if bounded else np.zeros_like(alive), gains)

    def keeps_pace(self, survey: Survey) -> Array:
        """For each state and move, false if a later move would surely finish more mass for its cost."""
        gains, useful = survey.gains, survey.gains > 0
        surest = self._by_own_pace[useful[:, self._by_own_pace].argmax(axis=1), None]
        kept: Array = gains * self.costs[surest] >= self._own_gains[surest] * self.costs
        return kept & (gains * (useful @ self.costs)[:, None] >= survey.alive[:, None] * self.costs)

    def _bounds(self, alive: Array, gains: Array) -> Array:
        """As if no two boxes overlapped: when the mass is reached on average, plus half of its box's cost."""
        mass = (alive >> self._mass_shift).astype(np.int64)[:, None]
        rough, costs = (-(-gains >> self._mass_shift)).astype(np.int64), self._rough_costs
        by_ratio = (costs / np.maximum(rough, 1e-30)).argsort(axis=1)
        ranked = np.take_along_axis(rough, by_ratio, axis=1)
        before, taken = _fill(mass, ranked)
        lasts = costs[by_ratio] * taken // np.maximum(ranked, 1)
        doubled = (lasts * (2 * before - taken)).sum(axis=1)
        doubled += _fill(mass, rough[:, self._by_cost])[1] @ costs[self._by_cost]
        bounds: Array = (doubled // 2).astype(self.table.dtype) << (self._mass_shift + self._cost_shift)
        np.maximum(bounds, alive * int(self.costs.min()), out=bounds)
        return bounds


def _fill(mass: Array, capacities: Array) -> tuple[Array, Array]:
    """Pour the mass into the capacities in turn: how much is left before each, and how much each takes."""
    before = np.maximum(mass - capacities.cumsum(axis=1) + capacities, 0)
    return before, np.minimum(before, capacities)


def _pack(bits: Array) -> Array:
    packed = np.zeros((len(bits), -(-bits.shape[1] // 64) * 8), dtype=np.uint8)
    packed[:, : -(-bits.shape[1] // 8)] = np.packbits(bits, axis=1, bitorder="little")
    return packed.view("<u8")


def _unpack(states: Array, count: int) -> Array:
    return np.unpackbits(np.ascontiguousarray(states).view(np.uint8), axis=1, count=count, bitorder="little")
