"""From a mixture to a table: all of its support, or a sample."""

from __future__ import annotations

import math
import random
from bisect import bisect_right
from collections.abc import Sequence
from itertools import accumulate
from numbers import Integral
from typing import Any, Final

import numpy as np
from numpy.typing import NDArray

from boxwise.model.cells import Cells, code_type
from boxwise.model.errors import InputError, TooLarge, excerpt
from boxwise.model.limits import check_table_size
from boxwise.model.mixture.components import Components
from boxwise.model.numbers import format_decimal, format_exact, smallest_integers
from boxwise.model.problem import Problem

MAX_EXPANDED_SCENARIOS: Final = 200_000


def expanded_size(mixture: Components) -> int:
    """How many rows the table has at most. That is exact if the components' supports are equal or disjoint."""
    supports = {tuple(tuple(code for code, _ in box) for box in _supports(mixture, j)) for j in _components(mixture)}
    return min(sum(math.prod(map(len, support)) for support in supports), math.prod(map(len, mixture.outcomes)))


def expand(mixture: Components) -> Problem:
    """The table with a row for each possible vector of values."""
    if (size := expanded_size(mixture)) > MAX_EXPANDED_SCENARIOS:
        shown = format_exact(size) if size < 10**30 else format_decimal(size)
        raise TooLarge(
            f"as a table this mixture has up to {shown} scenarios, past the limit of {MAX_EXPANDED_SCENARIOS:,}; "
            "use a method for mixtures, or a sample of it"
        )
    check_table_size(size, len(mixture.boxes))
    width = code_type(len(mixture.labels))
    masses: dict[bytes, int] = {}
    for j in _components(mixture):
        supports = _supports(mixture, j)
        rows = np.empty((math.prod(map(len, supports)), len(supports)), dtype=width)
        weights, run = [mixture.masses[j]], len(rows)
        for box, support in enumerate(supports):
            run //= len(support)
            rows[:, box] = np.tile(np.repeat([code for code, _ in support], run), len(weights))
            if mixture.denominators[box] > 1 or len(support) > 1:
                weights = [weight * count for weight in weights for _, count in support]
        for row, weight in zip(map(np.ndarray.tobytes, rows), weights, strict=True):
            masses[row] = masses.get(row, 0) + weight
    codes = np.frombuffer(b"".join(masses), dtype=width).reshape(len(masses), -1)
    return _table(mixture, codes, smallest_integers(list(masses.values())))


def sample(mixture: Components, scenarios: int, seed: int) -> Problem:
    """A table of independent draws, each with its exact probability."""
    for number, least, what in ((scenarios, 1, "the number of scenarios"), (seed, 0, "the seed")):
        if not isinstance(number, Integral) or isinstance(number, bool) or number < least:
            raise InputError(f"{what} must be a whole number of at least {least}, not {excerpt(number)}")
    check_table_size(scenarios, len(mixture.boxes))
    generator = np.random.default_rng(int(seed))
    drawn = _draw(generator, mixture.masses, scenarios)
    codes = np.empty((scenarios, len(mixture.boxes)), dtype=code_type(len(mixture.labels)))
    for j in _components(mixture):
        rows = np.flatnonzero(drawn == j)
        for box, support in enumerate(_supports(mixture, j)):
            shown, counts = zip(*support, strict=True)
            codes[rows, box] = np.array(shown)[_draw(generator, counts, len(rows))]
    return _table(mixture, codes, None)


def _components(mixture: Components) -> range:
    return range(len(mixture.masses))


def _supports(mixture: Components, j: int) -> list[list[tuple[int, int]]]:
    return [[(code, counts[j]) for code, counts in shown if counts[j]] for shown in mixture.outcomes]


def _draw(generator: np.random.Generator, counts: Sequence[int], size: int) -> NDArray[np.intp]:
    """Positions in `counts`, drawn in proportion to them."""
    ends = list(accumulate(counts))
    if ends[-1] < 2**63:
        return np.searchsorted(ends, generator.integers(ends[-1], size=size), side="right")
    wide = random.Random(int(generator.integers(2**63)))
    return np.array([bisect_right(ends, wide.randrange(ends[-1])) for _ in range(size)], dtype=np.intp)


def _table(mixture: Components, codes: NDArray[Any], weights: Sequence[int] | None) -> Problem:
    ceiling = mixture.ceiling
    return Problem(
        Cells(codes, mixture.values if ceiling is None else [ceiling - value for value in mixture.values]),
        mixture.kind,
        weights=weights,
        costs=mixture.costs,
        threshold=mixture.threshold,
        boxes=mixture.boxes,
        maximize=ceiling is not None,
        max_depth=mixture.max_depth,
        optional_inspection=mixture.optional_inspection,
    )
