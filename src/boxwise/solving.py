"""`solve`: run a method, have the evaluator cost its policy, and say what is proved."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping
from contextlib import nullcontext
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Unpack

from boxwise.model.budget import Budget, Progress
from boxwise.model.endings import with_endings
from boxwise.model.errors import InfeasiblePolicy, InputError, NotApplicable
from boxwise.model.evaluation.judge import evaluate
from boxwise.model.instance import check_instance
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.model.variants import LEAST, refuse_variants
from boxwise.registry.lookup import find_method, lists_method_options
from boxwise.registry.method import Method, Target, load_target
from boxwise.registry.options import MethodOptions
from boxwise.result import Result

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture


@lists_method_options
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
    **options: Unpack[MethodOptions],
) -> Result:
    """Find a policy: by default a proved optimal one.

    Args:
        problem: The table or the mixture.
        method: A name from `methods()`, or your own function from a problem to a policy, also as "module:function".
        fixed_order: Find the best policy among those that open the boxes in one order, and stop adaptively.
        time_limit: Seconds, after which the best policy so far is returned. Ctrl-C stops an exact method likewise.
        memory_limit: The memory for a search, in MB. The default is 3000, or half of the machine's if that is less.
        threads: The threads of a search. The default is one a core, and 16 at most.
        polish: Give the policy its best stopping rule afterwards.
        certificate: A file to write a proof to, which `verify` checks.
        progress: Called a few times a second with a search's `seconds`, `cost`, `lower_bound` and `states`.
        **options: The method's options: those below, or those that your own `Method` names.

    Returns:
        A `Result`. Its status is `bounded` if an exact method was stopped before its proof.

    Raises:
        NotApplicable: The method does not serve this instance.
        TooLarge: The work is past a stated limit.
        InfeasiblePolicy: Your own method's policy is no solution.
        InputError: An argument is bad, or the method has no such option.

    >>> solve(Problem([[0, 12], [25, 0]], weights=[3, 1], costs=[1, 2]))
    <Result optimal: cost 3/2 = 1.5 by search>
    """
    budget = Budget(time_limit, memory_limit, threads, progress)
    check_instance(problem)
    chosen = find_method(method)
    _check_applies(problem, chosen)
    keywords, searched = _keywords(chosen, options, budget), None
    if problem.max_depth == LEAST:
        from boxwise.exact.depth import with_least_depth

        with budget.catching_interrupt():
            problem, searched = with_least_depth(problem, budget, fixed_order)
    instance, target = _route(problem, chosen, fixed_order)
    if chosen is not find_method("search") or keywords.keys() != {"budget"}:
        searched = None

    def run() -> Result:
        with budget.catching_interrupt() if chosen.exact else nullcontext():
            solution = searched or _as_solution(load_target(target)(instance, **keywords), chosen)
        if problem.depth_cap is not None and not chosen.exact and isinstance(target, str):
            _check_within_cap(instance, chosen, solution.policy)
        if polish:
            from boxwise.approx.polish import polish as best_stopping

            solution = replace(solution, policy=best_stopping(instance, solution.policy))
        return _judge(problem, instance, chosen, solution, budget, fixed_order)

    if certificate is None:
        return run()
    from boxwise.certificates.writer import run_certified

    return run_certified(problem, run, certificate, budget, fixed_order)


def _check_applies(problem: Problem | Mixture, method: Method) -> None:
    if problem.kind not in method.problems:
        raise NotApplicable(f"method {method.name!r} serves {', '.join(method.problems)}, not {problem.kind}")
    refuse_variants(problem.variants, f"method {method.name!r}", method.variants)


def _route(problem: Problem | Mixture, method: Method, fixed_order: bool) -> tuple[Problem | Mixture, Target]:
    """The form of the instance that the method takes, and the function to call on it."""
    if not isinstance(problem, Problem) and method.run_mixture and not fixed_order and not problem.variants:
        return problem, method.run_mixture
    target = method.run_fixed_order if fixed_order else method.run
    if target is None:
        lack = "finds no fixed-order optimum; use search or ilp" if fixed_order else "needs a mixture, not a table"
        raise NotApplicable(f"method {method.name!r} {lack}")
    return problem if isinstance(problem, Problem) else problem.to_table(), target


def _keywords(method: Method, options: Mapping[str, Any], budget: Budget) -> dict[str, Any]:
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


def _check_within_cap(problem: Problem | Mixture, method: Method, policy: Policy) -> None:
    """Our greedy rules do not plan for a cap. That one of them runs into it is no fault of the user's."""
    try:
        evaluate(problem, policy)
    except InfeasiblePolicy:
        raise NotApplicable(f"method {method.name!r} does not finish within --max-depth {problem.depth_cap}") from None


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
        with_endings(instance, solution.policy),
        budget.elapsed(),
        fixed_order,
        budget.stopped_by if cut_short else None,
        solution.details,
        solution.notices,
    )
