"""`load`: an instance from a file of any kind that we read."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from boxwise.io.sources import Source, naming, open_archive, read_bytes, source_name, to_utf8
from boxwise.model.errors import InputError
from boxwise.model.fields import some_names
from boxwise.model.kinds import DEFAULT_KIND, kind_named
from boxwise.model.layout.options import Column, Reading, TableOptions, Terms
from boxwise.model.numbers import Number, format_exact, format_readable, parse_finite
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture
    from boxwise.model.policy import Policy

_JSON_START = re.compile(rb'\s*(```json|\{\s*["}]|\[\s*[\[{])')


def load(
    path: Source,
    problem: str | None = None,
    *,
    threshold: Number | None = None,
    cost: Any = None,
    maximize: bool = False,
    merge: bool = True,
    round_to: Number | None = None,
    bins: int | None = None,
    names: Column | None = None,
    weights: Column | None = None,
    columns: Sequence[Column] | Column | None = None,
    ignore: Sequence[Column] | Column | None = None,
    header: bool | None = None,
    skip: Sequence[int] | str | int | None = None,
    empty: Number | None = None,
    fold_labels: bool = False,
    delimiter: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Problem | Mixture:
    """Read a CSV table, a workbook, a JSON instance or numpy arrays, from a path, an open file or `"-"`.

    `problem`, `threshold` and `maximize` override a file's own. `cost` (one number, one a box, or a mapping by
    name) serves the boxes that the file gives none. The other keywords are the flags of docs/formats.md.
    The first of the result's `notices` says how the file was read.

    >>> import io
    >>> print(load(io.StringIO("shop;A;B\\nMonday;1,5;2\\nTuesday;3;0,5\\n"), cost=2).rows()[0])
    [Fraction(3, 2), Fraction(2, 1)]
    """
    options = TableOptions(
        names, weights, columns, ignore, header, skip, empty, fold_labels or None, delimiter, decimal, encoding, sheet
    )
    instance = read_instance(path, Terms(problem, threshold, maximize, cost), options, merge=merge)
    return coarsened(instance, round_to, bins, merge)


def load_policy(path: Source) -> Policy:
    """The policy in a saved result or a certificate, or a bare one."""
    from boxwise.io.documents.policies import load_saved_policy

    return load_saved_policy(path).policy


def read_instance(
    source: Source, given: Terms, options: TableOptions, defaults: Terms | None = None, merge: bool = True
) -> Problem | Mixture:
    """The instance under the `given` terms, else the file's own, else the `defaults`."""
    if given.kind is not None:
        kind_named(given.kind)
    if isinstance(given.cost, Number):
        parse_finite(given.cost, "--cost")
    defaults = defaults or Terms()
    with naming(source):
        reading = _read(read_bytes(source), source_name(source), given, defaults, options, merge)
    instance, cost = reading.problem, given.over(defaults).cost
    summary = "; ".join([f"read {source_name(source)} as {_shape(instance)}", *reading.remarks, *_costs(reading, cost)])
    instance.notices = (summary, *_overruled(reading, given), *instance.notices)
    if isinstance(instance, Problem) and cost is not None and not reading.priced:
        costs = dict(zip(instance.boxes, map(format_exact, instance.costs), strict=True))
        instance.preparation = {"cost": costs if len(set(instance.costs)) > 1 else format_exact(instance.costs[0])}
    return instance


def coarsened(instance: Problem | Mixture, round_to: Number | None, bins: int | None, merge: bool) -> Problem | Mixture:
    """The instance rounded or binned, if either is asked for."""
    if round_to is None and bins is None:
        return instance
    if not isinstance(instance, Problem):
        raise InputError("--round and --bins apply to tables, not to mixtures")
    from boxwise.model.coarsening import choose_coarsening

    coarsening = choose_coarsening(instance, round_to, bins)
    assert coarsening is not None
    coarse = coarsening.apply(instance, merge)
    coarse.notices = (*instance.notices, *coarse.notices)
    return coarse


