"""What passes between Boxwise and the process that runs a solver."""

from __future__ import annotations

import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from boxwise.exact.ilp.model import Model

_SENSES = ("<=", "=", ">=")


@dataclass
class Job:
    """A model to solve. `deadline` is a time since the epoch, and `relaxed` asks for the duals of its LP."""

    solver: str
    folder: str
    threads: int
    deadline: float | None
    relaxed: bool

    def seconds_left(self) -> float | None:
        """The time limit to give the solver now."""
        return None if self.deadline is None else max(0.01, self.deadline - time.time())

    def store(self, model: Model, costs: Sequence[float]) -> None:
        """Write the model with these costs."""
        np.savez(
            Path(self.folder, "model.npz"),
            costs=costs,
            uppers=model.uppers,
            integer=model.integer,
            senses=list(map(_SENSES.index, model.senses)),
            sides=model.sides,
            starts=model.starts,
            columns=model.columns,
            factors=model.factors,
        )

    def load(self) -> Model:
        """The stored model, without names."""
        model = Model()
        with np.load(Path(self.folder, "model.npz"), allow_pickle=False) as parts:
            for name in parts.files:
                setattr(model, name, parts[name].tolist())
            model.senses = [_SENSES[sense] for sense in parts["senses"]]  # type: ignore[misc]
        return model


@dataclass
class Answer:
    """A solver's word, still unchecked. `ones` are the variables at 1 in its best solution."""

    status: str = "no answer"
    ones: list[int] | None = None
    bound: float | None = None
    duals: list[float] | None = None
    error: str | None = None
    final: bool = True


@dataclass
class Line:
    """The link to a running solver. Its back end sets `stop` or polls `stopped`, and may `tell` its best so far."""

    tell: Callable[[Answer], None]
    stop: Callable[[], object] = field(default=lambda: None)
    stopped: bool = False
