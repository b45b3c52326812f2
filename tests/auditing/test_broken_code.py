"""Each test breaks one piece of Boxwise on purpose, and the audit must exit 1."""

from fractions import Fraction
from itertools import chain

import pytest

from boxwise import Node, Policy, grow_policy
from boxwise.approx import covering, guarantees
from boxwise.approx.mixture import dp as mixture_dp
from boxwise.approx.mixture import evidence as mixture_evidence
from boxwise.reductions import (
    CoverToIdentify,
    CoverToPandora,
    FinalBoxes,
    IdentifyToCover,
    ThresholdToCover,
    identify_to_cover,
    mixture_phases,
    phases,
)
from boxwise.reductions.reduction import Replay, policy_of_routes


def stop_at_once(self, policy):
    return Policy([Node()])


def ignore_the_policy(self, policy):
    return policy_of_routes(self.original, lambda row: range(len(self.original.boxes)))


def finish_with_any_box(self, policy):
    replay, boxes = Replay(self.instance, policy), range(len(self.original.boxes))
    return policy_of_routes(self.original, lambda row: chain(replay.route(row), boxes))


def give_up_at_the_first_outside_element(self, policy):
    replay, width = Replay(self.instance, policy), len(self.original.boxes)

    def route(row):
        for box in replay.route(row * self.copies):
            if box >= width:
                return
            yield box

    return policy_of_routes(self.original, route)


def dearest_first(problem):
    order = sorted(range(len(problem.boxes)), key=problem.costs.__getitem__, reverse=True)
    return grow_policy(problem, lambda state: order[len(state.opened)] if len(state.opened) < len(order) else None)


SEARCH = phases._search


def overshoot(attempt, allowed, start, *rest):
    return SEARCH(attempt, allowed, 100 * start, *rest)


def never_bisect(attempt, allowed, start, hopeless, precision, oracle):
    return SEARCH(lambda threshold: attempt(threshold**2 + threshold), allowed, start, hopeless, 10**9, oracle)


BREAKS = [
    ("4.1", CoverToPandora, "_lift", ignore_the_policy),
    ("4.3", ThresholdToCover, "_lift", stop_at_once),
    ("B.1", ThresholdToCover, "_lift", give_up_at_the_first_outside_element),
    ("Claim 5.1", CoverToIdentify, "_lift", finish_with_any_box),
    ("C.1", IdentifyToCover, "_lift", stop_at_once),
    ("E.2", identify_to_cover, "isolating_costs", lambda problem: [min(problem.costs)] * len(problem.masses)),
    ("A.3", FinalBoxes, "_lift", ignore_the_policy),
    ("4.5", phases, "UNCOVERED", Fraction(1, 3)),
    ("4.5", phases, "_search", overshoot),
    ("4.5", phases, "_search", never_bisect),
    ("4.4", phases, "expand", lambda problem, rows: rows),
    ("4.4", phases, "LOW_PROBABILITY", Fraction(9, 10)),
    ("6.3", mixture_evidence, "samples_needed", lambda epsilon, delta: int(3 / epsilon**2)),
    ("Theorem 6.1", mixture_dp, "keeps_first", lambda *given: not mixture_evidence.keeps_first(*given)),
    ("Corollary 6.1", mixture_phases, "UNCOVERED", Fraction(1, 2)),
    ("set-cover-greedy", covering, "set_cover_greedy", dearest_first),
    ("elimination", guarantees, "elimination", lambda problem: 1.0),
]


@pytest.mark.parametrize(("statement", "owner", "name", "broken"), BREAKS, ids=[f"{b[0]} {b[2]}" for b in BREAKS])
def test_broken_code_fails_the_audit(cli, monkeypatch, statement, owner, name, broken):
    monkeypatch.setattr(owner, name, broken)
    monkeypatch.setattr("boxwise.auditing.running._SEARCH_DRAWS", 0)  # the printed forms are not at issue
    monkeypatch.setattr("boxwise.auditing.running.shrink", lambda case, fails: case)  # it has a test of its own
    run = cli("audit", statement, "--scale", "1/10", "--json")
    failed = [line for line in run.json["findings"] if line["relied_on"] and line["verdict"] == "refuted"]
    assert (run.code, run.json["passed"]) == (1, False)
    assert failed and all(line["counterexample"]["instance"] for line in failed)


def test_a_failure_is_shown_with_its_shrunk_instance(cli, monkeypatch):
    monkeypatch.setattr(FinalBoxes, "_lift", ignore_the_policy)
    run = cli("audit", "A.3", "--scale", "1/20")
    assert run.code == 1 and "refuted (FAILED)" in run.out and "FAILED, and Boxwise relies on it: Lemma A.3" in run.out
    assert "minimal counterexample" in run.out and "s2" not in run.out


def test_code_that_raises_is_an_error_and_no_refutation_and_the_rest_still_runs(cli, monkeypatch):
    monkeypatch.setattr(CoverToIdentify, "_lift", stop_at_once)
    run = cli("audit", "Claim 5.1", "A.2", "--scale", "1/50", "--json")
    assert run.code == 1
    assert [line["verdict"] for line in run.json["findings"]] == ["error"] * 4 + ["holds"]
    assert run.json["findings"][0]["counterexample"]["error"].startswith("InfeasiblePolicy")
    assert "InfeasiblePolicy" in cli("audit", "Claim 5.1", "--scale", "1/50").out
