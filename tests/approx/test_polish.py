import math

import pytest

from boxwise import Mixture, Node, Policy, Problem, evaluate, solve
from boxwise.approx.polish import polish
from boxwise.auditing.policies import random_policy
from support.instances import KINDS, random_problem
from support.policies import routes


def best_stopping(problem, paths, rows, depth):
    """The least total over all ways to cut the paths short, from the definitions."""
    path, mass = paths[rows[0]], sum(problem.weights[s] for s in rows)
    price = min([problem.start_price, *(problem.price(problem.codes[rows[0], box]) for box in path[:depth])])
    stop = 0 if problem.kind == "identify" and len(rows) == 1 else mass * price if price < math.inf else price
    if depth == len(path):
        return stop
    column = problem.codes[:, path[depth]]
    parts = ([s for s in rows if column[s] == outcome] for outcome in set(column[rows]))
    return min(
        stop, mass * problem.costs[path[depth]] + sum(best_stopping(problem, paths, p, depth + 1) for p in parts)
    )


@pytest.mark.parametrize("kind", KINDS)
def test_polish_finds_the_best_stopping_rule_and_keeps_the_order(kind):
    for seed in range(60):
        problem = random_problem(kind, seed, 8, 5)
        policy = random_policy(problem, seed)
        before, polished = routes(problem, policy), polish(problem, policy)
        assert evaluate(problem, polished).cost == best_stopping(problem, before, list(range(len(before))), 0)
        assert all(old[: len(new)] == new for old, new in zip(before, routes(problem, polished), strict=True))


def test_a_mixture_is_polished_as_its_table_is():
    first = [{0: "1/4", 30: "3/4"}, {5: 1}, {2: "1/2", 9: "1/2"}]
    mixture = Mixture([first, [{30: 1}, {5: "1/2", 40: "1/2"}, {2: "1/9", 9: "8/9"}]], weights=[1, 2], costs=[1, 2, 3])
    table = mixture.to_table()
    for seed in range(20):
        policy = random_policy(table, seed)
        assert evaluate(mixture, polish(mixture, policy)).cost == evaluate(table, polish(table, policy)).cost


def test_a_deep_policy_needs_no_recursion():
    problem = Problem([[5] * 1_500 + [0]], costs=0)
    chain = [Node(box, {"5": at + 1, "0": at + 1}) for at, box in enumerate(problem.boxes)]
    assert evaluate(problem, polish(problem, Policy([*chain, Node()]))).cost == 0


def test_polish_is_off_by_default():
    problem = Problem([[9, 9]], costs=5)
    both = Policy([Node("b0", {"9": 1}), Node("b1", {"9": 2}), Node()])
    assert [solve(problem, lambda _: both, **flag).cost for flag in ({}, {"polish": True})] == [19, 14]
