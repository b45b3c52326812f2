"""`draw`: a policy as a picture."""

from __future__ import annotations

import os
import warnings
from collections.abc import Collection
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Final

from boxwise.core.errors import InputError, excerpt
from boxwise.core.evaluation import evaluate
from boxwise.core.numbers import format_decimal
from boxwise.core.policy import Policy
from boxwise.core.result import Result
from boxwise.io.drawing_canvas import painted, require_matplotlib
from boxwise.io.drawing_cards import Diagram, diagram
from boxwise.io.drawing_layout import lay_out
from boxwise.io.drawing_markup import dot_text, svg_text
from boxwise.io.files import check_writable, write_atomically
from boxwise.io.outline import counted, outline
from boxwise.io.policy_shapes import short_name
from boxwise.io.policy_walk import Walk
from boxwise.io.report import exact_and_decimal, problem_text, status_text

if TYPE_CHECKING:
    from fractions import Fraction

    from boxwise.core.mixture import Mixture
    from boxwise.core.problem import Problem

FORMATS: Final = ("svg", "png", "pdf", "dot")
_LEAVES, _DEPTH, _BRANCHES = 28, 6, 10
_MOST_LEAVES, _MOST_DEPTH = 5_000, 1_000
_OUTCOME_CHARACTERS, _MOST_OUTCOME_CHARACTERS = 170, 2_000


def draw(
    subject: Result | Policy,
    path: str | os.PathLike[str],
    *,
    problem: Problem | Mixture | None = None,
    depth: int | None = None,
    format: str | None = None,
) -> None:
    """Write the policy's tree as SVG, PNG, PDF or DOT, by `format` or else by the path's ending.

    A result shows chances and costs, and so does a policy with its `problem`. A large tree is folded to fit a
    page; `depth` instead shows every branch down to that many opened boxes.
    """
    content, notices = picture(subject, picture_format(path, format), problem, depth)
    write_atomically(path, content)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)


def notebook_svg(result: Result) -> str:
    """What a notebook shows for a result."""
    return svg_text(lay_out(_diagram(result, None, None)))


def picture_format(path: str | os.PathLike[str] | None, format: str | None, known: Collection[str] = FORMATS) -> str:
    """The format to write, once it is clear that it can be written there. With no path, the default is SVG."""
    ending = "svg" if path is None else Path(path).suffix.lower().removeprefix(".")
    kind = str(format).lower() if format else {"gv": "dot"}.get(ending, ending)
    if kind not in known:
        cause = f"unknown format {excerpt(format)}" if format else f"{path}: the name's ending is no picture format"
        raise InputError(f"{cause}; choose from {', '.join(known)}")
    if path is not None:
        check_writable(path)
    if kind in ("png", "pdf"):
        require_matplotlib()
    return kind


def check_depth(depth: object) -> None:
    """Refuse what is no depth."""
    if depth is not None and not (isinstance(depth, Integral) and int(depth) >= 0):
        raise InputError(f"the depth must be a whole number of at least 0, not {excerpt(depth)}")


def picture(
    subject: Result | Policy, kind: str, problem: Problem | Mixture | None = None, depth: int | None = None
) -> tuple[bytes, tuple[str, ...]]:
    """The file's content, and notices."""
    drawn = _diagram(subject, problem, depth)
    if kind in ("png", "pdf"):
        return painted(lay_out(drawn), kind)
    return (dot_text(drawn) if kind == "dot" else svg_text(lay_out(drawn))).encode(), ()


def _diagram(subject: Result | Policy, problem: Problem | Mixture | None, depth: int | None) -> Diagram:
    check_depth(depth)
    if isinstance(subject, Result) and (problem is None or problem is subject.problem):
        walk, title = Walk(subject.policy, subject.problem), _amount(subject.problem, subject.cost)
        subtitle = f"{status_text(subject)} · method {short_name(subject.method)} · {problem_text(subject.problem)}"
    elif isinstance(subject, Result | Policy):
        walk = Walk(subject.policy if isinstance(subject, Result) else subject, problem)
        title, subtitle = "Policy", counted(len(walk.policy.nodes), "node")
        if problem is not None:
            title, subtitle = _amount(problem, evaluate(problem, walk.policy).cost), problem_text(problem)
    else:
        raise InputError(f"expected a Result or a Policy to draw, not {type(subject).__name__}")
    if depth is None:
        root = outline(walk, _LEAVES, _DEPTH, _BRANCHES, _OUTCOME_CHARACTERS)
    else:
        root = outline(walk, _MOST_LEAVES, min(depth, _MOST_DEPTH), None, _MOST_OUTCOME_CHARACTERS)
    return diagram(walk, root, title, subtitle)


def _amount(problem: Problem | Mixture, cost: Fraction) -> str:
    name, amount = ("cost", cost) if problem.ceiling is None else ("net reward", problem.ceiling - cost)
    text = exact_and_decimal(amount)
    return f"Expected {name} {text if len(text) <= 44 else '~' + format_decimal(amount, 10)}"
