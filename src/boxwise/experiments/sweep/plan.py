"""The `boxwise-sweep/1` plan: families by sizes by seeds by methods. It names things, and never imports code."""

from __future__ import annotations

import math
import os
import re
import tomllib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from numbers import Real
from typing import Any, Final, TypeAlias

from boxwise.generators.families import FAMILIES, Family
from boxwise.generators.variants import VARIANT_PARAMETERS
from boxwise.io.sources import unicode_text
from boxwise.model.budget import Budget
from boxwise.model.errors import InputError, TooLarge, excerpt
from boxwise.registry.lookup import find_method, methods, registered_method
from boxwise.registry.method import Method

PLAN_FORMAT: Final = "boxwise-sweep/1"
OPTIMUM: Final = "search"
MAX_CASES: Final = 1_000_000
_MAX_PLAN_BYTES = 1 << 20
_AXES = ("sizes", "seeds", "methods")
_KEYS = ("format", "families", *_AXES, "parameters", "time_limit", "memory_limit", "optimum")
_FOR_ALL = ("problem", *VARIANT_PARAMETERS)
_SIZE_PARAMETERS = ("scenarios", "levels", "colours", "digits", "boxes")

OwnMethod: TypeAlias = str | Method | Callable[..., Any]
Settings: TypeAlias = tuple[tuple[str, Any], ...]


@dataclass(frozen=True)
class Recipe:
    """One instance. `size` and `others` together are the family's parameters."""

    family: str
    size: Settings
    others: Settings
    seed: int


@dataclass(frozen=True)
class Contender:
    """A method with its options. Its label stands for it in the results."""

    label: str
    method: str | Method = field(compare=False)
    options: Settings = field(default=(), compare=False)


@dataclass(frozen=True)
class Plan:
    """Each instance with its methods. Where the optimum is wanted, it comes first."""

    cases: dict[Recipe, list[Contender]]
    time_limit: float
    memory_limit: float
    own: tuple[str, ...]


def settings_text(settings: Settings) -> str:
    """`name=value` pairs, which identify a case across runs."""
    return " ".join(f"{name}={str(value).lower() if isinstance(value, bool) else value}" for name, value in settings)


def read_plan(source: str | os.PathLike[str] | Mapping[str, Any], own: Sequence[OwnMethod] = ()) -> Plan:
    """The plan in a TOML file or a mapping like it, with the caller's own methods added to every family."""
    extra = [_own_contender(method) for method in own]
    if len(set(extra)) < len(extra):
        raise InputError("two of your own methods have the same name")
    if isinstance(source, Mapping):
        return _plan(source, extra)
    try:
        return _plan(_read_toml(source), extra)
    except InputError as error:
        raise type(error)(f"{source}: {error}") from None


def _read_toml(path: str | os.PathLike[str]) -> dict[str, Any]:
    try:
        with open(path, "rb") as file:
            content = file.read(_MAX_PLAN_BYTES + 1)
        if len(content) <= _MAX_PLAN_BYTES:
            return tomllib.loads(unicode_text(content), parse_float=lambda text: text.replace("_", ""))
    except OSError as error:
        raise InputError(f"cannot read: {error.strerror or error}") from None
    except InputError:
        raise
    except (ValueError, RecursionError) as error:
        raise InputError(f"not valid TOML: {error}") from None
    raise TooLarge(f"a plan is past the limit of {_MAX_PLAN_BYTES:,} bytes")


def _plan(document: Mapping[str, Any], own: list[Contender]) -> Plan:
    if document.get("format", PLAN_FORMAT) != PLAN_FORMAT:
        raise InputError(f"unknown format {excerpt(document['format'])}; this version reads {PLAN_FORMAT!r}")
    _check_keys(document, _KEYS, "a plan")
    shared, optimum = document.get("parameters", {}), document.get("optimum", True)
    if not isinstance(shared, Mapping) or not isinstance(optimum, bool):
        raise InputError("`parameters` must be a table, and `optimum` true or false")
    entries = [_named(entry, "family") for entry in _listed(document.get("families", []), "families")]
    families = [_family(name) for name, _ in entries]
    _check_keys(shared, [*_FOR_ALL, *(name for family in families for name in family.parameters)], "`parameters`")
    cases: dict[Recipe, list[Contender]] = {}
    count = 0
    for family, (_, entry) in zip(families, entries, strict=True):
        _check_keys(entry, [*_AXES, *_FOR_ALL, *family.parameters], f"family {family.name!r}")
        axes = {axis: entry.pop(axis, document.get(axis)) for axis in _AXES}
        listed = [] if axes["methods"] in (None, []) else _listed(axes["methods"], "methods")
        if not listed and not own:
            raise InputError(f"family {family.name!r} has no `methods`; `boxwise methods` lists them")
        contenders = [*[Contender(OPTIMUM, OPTIMUM)] * optimum, *map(_contender, listed), *own]
        inherited = {name: value for name, value in shared.items() if name in (*_FOR_ALL, *family.parameters)}
        for recipe in _recipes(family, inherited | entry, axes["sizes"], axes["seeds"], len(contenders)):
            cases[recipe] = list(dict.fromkeys([*cases.get(recipe, ()), *contenders]))
            _check_count(count := count + len(contenders))
    limits = [_limit(document, "time_limit", 60), _limit(document, "memory_limit", 1_000)]
    Budget(limits[0], limits[1])
    return Plan(cases, limits[0], limits[1], tuple(c.label for c in own if c.method not in methods()))


