import random
from functools import cache
from itertools import combinations, permutations, product

import pytest

from boxwise import InputError, Problem, TooLarge, grow_policy, methods, solve
from boxwise.experiments.hunt.exhaustive import SYMMETRIES, TinyClass, sound_symmetries
from boxwise.experiments.hunt.moves import sample
from boxwise.experiments.hunt.running import hunt
from boxwise.experiments.hunt.space import make_space
from boxwise.experiments.hunt.trials import make_contest
from support.brute_force import brute_force
from support.hunts import HERE, in_order, raw_of

pytestmark = pytest.mark.usefixtures("clock")


def worst_of_all(method, kind, letters, height, width, weights=(1,), costs=(1,), repeats=False):
    """Every table, written out, against the brute-force optimum."""
    optimum = cache(lambda rows, prices: brute_force(raw_of(build(*zip(*rows, strict=True), prices))))

    def build(rows, masses, prices):
        return Problem(rows, kind, weights=masses, costs=prices)

    ratios = []
    for rows in product(product(letters, repeat=width), repeat=height):
        if (repeats or len(set(rows)) == height) and (kind != "cover" or all("*" in row for row in rows)):
            for masses, prices in product(product(weights, repeat=height), product(costs, repeat=width)):
                best = optimum(tuple(sorted(zip(rows, masses, strict=True))), prices)
                ratios.append(solve(build(rows, masses, prices), method).cost / best if best else 1)
    return max(ratios)


def by_first_row(problem):
    """Minds the order of the rows, the labels and the order of the boxes."""
    odd = problem.rows()[:2] == [["1", "0", "1"], ["0", "1", "1"]]
    return in_order(problem) if odd else solve(problem, threads=1).policy


@pytest.mark.parametrize(
    ("method", "kind", "letters", "size", "limits"),
    [
        ("ranking", "cover", "*1", (4, 3), {}),
        ("ranking", "cover", "*12", (3, 2), {"costs": (1, 2)}),
        ("tree-greedy", "identify", "01", (3, 2), {"weights": (1, 2), "costs": (1, 2)}),
        ("phases", "pandora", (0, 10), (3, 2), {"repeats": True}),
        (by_first_row, "identify", "01", (3, 3), {}),
    ],
)
def test_the_worst_ratio_is_that_of_every_table_written_out(method, kind, letters, size, limits):
    most = {"max_weight": max(limits.get("weights", [1])), "max_cost": max(limits.get("costs", [1]))}
    sizes = {"scenarios": size[0], "boxes": size[1], "outcomes": len(letters), "repeats": limits.get("repeats")}
    found = hunt(method, kind, mode="exhaustive", **sizes, **most, **HERE)
    assert found.coverage.by_size[size] == worst_of_all(method, kind, letters, *size, **limits)
    assert found.ratio == max(found.coverage.by_size.values())
    assert found.ratio == solve(found.problem, method).cost / brute_force(raw_of(found.problem))
    assert found.coverage.complete and "the worst in the class" in str(found)


def test_a_false_assumption_misses_the_worst_and_is_named():
    keywords = {"mode": "exhaustive", "scenarios": 3, "boxes": 3, **HERE}
    honest, assuming = (hunt(by_first_row, "identify", assume=assume, **keywords) for assume in (None, "rows"))
    assert honest.trials == honest.coverage.instances and honest.ratio > assuming.ratio == 1
    assert "if the symmetry of rows holds" in str(assuming)


def orbit(rows, symmetries, labels):
    width = len(rows[0])
    swaps = [dict(zip(labels, order, strict=True)) for order in permutations(labels)]
    for relabel in product(swaps if "labels" in symmetries else [{}], repeat=width):
        for boxes in permutations(range(width)) if "boxes" in symmetries else [range(width)]:
            moved = tuple(tuple(relabel[box].get(row[box], row[box]) for box in boxes) for row in rows)
            yield from permutations(moved) if "rows" in symmetries else [moved]


@pytest.mark.parametrize("symmetries", [some for n in range(4) for some in combinations(SYMMETRIES, n)])
@pytest.mark.parametrize(("kind", "outcomes", "boxes", "repeats"), [("identify", 2, 3, True), ("cover", 3, 2, False)])
def test_the_tables_tried_reach_every_table_by_their_symmetries(symmetries, kind, outcomes, boxes, repeats):
    space = make_space(kind, True, scenarios=3, boxes=boxes, outcomes=outcomes, repeats=repeats)
    tiny, tried, scanned = TinyClass(space, frozenset(symmetries), 10**6), [], 0
    for batch in tiny.batches():
        scanned += batch.scanned
        while not batch.done:
            tried.append(batch.propose().rows)
    everything = {
        rows
        for height, width in product(range(1, 4), range(1, boxes + 1))
        for rows in product(product(range(outcomes), repeat=width), repeat=height)
        if (repeats or len(set(rows)) == height) and (kind != "cover" or all(0 in row for row in rows))
    }
    labels = range(kind == "cover", outcomes)
    assert {image for rows in tried for image in orbit(rows, symmetries, labels)} == everything
    assert (tiny.size, tiny.scanned, len(set(tried))) == (len(everything), scanned, len(tried))


@pytest.mark.parametrize("method", [m for m in methods() if m.run and not m.exact], ids=lambda method: method.name)
def test_a_method_is_blind_to_the_symmetries_claimed_for_it(method):
    rng, claimed = random.Random(0), sound_symmetries(make_contest(method, None, 0, {}))
    assert "boxes" not in claimed
    for kind, trial in product(method.problems if claimed else (), range(25)):
        numeric = {"max_value": 6} if kind in ("pandora", "threshold") else {}
        space = make_space(kind, scenarios=6, boxes=4, outcomes=3, max_weight=1, max_cost=2, repeats=True, **numeric)
        candidate = sample(space, rng)
        rows = rng.sample(candidate.rows, 6) if "rows" in claimed else candidate.rows
        if "labels" in claimed and not numeric:
            swaps = [(0, *rng.sample((1, 2), 2)) if kind == "cover" else rng.sample(range(3), 3) for _ in range(4)]
            rows = [tuple(swap[cell] for swap, cell in zip(swaps, row, strict=True)) for row in rows]
        problems = map(space.build, (candidate, candidate._replace(rows=tuple(rows))))
        assert len({solve(problem, method, polish=trial % 2).cost for problem in problems}) == 1


def test_an_exact_oracle_or_your_own_takes_the_symmetries_away():
    for oracle in ("search", "threshold-to-cover", in_order):
        assert not sound_symmetries(make_contest("phases", None, 0, {"oracle": oracle}))


def test_the_order_of_the_boxes_matters_to_a_greedy_rule():
    rows = [list(row) for row in ("*1*", "**1", "11*", "1*1")]
    costs = {solve(Problem([row[::step] for row in rows], "cover"), "set-cover-greedy").cost for step in (1, -1)}
    assert len(costs) == 2


def test_a_class_that_is_too_large_is_refused_with_its_size():
    with pytest.raises(TooLarge, match=r"has 580,324 instances.*limit of 1,000"):
        hunt(in_order, "identify", mode="exhaustive", trials=1_000, **HERE)
    with pytest.raises(InputError, match="--assume rows"):
        hunt(in_order, "identify", mode="exhaustive", scenarios=8, **HERE)


def test_the_first_instance_that_breaks_a_method_ends_the_hunt():
    found = hunt(lambda problem: grow_policy(problem, lambda _: 0), "identify", mode="exhaustive", **HERE)
    assert found.failure.status == "infeasible" and not found.coverage.complete
