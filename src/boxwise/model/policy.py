"""A policy: a list of nodes, root first, that may share children."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Final

from boxwise.model.errors import InputError, excerpt


@dataclass(frozen=True, slots=True)
class Node:
    """One step of a policy. `Node()` stops.

    Attributes:
        box: The name of the box to open, or None to stop.
        next: For each outcome's label, the number of the node that follows.
        answer: Where it stops, the names of what was found. They are for people, and bear on no cost.
        take: With optional inspection, the unopened box to take where it stops. By default it takes the best.
    """

    box: str | None = None
    next: Mapping[str, int] = field(default_factory=dict)
    answer: tuple[str, ...] = ()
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
        return {
            "nodes": [{"stop": True} if n.box is None else {"open": n.box, "next": dict(n.next)} for n in self.nodes]
        }

    def to_networkx(self) -> Any:
        """A `MultiDiGraph` on the node numbers. Nodes have a `box` (None to stop), and edges an `outcome`."""
        try:
            import networkx
        except ImportError:
            raise InputError('graphs need networkx: pip install ".[plot]" in the Boxwise checkout') from None

        graph = networkx.MultiDiGraph()
        graph.add_nodes_from((index, {"box": node.box}) for index, node in enumerate(self.nodes))
        for index, node in enumerate(self.nodes):
            graph.add_edges_from((index, child, {"outcome": outcome}) for outcome, child in node.next.items())
        return graph

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Policy) and self.nodes == other.nodes

    def __repr__(self) -> str:
        return f"<Policy of {len(self.nodes)} nodes>"


def _node_from_json(index: int, entry: object) -> Node:
    if isinstance(entry, dict):
        if entry.get("stop") is True and "open" not in entry:
            return Node()
        if isinstance(entry.get("open"), str) and isinstance(entry.get("next"), dict) and not entry.get("stop"):
            return Node(entry["open"], entry["next"])
    raise InputError(f'policy node {index}: expected {{"stop": true}} or {{"open": BOX, "next": {{...}}}}')


class PolicyBuilder:
    """Builds a policy from its leaves up, sharing equal subtrees."""

    STOP: Final = 0

    def __init__(self) -> None:
        self._nodes = [Node()]
        self._known: dict[tuple[str, frozenset[tuple[str, int]]], int] = {}

    def open(self, box: str, children: Mapping[str, int]) -> int:
        """A handle for the node that opens `box`. Children are earlier handles or `STOP`."""
        handle = self._known.setdefault((box, frozenset(children.items())), len(self._nodes))
        if handle == len(self._nodes):
            self._nodes.append(Node(box, dict(children)))
        return handle

    def finish(self, root: int) -> Policy:
        """The policy under this handle, numbered breadth first."""
        order, place = [root], {root: 0}
        for handle in order:
            for child in self._nodes[handle].next.values():
                if child not in place:
                    place[child] = len(order)
                    order.append(child)
        nodes = (self._nodes[handle] for handle in order)
        return Policy(Node(node.box, {key: place[child] for key, child in node.next.items()}) for node in nodes)
