"""The `components` of a `boxwise-instance/1` document."""

from typing import Any

from boxwise.model.errors import InputError, excerpt
from boxwise.model.mixture.fields import component_name, place
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.numbers import format_exact

_KEYS = ("name", "weight", "boxes")


def components_to_json(mixture: Mixture) -> list[dict[str, Any]]:
    """Each component with its weight and distributions, and its name if it was given one."""
    return [
        ({} if name == component_name(j) else {"name": name})
        | {
            "weight": format_exact(weight),
            "boxes": [
                {label: format_exact(chance) for label, chance in mixture.distribution(j, box).items()}
                for box in range(len(mixture.boxes))
            ],
        }
        for j, (name, weight) in enumerate(zip(mixture.names, mixture.weights, strict=True))
    ]


def mixture_from_json(components: object, kind: str, **terms: Any) -> Mixture:
    """The mixture with these parsed `components`, and these keywords. Weights are equal if none is given."""
    if not isinstance(components, list):
        raise InputError('"components" must be a list of objects, each with "weight" and "boxes"')
    weighted = any(isinstance(component, dict) and "weight" in component for component in components)
    for index, component in enumerate(components):
        _check_component(index, component, weighted)
    return Mixture(
        [component["boxes"] for component in components],
        kind,
        weights=[component["weight"] for component in components] if weighted else None,
        names=[component.get("name") for component in components],
        **terms,
    )


def _check_component(index: int, component: object, weighted: bool) -> None:
    name = component.get("name") if isinstance(component, dict) else None
    where = place(index, component_name(index, name))
    if not isinstance(component, dict) or not isinstance(component.get("boxes"), list):
        raise InputError(f'{where}: expected an object with a list "boxes"')
    if unknown := component.keys() - set(_KEYS):
        raise InputError(f"{where}: unknown key {excerpt(min(unknown))}; a component has {', '.join(_KEYS)}")
    if isinstance(name, bool | list | dict):
        raise InputError(f'{where}: "name" must be text')
    if weighted and "weight" not in component:
        raise InputError(f'{where}: has no "weight", but other components have one')
    if isinstance(component.get("weight"), bool):
        raise InputError(f"{where}: weight: {component['weight']} is not a number")
