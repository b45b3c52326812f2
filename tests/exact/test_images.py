"""The rule `images`, on tables that every renaming of their boxes keeps."""

import random
from itertools import combinations, permutations

import pytest

from boxwise import Problem, solve
from support.certificates import certified
from support.kernel import in_python, needs_kernel

pytestmark = needs_kernel

DEEP = ["clairvoyant", "counting", "twins"]  # without these, so small a table is searched far enough down


def sorting(items):
    pairs = list(combinations(range(items), 2))
    return Problem([[order[a] < order[b] for a, b in pairs] for order in permutations(range(items))], "identify")


def renamings(kind, seed, **variants):
    """Every order of the cells of two rows. With classes, the two rows are the classes."""
    r = random.Random(f"renamings {kind} {seed}")
    first, second = [0, 8, 9, 9, 15], [0, *r.choices([8, 9, 15, 20], k=3), 20]
    by_row = {order: number for number, row in enumerate((first, second)) for order in permutations(row)}
    rows = [[cell or "*" for cell in row] if kind == "cover" else row for row in by_row]
    weights = r.randint(1, 5), r.randint(1, 5)
    if variants.pop("classes", False):
        variants["classes"] = list(by_row.values())
    threshold = 7 if kind == "threshold" else None
    masses = [weights[number] for number in by_row.values()]
    return Problem(rows, kind, weights=masses, costs=r.randint(1, 2), threshold=threshold, **variants)


# The least external path lengths of OEIS A117627.
@pytest.mark.parametrize(("items", "total"), [(5, 832), (6, 6896)])
def test_sorting_matches_the_published_total(items, total):
    assert solve(sorting(items), without="counting", threads=1).total_depth == total


@pytest.mark.parametrize(
    ("kind", "variants"),
    [
        *((kind, {}) for kind in ("pandora", "threshold", "cover", "identify")),
        ("pandora", {"max_depth": 3}),
        ("pandora", {"optional_inspection": True}),
        ("identify", {"classes": True}),
    ],
)
def test_images_save_states_and_keep_the_optimum(kind, variants, tmp_path):
    saved = 0
    for seed in range(2):
        problem = renamings(kind, seed, **variants)
        result = solve(problem, without=DEEP, threads=1)
        plain = solve(problem, without=[*DEEP, "images"], threads=1)
        assert result.cost == result.lower_bound == plain.cost == in_python(problem).lower_bound
        saved += plain.details["states"] - result.details["states"]
        assert certified(problem, tmp_path / "proof")[1].optimal
    assert saved > 0


def test_a_proof_has_steps_by_images(tmp_path):
    assert certified(renamings("pandora", 0), path := tmp_path / "proof.json")[1].optimal
    assert '"via"' in path.read_text()
