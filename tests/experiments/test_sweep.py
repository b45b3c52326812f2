import signal
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from boxwise import InputError, solve
from boxwise.experiments.sweep import running as sweeping
from boxwise.experiments.sweep.file import open_results
from boxwise.experiments.sweep.plan import read_plan
from boxwise.experiments.sweep.rows import COLUMNS, with_ratio
from boxwise.experiments.sweep.running import sweep
from boxwise.generators.families import generate
from support.brute_force import brute_force
from support.instances import Raw
from support.sweeps import OWN_METHODS, PLAN, has_ended, rows_of, runs, wait_until

SMALL = {"families": "prices", "sizes": [[4, 3]], "methods": "weitzman-full"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "plan.toml").write_text(PLAN)
    (tmp_path / "own_rules.py").write_text(OWN_METHODS)
    yield
    sys.modules.pop("own_rules", None)


def test_rows_hold_exact_costs_and_ratios_and_are_plotted(cli):
    run = cli("sweep", "plan.toml", "--jobs", 2, "--json")
    assert run.code == 0 and run.json["cases"] == run.json["ran"] == 12 and "12 of 12 cases" in run.err
    rows = rows_of("plan.csv")
    assert [(row["size"], row["seed"], row["method"]) for row in rows] == [
        (f"scenarios={m}", str(seed), method)
        for m in (4, 6)
        for seed in range(3)
        for method in ("search", "weitzman-full")
    ]
    for row in rows:
        problem = generate("prices", seed=int(row["seed"]), scenarios=int(row["size"][-1]), boxes=4)
        optimum = brute_force(Raw("pandora", problem.rows(), problem.weights, problem.costs))
        cost = solve(problem, row["method"]).cost
        assert [Fraction(row[f"{c}_exact"]) for c in ("cost", "optimum", "ratio")] == [cost, optimum, cost / optimum]
        assert float(row["ratio"]) == pytest.approx(cost / optimum)
    pytest.importorskip("matplotlib")
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")


def test_failing_cases_are_rows_and_can_be_redone(cli, monkeypatch):
    Path("plan.toml").write_text('families = "prices"\nsizes = ["4x3"]\nmethods = ["tree-greedy"]')
    words = (
        "sweep",
        "plan.toml",
        "--method",
        "own_rules:raises,own_rules:dies,own_rules:shuffled",
        "-j",
        1,
        "--no-plot",
    )
    run = cli(*words)
    rows = rows_of("plan.csv")
    assert run.code == 0 and "2 failed" in run.out and "chatter" not in run.out
    assert [row["status"] for row in rows] == ["optimal", "skipped", "error", "crashed", "approximate"]
    assert "=bad news (own_rules.py, line" in rows[2]["message"] and "exit code 3" in rows[3]["message"]
    assert cli(*words, "--json").json["ran"] == 0
    Path("own_rules.py").write_text(OWN_METHODS + "raises = dies = shuffled")
    sys.modules.pop("own_rules")
    assert cli(*words, "--redo", "failed", "--json").json["ran"] == 2
    assert len({row["ratio_exact"] for row in rows_of("plan.csv")[2:]}) == 1


def test_a_method_that_hangs_is_killed(monkeypatch):
    monkeypatch.setattr(sweeping, "_GRACE_SECONDS", 0.3)
    plan = SMALL | {"methods": [], "optimum": False, "time_limit": 0}
    assert [row["status"] for row in sweep(plan, "out.csv", methods=["own_rules:hangs"]).rows] == ["timeout"]


def test_after_kill_9_nothing_is_lost_or_done_twice(cli, tmp_path):
    pytest.importorskip("psutil")
    words = ["sweep", "plan.toml", "--method", "own_rules:gated", "--jobs", "1", "--no-plot"]
    Path("hold").touch()
    with subprocess.Popen([sys.executable, "-m", "boxwise", *words], stderr=subprocess.DEVNULL) as first:
        try:
            wait_until(lambda: len(runs(tmp_path)) == 3)
            second = cli(*words)
            assert second.code == 2 and "another sweep is writing" in second.err
        finally:
            first.send_signal(signal.SIGKILL)
    wait_until(lambda: has_ended(runs(tmp_path)[-1][0]))  # no orphan goes on, though its case still waits
    Path("hold").unlink()
    before = Path("plan.csv").read_text()
    assert len(before.splitlines()) == 1 + 8
    assert cli(*words, "--json").json["ran"] == 10
    assert len(runs(tmp_path)) == 6 + 1 and Path("plan.csv").read_text().startswith(before)
    cli(*words, "-o", "fresh.csv")
    assert rows_of("plan.csv") == rows_of("fresh.csv")


