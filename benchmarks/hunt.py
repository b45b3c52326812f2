"""The figures of docs/hunt.md.

python benchmarks/hunt.py random       # local search against random sampling, at equal trials
python benchmarks/hunt.py worst        # the stored worst cases, each certified afresh
python benchmarks/hunt.py worst --hunt # hunt again first, and store whatever is worse
python benchmarks/hunt.py exhaustive   # whole classes, and their time
"""

import argparse
import re
import statistics
import tempfile
import time
from fractions import Fraction
from pathlib import Path

from measure import print_row

import boxwise
from boxwise.certify.verification import verify
from boxwise.certify.writer import write_certificate
from boxwise.core.fields import KINDS
from boxwise.core.numbers import format_exact
from boxwise.experiments.baselines.storage import WORST_CASES, read_worst_cases, write_worst_cases
from boxwise.experiments.hunt import hunt
from boxwise.experiments.hunt.trials import GAP
from boxwise.io.instance_json import instance_from_json, instance_to_json

# A pipeline's inner instance grows with the weights and the costs, and a mixture's search with its boxes.
SMALL = {"scenarios": 5, "boxes": 4, "max_weight": 5, "max_cost": 5, "max_value": 40}
LIMITS = {"pipeline-greedy": SMALL, "pipeline-subexponential": SMALL, "mixture-dp": {"boxes": 3}}
LIMITS["mixture-phases"] = {"boxes": 3, "components": 2}
# These guarantees hold only for such instances, so each method gets a second hunt among them.
ASSUMING = {
    "tree-greedy": {"max_weight": 1, "max_cost": 1, "scenarios": 12, "outcomes": 6},
    "pair-splitting": {"max_weight": 1, "outcomes": 2},
    "subexponential": {"max_weight": 1, "max_cost": 1, "scenarios": 12, "outcomes": 3},
    "identify-to-cover": {"max_weight": 1},
    "pipeline-greedy": SMALL | {"max_cost": 1},
    "pipeline-subexponential": SMALL | {"max_cost": 1},
}


def quarries(only):
    found = [(method.name, kind) for method in boxwise.methods() if not method.exact for kind in method.problems]
    return [(name, kind) for name, kind in found + [(GAP, kind) for kind in KINDS] if not only or name in only]


def against_random(args):
    print_row("Method", "Problem", "Random: median", "Hunt: median", "Hunt worse", "Equal", "Milder", header=True)
    for name, kind in quarries(args.method):
        keywords = {"trials": args.trials or 500, "shrink": False, "jobs": 0} | LIMITS.get(name, {})
        drawn, hunted = (
            [hunt(name, kind, mode=mode, seed=seed, **keywords).ratio for seed in range(args.seeds)]
            for mode in ("random", "local")
        )
        signs = [(ours > theirs) - (ours < theirs) for ours, theirs in zip(hunted, drawn, strict=True)]
        medians = (f"{float(statistics.median(ratios)):.2f}" for ratios in (drawn, hunted))
        print_row(f"`{name}`", f"`{kind}`", *medians, *map(signs.count, (1, 0, -1)))


def hunt_worst(args):
    cases = {case["name"]: case for case in read_worst_cases()}
    for name, kind in quarries(args.method):
        variants = {"": LIMITS.get(name, {})} | ({"-restricted": ASSUMING[name]} if name in ASSUMING else {})
        for ending, limits in variants.items():
            keywords = {"method": name, "problem": kind, "trials": args.trials or 3_000, "seed": args.seed} | limits
            found, key = hunt(**keywords, jobs=0), f"worst-{name}-{kind}{ending}"
            if key not in cases or found.ratio > Fraction(cases[key]["ratio"]):
                ratio, instance = format_exact(found.ratio), instance_to_json(found.problem)
                cases[key] = {"name": key, "hunt": keywords, "ratio": ratio, "instance": instance}
                write_worst_cases(cases.values(), WORST_CASES)


def worst_cases(args):
    if args.hunt:
        hunt_worst(args)
    guarantees = {method.name: method for method in boxwise.methods()}
    heading = "Method", "Problem", "Only", "Size", "Certified ratio", "To fixed order", "Guarantee"
    print_row(*heading, header=True)
    for case in read_worst_cases():
        problem, name = instance_from_json(case["instance"]), case["hunt"]["method"]
        result = boxwise.solve(problem, fixed_order=True) if name == GAP else boxwise.solve(problem, name, threads=1)
        with tempfile.TemporaryDirectory() as folder:
            write_certificate(problem, result.policy, proof := Path(folder, "proof.json"), threads=1)
            least, most = verify(proof, problem).ratio
        assert least == most, case["name"]
        method, to_fixed, guarantee = guarantees.get(name), "", ""
        if method:
            guarantee = re.sub(r"(?<![a-z-])a(?![a-z])", "α", method.guarantee)
        if method and method.against == "fixed-order":
            to_fixed = f"{float(result.cost / boxwise.solve(problem, fixed_order=True).cost):.3f}"
            guarantee += ", to fixed order"
        only = [
            text for key, text in (("max_weight", "uniform"), ("max_cost", "unit costs")) if case["hunt"].get(key) == 1
        ]
        only += ["binary"] * (case["hunt"].get("outcomes") == 2)
        size = f"{len(problem.masses)} × {len(problem.boxes)}"
        print_row(f"`{name}`", f"`{problem.kind}`", ", ".join(only), size, f"{float(least):.3f}", to_fixed, guarantee)


def in_order(problem):
    return boxwise.grow_policy(problem, lambda state: len(state.opened))


def exhaustive(args):
    heading = "Method", "Problem", "Rows", "Symmetries", "Instances", "Tried", "Worst ratio", "CPU seconds"
    print_row(*heading, header=True)
    classes = [("tree-greedy", "identify"), ("ranking", "cover"), ("weitzman-full", "pandora"), (GAP, "identify")]
    runs = [*((method, kind, {}) for method, kind in classes), (in_order, "identify", {"assume": "rows"})]
    for method, kind, more in [*runs, (in_order, "identify", {"scenarios": 4})]:
        start = time.process_time()
        found = hunt(method, kind, mode="exhaustive", jobs=0, **more)
        name, seconds = "your own" if callable(method) else f"`{method}`", f"{time.process_time() - start:.1f}"
        symmetries = (", ".join(found.coverage.symmetries) or "none") + ", assumed" * bool(found.coverage.assumed)
        counts = (f"{count:,}" for count in (found.coverage.instances, found.trials))
        print_row(name, f"`{kind}`", found.space.rows, symmetries, *counts, format_exact(found.ratio), seconds)


if __name__ == "__main__":
    tables = {"random": against_random, "worst": worst_cases, "exhaustive": exhaustive}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("table", choices=tables)
    parser.add_argument("--method", action="append", help="only this method; may be repeated")
    parser.add_argument("--trials", type=int, help="default: 500 for random, 3000 for worst --hunt")
    parser.add_argument("--seeds", type=int, default=3, help="for random: how many")
    parser.add_argument("--seed", type=int, default=0, help="for worst --hunt")
    parser.add_argument("--hunt", action="store_true")
    arguments = parser.parse_args()
    tables[arguments.table](arguments)
