"""What the one-step reductions share: a new instance, and the way back from its policies."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from typing import Final

from boxwise.model.errors import TooLarge
from boxwise.model.evaluation.judge import box_numbers, evaluate
from boxwise.model.growth import State, grow_policy
from boxwise.model.limits import MAX_BOXES, MAX_SCENARIOS
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem

MAX_BUILT_CELLS: Final = 40_000_000
MISS: Final = "-"  # what an added element shows where it does not cover


class Reduction(ABC):
    """`instance` is the new problem built from `original`, and `lift` turns its policies into the original's."""

    original: Problem
    instance: Problem

    def lift(self, policy: Policy) -> Policy:
        """The original's policy for any feasible policy of the instance. Raises `InfeasiblePolicy` for another."""
        evaluate(self.instance, policy)
        return self._lift(policy)

    def through(self, oracle: Callable[[Problem], Policy]) -> Policy:
        """The lift of an oracle's policy, which is trusted to be feasible."""
        return self._lift(oracle(self.instance))

    @abstractmethod
    def ratio(self, alpha: float) -> float | None:
        """What the lift of an α-approximate policy guarantees."""

    @abstractmethod
    def _lift(self, policy: Policy) -> Policy: ...

    def __repr__(self) -> str:
        return f"<{type(self).__name__} from {self.original!r} to {self.instance!r}>"


class Replay:
    """Runs a policy in one scenario at a time."""

    def __init__(self, problem: Problem, policy: Policy) -> None:
        self.boxes = box_numbers(problem.boxes, policy)
        self._nodes, self._codes, self._labels = policy.nodes, problem.codes, problem.labels

    def after(self, node: int, row: int) -> int | None:
        """The node that follows this one in a scenario; None at a stop, or where the policy has no such branch."""
        box = self.boxes[node]
        return None if box is None else self._nodes[node].next.get(self._labels[self._codes.item(row, box)])

    def route(self, row: int) -> Iterator[int]:
        """The boxes that the policy opens in a scenario."""
        node: int | None = 0
        while node is not None and (box := self.boxes[node]) is not None:
            yield box
            node = self.after(node, row)


def policy_of_routes(problem: Problem, route: Callable[[int], Iterable[int]]) -> Policy:
    """The policy that opens the boxes `route(row)` in each scenario, each once, until stopping is free.

    A route may depend only on what its earlier boxes showed, so any scenario of a state speaks for all.
    """
    known: dict[int, tuple[int, ...]] = {}

    def choose(state: State) -> int | None:
        row, depth = state.rows.item(0), len(state.opened)
        if row not in known:
            known[row] = tuple(dict.fromkeys(route(row)))
        return known[row][depth] if depth < len(known[row]) else None

    return grow_policy(problem, choose)


def check_size(what: str, scenarios: int, boxes: int) -> None:
    """Refuse to build an instance that would blow up."""
    if scenarios * boxes > MAX_BUILT_CELLS or scenarios > MAX_SCENARIOS or boxes > MAX_BOXES:
        raise TooLarge(
            f"{what} would build {scenarios:,} scenarios by {boxes:,} boxes, past the limit of "
            f"{MAX_BUILT_CELLS:,} cells or {MAX_SCENARIOS:,} a side"
        )


def fresh(names: Sequence[str], taken: Collection[str]) -> list[str]:
    """The names, primed as often as it takes to differ from those taken and from each other."""
    used, chosen = set(taken), []
    for name in names:
        while name in used:
            name += "'"
        used.add(name)
        chosen.append(name)
    return chosen


def weights_of(problem: Problem) -> tuple[int, ...] | None:
    """The weights for a new problem on the same scenarios."""
    return None if problem.is_uniform else problem.masses
