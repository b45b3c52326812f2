import sys
from fractions import Fraction

import pytest

from boxwise import InputError, methods
from boxwise.registry.lookup import registered_method
from support.instances import TRAVEL

pytestmark = pytest.mark.usefixtures("clock")

RULES = """
import boxwise

def in_order(problem):
    print("chatter")
    return boxwise.grow_policy(problem, lambda s: len(s.opened) if len(s.opened) < len(problem.boxes) else None)

def broken(problem):
    raise KeyError("oops")
"""


@pytest.fixture
def table(tmp_path, monkeypatch):
    """A table, in a current directory that holds a user's rules."""
    (tmp_path / "my_rules.py").write_text(RULES)
    (tmp_path / "t.csv").write_text("scenario,weight,b0,b1\ncost,,1,2\ns0,3,0,12\ns1,1,25,0\n")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "path", list(sys.path))
    yield "t.csv"
    sys.modules.pop("my_rules", None)


def test_compare_on_the_travel_table(cli):
    document = cli("compare", TRAVEL, "--json", "--threads", 1).json
    assert document["optimum"]["status"] == "optimal"
    assert {"pipeline-greedy", "pipeline-subexponential", "final-boxes"} < {m["method"] for m in document["methods"]}
    for entry in document["methods"]:
        assert Fraction(entry["ratio"]) == Fraction(entry["cost"]) / Fraction(document["optimum"]["cost"]) >= 1


def test_compare_prints_a_table(cli, table):
    lines = cli("compare", table, "--method", "weitzman-full", "--method", "ranking").out.splitlines()
    assert lines[0].split()[:4] == ["optimum", "1.5", "=", "3/2"]
    assert lines[5].split()[:4] == ["weitzman-full", "1.5", "1.0000", "1"]
    assert lines[7] == "skipped" and lines[8].startswith("  ranking: ")


def test_an_own_function_is_a_method_and_an_oracle(cli, table):
    assert cli("solve", table, "--method", "my_rules:in_order", "--json").json["cost"] == "3/2"
    run = cli("solve", table, "--method", "phases", "--oracle", "my_rules:in_order", "--json")
    assert run.json["details"]["oracle"] == "my_rules:in_order" and "chatter" in run.err


def test_compare_reports_a_failing_function_and_runs_the_rest(cli, table):
    run = cli("compare", table, "--method", "all,my_rules:in_order,my_rules:broken", "--json")
    assert run.code == 1 and {"phases", "my_rules:in_order"} < {entry["method"] for entry in run.json["methods"]}
    assert "KeyError: 'oops' (my_rules.py, line 9)" in run.json["failed"][0]["reason"]


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("my_rules:broken", "raised KeyError"),
        ("my_rules:absent", "has no function 'absent'"),
        ("absent:rule", "cannot import 'absent'"),
        ("a b:", "not of the form module:function"),
        ("fases", "unknown method 'fases'"),
    ],
)
def test_a_bad_method_is_bad_input(cli, table, name, words):
    run = cli("solve", table, "--method", name)
    assert run.code == 2 and words in run.err and "Traceback" not in run.err


def test_a_name_from_a_file_imports_nothing(table):
    with pytest.raises(InputError, match="unknown method"):
        registered_method("my_rules:in_order")
    assert "my_rules" not in sys.modules


def test_methods_lists_each_with_its_guarantee(cli):
    listed = {entry["name"]: entry for entry in cli("methods", "--json").json["methods"]}
    assert list(listed) == [method.name for method in methods()]
    assert (listed["weitzman-partial"]["guarantee"], listed["weitzman-partial"]["against"]) == ("4.428", "fixed-order")
    text = cli("methods", "--problem", "identify").out
    assert "elimination" in text and "weitzman" not in text
