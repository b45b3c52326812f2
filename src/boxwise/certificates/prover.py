"""Builds a proof from the checker's rules alone. The search only advises which states are worth raising."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from itertools import chain
from typing import TypeAlias

from boxwise.certificates.checker.first_version import OldRules as Table
from boxwise.certificates.checker.first_version import OldState as State
from boxwise.certificates.checker.texts import INF as NEVER
from boxwise.certificates.checker.texts import exact
from boxwise.certificates.symmetries import Symmetries
from boxwise.exact.search.searcher import Searcher
from boxwise.model.budget import Budget

Advice: TypeAlias = Callable[[State, int], int]  # a state's total, or at least the cut

_BYTES_A_STATE, _BYTES_A_ROW = 300, 8
_WRITING_SECONDS_A_STATE, _WRITING_SECONDS_A_BYTE = 2e-6, 1e-8
_REPORT_SECONDS = 0.2
_STEPS_BEFORE_SYMMETRY = 20  # a shorter proof is not worth the look for symmetries


class _Stopped(Exception):
    pass


class Prover:
    """Whenever it stops, `steps()` is a valid proof of `bound`. Bad advice can weaken it, never falsify it."""

    def __init__(self, table: Table, budget: Budget, memory_bytes: int) -> None:
        self._table, self._budget, self._memory_bytes = table, budget, memory_bytes
        self._proved: dict[State, int] = {}
        self._texts: dict[tuple[int, int, bool], dict[tuple[int, ...], bytes]] = defaultdict(dict)
        self._bytes_in_use = self._expansions = 0
        self._symmetries: Symmetries | None = None
        self._images: dict[State, tuple[State, tuple[int, ...]]] = {}
        self._cost: Fraction | None = None
        start = self._report_due = budget.elapsed()
        self._root_moves = table.moves(table.root)
        self._simple = table.simple_bound(table.root, self._root_moves[1])
        self._longest_stretch = budget.elapsed() - start  # between two polls

    @property
    def bound(self) -> Fraction:
        """The lower bound on the optimum that is proved so far."""
        return Fraction(self._root_total(), self._table.unit)

    @property
    def symmetries(self) -> list[list[int]]:
        """The renumberings of the rows that the steps name."""
        return self._symmetries.generators if self._symmetries else []

    def raise_towards(self, cost: Fraction, known: Fraction, searcher: Searcher) -> None:
        """Raise the bound in strides until it meets the optimum, which is from `known` to `cost`, or must stop.

        It takes the time needed to write the steps off the budget's limit.
        """
        table, self._cost = self._table, cost
        ratio = searcher.scaled.scale // table.scale  # the search may also scale for prices that no cell has

        def advise(state: State, cut: int) -> int:
            self._poll()
            return searcher.bound(state[0], None if state[1] == NEVER else state[1] * ratio, cut * ratio) // ratio

        goal = int(cost * table.unit)
        stride, effort = (goal - self._root_total()) // (8 if known == cost else 64) + 1, 0
        try:
            while self._root_total() < goal:
                target, before = min(goal, self._root_total() + stride), self._expansions
                if target > known * table.unit:
                    advice = advise(table.root, target)
                    goal, target = (advice, advice) if advice < target else (goal, target)
                self._prove(table.root, target, advise)
                if self._root_total() < target:
                    return
                # Each round redoes the last, so aim at several times its effort: then the repeats cost little.
                last, effort = effort, self._expansions - before
                if effort < max(100, 3 * last):
                    stride *= 2
                elif effort > max(1_000, 12 * last):
                    stride = stride // 2 + 1
        except _Stopped:
            pass

    def steps(self) -> Iterator[bytes]:
        """Each step as JSON. Children have fewer rows or a lower price, so they come first, and so do images."""
        return chain.from_iterable(self._texts[rank].values() for rank in sorted(self._texts))

    def _root_total(self) -> int:
        return max(self._simple, self._proved.get(self._table.root, 0))

    def _prove(self, state: State, target: int, advise: Advice) -> None:
        stack = [self._expand(state, target, advise)]  # proofs can be deeper than Python's own stack
        while stack:
            if wanted := next(stack[-1], None):
                stack.append(self._expand(*wanted, advise))
            else:
                stack.pop()

    def _expand(self, state: State, target: int, advise: Advice) -> Iterator[tuple[State, int]]:
        """Yields the children to raise, and how far, for each move to reach the target. Then records the step."""
        self._poll()
        table, proved, (rows, price) = self._table, self._proved, state
        moves, reach = self._root_moves if state is table.root else table.moves(state)
        mass = sum(table.weights[row] for row in rows)
        held = sum(_BYTES_A_ROW * len(rows) + _BYTES_A_STATE * len(move.children) for move in moves)
        self._bytes_in_use += held
        self._expansions += 1
        least = NEVER if price == NEVER else mass * price
        for _, cost, children in moves:
            if len(rows) > 100:
                self._poll()
            lows = {child: max(proved.get(child, 0), table.simple_bound(child, reach)) for child in children}
            if (lack := target - mass * cost - sum(lows.values())) > 0:
                # A proof grows steeply as its bound nears the truth, so share the lack by each child's slack.
                slack = {child: min(lack, advise(child, low + lack) - low) for child, low in lows.items()}
                helpful = sorted((child for child in children if slack[child] > 0), key=lambda child: -len(child[0]))
                left = sum(slack[child] for child in helpful)
                for child in helpful:
                    wanted = lows[child] + min(slack[child], -(-lack * slack[child] // left))
                    if proved.get(child, 0) < wanted:
                        image, via = self._image(child)
                        if proved.get(image, 0) < wanted:
                            yield image, wanted
                        if via and proved.get(image, 0) > proved.get(child, 0):
                            self._record(child, proved[image], via)
                    left, lack = left - slack[child], lack - max(0, proved.get(child, 0) - lows[child])
                    if lack <= 0:
                        break
            least = min(least, target - lack)
        self._bytes_in_use -= held
        if least > proved.get(state, 0):
            self._record(state, least)

    def _image(self, state: State) -> tuple[State, tuple[int, ...]]:
        """The state whose proof serves for this one, and the way there. That state always stands for itself."""
        if self._symmetries is None and self._expansions > _STEPS_BEFORE_SYMMETRY:
            self._symmetries = Symmetries(self._table, self._memory_bytes // 4, self._poll)
            self._memory_bytes -= self._memory_bytes // 4 if self.symmetries else 0
        if self._symmetries is None or not self._symmetries.generators:
            return state, ()
        if state not in self._images:
            rows, via = self._symmetries.canonical(state[0])
            image = rows, state[1]
            leads_on = self._images.setdefault(image, (image, ()))[1]
            self._images.setdefault(state, (state, ()) if leads_on else (self._images[image][0], via))
            self._bytes_in_use += _BYTES_A_STATE
        return self._images[state]

    def _record(self, state: State, total: int, via: tuple[int, ...] = ()) -> None:
        """The step's text is made now, so that little is left to do once the work must stop."""
        table, (rows, price) = self._table, state
        price_text = "inf" if price == NEVER else exact(Fraction(price, table.scale))
        bound = exact(Fraction(total, table.scale * table.weight_scale))
        way = f',"via":[{",".join(map(str, via))}]' if via else ""
        text = f'{{"rows":[{",".join(map(str, rows))}],"price":"{price_text}","bound":"{bound}"{way}}}'.encode()
        if state not in self._proved:
            self._bytes_in_use += _BYTES_A_STATE + _BYTES_A_ROW * len(rows) + 2 * len(text)
            self._budget.time_limit -= _WRITING_SECONDS_A_STATE + _WRITING_SECONDS_A_BYTE * len(text)
        self._proved[state], self._texts[len(rows), price, bool(via)][rows] = total, text

    def _poll(self) -> None:
        budget = self._budget
        if self._bytes_in_use > self._memory_bytes:
            budget.stopped_by = budget.stopped_by or "memory limit"
        if (now := budget.elapsed()) + self._longest_stretch >= budget.time_limit:
            budget.stopped_by = budget.stopped_by or "time limit"
        if budget.stopped_by:
            raise _Stopped
        if now >= self._report_due:
            budget.report(self._cost, self.bound, len(self._proved))
            self._report_due = now + _REPORT_SECONDS
