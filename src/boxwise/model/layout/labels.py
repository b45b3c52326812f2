"""What the labels in a table's boxes stand for."""

import unicodedata
from fractions import Fraction
from typing import Final

from boxwise.model.cells import Codes
from boxwise.model.errors import InputError, excerpt
from boxwise.model.fields import some_names
from boxwise.model.kinds.cover import COVER
from boxwise.model.layout.headings import unescape_label
from boxwise.model.layout.options import TableOptions
from boxwise.model.numbers import as_number, format_readable

_TRUTHS: Final = {"true": "1", "false": "0"}
_AFFIRMING: Final = ("1", "yes", "y", "x", "t", "+")


def settle_labels(
    codes: Codes, used: list[int], symbols: list[str], boxes: list[str], options: TableOptions, uncertain: set[int]
) -> list[str]:
    """Give the symbols in use their meaning, and remark on it.

    Labels stay as written. Those that may be one label spelled twice are folded on request, else reported, unless
    they look `uncertain`: `1/2` and `2/4` are then no spellings of a half.
    """
    for code in used:
        symbols[code] = unescape_label(symbols[code])
    remarks = [] if options.covers is None else [_mark_covering(used, symbols, str(options.covers))]
    if options.fold_labels:
        marks = {_folded(mark): mark for mark in options.unknown_marks}
        for code in used:
            symbols[code] = _folded_cell(symbols[code], marks, options.either_mark)
        return [*remarks, "labels folded"]
    spellings: dict[str, list[int]] = {}
    for code in used:
        if code not in uncertain:
            spellings.setdefault(_folded(symbols[code]), []).append(code)
    for first, second, *_ in [alike for alike in spellings.values() if len(alike) > 1][:10]:
        both = (codes == first).any(axis=0) & (codes == second).any(axis=0)
        if both.any() and symbols[first] != symbols[second]:
            pair, box = f"{excerpt(symbols[first])} and {excerpt(symbols[second])}", excerpt(boxes[both.argmax()])
            return [*remarks, f"{pair} in {box} are two labels (--fold-labels makes them one)"]
    return remarks


def settle_classes(cells: list[str], options: TableOptions, warnings: list[str]) -> list[str]:
    """Each row's class. Two spellings of one are folded on request, else they add a warning."""
    classes = {cell: unescape_label(cell) for cell in cells}
    first: dict[str, str] = {}
    folded = {cell: first.setdefault(_folded(name), name) for cell, name in classes.items()}
    if options.fold_labels:
        classes = folded
    elif other := next((cell for cell in classes if folded[cell] != classes[cell]), None):
        pair = f"{excerpt(folded[other])} and {excerpt(classes[other])}"
        warnings.append(f"{pair} are two classes; if they are one, give --fold-labels")
    return [classes[cell] for cell in cells]


def _mark_covering(used: list[int], symbols: list[str], label: str) -> str:
    """`1` also finds `1.0` and `TRUE`, since a frame or a spreadsheet may have spelled it so."""
    found = [code for code in used if _meaning(symbols[code]) == _meaning(label)]
    if not found:
        present = some_names([symbols[code] for code in used if symbols[code]])
        raise InputError(f"--covers: no box shows {excerpt(label)}; the labels are {present}")
    remark = f"{some_names(list(dict.fromkeys(symbols[code] for code in found)))} as {COVER}"
    for code in found:
        symbols[code] = COVER
    return remark


def covers_advice(labels: list[str], reshaped: bool) -> str:
    """What to try on a `cover` table in which nothing covers."""
    label = next((label for wanted in _AFFIRMING for label in labels[:100] if _meaning(label) == wanted), "LABEL")
    turning = "" if reshaped else ", and if the rows are the boxes that cover, --transpose too"
    return f"; if another label stands for {COVER}, give --covers {label}{turning}"


def _meaning(label: str) -> str:
    folded = _folded(label)
    return _TRUTHS.get(folded, folded)


def _folded_cell(cell: str, unknown: dict[str, str], either: str | None) -> str:
    """Each label that the cell lists, folded. A mark for unknown gets the spelling that was given for it."""
    parts = [cell] if either is None or _folded(cell) in unknown else cell.split(either)
    return (either or "").join(unknown.get(label, label) for label in map(_folded, parts))


def _folded(label: str) -> str:
    """A label without its letter case, spacing, full stop, Unicode form or way of spelling a number."""
    text = " ".join(unicodedata.normalize("NFKC", label).casefold().split())
    text = text[:-1] if text.endswith(".") and text[:-1].isalpha() else text
    number = as_number(text) if "." in text or text[:1] != "0" else None  # 007 and 07 are two patterns
    return format_readable(number) if isinstance(number, Fraction) else text
