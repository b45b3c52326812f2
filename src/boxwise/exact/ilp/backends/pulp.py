"""HiGHS, CBC and any other solver that PuLP finds, on PuLP 3 and PuLP 4."""

import inspect
import os
import signal
from typing import Any

import pulp

from boxwise.exact.ilp.job import Answer, Job
from boxwise.exact.ilp.model import Model
from boxwise.model.errors import InputError, excerpt
from boxwise.parallel.worker import Line

_ALIASES = {"highs": ("highs",), "cbc": ("pulp_cbc_cmd", "coin_cmd")}
_INSTALL = {"highs": 'pip install "highspy>=1.16.1"', "cbc": 'pip install "pulp[cbc]"'}
_USUAL_GAP = 1e-4  # where PuLP cannot set a solver's gap, this much is taken off its bound


def run(model: Model, job: Job, line: Line) -> Answer:
    """Solve to a gap of zero."""
    kind = _find(job.solver)
    problem = pulp.LpProblem("boxwise", pulp.LpMinimize)
    # PuLP 3 orders the columns by name.
    variables = [
        problem.add_variable(
            f"x{column:07}", 0, upper, pulp.LpInteger if whole and not job.relaxed else pulp.LpContinuous
        )
        for column, (upper, whole) in enumerate(zip(model.uppers, model.integer, strict=True))
    ]
    problem += pulp.lpSum(cost * variable for cost, variable in zip(model.costs, variables, strict=True) if cost)
    for row, (columns, factors, sense, side) in enumerate(model.rows()):
        total = pulp.lpSum(factor * variables[column] for column, factor in zip(columns, factors, strict=True))
        problem += (total <= side if sense == "<=" else total >= side if sense == ">=" else total == side), f"r{row}"

    takes = inspect.signature(kind).parameters
    wishes = {"msg": False, "gapRel": 0, "gapAbs": 0, "timeLimit": job.seconds_left()}
    if kind.name not in ("PULP_CBC_CMD", "COIN_CMD"):  # CBC is quicker and sounder on its one thread
        wishes["threads"] = job.threads
    options = {name: value for name, value in wishes.items() if name in takes and value is not None}
    if kind.name == "HiGHS":
        options |= _highs_callback(line)
    elif hasattr(os, "killpg"):
        line.on_stop = lambda: os.killpg(os.getpid(), signal.SIGINT)  # a solver's program answers with its best
    solver = kind(**options)
    solver.tmpDir = job.folder
    outcome = problem.solve(solver)

    if hasattr(outcome, "has_solution"):
        optimal, solved = outcome.status.name in ("Optimal", "GapLimit"), outcome.has_solution
    else:  # PuLP 3 has the status "Optimal" after a time limit too
        optimal = problem.sol_status == pulp.LpSolutionOptimal
        solved = optimal or problem.sol_status == pulp.LpSolutionIntegerFeasible
    late = line.stopped or (job.seconds_left() or 1) <= 0.01
    answer = Answer("optimal" if optimal and not late else "feasible" if solved else "no solution found")
    values = [variable.varValue or 0 for variable in variables]
    if solved:
        answer.ones = [column for column, value in enumerate(values) if value > 0.5]
    if job.relaxed:
        answer.duals = _duals(problem) if optimal else None
    elif kind.name == "HiGHS":
        if problem.solverModel.getModelStatus().name in ("kOptimal", "kTimeLimit", "kInterrupt"):
            answer.bound = problem.solverModel.getInfo().mip_dual_bound
    elif answer.status == "optimal":
        objective = sum(cost * value for cost, value in zip(model.costs, values, strict=True))
        answer.bound = objective if "gapRel" in takes else objective * (1 - _USUAL_GAP)
    return answer


def _find(name: str) -> Any:
    """PuLP's class for the solver of this name, in any letter case."""
    known = {solver.lower(): solver for solver in pulp.listSolvers()}
    candidates = [known[alias] for alias in _ALIASES.get(name.lower(), (name.lower(),)) if alias in known]
    for candidate in candidates:
        if (solver := pulp.getSolver(candidate, msg=False)).available():
            return type(solver)
    if name in _INSTALL:
        raise InputError(f"solver {name!r} is not installed: {_INSTALL[name]}")
    cause = "PuLP cannot find its program or package" if candidates else "there is none of that name"
    found = ", ".join(pulp.listSolvers(onlyAvailable=True)) or "none"
    raise InputError(f"solver {excerpt(name)}: {cause}; choose cpsat, scip, highs, cbc or one that PuLP finds: {found}")


def _highs_callback(line: Line) -> dict[str, Any]:
    import highspy

    kinds, best = highspy.cb.HighsCallbackType, Answer("stopped")

    def poll(kind: int, _message: object, state: Any, reply: Any, _own: object) -> None:
        """HiGHS can be slow to stop, so each gain is told at once."""
        if improved := int(kind) == int(kinds.kCallbackMipImprovingSolution):
            best.ones = [column for column, value in enumerate(state.mip_solution) if value > 0.5]
        else:
            reply.user_interrupt = line.stopped
        if improved or state.mip_dual_bound > (best.bound or 0) + 0.5:
            best.bound = best.bound if improved else state.mip_dual_bound
            line.tell(best)

    events = [kinds.kCallbackMipInterrupt, kinds.kCallbackMipImprovingSolution]
    return {"callbackTuple": (poll, None), "callbacksToActivate": events}


def _duals(problem: Any) -> list[float] | None:
    duals = [constraint.pi for constraint in problem.constraints()]
    return None if None in duals else duals
