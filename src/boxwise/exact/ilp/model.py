"""An integer programme on whole numbers, in a form that belongs to no solver."""

from __future__ import annotations

from array import array
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Final, Literal

from boxwise.model.budget import Budget
from boxwise.model.errors import TooLarge
from boxwise.model.policy import Policy
from boxwise.model.solution import Solution

MAX_NONZEROS: Final = 5_000_000

Sense = Literal["<=", "=", ">="]


class OutOfBudget(Exception):
    """The budget ended while a model was being built."""


class Model:
    """Minimise a sum of costs that are at least 0, over variables from 0 to an upper bound.

    A variable that is not `integer` can be taken whole at an optimum all the same, so every optimum is whole.
    """

    def __init__(self, budget: Budget | None = None) -> None:
        self.names: list[str] = []
        self.costs: list[int] = []
        self.uppers: list[int] = []
        self.integer: list[bool] = []
        self.row_names: list[str] = []
        self.senses: list[Sense] = []
        self.sides = array("q")
        self.starts = array("q", [0])
        self.columns = array("q")
        self.factors = array("q")
        self._budget = budget

    def variable(self, name: str, cost: int = 0, *, integer: bool = True, upper: int = 1) -> int:
        """Add a variable and give its number."""
        self._poll(len(self.names))
        self.names.append(name)
        self.costs.append(cost)
        self.uppers.append(upper)
        self.integer.append(integer)
        return len(self.names) - 1

    def require(
        self, name: str, left: Iterable[int], sense: Sense, right: Iterable[int] = (), plus: int = 0, times: int = 1
    ) -> None:
        """Add the constraint `Σ left  sense  times · Σ right + plus`."""
        self._poll(len(self.row_names))
        terms = dict.fromkeys(left, 1)
        for column in right:
            if factor := terms.pop(column, 0) - times:
                terms[column] = factor
        if not terms and {"<=": plus >= 0, "=": plus == 0, ">=": plus <= 0}[sense]:
            return
        self.row_names.append(name)
        self.senses.append(sense)
        self.sides.append(plus)
        self.columns.extend(terms)
        self.factors.extend(terms.values())
        self.starts.append(len(self.columns))

    def rows(self) -> Iterator[tuple[Sequence[int], Sequence[int], Sense, int]]:
        """Each constraint's variables, their factors, its sense and its right side."""
        for row, sense in enumerate(self.senses):
            start, end = self.starts[row], self.starts[row + 1]
            yield self.columns[start:end], self.factors[start:end], sense, self.sides[row]

    def size(self) -> dict[str, Any]:
        """How many variables, constraints and nonzeros it has."""
        return {"variables": len(self.costs), "constraints": len(self.senses), "nonzeros": len(self.columns)}

    def _poll(self, count: int) -> None:
        if count % 256 == 0 and self._budget is not None and self._budget.expired():
            raise OutOfBudget


@dataclass(frozen=True)
class Programme:
    """A model whose objective is `unit` times the expected cost.

    `encode` turns a policy into a solution that costs no more, as the values that are not 0. `decode` turns the
    variables at 1 in a solution into a policy that costs no more.
    """

    formulation: str
    title: str
    model: Model
    unit: int
    encode: Callable[[Policy], dict[int, int]]
    decode: Callable[[set[int]], Solution]


def check_size(scenarios: int, boxes: int, variables: int, nonzeros: int) -> None:
    """Refuse a model by its size, before it is built."""
    if nonzeros > MAX_NONZEROS:
        raise TooLarge(
            f"the integer programme for {scenarios:,} scenarios by {boxes:,} boxes would have up to {variables:,}"
            f" variables and {nonzeros:,} nonzeros, past the limit of {MAX_NONZEROS:,} nonzeros; use --method search"
        )
