"""The `boxwise-instance` format. Version 2 adds the variants, and is written only where one is used."""

from __future__ import annotations

from dataclasses import dataclass, replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Final

from boxwise.io.documents.parsing import check_format, check_keys, check_scalar, json_type
from boxwise.model.cells import Cells
from boxwise.model.errors import CellError, InputError, excerpt
from boxwise.model.kinds import DEFAULT_KIND, kind_named
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.options import Terms
from boxwise.model.limits import MAX_DIGITS, check_table_size
from boxwise.model.numbers import format_exact
from boxwise.model.problem import Problem
from boxwise.model.text import counted
from boxwise.model.uncertainty import Either
from boxwise.model.variants import parse_depth

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture

INSTANCE_FORMAT: Final = "boxwise-instance/1"
VARIANT_FORMAT: Final = "boxwise-instance/2"

_KEYS = ("format", "description", "problem", "threshold", "maximize", "boxes", "scenarios", "components")


def instance_to_json(problem: Problem | Mixture, *, values: bool = True) -> dict[str, Any]:
    """The whole instance as a document, or a table's without its cells."""
    document: dict[str, Any] = {
        "format": VARIANT_FORMAT if problem.variants else INSTANCE_FORMAT,
        "problem": problem.kind,
    }
    if problem.threshold is not None:
        document["threshold"] = format_exact(problem.threshold)
    if problem.ceiling is not None:
        document["maximize"] = True
    document |= problem.variant_terms()
    document["boxes"] = [
        {"name": name, "cost": format_exact(cost)} for name, cost in zip(problem.boxes, problem.costs, strict=True)
    ]
    if not isinstance(problem, Problem):
        from boxwise.io.documents.mixtures import components_to_json

        return document | {"components": components_to_json(problem)}
    named = zip(problem.scenarios, weight_texts(problem), strict=True)
    document["scenarios"] = [{"name": name, "weight": weight} for name, weight in named]
    if problem.classes is not None:
        for scenario, classes in zip(document["scenarios"], problem.classes, strict=True):
            scenario["class"] = classes[0] if len(classes) == 1 else list(classes)
    if values:
        cells = cells_to_json(problem)
        for scenario, row in zip(document["scenarios"], problem.cells, strict=True):
            scenario["values"] = [cells[code] for code in row.tolist()]
    return document


def cells_to_json(problem: Problem) -> list[str | list[str]]:
    """For each code of a cell, its label, or the list of those that it can show."""
    return [cell if isinstance(cell, str) else list(cell) for cell in problem.cell_labels]


def cell_from_json(value: object, what: str) -> object:
    """A number or a label, or for a list of labels an uncertain cell."""
    if isinstance(value, list) and value:
        return Either(check_scalar(label, what) for label in value)
    return check_scalar(value, what)


def weight_texts(problem: Problem) -> list[str]:
    """The weights as whole numbers, or as ratios to the first where those would be past the limit on digits."""
    unit = 1 if max(problem.masses) < 10**MAX_DIGITS else problem.masses[0]
    return [format_exact(Fraction(mass, unit)) for mass in problem.masses]


@dataclass
class MixtureDraft(Draft):
    """Its `rows` are the components."""


def instance_from_json(document: object, cells: Cells | None = None) -> Problem | Mixture:
    """The instance in a parsed document. `cells` stand in for its values."""
    draft = read_document(document, cells)
    return build(draft, draft.stated)


def read_document(document: object, cells: Cells | None = None) -> Draft:
    """What a document says. `cells` stand in for its values."""
    fields = check_format(document, INSTANCE_FORMAT, VARIANT_FORMAT)
    check_keys(fields, (*_KEYS, "max_depth", "optional_inspection"), "the instance")
    stated = stated_terms(fields)
    entries = [_box(place, entry) for place, entry in enumerate(_list(fields, "boxes"), 1)]
    boxes, costs = [name for name, _ in entries], [cost for _, cost in entries]
    if ("components" in fields) == ("scenarios" in fields):
        raise InputError('an instance has either "scenarios" (a table) or "components" (a mixture)')
    draft = MixtureDraft(fields["components"]) if "components" in fields else _table(fields, boxes, cells)
    return replace(draft, boxes=boxes, costs=costs, gap_cost=1, stated=stated, restate=_restate)


