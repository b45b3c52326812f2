import ast
import json
import subprocess
import sys
from fractions import Fraction

import pytest

from boxwise import Policy, Problem, Rejected, evaluate, load, save, solve, verify
from boxwise.model.errors import ModelWarning
from support.instances import TRAVEL


@pytest.fixture
def proof(cli, tmp_path):
    assert cli("solve", TRAVEL, "--cost", 2, "--certificate", tmp_path / "proof.json", "--threads", 1).code == 0
    return tmp_path / "proof.json"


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
    assert run.code == 1 and run.out.startswith("REJECTED: proof: step 0: it claims")
    run = cli("verify", forged(proof, cost="1"), "--json")
    assert (run.code, run.json["verified"]) == (1, False)


def test_a_file_cannot_write_to_the_terminal(cli, proof):
    run = cli("verify", forged(proof, policy={"nodes": [], "\x1b[2J\nVERIFIED": 1}))
    assert run.code == 1 and run.out.strip().isprintable()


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
    for words in ([], [tmp_path], [tmp_path / "none"], [TRAVEL], [proof, "--cost", 1], [proof, "--source"]):
        run = cli("verify", *words)
        assert (run.code, run.out) == (2, "")


def test_the_checker_runs_alone_on_the_standard_library(cli, proof, tmp_path):
    source = cli("verify", "--source").out
    nodes = list(ast.walk(ast.parse(source)))
    modules = [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    modules += [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    assert {module.split(".")[0] for module in modules} <= sys.stdlib_module_names
    (tmp_path / "copy.py").write_text(source, encoding="utf-8")

    def alone(path):
        return subprocess.run([sys.executable, "-I", "-S", "-O", tmp_path / "copy.py", path], capture_output=True)

    assert alone(proof).stdout.decode() == cli("verify", proof).out
    assert [alone(path).returncode for path in (proof, forged(proof, lower_bound="100"), TRAVEL)] == [0, 1, 2]
