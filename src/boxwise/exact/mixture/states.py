"""The states of a search in a mixture: how they follow one another, and what each costs at least."""

from collections.abc import Callable
from fractions import Fraction
from functools import cached_property
from math import gcd, prod
from operator import mul
from typing import Final, TypeAlias

from boxwise.model.evaluation.mixtures import members
from boxwise.model.mixture.beliefs import Vector as Vector
from boxwise.model.mixture.indices import IndexRule, component_rule
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.mixture.scaling import ScaledMixture, scale_mixture

RULES: Final = ("twins", "clairvoyant", "budgets", "independent", "agreeing", "concavity")

# The unopened boxes as a mask, the best price, the posterior in smallest whole numbers, and the DP's evidence.
State: TypeAlias = tuple[int, int, Vector, tuple[int, ...]]
# An outcome's code, the factor taken out of the posterior, and the next state.
Branch: TypeAlias = tuple[int, int, State]


class StateSpace:
    """A state's *total* is its expected cost, scaled, times the sum of its posterior and its `denominator`.

    So totals are whole, and the total of opening a box is its cost plus each branch's factor times its total.
    """

    def __init__(
        self, mixture: Mixture, without: frozenset[str] = frozenset(), scaled: ScaledMixture | None = None
    ) -> None:
        self.mixture, self.scaled, self.without = mixture, scaled or scale_mixture(mixture), without
        self.size = len(mixture.masses)
        self.rules: list[IndexRule] = [component_rule(mixture, self.scaled, j) for j in range(self.size)]
        self.outcomes = [[(c, self.scaled.prices[c], counts) for c, counts in shown] for shown in mixture.outcomes]
        self.cache_bytes = 0
        self._twins = self._twin_masks()
        self._bounded, self._closing = "clairvoyant" not in without, "independent" not in without
        self._agreeing = mixture.stopping.gives_up and "agreeing" not in without
        self._informative: dict[tuple[bool, ...], int] = {}
        self._denominators: dict[int, int] = {}
        self._revealed: dict[tuple[int, int], Vector] = {}
        self._openings: dict[tuple[int, int], list[tuple[int, Vector]]] = {}
        self._first_only, self._all_informative = self.only(0), self.informative((1,) * self.size)

    @cached_property
    def marginal_rule(self) -> IndexRule:
        """Weitzman's rule, as if the boxes were independent."""
        return IndexRule(self.mixture, self.scaled, dict(enumerate(self.mixture.masses)))

    def root(self) -> tuple[int, State]:
        """The first state, and the factor taken out of its posterior."""
        return self.start((1 << len(self.mixture.boxes)) - 1, self.mixture.masses)

    def start(self, left: int, weights: Vector) -> tuple[int, State]:
        """The same for a search among these boxes only, under these weights."""
        return self.reduced(left, self.scaled.start_price, weights, ())

    def expectation(self, total: int) -> Fraction:
        """The expected cost that a total of the first state stands for."""
        left, _, weights, _ = self.root()[1]
        return Fraction(total, sum(weights) * self.denominator(left) * self.scaled.scale)

    def reduced(self, left: int, best: int, weights: Vector, evidence: tuple[int, ...]) -> tuple[int, State]:
        """The state in its one form. With nothing left to learn or to pay, one component stands for all."""
        if self._closing:
            if not best:
                return sum(weights), (left, 0, self._first_only, ())
            if not left & (self.informative(weights) if 0 in weights else self._all_informative):
                return sum(weights), (left, best, self.only(weights.index(max(weights))), ())
        divisor = gcd(*weights)
        return divisor, (left, best, weights if divisor == 1 else tuple([w // divisor for w in weights]), evidence)

    def only(self, component: int) -> Vector:
        """The posterior that is sure of this component."""
        return (0,) * component + (1,) + (0,) * (self.size - component - 1)

    def is_independent(self, state: State) -> bool:
        """Whether Weitzman's rule finishes from here."""
        return self._closing and sum(state[2]) == 1

    def informative(self, weights: Vector) -> int:
        """The boxes in which the possible components differ, as a mask."""
        possible = tuple(map(bool, weights))
        if (mask := self._informative.get(possible)) is None:
            kept = [j for j, weight in enumerate(weights) if weight]
            mask = self._informative[possible] = sum(
                1 << box
                for box, shown in enumerate(self.outcomes)
                if any(counts[j] != counts[kept[0]] for _, _, counts in shown for j in kept)
            )
            self.cache_bytes += 200 + 8 * self.size
        return mask

    def denominator(self, left: int) -> int:
        """The product of these boxes' denominators."""
        if (product := self._denominators.get(left)) is None:
            product = self._denominators[left] = prod(self.mixture.denominators[box] for box in members(left))
            self.cache_bytes += 150 + product.bit_length() // 7
        return product

    def branches(self, state: State, box: int) -> tuple[int, list[Branch]]:
        """A total that opening the box settles at once, which is 0 here, and each outcome that is possible."""
        left, best, weights, _ = state
        left ^= 1 << box
        branches = []
        for code, price, counts in self.outcomes[box]:
            if any(after := tuple(map(mul, weights, counts))):
                factor, child = self.reduced(left, price if price < best else best, after, ())
                branches.append((code, factor, child))
        return 0, branches

    def stop_total(self, state: State) -> int:
        """The total of stopping."""
        return state[1] * sum(state[2]) * self.denominator(state[0])

    def first_bound(self, state: State) -> tuple[int, bool]:
        """A lower bound on the state's total, and whether it is the optimum."""
        left, best, weights, _ = state
        if not best:
            return 0, True
        weight = sum(weights)
        if not (self._bounded or (self._closing and weight == 1)):
            return 0, False
        bound = sum(map(mul, weights, self.revealed(left, best)))
        return bound, (self._closing and weight == 1) or bound == best * weight * self.denominator(left)

    def revealed(self, left: int, best: int) -> Vector:
        """The optimal total in each component, for one who is told the component. Under a variant, a bound on it."""
        if (totals := self._revealed.get((left, best))) is None:
            totals = self._revealed[left, best] = self._component_totals(left, best)
            self.cache_bytes += self._vector_bytes(totals) + 150
        return totals

    def moves(self, state: State, poll: Callable[[], None]) -> list[tuple[int, int]]:
        """The boxes worth trying, each after a lower bound on the total of opening it, least first."""
        left, best, weights, _ = state
        if (openings := self._openings.get((left, best))) is None:
            openings = self._openings[left, best] = self._bound_openings(left, best, poll)
        barred = self._barred(left, best, weights) if self._agreeing else 0
        return sorted([(sum(map(mul, weights, totals)), box) for box, totals in openings if not barred >> box & 1])

    def forget(self) -> None:
        """Drop what can be computed again."""
        for cache in (self._informative, self._denominators, self._revealed, self._openings):
            cache.clear()
        self.cache_bytes = 0

    def _component_totals(self, left: int, best: int) -> Vector:
        denominator = self.denominator(left)
        return tuple([rule.total(left, best, denominator) for rule in self.rules])

    def _barred(self, left: int, best: int, weights: Vector) -> int:
        """The boxes on which the possible components agree, but for the one of most chance per cost."""
        if not (agreed := left & ~(self.informative(weights) if 0 in weights else self._all_informative)):
            return 0
        box = self.rules[weights.index(max(weights))].next_box(agreed, best)
        return agreed if box is None else agreed ^ 1 << box

    def _bound_openings(self, left: int, best: int, poll: Callable[[], None]) -> list[tuple[int, Vector]]:
        openings, denominator = [], self.denominator(left)
        for twins in self._twins:
            if not (unopened := left & twins):
                continue
            poll()
            bit = unopened & -unopened
            box = bit.bit_length() - 1
            totals = [self.scaled.costs[box] * denominator] * self.size
            for _, price, counts in self.outcomes[box] if self._bounded else ():
                if price:
                    after = self.revealed(left ^ bit, price if price < best else best)
                    totals = [total + count * rest for total, count, rest in zip(totals, counts, after, strict=True)]
            openings.append((box, tuple(totals)))
        self.cache_bytes += 200 + sum(self._vector_bytes(totals) + 64 for _, totals in openings[:1]) * len(openings)
        return openings

    def _vector_bytes(self, totals: Vector) -> int:
        return 56 + self.size * (48 + totals[0].bit_length() // 7)

    def _twin_masks(self) -> list[int]:
        """The classes of interchangeable boxes: equal in cost, and in their prices' counts in every component."""
        classes: dict[object, int] = {}
        for box, shown in enumerate(self.outcomes):
            alike = (self.scaled.costs[box], tuple(sorted((price, counts) for _, price, counts in shown)))
            key = box if "twins" in self.without else alike
            classes[key] = classes.get(key, 0) | 1 << box
        return list(classes.values())
