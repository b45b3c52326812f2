"""Raising a certified bound to what a search has found, or as far as the budget allows."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Final, Protocol

from boxwise.model.budget import Budget

GRACE_SECONDS: Final = 0.4  # for a proof, after Ctrl-C


class Prover(Protocol):
    """Writes the records of one proof. Whenever it returns, all that it has written is valid."""

    steps: int

    def prove(self, target: int) -> int:
        """Write steps that bound the root's total, and return that bound.

        It is at least `target` if the optimum is, and 0 if the budget ends first. A later call builds on this one.
        """


@dataclass(frozen=True)
class Stream:
    """Where a prover writes. With `lists_rows`, each step must come right after a record that lists its rows."""

    write: Callable[[bytes], None]
    lists_rows: bool


def raise_bound(prover: Prover, low: int, goal: int, budget: Budget) -> int:
    """From the total `low` towards `goal`, which is at most the optimum.

    The shortest proof goes straight for the goal, but is worth nothing until it ends. So that gets half of the time,
    and the rest goes to rising targets, each of which counts.
    """
    if low >= goal:
        return low
    with time_share(budget, budget.remaining() / 2):
        bound = 0 if budget.expired() else prover.prove(goal)
    if bound:
        return max(low, bound)
    with _grace_after_interrupt(budget):
        low = max(low, prover.prove(0))  # one step at the root, which the kernel writes even with no time left
        # A proof grows exponentially with its target, so small strides repeat little work.
        stride = (goal - low) // 8 + 1
        while low < goal and not budget.expired():
            target = min(goal, low + stride)
            if (bound := prover.prove(target)) < target:
                break
            low = bound
    return low


@contextmanager
def time_share(budget: Budget, seconds: float) -> Iterator[None]:
    """Give a stage part of the time. Only Ctrl-C carries over from it to the next."""
    limit = budget.time_limit
    budget.time_limit = min(limit, budget.elapsed() + seconds)
    try:
        yield
    finally:
        budget.time_limit = limit
        budget.stopped_by = "interrupt" if budget.stopped_by == "interrupt" else None


@contextmanager
def _grace_after_interrupt(budget: Budget) -> Iterator[None]:
    if budget.stopped_by != "interrupt":
        yield
        return
    budget.stopped_by = None
    with time_share(budget, GRACE_SECONDS):
        yield
    budget.stopped_by = "interrupt"
