"""Noticing a table whose values are so fine that an optimal policy learns its rows by heart."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from boxwise.model.errors import excerpt
from boxwise.model.numbers import as_number
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture

_FEWEST_LEVELS = 10
_ROWS_A_LEVEL = 3
_CELLS_EXAMINED = 1 << 20


def memorisation_warning(problem: Problem | Mixture) -> str | None:
    """A warning if some box shows 10 or more values, with at most 3 rows to a value on average.

    Labels count only where they are decimals: a game's many answers are no measurements. Of a very large
    table, evenly spaced boxes with a million cells in all are examined.

    Args:
        problem: The table. A mixture is a whole distribution, and gets no warning.

    Returns:
        The warning's text, or None.

    >>> memorisation_warning(Problem([[price, 100 - price] for price in range(20)])) is None
    False
    """
    if not isinstance(problem, Problem) or problem.choices:
        return None
    rows = sum(map(len, problem.members))
    needed = max(_FEWEST_LEVELS, rows / _ROWS_A_LEVEL)
    if min(len(problem.labels), len(problem.masses)) < needed or not (problem.values or _measured(problem.labels)):
        return None
    stride = 1 + problem.codes.size // _CELLS_EXAMINED
    ordered = np.sort(problem.codes[:, ::stride], axis=0)
    levels = 1 + np.count_nonzero(ordered[1:] != ordered[:-1], axis=0)
    if levels.max() < needed:
        return None
    return (
        f"box {excerpt(problem.boxes[int(levels.argmax()) * stride])} shows {int(levels.max()):,} values in {rows:,} "
        "rows, so one look nearly gives the row away. If the rows are a sample, the optimum memorises them and "
        "will cost more on new ones: try --round or --bins, and check with `boxwise compare --holdout`"
    )


def _measured(labels: tuple[str, ...]) -> bool:
    sample = labels[:: 1 + len(labels) // 100]
    return 2 * sum("." in label and as_number(label) is not None for label in sample) > len(sample)
