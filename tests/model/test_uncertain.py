"""Uncertain cells in the evaluator and in `grow_policy`, and that nothing takes them as certain."""

import random
from fractions import Fraction

import pytest

import boxwise
from boxwise import InfeasiblePolicy, Node, NotApplicable, Policy, Problem, evaluate, grow_policy, methods, solve
from boxwise.approx.ec2 import ec2
from boxwise.reductions import IdentifyToCover
from support.uncertain import cost_by_specimens, random_uncertain

TREES = [["0", "0", "1"], ["1", "0", "0"], ["?", "1", "1"], ["0", "1", "0"]]


def random_policy(r, boxes):
    """Nodes are shared freely. Some run in circles, lack a branch or stop too soon."""
    count = r.randint(1, 7)
    order = sorted(r.choices(range(boxes), k=count)) if r.random() < 0.5 else list(range(boxes))
    nodes = []
    for at, box in enumerate(order):
        later = [node for node in range(at + 1, len(order) + 1) if node == len(order) or order[node] != box]
        targets = range(len(order) + 1) if r.random() < 0.05 else later[: r.choice([1, 1, 2])]
        nodes.append(Node(f"b{box}", {label: r.choice(targets) for label in "abcd?" if r.random() < 0.99}))
    return Policy([*nodes, Node()])


@pytest.mark.parametrize("variants", ["", "classes", "classes max-depth"])
def test_the_evaluator_agrees_with_walking_every_specimen(variants):
    verdicts = []
    for seed in range(200):
        raw = random_uncertain(seed, variants)
        policy = random_policy(random.Random(seed), len(raw.costs))
        try:
            cost = evaluate(raw.problem(), policy).cost
        except InfeasiblePolicy:
            cost = None
        assert cost == cost_by_specimens(raw, policy), seed
        verdicts.append(cost is None)
    assert 20 < sum(verdicts) < 180


def test_no_row_is_expanded():
    """The first row has 2^200 specimens, and the policy as many paths."""
    problem = Problem([["?"] * 200, ["0"] * 200, ["1"] * 200], unknown="?")
    chain = Policy([*(Node(f"b{box}", {"0": box + 1, "1": box + 1}) for box in range(200)), Node()])
    assert evaluate(problem, chain).cost == 200
    assert solve(problem).cost == 1


def test_a_policy_may_stop_where_the_expanded_table_with_classes_could_not():
    """A `1` would rule the first row out, but no box does so for sure."""
    assert solve(Problem([["0"], ["0/1"]], either="/")).policy.nodes == (Node(),)
    assert solve(Problem([["0"], ["0"], ["1"]], "identify", classes=["p", "q", "q"])).cost == 1


@pytest.mark.parametrize("variants", ["", "classes"])
def test_a_leaf_names_all_that_can_reach_it(variants):
    for seed in range(25):
        raw = random_uncertain(seed, variants)
        nodes, found = solve(raw.problem()).policy.nodes, {}
        for row, way, _ in raw.specimens():
            at = 0
            while nodes[at].box is not None:
                at = nodes[at].next[way[int(nodes[at].box[1:])]]
            found.setdefault(at, set()).add(raw.classes[row] if raw.classes else f"s{row}")
        assert all(set(nodes[at].answer) == names for at, names in found.items())


def test_a_rule_of_ones_own_sees_the_chances():
    problem, seen = Problem(TREES, unknown="?"), {}

    def in_order(state):
        seen[tuple(state.rows.tolist())] = problem.chances(state.rows, state.opened)
        return len(state.opened)

    policy = grow_policy(problem, in_order)
    assert seen[1, 2] == [Fraction(2, 3), Fraction(1, 3)]
    assert evaluate(problem, policy).scenario_costs == (2, 2, Fraction(5, 2), 3)


def test_ec2_opens_the_box_that_cuts_most_by_the_definition():
    for seed in range(60):
        raw = random_uncertain(seed, "classes" * (seed % 2), weight_bits=70 * (seed % 7 == 0))
        raw.costs, rows = [1] * len(raw.costs), range(len(raw.rows))
        if len(raw.problem().masses) < len(rows):
            continue  # equal rows count as one
        edges = [(s, t) for s in rows for t in rows if not raw.may_stop([s, t])]
        gains = [
            sum(
                chance * raw.weights[s] * raw.weights[t]
                for _, way, chance in raw.specimens()
                for s, t in edges
                if way[box] not in raw.possible(s, box) & raw.possible(t, box)
            )
            for box in range(len(raw.costs))
        ]
        policy = ec2(raw.problem())
        assert policy.nodes[0].box == (f"b{gains.index(max(gains))}" if edges else None)
        assert cost_by_specimens(raw, policy) is not None


@pytest.mark.parametrize("method", [m.name for m in methods() if m.name not in ("search", "reference", "ec2")])
def test_every_other_method_says_that_it_does_not_apply(method):
    with pytest.raises(NotApplicable):
        solve(Problem(TREES, unknown="?"), method)


@pytest.mark.parametrize(
    "call",
    [
        lambda problem, _: problem.codes,
        lambda problem, _: solve(problem, fixed_order=True),
        lambda problem, path: solve(problem, fixed_order=True, certificate=path),
        lambda problem, _: boxwise.explain(problem),
        lambda problem, _: boxwise.holdout(problem),
        lambda problem, _: IdentifyToCover(problem),
    ],
)
def test_nothing_takes_the_cells_as_certain(call, tmp_path):
    with pytest.raises(NotApplicable, match="uncertain cells"):
        call(Problem(TREES * 3, unknown="?"), tmp_path / "proof.json")


def test_polish_stops_as_soon_as_it_may():
    problem = Problem(TREES, unknown="?")
    chain = Policy([*(Node(f"b{box}", {"0": box + 1, "1": box + 1}) for box in range(3)), Node()])
    assert solve(problem, lambda _: chain, polish=True).cost == Fraction(19, 8)


def test_export_says_what_does_not_apply(tmp_path):
    with pytest.raises(NotApplicable, match="an integer programme does not apply"):
        boxwise.export_model(Problem(TREES, unknown="?"), tmp_path / "m.lp")
