"""Weitzman's indices under a set of scenarios. Floats shortlist, and whole numbers decide."""

from bisect import bisect_right
from fractions import Fraction

import numpy as np

from boxwise.approx.splits import Rows, wholes
from boxwise.model.numbers import INF
from boxwise.model.problem import Problem
from boxwise.model.scaling import scale_problem

_FLOAT_SLACK = 1e-8  # well above the rounding of a million positive terms
_FLOAT_RANGE = 1 << 400  # a product of two such numbers is still a float


class Indices:
    """The index of a box solves E[(σ − v)⁺] = c. A free box's is its least value."""

    def __init__(self, problem: Problem) -> None:
        scaled = scale_problem(problem)
        self._codes, self._scale = problem.codes, scaled.scale
        self._finite = [price for price in scaled.prices if price is not None]
        infinite = len(scaled.prices) - len(self._finite)
        top = self._finite[-1] + max(scaled.costs) + 1
        self._masses = wholes(problem.masses, top * scaled.mass)
        self._costs = wholes(scaled.costs, top * scaled.mass)
        self._values = wholes(self._finite + [0] * infinite, top * scaled.mass)
        self._use_floats = max(top, scaled.mass) < _FLOAT_RANGE
        if self._use_floats:
            self._rough_masses, self._rough_costs = self._masses.astype(float), self._costs.astype(float)
            self._rough_values = np.array(self._finite + [INF] * infinite, dtype=float)

    def least(self, rows: Rows, boxes: Rows) -> tuple[int, Fraction] | None:
        """The first of these boxes with the least index, and that index; None if none has a finite value.

        An index is the least of (c·p(S) + Σ_A p·v)/p(A) over the sets A of a box's lowest values.
        """
        cells = self._codes[rows][:, boxes].T
        order, cells = rows[cells.argsort(axis=1, kind="stable")], np.sort(cells, axis=1)
        hopeful = cells < len(self._finite)
        if not hopeful.any():
            return None
        if self._use_floats:
            masses = self._rough_masses[order]
            below = masses.cumsum(axis=1)
            paid = (masses * self._rough_values[cells]).cumsum(axis=1) + self._rough_costs[boxes, None] * below[0, -1]
            rough = paid / below
            hopeful = rough <= rough.min() * (1 + _FLOAT_SLACK)
        kept = hopeful.any(axis=1)
        boxes, hopeful, masses = boxes[kept], hopeful[kept], self._masses[order[kept]]
        below = masses.cumsum(axis=1)
        paid = (masses * self._values[cells[kept]]).cumsum(axis=1) + self._costs[boxes, None] * below[0, -1]
        best, top, bottom = 0, 1, 0
        candidates = boxes[hopeful.nonzero()[0]].tolist(), paid[hopeful].tolist(), below[hopeful].tolist()
        for box, amount, mass in zip(*candidates, strict=True):
            if amount * bottom < top * mass:
                best, top, bottom = box, amount, mass
        return best, Fraction(top, bottom * self._scale)

    def codes_within(self, index: Fraction) -> int:
        """How many codes stand for values of at most this index."""
        return bisect_right(self._finite, index.numerator * self._scale // index.denominator)

    def surely_reach(self, code: int, rows: Rows, staying: Rows, boxes: Rows) -> bool:
        """True only if these boxes' indices reach this code's value under every set between `staying` and `rows`."""
        if not self._use_floats or code >= len(self._finite):
            return False
        cells, level = self._codes[rows][:, boxes], self._rough_values[code]
        shortfall = np.where(cells < code, level * (1 + _FLOAT_SLACK) - self._rough_values[cells], 0)
        price = self._rough_costs[boxes] * self._rough_masses[staying].sum()
        return bool((self._rough_masses[rows] @ shortfall * (1 + _FLOAT_SLACK) <= price).all())
