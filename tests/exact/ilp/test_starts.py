"""A solver starts from the best greedy policy, written as a solution of its programme."""

import operator
import random

import pytest

from boxwise import InfeasiblePolicy, evaluate, generate, grow_policy, solve
from boxwise.exact.ilp import solving
from boxwise.exact.ilp.job import Answer
from boxwise.exact.ilp.model import Model
from boxwise.exact.ilp.process import run_solver
from boxwise.exact.ilp.programmes import programme_for
from boxwise.model.budget import Budget
from boxwise.model.numbers import INF
from boxwise.registry.approximations import GREEDY_RULES
from support.instances import KINDS, VARIANT_CASES, random_problem, random_variant
from support.solvers import ALL_SOLVERS, needs

HOLDS = {"<=": operator.le, "=": operator.eq, ">=": operator.ge}


def total(model, values):
    """The objective, once every bound and constraint is checked."""
    assert all(0 <= value <= upper for value, upper in zip(values, model.uppers, strict=True))
    for name, (columns, factors, sense, side) in zip(model.row_names, model.rows(), strict=True):
        assert HOLDS[sense](sum(map(operator.mul, factors, map(values.__getitem__, columns))), side), name
    return sum(map(operator.mul, model.costs, values))


def aimless_policy(problem, seed, fixed_order):
    """It opens boxes that tell nothing, and goes on after it should have stopped."""
    r, boxes = random.Random(seed), range(len(problem.boxes))
    order = r.sample(boxes, len(boxes))

    def choose(state):
        left = [box for box in (order if fixed_order else r.sample(order, len(order))) if box not in state.opened]
        may_stop = problem.stop_price(state.rows, state.best) < INF
        return None if not left or (may_stop and r.random() < 0.2) else left[0]

    return grow_policy(problem, choose)


def check_encoding(problem, formulation, seed):
    fixed_order = formulation != "adaptive"
    policy = aimless_policy(problem, seed, fixed_order)
    cost, programme = evaluate(problem, policy).cost, programme_for(problem, fixed_order, formulation)[1]
    values = programme.encode(policy)
    objective = total(programme.model, [values.get(column, 0) for column in range(len(programme.model.costs))])
    decoded = evaluate(problem, programme.decode(set(values)).policy).cost
    assert decoded * programme.unit <= objective <= cost * programme.unit, seed


@pytest.mark.parametrize(
    ("kind", "formulation"),
    [
        *((kind, "adaptive") for kind in KINDS),
        ("cover", "ordering"),
        ("threshold", "ordering"),
        ("cover", "time-indexed"),
    ],
)
def test_any_policy_becomes_a_solution_that_costs_no_more(kind, formulation):
    for seed in range(40):
        check_encoding(random_problem(kind, seed, *[(), (2, 6)][seed % 2]), formulation, seed)


@pytest.mark.parametrize(("kind", "variants"), VARIANT_CASES)
def test_so_it_does_with_variants(kind, variants):
    checked = 0
    for seed in range(25):
        problem = random_variant(kind, variants, seed).problem()
        try:
            evaluate(problem, aimless_policy(problem, seed, False))
        except InfeasiblePolicy:  # it does not plan for a cap on depth
            continue
        check_encoding(problem, "adaptive", seed)
        checked += 1
    assert checked >= 8


@needs("cpsat")
@pytest.mark.parametrize(("family", "kind"), [("prices", "pandora"), ("faults", "identify"), ("min-sum", "cover")])
def test_the_start_is_no_worse_than_any_greedy_rule(family, kind, monkeypatch):
    totals = []
    monkeypatch.setattr(solving, "run_solver", lambda model, *rest: totals.append(total(model, rest[-1])) or Answer())
    for seed in range(3):
        problem = generate(family, problem=kind, scenarios=10, boxes=6, seed=seed)
        solve(problem, "ilp")
        best = min(solve(problem, rule).cost for rule in GREEDY_RULES if kind in rule.problems)
        assert totals[-1] <= best * programme_for(problem, False)[1].unit


@pytest.mark.parametrize("solver", [one for one in ALL_SOLVERS if one.values[0] != "glpk"])
def test_a_solver_takes_the_start(solver):
    """All solutions cost the same, so a solver hands back the one that it was given."""
    model, size = Model(), range(6)
    cells = [[model.variable(f"x{row}{column}", 1) for column in size] for row in size]
    for at in size:
        model.require(f"row{at}", cells[at], "=", plus=1)
        model.require(f"column{at}", [row[at] for row in cells], "=", plus=1)
    for seed in range(2):
        ones = [row[column] for row, column in zip(cells, random.Random(seed).sample(size, 6), strict=True)]
        start = [int(column in ones) for column in range(36)]
        assert run_solver(model, model.costs, solver, Budget(threads=1), start).ones == ones
