import random
from fractions import Fraction

import pytest

from boxwise import InputError, Problem
from boxwise.model.coarsening import Coarsening, binning, choose_coarsening, rounding
from boxwise.model.numbers import INF


def column(problem):
    return [row[0] for row in problem.rows()]


def test_rounding_sends_ties_up_keeps_inf_and_merges():
    coarse = rounding(10).apply(Problem([[4, 1], [5, 1], [14.9, 2], ["inf", 1]]))
    assert (coarse.rows(), coarse.members[1]) == ([[0, 0], [10, 0], [INF, 0]], ("s1", "s2"))


def test_rounding_never_crosses_the_threshold():
    problem = Problem([[9], [10], [10.1], [16], [17], [18]], "threshold", threshold=10)
    assert column(rounding(10).apply(problem, merge=False)) == [10, 10, 20, 20, 20, 20]
    assert column(rounding(10).apply(problem.with_threshold(17), merge=False)) == [10, 10, 10, 10, 10, 20]


def test_rewards_are_rounded_as_written():
    coarse = rounding(10).apply(Problem([[-14], [23]], maximize=True))
    assert (coarse.ceiling, coarse.labels) == (20, ("20", "-10"))


def test_only_labels_that_are_numbers_are_rounded():
    problem = Problem([["0.26", "*"], ["0.31", "*"], ["*", "none"]], "cover")
    assert rounding(0.1).apply(problem).rows() == [["0.3", "*"], ["*", "none"]]


def test_bins_are_weighted_medians_of_equal_slices():
    rows = [[value, value % 2] for value in range(1, 10)]
    assert binning(Problem(rows), 3).levels == {"b0": [2, 5, 8], "b1": [0, 1]}
    assert binning(Problem(rows, weights=[9] + [1] * 8), 1).levels["b0"] == [1]
    assert binning(Problem(rows, "threshold", threshold=1), 1).levels["b0"] == [1, 5]


@pytest.mark.parametrize("seed", range(30))
def test_every_cell_goes_to_its_nearest_level_on_its_side(seed):
    r = random.Random(seed)
    rows = [[Fraction(r.randrange(120), 2) for _ in range(3)] for _ in range(40)]
    threshold = r.choice([None, r.randrange(60)])
    problem = Problem(rows, "pandora" if threshold is None else "threshold", threshold=threshold, merge=False)
    fitted = choose_coarsening(problem, *r.choice([(7, None), (None, r.randint(1, 6))]))
    assert Coarsening.from_json(fitted.to_json()) == fitted
    for row, coarse in zip(rows, fitted.apply(problem, merge=False).rows(), strict=True):
        for box, value, found in zip(problem.boxes, row, coarse, strict=True):
            levels = range(0, 99, 7) if fitted.step else fitted.levels[box]
            side = [x for x in levels if threshold is None or (x <= threshold) == (value <= threshold)]
            assert found == min(side, key=lambda level, value=value: (abs(level - value), -level))


@pytest.mark.parametrize("options", [(0, None), (-1, None), ("x", None), (None, 0), (None, 1.5), (1, 1)])
def test_bad_steps_and_counts(options):
    with pytest.raises(InputError, match=r"--round|--bins"):
        choose_coarsening(Problem([[1]]), *options)
