"""Lemma 6.3: the test that eliminates one of two components, and how many boxes it needs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from boxwise.model.errors import InputError, excerpt
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.numbers import Number, format_readable, parse_finite

_ROUND_UP = 1 + Fraction(1, 10**12)  # covers the error of a float logarithm


@dataclass(frozen=True)
class Parameters:
    """The DP's numbers. A pair of components is tested after `samples` boxes that tell them apart; None is never."""

    beta: Fraction
    epsilon: Fraction | None
    delta: Fraction
    samples: int | None

    def facts(self) -> dict[str, Any]:
        """What a result reports of them."""
        # A count that JSON readers would round goes out as an exact string.
        samples = self.samples if self.samples is None or self.samples < 2**53 else Fraction(self.samples)
        return {"beta": self.beta, "epsilon": self.epsilon, "delta": self.delta, "boxes_per_test": samples}


def parse_beta(beta: Number) -> Fraction:
    """β, which is above 0."""
    if not (parsed := parse_finite(beta, "beta")):
        raise InputError("beta must be above 0; for the optimum itself use the method `search`")
    return parsed


def parse_epsilon(mixture: Mixture, epsilon: Number | None) -> Fraction | None:
    """The instance's own separation, or a stated one that the instance keeps."""
    if epsilon is None:
        return mixture.separation
    if not 0 < (stated := parse_finite(epsilon, "epsilon")) <= 1:
        raise InputError(f"epsilon must be above 0 and at most 1, not {excerpt(epsilon)}")
    if (gap := mixture.closest) is not None and gap.distance < stated:
        first, second = (f"{j + 1} ({excerpt(mixture.names[j])})" for j in (gap.first, gap.second))
        raise InputError(
            f"the instance breaks epsilon = {format_readable(stated)}: in box {excerpt(mixture.boxes[gap.box])}, "
            f"components {first} and {second} differ by only {format_readable(gap.distance)} in total variation"
        )
    return stated


def dp_parameters(mixture: Mixture, beta: Number, epsilon: Number | None = None) -> Parameters:
    """δ = β·c_min/(m²(T + Σc)), and the boxes that a test needs to err with probability at most δ."""
    slack, separation = parse_beta(beta), parse_epsilon(mixture, epsilon)
    worst = (mixture.threshold or 0) + sum(mixture.costs)
    delta = min(slack * min(mixture.costs) / (len(mixture.masses) ** 2 * (worst or 1)), Fraction(1))
    return Parameters(slack, separation, delta, samples_needed(separation, delta) if separation and delta else None)


def samples_needed(epsilon: Fraction, delta: Fraction) -> int:
    """⌈2·ln(2/δ)/ε²⌉, by Hoeffding's inequality.

    >>> samples_needed(Fraction(1, 5), Fraction(1, 100))
    265
    """
    logarithm = math.log(2 * delta.denominator) - math.log(delta.numerator)
    return math.ceil(2 * Fraction(logarithm) * _ROUND_UP / epsilon**2)


def favouring(mixture: Mixture, box: int, first: int, second: int) -> tuple[frozenset[int], Fraction, Fraction]:
    """The box's codes that are at least as likely in `first` as in `second`, and their probability in each."""
    shown = [(code, counts) for code, counts in mixture.outcomes[box] if counts[first] >= counts[second]]
    in_first, in_second = (
        Fraction(sum(counts[j] for _, counts in shown), mixture.denominators[box]) for j in (first, second)
    )
    return frozenset(code for code, _ in shown), in_first, in_second


def keeps_first(deviation: Fraction, samples: int, epsilon: Fraction) -> bool:
    """The test: whether the count of favouring values, less its mean in the first component, is within t·ε/2."""
    return 2 * abs(deviation) <= samples * epsilon


def elimination_errors(
    mixture: Mixture, first: int, second: int, boxes: Sequence[int], epsilon: Fraction
) -> tuple[Fraction, Fraction]:
    """The exact probability that the test on these boxes eliminates the true component, with each as the true one.

    A box that is named twice counts as two independent copies. O(len(boxes)²) operations.
    """
    chances = [favouring(mixture, box, first, second)[1:] for box in boxes]
    mean = sum((in_first for in_first, _ in chances), Fraction(0))
    keeping = []
    for truth in (0, 1):
        counts, whole = [1], 1  # how the number of favouring values is distributed
        for chance in (pair[truth] for pair in chances):
            hit, miss = chance.numerator, chance.denominator - chance.numerator
            counts = [same * miss + fewer * hit for same, fewer in zip([*counts, 0], [0, *counts], strict=True)]
            whole *= chance.denominator
        kept = sum(count for z, count in enumerate(counts) if keeps_first(z - mean, len(boxes), epsilon))
        keeping.append(Fraction(kept, whole))
    return 1 - keeping[0], keeping[1]
