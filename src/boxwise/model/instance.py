"""What a table and a mixture have in common."""

from __future__ import annotations

import copy
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

from boxwise.model.errors import InputError
from boxwise.model.kinds import kind_named, name_kinds
from boxwise.model.kinds.base import Kind
from boxwise.model.kinds.inspection import OptionalInspection
from boxwise.model.numbers import Value, parse_finite
from boxwise.model.variants import MAX_DEPTH, OPTIONAL_INSPECTION, Depth, parse_depth

_INSPECTING = OptionalInspection()


class Instance:
    """Boxes with costs, outcomes by their codes, and a kind of problem that says what stopping costs."""

    kind: str
    threshold: Fraction | None
    ceiling: Fraction | None  # with `maximize`, the largest reward
    boxes: tuple[str, ...]
    costs: tuple[Fraction, ...]
    masses: tuple[int, ...]  # the weights as smallest whole numbers
    labels: tuple[str, ...]
    values: tuple[Value, ...]
    notices: tuple[str, ...]
    max_depth: Depth | None = None
    optional_inspection: bool = False
    preparation: dict[str, Any] | None = None  # what scoring on other rows must repeat: `cost`, `round`, `bins`
    reading: dict[str, Any] | None = None  # the options that reshaped the source, for the record

    @property
    def stopping(self) -> Kind:
        """The object behind the name `kind`."""
        return _INSPECTING if self.optional_inspection else kind_named(self.kind)

    @property
    def variants(self) -> frozenset[str]:
        """The variants that it uses, by the names of their flags."""
        used = {MAX_DEPTH: self.max_depth is not None, OPTIONAL_INSPECTION: self.optional_inspection}
        return frozenset(variant for variant, is_used in used.items() if is_used)

    def variant_terms(self) -> dict[str, Any]:
        """The keys that documents give to those of its variants that are no part of the table."""
        terms = {"max_depth": self.max_depth, "optional_inspection": self.optional_inspection or None}
        return {key: value for key, value in terms.items() if value is not None}

    @property
    def depth_cap(self) -> int | None:
        """The most boxes that a path may open. `least` is no cap until `solve` has put its number in its place."""
        return self.max_depth if isinstance(self.max_depth, int) else None

    def with_optional_inspection(self) -> Self:
        """The same instance, in which stopping may take an unopened box."""
        other = copy.copy(self)
        other._set_variants(self.max_depth, optional_inspection=True)
        return other

    def with_max_depth(self, max_depth: int | str | None) -> Self:
        """The same instance under another cap on depth."""
        other = copy.copy(self)
        other.max_depth = parse_depth(max_depth)
        return other

    @cached_property
    def weights(self) -> tuple[Fraction, ...]:
        """The probability of each scenario, or of each component of a mixture."""
        total = sum(self.masses)
        return tuple(Fraction(mass, total) for mass in self.masses)

    @property
    def start_price(self) -> Value:
        """What stopping costs before any box is open; `inf` where it is not allowed."""
        return self.stopping.start_price(self)

    def price(self, code: int) -> Value:
        """What stopping costs once this outcome, and no better one, was seen."""
        return self.stopping.price(self, code)

    def _set_kind(self, name: str, threshold: object, maximize: bool) -> None:
        kind = kind_named(name)
        if maximize and not kind.pays_value:
            raise InputError(f"only {name_kinds(lambda k: k.pays_value)} has rewards to maximize, not `{name}`")
        self.kind, self.threshold = name, parse_threshold(kind, threshold)
        self.optional_inspection = self.optional_inspection and kind.pays_value

    def _set_variants(self, max_depth: object, optional_inspection: bool) -> None:
        if optional_inspection and not self.stopping.pays_value:
            raise InputError(f"--optional-inspection belongs to `{_INSPECTING.name}`, not to `{self.kind}`")
        self.max_depth, self.optional_inspection = parse_depth(max_depth), bool(optional_inspection)


def parse_threshold(kind: Kind, threshold: object) -> Fraction | None:
    """The threshold, which a kind that can give up needs and the others refuse."""
    if kind.gives_up and threshold is None:
        raise InputError(f"the `{kind.name}` problem needs a threshold (--threshold T)")
    if not kind.gives_up and threshold is not None:
        raise InputError(f"a threshold belongs to the `threshold` problem (--problem threshold), not to `{kind.name}`")
    return None if threshold is None else parse_finite(threshold, "threshold")


def check_instance(problem: object) -> None:
    """Refuse what is neither a table nor a mixture."""
    if not isinstance(problem, Instance):
        raise InputError(f"expected a Problem or a Mixture, not {type(problem).__name__}")