def build(draft: Draft, terms: Terms, **keywords: Any) -> Problem | Mixture:
    """The instance of any file's draft. `keywords` are more of those of `Problem`."""
    shared: dict[str, Any] = {"threshold": terms.threshold, "maximize": bool(terms.maximize)}
    shared |= {"max_depth": terms.max_depth, "optional_inspection": bool(terms.optional_inspection)}
    if not isinstance(draft, MixtureDraft):
        return Problem(draft, problem=terms.kind or DEFAULT_KIND, cost=terms.cost, **shared, **keywords)
    from boxwise.io.documents.mixtures import mixture_from_json

    for name in ("weights", "scenarios", "classes", "unknown", "either"):
        if keywords.get(name) is not None:
            raise InputError(f"`{name}` applies to tables, not to mixtures")
    boxes, costs = keywords.get("boxes") or draft.boxes, keywords.get("costs")
    own = draft.costs_with(terms.cost, boxes or ()) if costs is None else costs
    try:
        mixture = mixture_from_json(draft.rows, kind=terms.kind or DEFAULT_KIND, boxes=boxes, costs=own, **shared)
    except CellError as error:
        raise InputError(_restate(error)) from None
    size = counted(len(mixture.masses), "component")
    mixture.notices = (*draft.notices(mixture, size, terms, costs is not None), *mixture.notices)
    return mixture


def _restate(error: CellError) -> str:
    return f"box {excerpt(error.column)}: {error.cause}" if error.row is None else str(error)


def stated_terms(fields: dict[str, Any]) -> Terms:
    """The problem and its terms at the top of a document."""
    maximize, inspection = (_switch(fields, key) for key in ("maximize", "optional_inspection"))
    kind = kind_named(check_scalar(fields["problem"], '"problem"')).name if "problem" in fields else None
    threshold, depth = (_scalar(fields, key) for key in ("threshold", "max_depth"))
    return Terms(kind, threshold, maximize, None, parse_depth(depth), inspection)


def _switch(fields: dict[str, Any], key: str) -> bool:
    if not isinstance(value := fields.get(key, False), bool):
        raise InputError(f'"{key}" must be true or false, not {json_type(value)}')
    return value


def _scalar(fields: dict[str, Any], key: str) -> Any:
    return None if fields.get(key) is None else check_scalar(fields[key], f'"{key}"')


def _list(fields: dict[str, Any], key: str) -> list[Any]:
    if key not in fields:
        raise InputError(f'the instance has no "{key}"')
    if not isinstance(entries := fields[key], list):
        raise InputError(f'"{key}" must be a list, not {json_type(entries)}')
    if not entries:
        raise InputError(f'"{key}" is empty')
    return entries


def _box(place: int, entry: object) -> tuple[str, Any]:
    if isinstance(entry, str):
        return entry.strip(), None
    box = check_keys(entry, ("name", "cost"), f"box {place}")
    name = str(check_scalar(box.get("name", f"b{place - 1}"), f'box {place}: "name"')).strip()
    return name, check_scalar(box["cost"], f'box {excerpt(name)}: "cost"') if "cost" in box else None


def _table(fields: dict[str, Any], boxes: list[str], cells: Cells | None) -> Draft:
    entries = _list(fields, "scenarios")
    check_table_size(len(entries), len(boxes))
    weighted = any(isinstance(entry, dict) and "weight" in entry for entry in entries)
    names, rows = [], []
    for row, entry in enumerate(entries):
        check_keys(entry, ("name", "weight", "values", "class"), f"row {row + 1} of the scenarios")
        names.append(str(check_scalar(entry.get("name", ""), f'row {row + 1} of the scenarios: "name"')))
        try:
            if weighted and "weight" not in entry:
                raise InputError('has no "weight", but other scenarios have one')
            check_scalar(entry.get("weight", 1), '"weight"')
            for name in entry["class"] if isinstance(entry.get("class"), list) else [entry.get("class", "")]:
                check_scalar(name, '"class"')
            if cells is None:
                rows.append(_values(entry.get("values"), boxes, fields["format"] == VARIANT_FORMAT))
        except InputError as error:
            raise CellError(str(error), row, names[-1]) from None
    weights = [entry["weight"] for entry in entries] if weighted else None
    classes = [entry.get("class") for entry in entries] if any("class" in entry for entry in entries) else None
    return Draft(cells or rows, scenarios=names, weights=weights, classes=classes)


def _values(values: object, boxes: list[str], may_list: bool) -> list[Any]:
    if not isinstance(values, list):
        raise InputError('needs "values": a list with an entry for each box')
    if len(values) != len(boxes):
        raise InputError(f"has {len(values)} values for {len(boxes)} boxes")
    if set(map(type, values)) <= {str, int}:
        return values
    read = cell_from_json if may_list else check_scalar
    return [read(value, f"the value in column {excerpt(box)}") for box, value in zip(boxes, values, strict=True)]
