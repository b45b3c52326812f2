"""Which subproblems one cut of the root still needs. This only plans the work: the kernel alone draws conclusions."""

from __future__ import annotations

import heapq
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

Path: TypeAlias = tuple[int, ...]  # from the root: a box, the first row of one of its children, a box, ...
# For a path and a cut: each need's step, cut and records, and whether the total is known to be below the cut.
Review: TypeAlias = Callable[[Path, int], tuple[list[tuple[int, int, bytes]], bool]]


class Forgotten(Exception):
    """The client's memo has lost an answer before it could be used."""


@dataclass(eq=False)
class Subproblem:
    """To find the total at the end of a path, or to prove that it reaches the cut."""

    path: Path
    cut: int
    records: bytes = b""
    parent: Subproblem | None = None
    place: tuple[int, ...] = ()  # its turn in a search that goes depth first
    needs: dict[int, Subproblem] = field(default_factory=dict)  # by step, once it is split
    settled: dict[int, int] = field(default_factory=dict)  # by step, the cut of each need that was met

    def __lt__(self, other: Subproblem) -> bool:
        return self.place < other.place

    @property
    def ends_in_box(self) -> bool:
        return len(self.path) % 2 == 1

    @property
    def is_wanted(self) -> bool:
        own = self
        while own.parent is not None and own.parent.needs.get(own.path[-1]) is own:
            own = own.parent
        return own.parent is None


class Agenda:
    """A tree of subproblems, whose leaves wait for a worker or are with one. One at a long path is split at once."""

    def __init__(self, review: Review, cut: int, long_paths: set[Path]) -> None:
        self.root = Subproblem((), cut)
        self.is_done = False
        self.has_better_policy = False
        self._review, self._long_paths = review, long_paths
        self._waiting: list[Subproblem] = []
        self._due = [self.root]
        self._review_due()

    def count_waiting(self) -> int:
        """It may count some that are no longer wanted."""
        return len(self._waiting)

    def take(self) -> Iterator[Subproblem]:
        """The leaves that wait, most promising first."""
        while self._waiting:
            if (subproblem := heapq.heappop(self._waiting)).is_wanted:
                yield subproblem

    def put_back(self, subproblem: Subproblem) -> None:
        heapq.heappush(self._waiting, subproblem)

    def lower_cut(self, cut: int) -> None:
        """A better policy makes the rest easier."""
        if cut < self.root.cut:
            self.root.cut = cut
            self.review(self.root)

    def settle(self, subproblem: Subproblem) -> None:
        """A worker has shown that it reaches its cut, or has solved a state."""
        if subproblem.is_wanted:
            self._close(subproblem, beats_cut=False)
            self._review_due()

    def review(self, subproblem: Subproblem) -> None:
        """Close it if the memo has its answer, and otherwise split it into what it needs."""
        self._due.append(subproblem)
        self._review_due()

    def _review_due(self) -> None:
        while self._due and not self.is_done:
            if not (subproblem := self._due.pop()).is_wanted:
                continue
            needs, beats_cut = self._review(subproblem.path, subproblem.cut)
            if needs:
                self._split(subproblem, needs)
            else:
                self._close(subproblem, beats_cut)

    def _split(self, subproblem: Subproblem, needs: list[tuple[int, int, bytes]]) -> None:
        earlier, subproblem.needs = subproblem.needs, {}
        for turn, (step, cut, records) in enumerate(needs):
            if subproblem.settled.get(step, -1) >= cut:
                raise Forgotten
            if (need := earlier.get(step)) is not None:
                need.cut = min(need.cut, cut)
            else:
                need = Subproblem((*subproblem.path, step), cut, records, subproblem, (*subproblem.place, turn))
                if need.path in self._long_paths:
                    self._due.append(need)
                else:
                    self.put_back(need)
            subproblem.needs[step] = need

    def _close(self, subproblem: Subproblem, beats_cut: bool) -> None:
        if (parent := subproblem.parent) is None:
            self.is_done = True
            return
        del parent.needs[subproblem.path[-1]]
        parent.settled[subproblem.path[-1]] = subproblem.cut
        # A better box lowers the cut of its state's other boxes.
        is_better_box = beats_cut and subproblem.ends_in_box
        self.has_better_policy |= is_better_box and parent is self.root
        if is_better_box or not parent.needs:
            self._due.append(parent)
