"""Each formulation, on each back end, against the search and against brute force."""

import random
from fractions import Fraction

import pytest

from boxwise import NotApplicable, Problem, TooLarge, solve
from boxwise.exact.ilp import model
from boxwise.exact.ilp.programmes import programme_for
from boxwise.exact.ilp.relaxation import relaxation_bound
from support.brute_force import brute_force
from support.fixed_orders import best_order_cost, follows
from support.instances import KINDS, Raw, random_problem, random_raw
from support.solvers import ALL_SOLVERS, SOLVERS, needs


def proved(problem, solver, **options):
    result = solve(problem, "ilp", solver=solver, threads=1, **options)
    assert (result.status, result.details["solver_status"], result.notices) == ("optimal", "optimal", ())
    return result


@pytest.mark.parametrize("solver", ALL_SOLVERS)
@pytest.mark.parametrize("kind", KINDS)
def test_every_back_end_proves_the_searchs_optimum(kind, solver):
    for seed in range(4):
        problem = random_problem(kind, seed, 6, 5)
        assert proved(problem, solver, formulation="adaptive").cost == solve(problem, threads=1).cost, seed


@needs("cpsat")
@pytest.mark.parametrize("kind", KINDS)
def test_adaptive_programme_equals_brute_force(kind):
    for seed in range(80):
        raw = random_raw(kind, seed)
        assert proved(raw.problem(), "cpsat", formulation="adaptive").cost == brute_force(raw), seed


@needs("cpsat")
def test_a_scenario_may_pay_for_a_last_box_that_only_helps_another():
    rows = [[0, 20], [20, 0], [20, 20]]
    assert proved(Problem(rows, "threshold", threshold=10), "cpsat").cost == 5


@pytest.mark.parametrize("solver", SOLVERS)
@pytest.mark.parametrize("kind", ["cover", "threshold"])
def test_ordering_programme_equals_brute_force_over_all_orders(kind, solver):
    for seed in range(40 if solver == "cpsat" else 6):
        raw = random_raw(kind, seed)
        if kind == "threshold" and seed % 2:  # feedback that decides when to give up
            r = random.Random(seed)
            rows = [[r.choice([0, 20, 20, 30, 30]) for _ in range(4)] for _ in range(6)]
            raw = Raw(kind, rows, [r.randint(1, 5) for _ in rows], [r.randint(0, 4) for _ in range(4)], 9)
        result = proved(raw.problem(), solver, fixed_order=True, formulation="ordering")
        assert result.cost == best_order_cost(raw), seed
        assert follows(result.policy, result.details["order"][: result.details["boxes_used"]])


@needs("cpsat")
def test_several_threads():
    problem = random_problem("pandora", 1, 6, 5)
    result = solve(problem, "ilp", threads=2)
    assert (result.status, result.cost) == ("optimal", solve(problem).cost)


@needs("cpsat")
@pytest.mark.parametrize("kind", ["pandora", "identify"])
def test_no_ordering_programme_for_the_other_problems(kind):
    with pytest.raises(NotApplicable, match="use --method search"):
        solve(random_problem(kind, 0), "ilp", fixed_order=True)


@pytest.mark.parametrize(("kind", "fixed_order"), [*((kind, False) for kind in KINDS), ("cover", 1), ("threshold", 1)])
def test_the_size_that_refuses_a_model_is_never_too_low(kind, fixed_order, monkeypatch):
    formulation = "ordering" if fixed_order else "adaptive"
    for seed in range(30):
        problem = random_problem(kind, seed)
        nonzeros = programme_for(problem, fixed_order, formulation)[1].model.size()["nonzeros"]
        with monkeypatch.context() as patch:
            patch.setattr(model, "MAX_NONZEROS", nonzeros - 1)
            with pytest.raises(TooLarge, match=r"up to [\d,]+ variables and [\d,]+ nonzeros.*--method search"):
                programme_for(problem, fixed_order, formulation)


@pytest.mark.parametrize("solver", SOLVERS)
def test_relaxation_has_its_known_value(solver):
    # Each box covers two of three scenarios. The LP opens a third of each, and its misses then all end at once.
    triangle = Problem([["x", "*", "*"], ["*", "x", "*"], ["*", "*", "x"]], "cover")
    for formulation in ("ordering", "time-indexed"):
        assert relaxation_bound(triangle, formulation=formulation, solver=solver) == Fraction(4, 3)
    assert relaxation_bound(Problem([[0, "1e40"], [25, 0]], costs=[1, 2]), solver=solver) == 2


@needs("highs")
def test_relaxation_is_a_lower_bound_and_can_leave_a_gap():
    problems = [random_problem(kind, seed, 9, 4) for kind in KINDS for seed in range(8)]
    gaps = [solve(problem, threads=1).cost - relaxation_bound(problem) for problem in problems]
    assert min(gaps) == 0 < max(gaps)
