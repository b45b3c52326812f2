from fractions import Fraction

import pytest

from boxwise.model.layout.notation import spell


@pytest.mark.parametrize(
    ("text", "point", "comma"),
    [
        ("12", "12", "12"),
        ("1.5", "3/2", None),
        ("0,125", None, "1/8"),
        ("1,234", "1234", "1.234"),
        ("1.234.567", None, "1234567"),
        ("1,234,567.5", "1234567.5", None),
        ("12,34,567", "1234567", None),
        ("1 234,5", None, "1234.5"),
        ("1,5E-3", None, "0.0015"),
        ("$1,234", "1234", None),
        ("R$ 1,50", None, "1.5"),
        ("CHF 1'000", "1000", "1000"),
        ("-$5", "-5", "-5"),
        ("−5", "-5", "-5"),
        ("12,5 %", None, "1/8"),
        ("33 1/3%", "1/3", "1/3"),
        ("1¾", "7/4", "7/4"),
        ("'7", "7", "7"),
    ],
)
def test_readings(text, point, comma):
    spelling = spell(text)
    for found, expected in ((spelling.point, point), (spelling.comma, comma)):
        assert (found and Fraction(found)) == (expected and Fraction(expected))


@pytest.mark.parametrize("text", ["", ".", "1 2", "1,2,3", "1.2.2024", "1/2/2024", "1 3/2", "10²", "5k", "$5%", "1_0"])
def test_what_is_no_number(text):
    assert spell(text) is None
