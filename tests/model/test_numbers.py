from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from boxwise import InputError, TooLarge
from boxwise.model.numbers import (
    INF,
    common_denominator,
    format_decimal,
    format_exact,
    format_readable,
    parse_finite,
    parse_signed,
    parse_value,
    smallest_integers,
)


@pytest.mark.parametrize(
    "raw", ["0.1", " .1 ", "1e-1", "+0.10", "1/10", "2 / 20", 0.1, np.float32(0.1), Decimal("0.1")]
)
def test_a_tenth_is_a_tenth(raw):
    assert parse_value(raw) == Fraction(1, 10)


@pytest.mark.parametrize("raw", ["inf", "Infinity", "∞", float("inf")])
def test_infinity(raw):
    assert parse_value(raw) == INF
    with pytest.raises(InputError, match="cost: must be finite"):
        parse_finite(raw, "cost")


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        *((raw, "negative") for raw in ("-1", -0.5, "-inf", Fraction(-1, 3), np.int8(-1))),
        *((raw, "not a number") for raw in (float("nan"), ".", "1.2.3", "1_0", "²", "١", "0x10", 1j, [1])),
        *((raw, "missing") for raw in (None, " ")),
        *((raw, "limit") for raw in ("1e999999999", "1e-1001", "1" * 3001, "1/" + "3" * 3001, "1e" + "9" * 5000)),
        ("1/0", "divides by zero"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_refusals(raw, cause):
    with pytest.raises(InputError, match=cause):
        parse_value(raw)


@given(st.fractions() | st.decimals(-(10**30), 10**30, places=12).map(Fraction))
def test_both_exact_forms_read_back(value):
    assert parse_signed(format_exact(value)) == parse_signed(format_readable(value)) == value
    assert format_exact(value) == str(value)


def test_numbers_past_the_range_of_floats_and_of_str():
    assert format_exact(10**5000) == "1" + "0" * 5000
    assert format_decimal(Fraction(10**400, 4)) == "2.5e+399"
    assert format_decimal(Fraction(1301, 14)) == "92.9286"


def test_scaling():
    assert smallest_integers([Fraction(2, 3), Fraction(4, 5), 0]) == (5, 6, 0)
    with pytest.raises(TooLarge):
        common_denominator(Fraction(1, 10**900 + i) for i in range(40))
