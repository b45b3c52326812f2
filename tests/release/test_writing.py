"""The commands that wrote files/ still write all that they wrote, so other programs can go on reading it."""

import csv
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from release.readings import KINDS
from release.recording import HERE, losses
from release.runs import run

import boxwise

FILES = HERE / "files"
COMMANDS = [line for line in (HERE / "commands.txt").read_text().splitlines() if line and line[0] != "#"]
# HiGHS gets a process of its own, since it clashes with the copy inside OR-Tools.
OPTIMA = """
import sys, highspy
for path in sys.argv[1:]:
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.readModel(path)
    model.run()
    print(model.getObjectiveValue())
"""


def content(path):
    """What another program would take from a file."""
    if path.suffix == ".npz":
        with np.load(path) as arrays:
            header = json.loads(arrays["header"].tobytes())
            return header | {"labels": True, "cells": np.array(header["labels"])[arrays["codes"]].tolist()}
    text = path.read_text("utf-8")
    if path.suffix == ".csv":
        return [{key: row[key] for key in row if key != "version"} for row in csv.DictReader(text.splitlines())]
    if path.suffix in (".lp", ".mps"):
        return {line: True for line in text.splitlines() if line.startswith(("\\ ", "* "))}
    if path.suffix in (".dot", ".svg"):
        words = " ".join(ElementTree.fromstring(text).itertext()) if path.suffix == ".svg" else text
        return dict.fromkeys(re.findall(r"\d+/\d+|air|train|bus", words), True)
    data = json.loads(text)
    if "proof" in data:  # a certificate's version may change, while the checker passes it
        data["format"] = data["format"].partition("/")[0]
    if path.name.startswith("bounded"):  # how far a stopped search gets may change
        return dict.fromkeys(data, True) | {key: data.get(key) for key in ("format", "status", "stopped_by")}
    if "proof" in data:  # and so may a proof
        verdict = boxwise.verify(path)
        kept = {key: data[key] for key in data if key not in ("proof", "symmetries", "witness")}
        return kept | {"ratio": list(map(str, verdict.ratio))}
    return data


def outputs(line):
    names = re.findall(r"(?:>|--out|--output|--certificate) (\S+)", line)
    return names + [f"{Path(names[0]).stem}.certificate.json"] * line.startswith("hunt")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write_again(line):
    """Run a line on the stored inputs that it names."""
    command, _, printed = line.partition(" > ")
    for name in set(command.split()) - set(outputs(line)):
        if (FILES / name).is_file():
            shutil.copy(FILES / name, name)
    code, out, err = run(command)
    assert code == ("rejected" in printed), err
    if printed:
        Path(printed).write_text(out, "utf-8")


@pytest.mark.parametrize("line", COMMANDS, ids=lambda line: outputs(line)[-1])
def test_a_command_writes_all_that_it_wrote(line, folder, clock):
    clock.tick = "--time-limit 1e-9" in line  # that run must be stopped
    write_again(line)
    for name in outputs(line):
        assert list(losses(content(FILES / name), content(folder / name), name)) == []


@pytest.mark.parametrize(
    "name",
    [f"{kind}.{ending}" for kind in KINDS for ending in ("json", "csv", "npz")]
    + [f"mixture{sort}.json" for sort in ("", "-threshold", "-maximize")],
)
def test_save_writes_all_that_it_wrote(name, folder):
    boxwise.save(boxwise.load((FILES / name).with_suffix(".json")), name)
    assert list(losses(content(FILES / name), content(folder / name), name)) == []


def test_a_result_and_a_policy_are_saved_as_they_were(folder):
    boxwise.save(boxwise.solve(boxwise.load(FILES / "pandora.json")), "saved.result.json")
    boxwise.save(boxwise.load_policy(FILES / "pandora.policy.json"), "pandora.policy.json")
    for name in ("saved.result.json", "pandora.policy.json"):
        assert list(losses(content(FILES / name), content(folder / name), name)) == []


def test_an_exported_programme_has_the_optimum_that_it_had(folder):
    exports = [line for line in COMMANDS if line.startswith("export")]
    names = [outputs(line)[0] for line in exports]
    for line in exports:
        write_again(line)
    paths = [place / name for place in (FILES, folder) for name in names]
    printed = subprocess.run([sys.executable, "-c", OPTIMA, *paths], capture_output=True, text=True, check=True).stdout
    optima = list(map(float, printed.split()))
    assert optima[len(names) :] == pytest.approx(optima[: len(names)])
    assert min(optima) > 0
