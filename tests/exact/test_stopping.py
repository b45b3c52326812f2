"""A stopped search still answers, and what it says is true."""

import random
import signal
import sys

import numpy as np
import pytest

from boxwise import InputError, Problem, evaluate, solve
from boxwise.exact.search.searcher import open_searcher
from boxwise.model.budget import Budget
from support.instances import KINDS
from support.kernel import in_python, medium_problem, needs_kernel


def lopsided(scenarios, boxes, weight_bits=4):
    """At 600 by 70 no search ends, so every test that stops one finds it under way."""
    r = random.Random(1)
    rows = [[int(r.random() < 0.2) for _ in range(boxes)] for _ in range(scenarios)]
    return Problem(rows, "identify", weights=[r.getrandbits(weight_bits) + 1 for _ in rows])


@pytest.mark.parametrize("method", ["search", "reference"])
@pytest.mark.parametrize("kind", KINDS)
def test_no_time_at_all_still_brackets_the_optimum(kind, method):
    for seed in range(15):
        problem = medium_problem(kind, seed)
        result = solve(problem, method, time_limit=0)
        assert result.lower_bound <= solve(problem).cost <= result.cost, seed
        assert result.status == ("optimal" if result.lower_bound == result.cost else "bounded")


@pytest.mark.parametrize("weight_bits", [4, 200])
def test_time_limit_gives_a_bounded_result(weight_bits, clock):
    clock.tick = 1
    problem = lopsided(600, 70, weight_bits)
    result = solve(problem, time_limit=30)
    assert (result.status, result.stopped_by) == ("bounded", "time limit")
    assert 0 < result.lower_bound < result.cost == evaluate(problem, result.policy).cost


@pytest.mark.parametrize("weight_bits", [4, 200])
def test_ctrl_c_keeps_the_work(weight_bits):
    def interrupt_once_there_is_a_policy(progress):
        if progress.cost is not None and signal.getsignal(signal.SIGINT) is not before:
            signal.raise_signal(signal.SIGINT)

    before = signal.getsignal(signal.SIGINT)
    result = solve(lopsided(600, 70, weight_bits), progress=interrupt_once_there_is_a_policy)
    assert (result.status, result.stopped_by) == ("bounded", "interrupt")
    assert signal.getsignal(signal.SIGINT) is before


@needs_kernel
def test_progress_closes_in_on_the_optimum():
    seen = []
    result = solve(lopsided(130, 24), progress=seen.append)
    bounds = [progress.lower_bound for progress in seen]
    assert bounds == sorted(bounds)
    assert all(p.lower_bound <= result.cost <= (p.cost or result.cost) for p in seen)


@needs_kernel
def test_an_error_in_the_progress_function_reaches_the_caller():
    def fail_later(progress):
        if progress.states > 3_000:
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        solve(lopsided(600, 70), progress=fail_later)


@needs_kernel
@pytest.mark.parametrize("threads", [1, 2])
def test_a_small_memory_limit_evicts_and_still_proves(threads):
    problem = lopsided(220, 30)
    result = solve(problem, memory_limit=1, threads=threads)
    assert result.details["evictions"] > 0
    assert (result.status, result.cost) == ("optimal", solve(problem).cost)


def test_the_reference_stops_at_its_memory_limit():
    result = solve(lopsided(200, 30), "reference", memory_limit=1)
    assert (result.status, result.stopped_by) == ("bounded", "memory limit")


@pytest.mark.parametrize("kind", KINDS)
def test_bounds_of_inner_states_are_optima_of_sub_instances(kind):
    problem = medium_problem(kind, 3)
    searcher = open_searcher(problem, Budget())
    for step in (1, 2, 3):
        rows = range(0, len(problem.masses), step)
        mass = sum(problem.masses[row] for row in rows)
        total = in_python(problem.restrict(rows)).lower_bound * mass * searcher.scaled.scale
        assert total // 2 <= searcher.bound(rows, searcher.scaled.start_price, total // 2) <= total
        assert searcher.bound(rows, searcher.scaled.start_price) == total


def test_without_the_kernel_it_solves_in_python_and_says_so(monkeypatch):
    monkeypatch.setitem(sys.modules, "boxwise.exact.search.kernel", None)
    problem = medium_problem("pandora", 1)
    result = solve(problem)
    assert (result.status, result.cost) == ("optimal", solve(problem, "reference").cost)
    assert "kernel is not installed" in result.notices[0]


@pytest.mark.parametrize(
    "limit", [{"time_limit": -1}, {"time_limit": float("nan")}, {"memory_limit": 0}, {"threads": 0}]
)
def test_bad_limits_are_refused(limit):
    with pytest.raises(InputError, match="must be"):
        solve(Problem([[1]]), **limit)


@needs_kernel
def test_no_time_at_all_still_gives_the_first_bound():
    assert solve(lopsided(600, 70), time_limit=0).lower_bound > 8


@needs_kernel
def test_a_deep_tree_fits_a_small_memory_limit():
    problem = Problem(np.eye(600, dtype=np.uint8), "identify", weights=range(1, 601))
    assert solve(problem, memory_limit=16, threads=1).status == "optimal"


def test_a_row_named_twice_by_a_negative_index_is_refused():
    with pytest.raises(InputError, match="no row -1"):
        Problem([["a"], ["b"]], "identify").restrict([1, -1])
