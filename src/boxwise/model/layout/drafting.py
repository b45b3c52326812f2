"""The draft of whatever `Problem` is given, with the caller's own names and weights in place."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from boxwise.model.errors import excerpt
from boxwise.model.kinds.base import Kind
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.options import FILE_ONLY, TableOptions
from boxwise.model.layout.series import by_name, by_row, cells_of, is_pandas

_PLAIN = "the table"


def draft_of(rows: Any, kind: Kind, options: TableOptions, boxes: Any, scenarios: Any, **by_scenario: Any) -> Draft:
    """`rows` are plain rows, a frame, or the draft of a file. `by_scenario` holds the weights and the classes."""
    boxes = _listed(boxes)
    if hasattr(rows, "columns") and options.long is None and not options.transpose:
        from boxwise.model.layout.frames import column_behind

        # No policy may open the answer, so that column is no box.
        if column := column_behind(by_scenario["classes"], rows):
            options = replace(options, classes=column)
        doubled = {"weights": column_behind(by_scenario["weights"], rows), "names": column_behind(scenarios, rows)}
    else:
        doubled = {}
    draft = rows if isinstance(rows, Draft) else _read(rows, kind, options, boxes)
    for what, column in doubled.items():
        if column in (draft.boxes or ()) and boxes is None and options.columns is None:
            draft.warnings.append(
                f"column {excerpt(column)} gives the {what}, and is a box too; if it is no box, give {what}={column!r} "
                "in place of the series, and if it is one, name the boxes with `columns`"
            )
    if boxes is not None and (draft.source != _PLAIN or options.transpose):  # else they were the headings
        draft = replace(draft, boxes=boxes)
    if scenarios is not None:
        draft = replace(draft, scenarios=_of_kept_rows(_listed(scenarios), draft, rows))
    for what, given in by_scenario.items():
        if given is not None and getattr(options, what) is None:
            draft = _with_own(draft, what, given, rows, scenarios, options.long is not None or bool(options.transpose))
    return draft


def _read(rows: Any, kind: Kind, options: TableOptions, boxes: Any) -> Draft:
    """Plain rows with no options are taken as they are. All else goes through the reader of files."""
    if not options.given() and not hasattr(rows, "columns"):
        return Draft(rows)
    from boxwise.model.layout import frames
    from boxwise.model.layout.reading import read_grid

    options.refuse("a table in memory", FILE_ONLY)
    if not frames.is_frame(rows):
        draft = read_grid(frames.rows_grid(rows, kind.numeric, options, boxes), kind, replace(options, header=None))
        return replace(draft, source=_PLAIN)
    draft = read_grid(frames.frame_grid(rows, kind.numeric, options, boxes), kind, options)
    if draft.scenarios is None and draft.origins is not None:
        draft.scenarios = _of_kept_rows(frames.fallback_names(rows), draft, rows)
    return replace(draft, source="the frame")


def _listed(items: Any) -> Any:
    """A list, so that it can be measured. What is none is left for `Table` to refuse."""
    return cells_of(items) if isinstance(items, Iterable) and not isinstance(items, str | Mapping) else items


def _of_kept_rows(items: Any, draft: Draft, rows: Any) -> Any:
    """Of a list with an entry for each row in memory, those whose rows became scenarios."""
    if draft.origins is None or not isinstance(items, list) or not hasattr(rows, "__len__") or len(items) != len(rows):
        return items
    return [items[origin] for origin in draft.origins]


def _with_own(draft: Draft, what: str, given: Any, rows: Any, scenarios: Any, reshaped: bool) -> Draft:
    """The draft with the caller's weights or classes in place of its own."""
    index = None
    if is_pandas(rows) and draft.origins is not None:
        index = rows.index[draft.origins]
        if is_pandas(given) and given.index.equals(rows.index):
            given = given.iloc[draft.origins]
    elif is_pandas(scenarios):
        index = scenarios.index
    names = [str(name).strip() for name in draft.scenarios] if isinstance(draft.scenarios, list) else None
    if reshaped and is_pandas(given) and names and set(names) <= set(map(str, given.index)):
        given = by_name(given, names, what)  # the scenarios have no places that their owner knows
    matched = _of_kept_rows(_listed(by_row(given, names, index, what)), draft, rows)
    remarks = [text for text in draft.remarks if not text.startswith((f"equal {what}", f"{what} from"))]
    return replace(draft, **{what: matched}, remarks=[*remarks, f"{what} as given"])


def by_box(costs: Any, boxes: list[str]) -> Any:
    """A series of costs as a list. Without names, the boxes are those that `Table` will make."""
    if not is_pandas(costs):
        return cells_of(costs) if hasattr(costs, "is_null") else costs
    return by_name(costs, boxes or [f"b{box}" for box in range(len(costs))], "costs")
