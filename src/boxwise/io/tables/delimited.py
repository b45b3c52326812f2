"""Splitting CSV text into a grid: finding the delimiter, and a quick path for text with no quotes."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain

import numpy as np

from boxwise.model.cells import Codes, SymbolTable, code_type
from boxwise.model.errors import InputError, excerpt
from boxwise.model.layout.grid import DELIMITER_NAMES, Grid, Indices, assemble, check_grid_size, grid_from_rows

_SAMPLE_BYTES = 1 << 18
_SAMPLE_LINES = 40
_QUOTED_OR_PADDING = re.compile(rb'"[^"]*"|(?<=[,;])\t+')
_END = "\uffff"  # no character, so no file's own last line
_BLOCK_BYTES = 1 << 18
_CACHE_BITS = 19
_MASKS = np.array([(1 << 8 * length) - 1 for length in range(9)], dtype=np.uint64)
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)


def split_text(data: bytes, delimiter: str | None = None) -> Grid:
    """The grid of UTF-8 text. `delimiter` is a character or its name."""
    data = data.removesuffix(b"\x1a")  # the end-of-file mark of DOS
    if hint := re.match(rb'"?sep=([\t -~])"?[,;\t]*(?=[\r\n])', data, re.IGNORECASE):
        data, delimiter = data[hint.end() :], delimiter or hint[1].decode()
    delimiter = _find_delimiter(data) if delimiter is None else _named_delimiter(delimiter)
    if b'"' in data:
        data = _without_needless_quotes(data, delimiter)
    if delimiter == " " or b'"' in data or b"\0" in data:
        return grid_from_rows(_csv_rows(data, delimiter), delimiter)
    return _split_unquoted(data, delimiter)


def _named_delimiter(given: str) -> str:
    by_name = {name: mark for mark, name in DELIMITER_NAMES.items()} | {"\\t": "\t"}
    delimiter = by_name.get(str(given).lower(), str(given))
    if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n\0':
        raise InputError(f"--delimiter takes one character or {', '.join(DELIMITER_NAMES.values())}: {excerpt(given)}")
    return delimiter


def _find_delimiter(data: bytes) -> str:
    """The mark that stands on the most lines, and then the one that stands there equally often."""
    lines = _QUOTED_OR_PADDING.sub(b"_", data[:_SAMPLE_BYTES]).splitlines()
    if len(data) > _SAMPLE_BYTES and len(lines) > 1:
        lines.pop()
    lines = [line for line in lines if line.strip() and not line.startswith((b"# ", b"```"))][:_SAMPLE_LINES]

    def evidence(mark: str) -> tuple[int, int]:
        counts = Counter(count for line in lines if (count := line.count(mark.encode())))
        return counts.total(), max(counts.values(), default=0)

    best = max("\t;|,", key=evidence)
    if evidence(best)[0]:
        return best
    words = {len(line.split()) for line in lines}
    return " " if len(words) == 1 and words != {1} else ","


def _without_needless_quotes(data: bytes, delimiter: str) -> bytes:
    """The text with no quotes, if they are few and none hides anything, as around the names that R writes."""
    quotes, ends = data.count(b'"'), re.escape(delimiter.encode()) + b"\r\n"
    if 100 * quotes > len(data) or delimiter == " ":
        return data
    bare, pairs = re.subn(b'"(?<![^%s]")([^"%s]*+)"(?![^%s])' % (ends, ends, ends), rb"\1", data)
    # An empty pair between a CR and an LF would leave one line end for two.
    return bare if 2 * pairs == quotes and b'\r""\n' not in data else data


def _csv_rows(data: bytes, delimiter: str) -> Iterator[tuple[int, list[str]]]:
    lines = io.TextIOWrapper(io.BytesIO(data), encoding="utf-8", newline="")
    reader = csv.reader(chain(_checked(lines, delimiter), [_END]), delimiter=delimiter, skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if row == [_END]:
                return
            if row and row[-1].endswith(_END):
                raise InputError(f"row {start}: a quotation mark is never closed")
            yield start, row
            start = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"row {start}: {error}; is a quotation mark never closed?") from None


def _checked(lines: Iterator[str], delimiter: str) -> Iterator[str]:
    for line in lines:
        if len(line) > _BLOCK_BYTES:
            check_grid_size(0, line.count(delimiter), 0)
        yield line


def _split_unquoted(data: bytes, delimiter: str) -> Grid:
    if b"\r" in data:
        data = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    coder, blocks, widths = _Coder(delimiter.encode()), [np.zeros(0, np.uint8)], [np.zeros(0, np.intp)]
    start = rows = cells = 0
    while start < len(data):
        # Blocks start small, since every cell of the first one is new to the cache.
        end = data.find(b"\n", start + min(start, _BLOCK_BYTES)) + 1 or len(data)
        if end - start > 2 * _BLOCK_BYTES:
            check_grid_size(0, data.count(coder.delimiter, start + _BLOCK_BYTES, end), 0)
        codes, counts = coder.code(data[start:end].removesuffix(b"\n") + b"\n")
        blocks.append(codes)
        widths.append(counts)
        start, rows, cells = end, rows + len(counts), cells + len(codes)
        check_grid_size(rows, int(counts.max()), cells)
    texts = b"\n".join(coder.table).decode().split("\n")
    return assemble(blocks, texts, np.arange(1, rows + 1), np.concatenate(widths), delimiter)


class _Coder:
    """Codes whole lines at once.

    A cell of up to eight bytes is its own 64-bit key, so numpy can look it up in a cache. A hit compares the
    whole key. Longer cells and misses go through the dictionary, which alone hands out codes.
    """

    def __init__(self, delimiter: bytes) -> None:
        self.delimiter = delimiter
        self.table = SymbolTable(b"")
        self._keys = np.zeros(1 << _CACHE_BITS, dtype=np.uint64)  # key 0 is the empty cell, with code 0
        self._codes = np.zeros(1 << _CACHE_BITS, dtype=np.uint32)

    def code(self, block: bytes) -> tuple[Codes, Indices]:
        """The codes of a block that ends with a line end, and how many cells each line has."""
        raw = np.frombuffer(block, dtype=np.uint8)
        ends = np.flatnonzero((raw == self.delimiter[0]) | (raw == ord("\n")))
        starts = np.concatenate(([0], ends[:-1] + 1))
        lengths = ends - starts
        words = np.ndarray(len(block), dtype="<u8", buffer=block + bytes(8), strides=(1,))
        keys = words[starts] & _MASKS.take(lengths, mode="clip")
        slots = ((keys * _GOLDEN) >> np.uint64(64 - _CACHE_BITS)).view(np.int64)
        codes = self._codes.take(slots)
        missed = np.flatnonzero((self._keys.take(slots) != keys) | (lengths > 8))
        if 2 * len(missed) > len(ends):
            cells = block.replace(b"\n", self.delimiter).split(self.delimiter)
            codes = np.fromiter(map(self.table.__getitem__, cells), np.uint32, len(ends))
        else:
            spans = zip(starts[missed].tolist(), ends[missed].tolist(), strict=True)
            codes[missed] = [self.table[block[start:end]] for start, end in spans]
        short = missed[lengths[missed] <= 8]
        self._keys[slots[short]] = keys[short]
        short = short[self._keys[slots[short]] == keys[short]]  # of two keys for one slot, one has stayed
        self._codes[slots[short]] = codes[short]
        line_ends = np.flatnonzero(raw.take(ends) == ord("\n"))
        return codes.astype(code_type(len(self.table))), np.diff(line_ends, prepend=-1)
