"""Following a policy with a person: say what to open, ask what was seen, and say when to stop."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from difflib import get_close_matches
from fractions import Fraction

from boxwise.model.coarsening import nearest
from boxwise.model.errors import InputError, excerpt
from boxwise.model.fields import some_names
from boxwise.model.layout.notation import spell
from boxwise.model.numbers import INF, Value, as_number
from boxwise.model.problem import Problem
from boxwise.model.text import counted, printable
from boxwise.views.feedback import Feedback
from boxwise.views.outline import percent
from boxwise.views.shapes import outcomes_text, short_name, short_number
from boxwise.views.subject import Subject
from boxwise.views.walk import Place

_HELP = "Type what you see. `?` lists the outcomes, `back` takes back an answer, and `quit` leaves."
_QUIT, _BACK, _LIST = ("quit", "q", "exit"), ("back", "undo"), ("?", "help")
_MOST_LISTED = 300


@dataclass(frozen=True)
class _Seen:
    """A box as it was really seen, and where that leads. With no place, the policy is left and stopping is free."""

    box: str
    value: Value | None
    place: Place | None
    foreseen: bool = True


def play(subject: Subject, ask: Callable[[str], str] = input, say: Callable[[str], None] = print) -> None:
    """Hold the dialogue until the policy stops or the person quits. `ask` raises `EOFError` when input ends."""
    _Dialogue(subject, ask, say).run()


class _Dialogue:
    def __init__(self, subject: Subject, ask: Callable[[str], str], say: Callable[[str], None]) -> None:
        self._subject, self._walk, self._ask, self._say = subject, subject.walk, ask, say
        self._history: list[_Seen] = []
        self._feedback = Feedback(subject.walk.policy, subject.covers)

    def run(self) -> None:
        self._say(f"{self._subject.title}\n{self._subject.subtitle.replace(' · ', '; ')}\n{_HELP}")
        while True:
            place = self._history[-1].place if self._history else self._walk.start()
            if place is None or (box := self._walk.box(place)) is None:
                self._say("\n" + "\n".join(self._ending(place)))
                return
            if any(seen.box == box for seen in self._history):
                raise InputError(f"the policy opens box {excerpt(box)} twice")
            answer = self._turn(box, place)
            if isinstance(answer, _Seen):
                self._history.append(answer)
            elif answer in _QUIT:
                return
            elif self._history:
                self._history.pop()

    def _turn(self, box: str, place: Place) -> _Seen | str:
        """Ask until the answer is an outcome, or a command that moves."""
        branches = self._walk.branches(place)
        if not branches:
            raise InputError(f"the policy opens box {excerpt(box)}, and has no branch after it")
        numeric = self._walk.is_numeric(branches)
        cost = f" (cost {short_number(self._walk.box_cost(box))})" if self._walk.problem else ""
        self._say(f"\nOpen {printable(box)}{cost}.{self._outlook(place)}")
        offer: _Seen | None = None
        while True:
            try:
                typed = self._ask(f"What does it show? [{_hint(list(branches), numeric)}] ").strip()
            except EOFError:
                self._say("")
                raise InputError(f"the input ended before the outcome of {excerpt(box)} was given") from None
            except UnicodeDecodeError:
                raise InputError("the input is not in the terminal's text encoding") from None
            if _label(typed, branches) is None and not numeric:
                typed = self._feedback.label(box, typed) or typed
            # An outcome that is spelled like a command is an outcome.
            if (label := _label(typed, branches)) is not None:
                return _Seen(box, as_number(label), branches[label])
            if offer is not None and typed.lower() in ("", "y", "yes"):
                return offer
            if (command := typed.lower().lstrip(":/")) in _QUIT + _BACK:
                return command
            if command in _LIST:
                self._say(self._listing(place, branches, numeric))
            elif typed:
                offer, question = self._interpret(box, typed, branches, numeric)
                if offer is not None and not question:
                    return offer
                self._say(question)

    def _interpret(self, box: str, typed: str, branches: dict[str, Place], numeric: bool) -> tuple[_Seen | None, str]:
        """What an answer that is no branch's own spelling may stand for, and what to say unless that is certain."""
        walk, coarsening, readings = self._walk, self._subject.coarsening, _readings(typed)
        numbered: dict[Value, list[str]] = {}
        for label in branches:
            if (number := as_number(label)) is not None:
                numbered.setdefault(number, []).append(label)
        if len(readings) > 1:
            return None, f"That could be {' or '.join(map(short_number, readings))}. Type it with no comma."
        if not readings or not (numeric or coarsening or len(numbered.get(readings[0], ())) == 1):
            if typed == walk.mark:
                question = "The policy did not expect to be covered here. Press Enter to stop, or type another outcome."
                return _Seen(box, None, None, foreseen=False), question
            return None, f"{excerpt(typed)} is not a number." if numeric else _no_such_label(typed, list(branches))
        level = value = readings[0]
        if (
            value == -INF
            or (walk.maximize and value == INF)
            or (value < 0 and walk.kind and numeric and not walk.maximize)
        ):
            return None, "A reward must be finite." if walk.maximize else "A value cannot be negative."
        if coarsening is not None and isinstance(value, Fraction):
            level = coarsening.level(box, value, walk.threshold)
        if level in numbered:
            if level != value:
                self._say(f"The policy counts that as {short_number(level)}.")
            return _Seen(box, value, branches[numbered[level][0]]), ""
        unknown = f"The policy has no branch for {short_number(value)} here."
        if (near := nearest(sorted(numbered), value, walk.threshold)) is None:
            return _Seen(box, value, None, foreseen=False), f"{unknown} Press Enter to stop, or type another value."
        offer = _Seen(box, value, branches[numbered[near][0]], foreseen=False)
        return offer, f"{unknown} Press Enter to go on as for the nearest, {short_number(near)}, or type another value."

    def _outlook(self, place: Place) -> str:
        problem = self._walk.problem
        if not isinstance(problem, Problem) or not all(seen.foreseen for seen in self._history):
            return ""
        if len(place.strands) > 3:
            return f" {len(place.strands):,} scenarios are possible."
        return f" Possible scenarios: {', '.join(short_name(problem.scenarios[s.source]) for s in place.strands)}."

    def _listing(self, place: Place, branches: dict[str, Place], numeric: bool) -> str:
        entries = []
        for label, after in list(branches.items())[:_MOST_LISTED]:
            chance = f" ({percent(Fraction(after.mass) / place.mass)})" if self._walk.problem else ""
            entries.append((short_number(as_number(label) or 0) if numeric else printable(label)) + chance)
        rest = len(branches) - len(entries)
        return "Outcomes: " + ", ".join(entries) + (f" and {rest:,} more" if rest else "")

    def _ending(self, place: Place | None) -> list[str]:
        walk, history = self._walk, self._history
        paid = sum((walk.box_cost(seen.box) for seen in history), Fraction(0))
        verdict, price = self._verdict(place)
        lines = [f"Stop. {verdict}".strip(), f"You opened {counted(len(history), 'box', 'boxes')}"]
        if walk.problem:
            lines[1] += f" for {short_number(paid)}"
            if price and walk.maximize:
                lines[1] += f", so the net reward is {short_number(price - paid)}"
            elif price:
                lines[1] += f", so the total cost is {short_number(price if price == INF else price + paid)}"
        lines[1] += "."
        if not all(seen.foreseen for seen in history):
            lines.append("An outcome was new to the policy, so its expected cost does not speak for this run.")
        return lines

    def _verdict(self, place: Place | None) -> tuple[str, Value | None]:
        """What to do on stopping, and the price or reward. It goes by the values typed, not by their branches."""
        walk = self._walk
        if place is not None and (names := walk.answer(place)):
            twins = f"It is one of {some_names(names)}, which no box tells apart for certain."
            return f"It is {printable(names[0])}." if len(names) == 1 else twins, None
        if place is not None and (take := walk.take(place)) is not None:
            return f"Take {printable(take)} unopened.{self._prospect(place)}", None
        if walk.kind is None or not walk.kind.numeric:
            return "You are covered." if walk.mark else "", None
        values = [(seen.value, seen.box) for seen in self._history if seen.value is not None]
        value, box = (max if walk.maximize else min)(values, key=lambda pair: pair[0], default=(INF, ""))
        if walk.threshold is not None and value > walk.threshold:
            return f"Give up, and pay {short_number(walk.threshold)}.", walk.threshold
        if value == INF:
            return "No finite value was seen.", INF
        return f"Take {printable(box)}, at {short_number(value)}.", value if walk.threshold is None else None

    def _prospect(self, place: Place) -> str:
        if (problem := self._walk.problem) is None:
            return ""
        price = self._walk.expected_cost(place) - place.paid
        return f" Its expected value is {short_number(price if problem.ceiling is None else problem.ceiling - price)}."


