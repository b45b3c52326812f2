"""The approximations under the variants: what runs, what it claims, and EC² against its definition."""

import math
from fractions import Fraction
from itertools import combinations

import pytest

from boxwise import Problem, compare, evaluate, grow_policy, solve
from boxwise.approx.guarantees import ec2 as ec2_bound
from support.brute_force import brute_force
from support.instances import VARIANT_CASES, random_variant


def plain_ec2(problem):
    def edges(rows):
        pairs = (pair for pair in combinations(rows, 2) if problem.answers[pair[0]] != problem.answers[pair[1]])
        return sum(problem.weights[s] * problem.weights[t] for s, t in pairs)

    def gain(rows, box):
        parts = [[row for row in rows if problem.codes[row, box] == code] for code in set(problem.codes[rows, box])]
        mass = sum(problem.weights[row] for row in rows)
        return edges(rows) - sum(edges(part) * sum(problem.weights[row] for row in part) / mass for part in parts)

    def worth(rows, box):
        cut, cost = gain(rows, box), problem.costs[box]
        return (cut > 0 and not cost, cut / (cost or Fraction(1)))

    return grow_policy(problem, lambda at: max(range(len(problem.boxes)), key=lambda b: worth(at.rows.tolist(), b)))


@pytest.mark.parametrize("variants", ["", "classes"])
def test_ec2_follows_its_definition_and_keeps_its_guarantee(variants):
    for seed in range(40):
        problem = random_variant("identify", variants, seed, 10, 5, weight_bits=seed % 2 * 70).problem()
        result = solve(problem, "ec2")
        assert result.policy.nodes[0].box == plain_ec2(problem).nodes[0].box
        assert result.cost == evaluate(problem, plain_ec2(problem)).cost <= ec2_bound(problem) * solve(problem).cost


@pytest.mark.parametrize(("kind", "variants"), VARIANT_CASES)
def test_compare_claims_only_the_guarantees_that_hold(kind, variants):
    ran = set()
    for seed in range(8):
        raw = random_variant(kind, variants, seed, 6, 4)
        if (optimum := brute_force(raw)) == math.inf:
            continue
        comparison = compare(raw.problem(), polish=bool(seed % 2))
        assert comparison.optimum.cost == optimum and not comparison.failed
        assert all("--" in reason for reason in comparison.skipped.values())
        for measured in comparison.methods:
            ran.add(measured.result.method)
            holds = (measured.result.method, variants) == ("ec2", "classes")
            assert measured.result.cost >= optimum
            assert (measured.bound is not None, measured.guarantee.startswith("none with")) == (holds, not holds)
    assert ran


def test_a_greedy_rule_that_runs_into_the_cap_says_so():
    rows = [[row >> bit & 1 for bit in range(2)] + [row == k for k in range(4)] for row in range(4)]
    comparison = compare(Problem(rows, "identify", costs=[50] * 2 + [1] * 4, max_depth=2), "elimination")
    assert comparison.skipped["elimination"] == "method 'elimination' does not finish within --max-depth 2"
