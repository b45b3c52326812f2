"""The variants, which any family takes where its problem does. They draw from a stream of their own."""

from typing import Any, Final

from boxwise.generators.stream import Stream
from boxwise.model.cells import Cells
from boxwise.model.errors import InputError
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.problem import Problem

VARIANT_PARAMETERS: Final[tuple[str, ...]] = ("classes", "max_depth", "optional_inspection")


def with_variants(instance: Problem | Mixture, stream: Stream, given: dict[str, Any]) -> Problem | Mixture:
    """The instance under the parameters given. The scenarios are dealt into classes at random."""
    if "classes" in given:
        if not isinstance(instance, Problem) or not instance.stopping.seeks_answer:
            raise InputError(f"classes belong to `identify`, not to `{instance.kind}`")
        drawn = stream.ranks(1, len(instance.masses))[0] % given["classes"]
        instance = Problem(
            Cells(instance.codes, instance.labels),
            instance.kind,
            weights=instance.masses,
            costs=instance.costs,
            boxes=instance.boxes,
            scenarios=instance.scenarios,
            classes=[f"class{number}" for number in drawn.tolist()],
        )
    if given.get("optional_inspection"):
        instance = instance.with_optional_inspection()
    return instance.with_max_depth(given["max_depth"]) if "max_depth" in given else instance
