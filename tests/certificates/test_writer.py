"""What is written is true, and every checker passes it."""

import json
import math
import random
import signal
from dataclasses import replace
from fractions import Fraction

import pytest

from boxwise import (
    InfeasiblePolicy,
    InputError,
    Node,
    Policy,
    Problem,
    TooLarge,
    grow_policy,
    load_policy,
    solve,
    verify,
    write_certificate,
)
from boxwise.certificates import json_form, plain, writer
from boxwise.certificates.checker.reading import MEGABYTES
from boxwise.certificates.compiled import programs, run_program
from boxwise.exact.search.fallback import PythonSearcher
from boxwise.generators.families import generate
from boxwise.model.budget import Budget
from boxwise.model.mixture.mixture import Mixture
from boxwise.registry.rules import RULES
from support.brute_force import brute_force
from support.certificates import best_order, certified
from support.instances import KINDS, VARIANT_CASES, random_raw, random_variant
from support.kernel import HAS_KERNEL, in_python, medium_problem, needs_kernel

CASES = [*((kind, "") for kind in KINDS), *VARIANT_CASES]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "certificate"


@pytest.fixture
def paths(path):
    """One for each form."""
    return path, path.with_suffix(".json")


@pytest.fixture
def without_kernel(monkeypatch):
    if HAS_KERNEL:
        monkeypatch.setattr("boxwise.exact.search.kernel_input.WIDE_BITS", 0)


@pytest.fixture(params=[pytest.param("kernel", marks=needs_kernel), "plain"])
def each_prover(request):
    if request.param == "plain":
        request.getfixturevalue("without_kernel")


def open_all(problem):
    return grow_policy(problem, lambda state: len(state.opened) if len(state.opened) < len(problem.boxes) else None)


def feasible(kind, variants, seeds, *size):
    """Each seed, with its raw instance and its optimum."""
    raws = ((seed, random_variant(kind, variants, seed, *size)) for seed in range(seeds))
    found = [(seed, raw, optimum) for seed, raw in raws if (optimum := brute_force(raw)) < math.inf]
    assert found
    return found


def certified_as(result, path, budget):
    request = writer.Request(path, "adaptive")
    return writer.run_certified(result.problem, lambda: (result, None), request, budget)


@pytest.mark.parametrize(("kind", "variants"), CASES)
def test_the_certified_optimum_is_that_of_brute_force(kind, variants, paths, each_prover):
    for seed, raw, optimum in feasible(kind, variants, 4) + feasible(kind, variants, 6, 8, 4):
        result, verdict = certified(raw.problem(), path := paths[seed % 2], "search" if seed % 3 else "reference")
        assert verdict.optimal and verdict.cost == optimum
        assert verdict.variants == tuple(sorted(variants.split()))
        assert load_policy(path) == result.policy


@needs_kernel
@pytest.mark.parametrize("rule", RULES)
def test_a_search_without_a_rule_certifies_the_same(rule, path):
    for kind in KINDS:
        problem = medium_problem(kind, RULES.index(rule), 16, 5)
        _, verdict = certified(problem, path, without=rule)
        assert verdict.optimal and verdict.cost == in_python(problem).lower_bound


@needs_kernel
def test_a_memo_too_small_to_hold_the_search(path):
    r = random.Random(1)
    rows = [[int(r.random() < 0.2) for _ in range(30)] for _ in range(220)]
    problem = Problem(rows, "identify", weights=[r.randint(1, 16) for _ in rows])
    result = solve(problem, certificate=path, threads=1, memory_limit=1)
    verdict = verify(path, problem)
    assert verdict.optimal and verdict.cost == result.cost and result.details["evictions"] > 0


@needs_kernel
def test_a_second_thread(path):
    problem = generate("faults", scenarios=100, boxes=25, seed=1)
    solve(problem, certificate=path, threads=2)
    verdict = verify(path, problem)
    assert verdict.optimal and verdict.cost == solve(problem, threads=1).cost


@pytest.mark.parametrize("kind", KINDS)
def test_free_boxes_are_proved_by_parts(kind, paths, each_prover):
    used = 0
    for seed in range(4):
        raw = replace(random_raw(kind, seed, 9, 4), costs=[1, 0, 2, 1])
        _, verdict = certified(raw.problem(), paths[1])
        assert verdict.optimal and verdict.cost == brute_force(raw)
        used += '"parts"' in paths[1].read_text()
    assert used


