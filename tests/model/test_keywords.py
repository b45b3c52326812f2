"""`load` and `Problem` take the same keywords, to the same effect."""

import inspect
import io
from dataclasses import fields

import pytest

from boxwise import InputError, Problem, load
from boxwise.model.layout.options import TableOptions
from support.reading import essence

pandas = pytest.importorskip("pandas")

TEXT = "shop,w,a,b,c\nnorth,3,1,14,7\nsouth,1,25,2,\neast,2,9,2,4\n"


def keywords(function):
    return set(list(inspect.signature(function).parameters)[1:])


def test_both_take_every_keyword_and_say_what_it_means():
    assert keywords(load) == keywords(Problem) >= {option.name for option in fields(TableOptions)}
    for function in (load, Problem):
        explained = {name for line in function.__doc__.splitlines() for name in line.split(":")[0].strip().split(", ")}
        assert keywords(function) <= explained


@pytest.mark.parametrize(
    "more",
    [
        {"weights": "w", "cost": 2},
        {"weights": [5, 1, 1], "ignore": "w", "costs": {"a": 1, "b": 2, "c": 3}},
        {"weights": {"east": 1, "north": 2, "south": 4}, "columns": "c,a", "boxes": ["x", "y"]},
        {"problem": "threshold", "threshold": 3, "round_to": 5, "scenarios": ["p", "q", "r"]},
        {"kind": "identify", "names": "shop", "columns": ["a", 4]},
        {"maximize": True, "bins": 2, "merge": False, "empty": "drop"},
    ],
    ids=lambda more: "-".join(more),
)
def test_a_frame_and_its_file_give_the_same_problem(more):
    more = {"empty": 30} | more
    from_file, from_frame = load(io.StringIO(TEXT), **more), Problem(pandas.read_csv(io.StringIO(TEXT)), **more)
    assert essence(from_file) == essence(from_frame)
    assert from_file.preparation == from_frame.preparation
    assert essence(from_file) != essence(load(io.StringIO(TEXT), empty=30))


def test_plain_rows_take_the_reading_keywords():
    problem = Problem([["x", 3, 0, None], ["y", 1, 25, 0]], names=1, weights=2, empty="inf", cost=2)
    assert (problem.scenarios, problem.masses, problem.costs) == (("x", "y"), (3, 1), (2, 2))
    assert problem.rows() == [[0, float("inf")], [25, 0]]
    assert Problem([[1, 2, 3]], boxes=["a", "weight", "c"], ignore="c").boxes == ("a", "weight")


def test_cost_fills_gaps_and_costs_replace():
    text = "scenario,a,b\ncost,7,\ns,1,2\n"
    assert load(io.StringIO(text), cost=2).costs == (7, 2)
    assert load(io.StringIO(text), costs=2).costs == (2, 2)


def test_keywords_that_cannot_apply_are_refused():
    with pytest.raises(InputError, match="--sheet does not apply to a table in memory"):
        Problem([[1]], sheet=1)
    with pytest.raises(InputError, match="cannot be 'cover' and 'identify'"):
        Problem([["*"]], "cover", problem="identify")
