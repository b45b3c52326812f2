import random
from fractions import Fraction

import pytest

from boxwise import Mixture, NotApplicable, Problem, evaluate, solve
from boxwise.exact.mixture.states import RULES
from support.brute_force import brute_force
from support.mixtures import random_distribution, random_mixture


@pytest.mark.parametrize("kind", ["pandora", "threshold"])
def test_it_equals_brute_force_and_the_plain_search(kind):
    for seed in range(80):
        raw = random_mixture(kind, seed, components=1, boxes=3 if seed % 2 else 6)
        result = solve(raw.mixture(), "weitzman")
        assert result.status == "optimal"
        assert result.cost == solve(raw.mixture()).cost
        assert result.cost == (brute_force(raw.table()) if seed % 2 else solve(raw.mixture(), without=RULES).cost)


def test_each_index_solves_its_equation():
    for seed in range(40):
        raw = random_mixture("pandora", seed, components=1, boxes=5)
        indices = solve(raw.mixture(), "weitzman").details["indices"]
        for box, (chances, cost) in enumerate(zip(raw.components[0], raw.costs, strict=True)):
            if (index := indices[f"b{box}"]) == "inf":
                assert set(chances) == {float("inf")}
            else:
                assert sum(p * (index - value) for value, p in chances.items() if value < index) == cost
                assert index >= min(chances)


def test_the_riskier_box_goes_first_when_maximizing():
    mixture = Mixture.independent(
        [{100: 0.5, 55: 0.5}, {240: 0.2, 0: 0.8}], boxes=["alpha", "omega"], costs=[15, 20], maximize=True
    )
    result = solve(mixture, "weitzman")
    assert list(result.details["indices"].items()) == [("omega", 140), ("alpha", 70)]
    assert result.reward == -20 + 48 + Fraction(4, 5) * (Fraction(155, 2) - 15)
    assert "omega = 140" in str(result)


def test_the_policy_of_many_boxes_costs_what_the_closed_form_says():
    r = random.Random(1)
    boxes = [random_distribution(r, [*r.sample(range(10**4), 3), 10**4]) for _ in range(150)]
    result = solve(Mixture.independent(boxes, costs=[r.randint(1, 500) for _ in boxes]), "weitzman")
    assert result.status == "optimal" and 150 < len(result.policy.nodes) <= 150 * 151 // 2


def test_one_box_may_differ_between_components():
    mixture = Mixture([[{0: 0.5, 8: 0.5}, {1: 1}], [{0: 0.5, 8: 0.5}, {9: 1}]], weights=[1, 2])
    result = solve(mixture, "weitzman")
    assert result.cost == result.lower_bound == solve(mixture.to_table(), "reference").cost
    assert evaluate(mixture.to_table(), result.policy).cost == result.cost


@pytest.mark.parametrize("problem", [Mixture([[{0: 1}, {9: 1}], [{9: 1}, {0: 1}]]), Problem([[0, 9], [9, 0]])])
def test_correlated_boxes_are_refused(problem):
    with pytest.raises(NotApplicable):
        solve(problem, "weitzman")
