import random
import signal
import sys
from fractions import Fraction
from functools import cache
from types import SimpleNamespace

import numpy as np
import pytest

from boxwise import InputError, Problem, evaluate, generate, solve
from boxwise.exact.fixed_order import solving as fixed_order
from boxwise.exact.fixed_order import stopping as fixed_order_stopping
from boxwise.exact.fixed_order.solving import RULES, search_fixed_order
from boxwise.model.budget import Budget
from support.budgets import Polls
from support.fixed_orders import best_order_cost, follows, order_cost, richer_raw
from support.instances import KINDS, random_raw
from support.kernel import needs_kernel
from support.min_sum import sparse_problem


def hard_problem(kind):
    if kind == "cover":
        return sparse_problem(5500, 60)
    rng = np.random.default_rng(0)
    rows = rng.integers(12, size=(300, 40)) * 20
    if kind == "identify":
        rows = rows[:60] % 40
    return Problem(rows, kind, threshold=19 if kind == "threshold" else None)


@cache
def optimum(kind, seed):
    return solve(richer_raw(kind, seed, 20, 6).problem(), fixed_order=True, without=RULES).cost


@pytest.mark.parametrize("kind", KINDS)
def test_equals_brute_force_over_all_orders(kind):
    for raw in [random_raw(kind, seed) for seed in range(80)] + [richer_raw(kind, seed, 9, 5) for seed in range(8)]:
        result = solve(raw.problem(), fixed_order=True)
        assert (result.status, result.cost) == ("optimal", best_order_cost(raw)), raw
        assert follows(result.policy, result.details["order"][: result.details["boxes_used"]])
        assert sorted(result.details["order"]) == sorted(result.problem.boxes)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("without", [None, *RULES])
def test_no_rule_changes_the_optimum(kind, without):
    for seed in range(6):
        result = solve(richer_raw(kind, seed, 20, 6).problem(), fixed_order=True, without=without)
        assert (result.status, result.cost) == ("optimal", optimum(kind, seed)), seed


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("without", [None, "bound"])
def test_without_the_kernel_python_finds_the_same(kind, without, monkeypatch):
    problems = [richer_raw(kind, seed, 9, 4).problem() for seed in range(8)]
    expected = [solve(problem, fixed_order=True).cost for problem in problems]
    for name in ("fixed_order.kernel", "search.kernel_input"):
        monkeypatch.setitem(sys.modules, f"boxwise.exact.{name}", None)
    results = [solve(problem, fixed_order=True, without=without) for problem in problems]
    assert [(result.status, result.cost) for result in results] == [("optimal", cost) for cost in expected]
    assert any("not installed" in notice for result in results for notice in result.notices)
    for looks in (0, 3, 10):
        assert search_fixed_order(problems[1], Polls(looks)).lower_bound <= expected[1]


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("bits", [45, 300])
def test_huge_numbers_stay_exact(kind, bits):
    for seed in range(8):
        raw, r = richer_raw(kind, seed, 7, 4), random.Random(seed)
        raw.weights = [(weight << bits) + r.randrange(3) for weight in raw.weights]
        raw.costs = [cost + Fraction(r.randrange(3) * (seed % 2), 1 << bits) for cost in raw.costs]
        result = solve(raw.problem(), fixed_order=True)
        assert (result.status, result.cost) == ("optimal", best_order_cost(raw)), seed


def test_numbers_past_a_floats_range():
    result = solve(Problem([["1e900", 0], [0, "1e900"]], weights=["1e700", 1], costs=["1e-400", 2]), fixed_order=True)
    assert result.status == "optimal"
    assert result.details["order"] == ["b1", "b0"]


def test_a_box_that_is_useless_in_one_branch_is_still_paid():
    rows = [["l", "*", "x"], ["r", "x", "*"], ["*", "x", "x"], ["*", "y", "y"]]
    assert solve(Problem(rows, "cover")).cost == Fraction(6, 4)
    assert solve(Problem(rows, "cover"), fixed_order=True).cost == Fraction(7, 4)


def test_stopping_uses_feedback():
    # The first box covers nothing, but tells whether the dear one will.
    result = solve(Problem([[20, 0], [30, 20]], "threshold", threshold=10, costs=[1, 6]), fixed_order=True)
    assert (result.cost, result.details["order"]) == (9, ["b0", "b1"])


def test_more_boxes_than_a_word_has_bits():
    rows = np.zeros((4, 70), dtype=int)
    rows[:, 68], rows[:, 3] = [0, 0, 1, 1], [0, 1, 0, 1]
    assert solve(Problem(rows, "identify"), fixed_order=True).cost == 2


