"""What a result says of its policy beside the cost: the answers, the boxes taken unopened, and the depths."""

import json
from collections import Counter
from fractions import Fraction

import pytest

from boxwise import InputError, Mixture, Node, Policy, Problem, evaluate, load_policy, save, solve, verify
from boxwise.auditing.policies import random_policy
from boxwise.model.endings import with_endings
from support.instances import KINDS, random_problem, random_raw, random_variant
from support.policies import routes


def leaf(policy, cells):
    """The stop that a raw row reaches, and what it has seen."""
    node, seen = policy.nodes[0], []
    while node.box is not None:
        seen.append(cells[int(node.box[1:])])
        node = policy.nodes[node.next[str(seen[-1])]]
    return node, tuple(seen)


@pytest.mark.parametrize("variants", ["", "classes"])
@pytest.mark.parametrize("method", ["search", "reference", "ec2"])
def test_a_saved_stop_names_all_that_reach_it(variants, method, tmp_path):
    for seed in range(25):
        raw = random_variant("identify", variants, seed)
        save(solve(raw.problem(), method), tmp_path / "result.json")
        policy, names = load_policy(tmp_path / "result.json"), raw.classes or [f"s{n}" for n in range(len(raw.rows))]
        ends = [leaf(policy, cells) for cells in raw.rows]
        for node, seen in ends:
            assert set(node.answer) == {name for name, end in zip(names, ends, strict=True) if end[1] == seen}


def test_a_saved_stop_takes_the_box_that_its_cost_counts_on(tmp_path):
    taken = 0
    for seed in range(60):
        raw = random_variant("pandora", "optional-inspection", seed)
        save(result := solve(raw.problem(), "reference"), tmp_path / "result.json")
        policy, paid = load_policy(tmp_path / "result.json"), 0
        for cells, weight in zip(raw.rows, raw.weights, strict=True):
            node, opened = policy.nodes[0], []
            while node.box is not None:
                opened.append(int(node.box[1:]))
                node = policy.nodes[node.next[str(cells[opened[-1]])]]
            assert node.take == "" or int(node.take[1:]) not in opened
            value = min(cells[box] for box in opened) if node.take == "" else cells[int(node.take[1:])]
            paid += weight * (value + sum(raw.costs[box] for box in opened))
            taken += node.take != ""
        assert Fraction(paid) / sum(raw.weights) == result.cost == result.lower_bound
    assert taken > 20


def test_answers_change_no_comparison_and_no_branch_is_lost():
    problem = Problem([["x", "p"], ["y", "p"]], "identify")
    mine = Policy([Node("b0", {"x": 1, "y": 1, "z": 2}), Node(), Node("b1", {"q": 1})])
    named = solve(problem, lambda _: mine).policy
    assert named == mine and named.nodes[1] == Node() and named.nodes[1].answer == ("s0",)
    assert named.nodes[named.nodes[0].next["z"]].box == "b1"
    assert named != Policy([Node("b0", {"x": 1, "y": 1}), Node()])
    assert Policy([Node(take="b0")]) != Policy([Node()])


def test_naming_keeps_the_cost_of_any_policy():
    for seed in range(30):
        policy = random_policy(problem := random_problem("identify", seed), seed)
        assert evaluate(problem, with_endings(problem, policy)) == evaluate(problem, policy)


def test_a_certificate_has_bare_stops_and_is_drawn_with_answers(tmp_path, cli):
    result = solve(Problem([[0, 0], [0, 1], [1, 0], [1, 1]], "identify"), certificate=(path := tmp_path / "c.json"))
    assert json.loads(path.read_text())["policy"]["nodes"][2:] == [{"stop": True}] and verify(path).optimal
    assert load_policy(path) == result.policy and "it is s3" in cli("draw", path).out


@pytest.mark.parametrize("ending", [{"answer": "fuse"}, {"answer": [1]}, {"take": 3}], ids=str)
def test_a_bad_ending_is_refused(ending):
    with pytest.raises(InputError, match="policy node 0"):
        Policy.from_json({"nodes": [{"stop": True, **ending}]})


@pytest.mark.parametrize("kind", KINDS)
def test_depths_are_those_of_the_rows(kind):
    for seed in range(30):
        raw = random_raw(kind, seed)
        result = solve(raw.problem(), "reference")
        depths = [len(leaf(result.policy, cells)[1]) for cells in raw.rows]
        chances = Counter()
        for depth, weight in zip(depths, raw.weights, strict=True):
            chances[depth] += Fraction(weight) / sum(raw.weights)
        assert list(result.depths.items()) == sorted(chances.items()) and result.worst_depth == max(depths)
        if len(set(raw.weights)) == 1:
            assert result.depth_counts == Counter(depths) and result.to_json()["total_depth"] == sum(depths)


def test_unequal_weights_have_no_total():
    document = solve(Problem([[0, 12], [25, 0]], weights=[3, 1], costs=[1, 2])).to_json()
    assert (document["worst_depth"], document["depths"]) == (2, {"1": "3/4", "2": "1/4"})
    assert not document.keys() & {"total_depth", "depth_counts"}


def test_a_mixture_has_the_depths_of_its_table():
    first = [{0: "1/4", 30: "3/4"}, {5: "1/2", 20: "1/2"}, {2: 0.3, 12: 0.3, 50: 0.4}]
    mixture = Mixture([first, [{30: 1}, {5: 0.1, 40: 0.9}, {2: 0.6, 50: 0.4}]], weights=[2, 1], costs=[1, 2, 1])
    result, table, chances = solve(mixture), mixture.to_table(), Counter()
    for route, weight in zip(routes(table, result.policy), table.weights, strict=True):
        chances[len(route)] += weight
    assert result.depths == chances and len(chances) == 3 and result.total_depth is None
