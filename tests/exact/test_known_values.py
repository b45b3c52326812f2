import heapq
import random
from fractions import Fraction

import numpy as np
import pytest

from boxwise import Problem, load, solve
from boxwise.generators.families import generate
from support.instances import TRAVEL
from support.kernel import disguised, needs_kernel

pytestmark = needs_kernel

# Total guesses over all secrets, from Goddard's table and Koyama and Lai (1993).
MASTERMIND = {(2, 2): 8, (2, 3): 21, (2, 4): 45, (2, 5): 81, (3, 2): 18, (3, 3): 73, (3, 4): 206, (3, 5): 451}
MASTERMIND |= {(4, 2): 44, (4, 3): 246, (4, 4): 905, (4, 5): 2463, (4, 6): 5625}


@pytest.mark.parametrize(("pegs", "colours"), MASTERMIND)
def test_mastermind_matches_the_published_total(pegs, colours):
    result = solve(generate("mastermind", pegs=pegs, colours=colours))
    assert (result.status, result.cost * colours**pegs) == ("optimal", MASTERMIND[pegs, colours])


def test_symmetry_is_found_whatever_the_order_and_labels():
    result = solve(disguised(generate("mastermind", pegs=4, colours=4), seed=1))
    assert result.cost * 256 == 905
    assert result.details["symmetries"] >= 2


def test_travel_table():
    result = solve(load(TRAVEL, cost=5))
    assert (result.status, result.cost, result.details["engine"]) == ("optimal", Fraction(1301, 14), "kernel")


@pytest.mark.parametrize("seed", range(10))
def test_with_every_subset_as_a_test_identify_costs_as_huffman(seed):
    r = random.Random(seed)
    weights = [r.randint(1, 40) for _ in range(r.randint(2, 10))]
    rows = [[subset >> row & 1 for subset in range(2 ** len(weights))] for row in range(len(weights))]
    heap, total = sorted(weights), 0
    while len(heap) > 1:
        total += (merged := heapq.heappop(heap) + heapq.heappop(heap))
        heapq.heappush(heap, merged)
    problem = Problem(rows, "identify", weights=weights)
    assert solve(problem).cost == Fraction(total, sum(weights))
    assert solve(problem, without="counting" if len(weights) < 8 else "masses").cost == Fraction(total, sum(weights))


def test_a_tree_a_thousand_deep():
    size = 1_000
    result = solve(Problem(np.where(np.eye(size, dtype=bool), "*", "-"), "cover", weights=range(1, size + 1)))
    heaviest_first = Fraction(sum(depth * (size + 1 - depth) for depth in range(1, size + 1)), sum(range(size + 1)))
    assert (result.status, result.cost) == ("optimal", heaviest_first)


def test_tests_that_each_isolate_one_scenario():
    size = 300
    result = solve(Problem(np.eye(size, dtype=int), "identify"))
    assert (result.status, result.cost) == ("optimal", Fraction(sum(range(size + 1)) - 1, size))


@pytest.mark.parametrize("heaviest", [50, 10**20])
def test_disjoint_sets_go_by_weight_per_cost(heaviest):
    r = random.Random(0)
    weights, costs = ([r.randint(1, top) for _ in range(60)] for top in (heaviest, 50))
    paid = total = 0
    for weight, cost in sorted(zip(weights, costs, strict=True), key=lambda job: Fraction(job[1], job[0])):
        total += weight * (paid := paid + cost)
    result = solve(Problem(np.where(np.eye(60, dtype=bool), "*", "-"), "cover", weights=weights, costs=costs))
    assert (result.status, result.cost) == ("optimal", Fraction(total, sum(weights)))


def test_more_scenarios_than_sixteen_bits_count():
    bits = (np.arange(1 << 17)[:, None] >> np.arange(17)) & 1
    result = solve(Problem(np.where(bits[:, :3] == 0, 0, 5 + np.arange(1 << 17)[:, None] // 8 * [1, 0, 0])), "search")
    assert result.status == "optimal"
    assert result.cost == 1 + Fraction(1, 2) + Fraction(1, 4) + Fraction(5, 8)
