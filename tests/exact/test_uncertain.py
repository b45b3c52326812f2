"""The exact methods on tables with uncertain cells."""

import math
from dataclasses import replace
from functools import cache

import pytest

from boxwise import solve
from boxwise.exact.uncertain.search import RULES
from boxwise.model.errors import NoPolicy
from support.uncertain import brute_force, cost_by_specimens, random_uncertain

VARIANTS = ["", "classes", "max-depth", "classes max-depth"]
WAYS = [{"method": "reference"}, {}, *({"without": rule} for rule in RULES), {"without": RULES}]


@cache
def cases(variants):
    raws = [random_uncertain(seed, variants, weight_bits=80 * (seed % 5 == 0)) for seed in range(40)]
    return [(raw, brute_force(raw)) for raw in raws]


@pytest.mark.parametrize("variants", VARIANTS)
@pytest.mark.parametrize("way", WAYS, ids=str)
def test_the_optimum_is_that_of_brute_force(variants, way):
    for raw, optimum in cases(variants):
        if optimum == math.inf:
            with pytest.raises(NoPolicy):
                solve(raw.problem(), **way)
        else:
            result = solve(raw.problem(), **way)
            assert (result.status, result.cost) == ("optimal", optimum), raw
            assert cost_by_specimens(raw, result.policy) == optimum


@pytest.mark.parametrize("variants", ["", "classes"])
def test_least_is_the_first_cap_that_admits_a_policy(variants):
    for raw, _ in cases(variants)[:20]:
        optima = [brute_force(replace(raw, max_depth=cap)) for cap in range(len(raw.costs) + 1)]
        least = optima.count(math.inf)
        result = solve(replace(raw, max_depth="least").problem())
        assert (result.problem.max_depth, result.cost) == (least, optima[least])


@pytest.mark.parametrize("variants", ["", "classes"])
def test_larger_tables_agree_with_the_reference(variants):
    for seed in range(8):
        problem = random_uncertain(seed, variants, scenarios=14, boxes=6).problem()
        assert solve(problem).cost == solve(problem, "reference").cost
