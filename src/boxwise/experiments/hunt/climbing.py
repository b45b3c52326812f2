"""The local search: a few walkers in rounds, of which the worst joins the best after each."""

from collections.abc import Generator
from contextlib import closing
from fractions import Fraction
from itertools import count
from math import isqrt

from boxwise.experiments.hunt.dispatch import Dispatcher
from boxwise.experiments.hunt.jobs import Position, Walk
from boxwise.experiments.hunt.space import Space

_STEPS = 25  # trials a walker and round
_KEEPS = (Fraction(99, 100), Fraction(97, 100), Fraction(1), Fraction(92, 100))
_PATIENCE_A_CELL = 0.6  # rounds without a gain, after which all start afresh


def default_walkers(trials: int | None) -> int:
    """More trials go in equal measure to more walkers and to longer walks."""
    return 8 if trials is None else max(2, min(64, isqrt(trials // 300)))


def climb(
    dispatcher: Dispatcher, space: Space, trials: int | None, walkers: int, random_only: bool
) -> Generator[Walk, None, None]:
    """Each walk in turn, until the trials or the budget are spent. Walks depend on the seed, never on the workers."""
    positions: list[Position | None] = [None] * walkers
    peak: Position | None = None
    spent = idle = 0
    for round_number in count():
        left = walkers * _STEPS if trials is None else min(walkers * _STEPS, trials - spent)
        if not left or dispatcher.budget.expired():
            return
        walks = (
            Walk(
                space,
                f"{dispatcher.contest.seed} {round_number} {walker}",
                (left + walker) // walkers,
                start,
                _KEEPS[(walker + round_number) % len(_KEEPS)],
            )
            for walker, start in enumerate(positions)
        )
        ends, spent, idle = list[Position](), spent + left, idle + 1
        with closing(dispatcher.run(walks)) as finished:
            for walk in finished:
                yield walk
                ends += [walk.position] if walk.position else []
                if (worst := walk.tally.worst) and (peak is None or worst.ratio > peak.ratio):
                    peak, idle = Position(worst.candidate, worst.ratio), 0
        if random_only or peak is None or idle > 10 + _PATIENCE_A_CELL * space.rows * space.boxes:
            positions, peak = [None] * walkers, None
        else:
            # A ratio of 1 is a plateau with no slope to climb, where a fresh draw does better than a step.
            ends = sorted((end for end in ends if end.ratio != 1), key=lambda end: end.ratio, reverse=True)
            kept = ends[: walkers - max(1, walkers // 4)]
            positions = [*kept, *[peak if peak.ratio != 1 else None] * (walkers - len(kept))]
