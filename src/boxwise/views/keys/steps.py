"""What a key says, the same in every format. All text is printable, and none is escaped yet."""

from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Final, NamedTuple, TypeAlias

from boxwise.model.errors import InputError
from boxwise.model.numbers import format_readable, parse_signed
from boxwise.model.policy import Node, children_first
from boxwise.model.text import printable
from boxwise.views.subject import Subject
from boxwise.views.walk import reading_order

HEADING: Final = "Key to a Boxwise policy"
_ANY: Final = "any outcome"

Target: TypeAlias = int | str  # a step's number, from 1, or what to do on stopping


class Lead(NamedTuple):
    """Some outcomes of a step's box, and where they lead."""

    outcomes: str
    target: Target


class KeyStep(NamedTuple):
    """A box to open. `cost` is empty without the instance."""

    box: str
    cost: str
    leads: tuple[Lead, ...]


@dataclass(frozen=True)
class Key:
    """Each lead goes to a later step. `start` is step 1, or the stop of a policy that opens nothing."""

    about: list[str]
    start: Target
    steps: list[KeyStep]


def key_of(subject: Subject) -> Key:
    """The whole policy. Nodes that read alike are one step, so there are no more steps than nodes."""
    nodes = subject.walk.policy.nodes
    if (order := children_first(subject.walk.policy)) is None:
        raise InputError("the policy runs in a cycle, so it has no key")
    wording = _Wording(subject)
    about = [subject.title, subject.subtitle.replace(" · ", "; ")]
    if nodes[0].box is None:
        return Key(about, wording.ending(nodes[0], None, None), [])
    places: dict[KeyStep, int] = {}
    place_of: dict[int, int] = {}
    for at in order:
        if (box := nodes[at].box) is None:
            continue
        targets: dict[str, Target] = {
            label: place_of[child] if child in place_of else wording.ending(nodes[child], label, at)
            for label, child in nodes[at].next.items()
        }
        step = KeyStep(printable(box), wording.cost(box), wording.leads(targets))
        place_of[at] = places.setdefault(step, len(places))
    return Key([*about, *wording.notes()], 1, _numbered(list(places), place_of[0]))


def _numbered(steps: list[KeyStep], root: int) -> list[KeyStep]:
    """Depth first, as keys are read, but a shared step waits for the last step that leads to it."""
    waiting = [0] * len(steps)
    for step in steps:
        for _, target in step.leads:
            if isinstance(target, int):
                waiting[target] += 1
    numbers: dict[Target, int] = {}
    ordered, pending = [], [root]
    while pending:
        numbers[at := pending.pop()] = len(numbers) + 1
        ordered.append(steps[at])
        for _, target in reversed(steps[at].leads):
            if isinstance(target, int):
                waiting[target] -= 1
                if not waiting[target]:
                    pending.append(target)
    return [
        step._replace(leads=tuple(Lead(outcomes, numbers.get(target, target)) for outcomes, target in step.leads))
        for step in ordered
    ]


class _Wording:
    def __init__(self, subject: Subject) -> None:
        self._subject, self._walk = subject, subject.walk
        self._order, self._is_within = cache(reading_order), cache(subject.walk.is_within_threshold)
        self._number = cache(lambda label: format_readable(parse_signed(label)))
        self._has_ranges = False
        nodes = subject.walk.policy.nodes
        self._goes_on_when_covered = any(
            self._is_within(label) and nodes[child].box is not None
            for node in nodes
            for label, child in node.next.items()
        )

    def cost(self, box: str) -> str:
        return format_readable(self._walk.box_cost(box)) if self._walk.problem else ""

    def leads(self, targets: dict[str, Target]) -> tuple[Lead, ...]:
        """One for each target, with all its outcomes."""
        pays_value = self._walk.kind is not None and self._walk.kind.pays_value
        if len(set(targets.values())) == 1 and (len(targets) > 1 or pays_value):
            return (Lead(_ANY, next(iter(targets.values()))),)
        numeric, parts = self._walk.is_numeric(targets), dict[Target, list[str]]()
        for target, labels in groupby(sorted(targets, key=self._order), targets.__getitem__):
            words = list(map(self._number if numeric else self._label, labels))
            if numeric and len(words) > 2:
                words, self._has_ranges = [f"{words[0]} to {words[-1]}"], True
            parts.setdefault(target, []).extend(words)
        return tuple(Lead(", ".join(words), target) for target, words in parts.items())

    def ending(self, stop: Node, label: str | None, parent: int | None) -> str:
        """What to do at a stop, after this outcome of the parent node's box."""
        walk = self._walk
        if stop.answer:
            return "stop: it is " + "one of " * (len(stop.answer) > 1) + ", ".join(map(_listed, stop.answer))
        if stop.take:
            return f"stop: take {printable(stop.take)} unopened"
        if walk.kind is None or not walk.kind.numeric:
            return "stop: covered" if walk.mark else "stop"
        last = "" if parent is None else printable(walk.policy.nodes[parent].box or "")
        if walk.threshold is None:
            return f"stop: take {last if parent == 0 else 'the best seen'}"
        if label is not None and self._is_within(label):
            return f"stop: take {last}"
        giving_up = f"give up, pay {format_readable(walk.threshold)}"
        if self._goes_on_when_covered:
            return f"stop: take a value of at most {format_readable(walk.threshold)} if one was seen, else {giving_up}"
        return f"stop: {giving_up}"

    def notes(self) -> list[str]:
        """How to read the leads that were written so far."""
        notes = []
        if self._subject.coarsening is not None:
            notes.append(f"The key speaks of {self._subject.coarsening.describe()}, so follow the nearest.")
        if self._has_ranges:
            notes.append("A range holds its ends, and each value between them that the instance allows there.")
        if self._walk.mark and not self._subject.covers:
            notes.append(f"{self._walk.mark} is the outcome that covers: a hit, or in a game the win.")
        return notes

    def _label(self, label: str) -> str:
        return _listed(self._subject.covers if self._subject.covers and label == self._walk.mark else label)


def _listed(name: str) -> str:
    """In quotes if it could pass for several names, or for the key's own words."""
    text = printable(name)
    is_unclear = text == _ANY or text.startswith("one of ") or any(mark in text for mark in (",", ";", '"', "->"))
    return '"' + text.replace('"', '""') + '"' if is_unclear else text


def target_text(target: Target) -> str:
    """What a lead says to do."""
    return f"go to {target}" if isinstance(target, int) else target
