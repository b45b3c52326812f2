"""`--unknown` and `--either`: the marks that make a cell uncertain, and the warnings where they seem to be missing."""

import shlex
from dataclasses import replace
from typing import Final, NamedTuple

import numpy as np

from boxwise.model.cells import Cells, Codes, codes_in_use, encode
from boxwise.model.errors import InputError, excerpt
from boxwise.model.fields import some_names
from boxwise.model.kinds.base import Kind
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.notation import cell_text
from boxwise.model.layout.options import TableOptions
from boxwise.model.text import counted
from boxwise.model.uncertainty import UNKNOWN, Either

# `-` and `none` are left out, since they are as often an outcome, and so is `Na`, which is sodium.
_UNKNOWN_LABELS: Final = {
    *("?", "??", "???", "n/a", "n.a.", "#n/a", "n/d", "n.d.", "nan", "null", "<na>", "-999", "-9999"),
    *("unknown", "unk", "missing", "not known", "not tested", "not recorded", "not available"),
}
_SEPARATORS: Final = ("/", "|", ";", ",", "&", " or ")
_CELLS_EXAMINED: Final = 1 << 20


class Doubts(NamedTuple):
    """Warnings about labels that look like uncertain cells, and the codes of all that are or look uncertain."""

    warnings: list[str]
    codes: set[int]


def read_cell(text: str, unknown: list[str], either: str | None) -> Either | None:
    """The outcomes of a cell that these marks make uncertain. With any mark for unknown, an empty cell is one too."""
    if unknown and (not text or text in unknown):
        return UNKNOWN
    if either is None or either not in text:
        return None
    labels = [label for part in text.split(either) if (label := part.strip())]
    if any(label in unknown for label in labels):
        return UNKNOWN
    return Either(labels) if labels else None


def with_uncertain_cells(draft: Draft, kind: Kind, options: TableOptions) -> Draft:
    """The draft with an `Either` in each cell that the options mark."""
    if not options.marks_cells:
        return draft
    marks, either = options.unknown_marks, options.either_mark
    if not kind.seeks_answer:
        raise InputError(
            f"--{'unknown' if marks else 'either'} does not apply to `{kind.name}`; give --problem identify"
        )
    cells = encode(draft.rows)
    texts = {
        code: cell_text(cells.symbols[code], numeric=False)
        for code in codes_in_use(cells.codes, len(cells.symbols))
        if not isinstance(cells.symbols[code], Either)
    }
    read = {code: cell for code, text in texts.items() if (cell := read_cell(text, marks, either)) is not None}
    unknown, listing = [code for code in read if not read[code]], [code for code in read if read[code]]
    remarks = []
    for given, codes, what in ((marks, unknown, "unknown"), (either, listing, "a choice of outcomes")):
        if given and (codes or Either not in map(type, cells.symbols)):  # else the source has its own marks
            found = f" ({some_names([texts[code] for code in codes], 3)})" if codes else ""
            remarks.append(f"{counted(int(np.isin(cells.codes, codes).sum()), 'cell')}{found} as {what}")
    symbols = [read.get(code, symbol) for code, symbol in enumerate(cells.symbols)]
    return replace(draft, rows=Cells(cells.codes, symbols), remarks=[*draft.remarks, *remarks])


def doubtful_cells(codes: Codes, labels: dict[int, str], boxes: list[str], options: TableOptions) -> Doubts:
    """What looks uncertain among the `labels` of the codes in use."""
    marks, either = options.unknown_marks, options.either_mark
    plain = {code: label for code, label in labels.items() if read_cell(label, marks, either) is None}
    doubts = Doubts([], labels.keys() - plain.keys())
    spell = str.casefold if options.fold_labels else str
    unknown = [
        code
        for code, label in labels.items()  # not only the plain ones, since `--either /` must not hide N/A
        if (label in ("NA", "na", "ND") or label.casefold() in _UNKNOWN_LABELS)
        and spell(label) not in map(spell, marks)
    ]
    if unknown and not options.says_none("unknown"):
        box = boxes[int((codes == unknown[0]).any(axis=0).argmax())]
        flags = " ".join(f"--unknown {shlex.quote(mark)}" for mark in [*marks, *(labels[code] for code in unknown)])
        doubts.warnings.append(
            f"{excerpt(labels[unknown[0]])} in column {excerpt(box)} is taken as an outcome, which a policy may branch "
            f"on; if it means that the outcome is not known, give {flags}, and if not, --unknown none"
        )
    if options.either is None and (found := _listing_cell(codes, plain)):
        label, column, mark = found
        doubts.codes.update(code for code, text in plain.items() if mark in text)
        doubts.warnings.append(
            f"{excerpt(label)} in column {excerpt(boxes[column])} is taken as an outcome of its own; if it means any "
            f"of those that it lists, give --either {shlex.quote(mark)}, and if not, --either none"
        )
    return doubts


def _listing_cell(codes: Codes, labels: dict[int, str]) -> tuple[str, int, str] | None:
    """A label, its column and a mark, such that the mark joins different labels of that column."""
    marks = [mark for mark in _SEPARATORS if any(mark in label for label in labels.values())]
    for column in range(min(codes.shape[1], 1 + _CELLS_EXAMINED // len(codes)) if marks else 0):
        shown = [labels[code] for code in np.unique(codes[:, column]).tolist() if code in labels]
        present = set(shown)
        for mark in marks:
            for label in shown:
                parts = {part.strip() for part in label.split(mark)}
                if len(parts) > 1 and parts <= present:
                    return label, column, mark
    return None
