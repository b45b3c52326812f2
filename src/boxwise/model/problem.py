"""`Problem`: a table from rows, a frame or a file's draft, under the keywords that `load` takes too."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

from boxwise.model.errors import CellError, InputError, warn
from boxwise.model.kinds import DEFAULT_KIND, kind_named
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.drafting import by_box, draft_of
from boxwise.model.layout.keywords import with_keywords
from boxwise.model.layout.marks import with_uncertain_cells
from boxwise.model.layout.options import DROP, Column, Columns, Marks, TableOptions, Terms, one_kind
from boxwise.model.numbers import Number, format_exact
from boxwise.model.table import Table
from boxwise.model.text import counted


@with_keywords
class Problem(Table):
    """An instance with a row a scenario and a column a box. Treat it as immutable.

    `rows` is a list of rows, a two-dimensional array, or a data frame of pandas or polars. A frame is read as a file
    is, and the first of the `notices` says how. Bad input raises `InputError`.

    Cell (s, b) has the code `codes[s, b]`. Its key in a policy is `labels[code]`. For `pandora` and
    `threshold` its number is `values[code]`, and codes ascend with values. Codes below `covering` cover.
    With uncertain cells there are no `codes`: `outcomes(s, b)` gives those that a cell can show.
    With `maximize`, `values` hold each reward's shortfall from the largest, `ceiling`.

    >>> Problem([[0, 12], [25, 0]], weights=[3, 1], costs=[1, 2]).weights
    (Fraction(3, 4), Fraction(1, 4))
    """

    def __init__(
        self,
        rows: Any,
        kind: str = DEFAULT_KIND,
        *,
        weights: Iterable[Any] | Column | None = None,
        costs: Number | Iterable[Any] | None = None,
        threshold: Number | None = None,
        boxes: Iterable[Any] | None = None,
        scenarios: Iterable[Any] | None = None,
        maximize: bool = False,
        merge: bool = True,
        problem: str | None = None,
        cost: Number | Iterable[Any] | None = None,
        round_to: Number | None = None,
        bins: int | None = None,
        names: Column | None = None,
        columns: Columns | None = None,
        ignore: Columns | None = None,
        header: bool | None = None,
        skip: Sequence[int] | str | int | None = None,
        empty: Number | None = None,
        fold_labels: bool = False,
        delimiter: str | None = None,
        decimal: str | None = None,
        encoding: str | None = None,
        sheet: str | int | None = None,
        long: Columns | None = None,
        repeated: str | None = None,
        transpose: bool = False,
        covers: str | int | None = None,
        uncovered: str | None = None,
        or_library: bool = False,
        classes: Iterable[Any] | Column | None = None,
        unknown: Marks | None = None,
        either: str | None = None,
        max_depth: int | str | None = None,
        optional_inspection: bool = False,
    ) -> None:
        options = TableOptions.among(locals())
        kind = one_kind(None if kind == DEFAULT_KIND else kind, problem) or options.implied_kind or kind
        terms = Terms(kind, threshold, maximize, cost, max_depth, optional_inspection)
        draft = draft_of(rows, kind_named(kind), options, boxes, scenarios, weights=weights, classes=classes)
        draft = with_uncertain_cells(draft, kind_named(kind), options)
        self._build(draft, terms, costs, merge, uncovered == DROP)
        self.reading = draft.reading or options.to_json()
        if round_to is not None or bins is not None:
            from boxwise.model.coarsening import coarsened

            self.__dict__ = vars(coarsened(self, round_to, bins, merge))
        for warning in draft.warnings:
            warn(warning)

    def _build(self, draft: Draft, terms: Terms, costs: Any, merge: bool, drop_hopeless: bool) -> None:
        boxes = [str(box).strip() for box in draft.boxes] if isinstance(draft.boxes, list | tuple) else []
        try:
            super().__init__(
                draft.rows,
                terms.kind or DEFAULT_KIND,
                weights=draft.weights,
                costs=draft.costs_with(by_box(terms.cost, boxes), boxes) if costs is None else by_box(costs, boxes),
                threshold=terms.threshold,
                boxes=draft.boxes,
                scenarios=draft.scenarios,
                maximize=bool(terms.maximize),
                merge=merge,
                drop_hopeless=drop_hopeless,
                classes=draft.classes,
                max_depth=terms.max_depth,
                optional_inspection=bool(terms.optional_inspection),
            )
        except CellError as error:
            if draft.restate is None:
                raise
            raise InputError(draft.restate(error)) from None
        rows = sum(map(len, self.members))
        size = counted(rows, "scenario") + (f" ({len(self.masses):,} distinct)" if rows > len(self.masses) else "")
        self.notices = (*draft.notices(self, size, terms, costs is not None), *self.notices)
        if terms.cost is not None and costs is None and not draft.priced:
            each = dict(zip(self.boxes, map(format_exact, self.costs), strict=True))
            self.preparation = {"cost": each if len(set(self.costs)) > 1 else format_exact(self.costs[0])}
