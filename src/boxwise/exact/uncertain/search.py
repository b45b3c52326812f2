"""The branch and bound with uncertain cells. Beams lower the best total, and rising cuts raise its bound."""

import heapq
import math
import sys
from collections.abc import Iterable
from contextlib import suppress
from typing import Final

from boxwise.exact.uncertain.states import Move, Space, State
from boxwise.exact.uncertain.survey import Survey
from boxwise.model.budget import Budget
from boxwise.model.collector import collector_paused
from boxwise.model.completion import order_seconds
from boxwise.model.errors import InfeasiblePolicy, NoPolicy, NoPolicyYet
from boxwise.model.evaluation.judge import evaluate
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.registry.rules import parse_without

RULES: Final = ("memo", "twins", "closed-forms", "kraft", "entropy", "counting", "shares", "probes", "beam")

_GRACE: Final = 0.3  # seconds that the first policy may take, whatever the limit
_HANDOVER: Final = 0.7  # writing a policy out and judging it take about this share of the time that growing it took
_FIRST_TURN: Final = 32  # surveys
_REPORT_EVERY: Final = 0.2


class _Stopped(Exception):
    pass


class _TurnOver(Exception):
    pass


def search(problem: Problem, budget: Budget, without: str | Iterable[str] | None = None) -> Solution:
    """The optimal policy; if the budget ends first, the best policy and bound so far."""
    with collector_paused():
        return _Search(problem, budget, parse_without(without, RULES)).solve()


def quick_solution(problem: Problem) -> Solution:
    """A greedy policy and the bound that came with it, in a moment."""
    return _Search(problem, Budget(time_limit=0), frozenset()).solve()