@needs_kernel
@pytest.mark.parametrize("kind", KINDS)
def test_symmetric_tables_keep_their_optimum(kind, paths):
    used = 0
    for seed in range(6):
        raw = random_raw(kind, seed, scenarios=3, boxes=6)
        rows = [row[turn:] + row[:turn] for row in raw.rows for turn in range(6)]
        problem = Problem(rows, kind, weights=[w for w in raw.weights for _ in range(6)], threshold=raw.threshold)
        for path in paths:
            _, verdict = certified(problem, path)
            assert verdict.optimal and verdict.cost == in_python(problem).lower_bound
        used += '"symmetries"' in paths[1].read_text()
    assert used


@needs_kernel
def test_mastermind_is_proved_with_products_of_symmetries(paths):
    solve(problem := generate("mastermind", pegs=4, colours=4), certificate=paths[1], threads=1)
    verdict = verify(paths[1], problem)
    assert verdict.lower_bound == verdict.cost == Fraction(905, 256) and verdict.steps < 100
    assert any("product" in entry for entry in json.loads(paths[1].read_text())["proof"])


@pytest.mark.parametrize("kind", ["pandora", "identify"])
def test_more_outcomes_than_a_byte_holds(kind, paths, each_prover):
    r = random.Random(kind)
    problem = Problem([[r.randrange(3), r.randrange(4), row] for row in range(270)], kind, costs=[1, 1, 3])
    for path in paths:
        _, verdict = certified(problem, path)
        assert verdict.optimal and verdict.cost == in_python(problem).lower_bound


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize(("bits", "too_narrow"), [(20, 0), (80, 1), (200, 2)])
def test_long_numbers_go_to_a_checker_that_holds_them(kind, bits, too_narrow, paths):
    raw = random_raw(kind, 1, 7, 4, bits)
    for path in paths:
        _, verdict = certified(raw.problem(), path)
        assert verdict.optimal and verdict.cost == brute_force(raw)
    fits = [run_program(program, paths[0], MEGABYTES) is not None for program in programs()]
    assert fits in ([], [False] * too_narrow + [True] * (2 - too_narrow))


@pytest.mark.parametrize("variants", ["", "max-depth"])
def test_the_fixed_order_optimum_of_cover_and_its_gap(variants, paths, each_prover):
    gaps = set()
    for seed in range(8):
        raw = random_variant("cover", variants, seed, 8, 4)
        if (in_order := best_order(raw)) == math.inf:
            continue
        _, alone = certified(raw.problem(), paths[seed % 2], fixed_order=True)
        assert (alone.optimum, alone.lower_bound, alone.upper_bound) == ("fixed-order", in_order, in_order)
        assert alone.optimal_in_order and not alone.optimal and alone.gap is None
        _, both = certified(raw.problem(), paths[seed % 2], fixed_order=True, against="both")
        optimum = brute_force(raw)
        assert (both.lower_bound, both.upper_bound, both.order_lower_bound) == (optimum, optimum, in_order)
        assert both.gap == both.ratio == (in_order / optimum if optimum else 1,) * 2
        assert both.optimal == (in_order == optimum)
        gaps.add(both.gap[0])
    assert max(gaps) > 1 or variants


@pytest.mark.parametrize("kind", KINDS)
def test_an_approximation_s_ratio_is_pinned_from_both_sides(kind, paths):
    for seed, raw, optimum in feasible(kind, "", 10):
        result, verdict = certified(raw.problem(), paths[seed % 2], open_all)
        assert (result.status, verdict.lower_bound, verdict.upper_bound) == ("approximate", optimum, optimum)
        ratio = result.cost / optimum if optimum else math.inf if result.cost else 1
        assert verdict.ratio == (ratio, ratio)
        assert not optimum or result.details["ratio_at_least"] == result.details["ratio_at_most"] == ratio


def test_a_ratio_against_the_fixed_order(paths):
    for seed, raw, _ in feasible("cover", "", 8, 8, 4):
        result, verdict = certified(raw.problem(), paths[seed % 2], "ranking", against="fixed-order")
        assert (verdict.optimum, verdict.lower_bound) == ("fixed-order", best_order(raw))
        assert not verdict.optimal and verdict.upper_bound == verdict.lower_bound
        assert not verdict.lower_bound or verdict.ratio == (result.cost / verdict.lower_bound,) * 2


