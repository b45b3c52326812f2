"""Runs a method and writes a `boxwise-certificate/1` of what can be proved about its policy."""

from __future__ import annotations

import json
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from boxwise.certificates.checker import Rejected
from boxwise.certificates.checker.first_version import FIRST_FORMAT as FORMAT
from boxwise.certificates.checker.first_version import OldRules
from boxwise.certificates.checker.instances import Instance
from boxwise.certificates.checker.reading import Reader, sealed
from boxwise.certificates.checker.table import Table
from boxwise.certificates.prover import Prover
from boxwise.exact.quick import simple_bound
from boxwise.exact.search.searcher import open_searcher
from boxwise.io.documents.instances import instance_to_json
from boxwise.io.files import atomic_writer, check_writable
from boxwise.model.budget import Budget
from boxwise.model.errors import NotApplicable, TooLarge
from boxwise.model.evaluation.judge import evaluate
from boxwise.model.numbers import format_decimal, format_exact
from boxwise.model.policy import Policy, without_answers
from boxwise.model.problem import Problem
from boxwise.model.scaling import scale_problem
from boxwise.model.variants import refuse_variants
from boxwise.result import Result

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture

MAX_CELLS = 10_000_000
_BYTES_A_CELL = 50  # the table as the checker holds it, as text, and split at the root
_SMALL_BYTES = 20 << 20
_GRACE_SECONDS = 0.4  # for a proof, after Ctrl-C has stopped the search
_PREPARING_FACTOR = 6  # setting the checker up takes about this many times as long as making the table's text
_INSTANCE_FIELDS = ("format", "problem", "threshold", "maximize", "boxes", "scenarios")


