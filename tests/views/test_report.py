import io
import sys
from dataclasses import replace
from fractions import Fraction

from boxwise import Problem, solve
from boxwise.generators.families import generate
from support.instances import TRAVEL


def shops(**terms):
    return Problem([[0, 12], [25, 0]], weights=[3, 1], costs=[1, 2], boxes=["near", "far"], **terms)


def test_a_small_result_in_full():
    assert str(replace(solve(shops(), "reference"), seconds=0.5, details={})).split("\n") == [
        "problem      pandora, 2 scenarios by 2 boxes",
        "method       reference, 0.50 s",
        "status       optimal (proved)",
        "cost         3/2 = 1.5",
        "depth        at most 2 boxes",
        "by depth     1 box: 75%; 2 boxes: 25%",
        "",
        "policy",
        "open near",
        "├─ if 0 (75%): stop, take near",
        "└─ if 25 (25%): open far, then stop, take far",
    ]


def test_the_travel_table_fits_a_screen(cli):
    out = cli("solve", TRAVEL, "--cost", 5).out
    assert "1301/14 = 92.9286" in out and "open car" in out and "30 to 61" in out
    assert len(out.splitlines()) < 40


def test_a_stopped_run_gives_its_cause_bound_and_gap_and_never_says_optimal():
    text = str(replace(solve(shops()), status="bounded", lower_bound=Fraction(6, 5), stopped_by="time limit"))
    assert "bounded: stopped by the time limit" in text and "optimal" not in text
    assert "lower bound  6/5 = 1.2" in text and "gap          0.3 (20% of the cost)" in text


def test_equal_weights_give_counts_and_their_total():
    text = str(solve(generate("mastermind", pegs=2, colours=3)))
    assert "at most 3 boxes; 21 in total over 9 rows\nby depth     1 box: 1; 2 boxes: 4; 3 boxes: 4\n" in text


def test_a_long_histogram_is_given_in_ranges():
    rows = [["*" if box == row else "x" for box in range(30)] for row in range(30)]
    text = str(solve(Problem(rows, "cover"), "ranking"))
    assert "465 in total" in text and "1 to 3 boxes: 3; 4 to 6 boxes: 3;" in text and "28 to 30 boxes: 3\n" in text


def test_a_fixed_order_optimum_says_so():
    assert "optimal among fixed-order policies" in str(solve(shops(), fixed_order=True))


def test_rewards_come_first_and_outcomes_are_rewards():
    text = str(solve(shops(maximize=True)))
    assert "reward       13 " in text and "if 12 (75%): stop, take far" in text


def test_details_are_brief_and_records_become_a_table():
    phases = [{"threshold": Fraction(n, 3), "boxes": list("abcde")} for n in range(40)]
    details = {"states": 12345, "order": list(range(500)), "inner": {"phases": phases}, "huge": 10**5000, "none": None}
    text = str(replace(solve(shops()), details=details))
    assert "states: 12,345; order: 0, 1, 2, 3, 4, 5, 6, 7 and 492 more; huge: ~1e+5000" in text
    assert "inner phases\n  threshold  boxes\n  0          a, b, c and 2 more\n  1/3 " in text
    assert "and 32 more" in text and "none" not in text


def test_a_large_policy_is_cut_short():
    lines = str(solve(generate("faults", scenarios=600, boxes=30), "elimination")).splitlines()
    assert len(lines) < 70 and "cut short" in lines[-1]


def test_numbers_past_a_float():
    assert "1e+900, exactly 1000" in str(solve(Problem([["1e900", "2e900"]]), "reference"))


def test_names_cannot_steer_the_terminal():
    text = str(solve(Problem([[1]], boxes=["a\x1b[2J\nb"])))
    assert "open a\\x1b[2J\\nb" in text and "\x1b" not in text


def test_the_tree_is_ascii_where_the_output_must_be(monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), encoding="cp1252"))
    text = str(solve(shops()))
    assert text.isascii() and "`- if 25" in text
