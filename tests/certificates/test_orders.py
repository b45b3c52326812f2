"""Certificates against a fixed order."""

import math
import subprocess
from itertools import permutations
from pathlib import Path

import pytest

import boxwise.certificates
from boxwise import solve
from support.brute_force import brute_force
from support.instances import VARIANT_CASES, random_variant

CASES = [("pandora", ()), ("threshold", ()), ("identify", ()), *VARIANT_CASES]
CHECKER = Path(boxwise.certificates.__file__).with_name("boxwise-checker")


@pytest.mark.parametrize(("kind", "variants"), CASES)
def test_the_certified_optimum_is_the_best_of_all_orders(kind, variants, tmp_path):
    for seed in range(10):
        raw = random_variant(kind, variants, seed)
        best = min(brute_force(raw, order=order) for order in permutations(range(len(raw.costs))))
        if best < math.inf:
            assert solve(raw.problem(), fixed_order=True, certificate=tmp_path / "proof").status == "optimal"
            run = subprocess.run([CHECKER, tmp_path / "proof"], capture_output=True, text=True, check=True)
            assert f"in order  at least {best}, at most {best}\n" in run.stdout
