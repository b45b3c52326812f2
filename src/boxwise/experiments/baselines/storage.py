"""The files `boxwise-baselines/1` and `boxwise-worst-cases/1`. An entry a line keeps changes readable."""

from __future__ import annotations

import json
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Final, TypeAlias

from boxwise.generators.families import FAMILIES
from boxwise.io.documents.parsing import check_format, check_keys, check_scalar, json_type, parse_json
from boxwise.io.files import write_atomically
from boxwise.model.errors import InputError, excerpt
from boxwise.model.kinds import kind_named
from boxwise.model.numbers import parse_finite

Entry: TypeAlias = dict[str, Any]
Place: TypeAlias = str | os.PathLike[str]

BASELINES_FORMAT: Final = "boxwise-baselines/1"
WORST_CASES_FORMAT: Final = "boxwise-worst-cases/1"

# A wheel holds baselines/ inside the package. In a checkout, and so in an editable install, it stands beside src/.
_PACKAGE = Path(__file__).parents[2]
_FOLDER = (_PACKAGE if (_PACKAGE / "baselines").is_dir() else _PACKAGE.parent.parent) / "baselines"
INSTALLED: Final = _FOLDER / "baselines.json"
WORST_CASES: Final = _FOLDER / "worst-cases.json"

_REQUIRED = ("name", "problem", "mixture", "rows", "boxes", "sha256", "quick", "optimum", "fixed_order", "costs")
_MAX_BYTES = 1 << 26


def baselines_file(place: Place) -> Path:
    """The file itself if its name ends in .json, or else the one in this folder."""
    if not isinstance(place, str | os.PathLike):
        raise InputError(f"expected the path of a baselines file or folder, not {type(place).__name__}")
    path = Path(place)
    return path if path.is_file() or (path.suffix == ".json" and not path.is_dir()) else path / INSTALLED.name


def read_entries(place: Place | None = None) -> list[Entry]:
    """The checked entries of a baselines file, by default the installed one."""
    return _read(INSTALLED if place is None else baselines_file(place), BASELINES_FORMAT, "baselines", _check_entry)


def read_worst_cases() -> list[Entry]:
    """The instances that hunts have found: each a `name`, the keywords of its `hunt`, its `ratio` and `instance`."""
    return _read(WORST_CASES, WORST_CASES_FORMAT, "cases", lambda _: None)


def write_entries(entries: Iterable[Entry], path: Place) -> None:
    _write(path, BASELINES_FORMAT, "baselines", entries)


def write_worst_cases(cases: Iterable[Entry], path: Place) -> None:
    _write(path, WORST_CASES_FORMAT, "cases", cases)


def _write(path: Place, name: str, key: str, entries: Iterable[Entry]) -> None:
    lines = ",\n".join(json.dumps(entry, separators=(",", ":")) for entry in entries)
    write_atomically(path, f'{{"format":"{name}","{key}":[\n{lines}\n]}}\n')


def _read(path: Path, name: str, key: str, check: Callable[[Entry], None]) -> list[Entry]:
    try:
        with open(path, "rb") as file:
            content = file.read(_MAX_BYTES + 1)
        if len(content) > _MAX_BYTES:
            raise InputError(f"the file is past the limit of {_MAX_BYTES >> 20} MB")
        document = check_keys(check_format(parse_json(content.decode("utf-8-sig")), name), ("format", key), "the file")
        if not isinstance(entries := document.get(key), list):
            raise InputError(f'"{key}" must be a list')
        for number, entry in enumerate(entries, 1):
            try:
                check(entry)
            except InputError as error:
                raise InputError(f"entry {number}: {error}") from None
        if twice := [name for name, count in Counter(entry["name"] for entry in entries).items() if count > 1]:
            raise InputError(f"the name {excerpt(twice[0])} stands twice")
    except OSError as error:
        raise InputError(f"{path}: cannot read: {error.strerror or error}") from None
    except UnicodeDecodeError:
        raise InputError(f"{path}: the text is not UTF-8") from None
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return entries


def _check_entry(entry: Entry) -> None:
    check_keys(entry, (*_REQUIRED, "recipe", "hunt", "instance"), "it")
    if missing := [key for key in _REQUIRED if key not in entry]:
        raise InputError(f'it has no "{missing[0]}"')
    types = {"name": str, "mixture": bool, "rows": int, "boxes": int, "sha256": str, "quick": bool, "costs": dict}
    for key, wanted in (types | {"hunt": dict}).items():
        if key in entry and type(entry[key]) is not wanted:
            raise InputError(f'"{key}" cannot be {json_type(entry[key])}')
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,199}", entry["name"]):  # it becomes a file's name
        raise InputError(f"the name {excerpt(entry['name'])} may hold only letters, digits, - and _")
    kind_named(entry["problem"])
    known = {"optimum": entry["optimum"]} | (
        {} if entry["fixed_order"] is None else {"fixed_order": entry["fixed_order"]}
    )
    for what, number in (*known.items(), *entry["costs"].items()):
        parse_finite(check_scalar(number, excerpt(what)), excerpt(what))
    if ("recipe" in entry) == ("instance" in entry):
        raise InputError('it needs either a "recipe" or an "instance"')
    if "recipe" in entry:
        _check_recipe(check_keys(entry["recipe"], ("family", "parameters", "seed"), "its recipe"))


def _check_recipe(recipe: Entry) -> None:
    family, parameters = FAMILIES.get(str(recipe.get("family"))), recipe.get("parameters")
    if family is None or family.required:  # a family that reads files would make the values depend on them
        raise InputError(f"its recipe cannot have the family {excerpt(recipe.get('family'))}")
    check_scalar(recipe.get("seed"), "its seed")
    for name, value in check_keys(parameters, ("problem", *family.parameters), "its parameters").items():
        check_scalar(value, f"its parameter {name!r}")
