"""The examples and limits in docs/formats.md and docs/your-data.md are true."""

import io
import re
import shutil
from fractions import Fraction
from pathlib import Path

import pytest

from boxwise import evaluate
from boxwise.io.loading import load_policy
from boxwise.model import limits
from support.instances import DATA
from support.reading import read


def page(name):
    return (DATA.parent / "docs" / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"```{language}\n(.*?)```", page(name), re.DOTALL)


def test_the_sample_files():
    (table,), (instance, result) = blocks("formats.md", "csv"), blocks("formats.md", "json")
    assert evaluate(read(table), load_policy(io.StringIO(result))).cost == Fraction(3, 2)
    assert read(instance).costs == (1, Fraction(5, 2))


def test_the_stated_limits():
    stated = re.findall(r"\| ([0-9,]+) \|\n", page("formats.md").partition("## Limits")[2].partition("##")[0])
    assert stated == [f"{value:,}" for name, value in vars(limits).items() if name.startswith("MAX_")]


@pytest.fixture
def beside_data(tmp_path, monkeypatch):
    shutil.copytree(DATA, tmp_path / "data")
    monkeypatch.chdir(tmp_path)


def test_the_commands_print_what_the_page_shows(cli, beside_data):
    printed = ""
    for line in "".join(blocks("your-data.md", "sh")).splitlines():
        command, _, target = line.partition(" > ")
        run = cli(*command.split()[1:])
        assert run.code == 0, run.err
        printed += run.out
        if target:
            Path(target).write_text(run.out)
    # Of several optimal policies any may be found, and they differ on other rows: compare all but the figures.
    words = [re.sub(r"[0-9./]+", "", text).split() for text in blocks("your-data.md", "text")]
    assert set(words[0] + words[1]) <= set(re.sub(r"[0-9./]+", "", printed).split())


def test_the_python_example(beside_data, capsys):
    exec(blocks("your-data.md", "python")[0], names := {})
    assert "memorises" in capsys.readouterr().out and names["trial"].held_out.rows == 63
