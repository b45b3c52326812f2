"""Writing into a policy's stops what the problem knows there: the answer found, or the box to take unopened."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from functools import cache, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from boxwise.model.collector import collector_paused
from boxwise.model.haste import is_late
from boxwise.model.limits import MAX_UNCERTAIN_STATES
from boxwise.model.policy import BEST_SEEN, Policy, PolicyBuilder
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture


def with_endings(problem: Problem | Mixture, policy: Policy) -> Policy:
    """A feasible policy with `answer` and `take` set, at the same cost. Stops that differ in them part ways.

    A branch that no scenario takes stays as it is, since it may serve on other rows. With uncertain cells the
    answers can be exponentially many: if they are too many, or the work `is_late`, the policy stays as it is.

    >>> from boxwise.model.policy import Node
    >>> policy = Policy([Node("b0", {"x": 1, "y": 1}), Node()])
    >>> [node.answer for node in with_endings(Problem([["x"], ["y"]], "identify"), policy).nodes]
    [(), ('s0',), ('s1',)]
    """
    if not (problem.stopping.seeks_answer or problem.stopping.takes_unopened):
        return policy
    if not isinstance(problem, Problem):
        return _named(problem, policy, _on_mixture(problem))
    is_plain = problem.stopping.seeks_answer and not problem.choices
    return _named(problem, policy, _on_rows(problem) if is_plain else _on_table(problem))


class _Knowledge(NamedTuple):
    """What is known at first; each outcome's code, what is known after it, and a key for that; and how it ends."""

    root: Any
    after: Callable[[Any, int], Iterable[tuple[int, Any, Hashable]]]
    answer: Callable[[Any], tuple[str, ...]]
    take: Callable[[Any], str | None]


@collector_paused()
def _named(problem: Problem | Mixture, policy: Policy, knowledge: _Knowledge) -> Policy:
    builder, number = PolicyBuilder(), {box: index for index, box in enumerate(problem.boxes)}
    originals, is_uncertain = builder.adopt(policy), isinstance(problem, Problem) and bool(problem.choices)
    handles: dict[Hashable, int] = {}  # by node and knowledge, since many paths can bring the same
    pending: list[tuple[int, Any, Hashable, dict[str, Hashable] | None]] = [(0, knowledge.root, None, None)]
    while pending:
        if is_uncertain and (len(handles) > MAX_UNCERTAIN_STATES or is_late()):
            return policy
        at, known, key, below = pending.pop()
        node = policy.nodes[at]
        if node.box is None:
            handles[key] = builder.stop(
                knowledge.answer(known), knowledge.take(known) if node.take is None else node.take
            )
        elif below is not None:
            children = {label: originals[child] for label, child in node.next.items()}
            handles[key] = builder.open(node.box, children | {label: handles[below[label]] for label in below})
        elif key not in handles:
            pending.append((at, known, key, below := {}))
            for code, after, after_key in knowledge.after(known, number[node.box]):
                child = node.next[label := problem.labels[code]]
                below[label] = child, after_key
                pending.append((child, after, below[label], None))
    return builder.finish(handles[None])


def _on_rows(table: Problem) -> _Knowledge:
    """Where the scenarios left are all that counts. Plain lists are several times quicker than states."""

    def after(rows: list[int], box: int) -> Iterable[tuple[int, list[int], Hashable]]:
        column, parts = columns(box), defaultdict(list)
        for row in rows:
            parts[column[row]].append(row)
        return [(code, part, part[0]) for code, part in parts.items()]

    columns = cache(lambda box: table.codes[:, box].data)
    return _Knowledge(list(range(len(table.masses))), after, partial(table.stopping.answer, table), lambda _: None)


def _on_table(table: Problem) -> _Knowledge:
    from boxwise.model.growth import State, root_state, successors  # on use, to keep start-up quick

    def after(state: State, box: int) -> Iterable[tuple[int, State, Hashable]]:
        return ((code, child, child.rows.tobytes()) for code, child in successors(table, state, box))

    def take(state: State) -> str | None:
        offer = table.offer(state.rows)
        return table.boxes[offer.box] if offer is not None and offer.price < state.best else seen

    stopping = table.stopping
    seen = BEST_SEEN if stopping.takes_unopened else None  # on other rows, it must not choose with hindsight
    return _Knowledge(root_state(table), after, lambda state: stopping.answer(table, state.rows), take)


def _on_mixture(mixture: Mixture) -> _Knowledge:
    from boxwise.model.mixture.beliefs import Belief, Beliefs
    from boxwise.model.mixture.scaling import scale_mixture

    def after(belief: Belief, box: int) -> Iterable[tuple[int, Belief, Hashable]]:
        return ((code, child, child) for code, _, child in beliefs.successors(belief, box))

    def take(belief: Belief) -> str | None:
        return BEST_SEEN if (offer := beliefs.offer(*belief)) is None else mixture.boxes[offer[1]]

    beliefs = Beliefs(mixture, scale_mixture(mixture))
    return _Knowledge(beliefs.root, after, lambda _: (), take)
