"""Which nodes of a policy act alike, and how a set of outcomes is said in few words."""

from collections.abc import Collection, Hashable, Sequence
from itertools import accumulate, groupby

from boxwise.model.numbers import Value, format_decimal, format_readable, parse_signed
from boxwise.model.policy import Policy
from boxwise.model.text import printable

_NUMBER_WIDTH = 14


def policy_shapes(policy: Policy) -> tuple[dict[int, int], dict[int, int]]:
    """For each node that the root reaches, its shape and the most boxes that it may open. Linear time.

    Nodes of one shape open the same boxes on the same outcomes, and end alike. Where the outcome changes nothing, its
    labels are left out of the shape: "open air, then stop" is one shape, whichever prices the branches list.
    """
    shapes: dict[int, int] = {}
    heights: dict[int, int] = {}
    known: dict[Hashable, int] = {}
    entered, pending = set[int](), [0]
    while pending:
        node = policy.nodes[at := pending[-1]]
        if at not in entered:
            entered.add(at)
            pending.extend(child for child in node.next.values() if child not in entered)
            continue
        pending.pop()
        if at in shapes:
            continue
        # A child with no shape yet closes a cycle, which only a hand-written policy has.
        below = {label: shapes.get(child, -1 - child) for label, child in node.next.items()}
        alike = frozenset(below.values())
        branches = alike if len(alike) < 2 else frozenset(below.items())
        shapes[at] = known.setdefault((node.box, node.answer, node.take, branches), len(known))
        deepest = max((heights.get(child, 0) for child in node.next.values()), default=0)
        heights[at] = 0 if node.box is None else 1 + deepest
    return shapes, heights


def short_name(name: str, width: int = 40) -> str:
    """A user's text on one line. A long one loses its middle, since names often differ only at the end."""
    text = printable(name)
    return text if len(text) <= width else text[: width - 3 - width // 3] + "..." + text[-(width // 3) :]


def short_number(value: Value | int) -> str:
    """The exact number if it is short, else rounded and marked with `~`."""
    exact = format_readable(value)
    return exact if len(exact) <= _NUMBER_WIDTH else "~" + format_decimal(value)


def outcomes_text(chosen: Collection[str], ordered: Sequence[str], numeric: bool, width: int = 44) -> str:
    """Some of a box's possible outcomes. A range holds every possible outcome between its ends.

    >>> outcomes_text({"1/2", "2", "3", "9"}, ["1/2", "2", "3", "7", "9"], numeric=True)
    '0.5 to 3, 9'
    """

    def say(label: str) -> str:
        return short_number(parse_signed(label)) if numeric else short_name(label, 30)

    if len(chosen) == len(ordered) > 1:
        return f"any ({say(ordered[0])} to {say(ordered[-1])})" if numeric else "any"
    runs = [list(run) for inside, run in groupby(ordered, chosen.__contains__) if inside]
    parts = [part for run in runs for part in ([run] if numeric and len(run) > 2 else ([label] for label in run))]
    words = [say(part[0]) if len(part) == 1 else f"{say(part[0])} to {say(part[-1])}" for part in parts[:width]]
    if len(words) == 1 or len(", ".join(words)) <= width:
        return ", ".join(words)
    last = f" up to {say(parts[-1][-1])}" if numeric else ""
    room = width - len(" and 99 more") - len(last)
    shown = max(1, sum(length - 2 <= room for length in accumulate(len(word) + 2 for word in words)))
    return f"{', '.join(words[:shown])} and {sum(map(len, parts[shown:])):,} more{last}"
