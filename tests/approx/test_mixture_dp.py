import math
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from boxwise import InputError, Mixture, evaluate, solve
from boxwise.approx.mixture.dp import EvidenceSpace
from boxwise.approx.mixture.evidence import dp_parameters, elimination_errors, samples_needed
from boxwise.exact.mixture.solving import AnytimeRun
from boxwise.exact.mixture.states import RULES
from boxwise.model.budget import Budget
from support.mixtures import RawMixture, random_mixture, seldom_zero, two_kinds


def test_small_instances_are_within_the_guarantee():
    for seed in range(80):
        mixture = random_mixture("threshold", seed).mixture()
        result = solve(mixture, "mixture-dp", beta="1/100")
        assert result.lower_bound <= solve(mixture).cost <= result.cost <= Fraction(101, 100) * result.lower_bound


@pytest.mark.parametrize(
    ("raw", "beta"),
    [
        (two_kinds(20, costs=(1, 1)), Fraction(1, 2)),
        (two_kinds(20, sharpness=Fraction(49, 50), costs=(Fraction(1, 2), Fraction(4, 3))), Fraction(1, 10)),
        (two_kinds(16, threshold=150, costs=(3, 2)), 10),
    ],
)
def test_it_is_within_the_guarantee_where_it_eliminates(raw, beta):
    mixture = raw.mixture()
    result = solve(mixture, "mixture-dp", beta=beta)
    assert result.details["eliminations"] >= result.details["eliminations_in_policy"] > 0
    assert result.lower_bound <= solve(mixture).cost <= result.cost <= (1 + beta) * result.lower_bound


def test_three_components_are_eliminated_pair_by_pair():
    def box(j, zero):
        return {0: zero} | {100 + k: (1 - zero) * Fraction(28 if k == j else 1, 30) for k in range(3)}

    mixture = Mixture([[box(j, Fraction(1, 10 + 40 * j))] * 18 for j in range(3)], "threshold", threshold=60)
    result = solve(mixture, "mixture-dp", beta=2)
    assert result.details["eliminations_in_policy"] > 0
    assert result.lower_bound <= solve(mixture).cost <= result.cost <= 3 * result.lower_bound


def plain_recursion(raw, samples):
    """The DP's value for two components, over named boxes and with no pruning."""

    @cache
    def alone(j, left):
        chances = {b: sum(p for v, p in raw.components[j][b].items() if v <= raw.threshold) for b in left}
        return min([raw.threshold, *(raw.costs[b] + (1 - chances[b]) * alone(j, left - {b}) for b in left)])

    @cache
    def value(left, weights, t):
        if not all(weights):
            return sum(weights[j] * alone(j, left) for j in (0, 1))
        options = [sum(weights) * raw.threshold]
        for b in left:
            p, q = (boxes[b] for boxes in raw.components)
            total = sum(weights) * raw.costs[b]
            for v in (v for v in {*p, *q} if v > raw.threshold):
                after = weights[0] * p.get(v, 0), weights[1] * q.get(v, 0)
                if p != q and t + 1 == samples:  # whichever goes, both are charged their own optimum
                    total += sum(after[j] * alone(j, left - {b}) for j in (0, 1))
                else:
                    total += value(left - {b}, after, t + (p != q))
            options.append(total)
        return min(options)

    return Fraction(value(frozenset(range(len(raw.costs))), tuple(raw.weights), 0)) / sum(raw.weights)


def hasty_run(mixture, samples, without=()):
    """The DP with a test far too short, so that it often eliminates the true component."""
    space = EvidenceSpace(mixture, replace(dp_parameters(mixture, 1), samples=samples), frozenset(without))
    run = AnytimeRun(space, Budget(), complete=True)
    return evaluate(mixture, run.solve()).cost, run.lower_bound(), len(space.eliminations)


def test_the_value_is_that_of_the_plain_recursion():
    raws = [random_mixture("threshold", seed, 2, 4) for seed in range(30)]
    for raw in raws + [seldom_zero("threshold", seed, 2, 4) for seed in range(4)]:
        mixture = raw.mixture()
        assert hasty_run(mixture, 2)[1] == plain_recursion(raw, 2)


def test_wrong_eliminations_leave_a_feasible_policy_and_a_valid_bound_under_every_rule():
    eliminated = worse = 0
    raws = [random_mixture("threshold", seed, 3, 5) for seed in range(30)]
    for raw in raws + [seldom_zero("threshold", seed, 2 + seed % 2, 6, kinds=2) for seed in range(4)]:
        mixture = raw.mixture()
        cost, bound, eliminations = hasty_run(mixture, 2)
        best = solve(mixture).cost
        assert bound <= best <= cost
        assert {hasty_run(mixture, 2, without)[1] for without in (RULES, *([rule] for rule in RULES))} == {bound}
        eliminated, worse = eliminated + bool(eliminations), worse + (cost > best)
    assert eliminated > 3 and worse > 0


def test_the_test_keeps_the_component_that_the_values_favour():
    first, second = {50: Fraction(9, 10), 60: Fraction(1, 10)}, {50: Fraction(1, 10), 60: Fraction(9, 10)}
    mixture = RawMixture("threshold", [[first] * 4, [second] * 4], [1, 1], [1] * 4, 10).mixture()
    space = EvidenceSpace(mixture, replace(dp_parameters(mixture, 1), samples=2))
    state = space.branches(space.root()[1], 0)[1][0][2]  # after a 50
    assert [child[2] for _, _, child in space.branches(state, 1)[1]] == [(1, 0), (1, 0)]
    state = space.branches(space.root()[1], 0)[1][1][2]  # after a 60
    assert [child[2] for _, _, child in space.branches(state, 1)[1]] == [(1, 0), (0, 1)]


def test_lemma_6_3_needs_more_boxes_than_printed():
    mixture = Mixture([[{1: 0.6, 2: 0.4}], [{1: 0.4, 2: 0.6}]])
    epsilon, delta = Fraction(1, 5), Fraction(1, 100)
    printed = math.ceil(math.log(100) * 25)
    assert printed == 116 and round(float(max(elimination_errors(mixture, 0, 1, [0] * printed, epsilon))), 4) == 0.0225
    assert max(elimination_errors(mixture, 0, 1, [0] * samples_needed(epsilon, delta), epsilon)) <= delta


def test_a_stated_epsilon_is_checked():
    mixture = Mixture([[{0: 1}, {0: 0.5, 9: 0.5}], [{9: 1}, {0: 0.4, 9: 0.6}]], "threshold", threshold=5)
    assert solve(mixture, "mixture-dp", epsilon=0.1).details["epsilon"] == Fraction(1, 10)
    with pytest.raises(InputError, match=r"box 'b1', components 1 \('c0'\) and 2 \('c1'\) differ by only 0.1"):
        solve(mixture, "mixture-dp", epsilon=0.11)


@pytest.mark.parametrize("options", [{"beta": 0}, {"beta": -1}, {"beta": "x"}, {"epsilon": 0}, {"epsilon": 2}])
def test_bad_parameters_are_refused(options):
    with pytest.raises(InputError, match=next(iter(options))):
        solve(two_kinds(1).mixture(), "mixture-dp", **options)


def test_a_stopped_run_claims_no_guarantee():
    result = solve(two_kinds(20).mixture(), "mixture-dp", time_limit=0)
    assert result.details["stopped_by"] == "time limit" and "guaranteed_ratio" not in result.details
    assert "without the method's guarantee" in result.notices[0]
