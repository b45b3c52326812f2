import math
from fractions import Fraction

import pytest

from boxwise import InputError, Mixture, Node, Policy, Problem, compare, evaluate, grow_policy, methods, solve
from boxwise.model.numbers import parse_value
from boxwise.reductions import reduction
from support.brute_force import brute_force
from support.instances import KINDS, random_problem, random_raw

pytestmark = pytest.mark.usefixtures("clock")

PROBLEM = Problem([[0, 12, 9], [25, 0, 9], [24, 30, 0]], weights=[3, 1, 1], costs=[1, 2, 2])


def first_box(problem):
    return grow_policy(problem, lambda state: None if state.opened else 0)


@pytest.mark.parametrize("kind", KINDS)
def test_every_ratio_is_exact_against_the_brute_force_optimum(kind):
    for seed in range(6):
        raw = random_raw(kind, seed, 6, 4)
        found, best = compare(raw.problem(), threads=1), brute_force(raw)
        assert found.optimum.cost == best and not found.failed
        names = {one.result.method for one in found.methods} | set(found.skipped)
        assert names == {m.name for m in methods() if kind in m.problems and m.run and not m.exact}
        for one in found.methods:
            cost = evaluate(raw.problem(), one.result.policy).cost
            assert one.ratio.exact == (cost / best if best else math.inf if cost else 1)


def test_the_adaptivity_gap():
    found = compare(PROBLEM, [], threads=1)
    assert (found.optimum.cost, found.fixed_order.cost) == (Fraction(9, 5), Fraction(11, 5))
    assert found.adaptivity_gap.exact == Fraction(11, 9)


def test_a_bounded_optimum_gives_intervals_that_hold_the_true_ratio(clock):
    problem = Problem(random_problem("identify", 1, 30, 12).rows(), "identify")
    found, best = compare(problem, time_limit=0, threads=1), solve(problem, threads=1).cost
    assert found.optimum.status == "bounded" and found.methods
    assert evaluate(problem, found.optimum.policy).cost == found.optimum.cost
    for one, document in zip(found.methods, found.to_json()["methods"], strict=True):
        assert 1 <= one.ratio.low <= one.result.cost / best <= one.ratio.high
        assert list(map(parse_value, document["ratio"])) == list(one.ratio)
    assert "not proved: time limit" in str(found)


def test_a_method_that_would_blow_up_is_skipped_and_the_rest_run(monkeypatch):
    monkeypatch.setattr(reduction, "MAX_BUILT_CELLS", 20)
    found = compare(PROBLEM, ["final-boxes", "phases", "ranking"], threads=1)
    assert [one.result.method for one in found.methods] == ["phases"]
    assert "would build 3 scenarios by 11 boxes" in found.skipped["final-boxes"]
    assert "serves cover, threshold" in found.skipped["ranking"]


def test_own_functions_are_measured_or_reported():
    found = compare(PROBLEM, [first_box, lambda _: 1 / 0, lambda _: Policy([Node()]), "phases"], threads=1)
    assert found["first_box"].result.cost == Fraction(54, 5) and found["phases"]
    assert found.failed["<lambda>"].startswith("raised ZeroDivisionError: division by zero (test_comparison.py, line")
    assert "stops before a finite value" in found.failed["<lambda>'"]


def test_options_go_to_the_methods_that_take_them():
    found = compare(PROBLEM, ["final-boxes", "weitzman-full"], oracle="search", threads=1)
    assert found["final-boxes"].result.details["oracle"] == "search" and found["final-boxes"].bound == 2
    with pytest.raises(InputError, match="none of the methods compared has the option 'depth'"):
        compare(PROBLEM, "phases", depth=3)
    with pytest.raises(InputError, match="precision"):
        compare(PROBLEM, "phases", precision="x")


def test_a_mixture_is_compared_through_its_table_while_that_is_small():
    mixture = Mixture([[{0: "1/4", 30: "3/4"}, {5: 1}], [{30: 1}, {5: 0.5, 40: 0.5}]], costs=[1, 2])
    found = compare(mixture, threads=1)
    assert found.optimum.cost == solve(mixture.to_table(), "reference").cost
    assert found["mixture-phases"].ratio.exact >= 1 and "weitzman" in found.skipped
    assert found["phases"].result.cost == evaluate(mixture, found["phases"].result.policy).cost
    large = compare(Mixture.independent([{0: 0.5, 9: 0.5}] * 40), ["phases", "weitzman"], threads=1)
    assert "phases" in large.skipped and large["weitzman"].ratio.exact == 1
