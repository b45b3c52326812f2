"""The states of a mixture under a cap on depth or optional inspection, where Weitzman's rule is not optimal."""

from collections.abc import Callable
from dataclasses import replace
from math import prod
from operator import mul

from boxwise.exact.mixture.states import State, StateSpace, Vector
from boxwise.exact.mixture.surrogates import Surrogates
from boxwise.model.mixture.beliefs import Beliefs
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.mixture.scaling import ScaledMixture, scale_mixture
from boxwise.model.numbers import INF

_UNSERVED = frozenset({"agreeing", "concavity"})


class VariantSpace(StateSpace):
    """`sure` lists boxes that finish within the cap, as `sure_boxes` gives them."""

    def __init__(self, mixture: Mixture, without: frozenset[str], sure: list[int]) -> None:
        super().__init__(mixture, without | _UNSERVED, _with_high_penalty(mixture))
        self._sure, self._count = sure, len(mixture.boxes)
        self._cap = self._count if mixture.depth_cap is None else mixture.depth_cap
        self._beliefs = Beliefs(mixture, self.scaled) if mixture.optional_inspection else None
        self._surrogates = [Surrogates(mixture, self.scaled, j, rule) for j, rule in enumerate(self.rules)]

    def room(self, left: int) -> int:
        """How many more boxes a path may open."""
        return self._cap - self._count + left.bit_count()

    def stop_total(self, state: State) -> int:
        left, best, weights, _ = state
        if self._beliefs and (offer := self._beliefs.offer(~left, best, weights)):
            return offer[0] * self.denominator(left) // self._beliefs.unit
        return super().stop_total(state)

    def is_independent(self, state: State) -> bool:
        """Weitzman's rule finishes where it fits in the cap, and no box is worth keeping closed as a backup."""
        if not super().is_independent(state):
            return False
        left, best, weights, _ = state
        own = self._surrogates[weights.index(1)]
        return not left & own.worth_keeping(best) and (left & own.worth_opening(best)).bit_count() <= self.room(left)

    def first_bound(self, state: State) -> tuple[int, bool]:
        left, best, weights, _ = state
        if not best or not left or not self.room(left):
            return self.stop_total(state), True
        if self.is_independent(state):
            return self.rules[weights.index(1)].total(left, best, self.denominator(left)), True
        if not self._bounded:
            return 0, False
        bound = sum(map(mul, weights, self.revealed(left, best)))
        return bound, bound == self.stop_total(state)

    def moves(self, state: State, poll: Callable[[], None]) -> list[tuple[int, int]]:
        return super().moves(state, poll) if self.room(state[0]) else []

    def needed_box(self, left: int, best: int) -> int | None:
        """The next of the sure boxes, unless stopping is allowed."""
        unopened = [box for box in self._sure if left >> box & 1] if best == self.scaled.never else []
        return unopened[0] if len(unopened) > self.mixture.optional_inspection else None

    def marginal_box(self, left: int, best: int) -> int | None:
        """Weitzman's box, as if the boxes were independent, while that leaves room for the sure boxes."""
        if (box := self.marginal_rule.next_box(left, best)) is not None:
            reserved = sum(left >> other & 1 for other in self._sure if other != box and best == self.scaled.never)
            if max(0, reserved - self.mixture.optional_inspection) < self.room(left):
                return box
        return self.needed_box(left, best)

    def _component_totals(self, left: int, best: int) -> Vector:
        usable, denominator = self.room(left) + self.mixture.optional_inspection, self.denominator(left)
        return tuple([own.total(left, best, usable, denominator) for own in self._surrogates])


def _with_high_penalty(mixture: Mixture) -> ScaledMixture:
    """Stopping at `inf` may now be the only choice, so even at the least chance it must outweigh any finite cost."""
    scaled = scale_mixture(mixture)
    if mixture.values[-1] != INF or mixture.stopping.gives_up:
        return scaled
    never = scaled.never * sum(mixture.masses) * prod(mixture.denominators)
    return replace(scaled, prices=(*scaled.prices[:-1], never), start_price=never, never=never)
