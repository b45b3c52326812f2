"""Recognising a row of column types under the header, as Orange and R's tibbles write it."""

import re
from typing import Final

from boxwise.model.layout.grid import Grid, Indices

_TYPE: Final = re.compile(
    r"<?(?:u?int(?:eger)?[0-9]*|[iuf](?:8|16|32|64)|float[0-9]*|double|dbl|real|num(?:ber|eric)?|decimal|continuous"
    r"|discrete|cat(?:egory|egorical)?|nominal|ordinal|binary|factor|fct|bool(?:ean)?|logical|lgl"
    r"|str(?:ing)?|text|chr|char(?:acter)?|object|date(?:time)?|time"
    r"|enum|bit|(?:tiny|small|big)int|n?(?:var)?char(?:\([0-9]+\))?)>?",
    re.IGNORECASE,
)
_LETTERS: Final = {"c", "d", "s"}  # continuous or categorical, discrete, string
_ROLES: Final = {"", "class", "meta", "ignore", "weight", "c", "m", "i", "w"}
_COLUMNS_EXAMINED: Final = 200
_SURE_ROWS: Final = 20


def type_rows(grid: Grid, body: Indices) -> list[int]:
    """The first rows, if they give types and roles. One that could be data too stays, with a warning."""
    first, below = int(body[0]), body[1:]
    cells = {column: text for column, text in enumerate(grid.row(first)[:_COLUMNS_EXAMINED]) if text}
    letters = _LETTERS | ({"n"} if "c" in cells.values() else set())
    if len(cells) < 2 or not all(text in letters or _TYPE.fullmatch(text) for text in cells.values()):
        return []
    roles = grid.row(int(below[0]))
    if len(below) > 1 and set(roles) <= _ROLES and roles.count("") * 2 >= len(roles):
        line = grid.lines[below[0]]
        grid.warnings.append(f"row {line} gives columns roles, which are not read; --ignore leaves out what is no box")
        return [first, int(below[0])]
    new = sum(not (grid.codes[below, column] == grid.codes[first, column]).any() for column in cells)
    # Among the labels a, b, c, ... a row of c can be data.
    alphabet = all(len(text) == 1 and text <= "f" and text.islower() for text in grid.row(int(below[0])) if text)
    if 2 * new > len(cells) and (len(below) >= _SURE_ROWS or not alphabet):
        return [first]
    if new:
        line = grid.lines[first]
        grid.warnings.append(f"row {line} is taken as a scenario; if it gives the columns' types, give --skip {line}")
    return []
