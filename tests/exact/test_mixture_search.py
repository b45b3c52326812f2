import gc
import signal
from fractions import Fraction

import pytest

from boxwise import InputError, Mixture, evaluate, solve
from boxwise.exact.mixture.policies import beam_policy
from boxwise.exact.mixture.search import Search
from boxwise.exact.mixture.solving import search_mixture
from boxwise.exact.mixture.states import RULES, StateSpace
from boxwise.model.budget import Budget
from support.brute_force import brute_force
from support.budgets import Polls
from support.mixtures import random_mixture, seldom_zero, two_kinds

both_kinds = pytest.mark.parametrize("kind", ["pandora", "threshold"])


def optimum(mixture, without=None):
    result = solve(mixture, without=without)
    assert result.status == "optimal"
    return result.cost


@both_kinds
def test_it_equals_brute_force(kind):
    for seed in range(60):
        raw = random_mixture(kind, seed, boxes=3)
        assert optimum(raw.mixture()) == brute_force(raw.table())


@both_kinds
def test_it_equals_the_optimum_of_the_table(kind):
    raws = [random_mixture(kind, seed, boxes=5) for seed in range(40)]
    for raw in raws + [seldom_zero(kind, seed, 2 + seed % 2, 5) for seed in range(4)]:
        table, result = raw.table().problem(), solve(raw.mixture())
        assert result.cost == result.lower_bound == evaluate(table, result.policy).cost == solve(table, threads=1).cost


@both_kinds
def test_no_rule_changes_the_optimum(kind):
    raws = [random_mixture(kind, seed, 2 + seed % 2, 5) for seed in range(25)]
    for raw in raws + [seldom_zero(kind, seed, 2, 6, kinds=3) for seed in range(3)]:
        mixture = raw.mixture()
        plain = optimum(mixture, RULES)
        assert [optimum(mixture, without) for without in (None, *RULES)] == [plain] * (len(RULES) + 1)


@both_kinds
def test_concavity_keeps_the_optimum_of_deep_searches_and_saves_states(kind):
    states = {None: 0, "concavity": 0}
    for seed in range(6):
        mixture = seldom_zero(kind, seed, 2, 14, kinds=2).mixture()
        results = {without: solve(mixture, without=without) for without in states}
        assert len({(result.status, result.cost) for result in results.values()}) == 1
        states = {without: count + results[without].details["states"] for without, count in states.items()}
    assert states[None] < states["concavity"]


def test_twins_are_counted():
    result = solve(two_kinds(24).mixture())
    assert result.status == "optimal" and result.details["states"] < 25**2 * 49


def test_the_best_box_that_tells_nothing_is_that_of_most_chance_per_cost():
    blank = [{0: 0.5, 99: 0.5}, {0: 0.4, 99: 0.6}]
    mixture = Mixture([[*blank, {98: 1}], [*blank, {99: 1}]], "threshold", threshold=10, costs=[4, 1, 1])
    assert optimum(mixture) == Fraction(32, 5)


def test_a_search_thousands_deep():
    count = 1_200
    boxes = [{0: 0.5, 2_000_000: 0.5}] * count
    mixture = Mixture([[*boxes, {1e9: 1}], [*boxes, {2e9: 1}]], "threshold", threshold=10)
    assert optimum(mixture) == 2 + Fraction(8, 2**count)


def test_numbers_past_the_range_of_a_float():
    raw, huge = seldom_zero("pandora", 1, 2, 6), 10**400
    components = [[{value * huge: p for value, p in box.items()} for box in boxes] for boxes in raw.components]
    scaled = Mixture(components, weights=raw.weights, costs=[cost * huge for cost in raw.costs])
    assert optimum(scaled) == optimum(raw.mixture()) * huge


@both_kinds
def test_a_stopped_search_brackets_the_optimum_ever_closer(kind):
    mixture = seldom_zero(kind, 5, 3, 9).mixture()
    best, gaps = optimum(mixture), []
    for polls in (0, 30, 3_000, 8_000):
        solution = search_mixture(mixture, Polls(polls))
        cost = evaluate(mixture, solution.policy).cost
        assert solution.lower_bound <= best <= cost
        gaps.append(cost - solution.lower_bound)
    assert gaps == sorted(gaps, reverse=True) and gaps[-1] < gaps[0]


