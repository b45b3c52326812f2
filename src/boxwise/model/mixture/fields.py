"""Checks on a mixture's components. Every error names the component and the box."""

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import Any, Final, TypeAlias

from boxwise.model.errors import CellError, InputError, excerpt
from boxwise.model.fields import parse_weights
from boxwise.model.numbers import Value, format_decimal, parse_finite, parse_signed, parse_value

ROUNDING: Final = Fraction(1, 100_000)  # how far from 1 a box's probabilities may sum

Distribution: TypeAlias = dict[Value, Fraction]


def component_name(index: int, name: object = None) -> str:
    """A component's name: `c0, c1, ...` by default."""
    return ("" if name is None else str(name).strip()) or f"c{index}"


def place(index: int, name: str, box: str | None = None) -> str:
    """Where an error is, for its message."""
    return f"component {index + 1} ({excerpt(name)})" + ("" if box is None else f", box {excerpt(box)}")


def as_list(items: object, what: str) -> list[Any]:
    """The items, if they are a list or the like."""
    if isinstance(items, str | bytes | Mapping) or not isinstance(items, Iterable):
        raise InputError(f"{what} must be a list, not {type(items).__name__}")
    return list(items)


def parse_component_weights(weights: Iterable[Any] | None, names: Sequence[str]) -> tuple[int, ...]:
    """The weights as smallest whole numbers."""
    try:
        return parse_weights(weights, names)
    except CellError as error:
        index = error.row or 0
        raise InputError(f"{place(index, names[index])}: weight: {error.cause}") from None


def parse_distribution(raw: Any, where: str, maximize: bool) -> tuple[Distribution, bool]:
    """One box in one component, without its impossible values, and whether it had to be rescaled."""
    try:
        chances = _chances(raw, maximize)
    except InputError as error:
        raise type(error)(f"{where}: {error}") from None
    total = sum(chances.values(), Fraction(0))
    if abs(total - 1) > ROUNDING:
        raise InputError(
            f"{where}: the probabilities sum to {format_decimal(total, 9)}, not 1 "
            f"(rounding of up to {format_decimal(ROUNDING)} is allowed)"
        )
    return {value: chance / total for value, chance in chances.items() if chance}, total != 1


def _chances(raw: Any, maximize: bool) -> Distribution:
    if not hasattr(raw, "items"):
        raise InputError(
            f'expected values with their probabilities, as in {{"0": "1/4", "9": "3/4"}}, not {excerpt(raw)}'
        )
    chances: Distribution = {}
    for key, chance in raw.items():
        value = parse_signed(key) if maximize else parse_value(key)
        if maximize and isinstance(value, float):
            raise InputError("a reward must be finite")
        if value in chances:
            raise InputError(f"the value {excerpt(key)} stands twice")
        if isinstance(chance, bool):
            raise InputError(f"the probability of {excerpt(key)}: {chance} is not a number")
        try:
            chances[value] = parse_finite(chance)
        except InputError as error:
            raise InputError(f"the probability of {excerpt(key)}: {error}") from None
    return chances
