"""Kraft's bound on the total depth of a state's parts, as a term for each scenario. A part's bound is a sum of them."""

import math
from functools import cache, lru_cache
from typing import Final, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]

MASS_BITS: Final = 30  # masses are rounded down to this width, so that floats add them exactly
SAFETY: Final = 1 - 1e-9  # far more than a quotient, or a sum of logarithms, can be out by
_STEPS_A_DOUBLING: Final = 3  # of the multiplier; more would raise a bound by less than 0.01 boxes


class Rounded(NamedTuple):
    """Masses times `over` / `times`, rounded down."""

    masses: tuple[int, ...]
    times: int
    over: int


class Terms(NamedTuple):
    """A row for each scenario and size of cell: its mass m in a part, m·ln m, and its term under each multiplier."""

    rows: Floats
    multipliers: Floats


def rounded(masses: list[int], divisor: int) -> Rounded:
    """Simple masses stay exact, and become multiples of the divisor, so that a bound can prove a tie."""
    times, whole = math.gcd(*masses), sum(masses)
    spare = MASS_BITS - (whole // times * divisor).bit_length()
    times, over = (times, divisor << spare) if spare >= 0 else (whole, 1 << MASS_BITS)
    return Rounded(tuple([mass * over // times for mass in masses]), times, over)


def terms(masses: Floats, company: Floats, sizes: tuple[int, ...], fan: int) -> Terms:
    """`company` is the mass of each scenario and of all that may share its leaf. A box has at most `fan` outcomes."""
    heaviest = company.max()
    levels = max(1, math.ceil(math.log(max(masses.sum() / heaviest, 1), fan)))
    multipliers, depths, decay = _grid(fan, levels, max(levels, math.ceil(math.log(len(masses), fan))) + 4)
    multipliers = np.floor(multipliers * heaviest / (fan - 1))
    stakes = masses / company * np.where(masses < company, SAFETY, 1)
    charges = np.floor(np.floor(multipliers / decay) * stakes[:, None, None])  # by depth, scenario, size and multiplier
    shares = np.floor(masses[:, None] / sizes)[:, :, None]
    columns = (shares, xlogx(shares), (depths * shares + charges).min(axis=0))
    return Terms(np.concatenate(columns, axis=2).reshape(shares.size, -1), multipliers)


@lru_cache(maxsize=512)
def terms_of_rivals(masses: tuple[int, ...], sizes: tuple[int, ...], fan: int) -> Terms:
    """The same where all are rivals. Small states often have the same masses."""
    own = np.array(masses, dtype=np.float64)
    return terms(own, np.maximum(own, 1), sizes, fan)


def xlogx(numbers: Floats) -> Floats:
    """For whole numbers."""
    return numbers * np.log(np.maximum(numbers, 1))


@cache
def _grid(fan: int, levels: int, deepest: int) -> tuple[Floats, Floats, Floats]:
    """The multipliers to try, the depths to try, and fan ** depth. The last depth stands for all from there on."""
    steps = _STEPS_A_DOUBLING * min(3, math.ceil(math.log2(fan)))
    exponents = np.arange((levels - 2) * steps, (levels + 1) * steps + 1)
    multipliers = float(fan) ** (exponents // steps) * float(fan) ** (exponents % steps / steps)
    depths = np.arange(1, deepest + 1, dtype=np.float64).reshape(-1, 1, 1, 1)
    return multipliers, depths, np.where(depths < deepest, float(fan) ** depths, np.inf)
