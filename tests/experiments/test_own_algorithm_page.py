"""The examples in docs/guide/own-algorithm.md are true."""

import doctest
import re
import sys

import pytest

from boxwise.experiments.hunt import dispatch
from support.instances import DATA

PAGE = (DATA.parent / "docs" / "guide" / "own-algorithm.md").read_text(encoding="utf-8")


@pytest.fixture(autouse=True)
def beside_my_rules(tmp_path, monkeypatch):
    first = doctest.DocTestParser().get_examples(PAGE)[:2]
    (tmp_path / "my_rules.py").write_text("".join(example.source for example in first))
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.delitem(sys.modules, "my_rules", raising=False)
    monkeypatch.setattr(dispatch, "_can_travel", lambda _: False)  # the same answers, without starting processes
    yield
    sys.modules.pop("my_rules", None)


def test_the_python_examples():
    examples = doctest.DocTestParser().get_doctest(PAGE, {}, "own-algorithm.md", None, 0)
    outcome = doctest.DocTestRunner().run(examples)
    assert outcome.attempted > 10 and not outcome.failed


def test_the_commands(cli):
    (block,) = re.findall(r"```sh\n(.*?)```", PAGE, re.DOTALL)
    runs = [cli(*line.split()[1:]) for line in block.splitlines()]
    assert [run.code for run in runs] == [0] * len(runs) and "VERIFIED" in runs[-1].out
