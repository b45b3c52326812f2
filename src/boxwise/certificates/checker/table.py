"""The instance."""

import sys
from array import array
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from .reading import Reader
from .refusals import Unreadable, expect, within
from .texts import INF, number

KINDS = ("pandora", "threshold", "cover", "identify")


def cell_type(labels: int) -> str:
    """A cell is the number of a label, in as few whole bytes as hold them all."""
    return "B" if labels <= 1 << 8 else "H" if labels <= 1 << 16 else "I"


class Table:
    """Costs and prices are in units of 1/scale. Boxes come cheapest first, and rows heaviest first."""

    def __init__(self, reader: Reader) -> None:
        self.kind = KINDS[reader.below(len(KINDS), "the problem")]
        self.takes_unopened = bool(reader.below(2 if self.kind == "pandora" else 1, "optional inspection"))
        self.cap = reader.room()
        ceiling, self.scale, self.threshold = reader.text(), reader.number(), reader.number()
        expect(not ceiling or self.kind == "pandora", "a ceiling goes with `pandora` only")
        expect(not self.threshold or self.kind == "threshold", "a threshold goes with `threshold` only")
        expect(self.scale > 0, "the scale is 0")
        with within("the ceiling: ", Unreadable):  # with one, each value is a reward's shortfall from it
            self.ceiling = number(ceiling.decode("latin-1"), signed=True) if ceiling else None
        self.read_labels(reader)
        self.read_boxes(reader)
        self.read_rows(reader)
        self.read_cells(reader)
        # One long number makes every price, cost and probability long, and the digest spells them all out.
        longest = max(self.scale, self.threshold, self.mass, self.costs[-1]).bit_length() + 4 * len(ceiling)
        reader.keep(longest * (len(self.labels) + len(self.costs) + len(self.weights)))

        prices = [self.price_of(label) for label in self.labels]
        # `never` stands for the price where stopping is not allowed. It is more than any row can pay.
        self.never = sum(self.costs) + max([self.threshold, *(price for price in prices if price != INF)]) + 1
        self.infinite = self.mass * (sum(self.costs) + self.never) + 1  # above the total of every policy
        self.prices = [min(price, self.never) for price in prices]
        self.start_price = self.threshold if self.kind == "threshold" else self.never
        self.least_price = min([self.start_price, *filter(None, self.prices)])

    def read_labels(self, reader: Reader) -> None:
        """What a cell can show. They must ascend, so that two cells that look alike have one label."""
        read = read_value if self.kind in ("pandora", "threshold") else Reader.text
        self.labels: list[Any] = [read(reader) for _ in range(reader.count("the number of labels"))]
        expect(all(one < other for one, other in pairwise(self.labels)), "the labels do not ascend")

    def read_boxes(self, reader: Reader) -> None:
        boxes = [(reader.text(), reader.number(), reader.number()) for _ in range(reader.count("the number of boxes"))]
        self.box_names = [name_of(name) for name, _, _ in boxes]
        self.user_order = sorted(range(len(boxes)), key=lambda box: boxes[box][1])
        self.costs = [cost for _, _, cost in boxes]
        expect(self.costs == sorted(self.costs), "the boxes are not cheapest first")

    def read_rows(self, reader: Reader) -> None:
        """With no classes, each row is its own."""
        self.classes = len([reader.text() for _ in range(reader.count("the number of classes"))])
        expect(not self.classes or self.kind == "identify", "classes go with `identify` only")
        self.row_names: list[str] = []
        self.weights: list[int] = []
        self.class_of: list[int] = []
        for row in range(reader.count("the number of rows")):
            self.row_names.append(name_of(reader.text()))
            self.weights.append(reader.number())
            self.class_of.append(reader.below(self.classes, "a row's class") if self.classes else row)
        expect(all(self.weights), "a weight is 0")
        expect(self.weights == sorted(self.weights, reverse=True), "the rows are not heaviest first")
        self.mass = sum(self.weights)

    def read_cells(self, reader: Reader) -> None:
        expect(bool(self.weights and self.costs), "the table is empty")
        self.cells = array(cell_type(len(self.labels)))  # row by row
        size = len(self.weights) * len(self.costs) * self.cells.itemsize
        expect(size <= reader.end - reader.at, "it ends too early")
        reader.keep(4 * size)  # with its columns, and the copies for the digest
        self.cells.frombytes(data := reader.take(size))
        if sys.byteorder == "big":
            self.cells.byteswap()
        suspects = data.translate(None, bytes(range(len(self.labels)))) if self.cells.itemsize == 1 else self.cells
        expect(max(suspects, default=-1) < len(self.labels), "a cell has no label")

    def price_of(self, label: Any) -> int:
        """What stopping costs once it is seen. With `stop_total`, this is the whole meaning of the four problems."""
        if self.kind == "threshold":
            return 0 if label != INF and label * self.scale <= self.threshold else self.threshold
        if self.kind == "pandora" and label != INF:
            expect(self.scale % label.denominator == 0, "a value is no whole number of units")
            return int(label * self.scale)
        return 0 if self.kind == "cover" and label == b"*" else INF

    @cached_property
    def columns(self) -> list[Sequence[int]]:
        """For each box, each row's label."""
        return [self.cells[box :: len(self.costs)] for box in range(len(self.costs))]

    def merge_labels(self, without_feedback: bool) -> None:
        """Nothing is left to decide once stopping is free, so for a lower bound all free labels are one.

        Without feedback, all others are one too.
        """
        first: dict[int, int] = {}
        merged = [
            first.setdefault(price, label) if price == 0 or without_feedback else label
            for label, price in enumerate(self.prices)
        ]
        if merged != list(range(len(merged))):
            self.columns = [array(self.cells.typecode, map(merged.__getitem__, column)) for column in self.columns]

    def mass_of(self, rows: Iterable[int]) -> int:
        return sum(map(self.weights.__getitem__, rows))

    def expectation(self, total: int) -> Fraction:
        """The expected cost that a total over all rows stands for."""
        return Fraction(total, self.scale * self.mass)


def read_value(reader: Reader) -> Fraction:
    above, below = reader.number(), reader.number()
    expect(above > 0 or below > 0, "a value is 0/0")
    return Fraction(above, below) if below else INF


def name_of(data: bytes) -> str:
    try:
        return data.decode(errors="surrogatepass")
    except UnicodeDecodeError:
        raise Unreadable("a name or a label is not UTF-8") from None
