"""What a policy costs under each variant, and how a variant is read, saved and reported."""

import json
from fractions import Fraction
from pathlib import Path

import pytest

from boxwise import InfeasiblePolicy, InputError, Node, Policy, Problem, Rejected, evaluate, load, save, solve, verify
from boxwise.cli.main import main
from boxwise.model.errors import ModelWarning
from support.instances import TRAVEL, VARIANT_CASES, random_variant
from support.reading import essence, read

CASES = Path(__file__).parents[1] / "io" / "cases"
STOP = Policy([Node()])


def whole(problem):
    return essence(problem), problem.classes, problem.max_depth, problem.optional_inspection


def test_stopping_takes_the_box_with_the_least_expected_value_unless_told_which():
    problem = Problem([[0, 8], [12, 2]], optional_inspection=True, costs=9)
    assert evaluate(problem, STOP).scenario_costs == (8, 2)
    assert evaluate(problem, Policy([Node(take="b0")])).scenario_costs == (0, 12)
    with pytest.raises(InfeasiblePolicy, match="takes 'b0' unopened, which needs --optional-inspection"):
        evaluate(Problem([[0, 8], [12, 2]]), Policy([Node(take="b0")]))
    with pytest.raises(InfeasiblePolicy, match="stops while every box may still be inf"):
        evaluate(Problem([[0, "inf"], ["inf", 2]], optional_inspection=True), STOP)


def test_rewards_may_be_taken_unopened():
    assert solve(Problem([[10, 4], [0, 4]], maximize=True, optional_inspection=True, costs=3)).reward == 5


def test_a_policy_that_breaks_the_cap_or_stops_between_classes_is_infeasible():
    both = Policy([Node("b0", {"x": 1, "y": 2}), Node("b1", {"x": 2, "y": 2}), Node()])
    rows = [["x", "x"], ["x", "y"], ["y", "y"]]
    with pytest.raises(InfeasiblePolicy, match="in scenario 's0' the policy opens 2 boxes, past --max-depth 1"):
        evaluate(Problem(rows, "identify", max_depth=1), both)
    with pytest.raises(InfeasiblePolicy, match="stops while 's2', of another class, is still possible"):
        evaluate(Problem(rows, "identify", classes=["p", "p", "q"]), STOP)


def test_equal_rows_of_several_classes_stand_alone():
    problem = Problem([["x"], ["x"], ["y"]], "identify", classes=["p", "q", "p"])
    assert (problem.classes, solve(problem).cost) == ((("p", "q"), ("p",)), 1)
    assert "no test tells these apart" in problem.notices[0]


def test_the_travel_table_with_optional_inspection():
    assert solve(load(TRAVEL, cost=5, optional_inspection=True)).cost == Fraction(2747, 30)


def test_a_class_column_draws_a_warning_and_the_flag_settles_it():
    with pytest.warns(ModelWarning, match="give --classes class, and if not, --classes none"):
        assert solve(load(CASES / "class_column.csv", "identify")).cost == Fraction(21, 8)
    assert solve(load(CASES / "class_column.csv", classes="class")).cost == Fraction(15, 8)
    assert load(CASES / "class_column.csv", "identify", classes="none").classes is None


def test_classes_come_along_in_a_long_table():
    problem = read("s,b,v,k\np,a,1,u\nq,a,2,u\nr,a,3,w\n", long="s,b,v", classes="k")
    assert (problem.boxes, problem.classes) == (("a",), (("u",), ("u",), ("w",)))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: read("a,b,k\nx,y,p\ny,x,\n", classes="k"), "row 3, column 'k': the class is missing"),
        (lambda: read("a,k\n1,2\n", "pandora", classes="k"), "--classes does not apply to `pandora`"),
        (lambda: Problem([["*"]], "cover", classes=["p"]), "classes belong to `identify`"),
        (lambda: Problem([["*"]], "cover", optional_inspection=True), "--optional-inspection belongs to `pandora`"),
    ],
    ids=["missing", "column", "list", "inspection"],
)
def test_a_variant_that_has_no_meaning_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()


@pytest.mark.parametrize(("kind", "variants"), VARIANT_CASES)
def test_a_saved_instance_keeps_its_variants(kind, variants, tmp_path):
    for seed in range(10):
        problem = random_variant(kind, variants, seed).problem()
        for name in ("p.json", "p.npz"):
            save(problem, tmp_path / name)
            assert whole(load(tmp_path / name)) == whole(problem)
        assert json.loads((tmp_path / "p.json").read_text())["format"] == "boxwise-instance/2"
        if problem.classes:
            save(problem, tmp_path / "p.csv")
            assert whole(load(tmp_path / "p.csv", classes="class", max_depth=problem.max_depth)) == whole(problem)


def test_a_result_records_its_variants_and_a_plain_one_keeps_its_format():
    plain, capped = (solve(Problem([[0, 12], [25, 0]], max_depth=cap)).to_json() for cap in (None, "least"))
    assert (plain["format"], "variants" in plain) == ("boxwise-result/1", False)
    assert (capped["format"], capped["variants"], capped["max_depth"]) == ("boxwise-result/2", ["max-depth"], 1)


def test_a_cap_that_admits_no_policy_exits_2(capsys):
    assert main(["solve", str(CASES / "frame.csv"), "--problem", "identify", "--max-depth", "1"]) == 2
    assert "--max-depth 1 admits no policy" in capsys.readouterr().err


def test_a_certificate_of_the_plain_problem_is_none_of_a_variant(tmp_path):
    solve(Problem([[0, 12], [25, 0]]), certificate=tmp_path / "proof.json")
    with pytest.raises(Rejected, match="not for an instance with --max-depth"):
        verify(tmp_path / "proof.json", Problem([[0, 12], [25, 0]], max_depth=1))