class _Search:
    def __init__(self, problem: Problem, budget: Budget, without: frozenset[str]) -> None:
        self._problem, self._budget, self._without = problem, budget, without
        self._space = Space(problem, without)
        self._surveys, self._turn_ends = 0, math.inf
        self._climbs: dict[State, tuple[int, int]] = {}  # the step to the next cut, and the work up to the last one
        self._started = self._reported = budget.elapsed()
        self._first_seconds: float | None = None  # how long the first policy took
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 4 * len(problem.boxes) + 1_000))

    def solve(self) -> Solution:
        space, root = self._space, self._space.root
        if root is None:
            return Solution(space.policy(), space.expectation(0), {"engine": "python", "states": 0})
        with suppress(_Stopped):
            if root.low < root.high:
                self._grow(root)
            self._beam(root, 1, space.never)
            self._first_seconds = self._budget.elapsed() - self._started
            self._take_turns(root)
        self._raise(root, self._least(root))  # what a turn that was stopped has proved
        cap = self._problem.depth_cap or 0
        if root.low >= space.never:
            raise NoPolicy(cap)
        policy = space.policy()
        if root.high >= space.never and self._problem.depth_cap is not None:
            try:
                evaluate(self._problem, policy)
            except InfeasiblePolicy:
                raise NoPolicyYet(cap, self._budget.stopped_by) from None
        return Solution(policy, space.expectation(root.low), {"engine": "python", "states": self._surveys})

    def _grow(self, root: State) -> None:
        """The first policy opens each state's favourite. Heavy states go first, in case there is no time for all.

        It then goes back to the last point at which its open states are few enough to be finished in time.
        """
        queue, seen = [(-root.mass, 0, root)], {root}
        grown: list[tuple[State, float]] = []  # each with the seconds that finishing would have taken before it
        needed = order_seconds(self._problem, len(root.rows))
        try:
            while queue:
                state = heapq.heappop(queue)[2]
                state.best = self._space.move(state, self._survey(state).favourites.item(0))
                grown.append((state, needed))
                needed -= order_seconds(self._problem, len(state.rows))
                for part in state.best.parts:
                    if part not in seen and part.low < part.high:
                        seen.add(part)
                        needed += order_seconds(self._problem, len(part.rows))
                        heapq.heappush(queue, (-part.mass, len(seen), part))
        except _Stopped:
            spare = self._budget.remaining() / 2 if self._budget.stopped_by == "time limit" else 0
            while grown and needed > _GRACE + spare:
                state, needed = grown.pop()
                state.best = None
            raise

    def _take_turns(self, root: State) -> None:
        """Each way of working gets a number of surveys, and goes on in its next turn from what the states remember."""
        turns = [(self._climb, 3)] + ([] if "beam" in self._without else [(self._refine, 1), (self._widen, 1)])
        surveys = _FIRST_TURN
        while root.low < root.high:
            for work, share in turns:
                self._turn_ends = self._surveys + share * surveys
                with suppress(_TurnOver):
                    work(root)
            surveys += surveys // 4

    def _climb(self, state: State) -> None:
        """Solve a state by rising cuts. One that is not proved in time proves nothing, so each adds little work."""
        first_step = 1 + (min(state.high, 2 * state.low) - state.low) // 32
        step, done = self._climbs.setdefault(state, (first_step, state.work))
        while state.low < state.high:
            self._prove(state, state.high if "probes" in self._without else state.low + step)
            if state.work - done <= max(20, done // 8):
                step *= 2
            elif state.work - done > done // 3:
                step = 1 + step // 2
            self._climbs[state] = step, done = step, state.work

    def _refine(self, state: State) -> None:
        """Solve the states of the best policy, from its leaves up."""
        if state.low < state.high < self._space.never and (move := state.best) is not None:
            try:
                for part in move.parts:
                    self._refine(part)
            finally:
                self._offer(state, move)
            self._climb(state)

    def _widen(self, root: State) -> None:
        while root.low < root.high:
            self._beam(root, root.width + 1 + root.width // 4, self._space.never)

    def _prove(self, state: State, cut: int) -> None:
        """Raise the state's bound to the cut, or else solve it."""
        if state.low >= min(cut, state.high):
            return
        before, least = self._surveys, self._space.never
        try:
            survey = self._survey(state)
            for box, rounded in zip(survey.boxes.tolist(), survey.lows.tolist(), strict=True):
                if state.low >= state.high:
                    break
                if (low := survey.total(rounded, self._space.never)) >= min(cut, state.high):
                    least = min(least, low)
                    break
                least = min(least, self._prove_move(state, self._space.move(state, box), min(cut, state.high)))
        finally:
            state.work += 1 + self._surveys - before
        self._raise(state, least)

    def _prove_move(self, state: State, move: Move, cut: int) -> int:
        """The move's bound, once that reaches the cut or is exact.

        The work of raising a bound grows exponentially, so the parts share what is lacking, and the one that has had
        the least work for its mass goes next.
        """
        self._watch()
        while (lacking := cut - move.low()) > 0 and (parts := [part for part in move.parts if part.low < part.high]):
            part = min(parts, key=lambda part: (2 * part.work + 1) * state.mass // part.mass)
            if part.survey is None:
                self._survey(part)
                self._raise(part, part.low)
            elif "shares" in self._without:
                self._prove(part, part.low + lacking)
            else:
                self._prove(part, part.low - (-lacking * part.mass // sum(other.mass for other in parts)))
        self._offer(state, move)
        return move.low()

    def _beam(self, state: State, width: int, cut: int) -> None:
        """Look for a total below the cut among the policies that open one of `width` favourites in each state."""
        if state.low >= min(cut, state.high) or (state.width >= width and state.beam_cut >= min(cut, state.high)):
            return
        tried: list[Move] = []
        for box in self._survey(state).favourites.tolist():
            if len(tried) == width or state.low >= min(cut, state.high):
                break
            if (move := self._space.move(state, box)) in tried:
                continue
            tried.append(move)
            self._watch()
            done = move.paid
            for at, part in enumerate(move.parts):
                allowed = min(cut, state.high) - done - sum(later.low for later in move.parts[at + 1 :])
                self._beam(part, width, allowed)
                if part.high >= allowed:
                    break
                done += part.high
            self._offer(state, move)
        state.width, state.beam_cut = width, cut
        self._raise(state, self._least(state))

    def _least(self, state: State) -> int:
        """The least bound of the state's boxes, as they stand."""
        if (survey := state.survey) is None:
            return state.low
        least = self._space.never
        for box, rounded in zip(survey.boxes.tolist(), survey.lows.tolist(), strict=True):
            if (low := survey.total(rounded, self._space.never)) >= least:
                break
            least = min(least, max(low, state.moves[box].low()) if box in state.moves else low)
        return least

    def _offer(self, state: State, move: Move) -> None:
        if (high := move.high()) < state.high:
            state.high, state.best = high, move

    def _raise(self, state: State, low: int) -> None:
        state.low = max(state.low, low)
        if state.low >= state.high:
            self._space.close(state)

    def _survey(self, state: State) -> Survey:
        self._watch()
        if state.survey is not None:
            return state.survey
        if self._surveys >= self._turn_ends:
            raise _TurnOver
        self._surveys += 1
        return self._space.survey(state)

    def _watch(self) -> None:
        """Report progress, and stop when the budget ends."""
        budget, space, now = self._budget, self._space, self._budget.elapsed()
        if now > self._reported + _REPORT_EVERY and (root := space.root) is not None:
            self._reported = now
            cost = space.expectation(root.high) if root.high < space.never else None
            budget.report(cost, space.expectation(root.low), self._surveys)
        growing = now - self._started if self._first_seconds is None else self._first_seconds
        if self._first_seconds is None and growing < _GRACE:
            return
        if budget.stopped_by is None and space.bytes > budget.memory_bytes:
            budget.stopped_by = "memory limit"
        if budget.stopped_by is None and now + _HANDOVER * growing >= budget.time_limit:
            budget.stopped_by = "time limit"
        if budget.expired():
            raise _Stopped
