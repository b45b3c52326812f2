"""The optimum over whole histories, from the definitions: no memo, no merging, no pruning."""

import math
from fractions import Fraction


def stopping_cost(raw, history, possible):
    seen = [value for _, value in history]
    if raw.kind == "pandora":
        return min(seen, default=math.inf)
    if raw.kind == "threshold":
        return 0 if any(value <= raw.threshold for value in seen) else raw.threshold
    if raw.kind == "cover":
        return 0 if "*" in seen else math.inf
    return 0 if len({tuple(raw.rows[s]) for s in possible}) == 1 else math.inf


def brute_force(raw, history=()):
    possible = [s for s, row in enumerate(raw.rows) if all(row[box] == value for box, value in history)]
    chance = Fraction(sum(raw.weights[s] for s in possible)) / sum(raw.weights)
    price = stopping_cost(raw, history, possible)
    options = [math.inf if price == math.inf else chance * price]
    for box in set(range(len(raw.costs))) - {box for box, _ in history}:
        outcomes = {raw.rows[s][box] for s in possible}
        options.append(chance * raw.costs[box] + sum(brute_force(raw, (*history, (box, v))) for v in outcomes))
    return min(options)
