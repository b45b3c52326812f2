import json
import math
import signal
from fractions import Fraction

import pytest

from boxwise import InfeasiblePolicy, InputError, Node, NotApplicable, Policy, Problem, TooLarge, grow_policy, solve
from boxwise.certificates import prover
from boxwise.certificates import version_one as writer
from boxwise.certificates.checker import Rejected
from boxwise.certificates.verification import verify
from boxwise.certificates.writer import write_certificate
from boxwise.generators.families import generate
from boxwise.model.budget import Budget
from boxwise.model.mixture.mixture import Mixture
from support.brute_force import brute_force
from support.instances import KINDS, random_raw


@pytest.fixture
def path(tmp_path):
    return tmp_path / "certificate.json"


def certified(problem, path, method="search", **options):
    """The result and the verdict, which must say the same."""
    result = solve(problem, method, certificate=path, threads=1, **options)
    verdict = verify(path, problem)
    assert (verdict.cost, verdict.lower_bound) == (result.cost, result.lower_bound)
    assert verdict.steps == result.details["certificate_steps"]
    assert Policy.from_json(json.loads(path.read_text())["policy"]) == result.policy
    assert result.status in ("approximate", "optimal" if verdict.optimal else "bounded")
    return result, verdict


def open_all(problem):
    return grow_policy(problem, lambda state: len(state.opened) if len(state.opened) < len(problem.boxes) else None)


@pytest.mark.parametrize("kind", KINDS)
def test_the_certified_optimum_is_that_of_brute_force(kind, path):
    for seed in range(50):
        raw = random_raw(kind, seed, weight_bits=200 * (seed % 5 == 0))
        _, verdict = certified(raw.problem(), path, "reference" if seed % 2 else "search")
        assert verdict.optimal and verdict.cost == brute_force(raw)


@pytest.mark.parametrize("kind", KINDS)
def test_an_approximation_s_ratio_is_pinned_from_both_sides(kind, path):
    for seed in range(30):
        raw = random_raw(kind, seed)
        result, verdict = certified(raw.problem(), path, open_all)
        optimum = brute_force(raw)
        assert (result.status, verdict.lower_bound, verdict.upper_bound) == ("approximate", optimum, optimum)
        ratio = result.cost / optimum if optimum else math.inf if result.cost else 1
        assert verdict.ratio == (ratio, ratio)
        assert not optimum or result.details["ratio_at_least"] == result.details["ratio_at_most"] == ratio


def test_mastermind_is_proved_with_its_symmetries(path):
    _, verdict = certified(generate("mastermind", pegs=4, colours=4), path)
    assert verdict.lower_bound == verdict.cost == Fraction(905, 256)
    assert sum("via" not in step for step in json.loads(path.read_text())["proof"]) < 400


@pytest.mark.parametrize("kind", KINDS)
def test_symmetric_instances_keep_their_optimum(kind, path, monkeypatch):
    monkeypatch.setattr(prover, "_STEPS_BEFORE_SYMMETRY", 0)
    used = 0
    for seed in range(25):
        raw = random_raw(kind, seed, scenarios=3, boxes=5)
        rows = [row[turn:] + row[:turn] for row in raw.rows for turn in range(5)]
        weights = [weight for weight in raw.weights for _ in range(5)]
        problem = Problem(rows, kind, weights=weights, threshold=raw.threshold)
        _, verdict = certified(problem, path)
        assert verdict.optimal and verdict.cost == solve(problem, "reference").cost
        used += '"via"' in path.read_text()
    assert used


def test_a_given_policy_is_certified(path):
    problem = generate("uniform-tree-trap", levels=3)
    result = write_certificate(problem, solve(problem, "tree-greedy").policy, path, threads=1)
    assert (result.lower_bound, verify(path).ratio) == (Fraction(5, 2), (Fraction(21, 10), Fraction(21, 10)))
    with pytest.raises(InfeasiblePolicy):
        write_certificate(problem, Policy([Node()]), path)


@pytest.mark.parametrize(
    "problem",
    [
        Problem([[5, 1], [-2, 9], [0, "1/3"]], maximize=True),
        Problem([[-5, -1], [-2, -9]], maximize=True),
        Problem([[5, 1], [2, 9], ["701/7", "1/11"]], weights=[1, 2, 0], maximize=True),
        Problem([[0, 7], [0, 7], [9, 1]], merge=False),
        Problem([["1e900", "1e-900"], ["1e-900", "3e900"]], weights=["1e-999", "1e999"], costs=["1e800", "2e800"]),
        Problem([[0, 7], [9, 1], [4, 4], [5, 3], [3, 5]], weights=[Fraction(1, 10**990 + k) for k in (1, 3, 7, 9, 13)]),
        Problem([["=1\x1b[2J", "*"], ["*", "é\u202e"]], "cover", boxes=['a"\nb', "\\"]),
        Problem([["a"]], "identify"),
        Problem([["inf"]], "threshold", threshold=0),
        generate("mixture", boxes=4),
        generate("mixture", boxes=4, problem="threshold"),
        Mixture([[{1: 0.5, 8: 0.5}, {3: 1}], [{0: 1}, {-1: 0.25, 9: 0.75}]], maximize=True),
    ],
    ids=repr,
)
def test_unusual_instances(problem, path):
    result, verdict = certified(problem, path)
    assert verdict.optimal and result.cost == solve(problem, "reference").cost
    assert verdict.ceiling == problem.ceiling and "VERIFIED" in str(verdict)