def test_a_given_policy_is_certified_and_a_witness_needs_no_steps(paths):
    problem = generate("uniform-tree-trap", levels=3)
    greedy, best = solve(problem, "tree-greedy").policy, solve(problem, threads=1).policy
    for path in paths:
        result = write_certificate(problem, greedy, path, threads=1)
        assert (result.lower_bound, verify(path).ratio) == (Fraction(5, 2), (Fraction(21, 10), Fraction(21, 10)))
        write_certificate(problem, greedy, path, witness=best)
        verdict = verify(path, problem)
        assert verdict.steps == 0 and Fraction(21, 10) == verdict.ratio[0] < verdict.ratio[1]
        for policy, witness in ((Policy([Node()]), None), (greedy, Policy([Node()]))):
            with pytest.raises(InfeasiblePolicy):
                write_certificate(problem, policy, path, witness=witness)


def test_what_a_policy_never_uses_is_no_obstacle(paths):
    problem = Problem([[0, 12], [25, 0]])
    policy = Policy([Node("b0", {"0": 1, "25": 1, "7": 2}), Node(take=""), Node("b1", {"0": 1})])
    for path in paths:
        assert write_certificate(problem, policy, path, threads=1).cost == verify(path).cost == Fraction(27, 2)


@pytest.mark.parametrize(
    "problem",
    [
        Problem([[5, 1], [-2, 9], [0, "1/3"]], maximize=True),
        Problem([[-5, -1], [-2, -9]], maximize=True, optional_inspection=True),
        Problem([[5, 1], [2, 9], ["701/7", "1/11"]], weights=[1, 2, 0], maximize=True),
        Problem([[0, 8, 8], [8, 0, 8], [8, 8, 0], ["1/7", 1, 2]], weights=[3, 2, 1, 0]),
        Problem([[0, 7], [0, 7], [9, 1]], merge=False),
        Problem([["1e900", "1e-900"], ["1e-900", "3e900"]], weights=["1e-999", "1e999"], costs=["1e800", "2e800"]),
        Problem([[0, 7], [9, 1], [4, 4], [5, 3], [3, 5]], weights=[Fraction(1, 10**990 + k) for k in (1, 3, 7, 9, 13)]),
        Problem([["=1\x1b[2J", "*"], ["*", "é\u202e"], ["!", "*"]], "cover", boxes=['a"\nb', "\\"]),
        Problem([["a"]], "identify"),
        Problem(
            [["a", "x"], ["a", "x"], ["b", "x"], ["b", "x"], ["a", "y"]], "identify", classes=["p", "q", "p", "q", "p"]
        ),
        Problem([["inf"]], "threshold", threshold=0),
        generate("mixture", boxes=4),
        generate("mixture", boxes=4, problem="threshold"),
        Mixture([[{1: 0.5, 8: 0.5}, {3: 1}], [{0: 1}, {-1: 0.25, 9: 0.75}]], maximize=True),
    ],
    ids=repr,
)
def test_unusual_instances(problem, paths):
    (result, verdict), (_, from_json) = (certified(problem, path) for path in paths)
    assert verdict.optimal and result.cost == solve(problem, "reference").cost
    assert verdict.ceiling == problem.ceiling and "VERIFIED" in str(verdict) and verdict == from_json
    assert load_policy(paths[0]) == load_policy(paths[1])


def test_a_policy_deeper_than_the_stack(path):
    boxes = 1_100
    problem = Problem([["x"] * (boxes - 1) + ["*"]], "cover")
    assert certified(problem, path, open_all)[1].ratio == (boxes, boxes)


@pytest.mark.parametrize("kind", KINDS)
def test_a_plain_proof_stopped_at_any_moment_certifies_its_interval(kind, path, clock, monkeypatch):
    if HAS_KERNEL:  # its advice is quicker
        monkeypatch.delattr("boxwise.exact.search.kernel.KernelSearcher.open_prover")
    problem = generate("random", problem=kind, scenarios=30, boxes=6, outcomes=3 + 3 * (kind != "identify"))
    optimum = solve(problem, threads=1)
    clock.tick = 1
    bounds = []
    for limit in (0, 30, 100, 300, 1_000, 10**9):
        result = certified_as(optimum, path, Budget(limit, threads=1))
        bounds.append(verify(path).lower_bound)
        assert result.lower_bound == bounds[-1] <= optimum.cost
        if bounds[-1] < optimum.cost:
            assert (result.status, result.stopped_by) == ("bounded", "time limit")
    assert bounds[-1] == optimum.cost and len(set(bounds)) >= 3


