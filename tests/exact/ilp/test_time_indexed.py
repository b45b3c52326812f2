"""The time-indexed programme against brute force, and which programme a table gets."""

import random
from fractions import Fraction

import pytest

from boxwise import InputError, NotApplicable, Problem, TooLarge, export_model, generate, relaxation_bound, solve
from boxwise.exact.ilp import model, programmes
from boxwise.exact.ilp.programmes import programme_for
from boxwise.exact.ilp.time_indexed import Timetable
from support.brute_force import brute_force
from support.fixed_orders import best_order_cost, follows
from support.instances import Raw, random_problem, random_raw
from support.solvers import ALL_SOLVERS, SOLVERS, needs

TWO = [["*", "x"], ["x", "*"]]
FEEDBACK = [["*", "x", "x"], ["x", "*", "y"], ["y", "y", "*"]]


def classic(seed):
    """No feedback. Some tables are wide and some dense, so that each bound on when a group is due decides."""
    r = random.Random(seed)
    boxes, most = 5, r.choice([2, 2, 3, 5])
    members = [r.sample(range(boxes), r.randint(1, most)) for _ in range(r.choice([2, 3, 9, 9]))]
    rows = [["*" if box in own else "x" for box in range(boxes)] for own in members]
    pool = r.choice([[1], [1, 2, 3], [0, 2, 4, 6], [Fraction(1, 2), Fraction(3, 4), 2]])
    return Raw("cover", rows, [r.randint(1, 9) for _ in rows], r.choices(pool, k=boxes))


def proved(problem, solver, **options):
    result = solve(problem, "ilp", solver=solver, formulation="time-indexed", threads=1, **options)
    assert (result.status, result.details["solver_status"], result.notices) == ("optimal", "optimal", ())
    return result


@pytest.mark.parametrize("solver", ALL_SOLVERS)
def test_it_equals_brute_force_over_all_orders(solver):
    for seed in range(40 if solver == "cpsat" else 8):
        raw = random_raw("cover", seed) if seed % 2 else classic(seed)
        result = proved(raw.problem(), solver, fixed_order=True)
        assert result.cost == best_order_cost(raw), seed
        assert sorted(result.details["order"]) == sorted(result.problem.boxes)
        assert follows(result.policy, result.details["order"][: result.details["boxes_used"]])


@needs("cpsat")
def test_without_feedback_it_gives_the_adaptive_optimum():
    for seed in range(100, 115):
        result = proved(classic(seed).problem(), "cpsat")
        assert result.cost == brute_force(classic(seed)) and "order" not in result.details, seed


@pytest.mark.parametrize("solver", ALL_SOLVERS)
def test_it_beats_its_start(solver):
    """Greedy opens the large box first, and two others then cost it more than they would have alone."""
    rows = [["*", "*", "x"], ["*", "x", "*"], ["x", "*", "x"], ["x", "x", "*"]]
    raw = Raw("cover", rows, [4, 4, 3, 3], [1, 1, 1])
    assert proved(raw.problem(), solver).cost == brute_force(raw) < solve(raw.problem(), "set-cover-greedy").cost


def test_rows_are_merged_and_each_group_is_due_early():
    rows = [["*", "*", "*", "x"], ["*", "x", "x", "x"], ["*", "y", "y", "x"]]
    timetable = Timetable(Problem(rows, "cover", weights=[1, 2, 4], costs=[2, 4, 6, 5]))
    assert (timetable.tick, timetable.lengths) == (2, {0: 1, 1: 2, 2: 3})
    assert [(group.mass, group.due) for group in timetable.groups] == [(1, 3), (6, 4)]


@pytest.mark.parametrize("solver", SOLVERS)
def test_its_relaxation_is_tighter_where_costs_differ(solver):
    problem = generate("min-sum", scenarios=24, boxes=8, seed=1)
    loose, tight = (relaxation_bound(problem, formulation=name, solver=solver) for name in ("ordering", "time-indexed"))
    assert loose < tight <= solve(problem, threads=1).cost


def test_the_size_that_refuses_it_is_never_too_low(monkeypatch):
    for seed in range(30):
        problem = classic(seed).problem()
        nonzeros = programme_for(problem, True, "time-indexed")[1].model.size()["nonzeros"]
        with monkeypatch.context() as patch, pytest.raises(TooLarge):
            patch.setattr(model, "MAX_NONZEROS", nonzeros - 1)
            programme_for(problem, True, "time-indexed")
    with pytest.raises(TooLarge, match="past the limit"):
        export_model(Problem(TWO, "cover", costs=[1, 10**30]), formulation="time-indexed")


@pytest.mark.parametrize(
    ("problem", "fixed_order", "formulation"),
    [
        (Problem(TWO, "cover", costs=[2000, 3000]), False, "time-indexed"),
        (Problem(TWO, "cover", costs=[2000, 3001]), False, "ordering"),
        (Problem(TWO, "cover", max_depth=2), False, "adaptive"),
        (Problem(FEEDBACK, "cover"), False, "adaptive"),
        (Problem(FEEDBACK, "cover"), True, "time-indexed"),
        (Problem([[0, 20], [20, 0]], "threshold", threshold=9), False, "adaptive"),
        (Problem([[0, 20], [20, 0]], "threshold", threshold=9), True, "ordering"),
    ],
)
def test_the_programme_that_a_table_gets(problem, fixed_order, formulation):
    assert export_model(problem, fixed_order=fixed_order, formulation=None).formulation == formulation


def test_a_table_too_large_for_it_gets_the_ordering_programme(monkeypatch):
    monkeypatch.setattr(programmes, "MAX_NONZEROS", 10)
    assert export_model(Problem(TWO, "cover"), formulation=None).formulation == "ordering"


@pytest.mark.parametrize(
    ("problem", "fixed_order", "formulation", "cause"),
    [
        (Problem(FEEDBACK, "cover"), False, "time-indexed", "needs --fixed-order"),
        (Problem(FEEDBACK, "cover"), False, "ordering", "needs --fixed-order"),
        (Problem(TWO, "cover"), True, "adaptive", "finds no fixed order"),
        (Problem(TWO, "cover", max_depth=2), True, "time-indexed", "--max-depth"),
        (random_problem("threshold", 0), True, "time-indexed", "serves cover, not threshold"),
    ],
)
def test_a_programme_for_another_optimum_is_refused(problem, fixed_order, formulation, cause):
    with pytest.raises(NotApplicable, match=cause):
        export_model(problem, fixed_order=fixed_order, formulation=formulation)


def test_an_unknown_formulation_is_refused():
    with pytest.raises(InputError, match="unknown formulation 'flow'; choose from adaptive, ordering, time-indexed"):
        export_model(Problem(TWO, "cover"), formulation="flow")
