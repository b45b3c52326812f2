"""A mixture's costs and prices as whole numbers."""

from dataclasses import dataclass
from fractions import Fraction

from boxwise.model.mixture.mixture import Mixture
from boxwise.model.numbers import common_denominator


@dataclass(frozen=True)
class ScaledMixture:
    """Costs and stopping prices times `scale`.

    `never` stands for a price of `inf`. It exceeds the cost of opening every box and paying any finite price.
    """

    scale: int
    costs: tuple[int, ...]
    prices: tuple[int, ...]  # by outcome code, ascending
    start_price: int
    never: int


def scale_mixture(mixture: Mixture) -> ScaledMixture:
    """Scale by the least factor that makes every cost and price whole."""
    prices = [*map(mixture.price, range(len(mixture.labels))), mixture.start_price]
    finite = [price for price in prices if isinstance(price, Fraction)]
    scale = common_denominator((*mixture.costs, *finite))
    costs = tuple(int(cost * scale) for cost in mixture.costs)
    never = int(max(finite) * scale) + sum(costs) + 1
    whole = [p.numerator * (scale // p.denominator) if isinstance(p, Fraction) else never for p in prices]
    return ScaledMixture(scale, costs, tuple(whole[:-1]), whole[-1], never)
