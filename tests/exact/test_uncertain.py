"""The exact methods on tables with uncertain cells."""

import math
from dataclasses import replace
from functools import cache

import pytest

from boxwise import Problem, solve
from boxwise.approx.ec2 import ec2
from boxwise.exact.uncertain import search
from boxwise.exact.uncertain.search import RULES
from boxwise.exact.uncertain.states import Space
from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy, NoPolicyYet
from boxwise.model.haste import hurried_when
from support.uncertain import brute_force, cost_by_specimens, random_uncertain

VARIANTS = ["", "classes", "max-depth", "classes max-depth"]
WAYS = [{"method": "reference"}, {}, *({"without": rule} for rule in RULES), {"without": RULES}]


@cache
def cases(variants):
    raws = [random_uncertain(seed, variants, weight_bits=80 * (seed % 5 == 0)) for seed in range(40)]
    return [(raw, brute_force(raw)) for raw in raws]


@pytest.mark.parametrize("variants", VARIANTS)
@pytest.mark.parametrize("way", WAYS, ids=str)
def test_the_optimum_is_that_of_brute_force(variants, way):
    for raw, optimum in cases(variants):
        if optimum == math.inf:
            with pytest.raises(NoPolicy):
                solve(raw.problem(), **way)
        else:
            result = solve(raw.problem(), **way)
            assert (result.status, result.cost) == ("optimal", optimum), raw
            assert cost_by_specimens(raw, result.policy) == optimum


@pytest.mark.parametrize("variants", ["", "classes"])
def test_least_is_the_first_cap_that_admits_a_policy(variants):
    for raw, _ in cases(variants)[:20]:
        optima = [brute_force(replace(raw, max_depth=cap)) for cap in range(len(raw.costs) + 1)]
        least = optima.count(math.inf)
        result = solve(replace(raw, max_depth="least").problem())
        assert (result.problem.max_depth, result.cost) == (least, optima[least])


@pytest.mark.parametrize("variants", ["", "classes"])
def test_larger_tables_agree_with_the_reference(variants):
    for seed in range(8):
        problem = random_uncertain(seed, variants, scenarios=14, boxes=6).problem()
        assert solve(problem).cost == solve(problem, "reference").cost


@pytest.mark.parametrize("variants", ["", "classes"])
def test_every_bound_on_the_way_is_true(variants):
    """A bound that is too high need not change the optimum, so each state is held against its own."""
    for seed in range(12):
        problem = random_uncertain(seed, variants, scenarios=9, boxes=5, weight_bits=80 * (seed % 4 == 0)).problem()
        bounded, plain = Space(problem, frozenset()), search._Search(problem, Budget(), frozenset(RULES))
        if bounded.root is None or bounded.root.easy_box is not None:
            continue
        survey = bounded.survey(bounded.root)
        for box, low in zip(survey.boxes.tolist(), survey.lows.tolist(), strict=True):
            exact = plain._space.move(plain._space.root, box)
            assert survey.total(low, bounded.never) <= plain._prove_move(plain._space.root, exact, bounded.never)
            move = bounded.move(bounded.root, box)
            assert move.box != box or all(a.low <= b.low for a, b in zip(move.parts, exact.parts, strict=True))


def test_a_sample_of_a_large_state_bounds_it(monkeypatch):
    monkeypatch.setattr("boxwise.exact.uncertain.survey._MOST_COMPARED", 2)
    monkeypatch.setattr("boxwise.exact.uncertain.survey._CELLS_A_BLOCK", 1)
    for raw, optimum in cases("classes"):
        assert solve(raw.problem()).cost == optimum


class StopsAfter(Budget):
    def __init__(self, polls):
        super().__init__()
        self.polls = polls

    def expired(self):
        self.polls -= 1
        self.stopped_by = self.stopped_by or ("interrupt" if self.polls < 0 else None)
        return self.stopped_by is not None


@pytest.mark.parametrize("variants", ["", "classes"])
def test_a_stopped_search_has_a_policy_and_a_true_bound(variants, monkeypatch):
    monkeypatch.setattr(search, "_GRACE", 0)
    monkeypatch.setattr("boxwise.model.completion._SECONDS_A_VISIT", 0)
    gaps = 0
    for seed in range(6):
        raw = random_uncertain(seed, variants, scenarios=10, boxes=5)
        optimum = solve(raw.problem(), "reference").cost
        for polls in (0, 1, 3, 10, 30, 100):
            solution = search.search(raw.problem(), StopsAfter(polls))
            cost = cost_by_specimens(raw, solution.policy)
            assert solution.lower_bound <= optimum <= cost
            gaps += solution.lower_bound < cost
    assert gaps > 10


def test_a_stopped_search_never_says_that_a_cap_admits_no_policy(monkeypatch):
    monkeypatch.setattr(search, "_GRACE", 0)
    problem = Problem([["0", "0", "0"], ["1", "?", "0"], ["?", "1", "1"], ["0", "1", "0"]], unknown="?", max_depth=2)
    with pytest.raises(NoPolicyYet):
        search.search(problem, StopsAfter(0))


def test_the_memory_limit_stops_it(monkeypatch):
    monkeypatch.setattr(search, "_GRACE", 0)
    result = solve(random_uncertain(3, "classes", scenarios=120, boxes=20).problem(), memory_limit=1)
    assert (result.status, result.stopped_by) == ("bounded", "memory limit")


def test_a_first_policy_that_cannot_be_finished_in_time_goes_back(monkeypatch):
    monkeypatch.setattr(search, "_GRACE", 0)
    raw = random_uncertain(1, scenarios=12, boxes=5)
    at_once, later = (search.search(raw.problem(), StopsAfter(polls)).policy for polls in (0, 1))
    assert later == at_once
    monkeypatch.setattr("boxwise.model.completion._SECONDS_A_VISIT", 0)
    kept = search.search(raw.problem(), StopsAfter(2)).policy
    assert cost_by_specimens(raw, kept) < cost_by_specimens(raw, at_once)


def test_a_rule_that_is_late_ends_in_one_order():
    for raw, _ in cases("classes"):
        problem, late = raw.problem(), iter([False, True])
        with hurried_when(lambda late=late: next(late, True)):
            assert cost_by_specimens(raw, ec2(problem)) is not None


def test_only_a_twin_that_costs_no_more_stands_in_for_a_box():
    space = Space(Problem([["a", "x", "p"], ["b", "y", "q"], ["?"] * 3], unknown="?", costs=[2, 1, 3]), frozenset())
    assert [space.move(space.root, box).box for box in range(3)] == [0, 1, 1]