@needs_kernel
@pytest.mark.parametrize(
    ("branches", "sums"), [(2, [2, 5, 8, 12, 16, 20, 24, 29]), (3, [2, 3, 6, 8, 11, 13, 16, 18, 22])]
)
def test_the_first_bound_to_identify_is_huffmans(branches, sums):
    for count, total in enumerate(sums, 2):
        rows = [[row // branches**digit % branches for digit in range(4)] for row in range(count)]
        assert search_fixed_order(Problem(rows, "identify"), Polls(0)).lower_bound == Fraction(total, count)


@pytest.mark.parametrize("kind", KINDS)
def test_stopped_anywhere_it_gives_an_order_and_a_true_bound(kind):
    for seed in range(3):
        raw = richer_raw(kind, seed, 20, 6)
        for looks in (0, 1, 2, 5, 9, 20, 45, 100):
            solution = search_fixed_order(raw.problem(), Polls(looks))
            cost = solve(raw.problem(), lambda _, policy=solution.policy: policy).cost
            assert solution.lower_bound <= optimum(kind, seed) <= cost
            assert cost == order_cost(raw, [int(name[1:]) for name in solution.details["order"]])


@needs_kernel
@pytest.mark.parametrize("kind", KINDS)
def test_limits_give_bounded(kind):
    problem = hard_problem(kind)
    for limit, cause in (({"time_limit": 0}, "time limit"), ({"memory_limit": 1}, "memory limit")):
        result = solve(problem, fixed_order=True, **limit)
        assert (result.status, result.stopped_by) == ("bounded", cause)
        assert 0 < result.lower_bound < result.cost


def test_a_huge_table_gets_a_bound_with_no_search_once_the_time_is_up(monkeypatch):
    monkeypatch.setattr(fixed_order, "_MANY_CELLS", 0)
    solution = search_fixed_order(Problem([[0, 9], [9, 0]], costs=[1, 2]), Budget(time_limit=0))
    assert (solution.lower_bound, solution.details["states"]) == (Fraction(3, 2), 0)


def test_ctrl_c_gives_bounded(clock):
    def press_once(_):
        if not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    pressed, clock.tick = [], 1  # with this tick, progress is reported at once
    result = solve(hard_problem("threshold"), fixed_order=True, progress=press_once)
    assert (result.status, result.stopped_by) == ("bounded", "interrupt")


def test_unknown_rule():
    with pytest.raises(InputError, match="choose from bound, dominance"):
        solve(Problem([[1]]), fixed_order=True, without="memo")


def needles(boxes, scenarios):
    """Each scenario has one good box, and the others tell little, so nearly all orders cost nearly the same."""
    r = random.Random(1)
    rows = [[0 if b == s % boxes else r.choice([5, 6, 7]) for b in range(boxes)] for s in range(scenarios)]
    return Problem(rows, weights=[1 + r.random() / 10 for _ in rows])


@needs_kernel
def test_a_table_that_defeats_the_bounds_is_proved_in_little_memory():
    result = solve(needles(8, 60), fixed_order=True, memory_limit=20)
    assert (result.status, result.cost) == ("optimal", solve(needles(8, 60), fixed_order=True, without="queue").cost)


@needs_kernel
@pytest.mark.parametrize("rule", ["bound", "dominance", "queue"])
def test_each_rule_of_the_kernel_saves_states(rule):
    problem = generate("prices", scenarios=60, boxes=8, seed=1)
    with_it, without_it = (solve(problem, fixed_order=True, without=off) for off in (None, rule))
    assert with_it.cost == without_it.cost
    assert with_it.details["states"] < without_it.details["states"]


@needs_kernel
def test_more_memory_gives_a_better_bound():
    less, more = (solve(needles(12, 200), fixed_order=True, memory_limit=limit) for limit in (1, 2))
    assert less.stopped_by == more.stopped_by == "memory limit"
    assert less.lower_bound < more.lower_bound


def test_bounds_past_a_floats_range_are_ranked():
    rows = [[0, 0, 0], [0, 1, 0], [1, 0, 1], [1, 1, 0]]
    result = solve(Problem(rows, "identify", costs=[1, 1, 10**400]), fixed_order=True, without="bound")
    assert (result.status, result.cost) == ("optimal", 2)


@pytest.mark.parametrize("kind", KINDS)
def test_without_time_the_policy_stops_as_soon_as_it_may(kind):
    for seed in range(30):
        raw = random_raw(kind, seed)
        table, order = fixed_order_stopping.WholeTable(problem := raw.problem()), range(len(raw.costs))
        policy, used = fixed_order_stopping.best_stopping(table, order, seconds=0)
        cost, best = evaluate(problem, policy).cost, order_cost(raw, order)
        assert cost == best if kind in ("cover", "identify") else cost >= best
        assert used <= 1 or kind != "threshold"


def test_a_stopped_search_builds_no_policy_that_it_has_no_time_for(monkeypatch):
    monkeypatch.setattr(fixed_order_stopping, "time", SimpleNamespace(perf_counter=lambda: 0))
    problem = Problem(np.random.default_rng(0).integers(0, 1000, (10_000, 60)))
    result = solve(problem, fixed_order=True, time_limit=0)
    assert (result.status, result.stopped_by) == ("bounded", "time limit")
    assert 1 <= result.details["boxes_used"] < 15
