"""Certificates against a fixed order, in the Python checker and in both builds of the C checker."""

import json
import math
import random
import sys
from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import permutations

import pytest

from boxwise import Problem, generate, solve, verify
from boxwise.certificates.checker import Rejected, Unreadable, check, read
from boxwise.certificates.checker.bounds import Bounds
from boxwise.certificates.checker.orders import ORDERS, GroupTree, OrderRules
from boxwise.certificates.checker.reading import encoded
from boxwise.certificates.compact import CompactWriter, checker_table
from boxwise.certificates.compiled import programs, run_program
from boxwise.certificates.orders import PlainOrderProver, open_order_prover
from boxwise.certificates.proving import Stream
from boxwise.model.budget import Budget
from boxwise.model.policy import without_answers
from boxwise.model.scaling import scale_problem
from support.brute_force import brute_force
from support.budgets import Polls
from support.fixed_orders import richer_raw
from support.instances import VARIANT_CASES, Raw, random_variant
from support.kernel import needs_kernel

CASES = [("pandora", ""), ("threshold", ""), ("identify", ""), *VARIANT_CASES]
each_deep_case = pytest.mark.parametrize(
    "case",
    [
        ("pandora", "", 0),
        ("pandora", "", 1),
        ("pandora", "max-depth", 2),
        ("pandora", "optional-inspection", 1),
        ("threshold", "max-depth", 1),
        ("identify", "", 0),
        ("identify", "classes max-depth", 1),
    ],
    ids=str,
)
BOUND, BRANCH = (0, 0), (1, 0)
OWN_BOXES = Raw("pandora", [[0, 10, 10], [10, 0, 10], [10, 10, 0]], [1, 1, 1], [1, 1, 1])  # every order totals 6


def intervals(path):
    """What each checker proves of the fixed-order optimum, or the sort and the words of its refusal."""

    def in_python():
        verdict = check(read(path))
        return verdict.order_lower_bound, verdict.order_upper_bound

    def outcome(run):
        try:
            return run()
        except Rejected as error:
            return type(error), str(error)

    compiled = [lambda program=program: run_program(program, path, 100).in_order for program in programs()]
    return set(map(outcome, [in_python, *compiled]))


class Forger:
    """Writes any rulings beside a true policy. The boxes must come cheapest first."""

    def __init__(self, raw, folder):
        self.problem, self.path = raw.problem(), folder / "forged"
        self.scaled = scale_problem(self.problem)
        self.policy = without_answers(solve(self.problem, fixed_order=True).policy)

    def outcome(self, records, claim=0):
        with self.path.open("wb") as file:
            writer = CompactWriter(file, self.problem, self.scaled)
            writer.write_policies("fixed-order", [self.policy])
            writer.write(records)
            writer.end_proof(claim)
            writer.finish()
        (agreed,) = intervals(self.path)
        return agreed

    def accepts(self, records, claim=0):
        return self.outcome(records, claim)[0] == self.scaled.expectation(claim)


def record(claim, rulings):
    return encoded(ORDERS, claim, len(rulings), *(number for ruling in rulings for number in ruling))


def rival_record(prefix, rival, width):
    """Every other prefix stands on the bound 0."""
    rulings = {}
    for length in range(len(prefix)):
        rulings |= {(*prefix[:length], box): BOUND for box in range(width) if box not in prefix[:length]}
        rulings[prefix[:length]] = BRANCH
    rulings[prefix] = (0, len(rival), *rival)
    return record(0, [rulings[key] for key in sorted(rulings)])


@cache
def deep_case(kind, variants, seed):
    """An instance of five boxes, the checker's rules for it, and each order's total by brute force."""
    raw, r = richer_raw(kind, seed, 8, 5), random.Random(seed)
    if kind == "pandora":
        raw.rows = [
            [r.choice([0, 3, 6, 9, 9, 14, 14, math.inf]) for _ in range(4)] + [r.choice([5, 14])] for _ in range(8)
        ]
    raw.costs.sort()
    raw.classes = [r.choice("pqr") for _ in raw.rows] if "classes" in variants else None
    raw.max_depth = 4 if "max-depth" in variants else None
    raw.optional_inspection = "optional-inspection" in variants
    table = checker_table(raw.problem())
    table.merge_labels(without_feedback=False)
    orders = permutations(range(5), raw.max_depth or 5)
    return (
        raw,
        OrderRules(Bounds(table)),
        {order: brute_force(raw, order=order) / table.expectation(1) for order in orders},
    )


