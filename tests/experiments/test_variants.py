"""The generators, hunts, sweeps and held-out scores take the variants."""

import math
from fractions import Fraction
from itertools import permutations, product

import pytest

from boxwise import InputError, Problem, generate, grow_policy, holdout, hunt, score, solve, sweep
from support.brute_force import brute_force
from support.instances import Raw


def raw_of(problem):
    classes = problem.classes and [names[0] for names in problem.classes]
    terms = problem.threshold, classes, problem.max_depth, problem.optional_inspection
    return Raw(problem.kind, problem.rows(), problem.masses, problem.costs, *terms)


def test_a_variant_leaves_the_family_s_table_as_it_is():
    plain, classed = generate("faults", seed=3), generate("faults", seed=3, classes=3, max_depth="least")
    assert (classed.rows(), classed.masses, classed.costs) == (plain.rows(), plain.masses, plain.costs)
    assert (len(set(classed.classes)), classed.variants) == (3, {"classes", "max-depth"})
    assert generate("independent", optional_inspection=True).variants == {"optional-inspection"}
    with pytest.raises(InputError, match="`classes` belongs to `identify`"):
        generate("sets", classes=2)


@pytest.mark.parametrize(
    ("method", "limits"),
    [
        ("ec2", {"classes": 3}),
        ("elimination", {"max_depth": "least"}),
        ("ranking", {"max_depth": 2}),
        ("weitzman-full", {"optional_inspection": True}),
    ],
    ids=["classes", "least", "cap", "inspection"],
)
def test_a_hunt_measures_against_the_variant_s_optimum(method, limits, clock):
    found = hunt(method, scenarios=5, boxes=4, trials=60, jobs=0, shrink=method == "ec2", **limits)
    assert found.problem.variants == {name.replace("_", "-") for name in limits}
    assert found.optimum.cost == brute_force(raw_of(found.problem)) < found.result.cost
    assert (found.against, found.bound is not None) == ("adaptive", method == "ec2")


def test_generators_and_hunts_make_unknown_cells(clock):
    hidden = generate("faults", scenarios=6, boxes=5, unknown="1/4")
    assert hidden.variants == {"uncertain"} and not generate("faults", unknown=0).variants

    met = set()

    def in_order(problem):
        met.update(problem.variants)
        return grow_policy(problem, lambda state: len(state.opened))

    found = hunt(in_order, unknown=True, scenarios=4, boxes=3, outcomes=3, trials=20, shrink=False, jobs=0)
    assert met == {"uncertain"}
    assert found.ratio == found.result.cost / solve(found.problem, "reference").cost > 1


def test_an_exhaustive_hunt_goes_through_every_choice_of_classes(clock):
    def last_first(problem):
        return grow_policy(problem, lambda state: len(problem.boxes) - 1 - len(state.opened))

    found = hunt(last_first, mode="exhaustive", scenarios=3, boxes=2, classes=2, jobs=0)
    count, worst = 0, Fraction(1)
    for height, width in product((1, 2, 3), (1, 2)):
        for rows, classes in product(permutations(product("01", repeat=width), height), product("pq", repeat=height)):
            raw, count = Raw("identify", rows, [1] * height, [1] * width, classes=classes), count + 1
            worst = max(worst, solve(raw.problem(), last_first).cost / (brute_force(raw) or math.inf))
    assert (found.coverage.instances, found.trials, found.ratio) == (count, count, worst)


def test_a_sweep_has_the_variants_as_parameters(tmp_path):
    family = {"name": "faults", "classes": 2, "max_depth": [0, "least"]}
    rows = sweep({"families": [family], "sizes": [[6, 4]], "methods": ["ec2"]}, tmp_path / "rows.csv", jobs=1).rows
    optima = {row["parameters"]: row for row in rows if row["method"] == "search"}
    assert "admits no policy" in optima["classes=2 max_depth=0"]["message"]
    solved = solve(generate("faults", scenarios=6, boxes=4, classes=2, max_depth="least")).problem
    assert Fraction(optima["classes=2 max_depth=least"]["cost_exact"]) == brute_force(raw_of(solved))


def test_new_rows_may_need_more_boxes_than_the_cap():
    policy = solve(Problem([["x", "x"], ["y", "x"]], "identify", max_depth=1)).policy
    found = score(Problem([["x", "x"], ["y", "x"], ["y", "y"]], "identify", max_depth=1), policy)
    assert (found.scenario_costs, found.unseen_names) == ((1, 2, 2), ["s1", "s2"])


@pytest.mark.parametrize(
    ("row", "unseen", "cost"), [([1, 0], "error", 2), ([19, 50], "nearest", 51), ([19, 0], "stop", 20)]
)
def test_a_policy_takes_on_new_rows_what_it_meant_to_take(row, unseen, cost):
    """It opens the first box, keeps a 1, and after a 20 takes the second unopened."""
    policy = solve(Problem([[1, 9], [20, 4], [20, 6]], optional_inspection=True)).policy
    assert score(Problem([row], optional_inspection=True), policy, unseen=unseen).cost == cost


def test_held_out_rows_take_classes(clock):
    found = holdout(generate("faults", scenarios=30, boxes=8, classes=2), methods="ec2")
    assert found["optimum"].training.cost <= found["ec2"].training.cost
