"""Direct certificates of mixtures and uncertain cells, against brute force on the expanded instance."""

import math
import random
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction

import pytest

from boxwise import Mixture, NotApplicable, Policy, Problem, Rejected, evaluate, solve, verify, write_certificate
from boxwise.certificates.checker.products import Product, ProductRules
from boxwise.certificates.products import writer
from boxwise.certificates.sources import python_source
from boxwise.io.documents.instances import instance_to_json
from boxwise.model.errors import InfeasiblePolicy
from boxwise.model.policy import Node
from support import uncertain
from support.brute_force import brute_force
from support.mixtures import random_mixture, seldom_zero, two_kinds

CASES = [
    ("pandora", ""),
    ("pandora", "max-depth"),
    ("pandora", "optional-inspection"),
    ("pandora", "optional-inspection max-depth"),
    ("threshold", ""),
    ("threshold", "max-depth"),
    ("identify", ""),
    ("identify", "classes"),
    ("identify", "max-depth"),
    ("identify", "classes max-depth"),
]
every_case = pytest.mark.parametrize(("kind", "variants"), CASES)


@pytest.fixture
def always_direct(monkeypatch):
    monkeypatch.setattr(writer, "MOST_TABLE_SCENARIOS", 0)


def instance(kind, variants, seed):
    """A problem, and what is left to pay on average after a history of (box, label), by brute force."""
    if kind == "identify":
        raw = uncertain.random_uncertain(seed, variants)

        def optimum(history=()):
            left = [one for one in raw.specimens() if all(one[1][box] == label for box, label in history)]
            total = uncertain.brute_force(raw, left, tuple(box for box, _ in history))
            return total / sum(chance for _, _, chance in left)

        return raw.problem(), optimum
    raw, cap = random_mixture(kind, seed, boxes=3), 1 + seed % 2 if "max-depth" in variants else None
    terms = {"max_depth": cap, "optional_inspection": "optional-inspection" in variants}
    table = replace(raw.table(), **terms)

    def optimum(history=()):
        seen = tuple((box, math.inf if label == "inf" else Fraction(label)) for box, label in history)
        left = [w for w, row in zip(table.weights, table.rows, strict=True) if all(row[b] == v for b, v in seen)]
        return brute_force(table, seen) * sum(table.weights) / sum(left)

    return Mixture(
        raw.components, kind, weights=raw.weights, costs=raw.costs, threshold=raw.threshold, **terms
    ), optimum


def product_of(problem):
    return Product({"instance": instance_to_json(problem)}, 100)


def certified(problem, path, method="search", **options):
    result = solve(problem, method, certificate=path, **options)
    verdict = verify(path, problem)
    assert (verdict.cost, verdict.lower_bound) == (result.cost, result.lower_bound)
    assert verdict.steps == result.details["certificate_steps"]
    return result, verdict


@every_case
def test_the_certified_optimum_is_that_of_brute_force(kind, variants, tmp_path, always_direct):
    steps = 0
    for seed in range(12):
        problem, optimum = instance(kind, variants, seed)
        if (best := optimum()) < math.inf:
            result, verdict = certified(problem, tmp_path / "proof")
            assert (result.status, verdict.optimal, verdict.lower_bound) == ("optimal", True, best), seed
            steps += verdict.steps
    assert steps


@every_case
def test_with_a_step_on_every_state_each_bound_is_the_optimum_and_without_it_no_more(kind, variants):
    for seed in range(100, 115):
        problem, optimum = instance(kind, variants, seed)
        simple, pushed = (ProductRules(product_of(problem)) for _ in range(2))
        product = simple.product
        proof, reached = [[]], [(simple.root, ())]
        for at, (state, history) in enumerate(reached):
            for box in simple.boxes_to_try(state):
                place = product.terms.box_order[box]
                for label, (_, child) in simple.branches(state, box).items():
                    if all(child != other for other, _ in reached):
                        proof.append([at, problem.boxes[place], label])
                        reached.append((child, (*history, (place, label))))
        pushed.lower_bound(proof, None)
        for state, history in reached:
            unit, best = sum(state.weights) * product.unit * product.terms.scale, optimum(history)
            assert Fraction(simple.bound(state), unit) <= best, (seed, history)
            assert best == math.inf or Fraction(pushed.bound(state), unit) == best, (seed, history)


