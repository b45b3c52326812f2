import csv
import io
import random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from boxwise import InputError, TooLarge
from boxwise.io.tables import delimited
from boxwise.model import limits
from support.instances import KINDS
from support.reading import read

pytestmark = pytest.mark.filterwarnings("ignore::boxwise.model.errors.ModelWarning")  # these tables are odd on purpose


def assert_same_as_csv_module(text):
    rows = enumerate(csv.reader(io.StringIO(text, newline="")), 1)
    expected = [(line, [cell.strip() for cell in row]) for line, row in rows if "".join(row).strip()]
    if expected:
        grid = delimited.split_text(text.encode(), ",")
        assert [(line, grid.row(r)[: grid.widths[r]]) for r, line in enumerate(grid.lines)] == expected


@given(st.lists(st.sampled_from([",", ",", "\n", "\r\n", "\r", " ", "a", "é", "1234567", "12345678", "猫"])))
def test_the_quick_path_splits_as_the_csv_module_does(pieces):
    assert_same_as_csv_module("".join(pieces))


@given(st.lists(st.sampled_from([",", "\n", "\r", '"a"', '"a"', '""', '"a,b"', '"a""b"', '"a\nb"', "c"]), max_size=9))
def test_quotes_go_only_where_they_hide_nothing(pieces):
    text = "x" * 5_000 + "\n" + "".join(pieces) + ",end"
    bare = delimited._without_needless_quotes(text.encode(), ",").decode()
    before, after = ([row or [""] for row in csv.reader(io.StringIO(t, newline=""))] for t in (text, bare))
    assert before == after


@pytest.mark.parametrize("cache_bits", [1, 4, 19])
@pytest.mark.parametrize("symbols", [5, 300, 70_000])
def test_the_cache_never_confuses_two_cells(monkeypatch, cache_bits, symbols):
    monkeypatch.setattr(delimited, "_CACHE_BITS", cache_bits)
    r = random.Random(symbols)
    pool = ["", "12345678", "123456789", "123456780", *(str(i) for i in range(symbols))]
    cells = 200 if symbols < 1000 else 2500
    assert_same_as_csv_module("".join(",".join(r.choices(pool, k=cells)) + "\n" for _ in range(80)))


@pytest.mark.parametrize("quote", ["", '"'])
@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("MAX_SCENARIOS", "1\n" * 500, "100 scenarios"),
        ("MAX_BOXES", "1," * 500 + "1\n", "100 boxes"),
        ("MAX_CELLS", "1,2,3,4,5\n" * 90, "100 cells"),
        ("MAX_CELLS", "1," * 50 + "\n1" * 50, "100 cells"),
        ("MAX_FILE_BYTES", "1\n" * 90, "100 bytes"),
    ],
    ids=["rows", "columns", "cells", "padding", "bytes"],
)
def test_limits(monkeypatch, limit, content, message, quote):
    monkeypatch.setattr(limits, limit, 100)
    with pytest.raises(TooLarge, match=message):
        read(f"{quote}a{quote}\n{content}")


PIECES = [
    *("", "", "0", "1", "2", "3", "1.5", '"1,5"', "1.234", "-1", "inf", "*", "*", "x", "y", "-", "#", "# c", "5%"),
    *("$2", "n/a", "scenario", "weight", "cost", "id", "Total", "mean", "notes", "'", '"', "a: b", "\0", "1e9999"),
]
OPTIONS = {
    "names": ["none", 1, 2, "x"],
    "weights": ["none", 1, 2],
    "columns": [[1], "2,3"],
    "ignore": [1, 3],
    "header": [True, False],
    "skip": [1, "2-3"],
    "empty": ["drop", 0, "inf"],
    "decimal": ["comma", "point"],
    "bins": [2],
    "round_to": [2],
    "cost": [2],
}


def test_any_small_file_is_read_or_refused_with_a_message():
    accepted = 0
    for seed in range(1_000):
        r = random.Random(seed)
        width, pool = r.randint(1, 4), r.sample(PIECES, 5) + ["1", "2"] * r.randint(0, 4)
        rows = [r.choices(pool, k=width + (r.random() < 0.05)) for _ in range(r.randint(1, 9))]
        rows[:0] = [r.sample(["scenario", "weight", "a", "b", "day", ""], width)] * (r.random() < 0.5)
        options = {name: r.choice(values) for name, values in OPTIONS.items() if r.random() < 0.08}
        kind = r.choice([kind for kind in KINDS if kind != "threshold"])
        try:
            accepted += bool(read("\n".join(map(r.choice(",,;\t").join, rows)), kind, **options).notices)
        except InputError as error:
            assert "\n" not in str(error)
    assert 100 < accepted < 900
