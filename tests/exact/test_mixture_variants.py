"""A cap on depth and optional inspection on mixtures, against their tables."""

import math
import random
from dataclasses import replace
from fractions import Fraction

import pytest

from boxwise import InfeasiblePolicy, Mixture, Node, NotApplicable, Policy, TooLarge, evaluate, solve
from boxwise.approx.polish import polish
from boxwise.auditing.policies import random_policy
from boxwise.exact.mixture.feasibility import sure_boxes
from boxwise.exact.mixture.policies import variant_policy
from boxwise.exact.mixture.solving import search_mixture
from boxwise.exact.mixture.states import RULES
from boxwise.exact.mixture.variants import VariantSpace
from boxwise.model.budget import Budget
from boxwise.model.endings import with_endings
from boxwise.model.errors import NoPolicy
from boxwise.model.evaluation import inspection
from boxwise.views.walk import Walk
from support.brute_force import brute_force
from support.budgets import Polls
from support.mixtures import RawMixture, random_distribution, random_mixture, seldom_zero

each_case = pytest.mark.parametrize(
    ("kind", "capped", "optional"),
    [("pandora", True, False), ("threshold", True, False), ("pandora", False, True), ("pandora", True, True)],
)


def posed(raw, cap, optional):
    """The mixture under these variants, and its table as raw data."""
    terms = {"max_depth": cap, "optional_inspection": optional}
    mixture = Mixture(raw.components, raw.kind, weights=raw.weights, costs=raw.costs, threshold=raw.threshold, **terms)
    return mixture, replace(raw.table(), **terms)


def spread(kind, seed, components, boxes):
    """Boxes whose costs are near their worth, so that it matters which are opened, and which is kept closed."""
    r = random.Random(f"spread {seed}")
    pool = [*range(0, 40, 3), *[math.inf] * (seed % 3 == 0)]
    rows = [[random_distribution(r, r.sample(pool, 2)) for _ in range(boxes)] for _ in range(components)]
    for row in rows:
        row[r.randrange(boxes)] = random_distribution(r, [r.randint(0, 9), 37])
    costs = [Fraction(r.randint(1, 8), 2) for _ in range(boxes)]
    return RawMixture(kind, rows, [r.randint(1, 3) for _ in rows], costs, 12 if kind == "threshold" else None)


def cases(kind, capped, optional, seeds, boxes):
    for seed in range(seeds):
        for raw in (random_mixture(kind, seed, boxes=boxes), spread(kind, seed, 1 + seed % 2, boxes)):
            yield posed(raw, (0, 1, 2, 2, boxes - 1)[seed % 5] if capped else None, optional)


def optimum(problem, **options):
    try:
        result = solve(problem, **options)
    except NoPolicy:
        return math.inf
    assert result.status == "optimal"
    return result.cost


@each_case
def test_it_equals_brute_force_with_each_rule_off(kind, capped, optional):
    for mixture, table in cases(kind, capped, optional, 30, 3):
        found = {optimum(mixture, without=without) for without in (None, RULES, *RULES)}
        assert found == {brute_force(table)}


@each_case
def test_it_equals_the_optimum_of_a_larger_table(kind, capped, optional):
    for mixture, table in cases(kind, capped, optional, 15, 5):
        assert optimum(mixture) == optimum(mixture, without=RULES) == optimum(table.problem(), threads=1)


@each_case
def test_the_first_bound_holds_and_the_first_policy_finishes(kind, capped, optional):
    for mixture, _ in cases(kind, capped, optional, 30, 5):
        if (best := optimum(mixture, without="clairvoyant,independent")) < math.inf:
            space = VariantSpace(mixture, frozenset(), sure_boxes(mixture, Budget()))
            assert space.expectation(space.first_bound(space.root()[1])[0]) <= best == optimum(mixture)
            assert all(evaluate(mixture, variant_policy(space, nodes)).cost >= best for nodes in (0, 12, 1000))


def cost(problem, policy):
    try:
        return evaluate(problem, policy).cost
    except InfeasiblePolicy:
        return None


