"""A problem over an explicit table of weighted scenarios, and the ways to make one from another."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from math import prod
from typing import Any, Self

import numpy as np

from boxwise.model.cells import Cells, Codes, encode, parse_symbols, recode
from boxwise.model.decimals import rank_cells
from boxwise.model.errors import CellError, InputError, NotApplicable, NothingCovers, TooLarge
from boxwise.model.fields import parse_classes, parse_costs, parse_names, parse_weights, some_names
from boxwise.model.instance import Instance
from boxwise.model.kinds.base import FREE, Answers, Kind, Offers, Rows
from boxwise.model.kinds.classify import Classify
from boxwise.model.kinds.cover import COVER
from boxwise.model.kinds.threshold import Threshold
from boxwise.model.kinds.uncertain import Uncertain
from boxwise.model.limits import MAX_UNCERTAIN_SCENARIOS
from boxwise.model.numbers import Number, Value, parse_signed, parse_value, smallest_integers
from boxwise.model.text import counted
from boxwise.model.uncertainty import Choices, Either, Uncertainty, parse_outcomes, spelled_out
from boxwise.model.variants import CLASSES, UNCERTAIN

_CLASSIFYING = Classify()
_UNCERTAIN = Uncertain()
_DERIVED = ("scenarios", "weights", "covering", "answers", "offer", "uncertainty")


class Table(Instance):
    """All of a `Problem` but the reading of its input."""

    members: tuple[tuple[str, ...], ...]  # the names of the rows that each scenario stands for
    classes: tuple[tuple[str, ...], ...] | None = None  # each scenario's: several where equal rows differ in class
    cells: Codes  # each cell's code: that of its outcome, or from `len(labels)` on that of a choice of them
    choices: Choices = ()  # if any cell is uncertain, the outcome codes that each code of a cell can show

    def __init__(
        self,
        rows: Any,
        kind: str,
        *,
        weights: Iterable[Any] | None,
        costs: Number | Iterable[Any] | None,
        threshold: Number | None,
        boxes: Iterable[Any] | None,
        scenarios: Iterable[Any] | None,
        maximize: bool,
        merge: bool,
        drop_hopeless: bool,
        classes: Iterable[Any] | None,
        max_depth: int | str | None,
        optional_inspection: bool,
    ) -> None:
        self._set_kind(kind, threshold, maximize)
        self._set_variants(max_depth, optional_inspection)
        cells = encode(rows)
        height, width = cells.codes.shape
        if not height or not width:
            raise InputError(f"the table has no {'boxes' if height else 'scenarios'}")
        self.boxes = parse_names(boxes, width, "box")
        names = parse_names(scenarios, height, "scenario")
        self.members = tuple((name,) for name in names)
        self.costs = parse_costs(costs, self.boxes)
        self.masses = parse_weights(weights, names)
        if classes is not None:
            if not self.stopping.seeks_answer:
                raise InputError(f"classes belong to `{_CLASSIFYING.name}` (--problem identify), not to `{kind}`")
            self.classes = parse_classes(classes, names)
        self.notices = ()
        self._fill(cells, maximize, merge, drop_hopeless)

    @property
    def stopping(self) -> Kind:
        """The object behind the name `kind`."""
        if self.choices:
            return _UNCERTAIN
        return super().stopping if self.classes is None else _CLASSIFYING

    @property
    def variants(self) -> frozenset[str]:
        """The variants that it uses, by the names of their flags."""
        used = {CLASSES: self.classes is not None, UNCERTAIN: bool(self.choices)}
        return super().variants | {variant for variant, is_used in used.items() if is_used}

    @property
    def codes(self) -> Codes:
        """Each cell's outcome code. A table with uncertain cells refuses, so that nothing can take them as certain."""
        if self.choices:
            raise NotApplicable("this needs one outcome in each cell, so it does not apply with uncertain cells")
        return self.cells

    def outcomes(self, row: int, box: int) -> tuple[int, ...]:
        """The codes of the outcomes that a cell can show, ascending. They are equally likely."""
        cell: int = self.cells.item(row, box)
        return self.choices[cell] if self.choices else (cell,)

    def chances(self, rows: Iterable[int], opened: Sequence[int]) -> list[Fraction]:
        """The probability of each of these scenarios, given that opening these boxes has left just them."""
        odds = [Fraction(self.masses[s], prod(len(self.outcomes(s, box)) for box in opened)) for s in rows]
        total = sum(odds)
        return [share / total for share in odds]

    @cached_property
    def uncertainty(self) -> Uncertainty | None:
        """If any cell is uncertain, which scenarios can show what, and which must be told apart."""
        return Uncertainty(self.cells, self.choices, _UNCERTAIN.answers(self)) if self.choices else None

    @property
    def cell_labels(self) -> list[str | Either]:
        """For each code of a cell, its label, or all those that it can show."""
        listed = (Either(self.labels[code] for code in choice) for choice in self.choices[len(self.labels) :])
        return [*self.labels, *listed]

    @cached_property
    def scenarios(self) -> tuple[str, ...]:
        """A name for each scenario: that of its first row."""
        return tuple(names[0] for names in self.members)

    @cached_property
    def covering(self) -> int:
        """How many codes cover: seeing one of them makes stopping free."""
        return self.stopping.covering(self)

    @cached_property
    def answers(self) -> Answers | None:
        """For a kind that seeks an answer, a number for each scenario's."""
        return self.stopping.answers(self)

    def is_settled(self, rows: Rows) -> bool:
        """Whether stopping is free for the sole reason that only these scenarios are left."""
        return self.stopping.is_settled(self, rows)

    @cached_property
    def offer(self) -> Offers:
        """A function from the scenarios left to the best box that stopping may take unopened, if it may take one."""
        return self.stopping.offers(self)

    def stop_price(self, rows: Rows, best: Value) -> Value:
        """What stopping is expected to cost with these scenarios left, where `best` is the least price seen."""
        if self.is_settled(rows):
            return FREE
        return best if (offer := self.offer(rows)) is None else min(best, offer.price)

    def __getstate__(self) -> dict[str, Any]:
        """A copy, or a table sent to a worker, leaves behind what was worked out from its cells."""
        return {name: value for name, value in vars(self).items() if name not in _DERIVED}

    @property
    def is_uniform(self) -> bool:
        """Whether all scenarios are equally likely."""
        return max(self.masses) == 1

    def rows(self) -> list[list[Any]]:
        """The table: numbers for `pandora` and `threshold`, else labels. An uncertain cell is a tuple of labels."""
        outcomes = self.values or self.cell_labels
        return [[outcomes[code] for code in row] for row in self.cells.tolist()]

    def restrict(self, rows: Iterable[int], weights: Iterable[Any] | None = None) -> Self:
        """The problem on these scenarios, in this order, with weights renormalised or replaced.

        Nothing merges, so naming a row twice makes two copies of it. Codes and labels stay as they are.
        """
        kept = [int(row) for row in rows]
        if stray := [row for row in kept if not 0 <= row < len(self.masses)]:
            raise InputError(f"there is no row {stray[0]}: rows count from 0 to {len(self.masses) - 1}")
        if not kept or (self.stopping.seeks_answer and len(set(kept)) < len(kept)):
            raise InputError("a sub-instance needs at least one scenario, and for `identify` no copies")
        part = self._copy()
        part._keep(kept)
        if weights is not None:
            part.masses = parse_weights(weights, [names[0] for names in part.members])
            part._drop_weightless()
        return part

    def with_threshold(self, threshold: Number) -> Self:
        """The `threshold` problem on the same numbers, codes and labels."""
        if not self.values:
            raise InputError(f"a `{self.kind}` table holds labels, so it takes no threshold")
        other = self._copy()
        other._set_kind(Threshold.name, threshold, maximize=False)
        other.ceiling = None
        return other

    def with_cells(self, cells: Cells, merge: bool = True) -> Self:
        """The same scenarios, weights and boxes with other outcomes."""
        other = self._copy()
        other._fill(cells, self.ceiling is not None, merge)
        return other

    def merged(self) -> Self:
        """The same problem with identical rows merged."""
        other = self._copy()
        other._merge()
        return other

    def __repr__(self) -> str:
        return f"<Problem {self.kind}: {len(self.masses)} scenarios by {len(self.boxes)} boxes>"

    def _fill(self, cells: Cells, maximize: bool, merge: bool, drop_hopeless: bool = False) -> None:
        names = [group[0] for group in self.members]
        self.ceiling, self.values, self.choices = None, (), ()
        if not self.stopping.seeks_answer and Either in map(type, cells.symbols):
            raise InputError(
                f"uncertain cells belong to `{_UNCERTAIN.name}` (--problem identify), not to `{self.kind}`"
            )
        if self.stopping.numeric:
            parse = _parse_reward if maximize else parse_value
            numbers, exact, new_code = rank_cells(cells, parse, names, self.boxes)
            if maximize:
                numbers.reverse()
                exact.reverse()
                new_code = {old: len(numbers) - 1 - place for old, place in new_code.items()}
                self.ceiling = Fraction(numbers[0])
            self.labels = tuple(exact)
            self.values = tuple(numbers[0] - reward for reward in numbers) if maximize else tuple(numbers)
        else:
            cells = spelled_out(cells)
            new_code = self._set_labels(parse_symbols(cells, parse_outcomes, names, self.boxes))
        self.cells = recode(cells, new_code, len(self.choices or self.labels))
        self._check_feasible(drop_hopeless)
        self._drop_weightless()
        if merge or self.stopping.seeks_answer:
            self._merge()
        if self.choices and len(self.masses) > MAX_UNCERTAIN_SCENARIOS:
            raise TooLarge(f"a table with uncertain cells is past the limit of {MAX_UNCERTAIN_SCENARIOS:,} scenarios")
        self.cells.flags.writeable = False

    def _set_labels(self, listed: dict[int, tuple[str, ...]]) -> dict[int, int]:
        """From the labels that each raw code lists. Returns its new code."""
        labels = {label for cell in listed.values() for label in cell}
        self.labels = tuple(sorted(labels, key=lambda label: (label != COVER, len(label), label)))
        code_of = {label: code for code, label in enumerate(self.labels)}
        shown = {old: tuple(sorted({code_of[label] for label in cell})) for old, cell in listed.items()}
        several = sorted({choice for choice in shown.values() if len(choice) > 1})
        if not several:
            return {old: code for old, (code,) in shown.items()}
        self.choices = (*((code,) for code in code_of.values()), *several)
        place = {choice: code for code, choice in enumerate(self.choices)}
        return {old: place[choice] for old, choice in shown.items()}

    def _copy(self) -> Self:
        other = copy.copy(self)
        other.notices = ()
        return other

    def _keep(self, rows: list[int], masses: list[int] | None = None) -> None:
        self.masses = smallest_integers(masses or [self.masses[row] for row in rows])
        self.members = tuple(self.members[row] for row in rows)
        self.classes = self.classes and tuple(self.classes[row] for row in rows)
        self.cells = self.cells[rows]
        self.cells.flags.writeable = False
        if self.choices and int(self.cells.max()) < len(self.labels):
            self.choices = ()

    def _check_feasible(self, drop: bool) -> None:
        """Refuse or drop the scenarios in which stopping is never allowed."""
        if (hopeless := self.stopping.hopeless(self)) is None:
            return
        usable, cause = hopeless
        flagged = np.flatnonzero(self.codes.min(axis=1).astype(np.int64) >= usable).tolist()
        if not (rows := [row for row in flagged if self.masses[row]]):
            return
        names = [self.members[row][0] for row in rows]
        if len(rows) == sum(map(bool, self.masses)):
            raise NothingCovers(f"{cause}, so no policy has a finite cost", rows[0], names[0])
        if not drop:
            others = f", as for {some_names(names[1:], 5)}" if len(rows) > 1 else ""
            advice = "--uncovered drop leaves such scenarios out"
            raise CellError(f"{cause}{others}, so no policy has a finite cost; {advice}", rows[0], names[0])
        self.notices += (f"dropped {counted(len(rows), 'scenario')} that no box covers: {some_names(names)}",)
        self._keep(sorted(set(range(len(self.masses))) - set(rows)))

    def _drop_weightless(self) -> None:
        if dropped := [names[0] for names, mass in zip(self.members, self.masses, strict=True) if not mass]:
            self.notices += (f"dropped for their weight of zero: {some_names(dropped)}",)
            self._keep([row for row, mass in enumerate(self.masses) if mass])

    def _merge(self) -> None:
        alike: dict[bytes, list[int]] = {}
        for row, cells in enumerate(self.cells):
            alike.setdefault(cells.tobytes(), []).append(row)
        if len(alike) == len(self.masses):
            return
        groups = list(alike.values())
        members = tuple(tuple(name for row in group for name in self.members[row]) for group in groups)
        own = self.classes
        classes = own and tuple(tuple(dict.fromkeys(name for row in group for name in own[row])) for group in groups)
        self._keep([group[0] for group in groups], [sum(self.masses[row] for row in group) for group in groups])
        self.members, self.classes = members, classes
        if self.stopping.seeks_answer:
            twins = [names for names, answer in zip(members, classes or members, strict=True) if len(answer) > 1]
            self.notices += tuple(
                f"no test tells these apart, so they count as one: {some_names(t)}" for t in twins[:20]
            )
            if len(twins) > 20:
                self.notices += (f"and {len(twins) - 20} more groups that no test tells apart",)


def _parse_reward(raw: object) -> Value:
    reward = parse_signed(raw)
    if isinstance(reward, float):
        raise InputError("a reward must be finite")
    return reward
