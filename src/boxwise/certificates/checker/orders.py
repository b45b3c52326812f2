"""Fixed orders: a tree of prefixes, each of which is bounded, beaten by a rival, or extended by every box.

A prefix splits the rows into a tree of groups. Each pays the lesser of stopping and going on, and what the last ones,
the leaves, pay to go on lies between a low and a high. docs/proofs/fixed-order.md proves the rules.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from .bounds import Bounds, Shape
from .refusals import expect, require
from .states import State, is_free, open_box, root_state, stop_total
from .steps import Proof

ORDERS = 8  # the record
LONGEST_PREFIX = 6000
BYTES_A_GROUP = 300

# How JSON spells each record that `Orders` checks, as in `LAYOUTS`.
ORDER_LAYOUTS: dict[int, dict[str, Any]] = {
    ORDERS: {"order_bound": "total", "prefixes": [{"branch": "count", "rival": ["box"]}]}
}

Prefix = tuple[int, ...]


class Worth(NamedTuple):
    """What a group still pays, for three guesses at the leaves."""

    low: int  # at their lows
    high: int  # at their highs
    tested: int  # at their lows plus a rival's stakes
    staked: list[State]  # its leaves that have a stake


class OrderRules:
    """What all prefixes need to know of a table."""

    def __init__(self, bounds: Bounds) -> None:
        self.bounds, self.table = bounds, bounds.table
        table = self.table
        self.most_outcomes = max(len(set(column)) for column in table.columns)
        self.least_values = [0 if table.kind == "identify" else table.start_price] * len(table.weights)
        for column in table.columns:  # each row's price with every box open
            self.least_values = list(map(min, self.least_values, map(table.prices.__getitem__, column)))

    def is_whole(self, prefix: Prefix) -> bool:
        return len(prefix) == min(len(self.table.costs), self.table.cap)


class GroupTree:
    """The groups of one prefix, weighed from the leaves up."""

    def __init__(self, rules: OrderRules, prefix: Prefix, rival_stakes: Mapping[State, int] | None = None) -> None:
        self.rules, self.table, self.prefix, self.rival_stakes = rules, rules.table, prefix, rival_stakes or {}
        table = self.table
        self.rest = sorted(set(range(len(table.costs))) - set(prefix))  # cheapest first
        self.rest_cost = sum(table.costs[box] for box in self.rest)
        self.stakes: dict[State, int] = {}  # the most by which a leaf can raise the total
        self.favourite: dict[int, int] = {}  # by row, the box of least cost plus price
        self.patience: dict[int, int] = {}  # and how long the row would wait for it

        # Each group comes with its parent's place. One that stops for free counts for nothing.
        levels = [[] if is_free(table, root := root_state(table)) else [(0, root)]]
        for box in prefix:
            children = (open_box(table, group, box).values() for _, group in levels[-1])
            levels.append([(at, one) for at, some in enumerate(children) for one in some if not is_free(table, one)])
        worths = [self.with_stopping(leaf, self.going_from_leaf(leaf)) for _, leaf in levels[-1]]
        for box in reversed(prefix):
            below = levels.pop()
            parts: list[list[Worth]] = [[] for _ in levels[-1]]
            for (parent, _), worth in zip(below, worths, strict=True):
                parts[parent].append(worth)
            groups = zip(levels[-1], parts, strict=True)
            worths = [self.with_stopping(group, self.going_on(group, box, its)) for (_, group), its in groups]
        self.worth = worths[0] if worths else Worth(0, 0, 0, [])

    def row_low(self, row: int, price: int) -> int:
        """The least that a row pays for each unit of weight, if it opens one more box at least."""
        table, cheapest = self.table, self.table.costs[self.rest[0]]
        if table.takes_unopened:
            return cheapest + self.rules.least_values[row]
        best = second = cheapest + price
        for box in self.rest:
            offer = table.costs[box] + table.prices[table.columns[box][row]]
            if offer < best:
                self.favourite[row] = box
            best, second = min(best, offer), min(second, max(best, offer))
        self.patience[row] = second - best
        return best

    def going_from_leaf(self, leaf: State) -> Worth:
        table, rules = self.table, self.rules
        if rules.is_whole(self.prefix):
            return Worth(table.infinite, table.infinite, table.infinite, [])
        if table.kind == "identify":
            shape = Shape(len(leaf.rows), table.costs[self.rest[0]], rules.most_outcomes, 0, 0)
            low = min(rules.bounds.simple_bound(leaf, shape), table.infinite)
        else:
            low = sum([table.weights[row] * self.row_low(row, leaf.price) for row in leaf.rows])
        high = table.mass_of(leaf.rows) * table.never
        if leaf.room >= len(self.rest):
            high = sum([table.weights[row] * (self.rest_cost + rules.least_values[row]) for row in leaf.rows])
        self.stakes[leaf] = stake = max(high - low, 0)
        return Worth(low, low + stake, low + self.rival_stakes.get(leaf, 0), [leaf] if stake else [])

    def going_on(self, group: State, box: int, children: list[Worth]) -> Worth:
        opening, infinite = self.table.mass_of(group.rows) * self.table.costs[box], self.table.infinite
        return Worth(
            min(opening + sum([child.low for child in children]), infinite),
            min(opening + sum([child.high for child in children]), infinite),
            min(opening + sum([child.tested for child in children]), infinite),
            [leaf for child in children for leaf in child.staked],
        )

    def with_stopping(self, group: State, going: Worth) -> Worth:
        """A group that may do best to stop loses at most its margin, which limits the stakes and the patience in it."""
        stop = stop_total(self.table, group)
        if stop >= going.high:
            return going
        margin = max(stop - going.low, 0)
        self.stakes |= {leaf: min(self.stakes[leaf], margin) for leaf in going.staked}
        if margin == 0:
            return Worth(stop, stop, stop, [])
        rows = [row for leaf in going.staked for row in leaf.rows]
        share = margin // self.table.mass_of(rows)
        self.patience |= {row: min(self.patience.get(row, 0), share) for row in rows}
        return Worth(going.low, stop, min(stop, going.tested), going.staked)

    def reaches(self, claimed: int) -> bool:
        """Whether every order that starts so costs at least this.

        All boxes of the rest but `ahead` stand behind so many others. Those are at best the ones whose rows lose least.
        """
        table, bound, waited = self.table, self.worth.low, 0
        waiting = [row for leaf in self.worth.staked for row in leaf.rows if row in self.favourite]
        for ahead in range(1, len(self.rest)):
            if bound >= claimed:
                break
            is_past_cap = len(self.prefix) + ahead >= table.cap
            wait = table.infinite if is_past_cap else waited + table.costs[self.rest[ahead - 1]]
            losses = dict.fromkeys(self.rest, 0)
            for row in waiting:
                losses[self.favourite[row]] += table.weights[row] * max(min(self.patience[row], wait) - waited, 0)
            bound, waited = bound + sum(sorted(losses.values())[:-ahead]), wait
        return bound >= claimed

    def beats(self, other: Prefix) -> bool:
        """Whether it is better than another of the same boxes whatever follows, or as good and earlier."""
        promised = self.worth.low + sum(self.stakes.values())
        return (promised, self.prefix) < (GroupTree(self.rules, other, self.stakes).worth.tested, other)


class Orders:
    """What the records so far have shown of fixed orders."""

    def __init__(self, proof: Proof) -> None:
        self.proof, self.proved = proof, 0

    def check_record(self, record: int) -> None:
        """A total, and the rulings that prove it, on each prefix in the dictionary's order."""
        expect(record == ORDERS, f"record {record} is unknown")
        reader, rules = self.proof.reader, OrderRules(self.proof.bounds)
        claimed, boxes = reader.number(), range(len(rules.table.costs))
        due: list[Prefix] = [()]  # the next prefix of each length that still needs a ruling
        for _ in range(reader.count("the number of prefixes", 0)):
            expect(bool(due), "the number of prefixes is wrong")
            prefix = due.pop()
            later = (box for box in boxes[prefix[-1] + 1 :] if box not in prefix) if prefix else iter(())
            if (sibling := next(later, None)) is not None:
                due.append((*prefix[:-1], sibling))
            if self.check_ruling(rules, prefix, claimed):
                due.append((*prefix, min(set(boxes) - set(prefix))))
        expect(not due, "the number of prefixes is wrong")
        self.proved = max(self.proved, claimed)

    def check_ruling(self, rules: OrderRules, prefix: Prefix, claimed: int) -> bool:
        """Returns whether it branches."""
        reader = self.proof.reader
        self.proof.steps += 1
        reader.show_progress()
        branches, length = reader.below(2, "whether a prefix branches"), reader.number()
        expect(length == 0 or (length == len(prefix) and not branches), "a rival's length is wrong")
        rival = tuple(reader.below(len(rules.table.costs), "a rival's box") for _ in range(length))
        reader.keep(held := BYTES_A_GROUP * len(rules.table.weights) * (len(prefix) + 2))
        if branches:
            require(not rules.is_whole(prefix), "it extends a whole order")
            expect(len(prefix) < LONGEST_PREFIX, "a prefix is too long")
        elif rival:
            require(sorted(rival) == sorted(prefix), "a rival has other boxes than its prefix")
            require(GroupTree(rules, rival).beats(prefix), "a rival does not beat its prefix")
        else:
            reaches = GroupTree(rules, prefix).reaches(claimed)
            require(reaches, f"a prefix of {len(prefix)} boxes falls short of the bound")
        reader.keep(-held)
        return bool(branches)

    def bound(self, root: State) -> int:
        """What is proved of every fixed order. Each is an adaptive policy too."""
        return max(self.proof.known_bound(root), self.proved)
