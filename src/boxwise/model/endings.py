"""Writing into a policy's stops what the problem knows there: the answer found, or the box to take unopened."""

from __future__ import annotations

from typing import TYPE_CHECKING

from boxwise.model.policy import Node, Policy, PolicyBuilder
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.growth import State
    from boxwise.model.mixture.mixture import Mixture


def with_endings(problem: Problem | Mixture, policy: Policy) -> Policy:
    """A feasible policy with `answer` and `take` set, at the same cost. Stops that differ in them part ways.

    A branch that no scenario takes stays as it is, since it may serve on other rows.

    >>> policy = Policy([Node("b0", {"x": 1, "y": 1}), Node()])
    >>> [node.answer for node in with_endings(Problem([["x"], ["y"]], "identify"), policy).nodes]
    [(), ('s0',), ('s1',)]
    """
    if not (problem.stopping.seeks_answer or problem.stopping.takes_unopened):
        return policy
    from boxwise.model.growth import root_state, successors  # on use, to keep start-up quick

    table = problem if isinstance(problem, Problem) else problem.to_table()
    builder, number = PolicyBuilder(), {box: index for index, box in enumerate(table.boxes)}
    originals = builder.adopt(policy)
    top: dict[str, int] = {}
    pending = [(policy.nodes[0], root_state(table), top, "")]
    opens: list[tuple[str, dict[str, int], dict[str, int], str]] = []
    while pending:
        node, state, siblings, label = pending.pop()
        if node.box is None:
            siblings[label] = builder.stop(*_ending(table, node, state))
            continue
        children = {outcome: originals[child] for outcome, child in node.next.items()}
        opens.append((node.box, children, siblings, label))
        for code, after in successors(table, state, number[node.box]):
            pending.append((policy.nodes[node.next[table.labels[code]]], after, children, table.labels[code]))
    for box, children, siblings, label in reversed(opens):
        siblings[label] = builder.open(box, children)
    return builder.finish(top[""])


def _ending(table: Problem, node: Node, state: State) -> tuple[tuple[str, ...], str | None]:
    take = node.take
    if take is None and (offer := table.offer(state.rows)) is not None and offer.price < state.best:
        take = table.boxes[offer.box]
    return table.stopping.answer(table, state.rows), take
