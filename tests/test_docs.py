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
FOLDERS = ("baselines", "data", "docs", "models")
PAGES = [ROOT / "README.md", *sorted(page for folder in FOLDERS for page in (ROOT / folder).rglob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)


def blocks(page):
    return FENCE.findall(page.read_text("utf-8"))


def prose(page):
    return FENCE.sub("", page.read_text("utf-8"))


def name(page):
    return str(page.relative_to(ROOT))


def anchors(page):
    """The names that GitHub gives to a page's headings."""
    headings = re.findall(r"^#+ (.+)$", prose(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def leads_somewhere(page, link):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors(target))


# The page on a user's own algorithm needs its module, and has a test of its own.
WITH_EXAMPLES = [
    page for page in PAGES if {"sh", "python"} & dict(blocks(page)).keys() and page.stem != "own-algorithm"
]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    """A folder that looks like the top of a clone, with the command on the path."""
    for folder in ("data", "examples", "models"):
        (tmp_path / folder).symlink_to(ROOT / folder)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    monkeypatch.setenv("PYTHONUTF8", "1")


def run_python(code, namespace):
    if not code.startswith(">>>"):
        exec(code, namespace)
        return
    example = doctest.DocTestParser().get_doctest(code, namespace, "example", None, 0)
    assert not doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, clear_globs=False).failed
    namespace.update(example.globs)


@pytest.mark.parametrize("page", WITH_EXAMPLES, ids=name)
def test_examples_run_and_print_what_the_page_shows(page, clone):
    """`sh` and `python` blocks run in order, and a `text` block after an `sh` block is part of its output."""
    namespace, printed = {"__name__": "example"}, None
    for language, code in blocks(page):
        if language == "sh":
            done = subprocess.run(["sh", "-ec", code], capture_output=True, encoding="utf-8")
            assert done.returncode == 0, done.stderr
            printed = done.stdout
        elif language == "text" and printed is not None:
            assert re.search(".*".join(re.escape(part.strip()) for part in code.split("...")), printed, re.DOTALL)
        elif language == "python":
            run_python(code, namespace)


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page))
    assert [link for link in links if not leads_somewhere(page, link)] == []


def test_every_page_can_be_reached_from_the_readme():
    reached, waiting = set(), [ROOT / "README.md"]
    while waiting:
        if (page := waiting.pop().resolve()) not in reached:
            reached.add(page)
            waiting += [page.parent / path for path in re.findall(r"\]\((?!https?:)([^)#]+\.md)", prose(page))]
    assert [name(page) for page in PAGES if page.resolve() not in reached] == []


@pytest.mark.parametrize(
    ("page", "names"),
    [("commands", COMMANDS), ("library", boxwise.__all__), ("methods", [method.name for method in boxwise.methods()])],
    ids=["commands", "library", "methods"],
)
def test_the_reference_names_everything_public(page, names):
    text = prose(ROOT / "docs" / "reference" / f"{page}.md")
    assert [word for word in names if not re.search(rf"`{word}[`(]", text)] == []


def test_every_public_name_loads():
    assert all(getattr(boxwise, word) for word in boxwise.__all__)
