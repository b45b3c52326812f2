"""The instances on which the search is measured."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import boxwise


@dataclass(frozen=True)
class Rung:
    """A recipe. `total` is the published optimum times the number of secrets, for a game."""

    name: str
    family: str
    parameters: dict[str, Any] = field(default_factory=dict)
    total: int | None = None
    ablate: bool = False

    def write(self, folder: Path) -> tuple[Path, boxwise.Problem]:
        """Save the instance, and return its file and itself."""
        problem, path = boxwise.generate(self.family, **self.parameters), folder / "instance.npz"
        boxwise.save(problem, path)
        return path, problem


def _table(name: str, family: str, scenarios: int, boxes: int, ablate: bool = False, **parameters: Any) -> Rung:
    return Rung(
        f"{name} {scenarios}×{boxes}", family, {"scenarios": scenarios, "boxes": boxes, **parameters}, None, ablate
    )


TABLES = (
    _table("`pandora`", "prices", 10, 6),
    _table("`pandora`", "prices", 800, 30),
    _table("`threshold`", "prices", 1000, 30, ablate=True, problem="threshold"),
    _table("`cover`", "sets", 220, 30, ablate=True, max_cost=2),
    _table("`identify`", "faults", 260, 35, ablate=True, max_cost=5, max_weight=20),
    _table("`identify`, uniform,", "faults", 1200, 60, max_cost=1, max_weight=1),
)
CODE_GAMES = (
    Rung("Mastermind 3x3", "mastermind", {"pegs": 3, "colours": 3}, 73),
    Rung("Mastermind 4x6", "mastermind", {"pegs": 4, "colours": 6}, 5625, ablate=True),
    Rung("Mastermind 4x7", "mastermind", {"pegs": 4, "colours": 7}, 11228),
    Rung("Bulls and Cows 4x9", "bulls", {"places": 4, "digits": 9}, 14914),
    Rung("Bulls and Cows 4x10", "bulls", {"places": 4, "digits": 10}, 26274),
)


def wordle_rungs(answers: Path, guesses: Path, folder: Path) -> list[Rung]:
    """Every so-many-th answer, guessing among those or among all. The totals are for the original word lists."""
    words = sorted(answers.read_text().split())
    original = (len(words), len(guesses.read_text().split())) == (2315, 12972)
    rungs = []
    for step, every_guess, total in ((2, False, 3726), (4, True, 1715), (1, False, 7973), (1, True, 7920)):
        subset = folder / f"answers-{step}.txt"
        subset.write_text("\n".join(words[::step]) + "\n")
        name = f"Wordle {len(words[::step])}" + ", all guesses" * every_guess
        lists = {"answers": str(subset), "guesses": str(guesses.resolve() if every_guess else subset)}
        rungs.append(Rung(name, "wordle", lists, total if original else None, ablate=step == 2))
    return rungs
