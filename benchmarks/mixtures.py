"""The mixtures of docs/performance.md: `python benchmarks/mixtures.py [SEEDS]`.

Each case runs `boxwise solve --json` on seeded instances, and its row shows the slowest of them.
"""

import json
import random
import sys
import tempfile
from fractions import Fraction
from functools import partial
from pathlib import Path

from measure import BOXWISE, measure, print_row

from boxwise import Mixture, save

TIME_LIMIT = 60


def spread(r, values, mass=1):
    counts = [r.randint(1, 9) for _ in values]
    return {value: mass * Fraction(count, sum(counts)) for value, count in zip(values, counts, strict=True)}


def seldom_zero(r, others):
    zero = Fraction(r.randint(1, 15), 100)
    return {0: zero} | spread(r, others, 1 - zero)


def own_values(r, boxes):
    supports = [r.sample(range(100), 3) for _ in range(boxes)]
    return Mixture([[spread(r, s) for s in supports] for _ in range(3)], costs=[r.randint(1, 5) for _ in supports])


def shared_values(r, boxes):
    components = [[spread(r, [0, 10, 40]) for _ in range(boxes)] for _ in range(3)]
    return Mixture(components, costs=[r.randint(1, 3) for _ in range(boxes)])


def rare_zeros(r, boxes):
    return Mixture([[seldom_zero(r, [50, 100]) for _ in range(boxes)] for _ in range(3)])


def two_kinds(r, boxes, lean=None):
    """Each component has its own better kind. With `lean`, the values that do not cover tell them far apart."""

    def box(zero, component):
        chance = Fraction(r.randint(1, 9), 10) if lean is None else (lean, 1 - lean)[component]
        return {0: zero, 200: (1 - zero) * chance, 300: (1 - zero) * (1 - chance)}

    half, components = boxes // 2, []
    for j in range(2):
        zeros = Fraction(r.randint(6, 12), 100), Fraction(r.randint(1, 4), 100)
        components.append([box(zeros[j], j)] * half + [box(zeros[1 - j], j)] * half)
    return Mixture(components, "threshold", threshold=100, costs=[1] * half + [Fraction(3, 2)] * half)


def faint_kinds(_, boxes):
    """One instance, whatever the seed. Three values do not cover, and each says little about the component."""

    def box(percent, *counts):
        zero = Fraction(percent, 100)
        return {0: zero} | {200 + place: (1 - zero) * count / sum(counts) for place, count in enumerate(counts)}

    kinds = (box(10, 5, 3, 2), box(4, 3, 5, 3)), (box(3, 4, 3, 4), box(11, 4, 3, 6))
    return Mixture([[a] * (boxes // 2) + [b] * (boxes // 2) for a, b in kinds], "threshold", threshold=100)


def independent(r, boxes, values):
    """Nearly all values are distinct, and every box can be dearer than any index, so the policy is large."""
    supports = [[*r.sample(range(10**6), values - 1), 10**6 + r.randrange(10**6)] for _ in range(boxes)]
    return Mixture.independent([spread(r, s) for s in supports], costs=[r.randint(1, 1_000) for _ in supports])


def four_values(r, boxes, **variant):
    distributions = [spread(r, r.sample(range(100), 4)) for _ in range(boxes)]
    return Mixture.independent(distributions, costs=[r.randint(1, 10) for _ in distributions], **variant)


def deep(r, boxes, **variant):
    """Cheap boxes that seldom hold 0, so that policies go deep, and many boxes could serve as the one to take."""
    return Mixture.independent([seldom_zero(r, [50, 100]) for _ in range(boxes)], **variant)


far_apart = partial(two_kinds, lean=Fraction(19, 20))
DP = ("mixture-dp", "--beta", "1/2")
CASES = [
    ("3 components, each box with 3 values of its own", own_values, (10, 20), ("search",)),
    ("3 components, values 0, 10, 40", shared_values, (10, 14), ("search",)),
    ("3 components, values 0 (rare), 50, 100", rare_zeros, (10, 12), ("search",)),
    ("the same", rare_zeros, (10,), ("mixture-phases",)),
    ("2 components, two kinds of box, 3 values, `threshold`", two_kinds, (48, 72), ("search",)),
    ("the same", two_kinds, (48,), DP),
    ("the same with ε near 0.8", far_apart, (48,), ("search",)),
    ("the same", far_apart, (48, 400), DP),
    ("2 components hard to tell apart, two kinds, 4 values, `threshold`", faint_kinds, (48,), ("search",)),
    ("independent, 3 values a box", partial(independent, values=3), (1_000,), ("weitzman",)),
    ("independent, 10 values a box", partial(independent, values=10), (1_000,), ("weitzman",)),
    ("independent, 4 values, optional inspection", partial(four_values, optional_inspection=True), (100,), ("search",)),
    ("the same with 0 (rare), 50, 100", partial(deep, optional_inspection=True), (50,), ("search",)),
    ("independent, 4 values, at most 5 boxes", partial(four_values, max_depth=5), (100,), ("search",)),
]


def run_case(path, make, boxes, method, seed):
    save(make(random.Random(seed), boxes), path)
    run = measure([*BOXWISE, "solve", path, "--json", "--time-limit", TIME_LIMIT, "--method", *method])
    if run.code:
        raise SystemExit(f"the command failed on seed {seed} of {make}")
    result = json.loads(run.output)
    details = result["details"]
    counts = details.get("states"), details.get("eliminations"), len(result["policy"]["nodes"])
    stopped_by = result.get("stopped_by") or details.get("stopped_by")
    return run.cpu_seconds, run.peak_mb, f"stopped: {stopped_by}" if stopped_by else result["status"], counts


def main(seeds=3):
    columns = "Instance", "Boxes", "Method", "Status", "CPU seconds", "Peak MB", "States", "Eliminations", "Nodes"
    print_row(*columns, header=True)
    with tempfile.TemporaryDirectory() as folder:
        for name, make, sizes, method in CASES:
            for boxes in sizes:
                runs = (run_case(Path(folder, "mixture.json"), make, boxes, method, seed) for seed in range(seeds))
                seconds, peak_mb, status, counts = max(runs, key=lambda run: run[0])
                shown = ("" if count is None else f"{count:,}" for count in counts)
                print_row(name, f"{boxes:,}", f"`{method[0]}`", status, f"{seconds:.1f}", f"{peak_mb:.0f}", *shown)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
