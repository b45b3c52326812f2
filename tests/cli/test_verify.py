import ast
import json
import os
import shutil
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import pytest

from boxwise import InputError, Policy, Problem, Rejected, evaluate, load, save, solve, verify
from boxwise.certificates import compiled
from boxwise.certificates.checker import reading
from boxwise.model.errors import ModelWarning
from support.instances import TRAVEL


@pytest.fixture
def proof(cli, tmp_path):
    assert cli("solve", TRAVEL, "--cost", 2, "--certificate", tmp_path / "proof.json", "--threads", 1).code == 0
    return tmp_path / "proof.json"


@pytest.fixture
def compact(cli, tmp_path):
    assert cli("solve", TRAVEL, "--cost", 2, "--certificate", tmp_path / "proof", "--threads", 1).code == 0
    return tmp_path / "proof"


def forged(proof, /, **changes):
    path = proof.with_name("forged.json")
    path.write_text(json.dumps(json.loads(proof.read_text()) | changes))
    return path


def test_it_prints_what_was_proved(cli, proof):
    run, cost = cli("verify", proof), json.loads(proof.read_text())["cost"]
    assert run.code == 0
    assert all(text in run.out for text in ("210 scenarios by 4 boxes", cost, "the policy is optimal"))
    verdict = cli("verify", proof, "--json").json
    assert (verdict["optimal"], verdict["cost"], verdict["ratio_at_most"]) == (True, cost, "1")


def test_an_interval_is_not_called_optimal(cli, proof):
    run = cli("verify", forged(proof, lower_bound="0"))
    assert run.code == 0 and "at least 0, at most" in run.out and "optimal" not in run.out
    assert cli("verify", forged(proof, lower_bound="0"), "--json").json["ratio_at_most"] == "inf"


def test_a_false_claim_exits_1(cli, proof):
    run = cli("verify", forged(proof, proof=json.loads(proof.read_text())["proof"][-1:]))
    assert run.code == 1 and run.out.startswith("REJECTED: proof: step 0: opening box")
    run = cli("verify", forged(proof, cost="1"), "--json")
    assert (run.code, run.json["verified"]) == (1, False)


def test_a_file_cannot_write_to_the_terminal(cli, proof):
    run = cli("verify", forged(proof, policy={"nodes": [], "\x1b[2J\nVERIFIED": 1}))
    assert run.code == 2 and run.err.strip().isprintable()


def test_it_ties_the_proof_to_a_table(cli, proof):
    assert cli("verify", proof, "--against", TRAVEL, "--cost", 2).code == 0
    run = cli("verify", proof, "--against", TRAVEL)
    assert run.code == 1 and "another instance" in run.out


def certified(problem, folder, method="search"):
    save(problem, folder / "table.json")
    solve(problem, method, certificate=folder / "proof.json")
    return folder / "proof.json", folder / "table.json"


def swapped(proof, first, second):
    """The certificate with two names or labels exchanged throughout, which leaves its proof true."""
    parts = [part.replace(f'"{second}"', f'"{first}"') for part in proof.read_text().split(f'"{first}"')]
    (path := proof.with_name("swapped.json")).write_text(f'"{second}"'.join(parts))
    return path


@pytest.mark.parametrize("names", [("left", "right"), ("hot", "cold")], ids=["boxes", "outcomes"])
def test_it_binds_the_names_that_the_policy_goes_by(cli, tmp_path, names):
    problem = Problem([["*", "hot"], ["cold", "*"]], "cover", weights=[3, 1], boxes=["left", "right"])
    proof, table = certified(problem, tmp_path)
    forgery = swapped(proof, *names)
    assert verify(forgery).cost == verify(proof, problem).cost == Fraction(5, 4)
    run = cli("verify", forgery, "--against", table)
    assert run.code == 1 and "another instance" in run.out
    with pytest.raises(Rejected, match="another instance"):
        verify(forgery, problem)


def test_swapped_boxes_would_cost_more_on_the_file(tmp_path):
    problem = Problem([["*", "x"], ["x", "*"]], "cover", weights=[3, 1], boxes=["left", "right"])
    forgery = swapped(certified(problem, tmp_path)[0], "left", "right")
    assert evaluate(problem, Policy.from_json(json.loads(forgery.read_text())["policy"])).cost == Fraction(7, 4)
    with pytest.raises(Rejected, match="calls box 1 'right', not 'left'"):
        verify(forgery, problem)


def test_it_binds_the_ceiling(cli, tmp_path):
    problem = Problem([[5, 1], [-2, 9]], maximize=True)
    proof, table = certified(problem, tmp_path)
    worst = {"nodes": [{"open": "b0", "next": {"5": 1, "-2": 1}}, {"stop": True}]}
    high = 10**9
    forgery = forged(proof, ceiling=high, policy=worst, cost=f"{2 * high - 1}/2", lower_bound=high - 6, proof=[])
    with pytest.warns(ModelWarning, match="above its largest reward, 9"):
        assert verify(forgery).ratio[1] < Fraction(1_000_001, 1_000_000)
    assert "warning: the certificate's ceiling" in cli("verify", forgery).err
    assert "warning" not in cli("verify", proof).err
    assert [cli("verify", one, "--against", table).code for one in (proof, forgery)] == [0, 1]
    with pytest.raises(Rejected, match="not from the largest reward, 9"):
        verify(forgery, load(table))