def test_a_policy_deeper_than_the_stack(path):
    boxes = 1_100
    problem = Problem([["x"] * (boxes - 1) + ["*"]], "cover")
    assert certified(problem, path, open_all)[1].ratio == (boxes, boxes)


def test_a_certificate_is_tied_to_its_instance(path):
    certified(Problem([[0, 12], [25, 0]], weights=[3, 1]), path)
    assert verify(path, Problem([[25, 0], [0, 12], [0, "12.0"]], weights=[2, 5, 1], merge=False)).optimal
    for changed in ({"weights": [1, 3]}, {"weights": [3, 1], "costs": 2}, {"weights": [3, 1], "maximize": True}):
        with pytest.raises(Rejected, match="another instance"):
            verify(path, Problem([[0, 12], [25, 0]], **changed))


@pytest.mark.parametrize("kind", KINDS)
def test_a_run_stopped_at_any_moment_certifies_its_interval(kind, path, clock):
    problem = generate("random", problem=kind, scenarios=40, boxes=7, outcomes=3 + 3 * (kind != "identify"))
    optimum = solve(problem, threads=1)
    clock.tick = 1
    bounds = []
    for limit in (0, 10, 100, 300, 1_000, 3_000, 10**9):
        result = writer.run_certified(problem, lambda: optimum, path, Budget(limit, threads=1), False)
        bounds.append(verify(path).lower_bound)
        assert result.lower_bound == bounds[-1]
        if bounds[-1] < optimum.cost:
            assert (result.status, result.stopped_by) == ("bounded", "time limit")
            assert "the search alone proved its policy optimal" in result.notices[-1]
    assert bounds == sorted(bounds) and bounds[-1] == optimum.cost and len(set(bounds)) >= 3


@pytest.mark.parametrize("method", ["search", "reference", "elimination"])
def test_no_time_at_all_still_gives_a_certificate(method, path, clock):
    result, verdict = certified(generate("faults", scenarios=200, boxes=40), path, method, time_limit=0)
    assert 0 < verdict.lower_bound < verdict.cost and result.stopped_by == "time limit"


def test_the_memory_limit_stops_the_proof(path, monkeypatch):
    monkeypatch.setattr(prover, "_BYTES_A_STATE", 2_000_000)
    result, verdict = certified(generate("faults", scenarios=30, boxes=12), path, memory_limit=400)
    assert (result.status, result.stopped_by) == ("bounded", "memory limit") and 0 < verdict.steps <= 105


@pytest.mark.parametrize("method", ["search", "elimination"])
def test_ctrl_c_leaves_a_certificate(method, path, clock):
    def press_once(_):
        if not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))
            clock.tick = 0.01  # so that the proof's moment of grace ends

    pressed, problem = [], generate("faults", scenarios=300, boxes=60)
    result, verdict = certified(problem, path, method, progress=press_once, time_limit=60)
    assert result.stopped_by == "interrupt" and 0 < verdict.lower_bound < verdict.cost


@pytest.mark.parametrize("lie", [lambda cut: cut, lambda cut: 0])
def test_a_lying_search_cannot_get_a_false_certificate(lie, path, monkeypatch):
    problem = generate("faults", scenarios=12, boxes=7)
    optimum, bad = solve(problem, threads=1), solve(problem, open_all)
    searcher = writer.open_searcher(problem, Budget(threads=1))
    monkeypatch.setattr(type(searcher), "bound", lambda self, rows, best, cut: lie(cut))
    claimed = type(bad)(**vars(bad) | {"status": "optimal", "lower_bound": bad.cost})
    result = writer.run_certified(problem, lambda: claimed, path, Budget(threads=1), False)
    assert result.status == "bounded" and "please report" in result.notices[-1]
    assert verify(path).lower_bound == result.lower_bound <= optimum.cost < bad.cost


def test_what_cannot_be_certified_is_refused_before_the_run(path, monkeypatch):
    def never(problem):
        pytest.fail("the method ran")

    problem = generate("faults")
    with pytest.raises(NotApplicable, match="fixed order"):
        solve(problem, fixed_order=True, certificate=path)
    with pytest.raises(InputError, match="cannot write"):
        solve(problem, never, certificate=path / "below")
    with pytest.raises(TooLarge, match="as a table"):
        solve(generate("mixture", boxes=60), certificate=path)
    with pytest.raises(TooLarge, match="memory limit of at least"):
        solve(generate("mastermind", colours=6), never, certificate=path, memory_limit=10)
    monkeypatch.setattr(writer, "MAX_CELLS", 199)
    with pytest.raises(TooLarge, match="200 cells"):
        solve(problem, never, certificate=path)
    assert not path.exists()