def _recipes(family: Family, parameters: dict[str, Any], sizes: Any, seeds: Any, methods: int) -> Iterator[Recipe]:
    grid = [[(name, _scalar(name, v)) for v in _listed(parameters[name], name)] for name in sorted(parameters)]
    for problem in _listed(parameters.get("problem", family.problems[0]), "problem"):
        if problem not in family.problems:
            raise InputError(f"family {family.name!r} makes {', '.join(family.problems)}, not {excerpt(problem)}")
    sized = [()] if sizes is None else [_size(family, size) for size in _listed(sizes, "sizes")]
    drawn = _seeds(1 if seeds is None else seeds)
    _check_count(math.prod(map(len, grid)) * len(sized) * len(drawn) * methods)
    for others, size, seed in product(product(*grid), sized, drawn):
        yield Recipe(family.name, size, tuple(pair for pair in others if pair[0] not in dict(size)), seed)


def _size(family: Family, size: object) -> Settings:
    if isinstance(size, str) and re.fullmatch(r"\d{1,9} ?x ?\d{1,9}", size):
        size = [int(part) for part in size.split("x")]
    if isinstance(size, Mapping):
        _check_keys(size, list(family.parameters), f"a size of family {family.name!r}")
        return tuple((name, _scalar(name, size[name])) for name in family.parameters if name in size)
    numbers = list(size) if isinstance(size, list | tuple) else [size]
    if len(numbers) not in (1, 2) or not all(type(number) is int and number > 0 for number in numbers):
        raise InputError(f"a size is a whole number above 0, [scenarios, boxes] or a table, not {excerpt(size)}")
    first = "components" if "components" in family.parameters else "scenarios"
    names = [first, "boxes"] if len(numbers) == 2 else [n for n in _SIZE_PARAMETERS if n in family.parameters][:1]
    if not names or not set(names) <= set(family.parameters):
        takes = ", ".join(family.parameters)
        raise InputError(f"the size {excerpt(size)} does not fit family {family.name!r}; give a table of {takes}")
    return tuple(zip(names, numbers, strict=True))


def _seeds(seeds: object) -> Sequence[int]:
    if type(seeds) is int and seeds > 0:
        _check_count(seeds)
        return range(seeds)
    if isinstance(seeds, list | tuple | range) and seeds:
        _check_count(len(seeds))
        if all(type(seed) is int and 0 <= seed < 2**64 for seed in seeds):
            return seeds
    raise InputError(f"`seeds` is a count above 0, or a list of whole numbers from 0, not {excerpt(seeds)}")


def _family(name: str) -> Family:
    if name not in FAMILIES:
        raise InputError(f"unknown family {excerpt(name)}; choose from {', '.join(FAMILIES)}")
    return FAMILIES[name]


def _contender(entry: object) -> Contender:
    name, options = _named(entry, "method")
    method = _registered(name)
    allowed = [option for option in method.options if option != "budget"]
    _check_keys(options, [*allowed, "fixed_order", "polish"], f"method {name!r}")
    for option, value in options.items():
        if option in ("fixed_order", "polish") and not isinstance(value, bool):
            raise InputError(f"method {name!r}: `{option}` is true or false")
        if option == "oracle" or ":" in str(_scalar(option, value)):
            _registered(str(value))
    settings = tuple(sorted((option, value) for option, value in options.items() if value is not False))
    return Contender(f"{name} {settings_text(settings)}".strip(), name, settings)


def _registered(name: str) -> Method:
    if ":" in name:
        raise InputError(f"a plan never imports code; to run {excerpt(name, 80)}, pass it with --method")
    return registered_method(name)


def _own_contender(given: OwnMethod) -> Contender:
    method = find_method(given)
    clashes = method not in methods() and method.name in {known.name for known in methods()}
    return Contender(f"own:{method.name}" if clashes else method.name, method)


def _named(entry: object, what: str) -> tuple[str, dict[str, Any]]:
    rest = dict(entry) if isinstance(entry, Mapping) else {"name": entry}
    name = rest.pop("name" if "name" in rest else what, None)
    if not isinstance(name, str):
        raise InputError(f'a {what} is a name or a table with a name, as in {{ name = "..." }}, not {excerpt(entry)}')
    return name, rest


def _listed(value: object, key: str) -> list[Any]:
    listed = list(value) if isinstance(value, list | tuple | range) else [value]
    if not listed:
        raise InputError(f"`{key}` is missing or empty")
    return listed


def _scalar(name: str, value: object) -> object:
    if not isinstance(value, str | Real):
        raise InputError(f"`{name}` takes a number or a text, not {excerpt(value)}")
    return value


def _limit(document: Mapping[str, Any], key: str, default: float) -> float:
    try:
        return float(document.get(key, default))
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"`{key}` must be a number, not {excerpt(document[key])}") from None


def _check_keys(table: Mapping[str, Any], known: Sequence[str], what: str) -> None:
    for key in table:
        if key not in known:
            raise InputError(f"{what} has no key {excerpt(key)}; it takes {', '.join(dict.fromkeys(known))}")


def _check_count(cases: int) -> None:
    if cases > MAX_CASES:
        raise TooLarge(f"the plan is past the limit of {MAX_CASES:,} cases")
