import ast
import json
import subprocess
import sys

import pytest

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
