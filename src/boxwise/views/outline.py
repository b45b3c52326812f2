"""A policy as a tree that fits on a page: branches that act alike are merged, and the rest is folded."""

from __future__ import annotations

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction

from boxwise.model.numbers import format_decimal
from boxwise.model.text import counted
from boxwise.views.shapes import outcomes_text, policy_shapes, short_name, short_number
from boxwise.views.walk import Mass, Place, Strand, Walk


@dataclass(eq=False)
class Step:
    """A node of the outline. `role` is `open`, `stop`, `folded` (it opens a box; the rest is hidden) or `others`."""

    role: str
    action: str
    place: Place
    outcomes: str = ""
    chance: Fraction | None = None  # given the step above; None without an instance
    depth: int = 0
    box: str | None = None
    hidden: str = ""  # what a folded step goes on to do
    children: list[Step] = field(default_factory=list)

    def walk(self) -> Iterator[Step]:
        """This step and all below it, parents first."""
        pending = [self]
        while pending:
            yield (step := pending.pop())
            pending.extend(reversed(step.children))

    @property
    def is_whole(self) -> bool:
        """Whether nothing below is hidden."""
        return all(step.role in ("open", "stop") for step in self.walk())


def outline(walk: Walk, leaves: int, depth: int, branches: int | None = None, width: int = 48) -> Step:
    """The top of the policy, within `leaves` and `depth`. The work is in proportion to what is shown.

    Levels unfold in turn, the likeliest steps first, until one does not fit. Unless the whole tree fits, a step
    shows only its `branches` likeliest branches. `width` is the room for a branch's outcomes, in characters.
    """
    unfolder = _Unfolder(walk, width)
    root = unfolder.unfold(leaves, depth, leaves)
    return root if branches is None or root.is_whole else unfolder.unfold(leaves, depth, branches)


def percent(chance: Fraction) -> str:
    """A probability in a few characters. Only certainty shows as 100%, and nothing possible as 0%."""
    if Fraction(995, 1000) <= chance < 1:
        return ">99%"
    return "<0.01%" if chance < Fraction(1, 10_000) else format_decimal(100 * chance, 2) + "%"


class _Unfolder:
    def __init__(self, walk: Walk, width: int) -> None:
        self._walk, self._width = walk, width
        self._shapes, self._heights = policy_shapes(walk.policy)
        seeks_answer = walk.kind is not None and walk.kind.seeks_answer
        self._lacks_answers = seeks_answer and not any(node.answer for node in walk.policy.nodes)

    def unfold(self, leaves: int, depth: int, branches: int) -> Step:
        root = self._step(self._walk.start())
        level, room, full = [root], leaves - 1, False
        while level and level[0].depth < depth and not full:
            for step in sorted(level, key=lambda step: -step.place.mass):
                if step.role != "folded":
                    continue
                children = self._children(step, branches)
                if len(children) - 1 > room:
                    full = True
                    continue
                step.role, step.hidden, step.children = "open", "", children
                room -= max(0, len(children) - 1)
            level = [child for step in level for child in step.children]
        return root

    def _children(self, parent: Step, most: int) -> list[Step]:
        places = self._walk.branches(parent.place)
        alike: dict[Hashable, list[str]] = {}
        for label, place in places.items():
            alike.setdefault(self._behaviour(label, place.first), []).append(label)
        groups, others = list(alike.values()), list[str]()
        if len(groups) > most:
            likeliest = sorted(groups, key=lambda labels: -sum(places[label].mass for label in labels))
            kept = {labels[0] for labels in likeliest[: most - 1]}
            others = [label for labels in likeliest[most - 1 :] for label in labels]
            groups = [labels for labels in groups if labels[0] in kept]
        ordered, numeric = list(places), self._walk.is_numeric(places)
        children = [self._step(_joined([places[label] for label in labels])) for labels in groups]
        for child, labels in zip(children, groups, strict=True):
            child.outcomes = outcomes_text(set(labels), ordered, numeric, self._width)
        if others:
            action = counted(len(alike) - len(groups), "more branch", "more branches")
            place = _joined([places[label] for label in others])
            children.append(Step("others", action, place, counted(len(others), "other outcome")))
        for child in children:
            child.depth = parent.depth + 1
            child.chance = Fraction(child.place.mass) / parent.place.mass if self._walk.problem else None
        return children

    def _behaviour(self, label: str, strand: Strand) -> Hashable:
        if self._lacks_answers:
            return label  # the stops look alike, but each is another scenario
        return self._shapes[strand.node], self._walk.is_covered(strand)

    def _step(self, place: Place) -> Step:
        if (box := self._walk.box(place)) is None:
            return Step("stop", self._ending(place), place)
        more = self._heights[place.first.node] - 1
        hidden = f"then up to {counted(more, 'more box', 'more boxes')}" if more else "then stop"
        return Step("folded", f"open {short_name(box)}", place, box=box, hidden=hidden)

    def _ending(self, place: Place) -> str:
        walk = self._walk
        if answer := walk.answer(place):
            name, *twins = answer
            return f"stop: it is {short_name(name)}" + (f" (or {len(twins):,} alike)" if twins else "")
        if (take := walk.take(place)) is not None:
            return f"stop: take {short_name(take)} unopened"
        if walk.kind is None or not walk.kind.numeric:
            return "stop: covered" if walk.mark else "stop"
        if walk.threshold is not None and not walk.is_covered(place.first):
            return f"stop: give up, pay {short_number(walk.threshold)}"
        holder, *others = {strand.holder or "" for strand in place.strands}
        return "stop: take the best seen" if others or not walk.problem else f"stop: take {short_name(holder)}"


def _joined(places: list[Place]) -> Place:
    strands: dict[Strand, Mass] = {}
    for place in places:
        for strand, mass in place.strands.items():
            strands[strand] = strands.get(strand, 0) + mass
    return Place(strands, places[0].paid)
