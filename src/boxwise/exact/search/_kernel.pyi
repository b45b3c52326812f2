"""The compiled search. It trusts its callers to check what they give it."""

from collections.abc import Callable, Sequence
from typing import TypeAlias, TypedDict

from boxwise.model.cells import Codes

# Gets the proved total, the best policy's total (-1 before there is one) and the states so far. True stops.
_Watch: TypeAlias = Callable[[int, int, int], bool]

# The proved total, the best policy's total or -1, and the place in the cuts and beams, which may be empty.
_Standing: TypeAlias = tuple[int, int, Sequence[int]]

class Report(TypedDict):
    low: int
    high: int
    admits_no_policy: bool  # proved of the cap; otherwise a `high` of -1 means that the search was stopped
    states: int
    symmetries: int
    evictions: int
    out_of_memory: bool

class Input:
    def __init__(
        self,
        codes: Codes,
        row_order: Sequence[int],  # heaviest first; `masses` is in this order
        box_order: Sequence[int],  # cheapest first; `costs` is in this order
        masses: Sequence[int],
        costs: Sequence[int],
        prices: Sequence[int],  # ascending from 0 to the price at the start, at least two
        levels: Sequence[int],  # each code's place in `prices`
        classes: Sequence[int],  # with `identify`, maybe each row's class from 0 up, in the order of `row_order`
        may_stop_at_start: bool,
        identify: bool,
        takes_unopened: bool,
        has_cap: bool,  # must be true if `cap` or `room` is ever given
        wide: bool,  # 128-bit totals instead of 64
    ) -> None: ...

class Kernel:
    def __init__(self, input: Input, without: Sequence[str], threads: int, memory_bytes: int) -> None: ...
    def solve(
        self,
        watch: _Watch,
        start: _Standing,
        on_pause: Callable[[], object],
        spread: Callable[[int, int, int], int | None] | None,
        cap: int = ...,
    ) -> Report:
        """`spread` stands in for each pass of a proof. It gets the root's room, the cut and the work that is wanted.

        It returns the work that was done, or None to have the pass run here.
        """

    def plan(self) -> list[tuple[int, list[tuple[int, int]]]]:
        """The best policy, if it is below the start's.

        Nodes come before their children: a box, and for some row of each outcome the next node (-1 to stop).
        """

    def ask_for_pause(self) -> None:
        """For `watch`. Only in `on_pause` or `spread`, or outside `solve`, may the next three be called."""

    def standing(self) -> _Standing: ...
    def write_records(self, most_bytes: int, write: Callable[[bytes], object]) -> None: ...
    def read_records(self, records: bytes, watch: _Watch | None = None) -> bool:
        """Whether it read all before `watch` said stop. Raises `ValueError` if one is malformed."""

    def review(self, room: int, path: Sequence[int], cut: int) -> tuple[list[tuple[int, int, bytes]], bool]:
        """For `spread`: the step, cut and records of each need, and whether the total is known to be below the cut."""

    def prepare_attempts(self) -> None: ...
    def attempt(
        self, room: int, path: Sequence[int], cut: int, watch: _Watch
    ) -> tuple[list[int] | None, bool, int, bytes]:
        """The path at which it was stopped, if any; whether a box's total is below the cut; its work; its records."""

    def states(self) -> int: ...
    def bound(self, rows: Sequence[int], level: int, cut: int, watch: _Watch, room: int = ...) -> tuple[int, bool]:
        """A lower bound with room for so many more boxes, and whether memory ran out."""

    def start_proof(self, lists_rows: bool, memory_bytes: int) -> None:
        """Must come before `prove`. With `lists_rows`, each step follows a record that lists its rows."""

    def prove(
        self,
        rows: Sequence[int],
        level: int,
        target: int,
        write: Callable[[bytes], object],
        watch: _Watch,
        room: int = ...,
    ) -> tuple[int, int, bool]:
        """Writes records. Returns the proved bound (0 if stopped), the steps so far, and whether memory ran out."""

class OrderReport(TypedDict):
    low: int
    high: int  # -1 if no order was found that fits the cap
    prefix: list[int]  # every order that starts so costs at most `high`
    states: int
    out_of_memory: bool

def search_orders(
    input: Input,
    guess: Sequence[int],  # an order of all boxes; here and in the report, a box is its place in `box_order`
    cap: int,  # the number of boxes if there is none
    memory_bytes: int,
    bound: bool,
    dominance: bool,
    queue: bool,
    watch: _Watch,
) -> OrderReport: ...
def search_min_sum(
    input: Input,  # a cell covers if its level is 0, and all others count as alike
    memory_bytes: int,
    bound: bool,
    envelope: bool,
    dominance: bool,
    exchange: bool,
    pace: bool,
    all_sets: bool,
    watch: _Watch,
) -> OrderReport: ...
def prove_orders(input: Input, goal: int, cap: int, memory_bytes: int, watch: _Watch) -> tuple[int, bytes, int, bool]:
    """A bound on all orders, its rulings, their number, and whether memory ran out. A stopped proof has none."""

def prove_min_sum(input: Input, goal: int, memory_bytes: int, watch: _Watch) -> tuple[int, bytes, int, bool]:
    """Likewise, with the list of next boxes for each prefix that it extends."""
