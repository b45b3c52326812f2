"""What every kind of problem answers for itself: what a cell means, what stopping costs, and which bounds hold."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import ClassVar, Final, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from boxwise.model.cells import Codes
from boxwise.model.numbers import INF, Value
from boxwise.model.uncertainty import Uncertainty

Answers: TypeAlias = NDArray[np.intp]
Rows: TypeAlias = NDArray[np.intp] | list[int] | tuple[int, ...]

FREE: Final = Fraction(0)


class Offer(NamedTuple):
    """A box that stopping may take unopened, and its expected value."""

    box: int
    price: Fraction


Offers: TypeAlias = Callable[[Rows], Offer | None]


class Outcomes(Protocol):
    """What a kind sees of a table or a mixture: the meaning of each outcome's code."""

    threshold: Fraction | None
    labels: tuple[str, ...]
    values: tuple[Value, ...]


class Scenarios(Outcomes, Protocol):
    """What a kind sees of a table."""

    members: tuple[tuple[str, ...], ...]
    classes: tuple[tuple[str, ...], ...] | None
    masses: tuple[int, ...]

    @property
    def codes(self) -> Codes: ...

    @property
    def uncertainty(self) -> Uncertainty | None: ...

    @property
    def answers(self) -> Answers | None: ...


class Kind:
    """A way of stopping. The defaults describe a search that is never allowed to stop, so a kind adds its own ways."""

    name: ClassVar[str]

    # What a cell means.
    numeric: ClassVar[bool] = False  # a number that is at least 0, or `inf`; otherwise a label
    mark: ClassVar[str | None] = None  # the label that makes stopping free

    # What stopping depends on. Solvers choose their formulation by these, never by the name.
    pays_value: ClassVar[bool] = False  # it costs the least value seen, so cells may be rewards too
    gives_up: ClassVar[bool] = False  # it is allowed at any time, at the price of the threshold
    takes_unopened: ClassVar[bool] = False  # it may pay the value of a box that was never opened
    seeks_answer: ClassVar[bool] = False  # it is free once the scenarios that are left share one answer

    # The lower bounds that hold: `clairvoyant`, `covering`, `huffman` or `classes`. docs/proofs/ has each proof.
    bounds: ClassVar[tuple[str, ...]] = ()

    def covering(self, outcomes: Outcomes) -> int:
        """How many outcomes make stopping free. They have the lowest codes."""
        return 0

    def start_price(self, outcomes: Outcomes) -> Value:
        """What stopping costs before any box is open; `inf` where it is not allowed."""
        return INF

    def price(self, outcomes: Outcomes, code: int) -> Value:
        """What stopping costs once this outcome, and no better one, was seen."""
        return INF

    def answers(self, table: Scenarios) -> Answers | None:
        """With `seeks_answer`, a number for each scenario's answer."""
        return None

    def is_settled(self, table: Scenarios, rows: Rows) -> bool:
        """Whether stopping is free for the sole reason that only these scenarios are left."""
        return False

    def answer(self, table: Scenarios, rows: Rows) -> tuple[str, ...]:
        """With `seeks_answer`, the names of what was found where these scenarios are settled."""
        return ()

    def offers(self, table: Scenarios) -> Offers:
        """With `takes_unopened`, a function that gives the best box to take where some scenarios are left."""
        return _no_offer

    def hopeless(self, outcomes: Outcomes) -> tuple[int, str] | None:
        """The code from which outcomes never allow stopping, and what is wrong with a row that has no others."""
        return None

    def unfinished(self, table: Scenarios, rows: Rows) -> tuple[int, str]:
        """Where stopping with these scenarios left is not allowed: one of them, and what the policy does wrong."""
        return int(rows[0]), "stops where that is not allowed"

    def __repr__(self) -> str:
        return f"<Kind {self.name}>"


def _no_offer(rows: Rows) -> None:
    return None
