"""Weka's ARFF as a grid: a column for each attribute, and rows numbered as the file's lines."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Final

import numpy as np

from boxwise.model.errors import InputError, excerpt
from boxwise.model.layout.frames import columns_grid
from boxwise.model.layout.grid import Grid, check_grid_size
from boxwise.model.numbers import as_number, format_readable
from boxwise.model.text import counted

_QUOTED: Final = r"""'(?:[^'\\]|\\.)*+'|"(?:[^"\\]|\\.)*+\""""
_BEFORE_COMMENT: Final = re.compile(rf"""(?:(?<![^\s,{{])(?:{_QUOTED})|[^%])*+""")
_ATTRIBUTE: Final = re.compile(rf"@attribute\s+({_QUOTED}|[^\s{{]+)\s*(.*)", re.IGNORECASE)
_VALUE: Final = re.compile(rf"""\s*+({_QUOTED}|(?!['"])[^,\t]*+) *+(?:(\s*,|\t)|$)""")
_SPARSE_VALUE: Final = re.compile(rf"""\s*+([0-9]{{1,9}})\s++({_QUOTED}|(?!['"])[^,]++)\s*+(?:,|$)""")
_WEIGHT: Final = re.compile(r"\{([^{}'\",]*)\}$")
_ESCAPES: Final = {"n": "\n", "r": "\r", "t": "\t"}


@dataclass
class _Attribute:
    name: str
    numeric: bool
    cells: dict[str, str]  # what each spelling met so far stands for
    labels: list[str] | None = None  # of a nominal attribute

    def cell(self, written: str) -> str:
        if written not in self.cells:
            self.cells[written] = self._checked(_unquoted(written))
        return self.cells[written]

    def _checked(self, text: str) -> str:
        if self.numeric:
            if (number := as_number(text)) is None and text.lower() != "nan":
                raise InputError(f"{excerpt(text)} is not a number, but {excerpt(self.name)} is numeric")
            return "" if number is None else format_readable(number)  # so that 1 and 1.0 are one outcome
        if self.labels is not None and text not in self.labels:
            raise InputError(f"{excerpt(text)} is not among the values declared for {excerpt(self.name)}")
        return text

    def omitted(self) -> str:
        """What a sparse row means by leaving the attribute out."""
        if not self.numeric and not self.labels:
            raise InputError(f"the sparse row leaves out {excerpt(self.name)}, which has no default")
        return self.labels[0] if self.labels else "0"


def read_arff(text: str) -> Grid:
    """The grid of dense and sparse rows. `?` is an empty cell, and rows' own weights make a column `weight`."""
    attributes, rows, weights, lines = list[_Attribute](), list[list[str]](), list[str | None](), list[int]()
    for number, line in _lines(text):
        try:
            if lines:
                cells, weight = _row(line, attributes)
                rows.append(cells)
                weights.append(weight)
                lines.append(number)
            elif line.lower() == "@data":
                lines.append(number)
            elif not line.lower().startswith("@relation"):
                attributes.append(_attribute(line))
        except InputError as error:
            raise type(error)(f"row {number}: {error}") from None
        check_grid_size(len(rows), len(attributes), len(rows) * len(attributes))
    if not rows:
        raise InputError(f"the ARFF file has no {'rows after' if lines else 'line'} @data")
    headings, columns = [attribute.name for attribute in attributes], list(zip(*rows, strict=True))
    if any(weights):
        headings.append("weight")
        columns.append(tuple(weight or "1" for weight in weights))
    grid = columns_grid(headings, columns, numeric=False)
    grid.lines = np.array(lines, np.intp)
    grid.remarks.append("ARFF")
    return grid


def _lines(text: str) -> Iterator[tuple[int, str]]:
    for number, line in enumerate(re.split(r"\r\n?|\n", text), 1):
        if "%" in line and (code := _BEFORE_COMMENT.match(line)):
            line = code[0]
        if line := line.strip():
            yield number, line


def _attribute(line: str) -> _Attribute:
    if not (match := _ATTRIBUTE.fullmatch(line)):
        raise InputError(f"expected @attribute or @data, not {excerpt(line)}")
    name, declared, missing = _unquoted(match[1]), match[2], {"?": "", "": ""}
    if declared.startswith("{") and declared.endswith("}"):
        return _Attribute(name, False, missing, [_unquoted(value) for value in _values(declared[1:-1])])
    word = re.split(r"[\s\[]", declared)[0].lower()
    if word == "relational":
        raise InputError(f"{excerpt(name)} is relational, a table in each cell; flatten it to one value a cell")
    if word not in ("numeric", "real", "integer", "string", "date"):
        raise InputError(f"{excerpt(name)} has the type {excerpt(declared)}, not numeric, string, date or {{a, b}}")
    return _Attribute(name, word not in ("string", "date"), missing)


def _row(line: str, attributes: list[_Attribute]) -> tuple[list[str], str | None]:
    weight = None
    if line.endswith("}") and (last := _WEIGHT.search(line)) and last.start():
        line, weight = line[: last.start()].rstrip().removesuffix(",").rstrip(), last[1].strip()
    if line.startswith("{"):
        given = _sparse_values(line, len(attributes))
        return [one.cell(given[at]) if at in given else one.omitted() for at, one in enumerate(attributes)], weight
    values = _values(line)
    if len(values) == 1 < len(attributes):
        values = re.findall(rf"{_QUOTED}|\S+", line)  # Weka also splits at spaces
    if len(values) != len(attributes):
        raise InputError(f"has {counted(len(values), 'value')} for {counted(len(attributes), 'attribute')}")
    return [attribute.cell(value) for attribute, value in zip(attributes, values, strict=True)], weight


def _values(text: str) -> list[str]:
    values, start = [], 0
    while match := _VALUE.match(text, start):
        values.append(match[1].strip())
        if not match[2]:
            return values
        start = match.end()
    raise InputError(f"a quotation mark is never closed, or no comma follows it: {excerpt(text[start:])}")


def _sparse_values(line: str, width: int) -> dict[int, str]:
    if not line.endswith("}"):
        raise InputError("the sparse row has no closing }")
    text, start, values = line[1:-1].strip(), 0, dict[int, str]()
    while start < len(text):
        if not (match := _SPARSE_VALUE.match(text, start)):
            raise InputError(f"expected an attribute's number and its value, not {excerpt(text[start:])}")
        if (place := int(match[1])) >= width or place in values:
            raise InputError(
                f"attribute {place} is {'given twice' if place < width else f'past the last, {width - 1}'}"
            )
        values[place], start = match[2].strip(), match.end()
    return values


def _unquoted(written: str) -> str:
    if not written.startswith(("'", '"')):
        return written
    return re.sub(r"\\(.)", lambda escape: _ESCAPES.get(escape[1], escape[1]), written[1:-1])