def random_policy(r, problem):
    """Its nodes are shared. It may repeat a box, lack a branch, or stop too early."""
    order = r.sample(problem.boxes, len(problem.boxes))
    boxes = [box if r.random() < 0.9 else r.choice(order) for box in order for _ in range(2)]
    takes = [None, "", r.choice(order)] if problem.optional_inspection else [None] * 3
    count = len(boxes)

    def child(at):
        return count + r.randrange(3) if r.random() < 0.1 else min(at // 2 * 2 + r.choice([2, 2, 3, 3, 4]), count)

    nodes = [Node(box, {x: child(at) for x in problem.labels if r.random() < 0.99}) for at, box in enumerate(boxes)]
    return Policy([*nodes, *(Node(take=take) for take in takes)])


@every_case
def test_a_policy_costs_what_it_costs_on_the_expanded_instance(kind, variants):
    answers = set()
    for seed in range(80):
        problem, _ = instance(kind, variants, seed)
        policy = random_policy(random.Random(seed), problem)
        if kind == "identify":
            expected = uncertain.cost_by_specimens(uncertain.random_uncertain(seed, variants), policy)
        else:
            try:
                expected = evaluate(problem.to_table(), policy).cost
            except InfeasiblePolicy:
                expected = None
        try:
            cost = product_of(problem).cost_of(policy.to_json())
        except Rejected as refusal:
            cost = expected if "takes an open box" in str(refusal) else None
        assert cost == expected, seed
        answers.add(cost is None)
    assert answers == {False, True}


def test_rewards_are_shortfalls_from_the_largest(tmp_path, always_direct):
    mixture = Mixture([[{1: 0.5, 8: 0.5}, {3: 1}], [{0: 1}, {-1: 0.25, 9: 0.75}]], maximize=True)
    _, verdict = certified(mixture, tmp_path / "proof")
    assert (verdict.ceiling, verdict.lower_bound) == (9, solve(mixture.to_table(), "reference").cost)


def test_a_small_mixture_and_a_fixed_order_go_through_the_table(tmp_path):
    for boxes, fixed_order, rows in ((6, False, 3**6), (7, False, 2), (7, True, 3**7)):
        mixture = seldom_zero("threshold", 0, 2, boxes).mixture()
        assert solve(mixture, fixed_order=fixed_order, certificate=tmp_path / "proof").status == "optimal"
        assert verify(tmp_path / "proof", mixture).scenarios == rows


def test_twins_are_certified_far_past_any_table(tmp_path):
    assert certified(two_kinds(10).mixture(), tmp_path / "proof")[1].optimal


def test_independent_boxes_need_no_step(tmp_path):
    _, verdict = certified(seldom_zero("pandora", 0, 1, 60).mixture(), tmp_path / "proof", "weitzman")
    assert (verdict.optimal, verdict.steps) == (True, 0)


def test_a_witness_gives_a_least_ratio_at_a_thousand_boxes(tmp_path):
    mixture, path = seldom_zero("threshold", 0, 2, 1_000).mixture(), tmp_path / "proof"
    nodes = [Node(box, {"0": 1_000, "50": at + 1, "100": at + 1}) for at, box in enumerate(mixture.boxes)]
    witness = Policy([*nodes, Node()])
    result = write_certificate(mixture, Policy([Node()]), path, witness=witness)
    verdict = verify(path, mixture)
    assert (verdict.steps, verdict.cost) == (0, 45)
    assert 1 < verdict.ratio[0] == result.details["ratio_at_least"] == 45 / evaluate(mixture, witness).cost


def test_an_approximation_is_certified_against_the_optimum(tmp_path):
    raws = (uncertain.random_uncertain(seed, scenarios=7, boxes=4) for seed in range(50))
    raw = next(raw for raw in raws if solve(raw.problem(), "ec2").cost > uncertain.brute_force(raw))
    result, verdict = certified(raw.problem(), tmp_path / "proof", "ec2")
    assert verdict.ratio == (result.cost / uncertain.brute_force(raw),) * 2
    assert result.details["ratio_at_least"] == result.details["ratio_at_most"] == verdict.ratio[0]


def test_a_stopped_run_certifies_an_interval(tmp_path, clock):
    mixture = seldom_zero("pandora", 0, 3, 8).mixture()
    best = solve(mixture)
    first = write_certificate(mixture, best.policy, tmp_path / "proof", witness=best.policy).lower_bound
    clock.tick = 0.001
    result, verdict = certified(mixture, tmp_path / "proof", time_limit=8)
    assert (result.status, result.stopped_by) == ("bounded", "time limit")
    assert first < verdict.lower_bound < best.cost <= verdict.upper_bound


def test_a_proof_keeps_to_the_memory_limit_and_can_be_checked_within_it(tmp_path):
    mixture = seldom_zero("pandora", 0, 3, 8).mixture()
    result, verdict = certified(mixture, tmp_path / "proof", memory_limit=1)
    assert (result.status, result.stopped_by) == ("bounded", "memory limit")
    assert verdict.steps and verify(tmp_path / "proof", memory_limit=1) == verdict


def test_uncertain_cells_have_no_certificate_of_a_fixed_order(tmp_path):
    with pytest.raises(NotApplicable, match="no search for a fixed order with uncertain cells"):
        solve(uncertain.random_uncertain(0).problem(), "ec2", certificate=tmp_path / "proof", against="fixed-order")


def test_a_policy_that_the_checker_cannot_follow_is_not_written(tmp_path, always_direct):
    mixture = Mixture.independent([{0: 0.5, 9: 0.5}, {4: 1}], optional_inspection=True)
    with pytest.raises(NotApplicable, match="takes an open box by its name"):
        write_certificate(mixture, Policy([Node("b0", {"0": 1, "9": 1}), Node(take="b0")]), tmp_path / "proof")
    assert not (tmp_path / "proof").exists()


def test_against_binds_a_mixture(tmp_path, always_direct):
    one, other, path = [{0: 0.25, 30: 0.75}, {5: 1}], [{30: 1}, {5: 0.5, 40: 0.5}], tmp_path / "proof"
    solve(Mixture([one, other], weights=[1, 2]), certificate=path)
    assert verify(path, Mixture([other, one], weights=[4, 2], names=["x", "y"])).optimal
    for another in (
        Mixture([one, other], weights=[2, 1]),
        Mixture([one, other], weights=[1, 2], costs=[1, 2]),
        Mixture([one, other], weights=[1, 2], boxes=["b1", "b0"]),
        Mixture([one, other], weights=[1, 2], optional_inspection=True),
        Mixture([one, other], "threshold", threshold=5, weights=[1, 2]),
        Mixture([[{0: 0.75, 30: 0.25}, {5: 1}], other], weights=[1, 2]),
    ):
        with pytest.raises(Rejected, match="its proof holds, but"):
            verify(path, another)


def test_against_binds_uncertain_cells_and_their_classes(tmp_path):
    rows, path = [["a", "x"], ["b", "x/y"], ["a/b", "z"]], tmp_path / "proof"
    solve(Problem(rows, "identify", either="/", classes=list("ppq")), certificate=path)
    assert verify(path, Problem(rows[::-1], "identify", either="/", classes=list("rss"))).optimal
    for another in (
        Problem(rows, "identify", either="/", classes=list("pqq")),
        Problem(rows, "identify", either="/"),
        Problem(rows, "identify", classes=list("ppq")),
        Problem([*rows[:2], ["a", "z"]], "identify", either="/", classes=list("ppq")),
    ):
        with pytest.raises(Rejected, match="its proof holds, but"):
            verify(path, another)


def test_the_copied_out_checker_runs_alone(tmp_path):
    (tmp_path / "checker.py").write_text(python_source(), "utf-8")
    for problem in (two_kinds(4).mixture(), uncertain.random_uncertain(3, scenarios=7, boxes=4).problem()):
        _, verdict = certified(problem, tmp_path / "proof")
        command = [sys.executable, "-I", "-S", "checker.py", "proof"]
        run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
        assert verdict.steps and run.stdout == f"{verdict}\n"