def _label(typed: str, branches: dict[str, Place]) -> str | None:
    """The branch spelled as typed, or the only one that differs in case, spacing or quotes."""
    if typed in branches:
        return typed
    plain = " ".join(typed.strip("\"'").casefold().split())
    alike = [label for label in branches if " ".join(printable(label).casefold().split()) == plain]
    return alike[0] if len(alike) == 1 else None


def _readings(typed: str) -> list[Value]:
    """The numbers that a text may mean. A point is always the decimal mark, but a comma may be either mark."""
    if (number := as_number(typed)) is not None:
        return [number]
    if (spelling := spell(typed)) is None:
        return []
    texts = [spelling.point, spelling.comma if "," in typed or not spelling.point else None]
    return sorted({number for text in texts if text and (number := as_number(text)) is not None})


def _hint(labels: list[str], numeric: bool) -> str:
    if numeric and len(labels) > 6:
        return outcomes_text(labels, labels, numeric).removeprefix("any (").removesuffix(")")
    shown = [short_number(as_number(label) or 0) if numeric else short_name(label, 20) for label in labels[:6]]
    return ", ".join(shown) + ", ..." * (len(labels) > 6)


def _no_such_label(typed: str, labels: list[str]) -> str:
    close = get_close_matches(typed[:200], labels, 3)
    advice = f"Did you mean {' or '.join(map(excerpt, close))}?" if close else "`?` lists those that it has."
    return f"The policy has no branch for {excerpt(typed)} here. {advice}"
