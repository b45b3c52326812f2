"""The `boxwise-instance/1` format."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Final

from boxwise.core.numbers import format_exact
from boxwise.core.problem import Problem
from boxwise.io.json_documents import check_format

if TYPE_CHECKING:
    from boxwise.core.mixture import Mixture

INSTANCE_FORMAT: Final = "boxwise-instance/1"


def instance_to_json(problem: Problem | Mixture) -> dict[str, Any]:
    """The whole instance as a document."""
    document: dict[str, Any] = {"format": INSTANCE_FORMAT, "problem": problem.kind}
    if problem.threshold is not None:
        document["threshold"] = format_exact(problem.threshold)
    if problem.ceiling is not None:
        document["maximize"] = True
    document["boxes"] = [
        {"name": name, "cost": format_exact(cost)} for name, cost in zip(problem.boxes, problem.costs, strict=True)
    ]
    if not isinstance(problem, Problem):
        from boxwise.io.mixture_json import components_to_json

        return document | {"components": components_to_json(problem)}
    document["scenarios"] = [
        {"name": name, "weight": format_exact(mass), "values": [problem.labels[code] for code in row.tolist()]}
        for name, mass, row in zip(problem.scenarios, problem.masses, problem.codes, strict=True)
    ]
    return document


def instance_from_json(document: object) -> Problem | Mixture:
    """The instance in a parsed document."""
    fields = check_format(document, INSTANCE_FORMAT)
    shared = {
        "kind": fields.get("problem", "pandora"),
        "threshold": fields.get("threshold"),
        "maximize": fields.get("maximize", False),
        "boxes": [box["name"] for box in fields["boxes"]],
        "costs": [box.get("cost", 1) for box in fields["boxes"]],
    }
    if "components" in fields:
        from boxwise.io.mixture_json import mixture_from_json

        return mixture_from_json(fields["components"], **shared)
    scenarios = fields["scenarios"]
    return Problem(
        [scenario["values"] for scenario in scenarios],
        weights=[scenario.get("weight", 1) for scenario in scenarios],
        scenarios=[scenario.get("name", "") for scenario in scenarios],
        **shared,
    )
