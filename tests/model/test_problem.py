from fractions import Fraction

import numpy as np
import pytest

from boxwise import InputError, Problem, TooLarge, solve
from support.reading import essence

ROWS = [[0, 12], [25, 0.1]]


@pytest.mark.parametrize(
    "rows", [np.array(ROWS), np.array(ROWS, np.float32), np.array(ROWS, str), np.array(ROWS, object), map(tuple, ROWS)]
)
def test_every_kind_of_table_gives_the_same_problem(rows):
    assert essence(Problem(rows)) == essence(Problem([["0", "12"], ["25", "1/10"]]))


def test_a_data_frame_follows_the_conventions_of_csv():
    pandas = pytest.importorskip("pandas")
    columns = {"Weight": [3, None, 1], "a": [0, 1, 25], "b": np.array([12, 2, 0.1], np.float32)}
    expected = Problem(ROWS, weights=[3, 1], costs=[1, 2], boxes=["a", "b"], scenarios=["x", "y"])
    names = ["x", "cost", "y"]
    for frame in (pandas.DataFrame(columns, index=names), pandas.DataFrame(columns | {"scenario": names})):
        assert essence(Problem(frame)) == essence(expected)
    with pytest.raises(InputError, match=r"row 2, column 'a': the number is missing"):
        Problem(pandas.DataFrame({"a": [1, None]}))
    with pytest.raises(InputError, match="both give the weight"):
        Problem(pandas.DataFrame({"weight": [1], "probability": [1], "a": [1]}))
    assert Problem(ROWS, costs=pandas.Series({"b1": 2, "b0": 7})).costs == (7, 2)


def test_equal_rows_merge_and_weightless_ones_go():
    problem = Problem([[1, 2], [3, 4], [1, "2.0"], ["inf", "inf"]], weights=[1, "1/2", 2, 0])
    assert (problem.members, problem.masses) == ((("s0", "s2"), ("s1",)), (6, 1))
    assert problem.notices == ("dropped for their weight of zero: 's3'",)
    assert len(Problem([[1], [1]], merge=False).masses) == 2
    assert "'s0', 's2'" in Problem([["a"], ["b"], ["a"]], "identify", merge=False).notices[0]


def test_labels_stay_as_written():
    assert Problem([[1, 1.0, True, " * "]], "cover").rows() == [["1", "1.0", "True", "*"]]


def test_prices():
    threshold = Problem([[3, 4, "inf"]], "threshold", threshold=3)
    assert [threshold.price(code) for code in range(3)] == [0, 3, 3]
    assert Problem([[3, 4]]).with_threshold(4).covering == 2


def test_restricting_renormalises():
    part = Problem([[1], [2], [3]], weights=[2, 3, 4]).restrict([2, 0])
    assert (part.scenarios, part.weights, part.rows()) == (("s2", "s0"), (Fraction(2, 3), Fraction(1, 3)), [[3], [1]])


@pytest.mark.parametrize("shift", [0, -7, -100])
def test_maximizing_reward_less_cost(shift):
    # Open the first box; on its low reward, open the second too: (10 - 1 + 6 - 3) / 2.
    rewards = [[10 + shift, 0 + shift], [0 + shift, 6 + shift]]
    assert solve(Problem(rewards, costs=[1, 2], maximize=True)).reward == 6 + shift


@pytest.mark.parametrize(
    ("rows", "options", "message"),
    [
        ([], {}, "no scenarios"),
        ([[]], {}, "no boxes"),
        ("12", {}, "a table is a list of rows"),
        ([1, 2], {}, "row 1: a row must be a list"),
        ([[1, 2], [3]], {}, "row 2: has 1 cells"),
        ([[[1]]], {}, "one number or label"),
        ([[1, -2], [-3, 4]], {}, r"row 1 \(scenario 's0'\), column 'b1': '-2' is negative"),
        (np.ma.masked_equal([[1, 2]], 2), {}, "missing"),
        ([["inf"]], {}, "every value is inf"),
        ([["inf"]], {"maximize": True}, "must be finite"),
        ([["*"], ["x"]], {"kind": "cover"}, "'s1'.*no box covers it"),
        ([["*"]], {"kind": "cover", "maximize": True}, "only `pandora`"),
        ([[""]], {"kind": "identify"}, "label is missing"),
        (ROWS, {"kind": "Pandora"}, "unknown problem"),
        (ROWS, {"kind": "threshold"}, "needs a threshold"),
        (ROWS, {"threshold": 1}, "belongs to the `threshold` problem"),
        (ROWS, {"boxes": ["a", " a"]}, "duplicate box name"),
        (ROWS, {"costs": [1]}, "expected 2 costs"),
        (ROWS, {"costs": {"b0": 1}}, "column 'b1': cost: the number is missing"),
        (ROWS, {"costs": {"b7": 1}}, "'b7', which is no box"),
        (ROWS, {"weights": [0, 0]}, "every weight is zero"),
        (ROWS, {"weights": [1, "inf"]}, "row 2 .*'weight': must be finite"),
    ],
)
def test_refusals(rows, options, message):
    with pytest.raises(InputError, match=message):
        Problem(rows, **options)


def test_a_table_past_the_limit_is_refused_before_it_is_read():
    with pytest.raises(TooLarge, match="cells"):
        Problem(np.broadcast_to(0, (20_000, 20_000)))


def test_a_series_of_weights_is_matched_by_name_and_never_by_row_number():
    pandas = pytest.importorskip("pandas")
    named = Problem(pandas.DataFrame(ROWS, index=["x", "y"]), weights=pandas.Series({"y": 1, "x": 3}))
    numbered = Problem(pandas.DataFrame(ROWS).assign(scenario=[1, 0]), weights=pandas.Series([3, 1]))
    assert named.masses == numbered.masses == (3, 1)


def test_a_saved_index_is_no_box(tmp_path):
    pandas = pytest.importorskip("pandas")
    pandas.DataFrame(ROWS, columns=["a", "b"]).to_csv(tmp_path / "t.csv")
    problem = Problem(pandas.read_csv(tmp_path / "t.csv"))
    assert (problem.boxes, problem.scenarios) == (("a", "b"), ("0", "1"))
