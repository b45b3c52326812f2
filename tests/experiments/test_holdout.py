"""Scoring on new rows, against a walk written from the stated rule."""

import math
import random
import statistics
from fractions import Fraction

import pytest

from boxwise import InfeasiblePolicy, InputError, Mixture, Node, Policy, Problem, evaluate, load, solve
from boxwise.experiments.holdout.fitting import holdout, split_rows
from boxwise.experiments.holdout.memorisation import memorisation_warning
from boxwise.experiments.holdout.scoring import score
from boxwise.model.coarsening import choose_coarsening
from support.instances import KINDS, TRAVEL, random_problem, random_raw

pytestmark = pytest.mark.usefixtures("clock")


def by_the_rule(raw, row, policy, rule):
    """One row's cost, and whether it met an outcome with no branch."""
    opened, node, strayed = [], policy.nodes[0], False

    def price():
        seen = [row[box] for box in opened]
        if raw.kind == "cover":
            return 0 if "*" in seen else math.inf
        best = min(seen, default=math.inf)
        return best if raw.kind == "pandora" else 0 if best <= raw.threshold else raw.threshold

    while node is not None and node.box is not None and not (strayed and price() == 0):
        opened.append(int(node.box[1:]))
        value = row[opened[-1]]
        if str(value) in node.next:
            node = policy.nodes[node.next[str(value)]]
            continue
        strayed, known = True, {}
        if rule == "nearest" and raw.kind != "cover":
            known = {math.inf if key == "inf" else Fraction(key): child for key, child in node.next.items()}
        side = [x for x in known if raw.threshold is None or (x <= raw.threshold) == (value <= raw.threshold)]
        node = policy.nodes[known[min(side, key=lambda x: (abs(x - value), -x))]] if side else None
    while price() == math.inf:
        opened.append(min(set(range(len(row))) - set(opened), key=lambda box: (raw.costs[box], box)))
    return sum(raw.costs[box] for box in opened) + price(), strayed


@pytest.mark.parametrize("rule", ["nearest", "stop"])
@pytest.mark.parametrize("kind", ["pandora", "threshold", "cover"])
def test_new_rows_cost_what_the_rule_says(kind, rule):
    strays = 0
    for seed in range(60):
        raw = random_raw(kind, seed, 14, 4)
        whole = Problem(raw.rows, kind, weights=raw.weights, costs=raw.costs, threshold=raw.threshold, merge=False)
        policy = solve(whole.restrict(range(4)).merged(), "reference").policy
        costs, strayed = zip(*(by_the_rule(raw, row, policy, rule) for row in raw.rows), strict=True)
        found = score(whole, policy, unseen=rule)
        assert (found.scenario_costs, found.unseen) == (costs, {row for row in range(14) if strayed[row]})
        assert found.cost == sum(w * cost for w, cost in zip(whole.weights, costs, strict=True))
        strays += sum(strayed)
    assert strays > 50


@pytest.mark.parametrize("kind", KINDS)
def test_on_its_own_rows_a_policy_costs_what_the_evaluator_says(kind):
    for seed in range(10):
        result = solve(problem := random_problem(kind, seed), "reference")
        found = score(problem, result.policy, unseen="error")
        assert (found.cost, found.unseen) == (result.cost, set())


def test_new_hypotheses_are_told_apart_by_the_cheapest_test_that_can():
    rows = [["a", 0, 0, 0], ["b", 0, 0, 0], ["a", 0, 1, 1], ["c", 1, 1, 1]]
    policy = Policy([Node("b0", {"a": 1, "b": 1}), Node()])
    found = score(Problem(rows, "identify", costs=[1, 1, 5, 3]), policy)
    assert (found.scenario_costs, found.unseen_names) == ((4, 1, 4, 1), ["s0", "s2", "s3"])


def test_the_rule_repairs_no_policy_that_is_wrong_by_itself():
    for policy in (Policy([Node()]), Policy([Node("b0", {"1": 0})]), Policy([Node("b9", {"1": 1}), Node()])):
        with pytest.raises(InfeasiblePolicy):
            score(Problem([[1]]), policy)
    with pytest.raises(InfeasiblePolicy, match="no branch for '1'"):
        score(Problem([[1]]), Policy([Node("b0", {"2": 1}), Node()]), unseen="error")


