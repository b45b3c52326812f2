from fractions import Fraction
from itertools import pairwise

from boxwise import Mixture, evaluate, solve
from support.mixtures import random_mixture, seldom_zero


def checked_run(mixture, **options):
    """The result, after checking what the analysis needs of every phase."""
    result = solve(mixture, "mixture-phases", **options)
    phases = result.details["phases"]
    for phase in phases:
        assert phase["covered_share"] >= Fraction(4, 5) and phase["most_paid"] <= 2 * phase["threshold"]
        assert phase["failed_threshold"] is None or phase["threshold"] <= phase["failed_threshold"] * Fraction(17, 16)
    assert all(b["reached_mass"] == a["reached_mass"] * (1 - a["covered_share"]) for a, b in pairwise(phases))
    assert (phases[0]["reached_mass"], phases[-1]["covered_share"]) == (1, 1)
    assert result.cost <= sum(phase["reached_mass"] * phase["most_paid"] for phase in phases)
    best = solve(mixture).cost
    assert best <= result.cost <= Fraction(result.details["guaranteed_ratio"]) * best
    return result


def test_every_phase_covers_its_share_within_its_budget():
    counts = []
    for seed in range(80):
        raw = random_mixture("pandora", seed)
        result = checked_run(raw.mixture())
        assert evaluate(raw.table().problem(), result.policy).cost == result.cost
        counts.append(len(result.details["phases"]))
    assert max(counts) >= 3


def test_the_first_phase_leaves_what_the_table_says():
    raw = seldom_zero("pandora", 2, 2, 5)
    result, table = checked_run(raw.mixture()), raw.table().problem()
    first, costs = result.details["phases"][0], evaluate(table, result.policy).scenario_costs
    cheap = sum(weight for weight, cost in zip(table.weights, costs, strict=True) if cost <= first["most_paid"])
    assert cheap >= first["covered_share"]


def test_it_holds_where_the_oracle_eliminates():
    def box(zero, lean):
        return {0: zero, 200: (1 - zero) * lean, 300: (1 - zero) * (1 - lean)}

    boxes = box(Fraction(1, 10), Fraction(49, 50)), box(Fraction(1, 12), Fraction(1, 50))
    assert checked_run(Mixture([[one] * 22 for one in boxes], costs=2), beta=5).details["eliminations"] > 0


def test_polishing_never_hurts():
    for seed in range(15):
        mixture = random_mixture("pandora", seed).mixture()
        assert solve(mixture, "mixture-phases", polish=True).cost <= solve(mixture, "mixture-phases").cost


def test_a_stopped_run_claims_no_guarantee():
    result = solve(seldom_zero("pandora", 1, 3, 8).mixture(), "mixture-phases", time_limit=0)
    assert result.details["stopped_by"] == "time limit" and "guaranteed_ratio" not in result.details