def test_a_file_cut_at_any_byte_keeps_its_whole_rows():
    sweep(SMALL, "out.csv", jobs=1)
    whole = Path("out.csv").read_bytes()
    ends = [place for place, byte in enumerate(whole) if byte == ord("\n")]
    for cut in sorted({*range(0, len(whole), 7), *(end + step for end in ends for step in (-1, 0, 1))}):
        Path("cut.csv").write_bytes(whole[:cut])
        with open_results("cut.csv") as file:
            assert len(file.rows) == sum(end <= cut for end in ends[1:])
        assert Path("cut.csv").read_bytes() == whole[: ends[len(file.rows)] + 1]


def test_a_changed_plan_runs_only_what_is_new_and_drops_nothing():
    (row,) = sweep(SMALL | {"optimum": False}, "out.csv", jobs=1).rows
    assert row["cost"] and not row["ratio"]
    grown = sweep(SMALL | {"seeds": 2}, "out.csv", jobs=1)
    assert grown.ran == 3 and grown.rows[1]["seconds"] == row["seconds"] and grown.rows[1]["ratio"]
    other = sweep(SMALL | {"parameters": {"max_cost": 5}}, "out.csv", jobs=1)
    assert other.ran == 2 and "4 rows outside this plan" in other.notices[0] and len(rows_of("out.csv")) == 6


def test_a_function_from_a_script_needs_no_main_guard():
    pytest.importorskip("cloudpickle")
    call = f"sweep({SMALL}, 'out.csv', methods=[shuffled], jobs=1)"
    script = f"{OWN_METHODS}\nfrom boxwise.experiments.sweep.running import sweep\n{call}"
    Path("script.py").write_text(script)
    subprocess.run([sys.executable, "script.py"], check=True, timeout=120)
    assert [(row["method"], row["status"]) for row in rows_of("out.csv")][-1] == ("shuffled", "approximate")


def test_an_unproved_optimum_gives_a_range_and_no_ratio():
    def row(**cells):
        return dict.fromkeys(COLUMNS, "") | cells

    found = with_ratio(row(cost_exact="6"), row(status="bounded", cost_exact="4", lower_bound_exact="3"))
    assert [found[c] for c in ("optimum", "ratio", "ratio_at_least", "ratio_at_most")] == ["", "", "1.5", "2"]
    beaten = with_ratio(row(cost_exact="3"), row(status="optimal", cost_exact="4", lower_bound_exact="4"))
    assert not beaten["ratio"] and "costs less than the optimum" in beaten["message"]
    free = row(status="optimal", cost_exact="0", lower_bound_exact="0")
    assert [with_ratio(row(cost_exact=cost), free)["ratio"] for cost in "01"] == ["1", "inf"]


@pytest.mark.parametrize("content", ["my,data\n1,2", "notes", ",".join(COLUMNS) + "\nbroken\n"])
def test_another_file_is_left_alone(cli, content):
    Path("plan.csv").write_text(content)
    assert cli("sweep", "plan.toml").code == 2 and Path("plan.csv").read_text() == content


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"methods": ["own_rules:raises"]}, "never imports code"),
        ({"methods": [{"name": "phases", "oracle": "own_rules:raises"}]}, "never imports code"),
        ({"methods": [{"name": "phases", "budget": 1}]}, "no key 'budget'"),
        ({"methods": ["gredy"]}, "unknown method 'gredy'"),
        ({"families": []}, "`families` is missing"),
        ({"families": [{"name": "prices", "problem": "cover"}]}, "not 'cover'"),
        ({"families": "mastermind"}, "does not fit"),
        ({"seed": 3}, "no key 'seed'"),
        ({"parameters": {"colours": 3}}, "no key 'colours'"),
        ({"sizes": [0]}, "a size is"),
        ({"seeds": 10**12}, "limit of 1,000,000"),
        ({"time_limit": "soon"}, "must be a number"),
        ({"format": "boxwise-sweep/2"}, "unknown format"),
    ],
)
def test_a_bad_plan_is_refused_before_anything_runs(change, cause):
    with pytest.raises(InputError, match=cause):
        sweep(SMALL | change, "out.csv")
    assert not Path("out.csv").exists() and "own_rules" not in sys.modules


def test_bad_toml_names_the_line(cli):
    Path("plan.toml").write_text("seeds = 3\nsizes = [4,,]")
    run = cli("sweep", "plan.toml")
    assert run.code == 2 and "plan.toml: not valid TOML" in run.err and "line 2" in run.err


def test_lists_multiply_and_families_override():
    families = ["faults", {"name": "random", "problem": ["cover", "pandora"], "sizes": [5], "seeds": [7]}]
    plan = read_plan({"families": families, "sizes": [4, 6], "methods": "search", "parameters": {"boxes": [3, 4]}})
    assert len(plan.cases) == 2 * 2 + 2 * 2 and all(len(methods) == 1 for methods in plan.cases.values())


def test_the_example_is_a_plan():
    plan = read_plan(Path(__file__).parents[2] / "examples" / "sweep.toml")
    assert sum(map(len, plan.cases.values())) == 160
