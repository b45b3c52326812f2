"""What a policy with optional inspection knows of a mixture, and which box it would take unopened."""

import math
from collections.abc import Iterator
from operator import mul
from typing import NamedTuple, TypeAlias

from boxwise.model.mixture.mixture import Mixture
from boxwise.model.mixture.scaling import ScaledMixture

Vector: TypeAlias = tuple[int, ...]  # a number for each component


class Belief(NamedTuple):
    """The opened boxes as a mask, the best scaled price, and the components' odds."""

    opened: int
    best: int
    odds: Vector


class Beliefs:
    """`means[box]` holds the box's expected price in each component, times `unit`; `never` counts as a price there."""

    def __init__(self, mixture: Mixture, scaled: ScaledMixture) -> None:
        self.mixture, self.scaled, self.unit = mixture, scaled, math.lcm(*mixture.denominators)
        self.root = Belief(0, scaled.start_price, mixture.masses)
        self.means: list[Vector] = []
        self._risks: list[Vector] = []  # the counts of `inf`
        for shown, denominator in zip(mixture.outcomes, mixture.denominators, strict=True):
            prices, columns = [scaled.prices[code] for code, _ in shown], zip(*(n for _, n in shown), strict=True)
            self.means.append(tuple(sum(map(mul, prices, column)) * (self.unit // denominator) for column in columns))
            self._risks.append(shown[-1][1] if prices[-1] == scaled.never else ())
        self._by_least_mean = sorted((min(means), box) for box, means in enumerate(self.means))
        informative = set(mixture.informative)
        self._informative = sum(1 << box for box, name in enumerate(mixture.boxes) if name in informative)

    def is_finite(self, box: int, odds: Vector) -> bool:
        """Whether the box is sure to be finite."""
        return not any(map(mul, odds, self._risks[box]))

    def offer(self, opened: int, best: int, odds: Vector) -> tuple[int, int] | None:
        """The box of least expected price, if that is below `best`; after that price times `unit` and the odds' sum."""
        weight = sum(odds)
        least = best * self.unit * weight, -1
        for least_mean, box in self._by_least_mean:
            if least_mean * weight > least[0]:
                break
            if not opened >> box & 1 and self.is_finite(box, odds):
                least = min(least, (sum(map(mul, odds, self.means[box])), box))
        return None if least[1] < 0 else least

    def successors(self, belief: Belief, box: int) -> Iterator[tuple[int, Vector, Belief]]:
        """Each possible outcome's code, its counts, and what is known then.

        Once the odds can bear on no later offer, they only say which components are possible, so that beliefs meet.
        """
        opened = belief.opened | 1 << box
        for code, counts in self.mixture.outcomes[box]:
            if any(odds := tuple(map(mul, belief.odds, counts))):
                best = min(belief.best, self.scaled.prices[code])
                if self._informative & ~opened and best * self.unit > self._by_least_mean[0][0]:
                    divisor = math.gcd(*odds)
                    yield code, counts, Belief(opened, best, tuple([weight // divisor for weight in odds]))
                else:
                    yield code, counts, Belief(opened, best, tuple([min(weight, 1) for weight in odds]))
