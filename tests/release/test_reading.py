"""Each file that the release stored opens whole."""

import csv
import gzip
import json
import re
import shutil
from fractions import Fraction
from pathlib import Path

import pytest
from release.readings import CERTIFICATES, POLICIES, READINGS
from release.recording import losses, released
from release.runs import SAVED, run

import boxwise

pytestmark = pytest.mark.usefixtures("among_files")


def document(name):
    content = Path(name).read_bytes()
    return json.loads(gzip.decompress(content) if name.endswith(".gz") else content)


def rows(name):
    with open(name, newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("name", READINGS)
def test_a_file_is_read_as_the_release_read_it(name):
    assert list(losses(released("readings")[name], READINGS[name]())) == []


@pytest.mark.parametrize("name", CERTIFICATES)
def test_a_certificate_is_checked_and_not_just_believed(name):
    assert run(f"verify {name}")[0] == 0
    forged = document(name)
    forged["lower_bound"] = str(Fraction(forged["lower_bound"]) + 1)
    Path("forged.json").write_text(json.dumps(forged))
    with pytest.raises(boxwise.Rejected):
        boxwise.verify("forged.json")


@pytest.mark.parametrize("name", POLICIES)
def test_a_policy_is_drawn_with_every_box(name):
    saved = document(name)
    boxes = {node["open"] for node in saved.get("policy", saved)["nodes"] if "open" in node}
    for table in ("", SAVED[name]):
        code, picture, _ = run(f"draw {name} {table} --format dot --depth 99")
        assert (code, set(re.findall(r'"open (\w+)', picture))) == (0, boxes)


@pytest.mark.parametrize("name", POLICIES)
def test_a_policy_is_played_to_its_end(name):
    saved = document(name)
    nodes = saved.get("policy", saved)["nodes"]
    node, boxes, typed = nodes[0], [], ""
    while "open" in node:
        seen, child = max(node["next"].items(), key=lambda branch: branch[1])
        node, boxes, typed = nodes[child], [*boxes, node["open"]], f"{typed}{seen}\n"
    code, out, _ = run(f"play {name}", typed)
    opened = [line.split()[1].rstrip(".") for line in out.splitlines() if line.startswith("Open ")]
    assert (code, opened) == (0, boxes)


def test_a_sweep_that_was_cut_off_resumes():
    lines = Path("sweep.csv").read_text().splitlines(keepends=True)
    Path("half.csv").write_text("".join(lines[:11]) + lines[11][:40])
    found = boxwise.sweep("plan.toml", "half.csv", jobs=1)
    before, after = rows("sweep.csv"), rows("half.csv")
    assert found.ran == len(before) - 10
    assert [{column: row[column] for column in before[0]} for row in after[:10]] == before[:10]
    assert list(losses([{key: row[key] for key in row if key != "version"} for row in before], after)) == []


def test_a_finished_sweep_gives_back_each_cell():
    shutil.copy("sweep.csv", "whole.csv")
    found, before = boxwise.sweep("plan.toml", "whole.csv", jobs=1), rows("sweep.csv")
    assert (found.ran, [{column: row[column] for column in before[0]} for row in found.rows]) == (0, before)


def test_the_stored_worst_cases_keep_their_ratios():
    """No public function reads this file, so its cases go through `load` and their method."""
    for case in document("worst-cases.json")["cases"]:
        Path("case.json").write_text(json.dumps(case["instance"]))
        problem = boxwise.load("case.json")
        ratio = boxwise.solve(problem, case["hunt"]["method"]).cost / boxwise.solve(problem).cost
        assert ratio == Fraction(case["ratio"])
