"""The kernel with classes, a cap on depth and optional inspection: no rule, thread or limit changes the optimum."""

import math
import random
from itertools import count, product

import pytest

from boxwise import Problem, evaluate, solve
from boxwise.exact.search import searcher as searchers
from boxwise.exact.search.fallback import PythonSearcher
from boxwise.exact.search.searcher import open_searcher
from boxwise.generators.families import generate
from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy, NoPolicyYet
from boxwise.model.growth import root_state, successors
from boxwise.registry.rules import RULES
from support.brute_force import brute_force
from support.instances import VARIANT_CASES, random_variant
from support.kernel import guessing_problem, medium_problem, needs_kernel, symmetric_table, varied

pytestmark = needs_kernel
each_variant = pytest.mark.parametrize(("kind", "variants"), VARIANT_CASES)
RULES_OFF = [(), *([rule] for rule in RULES), [rule for rule in RULES if rule != "memo"]]


def optimum(problem, method="search", **options):
    try:
        result = solve(problem, method, **options)
    except NoPolicy:
        return math.inf
    assert result.status == "optimal"
    assert method != "search" or result.details["engine"] == "kernel"
    return result.cost


def telling_cases(problem, variants):
    """The problem and the reference's optimum. With a cap: the largest with no policy, and all up to a loose one."""
    uncapped = optimum(problem, "reference")
    if "max-depth" not in variants:
        return [(problem, uncapped)]
    cases = []
    for cap in count():
        expected = optimum(problem.with_max_depth(cap), "reference")
        cases = [*(cases if expected < math.inf else []), (problem.with_max_depth(cap), expected)]
        if expected == uncapped:
            return [*cases, (problem.with_max_depth(cap + 1), uncapped)]
    raise AssertionError


def assert_optimum_with_each_rule_off(problem, variants):
    for case, expected in telling_cases(problem, variants):
        for without in RULES_OFF:
            assert optimum(case, without=without) == expected, (case.max_depth, without)


def lopsided(scenarios, boxes, **variants):
    r = random.Random(1)
    rows = [[int(r.random() < 0.25) for _ in range(boxes)] for _ in range(scenarios)]
    return Problem(rows, "identify", weights=[r.randint(1, 16) for _ in rows], **variants)


@each_variant
def test_small_instances_equal_the_brute_force(kind, variants):
    for seed in range(100, 120):
        raw = random_variant(kind, variants, seed)
        problem, expected = raw.problem(), brute_force(raw)
        for without in RULES_OFF:
            assert optimum(problem, without=without) == expected, (seed, without)


@each_variant
@pytest.mark.parametrize("seed", range(10))
def test_medium_instances_equal_the_reference(kind, variants, seed):
    assert_optimum_with_each_rule_off(varied(medium_problem(kind, seed), variants, seed), variants)


@each_variant
def test_hundreds_of_scenarios_equal_the_reference(kind, variants):
    assert_optimum_with_each_rule_off(varied(medium_problem(kind, 0, 500, 4), variants, 1), variants)


@pytest.mark.parametrize("seed", range(8))
def test_guessing_games_under_a_cap_equal_the_reference(seed):
    assert_optimum_with_each_rule_off(guessing_problem(seed, secrets=7), "max-depth")


@pytest.mark.parametrize("seed", range(4))
def test_classes_on_more_boxes_than_a_word_holds(seed):
    r = random.Random(seed)
    rows = [[int(r.random() < 0.06) for _ in range(140)] for _ in range(16)]
    costs = [r.randint(1, 1 + seed) for _ in range(140)]
    problem = Problem(rows, "identify", costs=costs, classes=[row % 3 for row in range(16)])
    for cap in (3, 4, 5, None):
        assert optimum(problem.with_max_depth(cap)) == optimum(problem.with_max_depth(cap), without="clairvoyant")


@each_variant
@pytest.mark.parametrize("heaviest", [1, 2**80])
def test_more_outcomes_than_a_byte_holds(kind, variants, heaviest):
    rows = [[(row * step) % modulus for step, modulus in ((7, 301), (3, 11), (5, 13))] for row in range(330)]
    if kind == "cover":
        rows = [[*row[:2], row[2] % 2 or "*", "*"] for row in rows]
    weights, costs = [heaviest, *[1] * 329], [3, 1, 1, 9][: len(rows[0])]
    problem = Problem(rows, kind, weights=weights, costs=costs, threshold=4 if kind == "threshold" else None)
    for case, expected in telling_cases(varied(problem, variants, 2), variants):
        assert optimum(case) == expected


