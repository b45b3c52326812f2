"""Branch and bound over the states of a mixture. It can pause after any step, and never recurses."""

from collections.abc import Generator
from typing import Final, TypeAlias

from boxwise.exact.mixture.concavity import Hulls, Line
from boxwise.exact.mixture.states import Branch, State, StateSpace
from boxwise.model.budget import Budget

_SOLVED: Final = -1.0
_CUT_OFF: Final = 1.0
_MEMO_SHARE: Final = 0.6  # of the memory limit; the rest is for caches and for the policy
_CACHE_SHARE: Final = 0.8
_NO_BRANCHES: Final[list[Branch]] = []

# A bound on the total; the box that attains it, or None to stop; and how finely it was searched:
# `_SOLVED`, the least chance of a pass that searched it to the end, or `_CUT_OFF`.
Entry: TypeAlias = tuple[int, int | None, float]
Frame: TypeAlias = Generator["Frame", None, None]


class Stopped(Exception):
    """The budget has expired."""


class Search:
    """Proved bounds on states, kept in `memo` and shared by all passes."""

    def __init__(self, space: StateSpace, budget: Budget) -> None:
        self.space, self.budget = space, budget
        self.memo: dict[State, Entry] = {}
        self._memo_bytes = 0
        self._cutting = "budgets" not in space.without
        self._hulls = None if "concavity" in space.without else Hulls(space)

    def bound(self, state: State) -> tuple[int, bool]:
        """The best lower bound known on the state's total, and whether it is the optimum."""
        entry = self.memo.get(state)
        if entry is not None and entry[2] == _SOLVED:
            return entry[0], True
        chord, line = self._hulls.estimate(state) if self._hulls else (0, None)
        if entry is not None:
            bound = max(entry[0], chord)
        elif chord and chord < self.space.stop_total(state):
            bound = chord  # the hull starts from the first bound, and stopping is not yet shown to be best
        else:
            bound, solved = self.space.first_bound(state)
            if solved:
                return bound, True
            bound = max(bound, chord)
        if self._hulls is None or line is None or self._hulls.total(state, line) != bound:
            return bound, False
        self._hulls.lines[state] = line
        self._remember(state, (bound, self.memo[line.owner][1], _SOLVED))
        return bound, True

    def owner(self, state: State) -> State:
        """The state whose policy this one follows: itself, or a neighbour with the same optimal policy."""
        line = self._hulls.lines.get(state) if self._hulls else None
        return state if line is None else line.owner

    def choice(self, state: State) -> int | None:
        """The box to open, or None to stop: optimal if the state is solved, else the best guess."""
        if (entry := self.memo.get(state)) is not None and entry[2] == _SOLVED:
            return entry[1]
        left, best, weights, _ = state
        if best and self.space.is_independent(state):
            return self.space.rules[weights.index(1)].next_box(left, best)
        if self.space.first_bound(state)[1]:
            return None
        # Not the least bound in the memo, which tends to be that of the box least looked into.
        stopping = self.space.stop_total(state)
        return next((box for bound, box in self.space.moves(state, self.poll) if bound < stopping), None)

    def solve(self, state: State) -> None:
        """Find the state's optimum. Raises `Stopped`."""
        self.advance(self.begin(state), -1)

    def begin(self, state: State, least_chance: float = 0.0) -> list[Frame]:
        """A pass, for `advance`. It leaves states less likely than `least_chance` at their bounds, so 0 solves."""
        return [] if self.bound(state)[1] else [self._search(state, None, 1.0, least_chance)]

    def advance(self, stack: list[Frame], steps: int) -> int:
        """Run a pass until its stack is empty or the steps are used, and return those left. Raises `Stopped`."""
        while stack and steps:
            if (frame := next(stack[-1], None)) is None:
                stack.pop()
            else:
                stack.append(frame)
                steps -= 1
                self.poll()
        return steps

    def used_bytes(self) -> int:
        """About how much memory the proved bounds take."""
        return self._memo_bytes + (self._hulls.bytes if self._hulls else 0)

    def poll(self) -> None:
        """Raise `Stopped` if the budget has expired."""
        limit, used = self.budget.memory_bytes, self.used_bytes()
        if used + self.space.cache_bytes > limit * _CACHE_SHARE:
            self.space.forget()
        if used > limit * _MEMO_SHARE:
            self.budget.stopped_by = self.budget.stopped_by or "memory limit"
        self.poll_time()

    def poll_time(self) -> None:
        """The same, for work that adds nothing to the memo."""
        if self.budget.expired():
            raise Stopped

    def _search(self, state: State, cut: int | None, chance: float, least_chance: float) -> Frame:
        """Solve the state, or prove that its total reaches `cut`. Yields the searches that it waits for."""
        space, memo = self.space, self.memo
        left, _, weights, _ = state
        unit = sum(weights) * space.denominator(left)
        least, choice, solved, chosen = space.stop_total(state), None, True, _NO_BRANCHES
        borrowed = self._hulls.estimate(state)[1] if self._hulls else None
        if self._hulls and borrowed and (total := self._hulls.total(state, borrowed)) < least:
            least, choice = total, memo[borrowed.owner][1]
        else:
            borrowed = None
        if cut is None or not self._cutting:
            cut = least
        for bound, box in space.moves(state, self.poll):
            limit = min(cut, least)
            if bound >= limit:
                if bound < least:
                    least, choice, solved, borrowed = bound, box, False, None
                break
            charged, branches = space.branches(state, box)
            total, unsolved = self._open(branches)
            total += charged + space.scaled.costs[box] * unit
            settled = True
            for share, factor, child_bound, child in unsolved:
                if total >= limit:
                    settled = False
                    break
                reach = 0.0
                if least_chance:
                    reach = chance * (share / (sum(weights) * space.mixture.denominators[box]))
                    if reach < least_chance or (child in memo and _SOLVED < memo[child][2] <= least_chance):
                        settled = False
                        continue
                total -= factor * child_bound
                yield self._search(child, -((total - limit) // factor), reach, least_chance)
                child_bound, _, fineness = memo[child]
                total += factor * child_bound
                settled &= fineness == _SOLVED
            if total < least or (total == least and settled and not solved):
                least, choice, solved, borrowed, chosen = total, box, settled, None, branches
        fineness = _SOLVED if solved else least_chance if least < cut else _CUT_OFF
        self._store(state, (least, choice, fineness), borrowed, chosen)

    def _open(self, branches: list[Branch]) -> tuple[int, list[tuple[int, int, int, State]]]:
        """The bound on what follows a box, and the states after it that are not solved, likeliest first."""
        factors: dict[State, int] = {}
        for _, factor, child in branches:
            if child[1]:  # else there is nothing left to pay
                factors[child] = factors.get(child, 0) + factor
        total, unsolved = 0, []
        for child, factor in factors.items():
            bound, solved = self.bound(child)
            total += factor * bound
            if not solved:
                unsolved.append((factor * sum(child[2]), factor, bound, child))
        unsolved.sort(reverse=True)
        return total, unsolved

    def _store(self, state: State, entry: Entry, line: Line | None, branches: list[Branch]) -> None:
        if (old := self.memo.get(state)) is not None:
            if old[2] == _SOLVED:  # by another pass, while this one was paused
                return
            if old[0] > entry[0]:
                entry = (old[0], old[1], entry[2])
        self._remember(state, entry)
        if self._hulls:
            if line is None and entry[2] == _SOLVED:
                line = self._hulls.trace(state, entry[1], branches)
            self._hulls.add(state, entry[0], line)

    def _remember(self, state: State, entry: Entry) -> None:
        if state not in self.memo:
            numbers = entry[0].bit_length() + state[0].bit_length() + self.space.size * max(state[2]).bit_length()
            self._memo_bytes += 380 + 44 * (self.space.size + len(state[3])) + numbers // 7
        self.memo[state] = entry
