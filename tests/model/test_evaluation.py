from fractions import Fraction

import pytest

from boxwise import InfeasiblePolicy, InputError, Node, Policy, Problem, evaluate
from boxwise.model.policy import PolicyBuilder

ADAPTIVE = Policy([Node("b0", {"0": 1, "25": 2}), Node(), Node("b1", {"7": 1})])
FIRST_ONLY = Policy([Node("b0", dict.fromkeys(["0", "25", "*", "x", "inf"], 1)), Node()])


@pytest.mark.parametrize(
    ("options", "costs"),
    [
        ({}, (1, 10)),
        ({"kind": "threshold", "threshold": 5}, (1, 8)),
        ({"kind": "threshold", "threshold": 7}, (1, 3)),
        ({"kind": "identify"}, (1, 3)),
        ({"maximize": True}, (26, 3)),
    ],
)
def test_costs_worked_by_hand(options, costs):
    found = evaluate(Problem([[0, 12], [25, 7]], weights=[3, 1], costs=[1, 2], **options), ADAPTIVE)
    assert (found.scenario_costs, found.cost) == (costs, Fraction(3 * costs[0] + costs[1], 4))


def test_only_threshold_may_stop_at_once():
    assert evaluate(Problem([[0]], "threshold", threshold=4), Policy([Node()])).cost == 4
    with pytest.raises(InfeasiblePolicy, match="stops before a finite value"):
        evaluate(Problem([[0]]), Policy([Node()]))


@pytest.mark.parametrize(
    ("problem", "policy", "message"),
    [
        (Problem([[0, 1], ["inf", 1]]), FIRST_ONLY, "'s1' the policy stops before a finite value"),
        (Problem([["*", "x"], ["x", "*"]], "cover"), FIRST_ONLY, "'s1' the policy stops before it is covered"),
        (Problem([["x", 0], ["x", 1]], "identify"), FIRST_ONLY, "stops while 's0' is still possible"),
        (Problem([[3, 1]]), ADAPTIVE, "no branch for '3' in box 'b0'"),
        (Problem([[0]]), ADAPTIVE, "opens 'b1', which is no box"),
        (Problem([[0]]), Policy([Node("b0", {"0": 0})]), "opens box 'b0' twice"),
    ],
)
def test_infeasible_policies(problem, policy, message):
    with pytest.raises(InfeasiblePolicy, match=message):
        evaluate(problem, policy)


def test_a_policy_thousands_deep():
    depth, builder = 3_000, PolicyBuilder()
    handle = builder.STOP
    for box in range(depth):
        handle = builder.open(f"b{box}", {"1": handle})
    assert evaluate(Problem([[1] * depth]), builder.finish(handle)).cost == depth + 1


def test_the_builder_shares_equal_subtrees_and_puts_the_root_first():
    builder = PolicyBuilder()
    left, right = (builder.open("b", {"0": builder.STOP}) for _ in range(2))
    policy = builder.finish(builder.open("a", {"0": left, "1": right}))
    assert policy == Policy([Node("a", {"0": 1, "1": 1}), Node("b", {"0": 2}), Node()])
    assert Policy.from_json(policy.to_json()) == policy


@pytest.mark.parametrize(
    "nodes",
    [None, [], [3], [{}], [{"stop": False}], [{"open": "a"}], [{"stop": True, "open": "a", "next": {}}]]
    + [[{"open": "a", "next": {"0": child}}] for child in (1, -1, "0", False)],
)
def test_malformed_policies(nodes):
    with pytest.raises(InputError):
        Policy.from_json({"nodes": nodes})
