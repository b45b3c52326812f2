import math
from fractions import Fraction
from itertools import combinations

import pytest

from boxwise import InputError, Mixture, TooLarge, solve
from support.mixtures import random_mixture

EXAMPLE = [[{0: "1/4", 30: "3/4"}, {5: 1}], [{30: 1}, {5: 0.5, 40: 0.5}]]


def weighted_rows(table):
    return dict(zip(map(tuple, table.rows()), table.weights, strict=True))


@pytest.mark.parametrize("kind", ["pandora", "threshold"])
def test_the_table_is_the_product_written_out(kind):
    for seed in range(40):
        raw = random_mixture(kind, seed)
        table, expected = raw.mixture().to_table(), raw.table().problem()
        assert weighted_rows(table) == weighted_rows(expected)
        assert (table.kind, table.costs, table.threshold) == (kind, expected.costs, expected.threshold)


def test_a_large_table_is_refused_with_its_size():
    with pytest.raises(TooLarge, match="1099511627776 scenarios"):
        Mixture.independent([{0: 0.5, 1: 0.5}] * 40).to_table()
    with pytest.raises(TooLarge, match=r"e\+602 scenarios"):
        Mixture.independent([{0: 0.5, 1: 0.5}] * 2_000).to_table()


def test_separation_and_informative_boxes_follow_the_definition():
    for seed in range(60):
        raw = random_mixture("pandora", seed)
        distances = [
            {sum(abs(p.get(v, 0) - q.get(v, 0)) for v in {*p, *q}) / Fraction(2) for p, q in combinations(column, 2)}
            - {0}
            for column in zip(*raw.components, strict=True)
        ]
        mixture = raw.mixture()
        assert mixture.separation == min(set().union(*distances), default=None)
        assert mixture.informative == tuple(f"b{box}" for box, apart in enumerate(distances) if apart)


def test_separation_is_exact_past_64_bits():
    tiny = Fraction(1, 10**40)
    assert Mixture([[{0: tiny, 1: 1 - tiny}], [{1: 1}], [{0: 1}]]).separation == tiny


@pytest.mark.parametrize("nudge", [0, Fraction(1, 10**30)])
def test_a_sample_is_seeded_and_near_the_distribution(nudge):
    mixture = Mixture([[{0: Fraction(1, 4) + nudge, 30: Fraction(3, 4) - nudge}, {5: 1}], EXAMPLE[1]], weights=[1, 3])
    sample, exact = weighted_rows(mixture.sample(20_000, seed=4)), weighted_rows(mixture.to_table())
    assert sample == weighted_rows(mixture.sample(20_000, seed=4)) != weighted_rows(mixture.sample(20_000, seed=5))
    assert sample.keys() == exact.keys()
    assert all(abs(sample[row] - exact[row]) < 0.015 for row in exact)


@pytest.mark.parametrize("arguments", [(0,), (2.5,), (5, -1), (10**9,)])
def test_a_bad_sample_is_refused(arguments):
    with pytest.raises(InputError):
        Mixture(EXAMPLE).sample(*arguments)


def test_rewards_are_shortfalls_from_the_ceiling():
    mixture = Mixture.independent([{10: 0.5, -2: 0.5, 99: 0}, {6: 1}], maximize=True)
    table = mixture.to_table()
    assert (mixture.ceiling, mixture.labels, mixture.values) == (10, ("10", "6", "-2"), (0, 4, 12))
    assert (table.ceiling, table.labels) == (10, mixture.labels)
    assert solve(mixture).reward == solve(table, "reference").reward == Fraction(13, 2)
    threshold = mixture.with_threshold(3)
    assert solve(threshold).cost == solve(threshold.to_table(), "reference").cost == Fraction(5, 2)


def test_another_problem_on_the_same_mixture():
    mixture = Mixture(EXAMPLE, "threshold", threshold=10)
    assert solve(mixture.with_problem("pandora")).cost == solve(Mixture(EXAMPLE)).cost
    assert (mixture.with_threshold(4).threshold, mixture.threshold) == (4, 10)
    with pytest.raises(InputError, match="no policy has a finite cost"):
        Mixture.independent([{0: 0.5, "inf": 0.5}], "threshold", threshold=1).with_problem("pandora")


def test_rounded_probabilities_are_rescaled_with_a_notice():
    mixture = Mixture.independent([dict.fromkeys((1, 2, 3), 0.333333)])
    assert set(mixture.distribution(0, 0).values()) == {Fraction(1, 3)}
    assert "rescaled" in mixture.notices[0]


def test_a_weightless_component_is_dropped_with_its_values():
    mixture = Mixture([[{math.inf: 1}], [{3: 1}]], weights=[0, 2])
    assert (mixture.names, mixture.labels, mixture.weights) == (("c1",), ("3",), (1,))
    assert "component 1 ('c0')" in mixture.notices[0]


@pytest.mark.parametrize(
    ("box", "cause"),
    [
        ({5: 0.5, 40: 0.49}, "sum to 0.99"),
        ({5: 0.5, 40: 0.6}, "sum to 1.1"),
        ({}, "sum to 0,"),
        ({5: 1.5, 40: -0.5}, "negative"),
        ({-5: 1}, "negative"),
        ({"five": 1}, "not a number"),
        ({5: True}, "not a number"),
        ({"5": 0.5, "5.0": 0.5}, "stands twice"),
        ([5, 40], "expected values"),
    ],
)
def test_a_bad_distribution_names_its_component_and_box(box, cause):
    with pytest.raises(InputError, match=f"component 2 \\('wet'\\), box 'east': .*{cause}"):
        Mixture([EXAMPLE[0], [{30: 1}, box]], boxes=["west", "east"], names=["dry", "wet"])


@pytest.mark.parametrize(
    ("components", "options", "message"),
    [
        ([], {}, "no components"),
        ([[]], {}, "no boxes"),
        ([{1: 1}], {}, "component 1 .* must be a list"),
        ([[{1: 1}], [{1: 1}, {1: 1}]], {}, "component 2 .* 2 distributions for 1 boxes"),
        (EXAMPLE, {"kind": "cover"}, "not `cover`"),
        (EXAMPLE, {"weights": [1, -1]}, "component 2 .* weight"),
        (EXAMPLE, {"costs": [1, -1]}, "box 'b1'"),
        ([[{1: 1}], [{1: 0.5, "inf": 0.5}]], {}, "component 2 .* finite cost"),
        ([[{"inf": 1}]], {"maximize": True}, "must be finite"),
    ],
)
def test_a_bad_mixture_is_refused(components, options, message):
    with pytest.raises(InputError, match=message):
        Mixture(components, **options)


@pytest.mark.parametrize("seed", range(12))
def test_the_closest_pair_among_many_components(seed):
    mixture = random_mixture("threshold", seed, components=30, boxes=2).mixture()
    pairs = [(box, first, second) for box in range(2) for second in range(30) for first in range(second)]
    gaps = [(distance, *pair) for pair in pairs if (distance := mixture.distance(*pair))]
    assert mixture.closest == min(gaps, default=None)
