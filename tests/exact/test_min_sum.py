import random
import signal
import sys
from fractions import Fraction
from functools import cache

import pytest

from boxwise import Problem, evaluate, solve
from boxwise.exact.search.min_sum import has_feedback, search_min_sum, search_without_feedback, suits_min_sum
from boxwise.model.budget import Budget
from boxwise.model.completion import chain_of
from boxwise.model.scaling import scale_problem
from support.brute_force import brute_force
from support.budgets import Polls
from support.kernel import needs_kernel
from support.min_sum import best_total, min_sum_raw, sparse_problem

pytestmark = needs_kernel

PASS_RULES = ("bound", "envelope", "dominance", "exchange", "pace")


@cache
def case(seed):
    raw = min_sum_raw(seed, scenarios=8 + seed % 23, boxes=5 + seed % 5)
    return raw.problem(), best_total(raw) / Fraction(sum(raw.weights))


def proved(problem, *off):
    best = search_min_sum(problem, Budget(), frozenset(off))
    assert best.bound == best.total
    return scale_problem(problem).expectation(best.total)


def test_equals_brute_force_over_all_policies():
    for seed in range(30):
        raw = min_sum_raw(seed, scenarios=7, boxes=4)
        assert suits_min_sum(raw.problem(), Budget(), adaptive=True)
        result = solve(raw.problem())
        assert (result.status, result.cost) == ("optimal", brute_force(raw)), raw
        assert result.details.keys() == {"engine", "states"}
        assert solve(raw.problem(), fixed_order=True).cost == result.cost


@pytest.mark.parametrize("off", [(), *((rule,) for rule in PASS_RULES), ("exchange", "pace")])
def test_no_rule_changes_the_optimum(off):
    for seed in range(300):
        problem, optimum = case(seed)
        assert proved(problem, "all-sets", *off) == optimum, seed


def test_costing_all_sets_gives_an_optimal_order():
    runs = 0
    for problem, optimum in map(case, range(100)):
        best = search_min_sum(problem, Budget(), frozenset(PASS_RULES))
        runs += best.states >= 2 ** len(problem.boxes)
        assert scale_problem(problem).expectation(best.bound) == optimum
        assert evaluate(problem, chain_of(problem, best.prefix)).cost == optimum
    assert runs > 50


def test_costing_all_sets_in_many_blocks():
    problem = sparse_problem(60, 18)
    assert search_min_sum(problem, Budget(), frozenset(PASS_RULES)).states >= 2**18
    assert proved(problem, *PASS_RULES) == proved(problem, "all-sets")


@pytest.mark.parametrize("rule", PASS_RULES)
def test_each_rule_saves_states(rule):
    overlapping = {"dominance": {"exchange"}, "exchange": {"dominance"}}
    problem, others = sparse_problem(90, 18), {"all-sets", *overlapping.get(rule, ())}
    with_it, without_it = (search_min_sum(problem, Budget(), frozenset(off)) for off in (others, {rule, *others}))
    assert with_it.total == without_it.total
    assert with_it.states < without_it.states


@pytest.mark.parametrize(("mass_bits", "cost_bits"), [(0, 14), (44, 0), (0, 44), (100, 0), (0, 100), (50, 50)])
def test_long_numbers_stay_exact(mass_bits, cost_bits):
    for seed in range(20):
        raw, r = min_sum_raw(seed, scenarios=20, boxes=7), random.Random(seed)
        raw.weights = [(weight << mass_bits) + r.randrange(3) for weight in raw.weights]
        raw.costs = [cost + Fraction(r.randrange(3), 1 << cost_bits) for cost in raw.costs]
        assert proved(raw.problem(), "all-sets") == best_total(raw) / Fraction(sum(raw.weights)), seed


def test_more_boxes_than_a_word_has_bits():
    for seed in range(30):
        raw = min_sum_raw(seed, scenarios=20, boxes=7)
        optimum = best_total(raw) / Fraction(sum(raw.weights))
        raw.rows = [["x" if raw.kind == "cover" else 99] * 61 + row for row in raw.rows]
        raw.costs = [0] * 61 + raw.costs
        assert proved(raw.problem()) == optimum


def test_thirty_boxes_agree_with_the_programme_over_all_sets():
    result = solve(sparse_problem(200, 30))
    assert (result.status, result.cost) == ("optimal", Fraction(11995, 1037))


def test_stopped_anywhere_it_gives_an_order_and_a_true_bound():
    for problem, optimum in map(case, range(100)):
        for looks in range(3):
            solution = search_without_feedback(problem, Polls(looks))
            assert solution.lower_bound <= optimum <= evaluate(problem, solution.policy).cost


def test_limits_give_bounded():
    problem = sparse_problem(5500, 60)  # its lists leave little of a megabyte
    for limit, cause in (({"time_limit": 0}, "time limit"), ({"memory_limit": 1}, "memory limit")):
        result = solve(problem, **limit)
        assert (result.status, result.stopped_by) == ("bounded", cause)
        assert 0 < result.lower_bound < result.cost


def test_progress_is_reported_and_ctrl_c_gives_bounded():
    def press_late(progress):
        seen.append(progress)
        if len(seen) == 5:
            signal.raise_signal(signal.SIGINT)

    seen = []
    result = solve(sparse_problem(600, 90), progress=press_late)
    assert (result.status, result.stopped_by) == ("bounded", "interrupt")
    assert seen[0].lower_bound <= result.lower_bound < result.cost <= seen[0].cost


def test_feedback_in_any_row_is_seen():
    rows = [["*", "x", "x"], ["x", "*", "x"]] * 50 + [["y", "x", "*"]]
    assert has_feedback(Problem(rows, "cover"))
    assert not has_feedback(Problem([["*", "y"], ["x", "*"]], "cover"))
    assert solve(Problem(rows, "cover")).cost < solve(Problem(rows, "cover"), fixed_order=True).cost


def test_what_it_does_not_take_goes_to_the_other_searches(monkeypatch):
    problem, optimum = case(1)
    assert solve(problem, without="beam").cost == optimum
    assert solve(Problem([["*", "x", "*"], ["x", "*", "*"]], "cover", costs=[1, 1, 5], max_depth=1)).cost == 5
    for name in ("kernel", "kernel_input"):
        monkeypatch.setitem(sys.modules, f"boxwise.exact.search.{name}", None)
    result = solve(problem)
    assert (result.cost, result.details["engine"]) == (optimum, "python")
