import io
import json
import re
import sys
from fractions import Fraction

import pytest

from boxwise import evaluate, solve
from boxwise.views.play import play
from boxwise.views.subject import subject_of
from support.instances import KINDS, random_problem

FILES = {
    "shops.csv": "scenario,weight,near,far\ncost,,1,2\ns0,3,0.5,12\ns1,1,25,0\n",
    "free.csv": "scenario,near,far\ns0,1,12\ns1,24,2\ns2,26,3\n",
    "faults.csv": "scenario,light,sound\nfuse,Off,quit\nbulb,Off,hum\nfine,On,hum\n",
    "keys.csv": "scenario,coat,desk\nrain,*,1\nsun,2,*\n",
}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)


@pytest.fixture
def saved(cli, tmp_path):
    def save(*words):
        (tmp_path / "saved.json").write_text(cli("solve", *words, "--json").out)
        return "saved.json"

    return save


@pytest.fixture
def piped(cli, monkeypatch):
    def run(text, *words):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(text.encode())))
        return cli(*words)

    return run


def test_draw_writes_each_named_file_or_standard_output(cli, tmp_path):
    assert cli("draw", "shops.csv", "a.svg", "-o", "b.dot").code == 0
    assert (tmp_path / "a.svg").read_text() == cli("draw", "shops.csv").out
    assert (tmp_path / "b.dot").read_text() == cli("draw", "shops.csv", "--format", "DOT").out
    assert "open far" not in cli("draw", "shops.csv", "--depth", 0).out


def test_draw_takes_a_saved_result_alone_piped_or_with_its_instance(cli, saved, piped, tmp_path):
    name = saved("free.csv", "--cost", 2)
    alone = cli("draw", name).out
    assert "Expected cost 14/3 = 4.66667, as saved" in alone and "67%" not in alone
    assert piped((tmp_path / name).read_text(), "draw", "-").out == alone
    both = cli("draw", name, "free.csv", "--cost", 2).out
    assert "Expected cost 14/3 = 4.66667<" in both and "67%" in both
    assert cli("draw", "free.csv", name).out == cli("draw", "free.csv", "--policy", name).out == both
    assert "67%" in piped(FILES["free.csv"], "draw", "-").out
    assert "optimal among fixed-order policies" in cli("draw", saved("free.csv", "--fixed-order")).out


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["shops.csv", "-o", "a.gif"], "no picture format"),
        (["shops.csv", "-o", "nowhere/a.svg"], "no folder"),
        (["shops.csv", "-o", "shops.csv", "--format", "svg"], "replace its own input"),
        (["shops.csv", "--depth", -1], "depth"),
        (["missing.csv"], "missing.csv: cannot read"),
        (["shops.csv", "free.csv"], "one instance"),
        (["saved.json", "free.csv"], "does not fit free.csv"),
        (["saved.json", "--method", "reference"], "no method runs"),
    ],
)
def test_draw_refuses(cli, saved, words, cause):
    saved("shops.csv")
    run = cli("draw", *words)
    assert (run.code, run.out) == (2, "") and cause in run.err


@pytest.mark.parametrize("kind", KINDS)
def test_playing_each_scenario_costs_what_the_evaluator_says(kind):
    for seed in range(15):
        problem = random_problem(kind, seed)
        result = solve(problem, "reference")
        for row, cost in enumerate(evaluate(problem, result.policy).scenario_costs):
            said = []

            def answer(_, said=said, problem=problem, row=row):
                box = re.match(r"\nOpen (\w+)", said[-1])[1]
                return problem.labels[problem.codes[row, problem.boxes.index(box)]]

            play(subject_of(result), answer, said.append)
            assert Fraction(re.search(r"(\S+)\.$", said[-1])[1]) == cost
            assert kind != "identify" or problem.scenarios[row] in said[-1]


@pytest.mark.parametrize("typed", ["0.5", "1/2", " .50 ", "0,5", "$0.50", "50%", "5e-1", "½"])
def test_play_takes_a_number_in_any_spelling(piped, typed):
    run = piped(typed + "\n", "play", "shops.csv")
    assert run.code == 0 and "Take near, at 0.5.\nYou opened 1 box for 1, so the total cost is 1.5." in run.out


def test_play_asks_again_after_a_slip(piped):
    out = piped("2S\n\n-3\n1,234\n1e999999999\n?\nback\n25\nback\n0.5\n", "play", "shops.csv").out
    for part in ("'2S' is not a number", "cannot be negative", "1.234 or 1234", "0.5 (75%), 25 (25%)", "Open far"):
        assert part in out
    assert "Take near" in out


def test_play_offers_the_nearest_branch_and_pays_the_true_value(piped):
    out = piped("20\n\n30\ny\n", "play", "shops.csv").out
    assert "as for the nearest, 25" in out and "Take near, at 20." in out and "total cost is 23" in out
    assert "new to the policy" in out


def test_play_never_crosses_the_threshold(piped):
    flags = ("play", "shops.csv", "--problem", "threshold", "--threshold", 20)
    assert "nearest, 0.5" in (out := piped("19\n\n", *flags).out) and "Take near, at 19" in out
    assert "Give up, and pay 20" in piped("25\n21\n\n", *flags).out


def test_play_on_labels(piped):
    out = piped("Of\noff\nquit\n", "play", "faults.csv", "--problem", "identify").out
    assert "Did you mean 'Off'" in out and "It is fuse." in out
    assert "You are covered" in piped("2.0\n1.0\n*\n*\n", "play", "keys.csv", "--problem", "cover").out


def test_play_rounds_as_the_table_was_rounded(piped, saved):
    for words in (["free.csv", "--round", 10], [saved("free.csv", "--round", 10)]):
        out = piped("4\n", "play", *words).out
        assert "counts that as 0" in out and "Take far, at 4" in out


def test_play_a_saved_result_that_maximizes(piped, saved):
    assert "Take far, at 12" in piped("0.5\n12\n", "play", saved("shops.csv", "--maximize")).out


def test_play_ends(piped, tmp_path):
    assert piped("quit\n", "play", "shops.csv").code == 0
    run = piped("25\n", "play", "shops.csv")
    assert run.code == 2 and "ended before the outcome of 'far'" in run.err
    assert "must be in a file" in piped("", "play", "-").err
    (tmp_path / "loop.json").write_text(json.dumps({"nodes": [{"open": "a", "next": {"1": 0}}]}))
    assert "twice" in piped("1\n1\n", "play", "loop.json").err
