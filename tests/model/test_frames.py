"""Frames and series of pandas and polars give the table that their owner sees."""

import io
import warnings
from datetime import timedelta
from fractions import Fraction

import numpy as np
import pytest

from boxwise import InputError, Problem, load, solve
from boxwise.model.errors import ModelWarning
from support.instances import DATA, TRAVEL
from support.reading import essence

pandas = pytest.importorskip("pandas")
polars = pytest.importorskip("polars")
either_library = pytest.mark.parametrize("library", [pandas, polars], ids=["pandas", "polars"])

CASES = DATA.parent / "tests" / "io" / "cases"


def outcome(make):
    with warnings.catch_warnings(record=True, action="always") as caught:
        problem = make()
    notice = problem.notices[0].partition(" as ")[2].replace(" (--names none makes it a box)", "")
    return essence(problem), notice, [str(w.message) for w in caught]


@either_library
@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("frame.csv", {"kind": "identify"}),
        ("long.csv", {"long": "trip,mode,price"}),
        ("long_coded.csv", {}),
        ("tests_in_rows.csv", {"kind": "identify"}),
        ("tests_in_rows.csv", {"transpose": True, "covers": 1}),
        ("zero_one.csv", {"covers": 1, "columns": "t2-t5"}),
    ],
)
def test_a_frame_gets_the_table_notice_and_warnings_of_its_file(library, name, options):
    frame = library.read_csv(CASES / name)
    assert outcome(lambda: Problem(frame, **options)) == outcome(lambda: load(CASES / name, **options))


@either_library
def test_ids_are_no_prices(library):
    frame = library.read_csv(io.BytesIO(TRAVEL.read_bytes().replace(b"scenario", b"trip_id", 1)))
    assert solve(Problem(frame, costs=5)).cost == Fraction(1301, 14)


def test_a_column_that_may_be_names_stays_a_box_with_a_warning():
    frame = pandas.DataFrame({"first": [1, 2, 3, 4], "other": [9, 0, 9, 3]})
    with pytest.warns(ModelWarning, match="could be the scenarios' names"):
        assert Problem(frame).boxes == ("first", "other")
    with warnings.catch_warnings(action="error"):
        assert Problem(frame, boxes=["x", "y"]).boxes == ("x", "y")
        assert Problem(frame, names="first").boxes == ("other",)


def weights_by_row(problem):
    return {int(row[0]): mass for row, mass in zip(problem.rows(), problem.masses, strict=True)}


@pytest.mark.parametrize("ids", [None, [10, 20, 30], [2, 0, 1], ["p", "q", "r"]], ids=str)
def test_weights_follow_their_rows_when_the_frame_is_sorted_or_filtered(ids):
    frame = pandas.DataFrame({"a": [7, 5, 6], "b": [0, 0, 0], "w": [1, 2, 3]})
    frame = frame if ids is None else frame.assign(id=ids).set_index("id")
    weights = frame.pop("w")
    for table, series in ((frame.sort_values("a"), weights), (frame, weights.sort_values(ascending=False))):
        assert weights_by_row(Problem(table, weights=series)) == {7: 1, 5: 2, 6: 3}
    assert weights_by_row(Problem(frame[frame.a < 7], weights=weights)) == {5: 2, 6: 3}
    assert Problem(frame).scenarios == tuple(map(str, ids or ["s0", "s1", "s2"]))


@either_library
def test_weights_indexed_by_a_column_of_ids_are_matched_to_it(library):
    frame = library.DataFrame({"trip_id": [2, 0, 1], "a": [7, 5, 6], "b": [0, 0, 0]})
    weights = pandas.Series([2, 3, 1], index=pandas.Index([0, 1, 2], name="trip_id"))
    assert weights_by_row(Problem(frame, weights=weights)) == {7: 1, 5: 2, 6: 3}


def test_series_go_by_place_where_the_rows_have_no_labels():
    frame = pandas.DataFrame({"id": [1, 2, 0], "a": [7, 5, 6], "w": [1, 2, 3]}).sort_values("a")
    for names in (None, frame.id):
        assert weights_by_row(Problem(frame[["a"]].to_numpy(), weights=frame.w, scenarios=names)) == {7: 1, 5: 2, 6: 3}


def test_a_series_that_does_not_fit_is_refused_or_pointed_out():
    frame = pandas.DataFrame({"a": [7, 5], "b": [1, 1]}, index=["x", "y"])
    with pytest.raises(InputError, match="the weights have no entry for 'y'"):
        Problem(frame, weights=pandas.Series({"x": 1, "z": 2}))
    with pytest.raises(InputError, match="the costs have no entry for 'b'"):
        Problem(frame, costs=pandas.Series({"a": 1, "c": 2}))
    with pytest.warns(ModelWarning, match="go by place"):
        Problem(frame, weights=pandas.Series({"u": 1, "v": 2}))


def test_costs_are_matched_to_the_boxes_also_by_whole_numbers():
    frame = pandas.DataFrame([[1, 2, 3]], columns=[30, 10, 20])
    costs = pandas.Series([1, 2, 3], index=[10, 20, 30])
    assert Problem(frame, costs=costs).costs == Problem(frame, cost=costs).costs == (3, 1, 2)
    assert Problem(frame[[20, 30]], costs=costs).costs == (2, 3)
    assert Problem(frame, costs=pandas.Series([4, 5, 6])).costs == (4, 5, 6)


BIG = 2**53 + 1
NANOSECONDS = np.array([1, 90 * 10**9], "timedelta64[ns]")


