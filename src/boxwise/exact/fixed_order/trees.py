"""A prefix of an order, and what can be said of its cost before the rest is known.

Whether to stop after a prefix depends on the boxes that follow it, so a prefix has no cost of its own. It has
a tree of groups of scenarios that look alike, and `back_up` costs that tree for given values of its leaves.
All values here are totals from the start: they include what the prefix costs to open.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from boxwise.exact.fixed_order.stopping import Array, WholeTable

_QUEUE_PLACES = 24  # later places in the queue add little to the bound


@dataclass(slots=True)
class Prefix:
    """Some boxes in order, and the groups after them. The children of a group are next to each other."""

    parent: Prefix | None
    box: int
    opened: int  # a bit a box
    spent: int
    rows: Array  # group by group, ascending in each
    groups: Array  # of each of `rows`
    starts: Array  # of each group in `rows`
    first_children: Array  # of each of the parent's groups
    masses: Array
    prices: Array
    stopping: Array

    def chain(self) -> Iterator[Prefix]:
        """This prefix and the shorter ones, down to one box."""
        prefix = self
        while prefix.parent is not None:
            yield prefix
            prefix = prefix.parent

    def order_with(self, box: int) -> list[int]:
        """The boxes in order, and one more."""
        return [box, *(prefix.box for prefix in self.chain())][::-1]


def back_up(prefix: Prefix, values: Array) -> Array:
    """The cost of the prefix under its best stopping rule, if its leaves are worth `values` (the last axis)."""
    while prefix.parent is not None:
        values = np.minimum(np.add.reduceat(values, prefix.first_children, axis=-1), prefix.parent.stopping)
        prefix = prefix.parent
    return values[..., 0]


def promise(prefix: Prefix, lows: Array) -> tuple[Array, int]:
    """Leaf values and a total: a prefix of the same boxes that costs the total at those values is no better.

    They come from one stopping rule. A group stops for good if that is best even with the leaves at their lower bounds.
    Else it goes on, unless it is a single leaf, which stays free to stop at any point on its way.
    """
    least, most = lows, prefix.stopping
    stopped = np.zeros(len(lows), dtype=bool)
    for level in prefix.chain():
        if level is prefix:
            continue
        firsts = prefix.starts.searchsorted(level.starts)
        above = level.groups[prefix.starts]
        stopping = prefix.masses * (level.prices + level.spent)[above]
        stops = (level.stopping <= np.add.reduceat(least, firsts))[above]
        alone = level.masses[above] == prefix.masses
        most = np.where(stops | (alone & (stopping < most)), stopping, most)
        least = np.where(stops, stopping, least)
        stopped |= stops
    return np.where(stopped, lows, most), int(most.sum())


def queue_bounds(table: WholeTable, prefix: Prefix, boxes: Array, offers: Array) -> Array:
    """For each unopened box, a bound on the orders that put it next: not every scenario's best box can be first.

    `offers` has a row a box and a column for each of `prefix.rows`, and holds cost plus price.
    """
    columns, groups = np.arange(len(prefix.rows)), prefix.groups
    masses, costs = table.masses[prefix.rows], np.sort(table.costs[boxes])
    favourites = offers.argmin(axis=0)
    best, others = offers[favourites, columns], offers.copy()
    others[favourites, columns] = 2 * table.forbidden
    otherwise = np.minimum(prefix.prices[groups] + costs[0], others.min(axis=0))
    going = np.minimum(best, otherwise)

    # A scenario's wait for its best box counts until it, or a group that it is in, would rather do something else.
    level, slacks = prefix, []
    values = np.add.reduceat(masses * (going + prefix.spent), prefix.starts)
    while True:
        slacks.append((level, np.maximum(level.stopping - values, 0) // level.masses))
        values = np.minimum(values, level.stopping)
        if level.parent is None:
            break
        values, level = np.add.reduceat(values, level.first_children), level.parent
    patience = otherwise - going
    for level, slack in slacks:
        np.minimum(patience, slack[level.groups], out=patience)

    waits = costs[: min(len(boxes) - 1, _QUEUE_PLACES)].cumsum()
    losses = np.zeros((len(boxes), len(waits)), dtype=table.dtype)
    np.add.at(losses, favourites, masses[:, None] * np.minimum(patience[:, None], waits))
    losses[:, 1:] -= losses[:, :-1].copy()
    # All but t boxes wait behind t others, and the next box is not among them.
    least, places = np.sort(losses, axis=0).cumsum(axis=0), np.arange(len(waits))
    with_it, without_it = least[len(boxes) - 1 - places, places], least[len(boxes) - 2 - places, places]
    bounds: Array = values[0] + np.maximum(without_it, with_it - losses).sum(axis=1)
    return bounds
