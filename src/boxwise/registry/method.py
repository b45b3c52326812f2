"""The registration of a method. Its code is named, not imported, so that start-up stays quick."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from typing import Any, TypeAlias

Target: TypeAlias = str | Callable[..., Any]


@dataclass(frozen=True)
class Method:
    """A named way to get a policy.

    Each target is a function or its `"module:function"`. It takes the problem and those of `options`
    that the caller gave, as keywords, and returns a `Policy` or a `Solution`. If `options` names `budget`,
    it always gets the run's `Budget`. With no `run_mixture`, a mixture is expanded to a table.
    """

    name: str
    problems: tuple[str, ...]
    run: Target | None
    summary: str = ""
    guarantee: str = "none"
    against: str = "adaptive"  # or "fixed-order": the optimum that the guarantee speaks of
    exact: bool = False
    options: tuple[str, ...] = ()
    run_mixture: Target | None = None
    run_fixed_order: Target | None = None
    bound: Target | None = None  # problem -> the ratio guaranteed on it (a float), or None where there is none
    variants: tuple[str, ...] = ()  # those that it runs on, such as "classes"
    guaranteed_variants: tuple[str, ...] = ()  # those for which `guarantee` and `bound` still hold
    starts_greedy: bool = False  # `solve` gives an exact method `improve`, which is that of `approx.rivals.Rivals`

    def guarantees(self, variants: frozenset[str]) -> bool:
        """Whether its guarantee speaks of an instance with these variants."""
        return variants <= set(self.variants if self.exact else self.guaranteed_variants)


def load_target(target: Target) -> Callable[..., Any]:
    """The function that a registration names."""
    if not isinstance(target, str):
        return target
    module, _, name = target.partition(":")
    function: Callable[..., Any] = getattr(import_module(module), name)
    return function
