"""One trial: a method's exact ratio on one candidate, or how the method broke on it."""

from __future__ import annotations

import random
import sys
from collections.abc import Mapping
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, Final

import numpy as np

from boxwise.experiments.compare.ratios import Ratio
from boxwise.experiments.compare.running import Choice
from boxwise.experiments.hunt.space import Candidate, Space
from boxwise.model.errors import InfeasiblePolicy, InputError, NoPolicy, NotApplicable, TooLarge, excerpt
from boxwise.model.kinds import kind_named
from boxwise.model.numbers import Value
from boxwise.model.variants import LEAST
from boxwise.parallel.tasks import error_text
from boxwise.registry import lookup as registry
from boxwise.registry.method import Method
from boxwise.result import Result
from boxwise.solving import solve

GAP: Final = "adaptivity-gap"
OPTIMA: Final = ("adaptive", "fixed-order")
# A fixed limit and one thread, so that a trial comes out the same on every machine.
_LIMITS: Final[Mapping[str, Any]] = {"threads": 1, "memory_limit": 1_000}


@dataclass(frozen=True)
class Trial:
    """What became of a candidate. Either it has a `ratio`, or `message` says why not.

    `verdict` is `scored`, `skipped` (the method does not serve it), `refused` (a bad option), or the status of a
    failure: `error`, `infeasible`, `crashed` or `timeout`.
    """

    candidate: Candidate
    verdict: str
    message: str = ""
    ratio: Value = Fraction(-1)
    result: Result | None = None
    optimum: Result | None = None

    @property
    def failed(self) -> bool:
        return self.verdict not in ("scored", "skipped")

    @property
    def badness(self) -> tuple[Value, bool]:
        """The ratio, of which 0/0 is the least telling form."""
        return self.ratio, bool(self.result and self.result.cost)


@dataclass(frozen=True)
class Contest:
    """What a hunt maximises: the cost of `method` with its `options`, over the optimum named by `against`."""

    name: str
    method: Method
    options: Mapping[str, Any]
    against: str
    own: bool  # whether the user's code runs
    seed: int

    def optimum(self, space: Space, candidate: Candidate) -> Result:
        """The optimum that the ratio is to."""
        return solve(space.build(candidate), fixed_order=self.against == "fixed-order", **_LIMITS)

    def trial(self, space: Space, candidate: Candidate, optimum: Result | None = None) -> Trial:
        """Run the method, and unless it is known, the search for the optimum."""
        problem = space.build(candidate)
        try:
            optimum = optimum or solve(problem, fixed_order=self.against == "fixed-order", **_LIMITS)
            problem = problem.with_max_depth(optimum.problem.max_depth) if problem.max_depth == LEAST else problem
            if self.own:  # a randomised method then answers alike wherever and whenever it runs
                random.seed(self.seed)
                np.random.seed(self.seed % 2**32)
            with redirect_stdout(sys.stderr):
                result = solve(problem, self.method, **_LIMITS, **self.options)
        except (NotApplicable, TooLarge, NoPolicy) as error:
            return Trial(candidate, "skipped", error_text(error))
        except InfeasiblePolicy as error:
            return Trial(candidate, "infeasible", error_text(error))
        except (Exception, SystemExit) as error:
            refused = isinstance(error, InputError) and not self.own
            return Trial(candidate, "refused" if refused else "error", self._located(error_text(error)))
        if limit := optimum.stopped_by or result.stopped_by or result.details.get("stopped_by"):
            if limit == "interrupt":
                raise KeyboardInterrupt
            return Trial(candidate, "skipped", f"stopped by the {limit}")
        if result.cost < optimum.cost and self.against == "adaptive":
            return Trial(candidate, "error", "its policy costs less than the proved optimum: please report")
        ratio = Ratio.of(result.cost, result.cost, optimum).low
        return Trial(candidate, "scored", "", ratio, result, replace(optimum, problem=problem))

    def _located(self, message: str) -> str:
        """A module that travelled to a cluster has lost its file's name, which the method's name still holds."""
        names = (one.name.partition(":") for one in (self.method, self.options.get("oracle", self.method)))
        module = next((f"{name.removesuffix('.py')}.py" for name, imported, _ in names if imported), "your code")
        return message.replace("<dynamic-code>", module)


def make_contest(choice: Choice, against: str | None, seed: int, options: Mapping[str, Any]) -> Contest:
    """A checked contest. By default the ratio is to the optimum that the method's guarantee speaks of."""
    given = {name: value for name, value in options.items() if value is not None and value is not False}
    if against is not None and against not in OPTIMA:
        raise InputError(f"unknown optimum {excerpt(against)}; choose from {', '.join(OPTIMA)}")
    if isinstance(choice, str) and choice == GAP:
        if given or against == "fixed-order":
            raise InputError(f"the adaptivity gap takes no option {min(given, default='against')!r}")
        return Contest(GAP, registry.find_method("search"), {"fixed_order": True}, "adaptive", False, seed)
    method = registry.find_method(choice)
    for name in given:
        if name == "budget" or name not in (*method.options, "polish"):
            raise InputError(f"neither the hunt nor method {method.name!r} has an option {excerpt(name)}")
    if "oracle" in given:
        given["oracle"] = registry.find_method(given["oracle"])
    own = any(one not in registry.methods() for one in (method, given.get("oracle", method)))
    return Contest(method.name, method, given, against or method.against, own, seed)


def choose_kind(contest: Contest, problem: str | None, limits: Mapping[str, Any]) -> str:
    """The problem to hunt in: the given one, the one that the limits imply, or the first that is served."""
    served = contest.method.problems
    implied = (
        "threshold"
        if "threshold" in limits
        else "identify"
        if limits.get("classes") or limits.get("unknown")
        else served[0]
    )
    kind = kind_named(implied if problem is None else problem).name
    if kind not in served:
        raise NotApplicable(f"method {contest.name!r} serves {', '.join(served)}, not {kind}")
    return kind
