"""A solver's word is checked, and limits hold whatever the solver does."""

import os
import signal
import sys
from fractions import Fraction

import numpy as np
import pytest

from boxwise import InputError, Problem, solve
from boxwise.exact.ilp import process, solving
from boxwise.exact.ilp.job import Answer
from boxwise.parallel.tasks import pack
from support.brute_force import brute_force
from support.instances import Raw, random_raw
from support.solvers import SOLVERS, needs

pytestmark = needs("cpsat")

# Opening `b0` first costs 3/2, and the bound that needs no solver is 5/4.
SMALL = Problem([[0, 12], [25, 0]], weights=[3, 1], costs=[1, 2])


def hard_problem():
    return Problem(np.random.default_rng(0).integers(2, size=(30, 10)), "identify", costs=range(1, 11))


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_scale_too_fine_for_the_solver_gives_bounded(solver):
    for digits in (12, 30):
        raw = Raw("cover", [["*", "x"], ["x", "*"]], [10**digits, 10**digits + 1], [1, 1])
        result = solve(raw.problem(), "ilp", solver=solver, threads=1)
        if solver == "cpsat" and digits == 12:
            assert (result.status, result.cost) == ("optimal", brute_force(raw))
        else:
            assert result.status == "bounded"
            assert brute_force(raw) - Fraction(1, 10**4) < result.lower_bound <= brute_force(raw)
            assert "scale this fine" in result.notices[0]


def test_cpsat_is_exact_past_the_digits_of_a_double():
    raw = Raw("cover", [["*", "x"], ["x", "*"]], [2**55, 2**55 + 1], [1, 1])
    result = solve(raw.problem(), "ilp", solver="cpsat", threads=1)
    assert (result.status, result.cost) == ("optimal", brute_force(raw))


@pytest.mark.parametrize("solver", SOLVERS)
def test_huge_numbers_never_give_a_false_bound(solver):
    for seed in range(6):
        raw = random_raw("pandora", seed, weight_bits=(18, 40, 2000)[seed % 3])
        result = solve(raw.problem(), "ilp", solver=solver, threads=1)
        assert result.lower_bound <= brute_force(raw) <= result.cost


@pytest.mark.parametrize("solver", SOLVERS)
def test_one_huge_value_does_not_spoil_the_scale(solver):
    result = solve(Problem([[0, "1e400"], [25, 0]], costs=[1, 2]), "ilp", solver=solver, threads=1)
    assert (result.status, result.cost) == ("optimal", 2)


@pytest.mark.parametrize(
    ("answer", "notice"),
    [
        (Answer("optimal", None, 1000), "bound above the exact cost"),
        (Answer("optimal", [], 6), "no policy"),
        (Answer("infeasible"), "without a proof (infeasible)"),
        (Answer("optimal", None, float("nan")), "without a proof"),
    ],
)
def test_a_solver_that_is_wrong_is_not_believed(answer, notice, monkeypatch):
    monkeypatch.setattr(solving, "run_solver", lambda *_: answer)
    result = solve(SMALL, "ilp")
    assert (result.status, result.lower_bound) == ("bounded", Fraction(5, 4))
    assert notice in result.notices[0]


@pytest.mark.parametrize("solver", SOLVERS)
def test_a_time_limit_gives_bounded_and_nothing_is_printed(solver, capfd, clock):
    """The limit passes at the tenth look at the solver, long before the solver's own clock gets there."""
    limit = {"time_limit": 10**6, "progress": lambda _: clock.skip(10**5)}
    result = solve(hard_problem(), "ilp", solver=solver, threads=1, **limit)
    assert (result.status, result.stopped_by) == ("bounded", "time limit")
    assert result.lower_bound <= solve(hard_problem(), threads=1).cost <= result.cost
    assert capfd.readouterr() == ("", "")


def test_a_solver_that_gives_up_just_before_the_time_limit_was_stopped_by_it(monkeypatch, clock):
    monkeypatch.setattr(solving, "run_solver", lambda *_: Answer("no solution found"))
    result = solve(SMALL, "ilp", time_limit=1)
    assert (result.status, result.stopped_by, result.notices) == ("bounded", "time limit", ())


@pytest.mark.parametrize("fixed_order", [False, True])
def test_no_time_even_to_build(fixed_order):
    problem = Problem([["*", "x"], ["x", "*"]], "cover")
    result = solve(problem, "ilp", fixed_order=fixed_order, time_limit=0)
    assert (result.status, result.cost, result.stopped_by) == ("bounded", Fraction(3, 2), "time limit")


def test_ctrl_c_gives_bounded():
    def press_once(_):
        if not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    pressed = []
    result = solve(hard_problem(), "ilp", threads=1, progress=press_once)
    assert (result.status, result.stopped_by) == ("bounded", "interrupt")


@pytest.mark.skipif(sys.platform != "linux", reason="memory is read from /proc")
def test_a_memory_limit_gives_bounded(monkeypatch):
    monkeypatch.setattr(process, "_EMPTY_BYTES", 0)
    result = solve(hard_problem(), "ilp", threads=1, memory_limit=1)
    assert (result.status, result.stopped_by) == ("bounded", "memory limit")


def test_a_solver_that_dies_gives_bounded(monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(process, "pack", lambda *_: pack(os._exit, 1))
        result = solve(SMALL, "ilp", threads=1)
    assert (result.status, result.notices) == ("bounded", ("solver cpsat ended without a proof (its process died)",))
    assert solve(SMALL, "ilp", threads=1).status == "optimal"


@pytest.mark.parametrize(("solver", "package"), [("cpsat", "ortools"), ("scip", "ortools"), ("highs", "pulp")])
def test_a_missing_package_gets_its_install_command(solver, package, monkeypatch):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=rf'needs the package {package}: run pip install "\.\[ilp\]"'):
        solve(SMALL, "ilp", solver=solver)


@needs("cbc")
def test_other_solvers_go_by_pulps_names():
    import pulp

    name = next(name for name in pulp.listSolvers(onlyAvailable=True) if name in ("PULP_CBC_CMD", "COIN_CMD"))
    assert solve(SMALL, "ilp", solver=name.lower(), threads=1).status == "optimal"
    with pytest.raises(InputError, match=f"there is none of that name.*{name}"):
        solve(SMALL, "ilp", solver="abacus", threads=1)
