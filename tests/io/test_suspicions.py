"""A table that may not be the one its owner meant draws a warning or advice, and an ordinary one draws none."""

import warnings
from pathlib import Path

import pytest

from boxwise import InputError, generate, load, save
from boxwise.cli.main import main
from boxwise.model.errors import ModelWarning
from support.instances import DATA
from support.reading import read

CASES = Path(__file__).with_name("cases")


def warned(text, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        read(text, *arguments, **options)
    assert all(issubclass(w.category, ModelWarning) and w.filename.endswith("reading.py") for w in caught)
    return " | ".join(str(w.message) for w in caught)


def test_a_long_table_is_told_to_use_long_and_never_to_ignore_its_boxes():
    with pytest.raises(InputError, match=r"give --long trip,mode,price$") as refusal:
        load(CASES / "long.csv")
    assert "--ignore" not in str(refusal.value)
    assert "--long trip,mode,price" in warned((CASES / "long.csv").read_text(), ignore="mode")


def test_a_warning_stands_apart_from_the_notes(capsys):
    assert main(["solve", str(CASES / "long_coded.csv"), "--cost", "2"]) == 0
    first, second = capsys.readouterr().err.splitlines()
    assert first.startswith("warning: the table looks long") and "--long trip,mode,price" in first
    assert second.startswith("note: read")


@pytest.mark.parametrize(
    ("text", "kind", "advice"),
    [
        ("patient,test,result\n" + "".join(f"p{p},{t},{p % 2}\n" for t in "xy" for p in range(4)), "identify", None),
        ("a,b,u,v\n" + "".join(f"{s},{b},{s * b},{s + b}\n" for s in range(1, 9) for b in (1, 2)), None, "a,b,VALUE"),
        (
            "run_id,algo,t\n" + "".join(f"{s},{b},{s * k}\n" for s in (1, 2) for b in (1, 2) for k in (b, 7)),
            None,
            "run_id",
        ),
    ],
    ids=["labels", "several values", "repeated runs"],
)
def test_long_tables_of_other_shapes_are_noticed(text, kind, advice):
    if advice is None:
        text, advice = text.replace("y,0", "y,2"), "patient,test,result"
    assert f"--long {advice}" in warned(text, kind)
    assert "--long" not in warned(text, kind, names="none")


def test_a_column_that_gives_every_row_away_is_named():
    text = "hat,serial,beard\nyes,17,yes\nyes,4,no\nno,9,yes\nno,30,no\n"
    assert "column 'serial' alone tells every row apart" in warned(text, "identify")
    assert warned(text, "identify", names="serial") == warned(text, "identify", columns="1-3") == ""
    prices = "a,code,b\n" + "".join(f"{row % 2 * 5},{row * 37 % 11},{row % 3 * 5}\n" for row in range(9))
    assert "--names code" in warned(prices)


def test_rows_that_are_headed_as_boxes_are_noticed():
    text = (CASES / "tests_in_rows.csv").read_text()
    assert "--transpose" in warned(text, "identify")
    assert warned(text, "identify", names="test") == ""


def test_a_matrix_of_ones_is_told_of_both_flags():
    with pytest.raises(InputError, match="give --covers 1, and if the rows are the boxes that cover, --transpose"):
        load(CASES / "zero_one.csv", "cover")


@pytest.mark.parametrize("types", ["c,d,s", "int,float,string", "<dbl>,<chr>,<lgl>", "c,c,n", "d,d,d\n,,class"])
def test_a_row_of_types_is_no_scenario(types):
    with warnings.catch_warnings(action="ignore"):
        assert read(f"u,v,w\n{types}\n1,1,2\n1,2,1\n2,1,1\n", "identify").rows()[0] == ["1", "1", "2"]


def test_a_row_that_could_be_types_or_data_stays():
    assert "--skip 2" in warned("u,v,w\nc,c,c\na,b,a\nb,b,a\nb,a,a\na,a,a\n", "identify")
    recurring = "u,v\nc,c\nc,x\nx,c\nx,x\n"
    assert (warned(recurring, "identify"), len(read(recurring, "identify").rows())) == ("", 4)


@pytest.mark.filterwarnings("error")
def test_ordinary_tables_draw_no_warning(tmp_path):
    kinds = {"counterfeit_coin": "identify", "seven_segments": "identify", "mastermind_2x3": "cover"}
    loaded = [load(path, kinds.get(path.stem)) for path in sorted(DATA.glob("*.csv"))]
    for family in ("random", "prices", "faults", "sets", "min-sum"):
        for seed in range(10):
            problem = generate(family, seed=seed, scenarios=12 + seed, boxes=6)
            save(problem, tmp_path / "t.csv")
            loaded.append(load(tmp_path / "t.csv", problem.kind))
    assert len(loaded) > 50


def test_a_bare_matrix_of_marks_is_doubted_as_prices():
    text = "".join(f"t{row},{row % 2},{row % 3 % 2},{row % 5 % 2}\n" for row in range(30))
    with pytest.warns(UserWarning, match="--covers 1"):
        read(text)
    assert len(read(text, header=False).boxes) == 3


def test_a_column_of_words_is_doubted_as_a_scenario():
    with pytest.warns(UserWarning, match="column 5 holds words"):
        read("id,f1,f2,f3,note\nt1,1,0,0,old\nt2,0,1,0,new\nt3,1,1,0,old\n", "identify", transpose=True)


@pytest.mark.parametrize("transpose", [False, True])
def test_sums_under_marks_are_left_out(transpose):
    problem = read("id,u,v,w\nx,1,0,0\ny,0,1,0\nz,1,0,1\nTotal,2,1,1\n", covers=1, transpose=transpose)
    assert len(problem.scenarios) == len(problem.boxes) == 3


def test_a_full_design_of_labels_is_not_called_long():
    rows = (f"{a},{b},{c},{d}" for a in "uvw" for b in "lmn" for c in (2, 4) for d in "pq" * 30)
    with pytest.raises(InputError) as caught:
        read("one,two,three,four\n" + "\n".join(rows))
    assert "--long" not in str(caught.value) and "--problem identify" in str(caught.value)


def test_two_spellings_explain_a_missing_pair():
    text = "trip,mode,price\n1,Bus,3\n1,rail,4\n2,bus,5\n2,rail,6\n"
    with pytest.raises(InputError, match="'Bus' and 'bus' are two names"):
        read(text, long="trip,mode,price")
    with pytest.warns(UserWarning, match="'Bus' and 'bus' are two names"):
        read(text, long="trip,mode,price", empty="inf")
