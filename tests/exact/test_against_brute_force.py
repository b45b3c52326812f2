import pytest

from boxwise import solve
from support.brute_force import brute_force
from support.instances import KINDS, random_raw


@pytest.mark.parametrize("method", ["reference", "search"])
@pytest.mark.parametrize("kind", KINDS)
def test_optimum_equals_brute_force(kind, method):
    for seed in range(150):
        raw = random_raw(kind, seed)
        result = solve(raw.problem(), method)
        assert (result.status, result.cost) == ("optimal", brute_force(raw)), seed
