"""What a new user trips over: the order of words, the wrong kind of file, and an output named like the input."""

import pytest

from boxwise.cli.main import COMMANDS
from boxwise.registry.rules import RULES

TABLE = "scenario,weight,b0,b1\ncost,,1,2\ns0,3,0,12\ns1,1,25,0\n"
PLAN = '# café\nfamilies = ["faults"]\nsizes = [4]\nmethods = ["tree-greedy"]\n'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, cli):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "t.csv").write_text(TABLE)
    (tmp_path / "result.json").write_text(cli("solve", "t.csv", "--json", "--certificate", "proof.json").out)
    return tmp_path


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_names_an_unknown_flag(cli, command):
    assert cli(command, "--help").out.startswith(f"usage: boxwise {command}")
    run = cli(command, "--no-such-flag")
    assert run.code == 2 and f"boxwise {command}: error" in run.err


def test_files_and_flags_go_in_any_order(cli):
    expected = cli("draw", "result.json", "t.csv", "--format", "dot")
    assert expected.code == 0
    assert cli("draw", "result.json", "--format", "dot", "t.csv").out == expected.out
    assert cli("draw", "--format", "dot", "t.csv", "--problem", "pandora", "result.json").out == expected.out


def test_play_takes_a_file_after_a_flag(cli, monkeypatch, folder):
    (folder / "answers").write_text("0\n")
    with open("answers") as answers:
        monkeypatch.setattr("sys.stdin", answers)
        run = cli("play", "result.json", "--problem", "pandora", "t.csv")
    assert run.code == 0 and "Open b0 (cost 1)" in run.out


def test_a_file_named_like_a_flag_follows_two_dashes(cli, folder):
    (folder / "-t.csv").write_text(TABLE)
    assert cli("solve", "--json", "--", "-t.csv").json["cost"] == "3/2"


def test_usage_errors_say_what_is_missing(cli):
    assert cli("draw").err.endswith("required: FILE\n")
    run = cli("--json", "solve", "t.csv")
    assert run.code == 2 and "the command comes first" in run.err


@pytest.mark.parametrize(
    "words", [("solve", "--certificate"), ("export", "--format", "lp", "-o"), ("draw", "--format", "dot", "-o")]
)
def test_no_output_replaces_its_input(cli, folder, words):
    run = cli(*words, "./t.csv", "t.csv")
    assert run.code == 2 and "would replace its own input" in run.err
    assert (folder / "t.csv").read_text() == TABLE


@pytest.mark.parametrize(("file", "command"), [("result.json", "evaluate"), ("proof.json", "verify")])
def test_a_file_of_another_kind_names_its_command(cli, file, command):
    run = cli("solve", file)
    assert run.code == 2 and f"`boxwise {command}`" in run.err


def test_the_rules_can_be_found(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "1000")
    assert ", ".join(RULES) in cli("solve", "--help").out
    assert ", ".join(RULES) in cli("solve", "t.csv", "--without", "?").err


def test_a_plan_may_be_utf16_and_other_encodings_name_the_line(cli, folder):
    words = ("sweep", "plan.toml", "--no-plot", "--jobs", 1, "--json")
    (folder / "plan.toml").write_text(PLAN, encoding="utf-16")
    assert cli(*words).json["cases"] == 2
    (folder / "plan.toml").write_text("\n" + PLAN, encoding="cp1252")
    assert "plan.toml: line 2: the text is not UTF-8; save" in cli(*words).err


@pytest.mark.parametrize(
    ("text", "cause"), [("crane\ncafés\n", "line 2: the text is not UTF-8"), ("", "the list has no")]
)
def test_a_bad_word_list_is_named(cli, folder, text, cause):
    (folder / "words.txt").write_text(text, encoding="cp1252")
    assert f"words.txt: {cause}" in cli("generate", "wordle", "--answers", "words.txt").err
