import pytest

from boxwise import evaluate, solve
from support.brute_force import brute_force
from support.instances import KINDS, random_raw
from support.kernel import in_python, needs_kernel


@pytest.mark.parametrize("kind", KINDS)
def test_every_search_equals_brute_force(kind):
    for seed in range(150):
        raw = random_raw(kind, seed)
        problem, optimum = raw.problem(), brute_force(raw)
        for method in ("reference", "search"):
            result = solve(problem, method)
            assert (result.status, result.cost) == ("optimal", optimum), (seed, method)
        solution = in_python(problem)
        assert solution.lower_bound == evaluate(problem, solution.policy).cost == optimum, seed


@needs_kernel
@pytest.mark.parametrize("kind", KINDS)
def test_weights_of_every_width_stay_exact(kind):
    engines = set()
    for bits in (29, 31, *range(48, 66), 100, *range(112, 130), 333):
        raw = random_raw(kind, bits, scenarios=7, boxes=4, weight_bits=bits)
        result = solve(raw.problem())
        assert (result.status, result.cost) == ("optimal", brute_force(raw)), bits
        engines.add(result.details["engine"])
        assert (result.details["engine"] == "python") == any("Python integers" in note for note in result.notices)
    assert engines == {"kernel", "python"}


@pytest.mark.parametrize("digits", [15, 30, 100, 400])
@pytest.mark.parametrize("method", ["reference", "search"])
def test_huge_values_and_costs_stay_exact(method, digits):
    for seed in range(10):
        raw = random_raw("pandora", seed, scenarios=6, boxes=3)
        raw.rows = [[int(min(value, 40) * 6) * 10**digits + seed for value in row] for row in raw.rows]
        raw.costs = [cost * 10**digits + 1 for cost in raw.costs]
        result = solve(raw.problem(), method)
        assert (result.status, result.cost) == ("optimal", brute_force(raw)), seed
