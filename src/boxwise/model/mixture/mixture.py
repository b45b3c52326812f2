"""`pandora` and `threshold` over a mixture of product distributions."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from boxwise.model.errors import CellError, InputError, excerpt
from boxwise.model.fields import parse_costs, parse_names
from boxwise.model.kinds import kind_named, name_kinds
from boxwise.model.kinds.threshold import Threshold
from boxwise.model.limits import check_table_size
from boxwise.model.mixture.components import Components
from boxwise.model.mixture.fields import (
    Distribution,
    as_list,
    component_name,
    parse_component_weights,
    parse_distribution,
    place,
)
from boxwise.model.mixture.tables import expand, sample
from boxwise.model.numbers import INF, Number, common_denominator, format_exact, order_key, smallest_integers
from boxwise.model.problem import Problem


class Gap(NamedTuple):
    """The total variation distance between two components in one box."""

    distance: Fraction
    box: int
    first: int
    second: int


class Mixture(Components):
    """Nature draws a component, and then each box's value independently. Treat it as immutable.

    `outcomes[b]` lists the codes that box `b` can show, ascending, each with a count for each component;
    its probability there is that count over `denominators[b]`. A code's key in a policy is `labels[code]`,
    and its number `values[code]`.

    Args:
        components: For each component, a `{value: probability}` for each box.
        kind: `pandora` or `threshold`.
        weights: How likely each component is, in any unit. By default they are equal.
        costs: What opening a box costs: one number for all, or one for each. The default is 1.
        threshold: For `threshold`, the price of giving up, and the largest value that covers.
        boxes: The boxes' names.
        names: The components' names.
        maximize: For `pandora`, take the values as rewards.
        max_depth: No path opens more boxes than this. With "least", it is the smallest cap that admits a policy.
        optional_inspection: For `pandora`, a policy may stop by taking an unopened box, and pays only its value.

    Raises:
        InputError: An argument is bad. The message names the component and the box.

    >>> Mixture([[{0: "1/4", 30: "3/4"}, {5: 1}], [{30: 1}, {5: 0.5, 40: 0.5}]], costs=[1, 2]).separation
    Fraction(1, 4)
    """

    names: tuple[str, ...]

    def __init__(
        self,
        components: Iterable[Iterable[Mapping[Any, Any]]],
        kind: str = "pandora",
        *,
        weights: Iterable[Any] | None = None,
        costs: Number | Iterable[Any] | None = None,
        threshold: Number | None = None,
        boxes: Iterable[Any] | None = None,
        names: Iterable[Any] | None = None,
        maximize: bool = False,
        max_depth: int | str | None = None,
        optional_inspection: bool = False,
    ) -> None:
        self._set_kind(kind, threshold, maximize)
        self._set_variants(max_depth, optional_inspection)
        listed = as_list(components, "the components")
        if not listed:
            raise InputError("the mixture has no components")
        given = [None] * len(listed) if names is None else as_list(names, "the component names")
        if len(given) != len(listed):
            raise InputError(f"expected {len(listed)} component names, got {len(given)}")
        self.names = tuple(component_name(index, name) for index, name in enumerate(given))
        rows = [as_list(row, f"{place(j, self.names[j])}: its boxes") for j, row in enumerate(listed)]
        box_names = None if boxes is None else as_list(boxes, "the box names")
        self.boxes = parse_names(box_names, len(rows[0] if box_names is None else box_names), "box")
        if not self.boxes:
            raise InputError("the mixture has no boxes")
        check_table_size(len(rows), len(self.boxes))
        try:
            self.costs = parse_costs(costs, self.boxes)
        except CellError as error:
            raise InputError(f"box {excerpt(error.column)}: {error.cause}") from None
        self.masses = parse_component_weights(weights, self.names)
        self.notices = ()
        parsed = self._parse(rows, maximize)
        self._encode(self._drop_weightless(parsed), maximize)

    @classmethod
    def independent(
        cls,
        distributions: Iterable[Mapping[Any, Any]],
        kind: str = "pandora",
        *,
        weights: Iterable[Any] | None = None,
        costs: Number | Iterable[Any] | None = None,
        threshold: Number | None = None,
        boxes: Iterable[Any] | None = None,
        names: Iterable[Any] | None = None,
        maximize: bool = False,
        max_depth: int | str | None = None,
        optional_inspection: bool = False,
    ) -> Mixture:
        """The classic problem: independent boxes, each a `{value: probability}`. The rest is as for `Mixture`.

        >>> Mixture.independent([{0: 0.5, 10: 0.5}, {4: 1}], costs=[1, 2])
        <Mixture pandora: 1 components by 2 boxes>
        """
        return cls(
            [distributions],
            kind,
            weights=weights,
            costs=costs,
            threshold=threshold,
            boxes=boxes,
            names=names,
            maximize=maximize,
            max_depth=max_depth,
            optional_inspection=optional_inspection,
        )

    def distribution(self, component: int, box: int) -> dict[str, Fraction]:
        """The probability of each value, by its key in a policy."""
        shown = ((code, counts[component]) for code, counts in self.outcomes[box])
        return {self.labels[code]: Fraction(count, self.denominators[box]) for code, count in shown if count}

    def distance(self, box: int, first: int, second: int) -> Fraction:
        """The total variation distance between two components in one box."""
        apart = sum(abs(counts[first] - counts[second]) for _, counts in self.outcomes[box])
        return Fraction(apart, 2 * self.denominators[box])

    @cached_property
    def closest(self) -> Gap | None:
        """Where two components differ least without being equal; None if they are equal everywhere."""
        boxes = (box for box in range(len(self.boxes)) if len(self._unlike(box)) > 1)
        return min((gap for box in boxes for gap in self._gaps(box)), default=None)

    @property
    def separation(self) -> Fraction | None:
        """The paper's ε: in every box, two components are equal or at least this far apart."""
        return None if self.closest is None else self.closest.distance

    @cached_property
    def informative(self) -> tuple[str, ...]:
        """The boxes in which some two components differ."""
        return tuple(name for box, name in enumerate(self.boxes) if len(self._unlike(box)) > 1)

    def facts(self) -> dict[str, Any]:
        """What every result on this mixture reports about it."""
        separated = {} if self.separation is None else {"separation": self.separation}
        return {"components": len(self.masses), **separated, "informative": list(self.informative)}

    def with_problem(self, kind: str, threshold: Number | None = None) -> Mixture:
        """Another problem on the same numbers and codes. A threshold on rewards turns them into their shortfalls."""
        other = copy.copy(self)
        other._set_kind(kind, threshold, maximize=False)
        other.notices = ()
        if other.stopping.gives_up:
            if self.ceiling is not None:
                other.ceiling, other.labels = None, tuple(map(format_exact, self.values))
            return other
        for j, name in enumerate(self.names):
            ends = (max(code for code, counts in shown if counts[j]) for shown in self.outcomes)
            if all(self.values[code] == INF for code in ends):
                raise _infeasible(j, name)
        return other

    def with_threshold(self, threshold: Number) -> Mixture:
        """The `threshold` problem on the same numbers and codes."""
        return self.with_problem(Threshold.name, threshold)

    def to_table(self) -> Problem:
        """The same instance with a row for each possible vector of values. Raises `TooLarge` with the size."""
        return expand(self)

    def sample(self, scenarios: int, seed: int = 0) -> Problem:
        """A table of this many independent draws. Equal draws merge, adding their weights."""
        return sample(self, scenarios, seed)

    def __repr__(self) -> str:
        return f"<Mixture {self.kind}: {len(self.masses)} components by {len(self.boxes)} boxes>"

    def _set_kind(self, name: str, threshold: object, maximize: bool) -> None:
        if not kind_named(name).numeric:
            raise InputError(f"a mixture serves {name_kinds(lambda kind: kind.numeric)}, not `{name}`")
        super()._set_kind(name, threshold, maximize)

    def _unlike(self, box: int) -> list[int]:
        """The first component with each of the box's distinct distributions."""
        first: dict[tuple[int, ...], int] = {}
        for component, column in enumerate(zip(*(counts for _, counts in self.outcomes[box]), strict=True)):
            first.setdefault(column, component)
        return list(first.values())

    def _gaps(self, box: int) -> Iterator[Gap]:
        """Pairs of the box's distinct distributions, the nearest among them.

        Two are at least as far apart as their chances of one value, so in that order only neighbours can be nearest.
        """
        unlike, whole = np.array(self._unlike(box)), 2 * self.denominators[box]
        columns = [[counts[j] for _, counts in self.outcomes[box]] for j in unlike.tolist()]
        table = np.array(columns, dtype=np.int64 if whole < 2**63 else object)
        widest = (table.max(axis=0) - table.min(axis=0)).argmax()
        order = table[:, widest].argsort()
        unlike, table, least = unlike[order], table[order], whole
        rows = np.arange(len(unlike))
        for step in range(1, len(unlike)):
            rows = rows[rows + step < len(unlike)]
            rows = rows[2 * (table[rows + step, widest] - table[rows, widest]) <= least]
            if not len(rows):
                return
            apart = np.abs(table[rows + step] - table[rows]).sum(axis=1)
            least = min(least, int(apart.min()))
            if len(nearest := rows[apart == least]):
                pairs = np.sort([unlike[nearest], unlike[nearest + step]], axis=0)
                yield Gap(Fraction(least, whole), box, *min(pairs.T.tolist()))

    def _parse(self, rows: list[list[Any]], maximize: bool) -> list[list[Distribution]]:
        parsed, rescaled = [], []
        for j, (name, row) in enumerate(zip(self.names, rows, strict=True)):
            if len(row) != len(self.boxes):
                raise InputError(f"{place(j, name)}: has {len(row)} distributions for {len(self.boxes)} boxes")
            distributions = []
            for box, raw in zip(self.boxes, row, strict=True):
                distribution, inexact = parse_distribution(raw, place(j, name, box), maximize)
                distributions.append(distribution)
                rescaled += [place(j, name, box)] if inexact else []
            if not self.stopping.gives_up and self.masses[j] and all(INF in box for box in distributions):
                raise _infeasible(j, name)
            parsed.append(distributions)
        if rescaled:
            more = f" and {len(rescaled) - 1:,} more" if len(rescaled) > 1 else ""
            self.notices += (f"rounded probabilities were rescaled to sum to 1: {rescaled[0]}{more}",)
        return parsed

    def _drop_weightless(self, parsed: list[list[Distribution]]) -> list[list[Distribution]]:
        kept = [j for j, mass in enumerate(self.masses) if mass]
        if dropped := [place(j, self.names[j]) for j, mass in enumerate(self.masses) if not mass]:
            more = f" and {len(dropped) - 10:,} more" if len(dropped) > 10 else ""
            self.notices += (f"dropped for their weight of zero: {', '.join(dropped[:10])}{more}",)
        self.names = tuple(self.names[j] for j in kept)
        self.masses = smallest_integers([self.masses[j] for j in kept])
        return [parsed[j] for j in kept]

    def _encode(self, parsed: list[list[Distribution]], maximize: bool) -> None:
        distinct: list[Any] = sorted({v for row in parsed for box in row for v in box}, key=order_key, reverse=maximize)
        self.labels = tuple(map(format_exact, distinct))
        self.ceiling = distinct[0] if maximize else None
        self.values = tuple(distinct[0] - reward for reward in distinct) if maximize else tuple(distinct)
        code_of = {value: code for code, value in enumerate(distinct)}
        outcomes, denominators = [], []
        for column in zip(*parsed, strict=True):
            denominator = common_denominator(chance for box in column for chance in box.values())
            counts: dict[int, list[int]] = {}
            for j, box in enumerate(column):
                for value, chance in box.items():
                    if (code := code_of[value]) not in counts:
                        counts[code] = [0] * len(column)
                    counts[code][j] = chance.numerator * (denominator // chance.denominator)
            outcomes.append(tuple((code, tuple(counts[code])) for code in sorted(counts)))
            denominators.append(denominator)
        self.outcomes, self.denominators = tuple(outcomes), tuple(denominators)


def _infeasible(index: int, name: str) -> InputError:
    return InputError(f"{place(index, name)}: every box can be inf at once, so no policy has a finite cost")
