"""Ranking a table's numbers, with a quick path for the million plain decimals of measured data."""

import re
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from boxwise.model.cells import Cells, codes_in_use, parse_symbols, rank_values
from boxwise.model.collector import collector_paused
from boxwise.model.numbers import Value, format_exact

_WORTHWHILE = 1_000
_DECIMAL_LINES = re.compile(r"(?:[0-9]{1,40}+(?:\.[0-9]{1,40}+)?+\n)++")


class Ranked(NamedTuple):
    """A table's distinct numbers, ascending, each one's exact form, and the place of each symbol's code."""

    numbers: list[Value]
    labels: list[str]
    places: dict[int, int]


def rank_cells(
    cells: Cells, parse: Callable[[object], Value], scenarios: Sequence[str], boxes: Sequence[str]
) -> Ranked:
    """Parse and rank the symbols in use. `parse` must accept every plain decimal as it stands."""
    if len(cells.symbols) >= _WORTHWHILE:
        used = codes_in_use(cells.codes, len(cells.symbols))
        symbols = (cells.symbols[code] for code in used)
        texts = [str(symbol) if isinstance(symbol, str | float) else "" for symbol in symbols]
        joined = "\n".join(texts) + "\n"
        if joined.count("\n") == len(texts) and _DECIMAL_LINES.fullmatch(joined):
            return _rank_decimals(used, texts)
    numbers, places = rank_values(parse_symbols(cells, parse, scenarios, boxes))
    return Ranked(numbers, list(map(format_exact, numbers)), places)


def _rank_decimals(codes: list[int], texts: list[str]) -> Ranked:
    """On one scale the decimals are integers, which numpy sorts and reduces with no fraction in between."""
    lengths = [len(text.partition(".")[2]) for text in texts]
    longest = max(lengths)
    shifts = [10 ** (longest - length) for length in range(longest + 1)]
    whole = [int(text.replace(".", "")) * shifts[length] for text, length in zip(texts, lengths, strict=True)]
    whole_type = np.int64 if max(max(whole), shifts[0]) < 1 << 63 else object
    distinct, places = np.unique(np.array(whole, dtype=whole_type), return_inverse=True)
    del whole
    scale = np.array([shifts[0]], dtype=whole_type)
    divisors = np.gcd(distinct, scale)
    tops, bottoms = (distinct // divisors).tolist(), (scale // divisors).tolist()
    labels = [f"{top}/{bottom}" if bottom > 1 else str(top) for top, bottom in zip(tops, bottoms, strict=True)]
    with collector_paused():
        numbers: list[Value] = list(map(Fraction, tops, bottoms))
    return Ranked(numbers, labels, dict(zip(codes, places.tolist(), strict=True)))
