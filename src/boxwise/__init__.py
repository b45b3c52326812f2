"""Provably optimal adaptive search policies, and approximations measured against them.

The names below are the public interface. Each loads on first use, so that start-up stays quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

_HOMES = {
    "Problem": "core.problem",
    "Mixture": "core.mixture",
    "Policy": "core.policy",
    "Node": "core.policy",
    "State": "core.growth",
    "grow_policy": "core.growth",
    "Evaluation": "core.evaluation",
    "evaluate": "core.evaluation",
    "Result": "core.result",
    "InputError": "core.errors",
    "InfeasiblePolicy": "core.errors",
    "NotApplicable": "core.errors",
    "TooLarge": "core.errors",
    "load": "io.loading",
    "save": "io.saving",
    "solve": "solving",
    "methods": "registry",
    "compare": "experiments.comparison",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    pass


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'boxwise' has no attribute {name!r}")
    value = globals()[name] = getattr(import_module(f"boxwise.{_HOMES[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
