"""A lower bound for independent boxes under a cap on depth or optional inspection. docs/proofs/mixtures.md has it."""

from bisect import bisect_right
from fractions import Fraction
from itertools import accumulate
from math import lcm
from operator import or_
from typing import NamedTuple

from boxwise.model.mixture.indices import IndexRule
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.mixture.scaling import ScaledMixture
from boxwise.model.numbers import order_key


class _Step(NamedTuple):
    """At the price `place`, the count of a box's surrogate that lies above falls to `above`."""

    place: int
    box: int
    above: int
    tail: int  # the same as a share of one unit for all boxes


class Surrogates:
    """In one component, each box's surrogate price: its price raised to its index, and lowered to its backup price."""

    def __init__(self, mixture: Mixture, scaled: ScaledMixture, component: int, rule: IndexRule) -> None:
        self._denominators = mixture.denominators
        places: list[tuple[Fraction, int, int]] = []
        backups: dict[int, Fraction] = {}
        for box, outcomes in enumerate(mixture.outcomes):
            shown = [(scaled.prices[code], counts[component]) for code, counts in outcomes if counts[component]]
            index = rule.indices.get(box, Fraction(scaled.never))
            surrogates = [max(Fraction(price), index) for price, _ in shown]
            if mixture.optional_inspection and scaled.costs[box]:
                mean = Fraction(sum(price * count for price, count in shown), self._denominators[box])
                backups[box] = mean if mean <= index else _backup(shown, scaled.costs[box] * self._denominators[box])
                surrogates = [min(surrogate, backups[box]) for surrogate in surrogates]
            below = dict(zip(surrogates, accumulate(count for _, count in shown), strict=True))
            places += [(place, box, self._denominators[box] - count) for place, count in below.items()]
        self._grain, unit = lcm(*(place.denominator for place, _, _ in places)), lcm(*self._denominators)
        self._steps = sorted(
            _Step(int(place * self._grain), box, above, above * (unit // self._denominators[box]))
            for place, box, above in places
        )
        self.worth_opening, self.worth_keeping = _Below(rule.indices), _Below(backups)
        self._last_left, self._curve = -1, list[tuple[int, int, int]]()

    def total(self, left: int, best: int, usable: int, denominator: int) -> int:
        """The bound, times the `denominator` of the boxes `left`, where a path can open or take `usable` of them."""
        if left != self._last_left:  # it is asked for each outcome of a box in turn
            self._last_left, self._curve = left, self._trace(left, usable, denominator)
        price = best * self._grain
        place, area, above = self._curve[bisect_right(self._curve, (price + 1,)) - 1]
        return -(-(area + above * (price - place)) // self._grain)

    def _trace(self, left: int, usable: int, denominator: int) -> list[tuple[int, int, int]]:
        """Where the least chance that `usable` surrogates all lie above changes: the price, the area, the chance."""
        last, area, product = 0, 0, denominator
        curve = [(last, area, product)]
        chosen: dict[int, _Step] = {}
        for step in self._steps if usable else ():
            place, box, above, tail = step
            if not left >> box & 1:
                continue
            area, last = area + product * (place - last), place
            if box not in chosen and len(chosen) == usable:
                worst = max(chosen.values(), key=lambda other: other.tail)
                if worst.tail <= tail:
                    continue
                product = product // chosen.pop(worst.box).above * self._denominators[worst.box]
            product = product // (chosen[box].above if box in chosen else self._denominators[box]) * above
            chosen[box] = step
            curve.append((place, area, product))
            if not product:
                break
        return curve


class _Below:
    """Gives the boxes whose own price lies below a whole price, as a mask."""

    def __init__(self, prices: dict[int, Fraction]) -> None:
        order = sorted(prices, key=lambda box: order_key(prices[box]))
        self._prices = [prices[box] // 1 for box in order]
        self._masks = list(accumulate((1 << box for box in order), or_, initial=0))

    def __call__(self, price: int) -> int:
        return self._masks[bisect_right(self._prices, price - 1)]


def _backup(shown: list[tuple[int, int]], cost: int) -> Fraction:
    """The price β at which the counts times (price − β)⁺ sum to `cost`."""
    worth, above = -cost, 0
    for price, count in reversed(shown):
        if above and price * above <= worth:
            break
        worth, above = worth + price * count, above + count
    return Fraction(worth, above)
