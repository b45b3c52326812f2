"""A table that may not be the one its owner meant draws a warning or advice, and an ordinary one draws none."""

import random
import warnings
from pathlib import Path

import pytest

from boxwise import InputError, generate, load, save, solve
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


@pytest.mark.filterwarnings("error")
def test_a_scenario_that_every_box_covers_is_no_column_of_words():
    assert len(read("t1,1,0,0,1\nt2,0,1,0,1\nt3,1,1,1,1\n", covers=1, transpose=True).masses) == 4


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


def table(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows)])


@pytest.mark.parametrize(
    ("scenarios", "boxes", "share", "runs"),
    [
        (range(1, 31), range(1, 9), 0.4, 1),
        (range(1000, 1084, 7), (101, 205, 330), 1, 1),
        (range(1, 11), (0.5, 1, 2.5), 1, 1),
        (range(1, 11), (1, 2, 3), 1, 3),
    ],
    ids=["sparse", "ids with gaps", "doses", "repeated runs"],
)
def test_a_shuffled_long_table_of_numbers_is_noticed(scenarios, boxes, share, runs):
    rng = random.Random(0)
    rows = [(s, b, rng.randint(1, 999)) for s in scenarios for b in boxes if rng.random() < share for _ in range(runs)]
    rng.shuffle(rows)
    assert "--long firm,shop,price;" in warned(table("firm,shop,price", rows))


@pytest.mark.parametrize(("tests", "runs"), [(2, 1), (5, 2)], ids=["sparse", "repeated runs"])
def test_a_long_table_of_labels_is_noticed_by_its_heading(tests, runs):
    rows = [(f"d{s}", "uvwxy"[(s + t) % 5], "pn"[s * t % 2]) for s in range(6) for t in range(tests)] * runs
    assert "--long taxon,variable,value;" in warned(table("taxon,variable,value", rows), "identify")


def test_the_advice_for_a_table_that_is_not_long_keeps_its_names():
    text = table(
        "name,hue,size,shape", [(f"n{h}{s}", "rgb"[h], "SML"[s], "uv"[h * s % 2]) for h in range(3) for s in range(3)]
    )
    assert warned(text, "identify").endswith("if not, give --names name")
    assert warned(text, "identify", names="name") == ""


@pytest.mark.parametrize("heading", ["label", "name", "Disease", "target_class", "y_true"])
def test_classes_in_the_first_column_are_noticed_and_not_called_long(heading):
    rows = [(("flu", "cold", "hay")[row % 3], *("yn"[row >> bit & 1] for bit in range(4))) for row in range(14)]
    text = table(f"{heading},fever,cough,rash,ache", rows)
    assert f"give --classes {heading}," in warned(text, "identify")
    assert warned(text, classes=heading) == warned(text, "identify", classes="none") == ""


def test_a_type_is_doubted_only_in_the_last_column():
    rows = [("n", "y"), ("y", "y"), ("y", "n")]
    assert "--classes type" in warned(table("legs,type", rows), "identify", header=True)
    assert warned(table("type,legs", rows), "identify", header=True) == ""


@pytest.mark.parametrize("heading", ["PassengerId", "subject", "serial_no"])
def test_ids_stand_out_among_measured_numbers_by_their_heading(heading):
    rows = [(row * 37 % 101, row * 53 % 97, row * 29 % 89) for row in range(1, 13)]
    assert f"--names {heading}," in warned(table(f"{heading},air,bus", rows))
    assert warned(table("car,air,bus", rows)) == ""


def test_measured_numbers_that_happen_not_to_repeat_draw_no_warning():
    assert warned(table("air,bus", [(row * 37 % 101, min(row * 53 % 97, 80)) for row in range(1, 13)])) == ""


def test_a_box_headed_like_weights_is_doubted():
    text = "count,air\n1,5\n1,6\n"
    assert "give --weights count," in warned(text)
    assert warned(text, weights="none") == warned("p,q\n1,5\n1,6\n", header=True) == ""


@pytest.mark.parametrize(
    "text",
    [
        "symptom,flu,cold\nfever,1,0\ncough,1,1\n",
        "name,scenario 1,scenario 2\nair,1,0\nbus,1,1\n",
        "name,cost,flu,cold\nfever,2,1,0\ncough,2,1,1\n",
        "name,flu,cold\nprobability,3,1\nfever,1,0\ncough,1,1\n",
    ],
)
def test_other_signs_of_a_transposed_table(text):
    assert "--transpose" in warned(text)
    assert len(read(text, transpose=True).scenarios) == 2


@pytest.mark.parametrize("mark", ["ND", "-999"])
def test_the_advice_for_an_unknown_mark_can_be_typed(mark, tmp_path, capsys):
    (path := tmp_path / "t.csv").write_text(f"name,u,v\nash,1,1\nelm,2,1\nfir,{mark},2\noak,1,2\n")
    main(["solve", str(path), "--problem", "identify"])
    assert f"--unknown {mark}," in capsys.readouterr().err
    assert main(["solve", str(path), "--unknown", mark]) == 0 and "warning" not in capsys.readouterr().err


def test_the_types_of_a_database_are_no_scenario():
    assert len(read("u,v,w\nenum,varchar(3),bit\n1,1,2\n1,2,1\n", "identify").rows()) == 2


def test_a_few_rows_that_happen_to_hold_most_pairs_are_not_called_long():
    assert warned("air,bus,car\n0,0,1\n0,1,2\n1,0,2\n1,1,2\n2,0,1\n") == ""


def test_a_class_among_numbers_is_doubted_as_a_price():
    text = "length,width,target\n5,3,0\n5,4,1\n6,3,1\n"
    assert "give --problem identify --classes target," in warned(text)
    assert warned(text, "identify", classes="target") == warned(text, columns="1-3") == ""


def test_two_spellings_of_a_class_are_noticed_and_can_be_folded():
    text = "crust,glaze,class\nhard,no,bread\nsoft,no,Bread\nsoft,yes,cake\n"
    assert "'bread' and 'Bread' are two classes" in warned(text, classes="class")
    assert solve(read(text, classes="class", fold_labels=True)).cost == 1


def test_a_value_that_empty_gave_is_not_advised_again():
    with pytest.raises(InputError, match=r"must be finite; --empty gave the cell this value$"):
        read("air,bus\n1,\n2,3\n", maximize=True, empty="inf")
