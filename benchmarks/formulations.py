"""The two programmes for min-sum set cover, side by side: `python benchmarks/formulations.py --help`."""

import argparse
import json
import math
import resource
import sys
from fractions import Fraction

from measure import measure, print_row

from boxwise import Problem, Result, generate, relaxation_bound, solve

FORMULATIONS = ("time-indexed", "ordering")
RELAXATION = "relaxation"
SEARCH_SECONDS = 10  # a gap is to the best policy that the search finds in this time


def instance(size: list[int], seed: int) -> Problem:
    """`boxwise generate min-sum` with these scenarios, boxes and largest cost."""
    return generate("min-sum", scenarios=size[0], boxes=size[1], max_cost=size[2], seed=seed)


def run_case(size: list[int], seed: int, formulation: str, solver: str, seconds: int) -> None:
    """Print the optimum if it is proved, or the relaxation's bound. The limit is on CPU time."""
    resource.setrlimit(resource.RLIMIT_CPU, (seconds, seconds))  # a solver inherits it
    problem = instance(size, seed)
    if solver == RELAXATION:
        print(relaxation_bound(problem, formulation=formulation))
    elif (result := solve(problem, "ilp", formulation=formulation, solver=solver, threads=1)).status == "optimal":
        print(result.cost)


def cell(size: list[int], formulation: str, solver: str, args: argparse.Namespace, searches: list[Result]) -> str:
    """The range of CPU times over the seeds, and for the relaxation its widest gap. It stops at a failure."""
    times, gaps = [], []
    for seed, search in enumerate(searches):
        case = json.dumps([size, seed, formulation, solver, args.seconds])
        run = measure([sys.executable, __file__, "--case", case], 20 * args.seconds + 10, quiet=True)
        if not run.output or run.cpu_seconds > args.seconds:
            return f"over {args.seconds} s"
        times.append(run.cpu_seconds)
        gaps.append(1 - (value := Fraction(run.output)) / search.cost)
        if value > search.cost or (value < search.lower_bound and solver != RELAXATION):
            sys.exit(f"the programme and the search disagree on {case}")
    span = " to ".join(dict.fromkeys(f"{seconds:.1f}" for seconds in (min(times), max(times))))
    return f"{span} s" + f", gap {math.ceil(1000 * max(gaps)) / 10}%" * (solver == RELAXATION)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--sizes", nargs="+", default=["100,20,3"], metavar="SCENARIOS,BOXES,MAX_COST")
    parser.add_argument("--seeds", type=int, default=3, help="the number of instances of each size")
    parser.add_argument("--seconds", type=int, default=60, help="CPU seconds for one instance")
    parser.add_argument("--solvers", nargs="+", default=[RELAXATION, "cpsat", "scip", "highs", "cbc"])
    parser.add_argument("--formulations", nargs="+", default=FORMULATIONS, choices=FORMULATIONS)
    parser.add_argument("--case", help=argparse.SUPPRESS)
    args = parser.parse_args()
    if args.case:
        run_case(*json.loads(args.case))
        return
    print_row("Size", "Costs up to", "Programme", *args.solvers, header=True)
    for size in ([*map(int, text.split(","))] for text in args.sizes):
        searches = [solve(instance(size, seed), threads=1, time_limit=SEARCH_SECONDS) for seed in range(args.seeds)]
        for formulation in args.formulations:
            cells = (cell(size, formulation, solver, args, searches) for solver in args.solvers)
            print_row(f"{size[0]}×{size[1]}", size[2], formulation, *cells)


if __name__ == "__main__":
    main()
