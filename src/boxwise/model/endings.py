"""Writing into a policy's stops what the problem knows there: the answer found, or the box to take unopened."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING

from boxwise.model.haste import is_late
from boxwise.model.limits import MAX_UNCERTAIN_STATES
from boxwise.model.policy import Node, Policy, PolicyBuilder
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.growth import State
    from boxwise.model.mixture.mixture import Mixture


def with_endings(problem: Problem | Mixture, policy: Policy) -> Policy:
    """A feasible policy with `answer` and `take` set, at the same cost. Stops that differ in them part ways.

    A branch that no scenario takes stays as it is, since it may serve on other rows. With uncertain cells the
    answers can be exponentially many: if they are too many, or the work `is_late`, the policy stays as it is.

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
    # With uncertain cells, many paths can bring the same scenarios to a node.
    handles: dict[Hashable, int] = {}
    pending: list[tuple[int, State, Hashable, dict[str, Hashable] | None]] = [(0, root_state(table), None, None)]
    while pending:
        if table.choices and (len(handles) > MAX_UNCERTAIN_STATES or is_late()):
            return policy
        at, state, key, below = pending.pop()
        node = policy.nodes[at]
        if node.box is None:
            handles[key] = builder.stop(*_ending(table, node, state))
        elif below is not None:
            children = {
                label: handles[below[label]] if label in below else originals[n] for label, n in node.next.items()
            }
            handles[key] = builder.open(node.box, children)
        elif key not in handles:
            pending.append((at, state, key, below := {}))
            for code, after in successors(table, state, number[node.box]):
                child = node.next[label := table.labels[code]]
                below[label] = child, after.rows.tobytes()
                pending.append((child, after, below[label], None))
    return builder.finish(handles[None])


def _ending(table: Problem, node: Node, state: State) -> tuple[tuple[str, ...], str | None]:
    take = node.take
    if take is None and (offer := table.offer(state.rows)) is not None and offer.price < state.best:
        take = table.boxes[offer.box]
    return table.stopping.answer(table, state.rows), take