def test_it_says_when_the_certificate_overrules_the_file(cli, tmp_path):
    proof, table = certified(Problem([[0, 12], [25, 0]], "threshold", threshold=1), tmp_path)
    save(Problem([[0, 12], [25, 0]], "threshold", threshold=5), table)
    assert "replaces the file's 5" in cli("verify", proof, "--against", table).err
    assert cli("verify", proof, "--against", table, "--threshold", 5).code == 1


@pytest.mark.parametrize("flags", [("--round", 40), ("--bins", 2)])
def test_a_rounded_table_is_the_file_only_with_its_flag(cli, tmp_path, flags):
    assert cli("solve", TRAVEL, *flags, "--certificate", proof := tmp_path / "proof.json").code == 0
    assert "may have been rounded" in cli("verify", proof).err
    assert cli("verify", proof, "--against", TRAVEL).code == 1
    assert f"{TRAVEL} for values " in cli("verify", proof, "--against", TRAVEL, *flags).out


def test_bad_usage_exits_2(cli, proof, tmp_path):
    for words in (
        [],
        [tmp_path],
        [tmp_path / "none"],
        [TRAVEL],
        [proof, "--cost", 1],
        [proof, "--source"],
        [proof, "--memory-limit", 0],
    ):
        run = cli("verify", *words)
        assert (run.code, run.out) == (2, "")


@pytest.mark.parametrize("name", ["proof", "proof.json"])
def test_it_binds_the_variants(tmp_path, name):
    def table(classes="p p q q", **terms):
        rows = [["a", "x"], ["a", "y"], ["b", "x"], ["b", "y"]]
        return Problem(rows, "identify", classes=classes and classes.split(), **{"max_depth": 2} | terms)

    solve(table(), certificate=(path := tmp_path / name))
    assert verify(path, table("v v u u")).variants == ("classes", "max-depth")
    for other, message in [
        (table("p q p q"), "another instance"),
        (table("p p q r"), "another instance"),
        (table(max_depth=3), "its cap on depth is 2, not 3"),
        (table(max_depth=None), "only for an instance with --max-depth"),
        (table(None), "only for an instance with --classes"),
    ]:
        with pytest.raises(Rejected, match=message):
            verify(path, other)
    with pytest.raises(InputError, match="as a number"):
        verify(path, table(max_depth="least"))
    solve(plain := Problem([[0, 12], [25, 0]]), certificate=path)
    with pytest.raises(Rejected, match="not for an instance with --optional-inspection"):
        verify(path, plain.with_optional_inspection())


def test_it_binds_the_names_and_the_ceiling_of_a_compact_file(tmp_path):
    rows, path = [[5, 1], [-2, 9], [0, 10]], tmp_path / "proof"
    solve(Problem(rows, weights=[1, 2, 0], costs=[2, 1], boxes=["left", "right"], maximize=True), certificate=path)
    with pytest.warns(ModelWarning, match="ceiling, 10, is above its largest reward, 9"):
        verify(path)
    for boxes, message in ((["right", "left"], "calls box 1 'left'"), (["left", "right"], "largest reward, 9")):
        with pytest.raises(Rejected, match=message):
            verify(path, Problem(rows[:2], weights=[1, 2], costs=[2, 1], boxes=boxes, maximize=True))


def test_a_fixed_order_is_never_taken_for_the_optimum(cli, tmp_path):
    rows = [["*", "x", "x", "x"], ["a", "*", "x", "x"], ["b", "x", "*", "x"], ["c", "x", "x", "*"]]
    problem, path = Problem(rows, "cover"), tmp_path / "proof"
    solve(problem, fixed_order=True, certificate=path)
    lines = cli("verify", path).out.splitlines()[3:]
    assert len(lines) == 3 and all("fixed order" in line and "optimal" not in line for line in lines)
    verdict = cli("verify", path, "--json").json
    assert (verdict["format"], verdict["optimum"], verdict["lower_bound"]) == (
        "boxwise-verdict/2",
        "fixed-order",
        "5/2",
    )
    assert (verdict["optimal"], verdict["optimal_in_order"]) == (False, True)

    solve(problem, fixed_order=True, against="both", certificate=path)
    assert "gap       10/7 " in (run := cli("verify", path)).out and "optimal" not in run.out
    verdict = cli("verify", path, "--json").json
    assert (verdict["lower_bound"], verdict["gap_at_least"], verdict["gap_at_most"]) == ("7/4", "10/7", "10/7")


