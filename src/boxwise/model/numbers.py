"""Exact numbers: reading them, writing them, and scaling them to integers."""

import math
import re
from collections.abc import Iterable, Sequence
from datetime import timedelta
from decimal import Context, Decimal
from fractions import Fraction
from numbers import Integral, Real
from typing import Any, TypeAlias

import numpy as np

from boxwise.model.errors import InputError, TooLarge, excerpt
from boxwise.model.limits import MAX_COMMON_DENOMINATOR_DIGITS, MAX_DIGITS, MAX_EXPONENT

INF = math.inf
Value: TypeAlias = Fraction | float  # the only float is INF
Number: TypeAlias = int | float | str | Fraction | Decimal

_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")
_INFINITIES = {"inf", "+inf", "infinity", "+infinity", "∞"}
_SECONDS = {"W": "604800", "D": "86400", "h": "3600", "m": "60", "s": "1", "ms": "1e-3", "us": "1e-6", "ns": "1e-9"}
_TOO_LONG = 10**MAX_DIGITS
_BITS_A_DIGIT = math.log2(10)


def parse_value(raw: object) -> Value:
    """A number that is at least 0, or `INF`. A float stands for the decimal that it prints as."""
    value = parse_signed(raw)
    if (value if isinstance(value, float) else value.numerator) < 0:
        raise InputError(f"{excerpt(raw)} is negative")
    return value


def parse_signed(raw: object) -> Value:
    """A number of either sign, which may be infinite."""
    if isinstance(raw, str | float | Decimal):
        return _parse_text(str(raw).strip())
    if isinstance(raw, Fraction):
        return _within_digits(raw)
    if is_duration(raw):  # first, since numpy's counts as an integer
        return seconds(raw)
    if isinstance(raw, Integral | np.bool_):
        return _within_digits(Fraction(int(raw)))
    if isinstance(raw, Real):
        return _parse_text(str(raw))
    raise InputError("the number is missing" if raw is None else f"{excerpt(raw)} is not a number")


def is_duration(raw: object) -> bool:
    """Whether this is a length of time from Python, pandas or numpy."""
    return isinstance(raw, timedelta | np.timedelta64)


def seconds(duration: Any) -> Fraction:
    """A length of time in seconds, exactly."""
    if isinstance(duration, timedelta):
        whole = Fraction(duration.days * 86_400 + duration.seconds)
        return whole + Fraction(duration.microseconds * 1_000 + getattr(duration, "nanoseconds", 0), 10**9)
    unit, count = np.datetime_data(duration.dtype)
    if np.isnat(duration) or unit not in _SECONDS:
        raise InputError("the number is missing" if np.isnat(duration) else f"{excerpt(duration)} has no fixed length")
    return int(duration.astype(np.int64)) * count * Fraction(_SECONDS[unit])


def as_number(text: str) -> Value | None:
    """The number that a label spells, if it spells one."""
    try:
        return _parse_text(text)
    except InputError:
        return None


def parse_finite(raw: object, what: str | None = None) -> Fraction:
    """A finite number that is at least 0. `what` names it in an error."""
    try:
        value = parse_value(raw)
        if not isinstance(value, Fraction):
            raise InputError("must be finite")
    except InputError as error:
        raise InputError(f"{what}: {error}" if what else str(error)) from None
    return value


def _within_digits(value: Fraction) -> Fraction:
    if max(abs(value.numerator), value.denominator) >= _TOO_LONG:
        raise InputError(f"the number is past the limit of {MAX_DIGITS:,} digits")
    return value


def _parse_text(text: str) -> Value:
    whole, _, decimals = text.partition(".")
    if len(text) <= MAX_DIGITS and text.isascii() and (whole + decimals).isdigit():  # most cells, and quick
        return Fraction(int(whole + decimals), 10 ** len(decimals))
    if not text:
        raise InputError("the number is missing")
    if len(text) > 2 * MAX_DIGITS + 10:
        raise InputError(f"{excerpt(text)} is past the limit of {MAX_DIGITS:,} digits")
    if (match := _DECIMAL.fullmatch(text)) and (match[2] or match[3]):
        sign, whole, decimals, exponent = match.groups("")
        _check_digits(text, whole + decimals, exponent)
        if abs(int(exponent or 0)) > MAX_EXPONENT:
            raise InputError(f"{excerpt(text)} has an exponent past the limit of {MAX_EXPONENT:,}")
        digits, shift = int(sign + whole + decimals), int(exponent or 0) - len(decimals)
        return _within_digits(Fraction(digits * 10**shift) if shift >= 0 else Fraction(digits, 10**-shift))
    if match := _RATIO.fullmatch(text):
        _check_digits(text, match[1].lstrip("+-"), match[2])
        if not int(match[2]):
            raise InputError(f"{excerpt(text)} divides by zero")
        return Fraction(int(match[1]), int(match[2]))
    if text.lower().removeprefix("-") in _INFINITIES:
        return -INF if text.startswith("-") else INF
    raise InputError(f"{excerpt(text)} is not a number")


def _check_digits(text: str, *runs: str) -> None:
    if max(map(len, runs)) > MAX_DIGITS:
        raise InputError(f"{excerpt(text)} is past the limit of {MAX_DIGITS:,} digits")


def format_exact(value: Value | int) -> str:
    """`"p/q"` in lowest terms, `"p"` or `"inf"`, at any length."""
    if isinstance(value, float):
        return "inf"
    top = _integer_text(value.numerator)
    return top if value.denominator == 1 else f"{top}/{_integer_text(value.denominator)}"


def _integer_text(number: int) -> str:
    # str() refuses integers past 4,300 digits; Decimal does not.
    return str(number) if number.bit_length() < 2_000 else format(Decimal(number), "f")


def format_decimal(value: Value | int, digits: int = 6) -> str:
    """The value rounded to significant digits, for people. It never overflows."""
    if isinstance(value, float):
        return "inf"
    context = Context(prec=max(digits, min(15, len(_integer_text(abs(int(value)))))))
    rounded = context.divide(Decimal(value.numerator), Decimal(value.denominator)).normalize(context)
    return format(rounded, "f" if -7 < rounded.adjusted() < 15 else "e")


def format_readable(value: Value | int) -> str:
    """The exact value as people write it: a short decimal where there is one, else `p/q`."""
    if isinstance(value, float):
        return "inf"
    decimal = format_decimal(value, 17)
    return decimal if "e" not in decimal and Fraction(decimal) == value else format_exact(value)


def order_key(value: Value) -> tuple[float, Value]:
    """A sort key in the exact order that spares most comparisons of fractions."""
    try:
        return float(value), value
    except OverflowError:
        return (INF if value > 0 else -INF), value


def common_denominator(values: Iterable[Fraction | int]) -> int:
    """The least integer that makes every value whole."""
    common = 1
    for denominator in {value.denominator for value in values}:
        common = math.lcm(common, denominator)
        if common.bit_length() > MAX_COMMON_DENOMINATOR_DIGITS * _BITS_A_DIGIT:
            raise TooLarge(f"the numbers' common denominator is past {MAX_COMMON_DENOMINATOR_DIGITS:,} digits")
    return common


def smallest_integers(values: Sequence[Fraction | int]) -> tuple[int, ...]:
    """The smallest whole numbers in the same proportions as the values."""
    scale = common_denominator(values)
    whole = [value.numerator * (scale // value.denominator) for value in values]
    divisor = math.gcd(*whole) or 1
    return tuple(number // divisor for number in whole)
