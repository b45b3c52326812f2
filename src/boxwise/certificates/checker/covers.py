"""Min-sum set cover: without feedback a policy is one order, and a tree lists the prefixes that no rule drops.

Giving up is one more box, the last, that covers every row. docs/proofs/min-sum.md proves the rules.
"""

from fractions import Fraction
from functools import cached_property
from typing import Any

from .orders import LONGEST_PREFIX
from .refusals import expect, require
from .steps import Proof
from .table import Table

COVERS = 10  # the record
COVER_LAYOUTS: dict[int, dict[str, Any]] = {COVERS: {"cover_bound": "total", "prefixes": [{"next": ["box"]}]}}
BYTES_A_MEMBER = 80  # of a set or a list


class Boxes:
    """What each box costs and covers. Rows that a free box covers count for nothing."""

    def __init__(self, table: Table) -> None:
        require(table.kind in ("cover", "threshold"), "the problem is not one of covering")
        misses = ({label for label in column if table.prices[label]} for column in table.columns)
        require(all(len(labels) <= 1 for labels in misses), "the table gives feedback")
        self.table, self.costs = table, list(table.costs)
        self.rows = [{row for row, label in enumerate(column) if not table.prices[label]} for column in table.columns]
        if table.kind == "threshold":
            self.costs.append(table.threshold)
            self.rows.append(set(range(len(table.weights))))
        self.least_costs = [table.never] * len(table.weights)  # by row, among the boxes that cover it
        for cost, rows in zip(self.costs, self.rows, strict=True):
            for row in rows:
                self.least_costs[row] = min(self.least_costs[row], cost)


class Standing:
    """Where a prefix stands: the empty one, or that of `before` and one more box."""

    rows: set[int]  # the uncovered ones
    left: int  # their mass

    def __init__(self, boxes: Boxes, before: "Standing | None" = None, last: int = 0) -> None:
        self.boxes, self.before, self.last = boxes, before, last
        if before is None:
            self.rows = {row for row, cost in enumerate(boxes.least_costs) if cost}
            self.paid = self.length = 0
        else:
            self.rows = before.rows - boxes.rows[last]
            self.paid, self.length = before.paid + before.left * boxes.costs[last], before.length + 1
        self.left = boxes.table.mass_of(self.rows)
        self.gains = [boxes.table.mass_of(rows & self.rows) for rows in boxes.rows]

    def pace(self, box: int) -> Fraction:
        return Fraction(self.gains[box], self.boxes.costs[box])

    @cached_property
    def ranked(self) -> list[int]:
        """The boxes that have a gain, fastest first, and at a tie the lower number."""
        return sorted((box for box, gain in enumerate(self.gains) if gain), key=self.pace, reverse=True)

    @cached_property
    def least_lasts(self) -> int:
        """What the uncovered rows pay for the boxes that will cover them, at least."""
        return sum(self.boxes.table.weights[row] * self.boxes.least_costs[row] for row in self.rows)

    def bound(self, top: Fraction) -> int:
        """On every order that goes on from here and is never faster than `top`, as if no boxes overlapped."""
        left, doubled = self.left, self.least_lasts
        for box in self.ranked:
            cost = self.boxes.costs[box]
            gain = min(self.gains[box], -(-top.numerator * cost // top.denominator))
            if gain >= left:
                last = left * cost % gain // cost  # what is left at the last whole time before the end
                doubled, left = doubled + left * cost // gain * (left + last) + last, 0
                break
            doubled, left = doubled + (2 * left - gain) * cost, left - gain
        return self.boxes.table.infinite if left else self.paid + (doubled + 1) // 2

    def belongs_earlier(self, box: int) -> bool:
        """Whether the box does better at some earlier place than next, or as well and earlier in the dictionary."""
        costs, saving, after = self.boxes.costs, 0, self
        while (before := after.before) is not None:
            saving += before.gains[box] * costs[after.last] - before.gains[after.last] * costs[box]
            if saving > 0 or (saving == 0 and box < after.last):
                return True
            after = before
        return False

    def drops(self, box: int, claimed: int) -> bool:
        pace = self.pace(box)
        if self.belongs_earlier(box) or self.bound(pace) >= claimed:
            return True
        return Standing(self.boxes, self, box).bound(pace) >= claimed


def check_covers(proof: Proof) -> int:
    """A total, which it returns, and for each prefix in the dictionary's order the boxes that follow it."""
    reader, table = proof.reader, proof.table
    longest = min(len(table.costs), len(table.weights), LONGEST_PREFIX)
    cells = len(table.weights) * len(table.costs)
    reader.keep(held := BYTES_A_MEMBER * (cells + longest * (len(table.weights) + 3 * len(table.costs))))
    boxes, claimed = Boxes(table), reader.number()
    due: list[tuple[Standing | None, int]] = [(None, 0)]
    for _ in range(reader.count("the number of prefixes", 0)):
        expect(bool(due), "the number of prefixes is wrong")
        now = Standing(boxes, *due.pop())
        due += [(now, box) for box in reversed(check_next_boxes(proof, now, claimed))]
    expect(not due, "the number of prefixes is wrong")
    reader.keep(-held)
    return claimed


def check_next_boxes(proof: Proof, now: Standing, claimed: int) -> list[int]:
    """Reads the boxes that follow the prefix. A rule must drop every other."""
    reader = proof.reader
    proof.steps += 1
    reader.show_progress()
    require(now.left > 0, "it extends a whole order")
    expect(now.length < LONGEST_PREFIX, "a prefix is too long")
    listed: list[int] = []
    for _ in range(reader.below(len(now.gains) + 1, "the number of next boxes")):
        box = reader.below(len(proof.table.costs), "a next box")
        expect(not listed or box > listed[-1], "the next boxes do not ascend")
        require(now.gains[box] > 0, "a next box covers nothing new")
        listed.append(box)
    is_settled = all(now.drops(box, claimed) for box in set(now.ranked).difference(listed))
    require(is_settled, f"a prefix of {now.length + 1} boxes falls short of the bound")
    return listed
