"""Long, transposed and 0/1 tables. The optima come from a brute force that shares no code with Boxwise."""

import json
import random
from fractions import Fraction
from pathlib import Path

import pytest

from boxwise import InputError, Problem, load, save, solve
from boxwise.cli.main import main
from support.instances import KINDS, random_problem
from support.reading import essence, read

CASES = Path(__file__).with_name("cases")
LONG = "trip,mode,price"
pytestmark = pytest.mark.filterwarnings("error::boxwise.model.errors.ModelWarning")


@pytest.mark.parametrize(
    ("line", "optimum"),
    [
        (f"long.csv --cost 2 --long {LONG}", "50/3"),
        (f"long_coded.csv --cost 2 --long {LONG}", "50/3"),
        ("long_coded.csv --cost 2 --long 1-3", "50/3"),
        ("type_row.csv --problem identify", "2"),
        ("type_row_names.csv --problem identify", "8/3"),
        ("tests_in_rows.csv --problem identify --transpose", "2"),
        ("zero_one.csv --problem cover --covers 1", "7/4"),
        ("zero_one.csv --covers 1", "7/4"),
        ("tests_in_rows.csv --problem cover --transpose --covers 1", "7/4"),
    ],
)
def test_the_right_flags_give_the_right_optimum_with_no_warning(line, optimum, capsys, monkeypatch):
    monkeypatch.chdir(CASES)
    assert main(["solve", *line.split(), "--json"]) == 0
    printed = capsys.readouterr()
    assert (json.loads(printed.out)["cost"], "warning:" in printed.err) == (optimum, False)


def cell_texts(problem):
    return [[problem.labels[code] for code in row] for row in problem.codes.tolist()]


def by_name(problem):
    rows = zip(problem.scenarios, problem.weights, cell_texts(problem), strict=True)
    return {name: (weight, dict(zip(problem.boxes, row, strict=True))) for name, weight, row in rows}


@pytest.mark.parametrize("kind", KINDS)
def test_a_shuffled_long_table_is_the_wide_one(kind):
    for seed in range(20):
        problem = random_problem(kind, seed)
        rows = [
            f"{box},x,{name},{cell},{mass}"
            for name, mass, row in zip(problem.scenarios, problem.masses, cell_texts(problem), strict=True)
            for box, cell in zip(problem.boxes, row, strict=True)
        ]
        random.Random(seed).shuffle(rows)
        text = "\n".join(["box,other,case,value,weight", *rows])
        assert by_name(read(text, kind, threshold=problem.threshold, long="case,box,value")) == by_name(problem)


@pytest.mark.parametrize("kind", KINDS)
def test_a_saved_table_reads_back_when_it_is_turned_over(kind, tmp_path):
    for seed in range(20):
        problem = random_problem(kind, seed)
        save(problem, tmp_path / "t.csv")
        rows = [line.split(",") for line in (tmp_path / "t.csv").read_text().splitlines()]
        text = "A title\n" + "\n".join(map(",".join, zip(*rows, strict=True)))
        again = read(text, kind, threshold=problem.threshold, transpose=True, columns="*")
        assert (by_name(again), again.costs) == (by_name(problem), problem.costs)


def test_a_header_that_r_left_short_does_not_shift_the_names():
    problem = read("f1,f2\nt1,5,0\nt2,7,9\n", transpose=True)
    assert (problem.scenarios, problem.boxes, problem.rows()) == (("f1", "f2"), ("t1", "t2"), [[5, 7], [0, 9]])


RUNS = "run,solver,time\np,a,1\np,a,9\np,a,2\np,b,4\nq,a,3\nq,b,5\nq,b,5\n"


@pytest.mark.parametrize(("how", "value"), {"first": 1, "last": 2, "min": 1, "max": 9, "mean": 4, "median": 2}.items())
def test_repeated_pairs_are_settled_by_a_flag(how, value):
    problem = read(RUNS, long="run,solver,time", repeated=how)
    assert problem.rows() == [[value, 4], [3, 5]]
    assert f"the {how} value of 1 repeated pair; 1 row that only repeats another" in problem.notices[0]


