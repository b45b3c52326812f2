"""--unknown and --either: reading, the warnings without them, and saving."""

import io
import json
import warnings
from fractions import Fraction

import pytest

from boxwise import InputError, Problem, load, save, solve
from boxwise.model.errors import ModelWarning

TREES = "name,t1,t2,t3\nash,0,0,1\nelm,1,0,0\nfir,{},1,1\noak,0,1,0\n"
FLOWERS = "name,petals,leaf,stem\nalpha,1,1,1\nbeta,2,1,2\ngamma,1/2,2,1\ndelta,2/4,2,2\n"


def read(text, **options):
    """The table, and the warnings that reading it gave."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ModelWarning)
        return load(io.StringIO(text), "identify", **options), [str(warning.message) for warning in caught]


@pytest.mark.parametrize("mark", ["NA", "?", "n/a", "unknown"])
@pytest.mark.parametrize("options", [{}, {"empty": "drop"}, {"either": "|"}])
def test_a_mark_that_is_not_named_is_a_label_and_draws_a_warning(mark, options):
    problem, (warning,) = read(TREES.format(mark), **options)
    assert f"{mark!r} in column 't1'" in warning and "--unknown" in warning
    assert solve(problem).cost == Fraction(3, 2)
    assert read(TREES.format(mark), unknown="none")[1] == []


@pytest.mark.parametrize(
    ("cell", "options"),
    [
        ("NA", {"unknown": "NA"}),
        ("?", {"unknown": ["NA", "?"]}),
        ("?", {"unknown": "NA,?"}),
        ("", {"unknown": "NA"}),
        ("", {"unknown": ""}),
        ("-9", {"unknown": -9}),
        ("N/A", {"unknown": "N/A", "either": "/"}),
        ("n/a", {"unknown": "N/A", "either": "/", "fold_labels": True}),
        ("1 or 0", {"either": " or "}),
        ("1.0/0", {"either": "/", "fold_labels": True}),
    ],
)
def test_a_named_mark_makes_the_cell_uncertain(cell, options):
    problem, warned = read(TREES.format(cell), **options)
    assert (problem.rows()[2][0], problem.variants, warned) == (("0", "1"), {"uncertain"}, [])
    assert solve(problem).cost == 2


def test_a_second_mark_still_draws_a_warning():
    text = TREES.format("NA") + "yew,1,?,2\n"
    assert "--unknown NA --unknown '?'" in read(text, unknown="NA")[1][0]
    assert read(text, unknown=["NA", "none"])[1] == []


def test_a_cell_that_lists_labels_draws_a_warning_and_no_advice_to_fold():
    problem, (warning,) = read(FLOWERS)
    assert "--either /" in warning and "fold" not in problem.notices[0]
    assert solve(problem).cost == 1
    assert not any("--either" in warning for warning in read(FLOWERS, either="none")[1])
    problem, warned = read(FLOWERS, either="/")
    assert (solve(problem).cost, warned) == (2, [])


def test_fractions_and_dashes_draw_no_warning():
    assert read("name,size,sign\na,1/2,-\nb,1/2,+\nc,3/4,-\nd,1,+\n")[1] == []


def test_an_unknown_cell_shows_what_its_own_column_has():
    rows = [["?", "x", "?"], ["a/b", "?", "?"], ["c", "x", "?"]]
    assert Problem(rows, unknown="?", either="/").rows() == [
        [("a", "b", "c"), "x", "?"],
        [("a", "b"), "x", "?"],
        ["c", "x", "?"],
    ]


@pytest.mark.parametrize("text", [TREES.format("1"), TREES.format("1/1"), "name,t1,t2\na,0,x\nb,1,?\n"])
def test_with_nothing_uncertain_it_is_the_plain_problem(text):
    problem, _ = read(text, unknown="?", either="/")
    assert not problem.variants
    assert solve(problem).to_json()["format"] == "boxwise-result/1"


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_a_frame_means_what_its_file_means(library):
    text, nulls = TREES.format("NA"), {"null_values": "NA"} if library == "polars" else {}
    frame = pytest.importorskip(library).read_csv(io.StringIO(text), **nulls)
    assert Problem(frame, unknown="NA").rows() == read(text, unknown="NA")[0].rows()


@pytest.mark.parametrize("ending", ["json", "npz", "csv"])
def test_a_saved_table_reads_back(ending, tmp_path):
    problem, path = read(FLOWERS + "omega,?,1,1\n", unknown="?", either="/")[0], tmp_path / f"table.{ending}"
    save(problem, path)
    assert load(path, either="/" if ending == "csv" else None).rows() == problem.rows()


def test_documents_record_it(tmp_path):
    problem, path = read(TREES.format("?"), unknown="?")[0], tmp_path / "table.json"
    result = solve(problem).to_json()
    assert (result["variants"], result["reading"]) == (["uncertain"], {"unknown": "?"})
    save(problem, path)
    document = json.loads(path.read_text())
    assert (document["format"], document["scenarios"][2]["values"][0]) == ("boxwise-instance/2", ["0", "1"])


def test_the_flags_serve_a_saved_instance_too(tmp_path):
    save(read(TREES.format("?"))[0], tmp_path / "table.json")
    assert solve(load(tmp_path / "table.json", unknown="?")).cost == 2


def test_csv_refuses_what_it_could_not_read_back(tmp_path):
    with pytest.raises(InputError, match=r"save as \.json"):
        save(Problem([["a/b"], ["c"], ["?"]], unknown="?"), tmp_path / "table.csv")


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"problem": "pandora", "unknown": "?"}, "--unknown does not apply to `pandora`"),
        ({"problem": "cover", "either": "/"}, "--either does not apply to `cover`"),
        ({"either": ""}, "--either takes the mark"),
        ({"unknown": "?", "bins": 2}, "--round and --bins do not apply"),
    ],
)
def test_what_has_no_meaning_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        load(io.StringIO(TREES.format("?")), **options)
