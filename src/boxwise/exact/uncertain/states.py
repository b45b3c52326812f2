"""The states of a search with uncertain cells, each with what is proved of it, and the moves between them."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Final

from boxwise.exact.uncertain.small import MOST_ROWS, SmallStates
from boxwise.exact.uncertain.survey import Survey, Surveyor
from boxwise.model.completion import in_one_order
from boxwise.model.numbers import common_denominator
from boxwise.model.policy import Policy, PolicyBuilder
from boxwise.model.problem import Problem
from boxwise.model.uncertainty import RowSet, row_set, rows_in

# Measured sizes in bytes, for the limit on memory.
_STATE_BYTES: Final = 450
_MOVE_BYTES: Final = 500
_SURVEY_BYTES: Final = 900


@dataclass(slots=True, eq=False)
class State:
    """Scenarios among which some are rivals. Totals count what is paid from here on."""

    members: RowSet
    rows: list[int]
    masses: list[int]  # each scenario's, times the chance that it shows what was seen
    mass: int
    opened: int  # a bit for each opened box that is uncertain in one of these scenarios
    room: float  # how many boxes may still be opened
    low: int
    high: int  # a total that `best` does not exceed
    best: Move | None = None
    easy_box: int | None = None  # the best, where a closed form found it; its move is made only for a policy
    survey: Survey | None = None
    moves: dict[int, Move] = field(default_factory=dict)
    twins: dict[tuple[RowSet, ...], Move] | None = None
    work: int = 0  # the surveys that its proofs have taken
    width: int = 0  # of the last beam, and the cut that it was given
    beam_cut: int = 0


@dataclass(slots=True, eq=False)
class Move:
    """A box, what opening it totals, and the unsettled state after each outcome code that has one."""

    box: int
    paid: int
    codes: list[int]
    parts: list[State]

    def low(self) -> int:
        total = self.paid
        for part in self.parts:
            total += part.low
        return total

    def high(self) -> int:
        total = self.paid
        for part in self.parts:
            total += part.high
        return total


class Space:
    """Makes the states of one problem, on whole numbers: `unit` is the total that stands for a cost of 1."""

    def __init__(self, problem: Problem, without: frozenset[str]) -> None:
        assert problem.uncertainty is not None
        self._problem, self._table, self._without = problem, problem.uncertainty, without
        scale, specimens = common_denominator(problem.costs), math.lcm(*set(self._table.specimens))
        self._costs = tuple(int(cost * scale) for cost in problem.costs)
        masses = [mass * specimens for mass in problem.masses]  # so every division below is exact
        self.unit = scale * sum(masses)
        self.never = sum(masses) * sum(self._costs) + 1  # more than any policy totals
        self.bytes = 0
        self._surveyor = Surveyor(self._table, self._costs, without)
        self._small = SmallStates(self._table, self._costs)
        self._starts: list[int] = self._table.first_entries.tolist()
        self._unsure = [row_set((sizes > 1).nonzero()[0].tolist()) for sizes in self._table.sizes]  # sets of boxes
        self._sizes: dict[int, list[int]] = {}
        self._memo: dict[tuple[RowSet, int, float], State] = {}
        rows, cap = list(range(len(masses))), problem.depth_cap
        self._row_bytes = 60 + masses[0].bit_length() // 16
        room = math.inf if cap is None or cap >= len(problem.boxes) else cap
        self.root = self._state(self._table.everyone, rows, masses, 0, room)

    def expectation(self, total: int) -> Fraction:
        """The expected cost that a total stands for."""
        return Fraction(total, self.unit)

    def survey(self, state: State) -> Survey:
        """Bound all the state's boxes. That bounds the state too."""
        opened = list(rows_in(state.opened))
        state.survey = survey = self._surveyor.survey(state.rows, state.members, state.masses, opened, state.room)
        state.low = max(state.low, survey.total(survey.lows.item(0), self.never))
        self.bytes += self._survey_bytes(survey)
        return survey

    def close(self, state: State) -> None:
        """Forget all of a solved state but its best move."""
        state.low = state.high
        if state.survey is not None:
            self.bytes -= self._survey_bytes(state.survey) + _MOVE_BYTES * (len(state.moves) - 1)
            state.survey, state.twins = None, None
            state.moves.clear()

    def move(self, state: State, box: int) -> Move:
        """Opening this box, or a twin that parts the scenarios in the same way and costs no more."""
        if (move := state.moves.get(box)) is not None:
            return move
        showing = self._table.showing[box]
        paid = self._costs[box] * state.mass
        split = tuple(sorted(shown for rows in showing.values() if (shown := rows & state.members)))
        if state.twins is None or "twins" in self._without:
            state.twins = {}
        if (move := state.twins.get(split)) is None or move.paid > paid:
            move = state.twins[split] = Move(box, paid, [], [])
            for entry, (code, rows) in enumerate(showing.items(), self._starts[box]):
                if part := self._part(state, box, entry, rows & state.members):
                    move.codes.append(code)
                    move.parts.append(part)
        state.moves[box] = move
        self.bytes += _MOVE_BYTES
        return move

    def _part(self, state: State, box: int, entry: int, members: RowSet) -> State | None:
        if not members & (members - 1):
            return None
        if (sizes := self._sizes.get(entry)) is None:
            sizes = self._sizes[entry] = self._table.entry_sizes[:, entry].tolist()
            self.bytes += 8 * len(sizes)
        rows = [row for row in state.rows if sizes[row]]
        masses = [mass // sizes[row] for row, mass in zip(state.rows, state.masses, strict=True) if sizes[row]]
        part = self._state(members, rows, masses, state.opened | 1 << box, state.room - 1)
        if part is not None and (survey := state.survey) is not None:
            part.low = min(part.high, max(part.low, survey.total(survey.part_lows.item(entry), self.never)))
        return part

    def _state(self, members: RowSet, rows: list[int], masses: list[int], opened: int, room: float) -> State | None:
        """None where no two of the scenarios are rivals."""
        rivals, unsure = self._table.rivals, 0
        if not any(rivals[row] & members for row in rows):
            return None
        for row in rows:
            unsure |= self._unsure[row]
        key = members, opened & unsure, room
        if (state := self._memo.get(key)) is None:
            state = State(members, rows, masses, sum(masses), key[1], room, 0 if room else self.never, self.never)
            self.bytes += _STATE_BYTES + self._row_bytes * len(rows) + members.bit_length() // 4
            if "memo" not in self._without:
                self._memo[key] = state
            is_small = len(rows) <= min(MOST_ROWS, room + 1) and "closed-forms" not in self._without
            if is_small and self._table.all_rivals(rows, members):
                state.low, state.easy_box = self._small.solve(rows, masses, state.opened)
                state.high = state.high if state.easy_box is None else state.low
        return state

    def _survey_bytes(self, survey: Survey) -> int:
        return _SURVEY_BYTES + 3 * survey.lows.nbytes + survey.part_lows.nbytes

    def policy(self) -> Policy:
        """The best moves so far. A state that has none yet opens boxes in one order."""
        reached, pending = dict[State, None](), [self.root] if self.root else []
        while pending:
            if (state := pending.pop()) not in reached:
                reached[state] = None
                if state.easy_box is not None:
                    state.best = self.move(state, state.easy_box)
                pending += state.best.parts if state.best else []
        builder, unfinished = PolicyBuilder(), [state for state in reached if state.best is None]
        orders = in_one_order(self._problem, [state.members for state in unfinished], builder)
        handles = dict(zip(unfinished, orders, strict=True))

        def handle(state: State) -> int:
            if state not in handles and (move := state.best):
                after = dict(zip(move.codes, map(handle, move.parts), strict=True))
                shown = (code for code, rows in self._table.showing[move.box].items() if rows & state.members)
                branches = {self._problem.labels[code]: after.get(code, builder.STOP) for code in shown}
                handles[state] = builder.open(self._problem.boxes[move.box], branches)
            return handles[state]

        return builder.finish(handle(self.root) if self.root else builder.STOP)