def test_a_mean_reads_the_table_s_decimal_mark_and_its_empty_cells():
    text = "s;b;v\np;a;1,5\np;a;2\np;b;NA\np;b;4\n"
    assert read(text, long="s,b,v", repeated="mean", empty=10).rows() == [[Fraction(7, 4), 7]]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (RUNS, {}, "rows 2 and 3 give scenario 'p' different values in box 'a'; say which counts with --repeated"),
        ("s,b,v\np,a,x\np,a,y\n", {"repeated": "mean"}, "row 2, column 'v': 'x' is not a number"),
        ("s,b,v\np,a,1\np,b,2\nq,a,3\n", {}, r"scenario 'q', box 'b' \(a pair with no row\).*--empty"),
        ("s,b,v\np,a,1\np,b,-2\n", {}, r"row 3, column 'v' \(scenario 'p', box 'b'\): '-2' is negative"),
        ("s,b,v\np,a,1\n,b,2\n", {}, "row 3, column 's': the name is missing"),
        ("s,b,v,weight\np,a,1,1\np,b,2,3\n", {}, "column 'weight': scenario 'p' has both"),
        ("s,b,v\np,a,1\n", {"long": "s,b"}, "--long takes three different columns"),
        ("s,b,v\np,a,1\n", {"transpose": True}, "--transpose does not apply to a long table"),
        ("s,b,v\np,a,1\n", {"long": None, "repeated": "min"}, "--repeated does not apply"),
    ],
)
def test_a_bad_long_table_is_refused_at_its_place(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **{"long": "1,2,3", "header": True} | options)


def test_a_long_table_s_boxes_can_be_chosen_and_its_gaps_filled():
    problem = read("s,b,v\np,a,1\np,b,2\np,c,9\nq,a,3\n", long=["s", "b", "v"], ignore="c", empty="inf")
    assert (problem.boxes, problem.rows()) == (("a", "b"), [[1, 2], [3, float("inf")]])


def test_only_the_boxes_cells_cover():
    problem = read("scenario,weight,1,2\ncost,,1,3\n1,1,1.0,0\n2,2,0,TRUE\n", covers=1)
    assert (problem.rows(), problem.masses, problem.costs) == ([["*", "0"], ["0", "*"]], (1, 2), (1, 3))
    with pytest.raises(InputError, match="--covers: no box shows 'yes'; the labels are '1', '0'"):
        read("name,a,b\nx,1,0\n", covers="yes")
    with pytest.raises(InputError, match="--covers does not apply to `identify`"):
        read("name,a,b\nx,1,0\n", "identify", covers=1)


def test_what_nothing_covers_is_named_and_dropped_on_request():
    text = "name,a,b\nx,1,0\ny,0,0\nz,0,1\nw,0,0\n"
    with pytest.raises(InputError, match=r"row 3 \(scenario 'y'\): no box covers it.*as for 'w'.*--uncovered drop"):
        read(text, covers=1)
    problem = read(text, covers=1, uncovered="drop")
    assert (problem.scenarios, solve(problem).cost) == (("x", "z"), Fraction(3, 2))
    assert "dropped 2 scenarios that no box covers: 'y', 'w'" in problem.notices
    assert Problem([[1, "inf"], ["inf", "inf"]], uncovered="drop").scenarios == ("s0",)


def test_results_and_saved_instances_record_the_reshaping(tmp_path):
    problem = load(CASES / "long.csv", long=LONG)
    save(problem, tmp_path / "p.json")
    assert solve(problem).to_json()["reading"] == {"long": LONG}
    assert json.loads((tmp_path / "p.json").read_text())["description"] == {"reading": {"long": LONG}}
    assert essence(load(tmp_path / "p.json")) == essence(problem)
    assert "reading" not in solve(load(CASES / "frame.csv", "identify")).to_json()


WIDE = "scenario,weight,air,test-1,test-2,car,bus\ns,1,1,2,3,4,5\n"


@pytest.mark.parametrize(
    ("options", "boxes"),
    [
        ({"columns": "3-5"}, "air test-1 test-2"),
        ({"columns": "test-2:bus,air"}, "test-2 car bus air"),
        ({"columns": "test-1-test-2"}, "test-1 test-2"),
        ({"columns": "car.."}, "car bus"),
        ({"columns": "6-"}, "car bus"),
        ({"columns": "TEST*"}, "test-1 test-2"),
        ({"columns": "*", "ignore": "test-?"}, "air car bus"),
        ({"columns": "1-4"}, "air test-1"),
        ({"ignore": "4-6"}, "air bus"),
    ],
)
def test_columns_go_by_ranges_and_patterns(options, boxes):
    problem = read(WIDE, **options)
    assert (problem.boxes, problem.scenarios) == (tuple(boxes.split()), ("s",))


@pytest.mark.parametrize("columns", ["5-3", "3-9", "x*", "-"])
def test_a_range_or_pattern_that_finds_nothing_is_an_error(columns):
    with pytest.raises(InputError, match="--columns: there is no column"):
        read(WIDE, columns=columns)
