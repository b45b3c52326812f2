"""What `compare` hands back."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, Final, NamedTuple

from boxwise.model.numbers import INF, Value, format_exact
from boxwise.model.solution import Result

COMPARISON_FORMAT: Final = "boxwise-comparison/1"


class Ratio(NamedTuple):
    """An exact interval that holds a ratio. It is a point where the optimum is proved. 0/0 counts as 1."""

    low: Value
    high: Value

    @classmethod
    def of(cls, least: Fraction, most: Fraction, optimum: Result) -> Ratio:
        """The ratio to an optimum of a cost that lies between `least` and `most`."""
        return cls(_quotient(least, optimum.cost), _quotient(most, optimum.lower_bound or Fraction(0)))

    @property
    def exact(self) -> Value | None:
        """The ratio itself, if it is known."""
        return self.low if self.low == self.high else None

    def to_json(self) -> str | list[str]:
        """An exact string, or the two ends."""
        return format_exact(self.low) if self.low == self.high else [format_exact(end) for end in self]


def _quotient(top: Fraction, bottom: Fraction) -> Value:
    return top / bottom if bottom else INF if top else Fraction(1)


@dataclass(frozen=True)
class Measured:
    """One method's result. `ratio` is to the adaptive optimum, and `bound` the number that `guarantee` gives here."""

    result: Result
    ratio: Ratio
    guarantee: str
    against: str
    bound: float | None
    fixed_order_ratio: Ratio | None

    def to_json(self) -> dict[str, Any]:
        """The result's document, with the ratios and the guarantee."""
        document = self.result.to_json()
        policy = document.pop("policy")
        return document | {
            "ratio": self.ratio.to_json(),
            "ratio_bounds": [format_exact(end) for end in self.ratio],
            "fixed_order_ratio": self.fixed_order_ratio and self.fixed_order_ratio.to_json(),
            "guarantee": self.guarantee,
            "against": self.against,
            "guaranteed_ratio": self.bound,
            "policy": policy,
        }


@dataclass(frozen=True)
class Comparison:
    """The optima, and the methods measured against them, cheapest first. Index it by a method's name.

    `skipped` holds the reason for each method that would blow up or does not fit, and `failed` what went
    wrong in a user's own function.
    """

    optimum: Result
    fixed_order: Result | None
    methods: tuple[Measured, ...]
    skipped: Mapping[str, str] = field(default_factory=dict)
    failed: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[str, ...] = ()

    @property
    def adaptivity_gap(self) -> Ratio | None:
        """The fixed-order optimum over the adaptive one."""
        if self.fixed_order is None:
            return None
        gap = Ratio.of(self.fixed_order.lower_bound or Fraction(0), self.fixed_order.cost, self.optimum)
        return Ratio(max(gap.low, Fraction(1)), gap.high)

    def __getitem__(self, name: str) -> Measured:
        return {measured.result.method: measured for measured in self.methods}[name]

    def to_json(self) -> dict[str, Any]:
        """The `boxwise-comparison/1` document."""
        return {
            "format": COMPARISON_FORMAT,
            "optimum": self.optimum.to_json(),
            "methods": [measured.to_json() for measured in self.methods],
            "fixed_order": self.fixed_order and self.fixed_order.to_json(),
            "adaptivity_gap": self.adaptivity_gap and self.adaptivity_gap.to_json(),
            "skipped": [{"method": name, "reason": reason} for name, reason in self.skipped.items()],
            "failed": [{"method": name, "reason": reason} for name, reason in self.failed.items()],
        }

    def __repr__(self) -> str:
        return f"<Comparison of {len(self.methods)} methods with {self.optimum!r}>"

    def __str__(self) -> str:
        from boxwise.experiments.compare.text import comparison_text  # which imports this module

        return comparison_text(self)
