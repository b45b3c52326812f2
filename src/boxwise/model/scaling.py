"""A problem on whole numbers, which is what the exact methods compute with."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import cast

from boxwise.model.numbers import INF, Value, common_denominator
from boxwise.model.problem import Problem


@dataclass(frozen=True)
class Scaled:
    """Costs and stopping prices times `scale`; None is a price at which stopping is not allowed.

    A *total* is a sum over scenarios of `problem.masses` times such an amount.
    """

    scale: int
    mass: int
    costs: tuple[int, ...]
    prices: tuple[int | None, ...]  # by outcome code, ascending
    start_price: int | None

    @cached_property
    def never(self) -> int:
        """A stand-in for a price that is not allowed: more than any policy pays in any scenario."""
        return sum(self.costs) + max(filter(None, (*self.prices, self.start_price)), default=0) + 1

    @cached_property
    def infinite_total(self) -> int:
        """More than any total, even one that pays `never`."""
        return self.mass * (sum(self.costs) + self.never) + 1

    def expectation(self, total: int) -> Fraction:
        """The expected cost that a total over all scenarios stands for."""
        return Fraction(total, self.scale * self.mass)

    def whole(self, price: Value) -> int | None:
        """A cost or price of the problem, scaled."""
        return _whole(price, self.scale)


def scale_problem(problem: Problem) -> Scaled:
    """Scale by the least factor that makes every cost and price whole."""
    graded = problem.values if problem.stopping.pays_value else ()
    finite = cast("Sequence[Fraction]", graded[:-1] if graded and graded[-1] == INF else graded)
    scale = common_denominator((*problem.costs, *finite, problem.threshold or 0))
    start = _whole(problem.start_price, scale)
    # One quick pass, since a table of measured values can have a million of them.
    prices = [top * (scale // bottom) for top, bottom in map(Fraction.as_integer_ratio, finite)]
    prices = prices or [0] * problem.covering
    return Scaled(
        scale,
        sum(problem.masses),
        tuple(cost.numerator * (scale // cost.denominator) for cost in problem.costs),
        (*prices, *[start] * (len(problem.labels) - len(prices))),
        start,
    )


def _whole(price: Value, scale: int) -> int | None:
    return price.numerator * (scale // price.denominator) if isinstance(price, Fraction) else None


def heaviest_first(problem: Problem) -> list[int]:
    """The rows in the order in which the kernel and a certificate number them."""
    return sorted(range(len(problem.masses)), key=problem.masses.__getitem__, reverse=True)


def cheapest_first(scaled: Scaled) -> list[int]:
    """The boxes, likewise."""
    return sorted(range(len(scaled.costs)), key=scaled.costs.__getitem__)
