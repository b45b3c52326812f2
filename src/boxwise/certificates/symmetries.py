"""Renumberings of the rows that leave an instance as it is, so that a proof treats each orbit of states once."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from boxwise.certificates.checker.first_version import OldRules as Table

Colours = NDArray[np.uint64]

_MAX_CELLS = 2_000_000
_MAX_CELLS_REFINED = 400_000_000
_MAX_REFINEMENTS = 2_000
_MAX_ELEMENTS = 20_000
_BYTES_AN_ENTRY = 16


class Symmetries:
    """A group of symmetries, listed whole. It may miss some, which only makes a proof longer."""

    def __init__(self, table: Table, memory_bytes: int, poll: Callable[[], None]) -> None:
        count = len(table.cells)
        most = min(_MAX_ELEMENTS, memory_bytes // (_BYTES_AN_ENTRY * count))
        identity = np.arange(count, dtype=np.min_scalar_type(count))
        self.generators: list[list[int]] = []
        group: dict[bytes, tuple[int, ...]] = {identity.tobytes(): ()}
        for generator in _generators(table, poll) if count * len(table.boxes) <= _MAX_CELLS else ():
            larger = _closure(identity, [*self.generators, generator], most, poll)
            if larger is None:
                break
            self.generators.append(generator)
            group = larger
        self._words = list(group.values())
        self._images = np.frombuffer(b"".join(group), identity.dtype).reshape(-1, count).T
        self._marks = np.ascontiguousarray(
            _mix(identity.astype(np.uint64) + np.uint64(1)).astype(np.uint32)[self._images]
        )

    def canonical(self, rows: tuple[int, ...]) -> tuple[tuple[int, ...], tuple[int, ...]]:
        """The set that stands for the rows' orbit, and the generators that take the rows there, in order."""
        element = int(self._marks[list(rows)].sum(axis=0, dtype=np.uint32).argmin())
        return tuple(sorted(self._images[list(rows), element].tolist())), self._words[element]


def _closure(
    identity: NDArray[Any], generators: list[list[int]], most: int, poll: Callable[[], None]
) -> dict[bytes, tuple[int, ...]] | None:
    """Each product of the generators with a shortest word for it, or None if there are more than `most`."""
    maps = [np.array(generator, identity.dtype) for generator in generators]
    words: dict[bytes, tuple[int, ...]] = {identity.tobytes(): ()}
    pending = list(words)
    for element in pending:
        poll()
        for index, generator in enumerate(maps):
            product = generator[np.frombuffer(element, identity.dtype)].tobytes()
            if product not in words:
                words[product] = (*words[element], index)
                pending.append(product)
        if len(words) > most:
            return None
    return words


def _generators(table: Table, poll: Callable[[], None]) -> Iterator[list[int]]:
    """Single out rows until all differ in colour, then try other rows in their place. The checker judges each find."""
    cells = _mix(np.array(table.cells, np.uint64) + np.uint64(1))
    box_start, rounds_left = _ranks(table.costs), min(_MAX_REFINEMENTS, _MAX_CELLS_REFINED // cells.size)

    def refined(colours: Colours, single: int | None = None) -> Colours:
        nonlocal rounds_left
        colours, classes = colours.copy(), 0
        if single is not None:
            colours[single] = ~colours[single]
        while classes < (classes := len(np.unique(colours))) < len(colours):
            poll()
            rounds_left -= 1
            boxes = _mix(box_start + colours @ cells)
            colours = _mix(colours + cells @ boxes)
        return colours

    def descent(colours: Colours) -> tuple[list[tuple[Colours, list[int]]], Colours]:
        path = []
        while rounds_left > 0:
            values, counts = np.unique(colours, return_counts=True)
            if counts.max() == 1:
                break
            alike = np.flatnonzero(colours == values[counts.argmax()]).tolist()
            path.append((colours, alike))
            colours = refined(colours, alike[0])
        return path, colours

    path, first = descent(refined(_ranks(table.weights)))
    found: list[list[int]] = []
    for colours, (row, *others) in reversed(path):
        orbit = {row}
        for other in others:
            if rounds_left <= 0:
                return
            if other in orbit:
                continue
            rounds_left -= 1
            last, image = descent(refined(colours, other))[1], np.empty(len(first), np.intp)
            image[first.argsort()] = last.argsort()
            if np.array_equal(first, last[image]) and table.is_symmetry(image.tolist()):
                found.append(image.tolist())
                yield found[-1]
                while reached := {generator[member] for generator in found for member in orbit} - orbit:
                    orbit |= reached


def _ranks(values: list[int]) -> Colours:
    rank = {value: place for place, value in enumerate(dict.fromkeys(values), 1)}
    return _mix(np.array([rank[value] for value in values], np.uint64))


def _mix(values: Colours) -> Colours:
    """Scrambles each number, so that sums of different ones rarely agree."""
    for _ in range(2):
        values = values * np.uint64(0x9E3779B97F4A7C15)
        values ^= values >> np.uint64(29)
    return values