def _read(data: bytes, name: str, given: Terms, defaults: Terms, options: TableOptions, merge: bool) -> Reading:
    """Go by the content, since a pipe has no extension and a file's may be wrong."""
    if data.startswith(b"\x93NUMPY"):
        from boxwise.io.tables.arrays import read_npy

        options.refuse("a numpy file")
        return read_npy(data, given.over(defaults), merge)
    if data.startswith(b"PK\x03\x04"):
        return _read_archive(data, given, defaults, options, merge)
    text, encoding = to_utf8(data, options.encoding)
    if name.lower().endswith(".json") or _JSON_START.match(text):
        from boxwise.io.documents.instances import read_document
        from boxwise.io.documents.parsing import parse_json

        replace(options, encoding=None).refuse("a JSON instance")
        reading = read_document(parse_json(text.decode()), given, defaults, merge)
    else:
        from boxwise.io.tables.delimited import split_text
        from boxwise.io.tables.reading import problem_from_grid

        options.refuse("a text file", ["sheet"])
        reading = problem_from_grid(split_text(text, options.delimiter), given.over(defaults), options, merge)
    reading.remarks.extend([encoding] if encoding else [])
    return reading


def _read_archive(data: bytes, given: Terms, defaults: Terms, options: TableOptions, merge: bool) -> Reading:
    archive = open_archive(data)
    if all(part.endswith(".npy") for part in archive.namelist()):
        from boxwise.io.tables.arrays import read_npz

        options.refuse("a numpy file")
        return read_npz(archive, given, defaults, merge)
    if "xl/workbook.xml" not in archive.namelist():
        raise InputError("this archive is neither xlsx nor npz; unpack it, or save the table as CSV or xlsx")
    from boxwise.io.tables.reading import problem_from_grid
    from boxwise.io.tables.workbook import read_workbook

    options.refuse("a workbook", ["delimiter", "encoding"])
    terms = given.over(defaults)
    grid, sheet = read_workbook(archive, options.sheet, kind_named(terms.kind or DEFAULT_KIND).numeric)
    reading = problem_from_grid(grid, terms, options, merge)
    reading.remarks.insert(0, sheet)
    return reading


def _shape(instance: Problem | Mixture) -> str:
    count, what = len(instance.masses), "component"
    if isinstance(instance, Problem):
        count, what = sum(map(len, instance.members)), "scenario"
    distinct = f" ({len(instance.masses):,} distinct)" if count > len(instance.masses) else ""
    boxes = f"{len(instance.boxes):,} box{'es' * (len(instance.boxes) > 1)} ({some_names(instance.boxes, 6)})"
    return f"{count:,} {what}{'s' * (count > 1)}{distinct} by {boxes}"


def _costs(reading: Reading, cost: object) -> list[str]:
    """A remark on the costs that the file did not give."""
    if not (gaps := len(reading.problem.boxes) - reading.priced):
        return []
    which = f"{gaps:,} missing cost{'s' * (gaps > 1)} set to" if reading.priced else "every cost"
    if cost is None:
        return [f"{which} 1 (--cost sets another)"]
    return [f"{which} {format_readable(parse_finite(cost))}" if isinstance(cost, Number) else "costs as given"]


def _overruled(reading: Reading, given: Terms) -> list[str]:
    """A notice wherever a flag and the file disagree."""
    instance, stated, notices = reading.problem, reading.stated, []
    if given.cost is not None and reading.priced == len(instance.boxes):
        notices.append("--cost is not used: the file gives every box a cost of its own")
    if stated.kind not in (None, instance.kind):
        left = ", and leaves out its threshold" if stated.threshold is not None else ""
        left += ", and takes its rewards as prices" if stated.maximize else ""
        notices.append(f"--problem {instance.kind} replaces the file's `{stated.kind}`{left}")
    elif stated.threshold is not None and given.threshold is not None:
        if (own := parse_finite(stated.threshold, "the file's threshold")) != instance.threshold:
            notices.append(f"--threshold replaces the file's {format_readable(own)}")
    elif given.maximize and stated.maximize is False:
        notices.append("--maximize takes the file's prices as rewards")
    return notices
