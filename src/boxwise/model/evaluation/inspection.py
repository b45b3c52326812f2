"""What a policy costs under a mixture with optional inspection, where a stop's price depends on the posterior."""

import math
from fractions import Fraction
from operator import add, mul
from typing import Final, NamedTuple

from boxwise.model.errors import InfeasiblePolicy, TooLarge, excerpt
from boxwise.model.mixture.beliefs import Belief, Beliefs, Vector
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.mixture.scaling import scale_mixture
from boxwise.model.policy import Policy, children_first

MAX_VISITS: Final = 2_000_000


class _Visit(NamedTuple):
    node: int
    belief: Belief
    held: tuple[tuple[int, int], ...]  # each opened box that a later stop takes by name, with its price


def inspection_costs(mixture: Mixture, policy: Policy, boxes: list[int | None]) -> tuple[Fraction, ...]:
    """The exact cost in each component. The time is linear in the pairs of a node and a belief that are reached."""
    return _Run(mixture, policy, boxes).costs()


class _Run:
    """Passes each component's mass down the nodes, as a whole number over all the opened boxes' denominators."""

    def __init__(self, mixture: Mixture, policy: Policy, boxes: list[int | None]) -> None:
        self.mixture, self.policy, self.boxes = mixture, policy, boxes
        self.scaled = scale_mixture(mixture)
        self.beliefs = Beliefs(mixture, self.scaled)
        self.number = {name: box for box, name in enumerate(mixture.boxes)}
        self.taken_below = self._taken_below()

    def costs(self) -> tuple[Fraction, ...]:
        mixture, unit = self.mixture, self.beliefs.unit
        whole = math.prod(mixture.denominators[box] for box in set(self.boxes) if box is not None)
        layer = {_Visit(0, self.beliefs.root, ()): (whole,) * len(mixture.masses)}
        totals, visits = (0,) * len(mixture.masses), 0
        while layer:
            following: dict[_Visit, Vector] = {}
            for visit, masses in layer.items():
                if (box := self.boxes[visit.node]) is None:
                    prices = self._stop_prices(visit)
                else:
                    prices = (self.scaled.costs[box] * unit,) * len(masses)
                    self._pass_on(visit, box, masses, following)
                totals = tuple(map(add, totals, map(mul, masses, prices)))
                if visits + len(following) > MAX_VISITS:
                    raise TooLarge(f"with optional inspection, this policy reaches more than {MAX_VISITS:,} posteriors")
            layer, visits = following, visits + len(following)
        return tuple(Fraction(total, whole * unit * self.scaled.scale) for total in totals)

    def _pass_on(self, visit: _Visit, box: int, masses: Vector, following: dict[_Visit, Vector]) -> None:
        mixture, opened, children = self.mixture, visit.belief.opened, self.policy.nodes[visit.node].next
        if opened >> box & 1:
            raise self._failure(visit.belief, f"opens box {mixture.boxes[box]!r} twice")
        if (depth := opened.bit_count()) == mixture.depth_cap:
            raise self._failure(visit.belief, f"may open {depth + 1} boxes, past --max-depth {depth}")
        shares = [mass // mixture.denominators[box] for mass in masses]
        for code, counts, belief in self.beliefs.successors(visit.belief, box):
            if (child := children.get(label := mixture.labels[code])) is None:
                raise self._failure(belief, f"has no branch for {excerpt(label)} in box {mixture.boxes[box]!r}")
            seen = (*visit.held, (box, self.scaled.prices[code]))
            after = _Visit(child, belief, tuple(pair for pair in seen if self.taken_below[child] >> pair[0] & 1))
            arriving = map(mul, shares, counts)
            following[after] = tuple(map(add, following[after], arriving) if after in following else arriving)

    def _stop_prices(self, visit: _Visit) -> Vector:
        """In each component, times the beliefs' `unit`."""
        belief, take = visit.belief, self.policy.nodes[visit.node].take
        if not take:
            if take is None and (offer := self.beliefs.offer(*belief)) is not None:
                return self.beliefs.means[offer[1]]
            price = belief.best
        elif (box := self.number.get(take)) is None:
            raise self._failure(belief, f"takes {excerpt(take)} unopened, which is no box")
        elif belief.opened >> box & 1:
            price = dict(visit.held)[box]
        elif self.beliefs.is_finite(box, belief.odds):
            return self.beliefs.means[box]
        else:
            price = self.scaled.never
        if price == self.scaled.never:
            cause = f"takes {take!r}, which may be inf" if take else "stops while every box may still be inf"
            raise InfeasiblePolicy(f"the policy {cause}")
        return (price * self.beliefs.unit,) * len(belief.odds)

    def _taken_below(self) -> list[int]:
        """For each node, a mask that holds the boxes that the stops under it take."""
        nodes = self.policy.nodes
        if (order := children_first(self.policy)) is None:
            return [-1] * len(nodes)
        masks = [1 << self.number[node.take] if node.take in self.number else 0 for node in nodes]
        for at in order:
            for child in nodes[at].next.values():
                masks[at] |= masks[child]
        return masks

    def _failure(self, belief: Belief, cause: str) -> InfeasiblePolicy:
        name = next(name for name, odds in zip(self.mixture.names, belief.odds, strict=True) if odds)
        return InfeasiblePolicy(f"in component {name!r} the policy {cause}")
