import re
from fractions import Fraction

import pytest

from boxwise import Mixture, Node, Policy, Problem, evaluate, solve
from boxwise.views.outline import outline, percent
from boxwise.views.shapes import outcomes_text
from boxwise.views.walk import Walk
from support.instances import KINDS, random_problem


def whole(policy, problem):
    return outline(Walk(policy, problem), 10**6, 10**6, width=10**6)


def holds(text, label, numeric):
    """Whether a reader would take this edge on seeing the label."""
    if text.startswith("any"):
        return True
    if not numeric:
        return label in text.split(", ")

    def number(word):
        return float(word) if word == "inf" else Fraction(word)

    ends = [part.split(" to ") for part in text.split(", ")]
    return any(number(end[0]) <= number(label) <= number(end[-1]) for end in ends)


@pytest.mark.parametrize("kind", KINDS)
def test_reading_the_outline_acts_as_the_policy_does(kind):
    for seed in range(25):
        problem = random_problem(kind, seed, scenarios=14, boxes=4)
        policy = solve(problem, "reference").policy
        root, costs = whole(policy, problem), evaluate(problem, policy).scenario_costs
        passing = {}
        for row in range(len(problem.masses)):
            step, node = root, policy.nodes[0]
            while True:
                passing.setdefault(step, []).append(row)
                assert step.box == node.box
                if node.box is None:
                    break
                label = problem.labels[problem.codes[row, problem.boxes.index(node.box)]]
                (step,) = [child for child in step.children if holds(child.outcomes, label, bool(problem.values))]
                node = policy.nodes[node.next[label]]
            if kind == "identify":
                assert re.match(rf"stop: it is {problem.scenarios[row]}\b", step.action)
            if kind == "threshold":
                paid = step.place.paid
                assert costs[row] == (paid + problem.threshold if "give up" in step.action else paid)
        mass = {step: sum(problem.weights[row] for row in rows) for step, rows in passing.items()}
        walk = Walk(policy, problem)
        for step in root.walk():
            assert all(child.chance == mass[child] / mass[step] for child in step.children)
            assert walk.expected_cost(step.place) * mass[step] == sum(
                problem.weights[row] * costs[row] for row in passing[step]
            )


@pytest.mark.parametrize("terms", [{}, {"kind": "threshold", "threshold": 9}, {"maximize": True}])
def test_a_mixture_has_the_outline_of_its_table(terms):
    first = [{0: "1/4", 30: "3/4"}, {5: "1/2", 20: "1/2"}, {2: 0.3, 12: 0.3, 50: 0.4}]
    mixture = Mixture(
        [first, [{30: 1}, {5: 0.1, 40: 0.9}, {2: 0.6, 50: 0.4}]], weights=[2, 1], costs=[1, 2, 1], **terms
    )
    policy = solve(mixture).policy

    def facts(problem):
        walk = Walk(policy, problem)
        return [(s.action, s.outcomes, s.chance, walk.expected_cost(s.place)) for s in whole(policy, problem).walk()]

    assert len(facts(mixture)) > 3
    assert facts(mixture) == facts(mixture.to_table())


def test_a_shared_graph_is_never_unfolded():
    depth = 1_500  # two unlike nodes a level, each leading to both of the next: a tree of 2**1500 leaves
    nodes = [
        Node(f"b{2 * level + side}", {"1": 2 * level + 2, "2": 2 * level + 3})
        for level in range(depth)
        for side in (0, 1)
    ]
    mixture = Mixture.independent([{1: 0.5, 2: 0.5}] * (2 * depth))
    walk = Walk(Policy([*nodes, Node(), Node()]), mixture)
    root = outline(walk, 16, 10)
    assert sum(not step.children for step in root.walk()) == 16
    assert {step.hidden for step in root.walk()} == {"", f"then up to {depth - 5:,} more boxes"}
    assert walk.expected_cost(root.place) == depth + 1 + Fraction(1, 2**depth)


def test_a_cycle_ends_at_the_depth():
    assert len(list(outline(Walk(Policy([Node("a", {"x": 1}), Node("b", {"x": 0})]), None), 9, 5).walk())) == 6


def test_the_least_likely_branches_fold_into_one():
    problem = Problem([[f"x{row}"] for row in range(50)], "identify", weights=range(1, 51))
    root = outline(Walk(solve(problem, "reference").policy, problem), 20, 5, branches=4)
    assert [child.outcomes for child in root.children] == ["x47", "x48", "x49", "47 other outcomes"]
    assert sum(child.chance for child in root.children) == 1


def test_long_lists_of_outcomes_say_what_they_leave_out():
    ordered = [str(number) for number in range(100)]
    assert outcomes_text(set(ordered[::2]), ordered, True, 36) == "0, 2, 4, 6, 8 and 45 more up to 98"
    assert outcomes_text(set(ordered[:4]), ordered, False) == "0, 1, 2, 3"


def test_a_chance_never_rounds_to_none_or_all():
    chances = [Fraction(1, 10**400), Fraction(1, 200), Fraction(1, 3), 1 - Fraction(1, 10**9), Fraction(1)]
    assert list(map(percent, chances)) == ["<0.01%", "0.5%", "33%", ">99%", "100%"]
