"""Keeping a time limit in work that has no answer until it is done, such as growing a policy.

Such work asks `is_late` as it goes. The question reaches it through a context and not through an argument, since it
may lie under several reductions, each with an oracle of its own.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Final

from boxwise.model.budget import Budget

# How long work may go on past a time limit. The rest of the promised second is for finishing and evaluating a policy.
GRACE_SECONDS: Final = 0.3

_lateness: ContextVar[Callable[[], bool] | None] = ContextVar("lateness", default=None)


class Overdue(Exception):
    """Work was late, and was given up with nothing to show."""


@contextmanager
def hurried_when(late: Callable[[], bool] | None) -> Iterator[None]:
    """Within this block, `late` answers `is_late`. With None, work is never late."""
    token = _lateness.set(late)
    try:
        yield
    finally:
        _lateness.reset(token)


def may_be_late() -> bool:
    """Whether anything can hurry the work under way."""
    return _lateness.get() is not None


def is_late() -> bool:
    """Whether the work under way must end as soon as it can."""
    return (late := _lateness.get()) is not None and late()


def give_up_if_late() -> None:
    """Raises `Overdue`."""
    if is_late():
        raise Overdue


def past_limit(budget: Budget, grace: float = GRACE_SECONDS) -> Callable[[], bool] | None:
    """The test for being this many seconds past the budget's time limit, if it has one. A yes expires the budget."""
    if budget.time_limit == math.inf:
        return None
    return lambda: budget.elapsed() > budget.time_limit + grace and budget.expired()


class BudgetWithAlarm(Budget):
    """A budget that can fit one job into a search, between two of its steps."""

    alarm: tuple[float, Callable[[], None]] | None = None  # the seconds left at which the job is due, and the job

    def expired(self) -> bool:
        if self.alarm is not None and self.stopped_by is None and self.remaining() <= self.alarm[0]:
            job, self.alarm = self.alarm[1], None
            job()
        return super().expired()