@pytest.mark.parametrize(
    ("column", "values"),
    [
        (pandas.Series([True, False]), [1, 0]),
        (pandas.Series([True, None], dtype="boolean"), [1, 7]),
        (polars.Series([True, None]), [1, 7]),
        (pandas.Series([BIG, None], dtype="Int64"), [BIG, 7]),
        (polars.Series([BIG, None]), [BIG, 7]),
        (pandas.Series([0.1, None], dtype="Float32"), [Fraction(1, 10), 7]),
        (polars.Series([0.1, None], dtype=polars.Float32), [Fraction(1, 10), 7]),
        (polars.Series([1.234, float("nan")]), [Fraction("1.234"), 7]),
        (pandas.Series(NANOSECONDS), [Fraction(1, 10**9), 90]),
        (polars.Series(NANOSECONDS), [Fraction(1, 10**9), 90]),
        (pandas.Series([timedelta(minutes=2), None]), [120, 7]),
        (polars.Series([timedelta(minutes=2), None]), [120, 7]),
        (pandas.Series([5, 9], dtype="category"), [5, 9]),
    ],
    ids=lambda part: f"{type(part).__module__.split('.')[0]}-{getattr(part, 'dtype', '')}",
)
def test_typed_cells_are_exact(column, values):
    library = pandas if hasattr(column, "iloc") else polars
    assert Problem(library.DataFrame({"a": column}), empty=7).rows() == [[value] for value in values]


def test_durations_are_seconds_wherever_a_number_stands():
    problem = Problem(NANOSECONDS[None, :], costs=[timedelta(milliseconds=5), np.timedelta64(1, "h")])
    assert (problem.rows(), problem.costs) == ([[Fraction(1, 10**9), 90]], (Fraction(1, 200), 3600))
    assert "durations in seconds" in Problem(pandas.DataFrame({"a": NANOSECONDS})).notices[0]


@either_library
def test_booleans_cover_and_tell_apart(library):
    frame = library.DataFrame({"a": [True, False], "b": [True, True]})
    assert Problem(frame, covers=True).rows() == Problem(frame, covers=1).rows() == [["*", "*"], ["False", "*"]]
    assert Problem(frame, "identify").labels == ("True", "False")


def test_a_frame_or_an_array_can_be_transposed():
    frame = pandas.DataFrame({"x": [1, 2], "y": [3, 4]}, index=["air", "bus"])
    turned = Problem(frame, transpose=True, weights=pandas.Series({"y": 1, "x": 3}))
    assert essence(turned) == essence(Problem(frame.T, weights=[3, 1]))
    assert Problem(frame.reset_index(drop=True), transpose=True).rows() == [[1, 2], [3, 4]]
    assert essence(Problem([[1, 3], [2, 4]], transpose=True, boxes=["p", "q"])) == essence(
        Problem([[1, 2], [3, 4]], boxes=["p", "q"])
    )


def test_a_long_frame_may_hold_its_pairs_in_the_index():
    frame = pandas.read_csv(CASES / "long.csv")
    expected = essence(load(CASES / "long.csv", long="trip,mode,price"))
    assert essence(Problem(frame.set_index(["trip", "mode"]), long="trip,mode,price")) == expected


PRICES = {"a": [1, 14, 9, 20], "b": [12, 3, 11, 15]}


@either_library
@pytest.mark.filterwarnings("error")
def test_a_column_given_as_the_series_of_classes_is_no_box(library):
    frame = library.read_csv(CASES / "class_column.csv")
    assert solve(Problem(frame, "identify", classes=frame["class"])).cost == Fraction(15, 8)


@either_library
def test_a_column_given_as_the_series_of_weights_is_doubted_as_a_box(library):
    frame = library.DataFrame(PRICES | {"trips": [1, 2, 2, 1]})
    with pytest.warns(ModelWarning, match="give weights='trips'"):
        Problem(frame, weights=frame["trips"])
    assert list(Problem(frame, weights="trips").boxes) == ["a", "b"]


def test_a_series_goes_by_name_once_the_frame_is_reshaped():
    frame, weights = pandas.DataFrame(PRICES), pandas.Series([1, 2, 3, 4])
    long = frame.rename_axis("trip").reset_index().melt("trip").iloc[::-1]
    turned = frame.sort_values("b").T
    for problem in (
        Problem(long, long="trip,variable,value", weights=weights),
        Problem(turned, transpose=True, weights=weights),
    ):
        assert dict(zip(problem.scenarios, problem.masses, strict=True)) == {"0": 1, "1": 2, "2": 3, "3": 4}


def test_a_series_beside_a_frame_that_was_numbered_anew():
    frame, weights = pandas.DataFrame(PRICES), pandas.Series([1, 2, 3, 4])
    with warnings.catch_warnings(action="error"):
        kept = frame.a > 5
        assert list(Problem(frame[kept].reset_index(drop=True), weights=weights[kept]).masses) == [2, 3, 4]
    ordered = frame.sort_values("b")
    with pytest.warns(ModelWarning, match="reset after sorting, give a list"):
        Problem(ordered.reset_index(drop=True), weights=weights[ordered.index])


def test_costs_are_matched_in_another_letter_case():
    assert list(Problem(pandas.DataFrame(PRICES), costs=pandas.Series({"B": 2, "A": 1})).costs) == [1, 2]


def test_an_index_of_pairs_is_told_to_use_long():
    means = pandas.read_csv(CASES / "long.csv").groupby(["trip", "mode"]).mean()
    with pytest.warns(ModelWarning, match="--long trip,mode,price"):
        Problem(means)
    assert solve(Problem(means, long="trip,mode,price", cost=2)).cost == Fraction(50, 3)
