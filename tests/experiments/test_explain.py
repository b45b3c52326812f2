import math
from fractions import Fraction

import pytest

from boxwise import Mixture, solve
from boxwise.experiments.explain.moves import explain
from boxwise.model.budget import Budget
from support.brute_force import brute_force, stopping_cost
from support.instances import KINDS, TRAVEL, Raw, random_raw


def true_costs(raw):
    costs = {
        f"b{box}": cost + sum(brute_force(raw, ((box, value),)) for value in {row[box] for row in raw.rows})
        for box, cost in enumerate(raw.costs)
    }
    price = stopping_cost(raw, (), range(len(raw.rows)))
    return costs if price == math.inf else costs | {None: price}


@pytest.mark.parametrize("kind", KINDS)
def test_each_first_move_costs_what_brute_force_says(kind):
    for seed in range(30):
        raw = random_raw(kind, seed, weight_bits=140 * (seed % 10 == 0))
        method = (
            "search" if seed % 2 else {"pandora": "weitzman-partial", "identify": "elimination"}.get(kind, "ranking")
        )
        moves = explain(solve(raw.problem(), method, threads=1), threads=1).moves
        assert {move.box: move.cost for move in moves} == true_costs(raw)
        assert [move.cost for move in moves] == sorted(move.cost for move in moves)


@pytest.mark.parametrize("kind", KINDS)
def test_a_stop_at_any_moment_leaves_true_intervals(kind, monkeypatch):
    raw = random_raw(kind, 4, scenarios=8, boxes=4)
    result, truth, open_ended = solve(raw.problem(), time_limit=0), true_costs(raw), 0
    for polls in (*range(20), *range(20, 400, 13)):
        clock = iter(range(polls, 0, -1))
        monkeypatch.setattr(Budget, "remaining", lambda _, clock=clock: next(clock, 0))
        explanation = explain(result, threads=1)
        assert all(move.lower_bound <= truth[move.box] <= move.upper_bound for move in explanation.moves)
        if any(move.cost is None for move in explanation.moves):
            open_ended += 1
            assert "The time limit stopped the search" in str(explanation)
    assert open_ended


@pytest.mark.parametrize("terms", [{}, {"kind": "threshold", "threshold": 9}, {"maximize": True}])
def test_a_mixture_agrees_with_brute_force_on_its_table(terms):
    twin = {5: "1/2", 20: "1/2"}
    components = [[{0: "1/4", 30: "3/4"}, twin, twin, {2: 0.3, 50: 0.7}], [{30: 1}, twin, twin, {2: 0.6, 50: 0.4}]]
    mixture = Mixture(components, weights=[2, 1], costs=[1, 1, 3, 2], **terms)
    table = mixture.to_table()
    truth = true_costs(Raw(table.kind, table.rows(), list(table.weights), list(table.costs), table.threshold))
    assert {move.box: move.cost for move in explain(mixture).moves} == truth


def test_the_command(cli):
    document = cli("solve", TRAVEL, "--cost", 5, "--explain", "--json").json
    assert document["format"] == "boxwise-result/1" and document["cost"] == "1301/14"
    moves = document["first_moves"]
    assert moves[0] == {"open": "car", "cost": "1301/14", "lower_bound": "1301/14", "upper_bound": "1301/14"}
    text = cli("solve", TRAVEL, "--cost", 5, "--explain").out
    assert all(f"open {move['open']}" in text and move["cost"] in text for move in moves)
    rewards = cli("solve", TRAVEL, "--maximize", "--explain", "--json").json
    assert max(Fraction(move["reward"]) for move in rewards["first_moves"]) == Fraction(rewards["reward"])
    refused = cli("solve", TRAVEL, "--explain", "--fixed-order")
    assert refused.code == 2 and "--fixed-order" in refused.err
