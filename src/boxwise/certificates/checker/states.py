"""States: what opening a box does to one, and what stopping costs."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from .table import Table


class State(NamedTuple):
    rows: tuple[int, ...]  # ascending, and so heaviest first
    price: int
    room: int  # how many more boxes a path may open, or INF


def root_state(table: Table) -> State:
    return State(tuple(range(len(table.weights))), table.start_price, table.cap)


def split(rows: Iterable[int], key_of: Sequence[int]) -> dict[int, list[int]]:
    parts = defaultdict(list)
    for row in rows:
        parts[key_of[row]].append(row)
    return parts


def open_box(table: Table, state: State, box: int) -> dict[int, State]:
    """The children of a state that has room, by the label that the box shows.

    With optional inspection the rows alone say what stopping costs, so only the price 0 is remembered.
    """
    children = {}
    for label, rows in split(state.rows, table.columns[box]).items():
        offer = table.prices[label]
        price = state.price if offer and table.takes_unopened else min(state.price, offer)
        children[label] = State(tuple(rows), price, state.room - 1)
    return children


def is_useless(state: State, children: dict[int, State]) -> bool:
    """Such a box changes nothing, now or later. Every box that is already open is useless."""
    return len(children) == 1 and all(child.price == state.price for child in children.values())


def is_free(table: Table, state: State) -> bool:
    if table.kind == "identify":
        return len(set(map(table.class_of.__getitem__, state.rows))) == 1
    return state.price == 0


def total_at_price(table: Table, rows: Iterable[int], price: int) -> int:
    return table.infinite if price == table.never else table.mass_of(rows) * price


def taking_total(table: Table, state: State, box: int) -> int:
    """The total for taking one box unopened."""
    parts = split(state.rows, table.columns[box])
    return sum(total_at_price(table, rows, table.prices[label]) for label, rows in parts.items())


def stop_total(table: Table, state: State) -> int:
    """It is `infinite` where stopping is not allowed."""
    if is_free(table, state):
        return 0
    boxes = range(len(table.costs)) if table.takes_unopened else ()
    return min([total_at_price(table, state.rows, state.price), *(taking_total(table, state, box) for box in boxes)])
