"""A problem on whole numbers, which is what the exact methods compute with."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from boxwise.core.numbers import Value, common_denominator
from boxwise.core.problem import Problem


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
        return sum(self.costs) + max(price or 0 for price in (*self.prices, self.start_price)) + 1

    @cached_property
    def ceiling_total(self) -> int:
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
    prices = [problem.price(code) for code in range(len(problem.labels))]
    scale = common_denominator(x for x in (*problem.costs, *prices, problem.start_price) if isinstance(x, Fraction))
    return Scaled(
        scale,
        sum(problem.masses),
        tuple(cost.numerator * (scale // cost.denominator) for cost in problem.costs),
        tuple(_whole(price, scale) for price in prices),
        _whole(problem.start_price, scale),
    )


def _whole(price: Value, scale: int) -> int | None:
    return price.numerator * (scale // price.denominator) if isinstance(price, Fraction) else None
