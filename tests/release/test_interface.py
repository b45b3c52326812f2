"""A program or a script that was written for the release still works, and gets the same answers."""

import pkgutil
import tomllib

import pytest
from release.calls import CALLS
from release.recording import HERE, losses, released
from release.runs import RUNS, outcome, run

pytestmark = pytest.mark.usefixtures("among_files")


@pytest.mark.parametrize("name", released("calls"))
def test_a_call_gives_all_that_it_gave(name):
    assert list(losses(released("calls")[name], CALLS[name]())) == []


@pytest.mark.parametrize("line", released("runs"))
def test_a_command_gives_all_that_it_gave(line):
    assert list(losses(released("runs")[line], outcome(line))) == []


@pytest.mark.parametrize("command", released("flags"))
def test_the_commands_above_try_each_flag_with_each_choice(command):
    tried = "".join(f"{line} " for line in RUNS if line.startswith(f"{command} "))
    flags = {flag: choices for flag, choices in released("flags")[command].items() if flag != "--scheduler"}
    wanted = [f" {flag} {choice}" for flag, choices in flags.items() for choice in choices or [""]]
    assert [words for words in wanted if words not in tried] == []


@pytest.mark.parametrize("command", ["hunt", "sweep"])
def test_the_scheduler_flag_asks_for_an_address(command):
    """The tests that start a cluster give it one."""
    assert "--scheduler: expected one argument" in run(f"{command} --scheduler")[2]


@pytest.mark.parametrize("command", released("flags"))
def test_a_command_has_help(command):
    code, out, _ = run(f"{command} --help")
    assert (code, f"boxwise {command}" in out) == (0, True)


def test_the_console_script_runs_the_same_commands(capsys, monkeypatch):
    project = tomllib.loads((HERE.parents[1] / "pyproject.toml").read_text("utf-8"))["project"]
    monkeypatch.setattr("sys.argv", ["boxwise", "methods", "--json"])
    assert pkgutil.resolve_name(project["scripts"]["boxwise"])() == 0
    assert capsys.readouterr().out == run("methods --json")[1]


def test_everything_listed_is_recorded():
    assert (list(CALLS), RUNS) == (list(released("calls")), list(released("runs")))
