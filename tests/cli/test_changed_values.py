"""Whatever says "optimal" of a rounded or binned table says that too."""

import io

import pytest

from boxwise import holdout, load, solve
from support.instances import TRAVEL

CHANGES = [
    (["--round", 40], "for values rounded to multiples of 40"),
    (["--bins", 2], "for values binned to at most 2 levels a box"),
]


@pytest.mark.parametrize(("flags", "said"), CHANGES)
def test_each_command_says_so(cli, flags, said, tmp_path, monkeypatch):
    table, saved = [TRAVEL, "--cost", 5, *flags], tmp_path / "saved.json"
    saved.write_text(cli("solve", *table, "--json").out)
    assert f"optimal (proved) {said}\n" in cli("solve", *table).out
    assert f"optimal among fixed-order policies (proved) {said}\n" in cli("solve", *table, "--fixed-order").out
    assert f"the best policy after it {said}\n" in cli("solve", *table, "--explain").out
    assert cli("compare", *table, "--method", "weitzman-full").out.count(f"(proved {said}, ") == 2
    assert f"computed {said}." in cli("compare", *table, "--method", "weitzman-full", "--holdout").out
    for subject in (table, [saved], [saved, TRAVEL]):
        monkeypatch.setattr("sys.stdin", io.StringIO("quit\n"))
        assert said in cli("play", *subject).out
        assert cli("draw", *subject, "-o", tmp_path / "tree.svg").code == 0
        assert said in (tmp_path / "tree.svg").read_text("utf-8")


def test_a_result_says_so_in_its_repr():
    assert repr(solve(load(TRAVEL, round_to=40))).startswith("<Result optimal for values rounded to multiples of 40: ")
    assert repr(solve(load(TRAVEL, cost=5))).startswith("<Result optimal: ")


def test_held_out_labels_say_so():
    found = holdout(load(TRAVEL, "identify", merge=False), methods="tree-greedy", round_to=40)
    assert "for values rounded to multiples of 40" in str(found)
