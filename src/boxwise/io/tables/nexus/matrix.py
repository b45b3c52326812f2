"""The FORMAT and MATRIX of a NEXUS block: for each taxon and character, the states that its cell lists."""

import re
from collections.abc import Callable
from functools import cache
from string import ascii_uppercase, digits
from typing import Final, TypeAlias

from boxwise.io.tables.nexus.syntax import QUOTED, Block, Command, unquoted
from boxwise.model.errors import InputError, excerpt
from boxwise.model.limits import check_table_size

States: TypeAlias = tuple[str, ...]  # none for a missing cell

_IUPAC: Final = "R={AG} Y={CT} M={AC} K={GT} S={CG} W={AT} H={ACT} B={CGT} V={ACG} D={AGT} N={ACGT} X={ACGT}"
_DATA_TYPES: Final = {  # the symbols that each has of itself, and those that stand for several
    "STANDARD": ("", ""),
    "RESTRICTION": ("01", ""),
    "DNA": ("ACGT", _IUPAC),
    "RNA": ("ACGU", _IUPAC.replace("T", "U")),
    "NUCLEOTIDE": ("ACGT", f"{_IUPAC} U=T"),
    "PROTEIN": ("ACDEFGHIKLMNPQRSTVWY*", "B={DN} Z={EQ} X=?"),
}
_GROUP: Final = r"\([^()]*+\)|\{[^{}]*+\}"
_NAME: Final = re.compile(rf"\s*+({QUOTED}|\S++)")
_CELL: Final = re.compile(rf"(\s*+)({_GROUP}|\S)")
_WORD_CELL: Final = re.compile(rf"(\s*+)({_GROUP}|{QUOTED}|\S++)")


class Format:
    """How a block writes its cells."""

    def __init__(self, block: Block) -> None:
        settings = block.settings("FORMAT")
        self.switches = {name for name, value in settings.items() if value.upper() in ("", "YES")}
        data_type = settings.get("DATATYPE", "STANDARD").upper()
        if data_type not in _DATA_TYPES:
            raise block.commands["FORMAT"].error(f"DATATYPE {excerpt(data_type)} is none of {', '.join(_DATA_TYPES)}")
        for name, usual in (("ITEMS", "STATES"), ("STATESFORMAT", "STATESPRESENT")):
            if settings.get(name, usual).upper().strip("()") != usual:
                raise block.commands["FORMAT"].error(f"only {name}={usual} is read")
        own, equates = _DATA_TYPES[data_type]
        self._cased: Callable[[str], str] = str if "RESPECTCASE" in self.switches else str.upper
        listed = _spread(self._cased("".join(settings.get("SYMBOLS", "" if own else digits).split())))
        self.symbols = list(dict.fromkeys(own + listed))
        self.missing, self.gap = self._cased(settings.get("MISSING", "?")), self._cased(settings.get("GAP", "-"))
        self.match = settings.get("MATCHCHAR")
        pairs = re.findall(rf"(\S)\s*=\s*({_GROUP}|\S)", self._cased(f"{equates} {settings.get('EQUATE', '')}"))
        self._equates: dict[str, str] = dict(pairs)

    def states(self, cell: str) -> States:
        """The states that a cell lists. With TOKENS they are words, which need no declaring."""
        inside = cell[1:-1] if re.fullmatch(_GROUP, cell) else cell
        if "TOKENS" in self.switches:
            states = [unquoted(word) for word in re.findall(rf"{QUOTED}|[^\s,]+", inside)]
        else:
            meant = "".join(self._equates.get(symbol, symbol).strip("(){}") for symbol in self._cased(inside))
            states = list(_spread(re.sub(r"[\s,&/]", "", meant)))
            if stray := [state for state in states if state not in (*self.symbols, self.missing, self.gap)]:
                raise InputError(f"{excerpt(stray[0])} is none of the SYMBOLS {excerpt(''.join(self.symbols))}")
        if not states:
            raise InputError(f"{excerpt(cell)} lists no state")
        return () if self.missing in states else tuple(dict.fromkeys(states))


