"""A solver that stops within a gap, or at a time limit, never passes for one that has a proof."""

import random
import subprocess
from fractions import Fraction

import pytest

from boxwise import solve
from boxwise.exact.ilp import solving
from boxwise.exact.ilp.job import Job
from boxwise.parallel.worker import Line
from support.brute_force import brute_force
from support.instances import Raw
from support.solvers import ALL_SOLVERS, needs

EXCESS = [[0, 31, 31, 0], [7, 31, 31, 19], [7, 0, 31, 19], [0, 7, 19, 0], [31, 7, 19, 31], [31, 19, 19, 31]]


def near_tie(excess=EXCESS):
    """Many policies are within 0.01% of the optimum, which is the gap at which most solvers stop by default."""
    return Raw("pandora", [[20_000 + cell for cell in row] for row in excess], [3, 5, 6, 3, 8, 4], [4, 4, 1, 1])


@pytest.fixture
def backend(monkeypatch, tmp_path):
    """PuLP's back end, run in this process so that it can be tampered with. Solvers get 90.5 seconds."""
    pytest.importorskip("pulp")
    from boxwise.exact.ilp.backends import pulp

    def run_here(model, costs, solver, budget, start):
        model.costs = costs
        return pulp.run(model, Job(model, solver, str(tmp_path), 1, None, False, start), Line(lambda _: None))

    monkeypatch.setattr(Job, "seconds_left", lambda _: 90.5)
    monkeypatch.setattr(solving, "run_solver", run_here)
    return pulp


@pytest.mark.parametrize("solver", ALL_SOLVERS)
def test_near_ties_are_told_apart(solver):
    assert brute_force(near_tie()) == Fraction(580308, 29)
    rngs = map(random.Random, (0, 1, 35, 184))  # with a gap of 0.01%, a version of CBC errs on each of the last two
    for raw in [near_tie(), *(near_tie([rng.choices([0, 7, 19, 31], k=4) for _ in EXCESS]) for rng in rngs)]:
        result = solve(raw.problem(), "ilp", solver=solver, threads=1, time_limit=600)
        assert (result.status, result.cost) == ("optimal", brute_force(raw))


@needs("gurobi")
def test_gurobis_bound_is_read_back_whatever_its_gap(backend, monkeypatch):
    options = backend._options
    monkeypatch.setattr(backend, "_options", lambda *given: options(*given) | {"gapRel": 0.1, "MIPGap": 0.1})
    result = solve(near_tie().problem(), "ilp", solver="gurobi")
    assert result.status == "bounded" and result.lower_bound <= brute_force(near_tie())


@needs("cbc")
def test_an_untested_solver_gives_its_policy_and_no_bound(backend, monkeypatch):
    stranger = type("Stranger", (backend._find("cbc"),), {"name": "STRANGER"})
    monkeypatch.setattr(backend, "_find", lambda _: stranger)
    result = solve(near_tie().problem(), "ilp", solver="stranger")
    assert (result.status, result.cost, result.stopped_by) == ("bounded", brute_force(near_tie()), None)
    assert "may have stopped within a gap" in result.notices[0]


@needs("glpk")
def test_glpk_is_not_believed_when_it_stops_early(backend, monkeypatch):
    """A gap ends it as its time limit does, with a solution that PuLP 3 calls optimal, but without the clock."""
    call = subprocess.call
    monkeypatch.setattr(subprocess, "call", lambda words, **keywords: call([*words, "--mipgap", "0.1"], **keywords))
    result = solve(near_tie().problem(), "ilp", solver="glpk")
    assert (result.status, result.details["solver_status"]) == ("bounded", "feasible")
    assert result.lower_bound <= brute_force(near_tie())
