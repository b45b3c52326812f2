"""Greedy rules for `cover` and `threshold`. Giving up counts as one more box: it costs T and covers everything."""

import numpy as np

from boxwise.approx.splits import Parts, Splitter, Wholes, cheapest_covers, require_kind
from boxwise.model.completion import chain_of
from boxwise.model.growth import State, grow_policy
from boxwise.model.haste import give_up_if_late
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.variants import MAX_DEPTH


def ranking(problem: Problem) -> Policy:
    """Adaptive submodular ranking: the most mass covered plus mass outside the most numerous part, per cost.

    Guarantee: O(log m).
    Time: O(n·m·log m) a level of its tree.
    Source: Navidi, Kambadur and Nagarajan.

    >>> ranking(Problem([["*", "x"], ["y", "*"], ["y", "*"]], "cover")).nodes[0].box
    'b1'
    """
    require_kind(problem, "adaptive submodular ranking", "cover", "threshold", variants=[MAX_DEPTH])
    splitter, cheapest = Splitter(problem), cheapest_covers(problem)

    def gain(parts: Parts) -> Wholes:
        most_numerous = parts.counts == parts.largest(parts.counts)[parts.boxes]
        covered = parts.total(parts.masses * (parts.codes < problem.covering))
        gains: Wholes = parts.mass - parts.largest(parts.masses * most_numerous) + covered
        return gains

    def choose(state: State) -> int | None:
        if len(state.rows) == 1:
            box = cheapest[state.rows[0]]
            return None if box is None or _giving_up_wins(problem, box, 1, 1) else box
        gains = splitter.gains(state.rows, gain)
        box, mass = splitter.best(gains), int(splitter.masses[state.rows].sum())
        return None if box is None or _giving_up_wins(problem, box, int(gains[box]), mass) else box

    return grow_policy(problem, choose)


def set_cover_greedy(problem: Problem) -> Policy:
    """One order, blind to feedback: the most uncovered mass per cost.

    Guarantee: 4 against the fixed-order optimum for `cover`, and so 8 for `threshold`.
    Time: O(n·m), and O(n + m) more for each box of the order.
    Source: Feige, Lovász and Tetali; with costs, Munagala et al.
    """
    require_kind(problem, "the set cover greedy", "cover", "threshold")
    splitter, covers = Splitter(problem), problem.codes < problem.covering
    gains = np.array([splitter.masses[column].sum() for column in covers.T], dtype=splitter.masses.dtype)
    rows, order = np.arange(len(covers)), []
    while problem.threshold != 0 and (box := splitter.best(gains)) is not None:
        if _giving_up_wins(problem, box, int(gains[box]), int(splitter.masses[rows].sum())):
            break
        give_up_if_late()
        shown = problem.codes[rows, box]
        order.append(box)
        for row in rows[shown < problem.covering].tolist():
            gains[covers[row]] -= problem.masses[row]
        rows = rows[shown >= problem.covering]
    return chain_of(problem, order)


def _giving_up_wins(problem: Problem, box: int, gain: int, mass: int) -> bool:
    return problem.threshold is not None and mass * problem.costs[box] > gain * problem.threshold
