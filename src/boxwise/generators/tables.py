"""Seeded tables. Each has exactly the scenarios asked for, since a row that repeats is drawn again."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from math import isqrt

import numpy as np

from boxwise.generators.stream import Integers, Stream
from boxwise.model.cells import Cells, code_type
from boxwise.model.errors import InputError
from boxwise.model.kinds import kind_named
from boxwise.model.kinds.cover import COVER
from boxwise.model.limits import check_table_size
from boxwise.model.problem import Problem

_CELLS_A_BATCH = 1 << 18
_PATIENCE = 20_000  # draws in a row that bring nothing new


def random_table(
    stream: Stream, problem: str, outcomes: int, threshold: Fraction | None, boxes: int, **size: int
) -> Problem:
    """Independent uniform cells. Numbers are 0, 10, 20, ...; in `cover` one outcome covers, and each row has it."""
    kind = kind_named(problem)

    def draw(count: int) -> Integers:
        cells = stream.between(0, outcomes - 1, count, boxes)
        if kind.mark:
            bare = np.flatnonzero(cells.min(axis=1) > 0)
            cells[bare, stream.between(0, boxes - 1, count)[bare]] = 0
        return cells

    symbols: Sequence[object] = range(0, 10 * outcomes, 10) if kind.numeric else range(outcomes)
    if kind.mark:
        symbols = [kind.mark, *range(1, outcomes)]
    return _table(stream, draw, symbols, problem, threshold, boxes, **size)


def prices(
    stream: Stream, problem: str, levels: int, factors: int, threshold: Fraction | None, boxes: int, **size: int
) -> Problem:
    """Each box's price follows hidden factors and its own noise. Low prices are rare, so search pays."""
    check_table_size(size["scenarios"], boxes)
    loadings = stream.bell(factors, boxes)
    # In units of 10,000 a standard deviation; the factors bring about two thirds of the variance.
    gain = 8_000 // isqrt(10_000 * factors)
    cuts = np.array([-17_000 + 13_000 * step // max(1, levels - 2) for step in range(levels - 1)])

    def draw(count: int) -> Integers:
        score = stream.bell(count, factors) @ loadings * gain // 100 + 60 * stream.bell(count, boxes)
        return np.asarray(np.searchsorted(cuts, score), np.int64)

    top = max(40, levels - 1)
    return _table(stream, draw, [top * k // (levels - 1) for k in range(levels)], problem, threshold, boxes, **size)


def faults(stream: Stream, boxes: int, **size: int) -> Problem:
    """Binary tests, each with its own chance of 10% to 35% of firing."""
    per_mille = stream.between(100, 350, boxes)

    def draw(count: int) -> Integers:
        return np.asarray(stream.between(0, 999, count, boxes) < per_mille, np.int64)

    return _table(stream, draw, (0, 1), "identify", None, boxes, **size)


def hinted_sets(stream: Stream, max_covers: int, boxes: int, **size: int) -> Problem:
    """A few boxes cover each scenario. Each other box shows a hint: 1 with a chance of a quarter, else 0."""

    def draw(count: int) -> Integers:
        hints = 1 + (stream.between(0, 3, count, boxes) == 0).astype(np.int64)
        return np.where(_covers(stream, count, boxes, max_covers), 0, hints)

    return _table(stream, draw, (COVER, 0, 1), "cover", None, boxes, **size)


def min_sum(stream: Stream, max_covers: int, boxes: int, **size: int) -> Problem:
    """Min-sum set cover: a box that does not cover says nothing more."""

    def draw(count: int) -> Integers:
        return 1 - _covers(stream, count, boxes, max_covers)

    return _table(stream, draw, (COVER, 0), "cover", None, boxes, **size)


def _covers(stream: Stream, count: int, boxes: int, most: int) -> Integers:
    return (stream.ranks(count, boxes) < stream.between(1, min(most, boxes), count, 1)).astype(np.int64)


def _table(
    stream: Stream,
    draw: Callable[[int], Integers],
    symbols: Sequence[object],
    kind: str,
    threshold: Fraction | None,
    boxes: int,
    *,
    scenarios: int,
    max_weight: int,
    max_cost: int,
) -> Problem:
    check_table_size(scenarios, boxes)
    cell_type, batch = code_type(len(symbols)), max(1, min(max(scenarios, 64), _CELLS_A_BATCH // boxes))
    rows: dict[bytes, None] = {}
    fruitless = 0
    while len(rows) < scenarios:
        before = len(rows)
        rows.update(dict.fromkeys(row.tobytes() for row in draw(batch).astype(cell_type)))
        fruitless = fruitless + batch if len(rows) == before else 0
        if fruitless > _PATIENCE or (boxes < 20 and len(symbols) ** boxes < scenarios):
            raise InputError(f"found too few different rows for {scenarios:,} scenarios; ask for fewer, or more boxes")
    codes = np.frombuffer(b"".join(rows), cell_type).reshape(-1, boxes)[:scenarios]
    weights, costs = stream.between(1, max_weight, scenarios), stream.between(1, max_cost, boxes)
    return Problem(Cells(codes, symbols), kind, weights=weights.tolist(), costs=costs.tolist(), threshold=threshold)
