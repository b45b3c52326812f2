"""The variants, which any family takes where its problem does. They draw from a stream of their own."""

from fractions import Fraction
from typing import Any, Final

import numpy as np

from boxwise.generators.stream import Stream
from boxwise.model.cells import Cells
from boxwise.model.errors import InputError
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.problem import Problem

VARIANT_PARAMETERS: Final[tuple[str, ...]] = ("classes", "unknown", "max_depth", "optional_inspection")
_STEPS: Final = 10**9  # a share is drawn to this precision


def with_variants(instance: Problem | Mixture, stream: Stream, given: dict[str, Any]) -> Problem | Mixture:
    """The instance under the parameters given. Classes are dealt, and cells hidden, at random."""
    if asked := [name for name in ("classes", "unknown") if name in given]:
        if not isinstance(instance, Problem) or not instance.stopping.seeks_answer:
            raise InputError(f"`{asked[0]}` belongs to `identify`, not to `{instance.kind}`")
        instance = _redrawn(instance, stream, given.get("classes"), given.get("unknown", Fraction(0)))
    if given.get("optional_inspection"):
        instance = instance.with_optional_inspection()
    return instance.with_max_depth(given["max_depth"]) if "max_depth" in given else instance


def _redrawn(table: Problem, stream: Stream, classes: int | None, unknown: Fraction) -> Problem:
    if unknown >= 1:
        raise InputError("unknown: the share of the cells must be below 1")
    dealt = stream.ranks(1, len(table.masses))[0] % (classes or 1)
    hidden = stream.between(0, _STEPS - 1, *table.codes.shape) < int(unknown * _STEPS)
    return Problem(
        Cells(np.where(hidden, len(table.labels), table.codes.astype(np.int64)), [*table.labels, "?"]),
        table.kind,
        weights=table.masses,
        costs=table.costs,
        boxes=table.boxes,
        scenarios=table.scenarios,
        classes=None if classes is None else [f"class{number}" for number in dealt.tolist()],
        unknown="?",
    )
