"""Bounds from neighbouring posteriors, for states in which two components are possible.

A policy's total is linear in the posterior, so the optimum is concave in it: it lies above each chord between
lower bounds, and below each policy's line. Where a chord meets a line, that policy is optimal.
"""

from bisect import bisect_left
from math import inf, log
from typing import NamedTuple

from boxwise.exact.mixture.states import Branch, State, StateSpace


class Line(NamedTuple):
    """The total, in each of the two components, of the optimal policy of the state `owner`."""

    first: int
    second: int
    owner: State


class _Point(NamedTuple):
    first: int  # the two components' weights
    second: int
    bound: int
    line: Line | None


class Hulls:
    """For states that differ only in their posterior, the concave hull of the bounds proved so far."""

    def __init__(self, space: StateSpace) -> None:
        self.lines: dict[State, Line] = {}  # of every solved state with two possible components
        self.bytes = 0
        self._space = space
        self._hulls: dict[object, tuple[list[float], list[_Point]]] = {}

    def estimate(self, state: State) -> tuple[int, Line | None]:
        """A lower bound on the state's total, and the better line of its two neighbours, if either has one."""
        left, best, weights, evidence = state
        if (pair := _pair(weights)) is None or (hull := self._hulls.get((left, best, pair, evidence))) is None:
            return 0, None
        first, second = weights[pair[0]], weights[pair[1]]
        at = bisect_left(hull[0], log(first) - log(second))
        low, high = hull[1][at - 1], hull[1][at]
        line, other = low.line, high.line
        if line is None or (other and first * (other.first - line.first) < second * (line.second - other.second)):
            line = other
        return _chord(low, high, first, second), line

    def total(self, state: State, line: Line) -> int:
        """What the line's policy costs in this state."""
        first, second = filter(None, state[2])
        return first * line.first + second * line.second

    def trace(self, state: State, box: int | None, branches: list[Branch]) -> Line | None:
        """The line of a state that has just been solved by this choice, if it has two possible components."""
        left, best, weights, _ = state
        if (pair := _pair(weights)) is None:
            return None
        space = self._space
        first = second = space.denominator(left) * (best if box is None else space.scaled.costs[box])
        if box is not None:
            children = {code: child for code, _, child in branches}
            for code, price, counts in space.outcomes[box]:
                if not price:
                    continue
                if code in children and (line := self.lines.get(children[code])):
                    first += counts[pair[0]] * line.first
                    second += counts[pair[1]] * line.second
                else:
                    revealed = space.revealed(left ^ 1 << box, min(price, best))
                    first += counts[pair[0]] * revealed[pair[0]]
                    second += counts[pair[1]] * revealed[pair[1]]
        return Line(first, second, state)

    def add(self, state: State, bound: int, line: Line | None) -> None:
        """Record a lower bound on a state, with its line if it is solved."""
        left, best, weights, evidence = state
        if (pair := _pair(weights)) is None:
            return
        if line:
            self.lines[state] = line
        if (hull := self._hulls.get(key := (left, best, pair, evidence))) is None:
            revealed = self._space.revealed(left, best)
            corners = [_Point(0, 1, revealed[pair[1]], None), _Point(1, 0, revealed[pair[0]], None)]
            hull = self._hulls[key] = [-inf, inf], corners
            self.bytes += 700 + bound.bit_length() // 4
        (odds, points), point = hull, _Point(weights[pair[0]], weights[pair[1]], bound, line)
        # Floats only find the place. Each chord checks in whole numbers that its ends lie on either side.
        at = bisect_left(odds, own := log(point.first) - log(point.second))
        if line is None and bound <= _chord(points[at - 1], points[at], point.first, point.second):
            return
        start = end = at
        while start > 1 and _is_redundant(points[start - 2], points[start - 1], point):
            start -= 1
        while end + 1 < len(points) and _is_redundant(point, points[end], points[end + 1]):
            end += 1
        odds[start:end], points[start:end] = [own], [point]
        self.bytes += (1 + start - end) * 130 + (220 + bound.bit_length() // 4 if line else 0)


def _pair(weights: tuple[int, ...]) -> tuple[int, ...] | None:
    if len(weights) - weights.count(0) != 2:
        return None
    return (0, 1) if len(weights) == 2 else tuple(j for j, weight in enumerate(weights) if weight)


def _chord(low: _Point, high: _Point, first: int, second: int) -> int:
    """The bound at this posterior as a sum of multiples of the two points, or 0 if it is not between them."""
    of_low, of_high = high.first * second - first * high.second, first * low.second - low.first * second
    whole = high.first * low.second - low.first * high.second
    if of_low < 0 or of_high < 0 or whole <= 0:
        return 0
    return -(-(of_low * low.bound + of_high * high.bound) // whole)


def _is_redundant(low: _Point, point: _Point, high: _Point) -> bool:
    return point.line is None and point.bound <= _chord(low, high, point.first, point.second)
