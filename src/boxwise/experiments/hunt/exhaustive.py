"""Every instance of a tiny class, less those that a symmetry of the method makes redundant.

Read a table's cells row by row, and take the table that comes first among all that the symmetries turn it into.
Its rows ascend, its columns do not descend, and in each column the labels first appear in ascending order; otherwise
one swap would give an earlier table. So the three tests below, in any combination, pass one table of every orbit.
"""

import math
from collections.abc import Iterable, Iterator
from itertools import combinations, combinations_with_replacement, islice, pairwise, permutations, product
from typing import Final

from boxwise.experiments.hunt.jobs import Batch
from boxwise.experiments.hunt.space import Candidate, Row, Space
from boxwise.experiments.hunt.trials import Contest
from boxwise.model.errors import InputError, TooLarge, excerpt
from boxwise.registry.method import Method

SYMMETRIES: Final = ("rows", "labels", "boxes")
MAX_TABLES: Final = 10_000_000
_BATCH = 720
_VAST = 10**24

# What each method's cost does not depend on. All break ties by the order of the boxes. A reduction that adds a box
# for each scenario turns the order of the rows into an order of boxes. A method that is not listed gets no symmetry.
_BLIND_TO: Final = {
    "rows": (
        *("weitzman-partial", "weitzman-full", "set-cover-greedy", "ranking", "tree-greedy", "pair-splitting"),
        *("cost-sensitive", "elimination", "ec2", "subexponential", "phases", "uniform-phases", "phases-set-cover"),
        *("final-boxes", "cover-to-pandora", "cover-to-identify"),
    ),
    "labels": (
        *("set-cover-greedy", "ranking", "tree-greedy", "pair-splitting", "cost-sensitive", "elimination"),
        *("ec2", "subexponential", "cover-to-identify", "identify-to-cover"),
    ),
}


def sound_symmetries(contest: Contest) -> frozenset[str]:
    """The symmetries that are known to leave the ratio as it is."""
    if contest.own:
        return frozenset()
    if contest.method.exact:
        return frozenset(SYMMETRIES)
    used: list[Method] = [contest.method, contest.options.get("oracle", contest.method)]
    return frozenset(name for name, blind in _BLIND_TO.items() if all(method.name in blind for method in used))


def parse_symmetries(names: str | Iterable[str] | None) -> frozenset[str]:
    """Symmetries by name, in a list or with commas."""
    listed = [name.strip() for name in names.split(",")] if isinstance(names, str) else list(names or ())
    for name in listed:
        if name not in SYMMETRIES:
            raise InputError(f"unknown symmetry {excerpt(name)}; choose from {', '.join(SYMMETRIES)}")
    return frozenset(listed)


class TinyClass:
    """All instances of a space. `size` counts them, and `scanned` those left once rows may be taken in one order."""

    def __init__(self, space: Space, symmetries: frozenset[str], most: int) -> None:
        self.space = space
        self._first_label = int(space.stopping.mark is not None)  # `*` is no mere label
        has_labels = not space.stopping.numeric and not space.unknown and space.outcomes - self._first_label > 1
        # Two rows that equal values make one keep the first one's weight, so there their order matters.
        keeps_first = space.stopping.pays_value and space.amount_count and len(space.weights) > 1 and not space.repeats
        self.symmetries = symmetries - ({"labels"} if not has_labels else set()) - ({"rows"} if keeps_first else set())
        self._shapes = list(product(range(1, space.rows + 1), range(1, space.boxes + 1)))
        ordered = "rows" not in self.symmetries
        tallest = space.rows if space.repeats else min(space.rows, self._row_count(space.boxes))
        if (least := self._count(tallest, space.boxes, ordered)) > _VAST:  # before a sum of vast numbers
            self._refuse(f"more than 10^{int(math.log10(least))}", most)
        self.size = sum(self._count(*shape, True) for shape in self._shapes)
        self.scanned = sum(self._count(*shape, ordered) for shape in self._shapes)
        if self.scanned > most:
            self._refuse(f"{self.scanned:,}", most)

    def batches(self) -> Iterator[Batch]:
        """Jobs that between them try every orbit, the smallest instances first."""
        candidates = self._candidates()
        while chunk := list(islice(candidates, _BATCH)):
            yield Batch(self.space, [one for one in chunk if self._comes_first(one.rows)], len(chunk))

    def _candidates(self) -> Iterator[Candidate]:
        space = self.space
        choose = combinations_with_replacement if space.repeats else combinations
        for height, width in self._shapes:
            rows = [row for row in product(range(len(space.letters)), repeat=width) if not space.usable.isdisjoint(row)]
            for table in choose(rows, height):
                for weights, costs, amounts, classes in product(
                    product(space.weights, repeat=height),
                    product(space.costs, repeat=width),
                    product(space.amounts if space.amount_count else (), repeat=space.amount_count),
                    product(range(space.classes), repeat=height) if space.classes else [()],
                ):
                    if "rows" in self.symmetries:
                        yield Candidate(table, weights, costs, amounts, classes)
                        continue
                    for order in _orders(table):
                        moved = tuple(table[row] for row in order), tuple(weights[row] for row in order)
                        yield Candidate(*moved, costs, amounts, classes and tuple(classes[row] for row in order))

    def _comes_first(self, rows: tuple[Row, ...]) -> bool:
        if "labels" in self.symmetries:
            for column in zip(*rows, strict=True):
                fresh = self._first_label
                for letter in column:
                    if letter > fresh:
                        return False
                    fresh += letter == fresh
        return "boxes" not in self.symmetries or all(left <= right for left, right in pairwise(zip(*rows, strict=True)))

    def _row_count(self, width: int) -> int:
        letters = len(self.space.letters)
        return int(letters**width - (letters - len(self.space.usable)) ** width)

    def _count(self, height: int, width: int, ordered: bool) -> int:
        space, rows = self.space, self._row_count(width)
        if ordered:
            tables = rows**height if space.repeats else math.perm(rows, height)
        else:
            tables = math.comb(rows + height - 1 if space.repeats else rows, height)
        numbers = len(space.weights) ** height * len(space.costs) ** width * len(space.amounts) ** space.amount_count
        return int(tables * numbers * (space.classes or 1) ** height)

    def _refuse(self, size: str, most: int) -> None:
        ways = ["choose smaller sizes", "raise the limit with --trials"]
        if "rows" not in self.symmetries:
            ways.append("add --assume rows if their order cannot matter")
        raise TooLarge(
            f"the class has {size} instances to go through, past the limit of {most:,}: {', or '.join(ways)}"
        )


def _orders(table: tuple[Row, ...]) -> Iterator[tuple[int, ...]]:
    """Each different order of a sorted table's rows, once: equal rows stay in their order."""
    if len(set(table)) == len(table):
        yield from permutations(range(len(table)))
        return
    pending: list[tuple[int, ...]] = [()]
    while pending:
        if len(order := pending.pop()) == len(table):
            yield order
        left = (row for row in reversed(range(len(table))) if row not in order)
        pending += [(*order, row) for row in left if not row or row - 1 in order or table[row - 1] != table[row]]
