"""`solve`: run a method, have the evaluator cost its policy, and say what is proved."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from boxwise.model.budget import Budget, Progress
from boxwise.model.errors import InputError, NotApplicable
from boxwise.model.evaluation.judge import evaluate
from boxwise.model.instance import check_instance
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.registry.lookup import find_method
from boxwise.registry.method import Method, Target, load_target
from boxwise.result import Result

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture


def solve(
    problem: Problem | Mixture,
    method: str | Method | Callable[..., Any] = "search",
    *,
    fixed_order: bool = False,
    time_limit: float | None = None,
    memory_limit: float | None = None,
    threads: int | None = None,
    polish: bool = False,
    certificate: str | os.PathLike[str] | None = None,
    progress: Callable[[Progress], None] | None = None,
    **options: Any,
) -> Result:
    """Find a policy: by default a proved optimal one.

    `method` is a name from `methods()` or your own function from a problem to a policy, and `options` are
    that method's own. An exact method that `time_limit` (seconds), `memory_limit` (MB) or Ctrl-C stops
    returns its best policy and bound as `bounded`. `polish` gives the policy its best stopping rule, and
    `certificate` names a file for a proof.

    >>> solve(Problem([[0, 12], [25, 0]], weights=[3, 1], costs=[1, 2]))
    <Result optimal: cost 3/2 = 1.5 by search>
    """
    budget = Budget(time_limit, memory_limit, threads, progress)
    check_instance(problem)
    chosen = find_method(method)
    instance, target = _route(problem, chosen, fixed_order)
    keywords = _keywords(chosen, options, budget)

    def run() -> Result:
        with budget.catching_interrupt() if chosen.exact else nullcontext():
            solution = _as_solution(load_target(target)(instance, **keywords), chosen)
        if polish:
            from boxwise.approx.polish import polish as best_stopping

            solution = replace(solution, policy=best_stopping(instance, solution.policy))
        return _judge(problem, instance, chosen, solution, budget, fixed_order)

    if certificate is None:
        return run()
    from boxwise.certificates.writer import run_certified

    return run_certified(problem, run, certificate, budget, fixed_order)


def _route(problem: Problem | Mixture, method: Method, fixed_order: bool) -> tuple[Problem | Mixture, Target]:
    """The form of the instance that the method takes, and the function to call on it."""
    if problem.kind not in method.problems:
        raise NotApplicable(f"method {method.name!r} serves {', '.join(method.problems)}, not {problem.kind}")
    if not isinstance(problem, Problem) and method.run_mixture and not fixed_order:
        return problem, method.run_mixture
    target = method.run_fixed_order if fixed_order else method.run
    if target is None:
        lack = "finds no fixed-order optimum; use search or ilp" if fixed_order else "needs a mixture, not a table"
        raise NotApplicable(f"method {method.name!r} {lack}")
    return problem if isinstance(problem, Problem) else problem.to_table(), target


def _keywords(method: Method, options: dict[str, Any], budget: Budget) -> dict[str, Any]:
    given = {name: value for name, value in options.items() if value is not None}
    allowed = [name for name in method.options if name != "budget"]
    for name in given:
        if name not in allowed:
            takes = f"; it takes {', '.join(allowed)}" if allowed else ""
            raise InputError(f"method {method.name!r} has no option {name!r}{takes}")
    return given | {"budget": budget} if "budget" in method.options else given


def _as_solution(answer: object, method: Method) -> Solution:
    if isinstance(answer, Solution):
        return answer
    if isinstance(answer, Result):
        return Solution(answer.policy)
    if isinstance(answer, Policy):
        return Solution(answer)
    raise InputError(f"method {method.name!r} returned {type(answer).__name__}, not a Policy")


def _judge(
    problem: Problem | Mixture,
    instance: Problem | Mixture,
    method: Method,
    solution: Solution,
    budget: Budget,
    fixed_order: bool,
) -> Result:
    cost, bound = evaluate(instance, solution.policy).cost, solution.lower_bound
    if bound is not None and bound > cost:
        raise RuntimeError(f"method {method.name!r} claims a lower bound above its own policy's cost: please report")
    status = "approximate" if not method.exact else "optimal" if bound == cost else "bounded"
    cut_short = status == "bounded" or budget.stopped_by == "interrupt" or "stopped_by" in solution.details
    return Result(
        problem,
        method.name,
        status,
        cost,
        bound,
        solution.policy,
        budget.elapsed(),
        fixed_order,
        budget.stopped_by if cut_short else None,
        solution.details,
        solution.notices,
    )
