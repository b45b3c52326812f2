import random
from fractions import Fraction

import pytest

from boxwise import InfeasiblePolicy, Mixture, Node, Policy, evaluate
from support.mixtures import RawMixture, random_mixture


def random_policy(mixture, r):
    """Nodes shared at random, so that paths to a node differ; some policies are infeasible."""
    boxes = r.sample(mixture.boxes, len(mixture.boxes))
    boxes += r.choices(boxes, k=r.choice([0, 0, 2]))
    nodes = []
    for at, box in enumerate(boxes):
        labels = [label for label in mixture.labels if r.random() < 0.98]
        first = 0 if r.random() < 0.05 else at + 1
        nodes.append(Node(box, {label: r.randint(first, len(boxes)) for label in labels}))
    return Policy([*nodes, Node()])


def cost_or_none(problem, policy):
    try:
        return evaluate(problem, policy).cost
    except InfeasiblePolicy:
        return None


@pytest.mark.parametrize("kind", ["pandora", "threshold"])
def test_it_agrees_with_the_table_on_cost_and_feasibility(kind):
    feasible = []
    for seed in range(80):
        raw, r = random_mixture(kind, seed, boxes=4), random.Random(seed)
        mixture, table = raw.mixture(), raw.table().problem()
        for policy in [Policy([Node()]), *(random_policy(mixture, r) for _ in range(5))]:
            cost = cost_or_none(mixture, policy)
            assert cost == cost_or_none(table, policy)
            feasible.append(cost is not None)
    assert 50 < sum(feasible) < len(feasible) - 50


def test_each_component_has_its_own_cost():
    raw = random_mixture("threshold", 7, components=3, boxes=3)
    mixture = raw.mixture()
    policy = Policy([*(Node(b, dict.fromkeys(mixture.labels, i + 1)) for i, b in enumerate(mixture.boxes)), Node()])
    alone = [RawMixture(raw.kind, [boxes], [1], raw.costs, raw.threshold).table().problem() for boxes in raw.components]
    assert evaluate(mixture, policy).scenario_costs == tuple(evaluate(table, policy).cost for table in alone)


def test_a_chain_of_thousands_of_boxes_has_its_closed_form():
    count = 3_000
    mixture = Mixture.independent([{0: 0.5, 9: 0.5}] * count)
    policy = Policy([*(Node(box, {"0": count, "9": at + 1}) for at, box in enumerate(mixture.boxes)), Node()])
    assert evaluate(mixture, policy).cost == 2 + Fraction(7, 2**count)


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ([Node()], "stops before a finite value"),
        ([Node("b0", {"0": 1}), Node()], "'c1' the policy has no branch for '7' in box 'b0'"),
        ([Node("b0", {"0": 2, "7": 1}), Node("b0", {"0": 2, "7": 2}), Node()], "opens box 'b0' twice"),
        ([Node("b0", {"0": 1, "7": 0}), Node()], "cycle"),
        ([Node("b1", {"inf": 1}), Node()], "stops before a finite value"),
        ([Node("b9", {})], "no box"),
    ],
)
def test_an_infeasible_policy_is_refused_with_the_cause(nodes, message):
    with pytest.raises(InfeasiblePolicy, match=message):
        evaluate(Mixture([[{0: 1}, {"inf": 1}], [{0: 0.5, 7: 0.5}, {"inf": 1}]]), Policy(nodes))
