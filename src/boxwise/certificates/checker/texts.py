"""JSON's values, and exact numbers as text."""

import math
import re
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

from .refusals import Rejected, require, shown

MAX_DIGITS = 50_000
INF: Any = math.inf  # only ever compared or counted down, so all arithmetic is exact


def fields(value: Any, what: str, needed: str, optional: str = "") -> Any:
    require(isinstance(value, dict) and value.keys() >= set(needed.split()), f"{what} needs the fields: {needed}")
    if unknown := value.keys() - f"{needed} {optional}".split():
        raise Rejected(f"{what} has the unknown field {shown(min(unknown))}")
    return value


def listed(value: Any, what: str) -> Any:
    require(isinstance(value, list), f"{what} must be a list")
    return value


def is_index(value: Any, count: int) -> bool:
    return type(value) is int and 0 <= value < count


def number(value: Any, signed: bool = False) -> Fraction:
    text = str(value) if type(value) in (str, int) and len(str(value)) <= 2 * MAX_DIGITS else ""
    if not (match := re.fullmatch("(-?[0-9]+)(?:/([1-9][0-9]*))?", text)) or (text[0] == "-" and not signed):
        raise Rejected(f'{shown(value) if text else "a field"} is no number "p" or "p/q" of at least 0')
    return Fraction(int(Decimal(match[1])), int(Decimal(match[2] or 1)))  # int() alone refuses long numbers


def denominator(values: Iterable[Fraction]) -> int:
    common = 1
    for each in {value.denominator for value in values if value != INF}:
        common = math.lcm(common, each)
        require(common.bit_length() < 3 * MAX_DIGITS, "the numbers' common denominator is too long")
    return common


def exact(value: Fraction) -> str:
    return "inf" if value == INF else f"{Decimal(value.numerator)}/{Decimal(value.denominator)}".removesuffix("/1")