def test_a_mixture():
    policy = Policy([Node("b0", {"0": 1, "30": 2}), Node(), Node("b1", {"5": 1})])
    known = Mixture.independent([{0: 0.5, 30: 0.5}, {5: 1}])
    assert score(known, policy).cost == evaluate(known, policy).cost == 4
    found = score(Mixture.independent([{0: 0.75, 28: 0.25}, {6: 1}]), policy)
    assert (found.cost, found.unseen_probability) == (Fraction(3 + 8, 4), Fraction(1, 4))


@pytest.mark.parametrize("options", [(20, None), (None, 3)])
@pytest.mark.parametrize("threshold", [None, 65])
def test_the_nearest_rule_repeats_rounding_and_binning_unasked(options, threshold):
    problem = load(TRAVEL, threshold and "threshold", threshold=threshold, cost=2, merge=False)
    coarsening = choose_coarsening(problem, *options)
    policy = solve(coarsening.apply(problem), "reference").policy
    told, untold = score(problem, policy, coarsening=coarsening, unseen="error"), score(problem, policy)
    assert told.scenario_costs == untold.scenario_costs and untold.unseen and not told.unseen


def test_the_split_is_fixed_by_its_seed():
    assert split_rows(10, Fraction(3, 10), 0) == ([0, 1, 2, 4, 6, 8, 9], [3, 5, 7])
    assert split_rows(10, Fraction(3, 10), 1) != split_rows(10, Fraction(3, 10), 0)
    assert [len(split_rows(3, Fraction(share, 100), 0)[1]) for share in (1, 99)] == [1, 2]


def noise(rows):
    r = random.Random(0)
    return Problem([[r.randrange(10**6) for _ in range(5)] for _ in range(rows)], costs=30_000, merge=False)


def test_memorising_noise_looks_good_on_the_training_rows_only():
    problem = noise(120)
    exact, binned = (holdout(problem, 0.5, [], bins=bins, threads=1)["optimum"] for bins in (None, 3))
    assert exact.training.cost == exact.result.cost < binned.training.cost
    assert exact.held_out.cost > max(binned.held_out.cost, Fraction(5, 4) * exact.training.cost)
    assert len(exact.held_out.unseen) == 60 and not exact.training.unseen
    deviation = statistics.stdev(exact.held_out.scenario_costs)
    assert float(exact.held_out.standard_error) == pytest.approx(deviation / math.sqrt(60))


def test_held_out_rows_have_no_say_in_the_bins_or_the_policy():
    rows, held = noise(30).rows(), split_rows(30, Fraction(3, 10), 0)[1]
    other = [[3 * value for value in row] if index in held else row for index, row in enumerate(rows)]
    first, second = (holdout(Problem(r, costs=9_000), methods=[], bins=3, threads=1)["optimum"] for r in (rows, other))
    assert first.result.policy == second.result.policy and first.held_out.cost < second.held_out.cost


@pytest.mark.parametrize("kind", KINDS)
def test_every_problem_can_be_held_out(kind):
    found = holdout(random_problem(kind, 1, 12, 4), threads=1)
    assert len(found.trials) > 2 and all(trial.training.cost == trial.result.cost for trial in found.trials)


def test_what_cannot_be_held_out():
    for problem, options in (
        (Mixture.independent([{0: 1}]), {}),
        (Problem([[1]]), {}),
        *((noise(4), bad) for bad in ({"share": 0}, {"share": 30}, {"seed": -1}, {"unseen": "guess"})),
    ):
        with pytest.raises(InputError):
            holdout(problem, **options)


def test_memorisation_is_reported_for_measurements_only():
    r = random.Random(0)
    decimals = [[f"{r.random():.4f}" for _ in range(3)] for _ in range(50)]
    for problem in (load(TRAVEL), Problem(decimals), Problem(decimals, "identify")):
        assert "memorises" in memorisation_warning(problem)
    game = [["*" if secret == guess else r.randrange(243) for guess in range(40)] for secret in range(40)]
    levels = [[r.choice([0, 12, 25, 40]) for _ in range(9)] for _ in range(12)]
    for problem in (Problem(game, "cover"), Problem(levels), noise(6), load(TRAVEL, round_to=10)):
        assert memorisation_warning(problem) is None
    assert memorisation_warning(Mixture.independent([{0: 1}])) is None
