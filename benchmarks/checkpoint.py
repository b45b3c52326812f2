"""What a checkpoint costs: the work that is lost by stopping, and the CPU time to save a large memo.

python benchmarks/checkpoint.py [--millions 20]
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np

import boxwise
from boxwise.exact.search.keeper import Keeper
from boxwise.exact.search.kernel import KernelSearcher
from boxwise.model.budget import Budget
from boxwise.model.scaling import scale_problem

_RUNS = 4


def lost_work(problem: boxwise.Problem, path: Path) -> None:
    whole = boxwise.solve(problem, threads=1)
    runs: list[boxwise.Result] = []
    while not runs or runs[-1].status != "optimal":
        runs.append(boxwise.solve(problem, threads=1, checkpoint=path, time_limit=whole.seconds / _RUNS + 0.5))
    assert runs[-1].cost == whole.cost
    states = sum(run.details["states"] for run in runs)
    print(f"{whole.details['states']:,} states in one run, and {states:,} in {len(runs)}")


def large_memo(problem: boxwise.Problem, path: Path, millions: int) -> None:
    """Made-up states of 8 to 15 rows with the bound 1 fill a memo far sooner than a search does."""
    budget, random = Budget(memory_limit=8000), np.random.default_rng(0)
    kernel = KernelSearcher(problem, scale_problem(problem), budget, frozenset()).kernel
    for million in range(millions):
        size = 8 + million % 8
        rows = random.integers(1, len(problem.masses) // 16, (10**6, size)).cumsum(axis=1).astype("<u2")
        heads = np.tile(np.array([0, size, 1, 0, 1], np.uint8), (10**6, 1))
        kernel.read_records(np.hstack([heads, rows.view(np.uint8)]).tobytes())
    keeper = Keeper(problem, False, budget, path, None)
    keeper.attach(kernel.read_records, kernel.write_records)
    began = time.process_time()
    keeper.save()
    print(f"{millions} million states: {path.stat().st_size / 2**20:.0f} MB in {time.process_time() - began:.1f} s")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--millions", type=int, default=20)
    args, problem = parser.parse_args(), boxwise.generate("prices", scenarios=800, boxes=30)
    with tempfile.TemporaryDirectory() as folder:
        large_memo(problem, Path(folder) / "large", args.millions)
        lost_work(problem, Path(folder) / "stopped")


if __name__ == "__main__":
    main()
