"""ARFF, OR-Library, Parquet, arrays under flags, and the formats that are only named."""

import gzip
import io
import sys
import zipfile
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from boxwise import InputError, TooLarge, load, solve
from boxwise.model import limits
from support.reading import essence, read

CASES = Path(__file__).parent / "cases"
HEAD = "% note\n@Relation r\n@ATTRIBUTE 'a, b' {no, 'y\\'s %'}\n@attribute n REAL % more\n\n@Data\n"


@pytest.mark.parametrize(
    ("name", "options", "optimum"),
    [
        ("runs.arff", {"cost": 2, "long": "instance_id,algorithm,runtime"}, "50/3"),
        ("tiny.arff", {"problem": "identify"}, "3/2"),
        ("setcover.txt", {"or_library": True}, "4/3"),
    ],
)
def test_optima(name, options, optimum):
    assert solve(load(CASES / name, **options)).cost == Fraction(optimum)


def test_arff_rows_dense_and_sparse():
    problem = read(HEAD + "no, 1.0 % c\n'y\\'s %',1, {3}\n{}\n{0 \"y's %\", 1 ?}, {2}\n", "identify", empty="x")
    assert problem.boxes == ("a, b", "n") and problem.masses == (1, 3, 1, 2)
    assert problem.rows() == [["no", "1"], ["y's %", "1"], ["no", "0"], ["y's %", "x"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEAD + "no,1\n\n?,?", "row 9, column 'a, b': the label is missing"),
        (HEAD + "no,1,2", "row 7: has 3 values for 2 attributes"),
        (HEAD + "maybe,1", "row 7: 'maybe' is not among"),
        (HEAD + "no,one", "row 7: 'one' is not a number"),
        (HEAD + "'no,1", "row 7: a quotation mark"),
        (HEAD + "{2 1}", "row 7: attribute 2 is past the last"),
        (HEAD, "no rows after @data"),
        ("@relation r\n@attribute bag relational\n", "row 2: 'bag' is relational"),
    ],
)
def test_bad_arff(text, message):
    with pytest.raises(InputError, match=message):
        read(text, "identify")


def test_both_layouts_of_or_library():
    scp, rail = (read(t, or_library=True) for t in ("3 2\n5 7\n1 1\n2 1 2\n1 2", "3 2\n5 2 1 2\n7 2 2 3"))
    assert essence(scp) == essence(rail) and scp.costs == (5, 7)
    assert scp.rows() == [["*", "0"], ["*", "*"], ["0", "*"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2\n1 1\n1 3\n1 1", "row 3: each set of element 1 must be from 1 to 2"),
        ("2 2\n4 4\n1 1\n", "ends after row 3"),
        ("1 1\n4\n1 1\n9", "row 4: '9' stands after the end"),
        ("900000 900000\n1", "past the limit"),
    ],
)
def test_bad_or_library(text, message):
    with pytest.raises(InputError, match=message):
        read(text, or_library=True)


@pytest.mark.parametrize("kind", ["pandora", "cover", "identify"])
@pytest.mark.parametrize(("name", "advice"), [("setcover.txt", "--or-library"), ("words.txt", "generate wordle")])
def test_advice_whatever_the_problem(kind, name, advice):
    with pytest.raises(InputError, match=advice):
        load(CASES / name, kind)


def test_tables_that_resemble_other_formats_still_load():
    assert read("3 4\n7 1\n5 9\n").rows() == [[3, 4], [7, 1], [5, 9]]
    assert read("<b>a</b>,<i>c</i>\n1,2\n").boxes == ("<b>a</b>", "<i>c</i>")
    assert read("PAR1,PAR10\n1,2\n").boxes == ("PAR1", "PAR10")
    assert load(CASES / "words.txt", "identify", header=True).boxes == ("lamp",)
    with pytest.warns(UserWarning, match="generate wordle"):
        assert read("colour\nred\ngreen\n", "identify").boxes == ("colour",)


def zipped(part):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(part, "")
    return file.getvalue()


FOREIGN = {
    "XML": b"<?xml version='1.0'?>\n<a/>",
    "an XML": b"<rows>\n <row>1</row>\n</rows>",
    "HTML": b"<!DOCTYPE html>\n<p>",
    "DELTA": b"*COMMENT grasses\n*ITEM DESCRIPTIONS\n# Poa/ 1,2",
    "R data": gzip.compress(b"X\n\0\0\0\3\0\4"),
    "MATLAB": b"MATLAB 5.0 MAT-file, Platform",
    "SQLite": b"SQLite format 3\0",
    "Feather": b"ARROW1\0\0",
    "OpenDocument": zipped("content.xml"),
}


@pytest.mark.parametrize("name", FOREIGN)
def test_other_formats_are_named(name):
    with pytest.raises(InputError, match=f"{name}.*does not read"):
        read(FOREIGN[name])


def test_arrays_take_layout_flags():
    np.savez(file := io.BytesIO(), values=[[1, 0, 0], [0, 1, 1]], boxes=["a", "b", "c"], costs=[4, 5, 6])
    problem = read(file.getvalue(), covers=1, columns="c,a")
    assert (problem.boxes, problem.costs, problem.rows()) == (("c", "a"), (6, 4), [["0", "*"], ["*", "0"]])
    np.savez(file := io.BytesIO(), values=[[1, 2, 3], [4, 5, 6]], costs=7, weights=[1, 2, 3])
    problem = read(file.getvalue(), transpose=True)
    assert (problem.costs, problem.masses, problem.rows()) == ((7, 7), (1, 2, 3), [[1, 4], [2, 5], [3, 6]])


def parquet(**columns):
    arrow = pytest.importorskip("pyarrow")
    pytest.importorskip("pyarrow.parquet").write_table(arrow.table(columns), file := io.BytesIO())
    return file.getvalue()


def test_parquet_cells_are_exact():
    content = parquet(
        a=[2**53 + 1, None],
        b=np.float32([0.1, 1.234]),
        c=[Decimal("0.3"), Decimal(2)],
        d=np.array([1, 10**9], "m8[ns]"),
    )
    expected = [[2**53 + 1, "0.1", "0.3", "1e-9"], [7, "1.234", 2, 1]]
    assert read(content, empty=7).rows() == [list(map(Fraction, row)) for row in expected]


def test_parquet_keeps_the_index_of_pandas():
    pandas, _ = pytest.importorskip("pandas"), pytest.importorskip("pyarrow")
    frame = pandas.DataFrame({"a": [5, 1, 3], "b": [2, 2, 0]})
    for index in (["x", "y", "z"], pandas.RangeIndex(10, 40, 10, name="trip"), pandas.Index([7, 1, 2], name="k")):
        problem = read(frame.set_axis(index).to_parquet())
        assert (problem.boxes, problem.scenarios) == (("a", "b"), tuple(map(str, index)))
    assert read(frame.sort_values("a").to_parquet()).boxes == ("a", "b")


def test_bad_parquet(monkeypatch):
    with pytest.raises(InputError, match="column 'a' holds"):
        read(parquet(a=[[1], [2]]))
    content = parquet(a=[1] * 500)
    with pytest.raises(InputError, match="not a readable Parquet file"):
        read(content[:-9])
    monkeypatch.setattr(limits, "MAX_SCENARIOS", 10)
    with pytest.raises(TooLarge, match="limit of 10 scenarios"):
        read(content)
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(InputError, match=r"\[parquet\]"):
        read(content)
