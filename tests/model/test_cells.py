import random
from fractions import Fraction

import numpy as np
import pytest

from boxwise import InputError, Problem
from boxwise.model.cells import Cells, rank_values
from boxwise.model.numbers import INF


def test_ranking_is_exact_where_floats_tie_or_overflow():
    tiny, huge = Fraction(1, 10**40), Fraction(10**400)
    pool = [1 + tiny, Fraction(1), 1 - tiny, huge, huge + 1, -huge, -huge - 1, INF, Fraction(0), 1 / huge]
    for seed in range(30):
        values = dict(enumerate(random.Random(seed).choices(pool, k=seed + 1)))
        distinct, places = rank_values(values)
        assert distinct == sorted(set(values.values()))
        assert {key: distinct[place] for key, place in places.items()} == values


@pytest.mark.parametrize("digits", [3, 17, 30])
@pytest.mark.parametrize("maximize", [False, True])
def test_many_decimals_agree_with_fractions(digits, maximize):
    r = random.Random(digits)
    texts = [f"{r.randrange(500)}.{r.randrange(10 ** r.randint(1, digits))}" for _ in range(1500)]
    rows = [[text, r.choice(["0", "007", "2.50", "2.5"])] for text in texts]
    quick = Problem(rows, maximize=maximize)
    slow = Problem([list(map(Fraction, row)) for row in rows], maximize=maximize)
    assert (quick.values, quick.labels, quick.rows()) == (slow.values, slow.labels, slow.rows())
    with pytest.raises(InputError, match=r"row 1501 .*'b0': '1\\n2' is not a number"):
        Problem([*rows, ["1\n2", "0"]])


def test_symbols_may_repeat_and_unused_ones_are_not_read():
    problem = Problem(Cells(np.array([[3, 1], [1, 2]]), ["junk", "2", "2.0", "1/2"]))
    assert (problem.labels, problem.codes.tolist()) == (("1/2", "2"), [[0, 1], [1, 1]])


@pytest.mark.parametrize(("count", "size"), [(256, 1), (257, 2), (65_537, 4)])
def test_codes_are_as_narrow_as_they_can_be(count, size):
    problem = Problem(np.arange(count).reshape(1, -1) if count < 1000 else [list(map(str, range(count)))])
    assert problem.codes.itemsize == size and problem.codes[0].tolist() == list(range(count))
