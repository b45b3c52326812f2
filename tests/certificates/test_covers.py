"""Certificates of min-sum set cover, in the Python checker and in both builds of the C checker."""

import json
from fractions import Fraction

import pytest

from boxwise import Problem, solve
from boxwise.certificates import covers
from boxwise.certificates.checker import Rejected, Unreadable
from boxwise.certificates.checker.covers import COVERS
from boxwise.certificates.checker.reading import encoded
from boxwise.certificates.compact import CompactWriter
from boxwise.certificates.proving import Stream
from boxwise.model.budget import Budget
from boxwise.model.policy import without_answers
from boxwise.model.scaling import scale_problem
from support.budgets import Polls
from support.certificates import answers, certified
from support.kernel import needs_kernel
from support.min_sum import best_total, min_sum_raw, sparse_problem

pytestmark = needs_kernel

EXAMPLE = Problem([list("*xx"), list("*xx"), list("x**"), list("xx*")], "cover", costs=[1, 1, 3])  # its total is 9
SIGNPOST = Problem([list("a*x"), list("bx*")], "cover", costs=[1, 9, 9])  # the sign saves: 20, and 27 in order
SHORT = (Rejected, "proof: a prefix of 1 boxes falls short of the bound")


def outcome(problem, folder, records, claim, optimum="adaptive"):
    """The total that all checkers accept, or the sort and the words of their refusal."""
    scaled, policy = scale_problem(problem), solve(problem, fixed_order=True).policy
    with (path := folder / "forged").open("wb") as file:
        writer = CompactWriter(file, problem, scaled)
        writer.write_policies(optimum, [without_answers(policy)])
        writer.write(records)
        writer.end_proof(claim)
        writer.finish()
    (agreed,) = {
        (type(one), str(one))
        if isinstance(one, Rejected)
        else (one.adaptive or one.in_order)[0] / scaled.expectation(1)
        for one in answers(path.read_bytes(), folder)
    }
    return agreed


def record(claim, *lists):
    return encoded(COVERS, claim, len(lists), *(number for boxes in lists for number in (len(boxes), *boxes)))


def proof(problem, target, budget=None):
    parts = []
    low = covers.CoverProver(problem, budget or Budget(), Stream(parts.append, lists_rows=False)).prove(target)
    return low, b"".join(parts)


def test_the_optimum_is_proved_and_no_tree_proves_more(tmp_path):
    for seed in range(40):
        raw = min_sum_raw(seed, scenarios=16, boxes=6)
        problem = raw.problem()
        total = int(best_total(raw) / Fraction(sum(raw.weights)) / scale_problem(problem).expectation(1))
        if total:
            low, records = proof(problem, total)
            assert outcome(problem, tmp_path, records, total) == low == total, seed
            assert proof(problem, total + 1) == (0, b"")
            raised = records.replace(encoded(COVERS, total), encoded(COVERS, total + 1), 1)
            assert "falls short" in outcome(problem, tmp_path, raised, total + 1)[1], seed


def test_the_checkers_drop_no_prefix_that_the_prover_lists(tmp_path):
    """So all three apply the same rules, and cutting any leaf off a proof is found out."""
    cut = 0
    for seed in range(12):
        problem = min_sum_raw(seed, scenarios=16, boxes=6).problem()
        total = int(solve(problem).cost / scale_problem(problem).expectation(1))
        head, records = encoded(COVERS, total), proof(problem, total)[1]
        numbers, lists = list(records[len(head) + 1 :]), []
        while numbers:
            lists.append([numbers.pop(0) for _ in range(numbers.pop(0))])
        for at in range(len(lists) - 1):
            if lists[at] and not lists[at + 1]:
                forged = record(total, *lists[:at], lists[at][1:], *lists[at + 2 :])
                assert "falls short" in outcome(problem, tmp_path, forged, total)[1]
                cut += 1
    assert cut > 10


@pytest.mark.parametrize(
    ("records", "claim", "expected"),
    [
        (record(8, []), 8, 8),
        (record(9, [0], []), 9, 9),
        (record(9, [0], [1], []), 9, 9),
        (record(9, []), 9, SHORT),
        (record(8, []), 9, (Rejected, "proof: its steps do not give the lower bound that it claims")),
        (record(10, [0], [1], [2], []), 10, (Rejected, "proof: it extends a whole order")),
        (record(9, [0], [0], []), 9, (Rejected, "proof: a next box covers nothing new")),
        (record(9, [1, 0], [], []), 9, (Unreadable, "proof: the next boxes do not ascend")),
        (record(9, [3], []), 9, (Unreadable, "proof: a next box is out of range")),
        (record(8, [], []), 8, (Unreadable, "proof: the number of prefixes is wrong")),
    ],
)
def test_forged_trees(records, claim, expected, tmp_path):
    assert outcome(EXAMPLE, tmp_path, records, claim) == expected


def test_with_feedback_a_tree_bounds_only_the_fixed_orders_of_cover(tmp_path):
    feedback = (Rejected, "proof: the table gives feedback")
    assert outcome(SIGNPOST, tmp_path, record(27, []), 27, "fixed-order") == 27
    assert outcome(SIGNPOST, tmp_path, record(27, []), 27) == feedback
    telling = Problem([[20, 0], [30, 20]], "threshold", threshold=10, costs=[1, 6])
    assert outcome(telling, tmp_path, record(20, []), 20, "fixed-order") == feedback
    priced = Problem([[0, 5], [5, 0]])
    assert outcome(priced, tmp_path, record(3, []), 3) == (Rejected, "proof: the problem is not one of covering")


@pytest.mark.parametrize(
    ("name", "options"),
    [("proof.json", {}), ("proof.json", {"fixed_order": True}), ("proof", {"fixed_order": True, "against": "both"})],
    ids=str,
)
def test_a_solve_of_many_boxes_is_certified_by_a_tree(name, options, tmp_path):
    result, _ = certified(sparse_problem(30, 25), tmp_path / name, **options)
    assert result.status == "optimal"
    if name.endswith("json"):
        assert "cover_bound" in json.loads((tmp_path / name).read_text())["proof"][0]


def test_giving_up_and_long_numbers_are_certified(tmp_path, monkeypatch):
    monkeypatch.setattr(covers, "_FEW_BOXES", 0)
    for seed in range(12):
        raw = min_sum_raw(seed, scenarios=16, boxes=6)
        raw.weights = [(weight << 70) + row for row, weight in enumerate(raw.weights)]
        result, _ = certified(raw.problem(), tmp_path / "proof", fixed_order=seed % 2 == 0)
        assert (result.status, result.cost) == ("optimal", best_total(raw) / Fraction(sum(raw.weights)))


def test_a_stopped_prover_writes_nothing():
    assert proof(sparse_problem(200, 30), 11995, Polls(0)) == (0, b"")
    budget = Budget()
    budget.memory_bytes = 1000
    assert proof(sparse_problem(200, 30), 11995, budget) == (0, b"")
    assert budget.stopped_by == "memory limit"
