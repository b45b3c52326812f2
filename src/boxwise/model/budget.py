"""What a long computation may spend, and how it learns that it must stop."""

from __future__ import annotations

import math
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral, Real
from typing import cast

from boxwise.model.errors import InputError, excerpt
from boxwise.model.machine import usable_cores, usable_memory

MAX_THREADS = 256
_DEFAULT_MEMORY_MB = 3_000


@dataclass(frozen=True)
class Progress:
    """A running search: its best policy's cost, its proved bound, and its effort."""

    seconds: float
    cost: Fraction | None
    lower_bound: Fraction | None
    states: int


class Budget:
    """Time in seconds from now, memory in MB, and threads. Exact methods poll `expired`."""

    def __init__(
        self,
        time_limit: float | None = None,
        memory_limit: float | None = None,
        threads: int | None = None,
        progress: Callable[[Progress], None] | None = None,
    ) -> None:
        self.started = time.perf_counter()
        self.time_limit = math.inf if time_limit is None else _at_least(time_limit, 0, "the time limit")
        memory_mb = _default_memory_mb() if memory_limit is None else _at_least(memory_limit, 1, "the memory limit")
        self.memory_bytes = int(min(memory_mb, 2**40) * 2**20)
        if threads is not None and not (isinstance(threads, Integral) and 1 <= threads <= MAX_THREADS):
            raise InputError(f"threads must be a whole number from 1 to {MAX_THREADS}, not {excerpt(threads)}")
        self.threads = int(threads or min(usable_cores(), 16))
        self.stopped_by: str | None = None  # "time limit", "memory limit" or "interrupt"
        self._progress = progress

    def elapsed(self) -> float:
        """Seconds since the budget was made."""
        return time.perf_counter() - self.started

    def remaining(self) -> float:
        """Seconds left, maybe `inf`."""
        return max(0.0, self.time_limit - self.elapsed())

    def expired(self) -> bool:
        """Whether to stop now and hand back the best so far."""
        if self.stopped_by is None and self.remaining() == 0:
            self.stopped_by = "time limit"
        return self.stopped_by is not None

    def report(self, cost: Fraction | None, lower_bound: Fraction | None, states: int) -> None:
        """Tell whoever watches how far the search is. Call it a few times a second."""
        if self._progress:
            self._progress(Progress(self.elapsed(), cost, lower_bound, states))

    @contextmanager
    def catching_interrupt(self) -> Iterator[None]:
        """Make the first Ctrl-C expire the budget. A second one interrupts as usual."""
        previous = signal.getsignal(signal.SIGINT)
        if threading.current_thread() is not threading.main_thread() or previous is None:
            yield
            return

        def stop(*_: object) -> None:
            self.stopped_by = "interrupt"
            signal.signal(signal.SIGINT, previous)

        signal.signal(signal.SIGINT, stop)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, previous)


def _at_least(number: float, least: int, what: str) -> float:
    if not isinstance(cast(object, number), Real) or not least <= number:
        raise InputError(f"{what} must be a number of at least {least}, not {excerpt(number)}")
    return math.inf if number > sys.float_info.max else float(number)


def _default_memory_mb() -> float:
    """The default, or half of what this process may use if that is less."""
    return min(_DEFAULT_MEMORY_MB, usable_memory() / 2**20 / 2)