def greatest_bound(tree):
    return next(claim for claim in range(tree.worth.low, sys.maxsize) if not tree.reaches(claim + 1))


@pytest.mark.parametrize(("kind", "variants"), CASES)
@pytest.mark.parametrize("has_kernel", [True, False])
def test_the_certified_optimum_is_the_best_of_all_orders(kind, variants, has_kernel, tmp_path, monkeypatch):
    if not has_kernel:
        monkeypatch.setitem(sys.modules, "boxwise.exact.fixed_order.kernel", None)
    for seed in range(4):
        raw = random_variant(kind, variants, seed + 4 * has_kernel)
        best = min(brute_force(raw, order=order) for order in permutations(range(len(raw.costs))))
        if best < math.inf:
            assert solve(raw.problem(), fixed_order=True, certificate=tmp_path / "proof").status == "optimal"
            assert intervals(tmp_path / "proof") == {(best, best)}, seed


@each_deep_case
def test_deep_proofs_hold_in_both_forms(case, tmp_path):
    raw, rules, totals = deep_case(*case)
    best = rules.table.expectation(min(totals.values()))
    shuffled = replace(raw, rows=[row[::-1] for row in raw.rows], costs=raw.costs[::-1]).problem()
    for name in ("proof", "proof.json"):
        solve(shuffled, fixed_order=True, certificate=tmp_path / name)
        assert verify(tmp_path / name, shuffled).order_lower_bound == best
    assert intervals(tmp_path / "proof") == {(best, best)}


@needs_kernel
@pytest.mark.parametrize(("family", "kind"), [("prices", "pandora"), ("prices", "threshold"), ("faults", "identify")])
def test_the_checker_follows_the_kernel_through_thousands_of_prefixes(family, kind, tmp_path):
    problem = generate(family, problem=kind, scenarios=80, boxes=10, seed=2)
    result = solve(problem, fixed_order=True, certificate=tmp_path / "proof")
    verdict = verify(tmp_path / "proof", problem)
    assert verdict.optimal_in_order and verdict.cost == result.cost
    assert verdict.steps == result.details["certificate_steps"] > 200


@pytest.mark.parametrize("bits", [80, 300])
def test_long_numbers_are_certified(bits, tmp_path):
    raw = replace(deep_case("pandora", "", 0)[0], weights=[(1 + row << bits) + row % 3 for row in range(8)])
    result = solve(raw.problem(), fixed_order=True, certificate=tmp_path / "proof")
    assert verify(tmp_path / "proof").order_lower_bound == result.cost


@each_deep_case
def test_no_bound_is_above_an_order_that_starts_so(case, tmp_path):
    raw, rules, totals = deep_case(*case)
    forger = Forger(raw, tmp_path)
    for length in range(4):
        bounds = {}
        for prefix in permutations(range(5), length):
            tree, best = GroupTree(rules, prefix), min(t for order, t in totals.items() if order[:length] == prefix)
            assert best == math.inf or not tree.reaches(best + 1), prefix
            bounds[prefix] = greatest_bound(tree)
        shorter = [prefix for size in range(length) for prefix in permutations(range(5), size)]
        rulings = [BOUND if prefix in bounds else BRANCH for prefix in sorted([*shorter, *bounds])]
        claim = min(bounds.values())
        assert forger.accepts(record(claim, rulings), claim)
        assert "falls short" in forger.outcome(record(claim + 1, rulings))[1]


@each_deep_case
def test_a_rival_is_no_worse_whatever_follows(case, tmp_path):
    raw, rules, totals = deep_case(*case)
    pairs = [(one, other) for size in (2, 3) for one in permutations(range(5), size) for other in permutations(one)]
    pairs = random.Random(0).sample(pairs, 150)
    beaten = [(prefix, rival) for prefix, rival in pairs if GroupTree(rules, rival).beats(prefix)]
    for prefix, rival in beaten:
        for order, total in totals.items():
            if order[: len(prefix)] == prefix and total < math.inf:
                other = rival + order[len(prefix) :]
                assert (totals[other], other) < (total, order)
    forger = Forger(raw, tmp_path)
    assert forger.accepts(b"".join(rival_record(*pair, 5) for pair in beaten))
    for pair in [pair for pair in pairs if pair not in beaten][:6]:
        assert "does not beat" in forger.outcome(rival_record(*pair, 5))[1]
    assert len(beaten) > 10


