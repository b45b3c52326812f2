"""`draw`: a policy as a picture or a key."""

from __future__ import annotations

import os
import warnings
from collections.abc import Collection
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING, Final

from boxwise.io.files import check_writable, write_atomically
from boxwise.model.errors import InputError, excerpt
from boxwise.model.policy import Policy
from boxwise.model.solution import ResultData
from boxwise.views.drawing.canvas import painted, require_matplotlib
from boxwise.views.drawing.cards import diagram
from boxwise.views.drawing.layout import lay_out
from boxwise.views.drawing.markup import dot_text, svg_text
from boxwise.views.keys.formats import KEY_WRITERS
from boxwise.views.keys.steps import key_of
from boxwise.views.outline import outline
from boxwise.views.subject import Subject, subject_of

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture
    from boxwise.model.problem import Problem

FORMATS: Final = ("svg", "png", "pdf", "dot", *KEY_WRITERS)
_LEAVES, _DEPTH, _BRANCHES = 28, 6, 14
_MOST_LEAVES, _MOST_DEPTH = 5_000, 1_000
_OUTCOME_CHARACTERS, _MOST_OUTCOME_CHARACTERS = 170, 2_000


def draw(
    subject: ResultData | Policy,
    path: str | os.PathLike[str],
    *,
    problem: Problem | Mixture | None = None,
    depth: int | None = None,
    format: str | None = None,
) -> None:
    """Write a picture of a policy's tree, or the whole policy as a numbered key.

    Args:
        subject: A result, whose picture shows chances and costs, or a policy.
        path: The file to write.
        problem: The instance from which to take the chances and costs. The policy must be feasible on it.
        depth: In a picture, show every branch down to this many boxes. By default a large tree is folded to fit a page.
        format: `svg`, `png`, `pdf` or `dot` for a picture; `txt`, `md` or `html` for a key; or `paths` for one path a
            line. By default the ending of `path` says.

    Raises:
        TooLarge: The tree is too large for this format at this depth, or has too many paths to list.
        InfeasiblePolicy: The policy is no solution of `problem`.
        InputError: An argument is bad, the file cannot be written, or PNG or PDF lacks the `plot` extra.
    """
    file_type = picture_format(path, format)
    check_depth(depth, [file_type])
    content, notices = picture(subject_of(subject, problem), file_type, depth)
    write_atomically(path, content)
    for notice in notices:
        warnings.warn(notice, stacklevel=2)


def notebook_svg(result: ResultData) -> str:
    """What a notebook shows for a result."""
    return picture(subject_of(result), "svg")[0].decode()


def picture_format(path: str | os.PathLike[str] | None, format: str | None, known: Collection[str] = FORMATS) -> str:
    """The format to write, once it is clear that it can be written there. With no path, the default is SVG."""
    ending = "svg" if path is None else Path(path).suffix.lower().removeprefix(".")
    file_type = str(format).lower() if format else {"gv": "dot", "htm": "html"}.get(ending, ending)
    if file_type not in known:
        cause = f"unknown format {excerpt(format)}" if format else f"{path}: the name's ending is no picture format"
        raise InputError(f"{cause}; choose from {', '.join(known)}")
    if path is not None:
        check_writable(path)
    if file_type in ("png", "pdf"):
        require_matplotlib()
    return file_type


def check_depth(depth: object, file_types: Collection[str]) -> None:
    """Refuse what is no depth, and a depth that none of these formats uses."""
    if depth is not None and all(file_type in KEY_WRITERS for file_type in file_types):
        raise InputError("a key holds the whole policy, so it takes no depth; --max-depth caps the policy itself")
    if depth is not None and not (isinstance(depth, Integral) and int(depth) >= 0):
        raise InputError(f"the depth must be a whole number of at least 0, not {excerpt(depth)}")


def picture(subject: Subject, file_type: str, depth: int | None = None) -> tuple[bytes, tuple[str, ...]]:
    """The file's content, and notices."""
    if file_type in KEY_WRITERS:
        return KEY_WRITERS[file_type](key_of(subject)).encode(), ()
    walk = subject.walk
    if depth is None:
        root = outline(walk, _LEAVES, _DEPTH, _BRANCHES, _OUTCOME_CHARACTERS)
    else:
        root = outline(walk, _MOST_LEAVES, min(depth, _MOST_DEPTH), None, _MOST_OUTCOME_CHARACTERS)
    drawn = diagram(walk, root, subject.title, subject.subtitle)
    if file_type in ("png", "pdf"):
        content, notices = painted(lay_out(drawn), file_type)
    else:
        content, notices = (dot_text(drawn) if file_type == "dot" else svg_text(lay_out(drawn))).encode(), ()
    if depth is not None and any(s.role == "others" or (s.role == "folded" and s.depth < depth) for s in root.walk()):
        notices += (f"a picture holds {_MOST_LEAVES:,} leaves and {_MOST_DEPTH:,} levels, so the rest is folded",)
    return content, notices
