"""A fingerprint of all that the optimum depends on. Names and the order of the rows play no part."""

import hashlib
import json
from array import array
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import cache
from typing import Any

from .refusals import expect
from .states import split
from .table import Table, name_of
from .texts import INF, exact


def digest(table: Table) -> str:
    """The SHA-256 of `json.dumps([problem, threshold, maximize, costs, rows])`, made a row at a time.

    `rows` is the sorted list of `[probability, *cells]`. With variants, an object that gives them comes last.
    """
    labels = label_texts(table)
    chance = cache(lambda weight: exact(Fraction(weight, table.mass)))
    rows = list(zip(map(chance, table.weights), ranked_rows(table, labels), strict=True))
    costs = [exact(Fraction(table.costs[box], table.scale)) for box in table.user_order]
    terms = [table.kind, exact(Fraction(table.threshold, table.scale)), table.ceiling is not None, costs]
    spellings = [f", {json.dumps(label)}".encode() for label in sorted(labels)]
    expect(len(set(spellings)) == len(labels), "two labels look alike")
    spell = speller(spellings)

    sha256 = hashlib.sha256(f"{json.dumps(terms)[:-1]}, [".encode())
    for place, (probability, cells) in enumerate(sorted(rows)):
        sha256.update(f'{", " if place else ""}["{probability}"'.encode())
        sha256.update(spell(cells))
        sha256.update(b"]")
    variants = variant_terms(table, rows)
    sha256.update(f"], {json.dumps(variants)}]".encode() if variants else b"]]")
    return sha256.hexdigest()


def label_texts(table: Table) -> list[str]:
    """The labels as an instance writes them."""
    if table.kind in ("cover", "identify"):
        return list(map(name_of, table.labels))
    if table.ceiling is None:
        return list(map(exact, table.labels))
    return ["-inf" if label == INF else exact(table.ceiling - label) for label in table.labels]


def ranked_rows(table: Table, labels: list[str]) -> Sequence[Any]:
    """The rows with the boxes in the user's order, and for each cell the place of its text among the sorted texts."""
    cells, width = table.cells, len(table.costs)
    if table.user_order != sorted(table.user_order):
        cells = cells[:]
        for place, box in enumerate(table.user_order):
            cells[place::width] = table.cells[box::width]
    place_of = {label: place for place, label in enumerate(sorted(labels))}
    ranks = [place_of[label] for label in labels]
    rows = (cells[start : start + width] for start in range(0, len(cells), width))
    if cells.itemsize > 1:
        return [array(cells.typecode, [ranks[label] for label in row]) for row in rows]
    translation = bytes(ranks).ljust(256)
    return [row.tobytes().translate(translation) for row in rows]


def speller(spellings: list[bytes]) -> Callable[[Any], bytes | bytearray]:
    """A function that joins the spellings of a row's cells."""

    def by_cells(cells: Sequence[int]) -> bytes:
        return b"".join([spellings[cell] for cell in cells])

    width = max(map(len, spellings))
    if len(spellings) > 256 or width > 32:
        return by_cells
    # The same, but quicker on long rows: all first letters, then all second ones, and so on. JSON has no zero byte.
    padded = [spelling.ljust(width, b"\0") for spelling in spellings]
    letters = [bytes(column).ljust(256, bytes(column[:1])) for column in zip(*padded, strict=True)]
    varying = [(place, column) for place, column in enumerate(letters) if len(set(column)) > 1]
    has_padding = padded != spellings

    def by_letters(cells: bytes) -> bytes | bytearray:
        if len(cells) < 100:
            return by_cells(cells)
        text = bytearray(padded[0]) * len(cells)
        for place, column in varying:
            text[place::width] = cells.translate(column)
        return text.translate(None, b"\0") if has_padding else text

    return by_letters


def variant_terms(table: Table, rows: list[tuple[str, Any]]) -> dict[str, Any]:
    """Each class is given by its rows' places in the sorted list, where equal rows have the first one's."""
    terms: dict[str, Any] = {}
    if table.classes:
        order, place_of = sorted(range(len(rows)), key=rows.__getitem__), [0] * len(rows)
        for place, row in enumerate(order):
            place_of[row] = place_of[order[place - 1]] if place and rows[row] == rows[order[place - 1]] else place
        terms["classes"] = sorted([place_of[row] for row in part] for part in split(order, table.class_of).values())
    if table.cap != INF:
        terms["max_depth"] = table.cap
    if table.takes_unopened:
        terms["optional_inspection"] = True
    return terms
