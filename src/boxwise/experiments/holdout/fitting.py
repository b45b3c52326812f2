"""Fitting every method on some rows of a table, and scoring it on the others."""

from __future__ import annotations

import random
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral
from typing import TYPE_CHECKING, Any, Final, Unpack

from boxwise.experiments.compare.comparison import Comparison
from boxwise.experiments.compare.running import FIXED_ORDER, Choice, compare
from boxwise.experiments.holdout.scoring import Score, check_rule, describe_rule, score
from boxwise.model.budget import Progress
from boxwise.model.coarsening import choose_coarsening
from boxwise.model.errors import InputError, NotApplicable, excerpt
from boxwise.model.numbers import Number, format_decimal, format_exact, order_key, parse_finite
from boxwise.model.problem import Problem
from boxwise.model.solution import for_changed_values
from boxwise.model.text import printable, tabulated
from boxwise.registry.lookup import lists_method_options
from boxwise.registry.options import MethodOptions
from boxwise.result import Result
from boxwise.views.records import Tabular, listed

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture

HOLDOUT_FORMAT: Final = "boxwise-holdout/1"
DEFAULT_SHARE: Final = "0.3"


@dataclass(frozen=True)
class Trial:
    """One method's result on the training table, and its policy's scores on the true values of both parts."""

    name: str
    result: Result
    training: Score
    held_out: Score


@dataclass(frozen=True)
class Holdout(Tabular):
    """The comparison on the training rows, and a trial for each optimum and method, best on held-out rows first."""

    comparison: Comparison
    trials: tuple[Trial, ...]
    share: Fraction
    seed: int
    notices: tuple[str, ...]

    def __getitem__(self, name: str) -> Trial:
        return {trial.name: trial for trial in self.trials}[name]

    def _records(self) -> list[dict[str, Any]]:
        return [
            {
                "method": trial.name,
                "status": trial.result.status,
                "training_cost": trial.training.cost,
                "held_out_cost": trial.held_out.cost,
                "training_reward": trial.training.reward,
                "held_out_reward": trial.held_out.reward,
                "standard_error": None if (error := trial.held_out.standard_error) is None else order_key(error)[0],
                "unseen_rows": len(trial.held_out.unseen_names),
            }
            for trial in self.trials
        ]

    def _notes(self) -> list[str]:
        first = self.trials[0]
        notes = [f"{first.training.rows:,} training rows and {first.held_out.rows:,} held-out rows (seed {self.seed})"]
        if values := for_changed_values(first.result.problem.preparation):
            notes.append(f"The optima and the methods were computed{values}.")
        notes.append(f"On an unseen outcome: {describe_rule(first.held_out)}.")
        return notes + listed("skipped", self.comparison.skipped) + listed("failed", self.comparison.failed)

    def to_json(self) -> dict[str, Any]:
        """The comparison's document, with `training` and `held_out` in each result, and the `split`."""
        document, first = self.comparison.to_json(), self.trials[0]
        entries = {"optimum": document["optimum"], FIXED_ORDER: document["fixed_order"]}
        entries |= {entry["method"]: entry for entry in document["methods"]}
        for trial in self.trials:
            entries[trial.name] |= {"training": trial.training.summary(), "held_out": trial.held_out.summary()}
        split = {
            "share": format_exact(self.share),
            "seed": self.seed,
            "training_rows": first.training.rows,
            "held_out_rows": first.held_out.rows,
            "held_out": first.held_out.names,
        }
        return document | {"format": HOLDOUT_FORMAT, "split": split}

    def __repr__(self) -> str:
        return f"<Holdout of {len(self.trials)} policies, {self.trials[0].name} best on held-out rows>"

    def __str__(self) -> str:
        first = self.trials[0]
        what = "cost" if first.held_out.reward is None else "reward"
        lines = [["method", f"training {what}", f"held-out {what}", "standard error", "unseen rows"]]
        for trial in self.trials:
            scores = (s.cost if s.reward is None else s.reward for s in (trial.training, trial.held_out))
            error = trial.held_out.standard_error
            lines.append(
                [
                    trial.name + " (not proved)" * (trial.result.status == "bounded"),
                    *map(format_decimal, scores),
                    "" if error is None else format_decimal(error, 2),
                    f"{len(trial.held_out.unseen_names):,}",
                ]
            )
        top, *notes = map(printable, self._notes())
        return "\n\n".join([top, tabulated(lines, right=range(1, 5)), "\n".join(notes)])


