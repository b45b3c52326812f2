"""A table as the kernel takes it."""

from itertools import accumulate
from operator import ne
from typing import Final

import numpy as np

from boxwise.exact.search import _kernel
from boxwise.model.problem import Problem
from boxwise.model.scaling import Scaled, cheapest_first, heaviest_first

# The kernel adds a few totals and keeps a flag beside them, so it needs four bits to spare.
NARROW_BITS: Final = 60
WIDE_BITS: Final = 124


def kernel_input(problem: Problem, scaled: Scaled) -> _kernel.Input:
    """Its totals must fit `WIDE_BITS`."""
    rows, boxes, by_code = heaviest_first(problem), cheapest_first(scaled), _prices_by_code(scaled)
    return _kernel.Input(
        codes=np.ascontiguousarray(problem.codes),
        row_order=rows,
        box_order=boxes,
        masses=[problem.masses[row] for row in rows],
        costs=[scaled.costs[box] for box in boxes],
        prices=price_ladder(scaled),
        levels=list(accumulate(map(ne, by_code, [0, *by_code]), initial=0))[1:],
        classes=_shared_classes(problem, rows),
        may_stop_at_start=bool(scaled.start_price),
        identify=problem.stopping.seeks_answer,
        takes_unopened=problem.stopping.takes_unopened,
        has_cap=problem.depth_cap is not None,
        wide=scaled.infinite_total.bit_length() > NARROW_BITS,
    )


def price_ladder(scaled: Scaled) -> list[int]:
    """The price of each level, ascending from 0 to that at the start."""
    return list(dict.fromkeys([0, *_prices_by_code(scaled), _start(scaled)]))


def _start(scaled: Scaled) -> int:
    return scaled.start_price or scaled.never  # a start at the price 0 is level 0 of any ladder


def _prices_by_code(scaled: Scaled) -> list[int]:
    start = _start(scaled)
    return [start if price is None else price for price in scaled.prices]


def _shared_classes(problem: Problem, rows: list[int]) -> list[int]:
    """The rows' classes. There are none if each row is its own, since the bounds for that case are stronger."""
    if problem.answers is None or problem.answers.max() + 1 == len(rows):
        return []
    return [problem.answers.item(row) for row in rows]
