"""A prover on Python integers: for numbers past the kernel's, and where there is no kernel."""

from collections.abc import Iterator
from typing import Final, TypeAlias

from boxwise.certificates.checker.bounds import Bounds, Shape
from boxwise.certificates.checker.reading import STATE, STEP, STEP_BY_PARTS, encoded
from boxwise.certificates.checker.states import State, is_useless, open_box, root_state, stop_total
from boxwise.certificates.checker.steps import state_bytes
from boxwise.certificates.checker.texts import INF
from boxwise.certificates.compact import checker_table
from boxwise.certificates.proving import Stream
from boxwise.exact.search.searcher import Searcher
from boxwise.model.budget import Budget
from boxwise.model.problem import Problem
from boxwise.model.scaling import heaviest_first

Wishes: TypeAlias = Iterator[tuple[State, int]]  # states to raise, and how far

_BYTES_A_CHILD: Final = 250


class _Stopped(Exception):
    pass


class PlainProver:
    """Builds a proof from the checker's own rules. The search only advises which states are worth raising.

    So bad advice can leave a proof weak, but never false. Every step lists its rows.
    """

    def __init__(self, problem: Problem, searcher: Searcher, budget: Budget, stream: Stream, memory_bytes: int) -> None:
        self.steps = 0
        self._searcher, self._budget, self._write, self._bytes_left = searcher, budget, stream.write, memory_bytes
        self._table, self._problem_row = checker_table(problem), heaviest_first(problem)
        self._table.merge_labels(without_feedback=False)
        self._bounds = Bounds(self._table)
        self._proved: dict[State, int] = {}

    def prove(self, target: int) -> int:
        """See `Prover`."""
        root = root_state(self._table)
        stack = [self._write_step(root, target)]  # proofs can be deeper than Python's own stack
        try:
            while stack:
                if wish := next(stack[-1], None):
                    stack.append(self._write_step(*wish))
                else:
                    stack.pop()
        except _Stopped:
            return 0
        return self._proved[root]

    def _write_step(self, state: State, target: int) -> Wishes:
        table, moves = self._table, self._useful_moves(state)
        held = sum(8 * len(state.rows) + _BYTES_A_CHILD * len(children) for children in moves.values())
        self._bytes_left -= held
        try:
            first = next(iter(moves), None)
            if first is not None and table.costs[first] == 0 and state.room == INF:
                # A useful box that is free decides the state by itself.
                lows = self._lows(moves[first], self._bounds.loosest_shape(state))
                yield from self._raise_sum(lows, target)
                self._record(state, STEP_BY_PARTS, sum(lows.values()), first)
                return
            shape, mass, bound = self._shape(state, moves), table.mass_of(state.rows), stop_total(table, state)
            for box, children in moves.items():
                lows = self._lows(children, shape)
                yield from self._raise_sum(lows, target - mass * table.costs[box])
                bound = min(bound, mass * table.costs[box] + sum(lows.values()))
            self._record(state, STEP, bound, *shape[1:], 0)
        finally:
            self._bytes_left += held

    def _useful_moves(self, state: State) -> dict[int, dict[int, State]]:
        """The children of each useful box, cheapest first."""
        moves = {}
        for box in range(len(self._table.costs) if state.room > 0 else 0):
            self._poll()
            if not is_useless(state, children := open_box(self._table, state, box)):
                moves[box] = children
        return moves

    def _shape(self, state: State, moves: dict[int, dict[int, State]]) -> Shape:
        """The tightest that the boxes keep to."""
        shapes = [self._bounds.shape_of(state, box, children) for box, children in moves.items()]
        if not shapes:
            return self._bounds.loosest_shape(state)
        return Shape(*map(max, zip(*shapes, strict=True)))._replace(cheapest=shapes[0].cheapest)

    def _lows(self, children: dict[int, State], shape: Shape) -> dict[State, int]:
        self._poll()
        simple = {child: self._bounds.simple_bound(child, shape) for child in children.values()}
        return {child: max(low, self._proved.get(child, 0)) for child, low in simple.items()}

    def _raise_sum(self, lows: dict[State, int], target: int) -> Wishes:
        """A proof grows steeply as its bound nears the truth, so each child gives the same part of its slack."""
        if (missing := target - sum(lows.values())) <= 0:
            return
        slack = {child: min(missing, self._advice(child, low + missing) - low) for child, low in lows.items()}
        helpful = sorted((child for child in lows if slack[child] > 0), key=lambda child: -len(child.rows))
        offered = sum(slack[child] for child in helpful)
        for child in helpful:
            yield child, lows[child] + min(slack[child], -(-missing * slack[child] // offered))
            gain = max(0, self._proved[child] - lows[child])
            lows[child] += gain
            offered, missing = offered - slack[child], missing - gain
            if missing <= 0:
                return

    def _advice(self, state: State, cut: int) -> int:
        """The state's total, or at least the cut."""
        if state.price == 0:
            return 0
        rows, table = [self._problem_row[row] for row in state.rows], self._table
        opened = 0 if table.cap == INF else table.cap - state.room
        advice = self._searcher.bound(rows, None if state.price == table.never else state.price, cut, opened)
        self._poll()  # a search that was stopped gives weak advice
        return advice

    def _record(self, state: State, record: int, bound: int, *hints: int) -> None:
        bound = min(bound, self._table.infinite)
        gaps = (row - before - 1 for before, row in zip((-1, *state.rows), state.rows, strict=False))
        price, room = 0 if state.price == self._table.never else state.price, 0 if state.room == INF else state.room + 1
        self._write(encoded(STATE, price, room, len(state.rows), *gaps, record, bound, *hints))
        self.steps += 1
        self._bytes_left -= 0 if state in self._proved else state_bytes(state) + bound.bit_length() // 8
        self._proved[state] = max(bound, self._proved.get(state, 0))

    def _poll(self) -> None:
        if self._bytes_left < 0:
            self._budget.stopped_by = self._budget.stopped_by or "memory limit"
        if self._budget.expired():
            raise _Stopped