def split_rows(count: int, share: Fraction, seed: int) -> tuple[list[int], list[int]]:
    """The training rows and the held-out rows, at least one of each. Every release makes the same split."""
    draw = random.Random(seed).random  # the one method whose sequence Python promises to keep
    order = sorted(range(count), key=lambda _: draw())
    held = min(max(int(share * count + Fraction(1, 2)), 1), count - 1)
    return sorted(order[held:]), sorted(order[:held])


@lists_method_options
def holdout(
    problem: Problem | Mixture,
    share: Number = DEFAULT_SHARE,
    methods: Choice | Iterable[Choice] = "all",
    *,
    seed: int = 0,
    unseen: str = "nearest",
    round_to: Number | None = None,
    bins: int | None = None,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    polish: bool = False,
    progress: Callable[[str, Progress | None], None] | None = None,
    **options: Unpack[MethodOptions],
) -> Holdout:
    """Run `compare` on some rows of a table, and score each policy by `score` on those and on the others.

    Args:
        problem: A table made with `merge=False`, so that equal rows can fall on both sides. In `identify`, a row
            must be told from all others, held out or not.
        share: The share of the rows to hold out, such as 0.3 or "30%".
        methods: Names from `methods()` or your own functions. "all" stands for every approximation that applies.
        seed: Picks the split, which is the same in every release.
        unseen: The rule of `score` for an outcome that a policy has no branch for: `nearest`, `stop` or `error`.
        round_to: Policies see values rounded to multiples of this, and pay the true ones.
        bins: Policies see at most this many levels a box. Bins of prices are fitted to the training rows alone.
        time_limit: Seconds for each of the two optima: 20 by default, and maybe `inf`. Where one is not proved in
            time, ratios are intervals. Each other method gets as long, and an approximation at least 10 seconds.
        memory_limit: The memory for a search, in MB. The default is 3000, or half of the machine's if that is less.
        threads: The threads of a search. The default is one a core, and 16 at most.
        polish: Give each method's policy its best stopping rule afterwards.
        progress: Called with the name of each run, and with how far a search is.
        **options: Each goes to the methods that take it: those below, or those that your own `Method` names.

    Returns:
        A `Holdout`, indexed by a method's name or "optimum". Each of its `trials` has the `result`, and its
        `training` and `held_out` scores.

    Raises:
        NotApplicable: The problem is a mixture, which has no rows.
        InfeasiblePolicy: A policy meets an unseen outcome under the rule `error`.
        InputError: An argument is bad, or the table has only one row.
    """
    if not isinstance(problem, Problem):
        raise NotApplicable("--holdout splits the rows of a table; a mixture is a whole distribution and has none")
    if problem.choices:
        raise NotApplicable("--holdout does not apply with uncertain cells")
    check_rule(unseen)
    fraction = _share(share)
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"the seed must be a whole number of at least 0, not {excerpt(seed)}")
    notices: tuple[str, ...] = ()
    if not problem.values and (coarsening := choose_coarsening(problem, round_to, bins)):
        problem, round_to, bins = coarsening.apply(problem, merge=False), None, None
        notices = problem.notices
    else:
        coarsening = None
    if len(problem.masses) < 2:
        raise InputError("--holdout needs at least two rows")
    parts = split_rows(len(problem.masses), fraction, int(seed))
    training = problem.restrict(parts[0])
    if fitted := choose_coarsening(training, round_to, bins):
        coarsening, training = fitted, fitted.apply(training)
        notices = (f"policies see {fitted.describe()}, and pay the true ones",)
    comparison = compare(
        training.merged(),
        methods,
        time_limit=time_limit,
        memory_limit=memory_limit,
        threads=threads,
        polish=polish,
        progress=progress,
        **options,
    )
    results = {"optimum": comparison.optimum, FIXED_ORDER: comparison.fixed_order}
    results |= {measured.result.method: measured.result for measured in comparison.methods}
    trials = []
    for name, result in results.items():
        if result is not None:
            whole = score(problem, result.policy, unseen=unseen, coarsening=coarsening)
            # In `identify` the held-out rows lengthen the training rows' paths, so those are scored alone.
            fit = score(training, result.policy) if problem.stopping.seeks_answer else whole.part(parts[0])
            trials.append(Trial(name, result, fit, whole.part(parts[1])))
    trials.sort(key=lambda trial: trial.held_out.cost)
    return Holdout(comparison, tuple(trials), fraction, int(seed), (*notices, *comparison.notices))


def _share(share: Number) -> Fraction:
    percent = isinstance(share, str) and share.endswith("%")
    fraction = parse_finite(str(share)[:-1] if percent else share, "--holdout") / (100 if percent else 1)
    if not 0 < fraction < 1:
        raise InputError(f"--holdout takes a share between 0 and 1, such as 0.3 or 30%, not {excerpt(share)}")
    return fraction
