"""Symmetries, which let a step check one box of each orbit."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from .reading import Reader
from .refusals import expect, require
from .states import State
from .table import Table

SLOTS = 1 << 16
MOST_NAMED = 256


class Symmetry(NamedTuple):
    """The image of each box and of each row."""

    boxes: list[int]
    rows: list[int]


class Symmetries:
    """Every slot that is in use holds a true one: it was checked in all cells, or is a product of two that were."""

    def __init__(self, reader: Reader, table: Table) -> None:
        self.reader, self.table = reader, table
        self.slots: dict[int, Symmetry] = {}

    def read_symmetry(self) -> None:
        slot = self.reader.below(SLOTS, "a symmetry's slot")
        symmetry = Symmetry(
            self.read_permutation(len(self.table.costs)), self.read_permutation(len(self.table.weights))
        )
        require(is_symmetry(self.table, symmetry), "a symmetry is none of this table's")
        self.put(slot, symmetry)

    def read_product(self) -> None:
        slot, first, second = self.reader.below(SLOTS, "a symmetry's slot"), self.read_slot(), self.read_slot()
        self.put(slot, Symmetry([second.boxes[box] for box in first.boxes], [second.rows[row] for row in first.rows]))

    def read_orbits(self, state: State) -> Iterator[int]:
        """The first box of each orbit, under the symmetries that a step names. They must keep its rows."""
        count = self.reader.number()
        expect(count <= MOST_NAMED, "the number of a step's symmetries is out of range")
        named = []
        for _ in range(count):
            named.append(self.read_slot())
            require({named[-1].rows[row] for row in state.rows} == set(state.rows), "a symmetry moves its rows")
        return first_of_each_orbit(len(self.table.costs), named)

    def read_permutation(self, count: int) -> list[int]:
        images: dict[int, None] = {}
        for _ in range(count):
            image = self.reader.below(count, "an image")
            require(image not in images, "a symmetry is no permutation")
            images[image] = None
        return list(images)

    def read_slot(self) -> Symmetry:
        slot = self.reader.below(SLOTS, "a symmetry's slot")
        require(slot in self.slots, "it names a symmetry that was not given")
        return self.slots[slot]

    def put(self, slot: int, symmetry: Symmetry) -> None:
        if slot not in self.slots:
            self.reader.keep(16 * (len(symmetry.boxes) + len(symmetry.rows)))
        self.slots[slot] = symmetry


def is_symmetry(table: Table, symmetry: Symmetry) -> bool:
    """Whether it keeps weights, costs and prices, and which rows share a class or a cell. Labels may change."""
    for box, image in enumerate(symmetry.boxes):
        pairs = set(zip(table.columns[box], map(table.columns[image].__getitem__, symmetry.rows), strict=True))
        keeps_prices = all(table.prices[before] == table.prices[after] for before, after in pairs)
        if not (table.costs[box] == table.costs[image] and keeps_prices and is_one_to_one(pairs)):
            return False
    classes = zip(table.class_of, map(table.class_of.__getitem__, symmetry.rows), strict=True)
    return [table.weights[row] for row in symmetry.rows] == table.weights and is_one_to_one(classes)


def is_one_to_one(pairs: Iterable[tuple[int, int]]) -> bool:
    pairs = set(pairs)
    return len(pairs) == len({before for before, _ in pairs}) == len({after for _, after in pairs})


def first_of_each_orbit(boxes: int, symmetries: list[Symmetry]) -> Iterator[int]:
    met = set()
    for first in range(boxes):
        if first in met:
            continue
        yield first
        met.add(first)
        orbit = [first]
        for box in orbit:
            images = {symmetry.boxes[box] for symmetry in symmetries} - met
            met |= images
            orbit += images
