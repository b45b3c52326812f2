import io
import json
import re
import sys
from collections import Counter
from fractions import Fraction
from itertools import product

import pytest

from boxwise import evaluate, generate, load, save, solve
from boxwise.generators.games import wordle
from boxwise.views.play import play
from boxwise.views.subject import subject_of
from support.instances import KINDS, random_problem

FILES = {
    "shops.csv": "scenario,weight,near,far\ncost,,1,2\ns0,3,0.5,12\ns1,1,25,0\n",
    "free.csv": "scenario,near,far\ns0,1,12\ns1,24,2\ns2,26,3\n",
    "faults.csv": "scenario,light,sound\nfuse,Off,quit\nbulb,Off,hum\nfine,On,hum\n",
    "keys.csv": "scenario,coat,desk\nrain,*,1\nsun,2,*\n",
    "beasts.csv": "name,legs,group\nant,6,insect\nbee,8,insect\ncat,4,mammal\nelk,4,deer\nowl,2,bird\n",
    "blind.csv": "scenario,near,far\ns0,1,9\ns1,20,4\ns2,20,6\n",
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
        (["shops.csv", "key.txt", "--depth", 2], "takes no depth"),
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


def test_a_saved_diagnosis_names_its_answer(cli, piped, saved):
    name = saved("faults.csv", "--problem", "identify")
    assert "Stop. It is fuse." in piped("Off\nquit\n", "play", name).out
    assert "it is bulb" in cli("draw", name).out


def test_classes_are_named_alone_and_read_again_beside_the_table(cli, piped, saved):
    name = saved("beasts.csv", "--classes", "group", "--max-depth", 1)
    for files in ([name], [name, "beasts.csv"]):
        out = piped("6\n", "play", *files).out
        assert "It is insect." in out and "classes within 1 box" in out
        assert "one of 'mammal', 'deer'" in piped("4\n", "play", *files).out
        assert "it is bird" in cli("draw", *files).out
    score = cli("evaluate", name, "beasts.csv", "--json").json
    assert score["cost"] == "1" and not any(row["unseen"] for row in score["scenarios"])
    assert "it is owl" in cli("draw", name, "beasts.csv", "--classes", "none", "--ignore", "group").out


def test_a_saved_reading_leaves_a_json_instance_alone(cli, saved):
    save(load("beasts.csv", classes="group"), "beasts.json")
    assert "it is bird" in cli("draw", saved("beasts.csv", "--classes", "group"), "beasts.json").out


def test_a_box_is_taken_unopened(cli, piped, saved):
    flags = ("blind.csv", "--optional-inspection")
    assert "stop, take far unopened" in cli("solve", *flags).out
    assert "Take far unopened. Its expected value is 5.\n" in piped("20\n", "play", *flags).out
    for files in ([saved(*flags)], [saved(*flags), "blind.csv"]):
        assert "Take far unopened." in piped("20\n", "play", *files).out
        picture = cli("draw", *files).out
        assert "take far unopened" in picture and "with optional inspection" in picture


@pytest.mark.parametrize(
    ("family", "parameters", "spellings"),
    [
        ("mastermind", {"pegs": 3, "colours": 3}, ["{0} {1}", "{0}B{1}W", "{0}{1}", "{0} black, {1} white", "{2}"]),
        ("mastermind", {"pegs": 2, "colours": 10}, ["{0},{1}"]),
        ("bulls", {"places": 3, "digits": 4}, ["{0} {1}", "{0}A{1}B", "{0} bulls {1} cows", "{0}b{1}c"]),
    ],
)
def test_play_takes_pegs_as_players_write_them(family, parameters, spellings):
    result = solve(generate(family, **parameters), "ranking")
    for spelling, secret in product(spellings, result.problem.scenarios[::5]):

        def feedback(guess, spelling=spelling, secret=secret):
            guess, secret = (code.split("_") if "_" in code else code for code in (guess, secret))
            exact = sum(map(str.__eq__, guess, secret))
            misplaced = (Counter(guess) & Counter(secret)).total() - exact
            return spelling.format(exact, misplaced, "b" * exact + "w" * misplaced or "0b")

        assert guesses(result, feedback)[-1] == secret


@pytest.mark.parametrize("tiles", ["byg", "BYG", "012", "-yg", "⬛🟨🟩"])
def test_play_takes_tiles_as_players_write_them(tiles):
    words = ["crane", "crate", "trace", "slimy", "mound", "pound", "round"]  # no letter twice
    result = solve(wordle(words, None))
    for secret in words:

        def feedback(guess, secret=secret):
            return "".join(
                tiles[(letter in secret) + (letter == own)] for letter, own in zip(guess, secret, strict=True)
            )

        assert guesses(result, feedback)[-1] == secret


def guesses(result, feedback):
    """The guesses of one game, in which each answer is understood at once."""
    said, made = [], []

    def answer(_):
        made.append(re.match(r"\nOpen (\w+)", said[-1])[1])
        return feedback(made[-1])

    play(subject_of(result), answer, said.append)
    assert "You are covered" in said[-1] and "new to the policy" not in said[-1]
    return made


def test_play_takes_the_tables_own_label_for_a_hit_and_no_game_s(piped, saved, tmp_path):
    (tmp_path / "hits.csv").write_text("scenario,coat,desk\nrain,found,win\nsun,win,found\n")
    name = saved("hits.csv", "--covers", "found")
    for files in ([name], [name, "hits.csv"], ["hits.csv", "--covers", "found"]):
        out = piped("gggg\n4 0\nwin\nFound\n", "play", *files).out
        assert out.count("has no branch") == 2 and "You are covered.\nYou opened 2 boxes" in out


def test_a_key_is_written_again_but_never_over_another_file(cli, saved, tmp_path):
    names = ["key.txt", "key.md", "key.html", "key.paths"]
    for _ in range(2):
        assert cli("draw", "shops.csv", *names).code == 0
    for name in names:
        assert (tmp_path / name).read_text() == cli("draw", "shops.csv", "--format", name[4:]).out
    (tmp_path / "table.txt").write_text(FILES["shops.csv"])
    assert "75%" in cli("draw", saved("shops.csv"), "table.txt").out
    assert "name it with -o" in cli("draw", "shops.csv", "table.txt").err
    assert (tmp_path / "table.txt").read_text() == FILES["shops.csv"]


def test_uncertain_cells_have_answers_depths_and_a_key(cli, piped, saved, tmp_path):
    (tmp_path / "herbs.csv").write_text("name,leaf,stem\nmint,a/b,x\nsage,b,y\ndill,c,?\nrue,c,y\n")
    flags = ("herbs.csv", "--unknown", "?", "--either", "/", "--cost", "leaf=1,stem=2")
    result = cli("solve", *flags, "--json").json
    assert result["depths"] == {"1": "5/8", "2": "3/8"} and "total_depth" not in result
    for files in (flags, [saved(*flags)], [saved(*flags), "herbs.csv"]):
        out = piped("c\n", "play", *files).out
        assert "with uncertain cells" in out and "one of 'dill', 'rue'" in out
        assert "leaf = b; stem = x -> stop: it is mint\n" in cli("draw", *files, "--format", "paths").out