def run_certified(
    problem: Problem | Mixture,
    run: Callable[[], Result],
    path: str | os.PathLike[str],
    budget: Budget,
    fixed_order: bool,
) -> Result:
    """The result of `run`, with its bound and status cut down, or raised, to what the certificate proves."""
    if fixed_order:
        raise NotApplicable("a certificate bounds the fully adaptive optimum, so it does not go with a fixed order")
    refuse_variants(problem.variants, "a certificate")
    check_writable(path)
    explicit = _explicit(problem, budget)
    started = budget.elapsed()
    instance = {key: value for key, value in instance_to_json(explicit).items() if key in _INSTANCE_FIELDS}
    head = {"instance": instance} | ({} if problem.ceiling is None else {"ceiling": format_exact(problem.ceiling)})
    head_text, prover = _lines(head), None
    in_time = (budget.elapsed() - started) * _PREPARING_FACTOR < budget.remaining() + _GRACE_SECONDS
    try:
        # With no time for a proof, one row still shows whether the checker takes the boxes and the terms.
        parsed = Instance(head if in_time else head | {"instance": instance | {"scenarios": instance["scenarios"][:1]}})
        table = OldRules(parsed, Table(Reader(sealed(parsed.encoded_table()))))
    except Rejected as error:
        raise NotApplicable(f"this instance cannot be certified: {error}") from None
    if in_time:
        prover = Prover(table, budget, budget.memory_bytes // 2)
    del instance, head, parsed
    with _share(budget, budget.remaining() / (2 if prover is not None else 1)):
        result = run()
        search_stop = budget.stopped_by
    claims: dict[str, Any] = {"policy": without_answers(result.policy).to_json()}

    with budget.catching_interrupt():
        if prover is None:  # the checker's own bounds reach this one with no step
            low, steps = simple_bound(explicit, scale_problem(explicit)), []
            high, known = result.cost, result.lower_bound or Fraction(0)
            budget.stopped_by = budget.stopped_by or "time limit"
        else:
            high, known, witness = _prove(explicit, result, prover, budget)
            low, steps = prover.bound, list(prover.steps())
            claims |= {} if witness is None else {"witness": witness.to_json()}
            claims |= {"symmetries": prover.symmetries} if prover.symmetries else {}
        top = {"format": FORMAT, "cost": format_exact(result.cost), "lower_bound": format_exact(low)}
        with atomic_writer(path) as file:
            file.writelines([b"{\n", _lines(top), head_text, _lines(claims), b'"proof":['])
            file.writelines((b",\n" if at else b"\n") + step for at, step in enumerate(steps))
            file.write(b"\n]}\n")
    return _restated(result, low, high, known, len(steps), budget.stopped_by or search_stop, budget)


def _explicit(problem: Problem | Mixture, budget: Budget) -> Problem:
    try:
        table = problem if isinstance(problem, Problem) else problem.to_table()
    except TooLarge as error:
        raise TooLarge(f"a certificate needs the mixture as a table: {error}") from None
    cells = table.codes.size
    if cells > MAX_CELLS:
        raise TooLarge(f"a certificate holds its table, and {cells:,} cells are past its limit of {MAX_CELLS:,}")
    if (needed := _BYTES_A_CELL * cells) > max(budget.memory_bytes, _SMALL_BYTES):
        raise TooLarge(f"a certificate of {cells:,} cells needs a memory limit of at least {(needed >> 20) + 1} MB")
    return table


def _prove(
    problem: Problem, result: Result, prover: Prover, budget: Budget
) -> tuple[Fraction, Fraction, Policy | None]:
    """Raise the prover's bound. Returns the best cost and bound that a search knows, and any better policy."""
    high, known, witness = result.cost, result.lower_bound or Fraction(0), None
    if prover.bound == high or (budget.expired() and budget.stopped_by != "interrupt"):
        return high, known, witness
    limits = budget.time_limit, budget.memory_bytes
    budget.memory_bytes //= 2  # the prover has the other half
    searcher = open_searcher(problem, budget)
    if result.status == "approximate":
        with _share(budget, budget.remaining() / 2):
            best = searcher.solve()
        known = best.lower_bound or Fraction(0)
        if (cost := evaluate(problem, best.policy).cost) < high:
            high, witness = cost, best.policy
    if interrupted := budget.stopped_by == "interrupt":
        budget.stopped_by, budget.time_limit = None, min(budget.time_limit, budget.elapsed() + _GRACE_SECONDS)
    prover.raise_towards(high, known, searcher)
    budget.time_limit, budget.memory_bytes = limits
    budget.stopped_by = "interrupt" if interrupted else budget.stopped_by
    return high, known, witness


@contextmanager
def _share(budget: Budget, seconds: float) -> Iterator[None]:
    """Give a stage part of the time. Only Ctrl-C carries over from it to the next."""
    limit = budget.time_limit
    budget.time_limit = min(limit, budget.elapsed() + seconds)
    try:
        yield
    finally:
        budget.time_limit = limit
        budget.stopped_by = "interrupt" if budget.stopped_by == "interrupt" else None


def _lines(fields: dict[str, Any]) -> bytes:
    return "".join(f'"{key}":{json.dumps(value, separators=(",", ":"))},\n' for key, value in fields.items()).encode()


def _restated(
    result: Result, low: Fraction, high: Fraction, known: Fraction, steps: int, stopped_by: str | None, budget: Budget
) -> Result:
    notices = result.notices
    status = result.status if result.status == "approximate" else "optimal" if low == result.cost else "bounded"
    if known > low:
        cause = f"the {stopped_by} cut the proof short" if stopped_by else "the proof failed (please report this)"
        knew = "proved its policy optimal" if known == result.cost else f"had a lower bound of {format_decimal(known)}"
        notices += (f"the search alone {knew}, but {cause}: the certified lower bound is {format_decimal(low)}",)
    facts: dict[str, Any] = {"certificate_steps": steps}
    if status == "approximate" and high:
        facts["ratio_at_least"] = result.cost / high
    if status == "approximate" and low:
        facts["ratio_at_most"] = result.cost / low
    return replace(
        result,
        status=status,
        lower_bound=low,
        seconds=budget.elapsed(),
        stopped_by=stopped_by if low < high or stopped_by == "interrupt" else None,
        details={**result.details, **facts},
        notices=notices,
    )
