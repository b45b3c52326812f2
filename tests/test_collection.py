"""Parallel workers each collect the tests, and pytest refuses to run unless all of them find the same."""

import os
import subprocess
import sys
from pathlib import Path

# gzip and zip files, and so workbooks, take their time stamps from `time.time`.
COLLECT = """
import sys, time
import pytest

real = time.time
time.time = lambda: real() + int(sys.argv[1])
sys.exit(pytest.main(["--collect-only", "--quiet", "--assert=plain", "-p", "no:cacheprovider"]))
"""


def collected(hash_seed, seconds_later):
    done = subprocess.run(
        [sys.executable, "-c", COLLECT, str(seconds_later)],
        cwd=Path(__file__).parents[1],
        env=os.environ | {"PYTHONHASHSEED": str(hash_seed)},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return [line for line in done.stdout.splitlines() if "::" in line]


def test_the_tests_and_their_order_depend_on_neither_the_clock_nor_hashes():
    first, second = collected(hash_seed=1, seconds_later=0), collected(hash_seed=2, seconds_later=40_000_000)
    assert first and set(first) ^ set(second) == set()
    assert first == second
