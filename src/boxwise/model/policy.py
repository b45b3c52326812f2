"""A policy: a list of nodes, root first, that may share children."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Final

from boxwise.model.collector import collector_paused
from boxwise.model.errors import InputError, excerpt

BEST_SEEN: Final = ""  # as a `take`; no box has this name


@dataclass(frozen=True, slots=True)
class Node:
    """One step of a policy. `Node()` stops.

    Attributes:
        box: The name of the box to open, or None to stop.
        next: For each outcome's label, the number of the node that follows.
        answer: Where it stops, the names of what was found. They are for people: no cost or `==` reads them.
        take: With optional inspection, the unopened box to take where it stops, or "" for the best box seen.
            With None it takes whichever is best on the table at hand.
    """

    box: str | None = None
    next: Mapping[str, int] = field(default_factory=dict)
    answer: tuple[str, ...] = field(default=(), compare=False)
    take: str | None = None


class Policy:
    """What to open next, given what was seen. Boxes and outcomes go by name, so it outlives its table.

    Args:
        nodes: Its nodes, the root first. Branches may share a node.

    Raises:
        InputError: There is no node, or an outcome leads to none.
    """

    def __init__(self, nodes: Iterable[Node]) -> None:
        self.nodes = tuple(nodes)
        if not self.nodes:
            raise InputError("a policy needs at least one node")
        for index, node in enumerate(self.nodes):
            for outcome, child in node.next.items():
                if type(child) is not int or not 0 <= child < len(self.nodes):
                    raise InputError(f"policy node {index}: outcome {excerpt(outcome)} leads to no node")

    @classmethod
    def from_json(cls, document: object) -> Policy:
        """Read the `policy` of a result."""
        entries = document.get("nodes") if isinstance(document, dict) else None
        if not isinstance(entries, list):
            raise InputError('a policy is an object with a list "nodes"')
        return cls(_node_from_json(index, entry) for index, entry in enumerate(entries))

    def to_json(self) -> dict[str, Any]:
        """The `policy` of a result."""
        return {"nodes": [_node_to_json(node) for node in self.nodes]}

    def to_networkx(self) -> Any:
        """A `MultiDiGraph` on the node numbers. Nodes have a `box` (None to stop), and edges an `outcome`.

        A stop also has its `answer` or `take`, if it has one.
        """
        try:
            import networkx
        except ImportError:
            raise InputError('graphs need networkx: pip install ".[plot]" in the Boxwise checkout') from None

        graph = networkx.MultiDiGraph()
        graph.add_nodes_from((index, {"box": node.box, **_ending(node)}) for index, node in enumerate(self.nodes))
        for index, node in enumerate(self.nodes):
            graph.add_edges_from((index, child, {"outcome": outcome}) for outcome, child in node.next.items())
        return graph

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Policy) and (
            self.nodes == other.nodes or without_answers(self).nodes == without_answers(other).nodes
        )

    def __repr__(self) -> str:
        return f"<Policy of {len(self.nodes)} nodes>"


def children_first(policy: Policy) -> list[int] | None:
    """The nodes that the root reaches, each after all that it leads to; or None if they run in a cycle."""
    done: dict[int, None] = {}
    entered, pending = {0}, [(0, iter(policy.nodes[0].next.values()))]
    while pending:
        at, children = pending[-1]
        if (child := next((child for child in children if child not in done), None)) is None:
            done[at] = None
            pending.pop()
        elif child in entered:
            return None
        else:
            entered.add(child)
            pending.append((child, iter(policy.nodes[child].next.values())))
    return list(done)


def without_answers(policy: Policy) -> Policy:
    """The policy as a method makes it: no stop names an answer, so subtrees that differed only there are shared."""
    if not any(node.answer for node in policy.nodes):
        return policy
    if (order := children_first(policy)) is None:
        return Policy(replace(node, answer=()) for node in policy.nodes)
    builder, handles = PolicyBuilder(), dict[int, int]()
    for at in order:
        node = policy.nodes[at]
        children = {label: handles[child] for label, child in node.next.items()}
        handles[at] = builder.stop(take=node.take) if node.box is None else builder.open(node.box, children)
    return builder.finish(handles[0])


def _ending(node: Node) -> dict[str, Any]:
    answer: dict[str, Any] = {"answer": list(node.answer)} if node.answer else {}
    return answer if node.take is None else answer | {"take": node.take}


def _node_to_json(node: Node) -> dict[str, Any]:
    return {"stop": True, **_ending(node)} if node.box is None else {"open": node.box, "next": dict(node.next)}


def _node_from_json(index: int, entry: object) -> Node:
    if isinstance(entry, dict):
        if entry.get("stop") is True and "open" not in entry:
            answer, take = entry.get("answer", []), entry.get("take")
            if not isinstance(answer, list) or not all(isinstance(name, str) for name in answer):
                raise InputError(f'policy node {index}: "answer" must be a list of names')
            if not isinstance(take, str | None):
                raise InputError(f'policy node {index}: "take" must be the name of a box')
            return Node(answer=tuple(answer), take=take)
        if isinstance(entry.get("open"), str) and isinstance(entry.get("next"), dict) and not entry.get("stop"):
            return Node(entry["open"], entry["next"])
    raise InputError(f'policy node {index}: expected {{"stop": true}} or {{"open": BOX, "next": {{...}}}}')


class PolicyBuilder:
    """Builds a policy from its leaves up, sharing equal subtrees."""

    STOP: Final = 0

    def __init__(self) -> None:
        self._nodes = [Node()]
        self._opens: dict[tuple[str, frozenset[tuple[str, int]]], int] = {}
        self._stops: dict[tuple[tuple[str, ...], str | None], int] = {((), None): self.STOP}

    def open(self, box: str, children: Mapping[str, int]) -> int:
        """A handle for the node that opens `box`. Children are earlier handles or `STOP`."""
        handle = self._opens.setdefault((box, frozenset(children.items())), len(self._nodes))
        if handle == len(self._nodes):
            self._nodes.append(Node(box, dict(children)))
        return handle

    def stop(self, answer: tuple[str, ...] = (), take: str | None = None) -> int:
        """A handle for the node that stops with this answer, or takes this box."""
        handle = self._stops.setdefault((answer, take), len(self._nodes))
        if handle == len(self._nodes):
            self._nodes.append(Node(answer=answer, take=take))
        return handle

    def adopt(self, policy: Policy) -> list[int]:
        """A handle for each node of another policy, as it is."""
        first = len(self._nodes)
        self._nodes += policy.nodes
        handles = [self.stop(n.answer, n.take) if n.box is None else first + at for at, n in enumerate(policy.nodes)]
        for at, node in enumerate(policy.nodes):
            self._nodes[first + at] = Node(node.box, {label: handles[child] for label, child in node.next.items()})
        return handles

    @collector_paused()
    def finish(self, root: int) -> Policy:
        """The policy under this handle, numbered breadth first."""
        order, place = [root], {root: 0}
        for handle in order:
            for child in self._nodes[handle].next.values():
                if child not in place:
                    place[child] = len(order)
                    order.append(child)
        return Policy(
            node if node.box is None else Node(node.box, {key: place[child] for key, child in node.next.items()})
            for node in map(self._nodes.__getitem__, order)
        )
