"""The manual's examples run, print what it shows, and its links lead somewhere."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import boxwise
from boxwise.cli.main import COMMANDS

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("*.md"), *ROOT.glob("*/*.md")], key=str)
PAGES = [page for page in PAGES if not page.parent.name.startswith(".")]
# The pages on a user's own algorithm need its module, and have their own test.
WITH_PYTHON = [p for p in PAGES if "```python" in p.read_text("utf-8") and p.stem not in ("own-algorithm", "baselines")]


def blocks(page):
    return re.findall(r"^```(\w*)\n(.*?)^```$", page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def name(page):
    return str(page.relative_to(ROOT))


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A folder that looks like the top of a clone, with the command on the path."""
    for folder in ("data", "examples"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONUTF8", "1")
    return tmp_path


def run_python(code, namespace):
    if not code.startswith(">>>"):
        exec(code, namespace)
        return
    example = doctest.DocTestParser().get_doctest(code, namespace, "example", None, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
    namespace.update(example.globs)


@pytest.mark.parametrize("page", ["tutorial.md", "your-data.md"])
def test_commands_print_what_the_page_shows(page, clone):
    printed = ""
    for language, code in blocks(ROOT / "docs" / page):
        if language == "sh":
            done = subprocess.run(["sh", "-ec", code], capture_output=True, encoding="utf-8")
            assert done.returncode == 0, done.stderr
            printed = done.stdout
        elif language == "text":
            assert re.search(r"\s*.*".join(re.escape(part.strip()) for part in code.split("...")), printed, re.DOTALL)
        elif language == "python":
            run_python(code, {})


@pytest.mark.parametrize("page", WITH_PYTHON, ids=name)
def test_python_examples_run(page, clone):
    (clone / "travel.csv").symlink_to(ROOT / "data" / "travel_mode_generalized_cost.csv")
    namespace = {"__name__": "example"}
    for language, code in blocks(page):
        if language == "python":
            run_python(code, namespace)
    assert len(namespace) > 1


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_reference_lists_every_command_and_public_name():
    reference = (ROOT / "docs" / "reference.md").read_text("utf-8")
    assert [word for word in (*COMMANDS, *boxwise.__all__) if not re.search(rf"`{word}\b", reference)] == []
    assert all(getattr(boxwise, word) for word in boxwise.__all__)
