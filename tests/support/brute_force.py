"""The optimum over whole histories, from the definitions: no memo, no merging, no pruning."""

import math
from fractions import Fraction


def stopping_cost(raw, history, possible):
    seen = [value for _, value in history]
    if raw.optional_inspection:
        mass = sum(raw.weights[s] for s in possible)
        columns = [[raw.rows[s][box] for s in possible] for box in range(len(raw.costs))]
        finite = [column for column in columns if math.inf not in column]
        totals = [sum(raw.weights[s] * value for s, value in zip(possible, column, strict=True)) for column in finite]
        return Fraction(min(totals)) / mass if totals else math.inf
    if raw.kind == "pandora":
        return min(seen, default=math.inf)
    if raw.kind == "threshold":
        return 0 if any(value <= raw.threshold for value in seen) else raw.threshold
    if raw.kind == "cover":
        return 0 if "*" in seen else math.inf
    classes = raw.classes or range(len(raw.rows))
    apart = any(classes[s] != classes[t] and raw.rows[s] != raw.rows[t] for s in possible for t in possible)
    return math.inf if apart else 0


def brute_force(raw, history=(), order=None, first=None):
    """With `order`, the boxes open in that order. `first` lists the first box to open; an empty list stops at once."""
    possible = [s for s, row in enumerate(raw.rows) if all(row[box] == value for box, value in history)]
    chance = Fraction(sum(raw.weights[s] for s in possible)) / sum(raw.weights)
    price = stopping_cost(raw, history, possible)
    options = [math.inf if price == math.inf or first else chance * price]
    allowed = range(len(raw.costs)) if order is None else order[len(history) :][:1]
    if len(history) == raw.max_depth:
        return options[0]
    for box in set(allowed if first is None else first) - {box for box, _ in history}:
        after = [brute_force(raw, (*history, (box, value)), order) for value in {raw.rows[s][box] for s in possible}]
        options.append(chance * raw.costs[box] + sum(after))
    return min(options)