def test_waiting_lifts_the_bound_of_the_manual(tmp_path):
    forger = Forger(OWN_BOXES, tmp_path)
    assert forger.accepts(record(6, [BOUND]), 6)
    assert forger.accepts(rival_record((1, 0), (0, 1), 3))


@pytest.mark.parametrize(
    ("records", "claim", "refusal", "words"),
    [
        (record(7, [BOUND]), 7, Rejected, "falls short"),
        (record(6, [BOUND]), 7, Rejected, "do not give the lower bound"),
        (record(6, [BRANCH, BOUND, BOUND]) + encoded(*BOUND), 6, Unreadable, "number of prefixes"),
        (record(6, [BOUND, BOUND]), 6, Unreadable, "number of prefixes"),
        (record(9, [BRANCH] * 4), 9, Rejected, "extends a whole order"),
        (record(6, [(2, 0)]), 6, Unreadable, "out of range"),
        (record(6, [BRANCH, (1, 1, 0)]), 6, Unreadable, "rival's length"),
        (rival_record((1, 0), (0,), 3), 0, Unreadable, "rival's length"),
        (rival_record((1, 0), (0, 3), 3), 0, Unreadable, "out of range"),
        (rival_record((1, 0), (0, 2), 3), 0, Rejected, "other boxes"),
        (rival_record((1, 0), (0, 0), 3), 0, Rejected, "other boxes"),
        (rival_record((1, 0), (1, 0), 3), 0, Rejected, "does not beat"),
        (rival_record((0, 1), (1, 0), 3), 0, Rejected, "does not beat"),  # or two ties could drop each other
        (encoded(ORDERS + 50), 0, Unreadable, "unknown"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_forgery_is_refused(records, claim, refusal, words, tmp_path):
    sort, message = Forger(OWN_BOXES, tmp_path).outcome(records, claim)
    assert sort is refusal and words in message


def test_no_prefix_branches_past_the_cap(tmp_path):
    forger = Forger(replace(OWN_BOXES, max_depth=1), tmp_path)
    assert "extends a whole order" in forger.outcome(record(0, [BRANCH, BRANCH, *[BOUND] * 4]))[1]


def test_a_bound_on_orders_is_no_bound_on_adaptive_policies(tmp_path):
    problem = deep_case("pandora", "", 0)[0].problem()
    solve(problem, fixed_order=True, certificate=tmp_path / "proof.json")
    document = json.loads((tmp_path / "proof.json").read_text())
    assert check(document).optimal_in_order
    del document["optimum"]
    with pytest.raises(Unreadable, match="record 8 is unknown"):
        check(document)


@pytest.mark.parametrize("open_prover", [open_order_prover, PlainOrderProver])
def test_a_stopped_prover_writes_nothing_and_each_target_is_proved(open_prover, tmp_path):
    raw, _, totals = deep_case("pandora", "", 1)
    best, forger, written = int(min(totals.values())), Forger(raw, tmp_path), []
    stream = Stream(written.append, lists_rows=False)
    assert open_prover(raw.problem(), Polls(1), stream).prove(best) == 0 and not written
    prover = open_prover(raw.problem(), Budget(), stream)
    for target in (best // 2, best - 1, best):
        assert prover.prove(target) == target
        assert forger.accepts(b"".join(written), target)
    assert prover.prove(best + 1) <= best


@needs_kernel
def test_a_run_that_memory_stops_certifies_an_interval(tmp_path):
    problem = generate("prices", scenarios=2000, boxes=14, seed=1)
    result = solve(problem, fixed_order=True, memory_limit=1, certificate=tmp_path / "proof")
    verdict = verify(tmp_path / "proof")
    assert (result.status, result.stopped_by) == ("bounded", "memory limit")
    assert (verdict.order_lower_bound, verdict.order_upper_bound) == (result.lower_bound, result.cost)
    assert verdict.steps > 14


def test_threshold_without_feedback_is_certified(tmp_path):
    rows = [[0 if (row * 7 + box * box) % 5 == 0 else 9 for box in range(5)] for row in range(5)]
    problem = Problem(rows, "threshold", threshold=Fraction(7, 2), weights=range(1, 6))
    result = solve(problem, fixed_order=True, certificate=tmp_path / "proof")
    assert intervals(tmp_path / "proof") == {(result.cost, result.cost)}