@each_case
def test_any_policy_costs_what_it_does_on_the_table(kind, capped, optional):
    feasible = 0
    for seed, (mixture, _) in enumerate(cases(kind, capped, optional, 40, 3)):
        table, r = mixture.to_table(), random.Random(seed)
        plain = random_policy(table.with_max_depth(None), seed)
        early = Policy(Node() if r.random() < 0.2 else node for node in plain.nodes)
        taking = Policy(Node(take=r.choice(mixture.boxes)) if node.box is None else node for node in early.nodes)
        for policy in (plain, early, taking):
            expected = cost(table, policy)
            assert cost(mixture, policy) == expected
            if expected is not None:
                feasible += 1
                named = with_endings(mixture, policy)
                assert cost(table, named) == cost(mixture, named) == expected
                assert named == with_endings(table, policy) or len(mixture.masses) > 1
                assert cost(mixture, polish(mixture, policy)) == cost(table, polish(table, policy))
                if policy is not taking:
                    assert (walk := Walk(named, mixture)).expected_cost(walk.start()) == expected
    assert feasible > 40


@pytest.mark.parametrize("optional", [False, True])
def test_the_least_cap_is_that_of_the_table(optional):
    caps = set()
    for seed in range(30):
        r = random.Random(seed)
        rows = [
            [{5: 1} if box in (j, r.randrange(12)) else {1: 0.5, math.inf: 0.5} for box in range(4)] for j in range(4)
        ]
        mixture = Mixture(rows, max_depth="least", optional_inspection=optional)
        result, expected = solve(mixture), solve(mixture.to_table(), threads=1)
        assert (result.problem.max_depth, result.cost) == (expected.problem.max_depth, expected.cost)
        caps.add(result.problem.max_depth)
    assert len(caps) > 2


def test_a_rare_inf_is_never_risked():
    rare = Fraction(1, 10**30)
    boxes = [{0: 1 - rare, math.inf: rare}, {50: 1}]
    assert optimum(Mixture.independent(boxes, max_depth=1)) == 51
    assert optimum(Mixture.independent(boxes, optional_inspection=True)) == 1 + 50 * rare


def test_the_bound_of_the_proof_s_example_is_tight():
    mixture = Mixture.independent([{0: 0.5, 100: 0.5}] * 2, optional_inspection=True)
    assert search_mixture(mixture, Polls(0)).lower_bound == optimum(mixture) == 26


def test_a_cap_can_leave_out_the_box_of_most_chance_per_cost():
    boxes = [{0: "1/5", 99: "4/5"}, {0: "9/10", 99: "1/10"}]
    assert optimum(Mixture.independent(boxes, "threshold", threshold=20, costs=[1, 5], max_depth=1)) == 7


def test_many_like_boxes_have_their_closed_form():
    """Open them until one shows 0, and take the last unopened."""
    mixture = Mixture.independent([{0: 0.5, 100: 0.5}] * 40, optional_inspection=True)
    assert optimum(mixture) == 2 + Fraction(48, 2**39)
    assert optimum(mixture.with_max_depth(10)) == 2 + Fraction(48, 2**10)


@each_case
def test_a_stopped_search_gives_a_policy_and_a_true_bound(kind, capped, optional):
    mixture = Mixture(
        **vars(seldom_zero(kind, 1, 2, 8)),
        max_depth=5 if capped else None,
        optional_inspection=optional,
    )
    best = optimum(mixture)
    for polls in (0, 30, 3_000):
        found = search_mixture(mixture, Polls(polls), without="clairvoyant" if polls > 30 else None)
        assert found.lower_bound <= best <= evaluate(mixture, found.policy).cost


@pytest.mark.parametrize("method", ["weitzman", "mixture-dp", "mixture-phases"])
def test_the_methods_that_rest_on_weitzman_s_rule_do_not_apply(method):
    terms = {"kind": "threshold", "threshold": 5} if method == "mixture-dp" else {"optional_inspection": True}
    with pytest.raises(NotApplicable, match="does not apply"):
        solve(Mixture.independent([{0: 0.5, 9: 0.5}] * 3, max_depth=2, **terms), method)


def test_a_policy_with_too_many_posteriors_is_refused(monkeypatch):
    monkeypatch.setattr(inspection, "MAX_VISITS", 20)
    mixture, _ = posed(seldom_zero("pandora", 0, 2, 9), None, True)
    chain = [Node(f"b{at}", dict.fromkeys(["0", "50", "100"], at + 1)) for at in range(9)]
    with pytest.raises(TooLarge, match="posteriors"):
        evaluate(mixture, Policy([*chain, Node()]))
