"""Objects as plain data, and whether today's object still has all that the release's had.

In the data, the key `.cost` is an attribute, `.solve()` a signature, and any other key that of a mapping.
"""

import inspect
import json
import math
from collections.abc import Mapping
from fractions import Fraction
from functools import cache
from pathlib import Path
from types import ModuleType

import numpy as np

HERE = Path(__file__).resolve().parent

# These must be there, and their values may change.
FREE = {
    *("seconds", "median_seconds", "states", "engine", "certificate_steps", "solver_status"),  # how a run went
    *("variables", "constraints", "nonzeros", "text"),  # how a programme is written down
    *("policy", "optimal_policy", "order", "boxes_used", "held_out"),  # the choice among equally good policies
    *("notices", "description", "caveat", "error", "message", "guarantee"),  # wording
    *("run", "run_mixture", "run_fixed_order", "space", "case", "source", "read"),  # private code
}
# These lists may gain items.
GROWING = {"methods", "families", "problems", "options", "findings", "summary"}
# What stands for an object inside another. Each class is recorded whole elsewhere.
BRIEF = {
    "Problem": ("kind", "boxes", "costs", "weights"),
    "Mixture": ("kind", "boxes", "costs", "weights"),
    "Verdict": ("cost", "lower_bound", "upper_bound", "optimal"),
    "Result": ("method", "status", "cost"),
}


@cache
def released(name):
    """A file of recorded/."""
    return json.loads((HERE / "recorded" / f"{name}.json").read_text("utf-8"))


def record(value, signed, inside=False):
    """Plain data. `signed` gathers the classes whose signatures are recorded already."""
    value = _simplified(value)
    if value is None or isinstance(value, int | float | str):
        return value
    if isinstance(value, Mapping):
        return {key: None if _is_free(key, item) else record(item, signed, True) for key, item in value.items()}
    if isinstance(value, list) or type(value) is tuple:
        return [record(item, signed, inside) for item in value]
    name = value.__name__ if isinstance(value, ModuleType) else type(value).__name__
    public = [key for key in getattr(value, "__all__", dir(value)) if key[0] != "_" and not hasattr((), key)]
    if inside and name in BRIEF:
        return {f".{key}": record(getattr(value, key), signed, True) for key in BRIEF[name]}
    data = {}
    for key in public:
        if _is_free(key, item := getattr(value, key)):
            data[f".{key}"] = None
        elif not callable(item):
            data[f".{key}"] = record(item, signed, True)
        elif name not in signed:
            data[f".{key}()"] = _parameters(item)
    signed.add(name)
    return data


def _is_free(key, item):
    # A method's `summary` is wording and its `bound` may name private code; elsewhere both hold figures.
    return key in FREE or (key in ("summary", "bound") and isinstance(item, str) and not item[:1].isdigit())


def losses(then, now, place=""):
    """Each way in which `now` falls short of the record `then`. What `now` adds is no loss."""
    now = _simplified(now)
    if isinstance(then, dict):
        for key, item in then.items():
            yield from _member_losses(key, item, now, f"{place}{key}" if key[:1] == "." else f"{place}[{key!r}]")
    elif isinstance(then, list):
        if not isinstance(now, list | tuple) or len(now) != len(then):
            yield f"{place} had {len(then)} items, and is {now!r}"
        else:
            for at, (old, new) in enumerate(zip(then, now, strict=True)):
                yield from losses(old, new, f"{place}[{at}]")
    elif isinstance(then, float) and isinstance(now, int | float):
        if not math.isclose(then, now, rel_tol=1e-9):
            yield f"{place} was {then!r}, and is {now!r}"
    elif then != now or isinstance(then, bool) != isinstance(now, bool):
        yield f"{place} was {then!r}, and is {now!r}"


def _member_losses(key, then, owner, place):
    name = key.removeprefix(".").removesuffix("()")
    try:
        now = getattr(owner, name) if key[:1] == "." else owner[key]
    except (AttributeError, LookupError, TypeError):
        yield f"{place} is gone"
        return
    if key.endswith("()"):
        yield from _signature_losses(then, _parameters(now), place)
    elif name in FREE or (then is None and name in ("summary", "bound")):
        return
    elif name in GROWING and isinstance(then, list):
        for at, old in enumerate(then):
            yield from min((list(losses(old, new, f"{place}[{at}]")) for new in now), key=len, default=[place])
    else:
        yield from losses(then, now, place)


def _simplified(value):
    if isinstance(value, Fraction):
        return repr(value)
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, set | frozenset):
        return sorted(value)
    if isinstance(value, Mapping):
        return {key if isinstance(key, str) else repr(key): item for key, item in value.items()}
    return value


def _parameters(function):
    """Like `["path", "problem=None", "*", "cost=None"]`. What `**options` takes is tested by calls."""
    if isinstance(function, type) and issubclass(function, Exception):
        return []
    words = []
    for one in inspect.signature(function).parameters.values():
        if one.kind is one.KEYWORD_ONLY and "*" not in words:
            words.append("*")
        if one.kind not in (one.VAR_KEYWORD, one.VAR_POSITIONAL):
            name = f"/{one.name}" if one.kind is one.POSITIONAL_ONLY else one.name
            words.append(name if one.default is one.empty else f"{name}={one.default!r}")
    return words


def _signature_losses(then, now, place):
    """A parameter keeps its name, its default and its position, if it had one. A new one needs a default."""
    positional = then[: then.index("*")] if "*" in then else then
    for at, old in enumerate(then):
        candidates = now[at : at + 1] if old in positional else now
        if old != "*" and not any(old in (new, new.partition("=")[0]) for new in candidates):
            yield f"{place} took {old} in {then}, and takes {now}"
    yield from (f"{place} now needs {new}" for new in now if "=" not in new and new not in (*then, "*"))