@both_kinds
def test_unfinished_passes_give_valid_bounds_and_policies(kind):
    for seed in range(60):
        mixture = random_mixture(kind, seed, 2 + seed % 2, 6).mixture()
        space, best = StateSpace(mixture), optimum(mixture)
        search, root = Search(space, Budget()), space.root()[1]
        paused = search.begin(root)
        for least_chance in (0.5, 0.1, 0.02):
            assert evaluate(mixture, beam_policy(search, root, 2, 10_000)).cost >= best
            search.advance(paused, 2)
            search.advance(search.begin(root, least_chance), -1)
            assert space.expectation(search.bound(root)[0]) <= best
        search.advance(paused, -1)
        assert space.expectation(search.bound(root)[0]) == best


def interrupt(_):
    signal.raise_signal(signal.SIGINT)


@pytest.mark.parametrize(
    ("limit", "cause"),
    [({"time_limit": 0}, "time limit"), ({"memory_limit": 1}, "memory limit"), ({"progress": interrupt}, "interrupt")],
)
def test_a_limit_gives_a_policy_and_a_bound(limit, cause):
    result = solve(seldom_zero("pandora", 1, 3, 24).mixture(), **limit)
    assert (result.status, result.stopped_by) == ("bounded", cause)
    assert 0 < result.lower_bound < result.cost


def test_an_unknown_rule_is_refused():
    with pytest.raises(InputError, match="choose from twins"):
        solve(Mixture.independent([{1: 1}]), without="twins,magic")


def long_shots(count):
    """Independent boxes whose middle values each stop Weitzman's rule at another place."""
    rare = Fraction(1, 1000)
    boxes = [{0: rare, 10**4 + 1000 * (box * 7919 % count): rare, 10**9: 1 - 2 * rare} for box in range(count)]
    return Mixture.independent(boxes, costs=[10 + 2 * box for box in range(count)])


@pytest.mark.parametrize(("limit", "cause"), [({"time_limit": 0}, "time limit"), ({"memory_limit": 1}, "memory limit")])
def test_a_limit_holds_for_a_large_policy_on_independent_boxes(limit, cause):
    mixture = long_shots(900)
    result, best = solve(mixture, **limit), solve(mixture)
    assert (result.status, result.stopped_by, best.status) == ("bounded", cause, "optimal")
    assert result.lower_bound == best.cost < result.cost < best.cost * Fraction(101, 100)
    assert len(result.policy.nodes) < len(best.policy.nodes) / 2


def test_a_small_policy_on_independent_boxes_is_optimal_whatever_the_limit():
    assert solve(long_shots(20), time_limit=0).status == "optimal"


@pytest.mark.parametrize("collecting", [True, False])
def test_the_cycle_collector_is_left_as_it_was(collecting):
    mixture = Mixture([[{0: 1}, {9: 1}], [{9: 1}, {0: 0.5, 9: 0.5}]])
    (gc.enable if collecting else gc.disable)()
    try:
        for time_limit in (None, 0):
            solve(mixture, time_limit=time_limit)
            assert gc.isenabled() == collecting
    finally:
        gc.enable()


def test_four_faint_values_give_the_same_optimum_without_neighbours():
    def box(*counts):
        return {value: Fraction(count, sum(counts)) for value, count in zip((0, 200, 201, 202), counts, strict=True)}

    kinds = (box(2, 9, 5, 4), box(1, 6, 11, 6)), (box(1, 12, 9, 12), box(2, 5, 4, 7))
    mixture = Mixture([[a] * 6 + [b] * 6 for a, b in kinds], "threshold", threshold=100)
    result, plain = solve(mixture), solve(mixture, without="concavity,budgets,independent")
    assert (result.status, result.cost) == ("optimal", plain.cost)
    assert result.details["states"] < plain.details["states"]
