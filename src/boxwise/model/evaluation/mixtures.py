"""What a policy costs under a mixture, without listing the joint support."""

import math
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import accumulate

from boxwise.model.errors import InfeasiblePolicy, excerpt
from boxwise.model.evaluation.inspection import inspection_costs
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.mixture.scaling import ScaledMixture, scale_mixture
from boxwise.model.policy import Policy


def component_costs(mixture: Mixture, policy: Policy, boxes: list[int | None]) -> tuple[Fraction, ...]:
    """The exact cost in each component, given each node's box. Raises `InfeasiblePolicy` with the one that fails.

    Within a component the boxes are independent, so it is enough to pass the distribution of the best price
    down the policy's nodes. That takes O(components × (edges + nodes × prices)) operations on integers.
    """
    if mixture.optional_inspection:
        return inspection_costs(mixture, policy, boxes)
    scaled = scale_mixture(mixture)
    return tuple(_Run(mixture, scaled, policy, boxes, j).cost() for j in range(len(mixture.masses)))


def members(mask: int) -> Iterator[int]:
    """The positions of the bits that are set, ascending."""
    while mask:
        lowest = mask & -mask
        yield lowest.bit_length() - 1
        mask ^= lowest


class _Run:
    """One policy in one component.

    A node's *past* is the set of boxes on any path to it. Probabilities at a node are whole numbers over
    the product of its past's denominators.
    """

    def __init__(self, mixture: Mixture, scaled: ScaledMixture, policy: Policy, boxes: list[int | None], j: int):
        self.mixture, self.scaled, self.nodes, self.boxes, self.name = (
            mixture,
            scaled,
            policy.nodes,
            boxes,
            mixture.names[j],
        )
        self.shown: dict[int, list[tuple[str, int, int]]] = {}  # label, price and count, dearest first
        self.denominators: dict[int, int] = {}
        for box in {box for box in boxes if box is not None}:
            support = [(code, counts[j]) for code, counts in reversed(mixture.outcomes[box]) if counts[j]]
            divisor = math.gcd(*(count for _, count in support))
            self.shown[box] = [(mixture.labels[c], scaled.prices[c], count // divisor) for c, count in support]
            self.denominators[box] = mixture.denominators[box] // divisor
        self._products = {0: 1}

    def cost(self) -> Fraction:
        order, pasts = self._order()
        if not order:
            return Fraction(self._paid({self.scaled.start_price: 1}), self.scaled.scale)
        arriving: dict[int, dict[int, int]] = {0: {self.scaled.start_price: 1}}  # node -> best price -> mass
        totals: dict[int, int] = defaultdict(int)  # by the set of boxes whose denominators they are over
        for at, box in order:
            masses = sorted(arriving.pop(at).items())
            bests = [best for best, _ in masses]
            above = [*reversed(list(accumulate(mass for _, mass in reversed(masses)))), 0]
            past = pasts[at] | 1 << box
            total = above[0] * (self.scaled.costs[box] * self.denominators[box])
            for child, outcomes in self._branches(at, box).items():
                if self.boxes[child] is None:
                    total += self._paid(_pass_on(masses, bests, above, outcomes, {}))
                    continue
                if (factor := self._product(pasts[child] ^ past)) != 1:
                    outcomes = [(price, count * factor) for price, count in outcomes]
                _pass_on(masses, bests, above, outcomes, arriving.setdefault(child, {}))
            totals[past] += total
        return self._sum(totals)

    def _branches(self, at: int, box: int) -> dict[int, list[tuple[int, int]]]:
        """The prices and counts of the outcomes that lead to each child."""
        branches: dict[int, list[tuple[int, int]]] = {}
        children = self.nodes[at].next
        for label, price, count in self.shown[box]:
            branches.setdefault(children[label], []).append((price, count))
        return branches

    def _children(self, at: int, box: int) -> set[int]:
        children = self.nodes[at].next
        try:
            return {children[label] for label, _, _ in self.shown[box]}
        except KeyError as missing:
            cause = f"has no branch for {excerpt(missing.args[0])} in box {self.mixture.boxes[box]!r}"
            raise self._failure(cause) from None

    def _order(self) -> tuple[list[tuple[int, int]], list[int]]:
        """The reachable nodes that open a box, with it, parents first; and each node's past."""
        parents, reached = [0] * len(self.nodes), [0]
        for at in reached:
            if (box := self.boxes[at]) is not None:
                for child in self._children(at, box):
                    if not parents[child] and child:
                        reached.append(child)
                    parents[child] += 1
        pasts, order, ready = [0] * len(self.nodes), [], [] if parents[0] else [0]
        depths, cap = [0] * len(self.nodes), self.mixture.depth_cap
        for at in ready:
            if (box := self.boxes[at]) is None:
                if take := self.nodes[at].take:
                    raise self._failure(f"takes {excerpt(take)} unopened, which needs --optional-inspection")
                continue
            if depths[at] == cap:
                raise self._failure(f"may open {depths[at] + 1} boxes, past --max-depth {cap}")
            # Boxes are independent, so a path of possible edges is itself possible until it repeats a box.
            if pasts[at] >> box & 1:
                raise self._failure(f"opens box {self.mixture.boxes[box]!r} twice")
            order.append((at, box))
            past = pasts[at] | 1 << box
            for child in self._children(at, box):
                pasts[child] |= past
                depths[child] = max(depths[child], depths[at] + 1)
                parents[child] -= 1
                if not parents[child]:
                    ready.append(child)
        if len(ready) < len(reached):
            raise self._failure("runs in a cycle, and so opens a box twice")
        return order, pasts

    def _paid(self, masses: dict[int, int]) -> int:
        if self.scaled.never in masses:
            raise self._failure("stops before a finite value was seen")
        return sum(price * mass for price, mass in masses.items())

    def _product(self, mask: int) -> int:
        if mask not in self._products:
            self._products[mask] = math.prod(self.denominators[box] for box in members(mask))
        return self._products[mask]

    def _sum(self, totals: dict[int, int]) -> Fraction:
        """Add up over one denominator that grows as needed, which along a chain is Horner's rule."""
        total = common = 0
        for past, part in totals.items():
            total = total * self._product(past & ~common) + part * self._product(common & ~past)
            common |= past
        return Fraction(total, self._product(common) * self.scaled.scale)

    def _failure(self, cause: str) -> InfeasiblePolicy:
        return InfeasiblePolicy(f"in component {self.name!r} the policy {cause}")


def _pass_on(
    masses: list[tuple[int, int]],
    bests: list[int],
    above: list[int],
    outcomes: list[tuple[int, int]],
    target: dict[int, int],
) -> dict[int, int]:
    """Add to `target` the distribution of the best price after these outcomes, which come dearest first."""
    end = kept = 0
    for price, count in outcomes:
        start = bisect_right(bests, price)
        for best, mass in masses[start:end]:
            target[best] = target[best] + mass * kept if best in target else mass * kept
        if start < len(bests):
            target[price] = target[price] + above[start] * count if price in target else above[start] * count
        end, kept = start, kept + count
    for best, mass in masses[:end]:
        target[best] = target[best] + mass * kept if best in target else mass * kept
    return target
