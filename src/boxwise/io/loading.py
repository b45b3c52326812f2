"""`load`: an instance from a file of any kind that we read."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Any

from boxwise.io.documents.instances import build, read_document
from boxwise.io.documents.parsing import parse_json
from boxwise.io.sources import Source, naming, open_archive, read_bytes, source_name, to_utf8
from boxwise.model.coarsening import coarsened
from boxwise.model.errors import InputError
from boxwise.model.kinds import DEFAULT_KIND, kind_named
from boxwise.model.kinds.base import Kind
from boxwise.model.layout.draft import Draft
from boxwise.model.layout.keywords import with_keywords
from boxwise.model.layout.options import Column, Columns, TableOptions, Terms, one_kind
from boxwise.model.layout.reading import read_grid
from boxwise.model.numbers import Number, parse_finite
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture
    from boxwise.model.policy import Policy

_JSON_START = re.compile(rb'\s*(```json|\{\s*["}]|\[\s*[\[{])')


@with_keywords
def load(
    path: Source,
    problem: str | None = None,
    *,
    threshold: Number | None = None,
    cost: Number | Iterable[Any] | None = None,
    maximize: bool = False,
    merge: bool = True,
    round_to: Number | None = None,
    bins: int | None = None,
    names: Column | None = None,
    weights: Iterable[Any] | Column | None = None,
    columns: Columns | None = None,
    ignore: Columns | None = None,
    header: bool | None = None,
    skip: Sequence[int] | str | int | None = None,
    empty: Number | None = None,
    fold_labels: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    long: Columns | None = None,
    repeated: str | None = None,
    transpose: bool = False,
    covers: str | int | None = None,
    uncovered: str | None = None,
    or_library: bool = False,
    classes: Iterable[Any] | Column | None = None,
    max_depth: int | str | None = None,
    optional_inspection: bool = False,
    kind: str | None = None,
    costs: Number | Iterable[Any] | None = None,
    boxes: Iterable[Any] | None = None,
    scenarios: Iterable[Any] | None = None,
) -> Problem | Mixture:
    """Read a CSV table, a workbook, a JSON instance or numpy arrays, from a path, an open file or `"-"`.

    `problem`, `threshold` and `maximize` override a file's own. The first of the result's `notices` says how the file
    was read, and a warning says where that may not be what was meant. Bad input raises `InputError`.

    >>> import io
    >>> print(load(io.StringIO("shop;A;B\\nMonday;1,5;2\\nTuesday;3;0,5\\n"), cost=2).rows()[0])
    [Fraction(3, 2), Fraction(2, 1)]
    """
    options = TableOptions.among(locals())
    own: dict[str, Any] = {
        "weights": weights if options.weights is None else None,
        "classes": classes if options.classes is None else None,
        "costs": costs,
        "boxes": boxes,
        "scenarios": scenarios,
    }
    instance = read_instance(
        path,
        Terms(one_kind(kind, problem), threshold, maximize, cost, max_depth, optional_inspection),
        options,
        merge=merge,
        **own,
    )
    return coarsened(instance, round_to, bins, merge)


def load_policy(path: Source) -> Policy:
    """Read a policy. A certificate's proof is not checked.

    Args:
        path: A saved result, a certificate or a bare policy.

    Returns:
        The `Policy`.

    Raises:
        InputError: The file cannot be read, or holds no policy.
    """
    from boxwise.io.documents.policies import load_saved_policy

    return load_saved_policy(path).policy


def read_instance(
    source: Source, given: Terms, options: TableOptions, defaults: Terms | None = None, **keywords: Any
) -> Problem | Mixture:
    """The instance under the `given` terms, else the file's own, else the `defaults`. `keywords` go to `Problem`."""
    defaults = (defaults or Terms()).over(Terms(options.implied_kind))
    kind = kind_named(given.over(defaults).kind or DEFAULT_KIND)
    if isinstance(given.cost, Number):
        parse_finite(given.cost, "--cost")
    with naming(source):
        draft = _read(read_bytes(source), source_name(source), kind, options)
        draft.source, draft.reading = source_name(source), options.to_json()
        instance = build(draft, given.over(draft.stated).over(defaults), uncovered=options.uncovered, **keywords)
    summary, *others = instance.notices
    instance.notices = (summary, *draft.overruled(instance, given), *others)
    return instance


def _read(data: bytes, name: str, kind: Kind, options: TableOptions) -> Draft:
    """Go by the content, since a pipe has no extension and a file's may be wrong."""
    if data.startswith(b"\x93NUMPY"):
        from boxwise.io.tables.arrays import read_npy

        options.refuse("a numpy file")
        return read_npy(data)
    if data.startswith(b"PK\x03\x04"):
        return _read_archive(data, kind, options)
    text, encoding = to_utf8(data, options.encoding)
    if name.lower().endswith(".json") or _JSON_START.match(text):
        options.refuse("a JSON instance", but=["encoding"])
        draft = read_document(parse_json(text.decode()))
    else:
        from boxwise.io.tables.delimited import split_text

        options.refuse("a text file", ["sheet"])
        draft = read_grid(split_text(text, options.delimiter), kind, options)
    draft.remarks += [encoding] if encoding else []
    return draft


def _read_archive(data: bytes, kind: Kind, options: TableOptions) -> Draft:
    archive = open_archive(data)
    if all(part.endswith(".npy") for part in archive.namelist()):
        from boxwise.io.tables.arrays import read_npz

        options.refuse("a numpy file")
        return read_npz(archive)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this archive is neither xlsx nor npz; unpack it, or save the table as CSV or xlsx")
    from boxwise.io.tables.workbook import read_workbook

    options.refuse("a workbook", ["delimiter", "encoding"])
    return read_grid(read_workbook(archive, options.sheet, kind.numeric), kind, options)