@each_variant
def test_planted_symmetry(kind, variants):
    found = 0
    for seed in range(8):
        rows, weights, costs = symmetric_table(kind, seed, turns=4)
        # Turning the table keeps the first classes, exchanges the second, and breaks the third.
        classes = [(row // 4, row % 2, row % 3 == 0)[seed % 3] for row in range(len(rows))]
        problem = Problem(
            rows,
            kind,
            weights=weights,
            costs=costs,
            threshold=12 if kind == "threshold" else None,
            classes=classes if "classes" in variants else None,
            optional_inspection="optional-inspection" in variants,
        )
        for case, expected in telling_cases(problem, variants):
            assert optimum(case) == expected, seed
            found += expected < math.inf and "symmetries" in solve(case).details
    assert found >= 1


def test_a_symmetry_of_the_cells_that_breaks_the_classes_is_not_used():
    """All boxes look alike, and the classes are of one size, but only the last two boxes matter."""
    rows = list(product((0, 1), repeat=6))
    for first, second in ((4, 5), (0, 3), (1, 2)):
        problem = Problem(rows, "identify", classes=[row[first] ^ row[second] for row in rows])
        assert optimum(problem, without="clairvoyant,beam") == 2
        assert optimum(problem.with_max_depth(2), without="clairvoyant,beam") == 2


@pytest.mark.parametrize("seed", range(6))
def test_covers_with_no_feedback_under_a_cap_equal_the_reference(seed):
    r = random.Random(seed)
    rows = [
        ["*" if box in ending else "-" for box in range(8)] for ending in (r.sample(range(8), 2) for _ in range(14))
    ]
    problem = Problem(rows, "cover", weights=[r.randint(1, 9) ** 3 for _ in rows], costs=r.choices([1, 2, 5], k=8))
    assert_optimum_with_each_rule_off(problem, "max-depth")


def test_a_loose_cap_takes_few_more_states_than_none():
    """Without a cap, free boxes are opened at once. Under one, the search would try them in every order."""
    table = lopsided(120, 24)
    problem = Problem(table.rows(), "identify", weights=table.masses, costs=[0] * 7 + [1] * 17)
    uncapped, capped, plain = (
        solve(problem.with_max_depth(cap), threads=1, without=without)
        for cap, without in ((None, ()), (22, ()), (22, "slack"))
    )
    assert uncapped.cost == capped.cost == plain.cost
    assert capped.details["states"] < 2 * uncapped.details["states"] < plain.details["states"]


def test_a_free_box_still_uses_up_depth():
    rows = [[0, 0, 0], [0, 0, 1], [0, 1, 0], [1, 1, 1]]
    problem = Problem(rows, "identify", costs=[0, 1, 1])
    assert [optimum(problem.with_max_depth(cap)) * 4 for cap in (1, 2, 3)] == [math.inf, 6, 5]


@each_variant
def test_threads_agree(kind, variants):
    problem = varied(medium_problem(kind, 5, scenarios=250, boxes=14), variants, 4)
    if "max-depth" in variants:
        problem = problem.with_max_depth(max(3, solve(problem.with_max_depth("least")).problem.max_depth))
    assert len({optimum(problem, threads=threads) for threads in (1, 2, 7)}) == 1


@pytest.mark.parametrize("threads", [1, 3])
def test_mastermind_within_five_guesses_has_the_published_total(threads):
    problem = generate("mastermind", pegs=4, colours=6).with_max_depth("least")
    result = solve(problem, threads=threads)
    assert (result.problem.max_depth, result.cost * 1296, result.status) == (5, 5626, "optimal")


@pytest.mark.parametrize(("scenarios", "classes"), [(170, None), (100, [row % 40 for row in range(100)])])
@pytest.mark.parametrize("threads", [1, 2])
def test_a_small_memory_limit_evicts_and_still_proves(scenarios, classes, threads):
    problem = lopsided(scenarios, 26, classes=classes, max_depth="least")
    roomy, tight = solve(problem), solve(problem, memory_limit=1, threads=threads)
    assert tight.details["evictions"] > 0
    assert (tight.status, tight.cost, tight.problem.max_depth) == ("optimal", roomy.cost, roomy.problem.max_depth)


@each_variant
def test_inner_states_have_the_bounds_of_the_python_search(kind, variants):
    for seed in range(6):
        for case, _ in telling_cases(varied(medium_problem(kind, seed, 20, 5), variants, seed), variants):
            kernel = open_searcher(case, Budget())
            python, most = PythonSearcher(case, kernel.scaled, Budget(), frozenset()), kernel.scaled.infinite_total
            for _, state in successors(case, root_state(case), seed % 5) if case.max_depth != 0 else ():
                rows, best = state.rows.tolist(), kernel.scaled.whole(state.best)
                total = min(python.bound(rows, best, opened=1), most)
                assert total // 2 <= kernel.bound(rows, best, total // 2, opened=1) <= total
                assert kernel.bound(rows, best, opened=1) == total


@each_variant
def test_no_time_at_all_says_only_what_is_true(kind, variants):
    for seed in range(8):
        for case, expected in telling_cases(varied(medium_problem(kind, seed, 25), variants, seed), variants):
            try:
                result = solve(case, time_limit=0)
            except NoPolicy:
                assert expected == math.inf
            except NoPolicyYet:
                assert case.max_depth is not None
            else:
                assert result.lower_bound <= expected <= result.cost == evaluate(case, result.policy).cost


def test_a_cap_that_the_greedy_policy_breaks():
    """Cheap boxes split off one scenario each, and only the dear ones finish in time."""
    rows = [[row == k for k in range(32)] + [row >> bit & 1 for bit in range(5)] for row in range(32)]
    problem = Problem(rows, "identify", costs=[1] * 32 + [50] * 5, max_depth=5)
    with pytest.raises(NoPolicyYet, match="stopped by the time limit"):
        solve(problem, time_limit=0)
    assert optimum(problem) == 201
    assert optimum(problem.with_max_depth(4)) == math.inf


def test_a_variant_that_the_kernel_does_not_know_is_kept_from_it(monkeypatch):
    monkeypatch.setattr(searchers, "_KERNEL_VARIANTS", frozenset())
    result = solve(Problem([[0, 12], [25, 0]], max_depth="least"))
    assert result.details["engine"] == "python"
    assert "the compiled kernel does not serve --max-depth" in result.notices[-1]
