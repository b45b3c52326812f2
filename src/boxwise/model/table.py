"""A problem over an explicit table of weighted scenarios, and the ways to make one from another."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Self

import numpy as np

from boxwise.model.cells import Cells, Codes, encode, parse_label, parse_symbols, recode
from boxwise.model.decimals import rank_cells
from boxwise.model.errors import CellError, InputError, NothingCovers
from boxwise.model.fields import parse_classes, parse_costs, parse_names, parse_weights, some_names
from boxwise.model.instance import Instance
from boxwise.model.kinds.base import FREE, Answers, Kind, Offers, Rows
from boxwise.model.kinds.classify import Classify
from boxwise.model.kinds.cover import COVER
from boxwise.model.kinds.threshold import Threshold
from boxwise.model.numbers import Number, Value, parse_signed, parse_value, smallest_integers
from boxwise.model.text import counted
from boxwise.model.variants import CLASSES

_CLASSIFYING = Classify()
_DERIVED = ("scenarios", "weights", "covering", "answers", "offer")


class Table(Instance):
    """All of a `Problem` but the reading of its input."""

    members: tuple[tuple[str, ...], ...]  # the names of the rows that each scenario stands for
    classes: tuple[tuple[str, ...], ...] | None = None  # each scenario's: several where equal rows differ in class
    codes: Codes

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
        return super().stopping if self.classes is None else _CLASSIFYING

    @property
    def variants(self) -> frozenset[str]:
        """The variants that it uses, by the names of their flags."""
        return super().variants | (set() if self.classes is None else {CLASSES})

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

    def rows(self) -> list[list[Value | str]]:
        """The table: numbers for `pandora` and `threshold`, else labels."""
        outcomes: Sequence[Value | str] = self.values or self.labels
        return [[outcomes[code] for code in row] for row in self.codes.tolist()]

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
        self.ceiling, self.values = None, ()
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
            labels = parse_symbols(cells, parse_label, names, self.boxes)
            self.labels = tuple(sorted(set(labels.values()), key=lambda label: (label != COVER, len(label), label)))
            code_of = {label: code for code, label in enumerate(self.labels)}
            new_code = {old: code_of[label] for old, label in labels.items()}
        self.codes = recode(cells, new_code, len(self.labels))
        self._check_feasible(drop_hopeless)
        self._drop_weightless()
        if merge or self.stopping.seeks_answer:
            self._merge()
        self.codes.flags.writeable = False

    def _copy(self) -> Self:
        other = copy.copy(self)
        other.notices = ()
        return other

    def _keep(self, rows: list[int], masses: list[int] | None = None) -> None:
        self.masses = smallest_integers(masses or [self.masses[row] for row in rows])
        self.members = tuple(self.members[row] for row in rows)
        self.classes = self.classes and tuple(self.classes[row] for row in rows)
        self.codes = self.codes[rows]
        self.codes.flags.writeable = False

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
        for row, cells in enumerate(self.codes):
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
