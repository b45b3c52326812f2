"""The comparison with the release allows additions, and nothing else."""

from fractions import Fraction
from types import SimpleNamespace

import pytest
from release.recording import losses, record


def thing(**changes):
    members = {"cost": Fraction(3, 2), "exact": True, "seconds": 0.1, "options": ["a", "b"], "rows": [{"x": 1}]}
    members |= {"call": lambda first, second=2, *, third=3, **options: None} | changes
    return SimpleNamespace(**{name: value for name, value in members.items() if value is not None})


ADDITIONS = {
    "an attribute": {"more": 1},
    "a key": {"rows": [{"x": 1, "y": 2}]},
    "an option": {"options": ["c", "a", "b"]},
    "another time": {"seconds": 9.0},
    "explicit keywords": {"call": lambda first, second=2, *, depth=None, third=3: None},
    "a default and a position": {"call": lambda first=1, second=2, third=3: None},
}
BREAKS = {
    "a value": {"cost": Fraction(5, 2)},
    "a float for a fraction": {"cost": 1.5},
    "a number for a truth": {"exact": 1},
    "a lost attribute": {"seconds": None},
    "a lost key": {"rows": [{}]},
    "another row": {"rows": [{"x": 1}, {"x": 1}]},
    "a lost option": {"options": ["a"]},
    "a renamed parameter": {"call": lambda one, second=2, *, third=3: None},
    "a moved parameter": {"call": lambda first, new=0, second=2, *, third=3: None},
    "a lost position": {"call": lambda first, *, second=2, third=3: None},
    "a lost keyword": {"call": lambda first, /, second=2, *, third=3: None},
    "a default": {"call": lambda first, second=2, *, third=4: None},
    "a needed parameter": {"call": lambda first, second=2, *, third=3, new: None},
}


@pytest.mark.parametrize("change", [*ADDITIONS, *BREAKS])
def test_only_a_break_is_a_loss(change):
    found = list(losses(record(thing(), set()), thing(**(ADDITIONS | BREAKS)[change])))
    assert bool(found) == (change in BREAKS), found
