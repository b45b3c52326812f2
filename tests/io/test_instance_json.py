import copy
import json
from fractions import Fraction

import pytest

from boxwise import InputError, Problem, TooLarge
from support.reading import essence, read

DOCUMENT = {
    "format": "boxwise-instance/1",
    "problem": "threshold",
    "threshold": 10,
    "boxes": [{"name": "a", "cost": 0.1}, {"name": "b", "cost": "1/3"}],
    "scenarios": [{"name": "x", "weight": 3, "values": [0, "inf"]}, {"name": "y", "weight": 1, "values": [2.5, 0]}],
}
MIXTURE = {key: value for key, value in DOCUMENT.items() if key != "scenarios"} | {
    "components": [{"weight": 1, "boxes": [{"0": "1/4", "30": "3/4"}, {"5": 1}]}]
}
GONE = object()


def changed(path, value, document=DOCUMENT):
    document = holder = copy.deepcopy(document)
    for key in path[:-1]:
        holder = holder[key]
    if value is GONE:
        del holder[path[-1]]
    else:
        holder[path[-1]] = value
    return json.dumps(document)


def paths(value, path=()):
    for key in value if isinstance(value, dict) else range(len(value)) if isinstance(value, list) else ():
        yield (*path, key)
        yield from paths(value[key], (*path, key))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_numbers_are_exact(encoding):
    names = {"boxes": "ab", "scenarios": "xy"}
    expected = Problem(
        [[0, "inf"], ["5/2", 0]],
        "threshold",
        threshold=10,
        weights=[3, 1],
        costs=["1/10", "1/3"],
        **{key: list(value) for key, value in names.items()},
    )
    assert essence(read(json.dumps(DOCUMENT).encode(encoding))) == essence(expected)


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["format"], "boxwise-instance/3", "unknown format 'boxwise-instance/3'"),
        (["treshold"], 1, "unknown key 'treshold'; did you mean 'threshold'"),
        (["scenarios", 1, "wieght"], 1, "row 2 .* unknown key 'wieght'; did you mean 'weight'"),
        (["scenarios", 1, "weight"], GONE, r"row 2 \(scenario 'y'\): has no \"weight\""),
        (["scenarios", 1, "values", 1], -1, r"row 2 \(scenario 'y'\), column 'b': '-1' is negative"),
        (["scenarios", 1, "values", 1], True, "column 'b' must be a number or text, not true"),
        (["scenarios", 1, "values", 1], float("nan"), "column 'b': 'NaN' is not a number"),
        (["scenarios", 0, "values"], [1], "has 1 values for 2 boxes"),
        (["boxes", 1, "name"], "a", "box 'a': duplicate box name"),
        (["boxes", 1, "cost"], None, "box 'b': \"cost\" must be a number or text, not null"),
        (["boxes", 1, "cost"], "1e999999999", "box 'b': cost: .* exponent"),
        (["maximize"], "false", "true or false"),
        (["components"], [], "either"),
        (["threshold"], GONE, "needs a threshold"),
    ],
)
def test_errors_name_their_place(path, value, message):
    with pytest.raises(InputError, match=message):
        read(changed(path, value))


@pytest.mark.parametrize("document", [DOCUMENT, MIXTURE], ids=["table", "mixture"])
def test_no_shape_gives_a_traceback(document):
    refused = 0
    for path in paths(document):
        for value in (GONE, None, True, -1, "x", "", [], [[1]], {}, {"x": {}}, 10**1500):
            try:
                read(changed(path, value, document))
            except InputError:
                refused += 1
    assert refused > 150


def test_broken_json():
    with pytest.raises(InputError, match="line 2, column 1: not valid JSON"):
        read('{"format":\n}')
    with pytest.raises(InputError, match="stands twice"):
        read('{"format": 1, "format": 2}')
    with pytest.raises(TooLarge, match="nested"):
        read("[" * 100_000)


def test_flags_override_the_problem_and_say_so():
    problem = read(json.dumps(DOCUMENT), threshold=3)
    assert problem.threshold == 3 and "--threshold replaces the file's 10" in problem.notices
    problem = read(json.dumps(MIXTURE), "pandora")
    assert (problem.kind, problem.threshold) == ("pandora", None) and "replaces the file's" in problem.notices[1]
    assert len(read(json.dumps(DOCUMENT), "threshold", threshold="10.0").notices) == 1


def test_the_cost_flag_serves_boxes_without_one():
    assert "--cost is not used" in read(json.dumps(DOCUMENT), cost=5).notices[1]
    problem = read(changed(["boxes", 1], "b"), cost=5)
    assert problem.costs == (Fraction(1, 10), 5) and "1 missing cost set to 5" in problem.notices[0]


def test_flags_for_tables_are_refused():
    with pytest.raises(InputError, match="--ignore does not apply to a JSON instance"):
        read(json.dumps(DOCUMENT), ignore="a")
    with pytest.raises(InputError, match="not to mixtures"):
        read(json.dumps(MIXTURE), bins=2)