def test_both_forms_give_one_verdict_with_a_compiler_and_without(cli, proof, compact, monkeypatch):
    printed = cli("verify", proof, "--against", TRAVEL, "--cost", 2).out
    assert cli("verify", compact, "--against", TRAVEL, "--cost", 2).out == printed
    monkeypatch.setattr(compiled, "programs", list)
    assert cli("verify", compact, "--against", TRAVEL, "--cost", 2).out == printed
    assert cli("verify", compact, "--against", TRAVEL).code == 1


def test_a_compact_certificate_serves_as_a_policy(cli, proof, compact, tmp_path):
    assert cli("evaluate", compact, TRAVEL, "--json").json == cli("evaluate", proof, TRAVEL, "--json").json
    for words in ([], [TRAVEL]):
        for file in (compact, proof):
            assert cli("draw", file, *words, "-o", tmp_path / f"{file.name}.dot").code == 0
        assert (tmp_path / "proof.dot").read_text() == (tmp_path / "proof.json.dot").read_text()
    flags = ["--cost", 2, "--method", "weitzman-partial", "--witness", compact, "--certificate", tmp_path / "ratio"]
    assert cli("solve", TRAVEL, *flags).code == 0
    assert verify(tmp_path / "ratio").upper_bound == verify(compact).cost


def test_other_readers_name_it(cli, proof, compact):
    for words in (["solve", compact], ["solve", proof], ["sweep", compact], ["verify", proof, "--against", compact]):
        run = cli(*words)
        assert run.code == 2 and "this is a certificate, for `boxwise verify`" in run.err


def test_a_long_check_shows_progress(cli, compact, monkeypatch):
    monkeypatch.setattr(compiled, "programs", list)
    monkeypatch.setattr(reading, "QUIET_SECONDS", 0)
    seen = []
    verify(compact, progress=seen.append)
    assert len(seen) > 1 and seen == sorted(set(seen)) and seen[-1] <= 100
    assert f"checked {seen[0]}%\n" in cli("verify", compact).err


def stand_in(monkeypatch, folder, script):
    """A program in the place of the compiled checker."""
    (program := folder / "stand-in").write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    monkeypatch.setattr(compiled, "programs", lambda: [program])


def test_ctrl_c_leaves_no_checker_running(compact, tmp_path, monkeypatch):
    def interrupt(percent):
        raise KeyboardInterrupt(percent)

    stand_in(monkeypatch, tmp_path, 'echo $$ > "$1.pid"; echo "checked 7%" >&2; exec sleep 600')
    with pytest.raises(KeyboardInterrupt, match="7"):
        verify(compact, progress=interrupt)
    with pytest.raises(ProcessLookupError):
        os.kill(int(compact.with_suffix(".pid").read_text()), 0)


@pytest.mark.parametrize("script", ["kill -9 $$", "echo VERIFIED in 3 steps", "exit 0"])
def test_a_checker_that_breaks_gives_no_verdict(compact, tmp_path, monkeypatch, script):
    stand_in(monkeypatch, tmp_path, script)
    with pytest.raises(InputError, match="gave no verdict"):
        verify(compact)


def test_the_python_checker_runs_alone_on_the_standard_library(cli, proof, compact, tmp_path):
    source = cli("verify", "--source").out
    tree = ast.parse(source)
    modules = [node.module for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in ast.walk(tree) if isinstance(node, ast.Import) for alias in node.names]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
    names = [name for statement in tree.body for name in names_bound_by(statement)]
    assert [name for name in names if names.count(name) > 1] == []  # joining the modules would hide one
    (tmp_path / "copy.py").write_text(source, encoding="utf-8")

    def alone(path):
        return subprocess.run([sys.executable, "-I", "-S", "-O", tmp_path / "copy.py", path], capture_output=True)

    assert alone(proof).stdout.decode() == alone(compact).stdout.decode() == cli("verify", proof).out
    old = Path(__file__).parents[1] / "certificates" / "first_version" / "cover.json"
    assert [alone(path).returncode for path in (old, forged(proof, lower_bound="100"), TRAVEL)] == [0, 1, 2]


def names_bound_by(statement):
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return [alias.asname or alias.name for alias in statement.names]
    if isinstance(statement, ast.FunctionDef | ast.ClassDef):
        return [statement.name]
    targets = statement.targets if isinstance(statement, ast.Assign) else [getattr(statement, "target", ast.Pass())]
    return [node.id for target in targets for node in ast.walk(target) if isinstance(node, ast.Name)]


@pytest.mark.skipif(not shutil.which("cc"), reason="there is no C compiler")
def test_the_c_checker_runs_alone(cli, compact, tmp_path):
    (tmp_path / "copy.c").write_text(cli("verify", "--source", "c").out, encoding="utf-8")
    subprocess.run(["cc", "-std=c99", "-o", "copy", "copy.c"], cwd=tmp_path, check=True)
    printed = subprocess.run([tmp_path / "copy", compact], capture_output=True, text=True, check=True).stdout
    cost = verify(compact).cost
    assert f"optimum   at least {cost}, at most {cost}\n" in printed
