"""Weitzman's indices for independent boxes: the order, its value in closed form, and its policy."""

import math
from bisect import bisect_left
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import NamedTuple

from boxwise.model.mixture.mixture import Mixture
from boxwise.model.mixture.scaling import ScaledMixture
from boxwise.model.numbers import order_key
from boxwise.model.policy import Node, Policy


class _Step(NamedTuple):
    """One value of max(value, index) in one box, and how much of the box's count lies at or above it, and above."""

    rounded_down: int
    bit: int
    worth: int  # the value times its count, which is whole
    before: int
    after: int


class IndexRule:
    """Weitzman's rule for boxes that are independent, each with the components' average by their `weights`.

    The index σ of a box solves E[(σ − v)⁺] = c. For `threshold` it is c over the chance to cover.
    `indices` are in the units of `scaled`. A box that cannot lower the price has none, and is not in `order`.
    """

    def __init__(self, mixture: Mixture, scaled: ScaledMixture, weights: Mapping[int, int]) -> None:
        self._mixture, self._scaled = mixture, scaled
        self._present = list(weights.items())
        self.indices: dict[int, Fraction] = {}
        steps: list[tuple[Fraction | int, _Step]] = []
        for box in range(len(mixture.boxes)):
            if own := self._box_steps(box):
                self.indices[box] = Fraction(own[0][0])
                steps += own
        self.order = sorted(self.indices, key=lambda box: order_key(self.indices[box]))
        self._steps = [tuple(step) for _, step in sorted(steps, key=lambda pair: order_key(pair[0]))]

    def total(self, left: int, best: int, denominator: int) -> int:
        """The optimal cost with the boxes in mask `left` and this price in hand, times `denominator`.

        It is E[min(best, min over boxes of max(value, index))]. `denominator` is the product of those boxes'
        denominators, each times the sum of the weights.
        """
        total, above = 0, denominator
        for rounded_down, bit, worth, before, after in self._steps:
            if rounded_down >= best:
                break
            if left & bit:
                others = above // before
                total += others * worth
                if not after:
                    return total
                above = others * after
        return total + above * best

    def optimum(self) -> Fraction:
        """The optimal cost from the start, in closed form."""
        weight = sum(weight for _, weight in self._present)
        denominator = math.prod(weight * own for own in self._mixture.denominators)
        total = self.total((1 << len(self._mixture.boxes)) - 1, self._scaled.start_price, denominator)
        return Fraction(total, denominator * self._scaled.scale)

    def next_box(self, left: int, best: int) -> int | None:
        """The box of least index in `left`, if that is below the price in hand."""
        for box in self.order:
            if left >> box & 1:
                return box if self.indices[box] < best else None
        return None

    def policy(
        self, stride: int = 1, cheap: int = 0, depth: int = 0, poll: Callable[[int], None] | None = None
    ) -> Policy:
        """The rule as a policy. A node is a place in the order and the place at which the best price stops it.

        That makes at most n²/2 nodes. A `stride` rounds the stopping places up to its multiples, for fewer.
        A price below `cheap` stops it by place `depth`. `poll` is told the number of nodes as they grow.
        """
        mixture, scaled, count = self._mixture, self._scaled, len(self.order)
        whole_indices = [math.floor(self.indices[box]) for box in self.order]

        def end(price: int) -> int:
            return count if price == scaled.never else bisect_left(whole_indices, price)

        ends = [[(code, end(scaled.prices[code])) for code, _ in self._shown(box)] for box in self.order]
        farthest = [end(scaled.start_price)] * (count + 1)  # from each place, whatever the boxes show
        for place in reversed(range(count)):
            farthest[place] = min(farthest[place + 1], max(place + 1, ends[place][-1][1]))
        if not farthest[0]:
            return Policy([Node()])
        nodes, layer, stop = list[Node](), {farthest[0]: 0}, 1
        for place, box in enumerate(self.order):
            if poll:
                poll(len(nodes))
            first = len(nodes) + len(layer) + (place == 0)
            following: dict[int, int] = {}
            shown = []
            for code, last in ends[place]:
                latest = min(farthest[place + 1], depth if scaled.prices[code] < cheap else count)
                shown.append(
                    (mixture.labels[code], min(-(-last // stride) * stride, latest) if last > place + 1 else 0)
                )
            for held in layer:
                children = {}
                for label, last in shown:
                    until = last if last < held else held
                    children[label] = following.setdefault(until, first + len(following)) if until > place + 1 else stop
                nodes.append(Node(mixture.boxes[box], children))
            if place == 0:
                nodes.append(Node())
            if not (layer := following):
                break
        return Policy(nodes)

    def _shown(self, box: int) -> list[tuple[int, int]]:
        mixed = ((code, sum(w * counts[j] for j, w in self._present)) for code, counts in self._mixture.outcomes[box])
        return [(code, count) for code, count in mixed if count]

    def _box_steps(self, box: int) -> list[tuple[Fraction | int, _Step]]:
        shown, prices = self._shown(box), self._scaled.prices
        whole = sum(count for _, count in shown)
        useful = [(prices[code], count) for code, count in shown if prices[code] < self._scaled.start_price]
        worth, below, taken = self._scaled.costs[box] * whole, 0, 0
        for price, count in useful:
            if below and price * below >= worth:
                break
            worth, below, taken = worth + price * count, below + count, taken + 1
        if not below:
            return []
        above = whole - below
        steps: list[tuple[Fraction | int, _Step]]  # whole numbers where they can be, since those sort quickly
        steps = [(Fraction(worth, below), _Step(worth // below, 1 << box, worth, whole, above))]
        for price, count in useful[taken:]:
            steps.append((price, _Step(price, 1 << box, price * count, above, above - count)))
            above -= count
        return steps


def component_rule(mixture: Mixture, scaled: ScaledMixture, component: int) -> IndexRule:
    """Weitzman's rule within one component."""
    return IndexRule(mixture, scaled, {component: 1})