def _spread(symbols: str) -> str:
    """`0~3` as `0123`."""

    def run(found: re.Match[str]) -> str:
        order = digits + ascii_uppercase
        return order[order.index(found[1]) : order.index(found[2]) + 1]

    return re.sub(r"([0-9A-Z])~([0-9A-Z])", run, symbols)


def read_matrix(block: Block, form: Format, taxa: list[str]) -> tuple[list[str], list[list[States]]]:
    """The name and the cells of each row: of each taxon, or with TRANSPOSE of each character.

    `taxa` are the names that the file gave before, if any.
    """
    matrix, turned = block.commands["MATRIX"], "TRANSPOSE" in form.switches
    characters, declared = _dimension(block, "NCHAR"), _dimension(block, "NTAX") or len(taxa)
    height, width = (characters, declared) if turned else (declared, characters)
    if not width:
        raise matrix.error(f"the MATRIX needs DIMENSIONS {'NTAX' if turned else 'NCHAR'} before it")
    check_table_size(declared, characters)
    interleaved, labelled = "INTERLEAVE" in form.switches, "NOLABELS" not in form.switches
    names, rows, places = list[str](), list[list[States]](), dict[str, int]()
    states, at, lines = cache(form.states), 0, 0
    while start := _NAME.match(matrix.text, at):
        name = unquoted(start[1]) if labelled else str(lines % height + 1 if height and interleaved else lines + 1)
        at, lines = start.end() if labelled else start.start(1), lines + 1
        if (place := places.setdefault(name.casefold(), len(rows)) if interleaved else len(rows)) == len(rows):
            names.append(name)
            rows.append([])
            check_table_size(len(rows), width)
        at = _read_cells(matrix, at, form, states, rows[place], rows[0], width, name)
    for name, row in zip(names, rows, strict=True):
        if len(row) != width:
            raise matrix.error(f"row {excerpt(name)} of the MATRIX has {len(row)} cells, but DIMENSIONS says {width}")
    if not rows or (len(rows) != height and (_dimension(block, "NTAX") or turned)):
        raise matrix.error(f"the MATRIX has {len(rows)} rows, but DIMENSIONS says {height}")
    return (names if labelled else []), rows


def _read_cells(
    matrix: Command,
    at: int,
    form: Format,
    states: Callable[[str], States],
    row: list[States],
    first: list[States],
    width: int,
    name: str,
) -> int:
    """Fill the row, or with INTERLEAVE add one line to it. Returns where its cells end."""
    pattern, by_line = _WORD_CELL if "TOKENS" in form.switches else _CELL, "INTERLEAVE" in form.switches
    start = at
    while found := pattern.match(matrix.text, at):
        new_line = "\n" in found[1]
        if (by_line and new_line) or (len(row) == width and not by_line and (found[1] or "NOLABELS" in form.switches)):
            break
        try:
            if len(row) == width:
                raise InputError(f"DIMENSIONS allows only {width}")
            if found[2] == form.match and len(first) <= len(row):
                raise InputError("MATCHCHAR repeats the first row's cell, and there is none")
            row.append(first[len(row)] if found[2] == form.match else states(found[2]))
        except InputError as error:
            short = "; or the row is too short" if "\n" in matrix.text[start : found.end()] else ""
            raise matrix.error(f"row {excerpt(name)}, cell {len(row) + 1}: {error}{short}", found.end()) from None
        at = found.end()
    return at


def _dimension(block: Block, name: str) -> int:
    """0 if it is not given."""
    text = block.settings("DIMENSIONS").get(name, "0")
    if not (text.isascii() and text.isdigit() and len(text) < 12):
        raise block.commands["DIMENSIONS"].error(f"{name} must be a whole number, not {excerpt(text)}")
    return int(text)
