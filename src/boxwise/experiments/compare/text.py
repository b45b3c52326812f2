"""A comparison, and the list of methods, as tables for people."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from fractions import Fraction
from math import ceil, floor

from boxwise.experiments.compare.results import Comparison, Measured, Ratio
from boxwise.model import text
from boxwise.model.numbers import Value, format_decimal, format_exact
from boxwise.model.solution import Result
from boxwise.model.text import printable
from boxwise.registry.method import Method

_LONGEST_FRACTION = 23
_PLACES = 4


def comparison_text(comparison: Comparison) -> str:
    """The optima, a line for each method, and those that gave no result."""
    optimum, fixed_order, gap = comparison.optimum, comparison.fixed_order, comparison.adaptivity_gap
    top = [["optimum", _optimum_text(optimum)]]
    if fixed_order is not None and gap is not None:
        exact = _fraction(gap.exact)
        top += [["fixed-order optimum", _optimum_text(fixed_order)]]
        top += [["adaptivity gap", _ratio_text(gap) + f" = {exact}" * ("/" in exact)]]
    if optimum.reward is not None and optimum.problem.ceiling is not None:
        ceiling = format_decimal(optimum.problem.ceiling)
        top += [["best reward found", f"{format_decimal(optimum.reward)}; a cost is {ceiling} less the reward"]]
    blocks = [aligned(top)]
    if comparison.methods:
        lines = [["method", "cost", "ratio", "exact ratio", "seconds", "bound", "guarantee"]]
        lines += map(_line, comparison.methods)
        if optimum.status != "optimal":
            lines = [line[:3] + line[4:] for line in lines]
        blocks.append(aligned(lines, right=range(1, len(lines[0]) - 1)))
    blocks += [_reasons("skipped", comparison.skipped), _reasons("failed", comparison.failed)]
    return "\n\n".join(filter(None, blocks))


def methods_text(methods: Iterable[Method]) -> str:
    """A line for each method."""
    lines = [["method", "problems", "guarantee", "against", "what it does"]]
    for method in methods:
        problems = "all" if len(method.problems) == 4 else ", ".join(method.problems)
        served = problems if method.run else f"{problems} (mixtures)"
        lines.append([method.name, served, method.guarantee, method.against, method.summary])
    legend = "m is the number of scenarios, a the oracle's ratio, and `against` the optimum that a guarantee speaks of."
    return f"{aligned(lines)}\n\n{legend}"


def aligned(lines: Sequence[Sequence[str]], right: Collection[int] = ()) -> str:
    """Cells in columns, flush left but for the columns `right`."""
    return "\n".join(text.aligned(lines, "", right))


def _optimum_text(result: Result) -> str:
    if result.status == "optimal":
        exact = _fraction(result.cost)
        return format_decimal(result.cost) + f" = {exact}" * ("/" in exact) + f"  (proved, {result.seconds:.2f} s)"
    interval = f"{format_decimal(result.lower_bound or 0)} to {format_decimal(result.cost)}"
    return f"{interval}  (not proved: {result.stopped_by or 'stopped'} after {result.seconds:.1f} s)"


def _line(measured: Measured) -> list[str]:
    result, guarantee = measured.result, measured.guarantee
    bound = "-" if measured.bound is None else f"{measured.bound:.4g}"
    if measured.against == "fixed-order":
        reached = measured.fixed_order_ratio
        guarantee += " against fixed order" + (f" (ratio {_ratio_text(reached)})" if reached else "")
    ratio, exact = _ratio_text(measured.ratio), _fraction(measured.ratio.exact) or "(see --json)"
    return [result.method, format_decimal(result.cost), ratio, exact, f"{result.seconds:.2f}", bound, guarantee]


def _ratio_text(ratio: Ratio) -> str:
    """Rounded so that an interval still holds the ratio, and so that only 1 prints as 1.0000."""
    if ratio.low != ratio.high:
        return f"{_rounded(ratio.low, floor)} to {_rounded(ratio.high, ceil)}"
    return _rounded(ratio.low, ceil if 1 < ratio.low < 1 + Fraction(1, 10**_PLACES) else round)


def _rounded(value: Value, rounding: Callable[[Fraction], int]) -> str:
    if not isinstance(value, Fraction) or value >= 10**9:
        return format_decimal(value)
    whole, places = divmod(rounding(value * 10**_PLACES), 10**_PLACES)
    return f"{whole}.{places:0{_PLACES}}"


def _fraction(value: Value | None) -> str:
    text = "" if value is None else format_exact(value)
    return text if len(text) <= _LONGEST_FRACTION else ""


def _reasons(title: str, reasons: Mapping[str, str]) -> str:
    names: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        names.setdefault(reason, []).append(name)
    lines = [printable(f"  {', '.join(alike)}: {reason}") for reason, alike in names.items()]
    return "\n".join([title, *lines]) if lines else ""
