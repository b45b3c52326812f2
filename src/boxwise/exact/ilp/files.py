"""A programme as an LP or MPS file. Variables go by number, and users' names appear only in comments."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Final

from boxwise.exact.ilp.model import Model, Programme
from boxwise.exact.ilp.programmes import programme_for
from boxwise.io.files import check_writable, write_atomically
from boxwise.model.errors import InputError, excerpt, warn
from boxwise.model.numbers import format_exact
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture

MODEL_FORMAT: Final = "boxwise-model/1"
USUAL: Final = "usual"
FILE_FORMATS: Final = ("lp", "mps")

_SOLVERS_INFINITY = 10**20
_EXACT_IN_A_DOUBLE = 2**53
_LINE_WIDTH = 110
_NAME_WIDTH = 60


@dataclass(frozen=True)
class ExportedModel:
    """A model file's text and size. Its objective is `unit` times the expected cost."""

    text: str
    unit: int
    variables: int
    constraints: int
    nonzeros: int
    formulation: str | None = None

    def __repr__(self) -> str:
        return f"<ExportedModel of {self.variables} variables and {self.constraints} constraints>"


def export_model(
    problem: Problem | Mixture,
    path: str | os.PathLike[str] | None = None,
    *,
    fixed_order: bool = False,
    formulation: str | None = USUAL,
    format: str | None = None,
    whole: bool = False,
) -> ExportedModel:
    """The integer programme, as a file for any solver.

    Args:
        problem: The table, or a mixture, which is expanded to one.
        path: The file to write, if any.
        fixed_order: Give the programme for the best fixed order, which serves `cover` and `threshold`.
        formulation: `adaptive`, `ordering` or `time-indexed`. The default is the first, or with `fixed_order` the
            second, so that the variables do not depend on the table's costs. None is the one that suits the table.
        format: `lp` or `mps`. By default the ending of `path` says.
        whole: Make the objective a multiple of the expected cost, with exact whole coefficients, and warn if it
            can pass 2^53. Otherwise it is the expected cost, with coefficients rounded to doubles.

    Returns:
        An `ExportedModel`, with the `text`, its size, its `formulation`, and the `unit`: the objective over the
        expected cost.

    Raises:
        NotApplicable: There is no such programme for this problem.
        TooLarge: The programme is past its limit of size.
        InputError: The format or the formulation is unknown, or the file cannot be written.

    >>> export_model(Problem([[0, 12], [25, 0]]), whole=True).unit
    2
    """
    chosen = _file_format(path, format)
    if path is not None:
        check_writable(path)
    if formulation == USUAL:
        formulation = "ordering" if fixed_order else "adaptive"
    table, programme = programme_for(problem, fixed_order, formulation)
    unit = programme.unit if whole else 1
    costs = [_coefficient(cost, programme.unit // unit) for cost in programme.model.costs]
    if whole:
        _warn_past_doubles(programme.model)
    mark, body = ("\\", _lp_lines) if chosen == "lp" else ("*", _mps_lines)
    comments = [f"{mark} {line}" for line in _legend(table, programme, unit)]
    text = "\n".join([*comments, *body(programme.model, costs), ""])
    if path is not None:
        write_atomically(path, text)
    return ExportedModel(text, unit, **programme.model.size(), formulation=programme.formulation)


def _file_format(path: str | os.PathLike[str] | None, asked: str | None) -> str:
    if asked is not None and asked not in FILE_FORMATS:
        raise InputError(f"unknown model format {excerpt(asked)}; choose lp or mps")
    chosen = asked or ("lp" if path is None else Path(path).suffix.lower()[1:])
    if chosen not in FILE_FORMATS:
        raise InputError(f"{path}: the name must end in .lp or .mps, unless --format says which")
    return chosen


def _coefficient(cost: int, divisor: int) -> str:
    if cost >= _SOLVERS_INFINITY * divisor:
        raise InputError(
            "an objective coefficient would be 1e20 or more, which solvers read as infinite;"
            " round the numbers or state them in a larger unit"
        )
    return str(cost // divisor) if cost % divisor == 0 else repr(cost / divisor)


def _warn_past_doubles(model: Model) -> None:
    if sum(cost * upper for cost, upper in zip(model.costs, model.uppers, strict=True)) > _EXACT_IN_A_DOUBLE:
        warn(
            "with --whole the objective can pass 2^53, where solvers round it and may give a wrong optimum or call"
            " the model infeasible; leave --whole out, or use --round for smaller numbers"
        )


def _legend(problem: Problem, programme: Programme, unit: int) -> Iterator[str]:
    yield f"{MODEL_FORMAT}: {programme.title}"
    digits = format_exact(unit)
    yield "The objective is the expected cost" + ("." if unit == 1 else f" times {digits[:_LINE_WIDTH]}")
    yield from (digits[start : start + _LINE_WIDTH] for start in range(_LINE_WIDTH, len(digits), _LINE_WIDTH))
    if problem.ceiling is not None:
        yield f"The expected reward is {format_exact(problem.ceiling)[:_LINE_WIDTH]} less the expected cost."
    for letter, what, names in (("b", "box", problem.boxes), ("s", "scenario", problem.scenarios)):
        for number, name in enumerate(names):
            quoted = ascii(name)
            yield f"{letter}{number} is {what} {quoted[:_NAME_WIDTH]}{'...' * (len(quoted) > _NAME_WIDTH)}"


def _lp_lines(model: Model, costs: list[str]) -> Iterator[str]:
    yield "Minimize"
    terms = [f"+ {cost} {name}" for cost, name in zip(costs, model.names, strict=True) if cost != "0"]
    yield from _wrapped(["cost:", *(terms or [f"0 {model.names[0]}"])])
    yield "Subject To"
    for name, (columns, factors, sense, side) in zip(model.row_names, model.rows(), strict=True):
        terms = [
            f"{'+' if factor > 0 else '-'} {f'{abs(factor)} ' * (abs(factor) != 1)}{model.names[column]}"
            for column, factor in zip(columns, factors, strict=True)
        ]
        yield from _wrapped([f"{name}:", *terms, f"{sense} {side}"])
    yield "Bounds"
    yield from (f" 0 <= {name} <= {upper}" for name, upper in zip(model.names, model.uppers, strict=True))
    yield "General"
    yield from _wrapped(name for name, integer in zip(model.names, model.integer, strict=True) if integer)
    yield "End"


def _wrapped(words: Iterable[str]) -> Iterator[str]:
    line = ""
    for word in words:
        if len(line) + len(word) >= _LINE_WIDTH:
            yield line
            line = "  "
        line += f" {word}"
    yield line


def _mps_lines(model: Model, costs: list[str]) -> Iterator[str]:
    yield from ("NAME          boxwise FREE", "ROWS", " N cost")
    letters = {"<=": "L", "=": "E", ">=": "G"}
    yield from (f" {letters[sense]} {name}" for sense, name in zip(model.senses, model.row_names, strict=True))
    entries = [[f"cost {cost}"] for cost in costs]
    for name, (columns, factors, _, _) in zip(model.row_names, model.rows(), strict=True):
        for column, factor in zip(columns, factors, strict=True):
            entries[column].append(f"{name} {factor}")
    yield "COLUMNS"
    for integer in (True, False):
        if integer:
            yield " marker 'MARKER' 'INTORG'"
        for column, name in enumerate(model.names):
            if model.integer[column] == integer:
                yield from (f" {name} {entry}" for entry in entries[column])
        if integer:
            yield " marker 'MARKER' 'INTEND'"
    yield "RHS"
    yield from (f" side {name} {side}" for name, side in zip(model.row_names, model.sides, strict=True) if side)
    yield "BOUNDS"
    yield from (f" UP bound {name} {upper}" for name, upper in zip(model.names, model.uppers, strict=True))
    yield "ENDATA"
