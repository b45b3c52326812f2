"""A task on its way to a worker, and what comes back if it fails."""

from __future__ import annotations

import io
import pickle
import re
from collections import deque
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from boxwise.model.errors import InputError, describe_failure

Task = TypeVar("Task")
Answer = TypeVar("Answer")


@dataclass(frozen=True)
class Failure:
    """In place of an answer. `status` is `error` (it raised), `crashed` or `timeout`, and in a hunt `infeasible`."""

    status: str
    message: str

    @property
    def kind(self) -> str:
        """The name that `status` has in release 0.1.0."""
        return self.status


def error_text(error: BaseException) -> str:
    """An exception on one short line. Our own refusals speak for themselves."""
    text = str(error) if isinstance(error, InputError) else describe_failure(error)
    return re.sub(r"\s+", " ", text)[:300]


def task_source(tasks: Iterable[Task]) -> Callable[[int], list[Task]]:
    """A function that hands out up to so many of the next tasks."""
    if isinstance(tasks, deque):
        return lambda most: [tasks.popleft() for _ in range(min(most, len(tasks)))]
    waiting = iter(tasks)
    return lambda most: list(islice(waiting, max(0, most)))


def pack(function: Callable[..., Any], task: object) -> bytes:
    """A call, ready to travel. cloudpickle, if installed, also carries a script's or a notebook's functions."""
    try:
        from cloudpickle import dumps
    except ImportError:
        dumps = _plain_pickle
    try:
        return bytes(dumps((function, task)))
    except (pickle.PicklingError, AttributeError, TypeError) as error:
        advice = 'define it in a module that can be imported, or pip install ".[cluster]" in the Boxwise checkout'
        raise InputError(f"a function cannot be sent to another process ({error}); {advice}") from None


class _ModulesOnly(pickle.Pickler):
    def reducer_override(self, thing: Any) -> Any:
        if getattr(thing, "__module__", None) == "__main__":
            raise pickle.PicklingError(f"{getattr(thing, '__name__', 'it')} is defined in the running script")
        return NotImplemented


def _plain_pickle(call: object) -> bytes:
    _ModulesOnly(file := io.BytesIO()).dump(call)
    return file.getvalue()
