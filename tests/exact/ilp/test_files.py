"""Exported files, read back by solvers."""

from pathlib import Path

import pytest

from boxwise import InputError, Problem, load, solve
from boxwise.exact.ilp.files import export_model
from support.instances import KINDS, TRAVEL, random_problem
from support.solvers import needs

MODELS = Path(__file__).parents[3] / "models"
TINY = [MODELS / "tiny.csv", "--problem", "threshold", "--threshold", 10]


def optimum_in(path):
    highspy = pytest.importorskip("highspy")
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    highs.setOptionValue("mip_rel_gap", 0)
    assert highs.readModel(str(path)) == highspy.HighsStatus.kOk
    highs.run()
    assert highs.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return highs.getObjectiveValue()


@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize(("kind", "fixed_order"), [*((k, False) for k in KINDS), ("cover", True), ("threshold", True)])
def test_a_file_read_back_gives_the_same_optimum(kind, fixed_order, ending, tmp_path):
    for seed in range(8):
        problem, path = random_problem(kind, seed), tmp_path / f"model.{ending}"
        model = export_model(problem, path, fixed_order=fixed_order, whole=seed % 2)
        cost = solve(problem, fixed_order=fixed_order, threads=1).cost
        assert optimum_in(path) == pytest.approx(float(cost * model.unit), abs=1e-6), seed


@pytest.mark.parametrize("ending", ["lp", "mps"])
def test_any_names_make_a_valid_file(ending, tmp_path):
    names = ["a b\nEnd\nENDATA", "1e5 + x <= 3", "盒子\x1b[2J", "x" * 5000]
    problem = Problem([[0, 9, 9, 9], [9, 9, 9, 0]], boxes=names, scenarios=["\\ *", "RHS\r"], costs=[1, 2, 3, 4])
    text = export_model(problem, tmp_path / f"model.{ending}").text
    assert text.isascii() and all(line.isprintable() and len(line) < 200 for line in text.split("\n"))
    assert optimum_in(tmp_path / f"model.{ending}") == pytest.approx(3)


@pytest.mark.parametrize("name", ["adaptive.lp", "adaptive.mps", "ordering.lp"])
def test_the_examples_in_models_are_current(name, cli):
    run = cli("export", *TINY, "--format", name.split(".")[1], *["--fixed-order"] * name.startswith("ordering"))
    assert (run.code, run.out) == (0, (MODELS / name).read_text())
    assert optimum_in(MODELS / name) == pytest.approx(3.4)


def test_the_time_indexed_example_is_current(cli):
    run = cli("export", MODELS / "tiny-cover.csv", "--problem", "cover", "--formulation", "time-indexed")
    assert (run.code, run.out) == (0, (MODELS / "time-indexed.lp").read_text())
    assert optimum_in(MODELS / "time-indexed.lp") == pytest.approx(28 / 11)


def test_the_ordering_programme_of_cover_is_the_file_that_was_released(cli):
    released = Path(__file__).parents[2] / "release" / "files"
    run = cli("export", released / "cover.json", "--fixed-order")
    assert (run.code, run.out) == (0, (released / "fixed-order.lp").read_text())


@needs("highs")
def test_the_command_reports_size_and_relaxation(cli, tmp_path):
    report = cli("export", *TINY, "-o", tmp_path / "m.MPS", "--relaxation", "--json").json
    assert (report["formulation"], report["variables"], report["relaxation_bound"]) == ("adaptive", 17, "17/5")
    assert (tmp_path / "m.MPS").read_text() == (MODELS / "adaptive.mps").read_text()
    assert cli("export", *TINY, "--relaxation").out == "LP relaxation bound: 17/5 = 3.4\n"


def test_bad_requests_write_nothing(cli, tmp_path):
    table = tmp_path / "table.csv"
    table.write_text(before := (MODELS / "tiny.csv").read_text())
    for words, cause in (
        (["-o", tmp_path / "m.txt"], "must end in .lp or .mps"),
        (["-o", tmp_path / "none" / "m.lp"], "there is no folder"),
        (["-o", table, "--format", "lp"], "replace its own input"),
        (["-o", tmp_path / "m.lp", "--fixed-order"], "serves cover and threshold"),
    ):
        run = cli("export", table, *words)
        assert (run.code, run.out) == (2, "") and cause in run.err
    assert list(tmp_path.iterdir()) == [table] and table.read_text() == before


def test_whole_coefficients_past_a_double_get_a_warning(cli, tmp_path):
    def table(weight):
        (path := tmp_path / "table.csv").write_text(f"weight,a,b\n{weight},*,x\n{weight + 1},x,*\n")
        return path

    for weight, flags, warned in ((2**53, ["--whole"], True), (2**53, [], False), (2**45, ["--whole"], False)):
        run = cli("export", table(weight), "--problem", "cover", *flags)
        assert run.code == 0 and run.out.endswith("End\n")
        assert ("\nwarning: with --whole the objective can pass 2^53" in f"\n{run.err}") == warned
    with pytest.warns(UserWarning, match=r"2\^53"):  # no coefficient is that large, but the optimum is
        export_model(load(table(2**52 - 1), problem="cover"), whole=True)


def test_refusals():
    with pytest.raises(InputError, match="read as infinite"):
        export_model(Problem([[0, "1e400"], [25, 0]]))
    with pytest.raises(InputError, match="--method search"):
        export_model(load(TRAVEL).restrict([*range(200)] * 5))