@needs_kernel
@pytest.mark.parametrize("kind", KINDS)
def test_a_kernel_proof_that_misses_its_goal_certifies_the_targets_before_it(kind, path, monkeypatch):
    from boxwise.exact.search.kernel import KernelProver

    def stopping(prover, target):
        return prove(prover, target) if next(finishes, False) else 0

    problem = generate("random", problem=kind, scenarios=30, boxes=6, outcomes=3 + 3 * (kind != "identify"))
    prove, bounds = KernelProver.prove, []
    monkeypatch.setattr(KernelProver, "prove", stopping)
    for targets in (0, 1, 3, 20):
        finishes = iter([False, *[True] * targets])
        bounds.append(certified(problem, path)[1].lower_bound)
    assert bounds == sorted(bounds) and bounds[-1] == in_python(problem).lower_bound and len(set(bounds)) >= 3


@pytest.mark.parametrize("method", ["search", "reference", "elimination"])
def test_no_time_at_all_still_gives_a_certificate(method, paths, clock):
    for path in paths:
        result, verdict = certified(generate("faults", scenarios=200, boxes=40), path, method, time_limit=0)
        assert 0 < verdict.lower_bound < verdict.cost and result.stopped_by == "time limit"


def test_the_memory_limit_stops_a_plain_proof(path, monkeypatch, without_kernel):
    monkeypatch.setattr(plain, "state_bytes", lambda state: 20_000_000)
    result, verdict = certified(generate("faults", scenarios=20, boxes=9), path, memory_limit=400)
    assert (result.status, result.stopped_by) == ("bounded", "memory limit") and 0 < verdict.steps <= 10
    assert "the search alone proved its policy optimal" in result.notices[-1]


@pytest.mark.parametrize("method", ["search", "elimination"])
def test_ctrl_c_leaves_a_certificate(method, path, clock):
    def press_once(_):
        if not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))
            clock.tick = 0.05  # so that the proof's moment of grace ends

    pressed, problem = [], generate("faults", scenarios=300, boxes=60)
    result = solve(problem, method, certificate=path, threads=1, progress=press_once, time_limit=60)
    verdict = verify(path, problem)
    assert result.stopped_by == "interrupt" and 0 < verdict.lower_bound == result.lower_bound < verdict.cost


@pytest.mark.parametrize("lie", [lambda cut: cut, lambda cut: 0])
def test_a_lying_search_cannot_get_a_false_certificate(lie, path, monkeypatch, without_kernel):
    problem = generate("faults", scenarios=12, boxes=7)
    optimum, bad = solve(problem, threads=1), solve(problem, open_all)
    solution = replace(in_python(problem), policy=bad.policy, lower_bound=bad.cost)
    monkeypatch.setattr(PythonSearcher, "solve", lambda self: solution)
    monkeypatch.setattr(PythonSearcher, "bound", lambda self, rows, best, cut, opened: lie(cut))
    result = solve(problem, certificate=path)
    assert result.status == "bounded" and "please report" in result.notices[-1]
    assert verify(path).lower_bound == result.lower_bound <= optimum.cost < bad.cost


def test_what_cannot_be_certified_is_refused_before_the_run(paths, monkeypatch):
    def never(problem):
        pytest.fail("the method ran")

    problem, (compact, as_json) = generate("faults"), paths
    with pytest.raises(InputError, match="cannot write"):
        solve(problem, never, certificate=compact / "below")
    with pytest.raises(TooLarge, match="memory limit of at least"):
        solve(generate("mastermind", colours=6), never, certificate=as_json, memory_limit=10)
    monkeypatch.setattr(json_form, "MAX_CELLS", 199)
    with pytest.raises(TooLarge, match=r"200 cells .* does not end in \.json"):
        solve(problem, never, certificate=as_json)
    assert not as_json.exists() and certified(problem, compact)[1].optimal
