"""From a search's choices to a policy."""

from collections import defaultdict
from typing import TypeAlias

from boxwise.exact.mixture.search import Search
from boxwise.exact.mixture.states import State
from boxwise.model.policy import Policy, PolicyBuilder

Move: TypeAlias = tuple[State, int, dict[int, State]]  # a state, its box, and the state after each code


def solved_policy(search: Search, root: State, *, complete: bool = False) -> Policy:
    """The optimal policy of a solved state. With `complete`, it stops on outcomes that it holds impossible."""
    return _build(search, root, solved_moves(search, root), complete)


def solved_moves(search: Search, root: State) -> list[Move]:
    """Every state of the optimal policy that opens a box, parents first."""
    space = search.space
    opens, layer = [], {root: root}
    while layer:
        following: dict[State, State] = {}
        for state in layer:
            search.poll_time()
            if (box := search.choice(state)) is not None:
                children = {}
                for code, _, child in space.branches(state, box)[1]:
                    owner = search.owner(child)
                    children[code] = following.setdefault(owner, owner)
                opens.append((state, box, children))
        layer = following
    return opens


def beam_policy(search: Search, root: State, width: int, most_nodes: int) -> Policy | None:
    """A policy from an unfinished search, or None if it would pass `most_nodes`.

    At each depth the `width` likeliest states take the search's best guess. The others drop their posterior
    and follow Weitzman's rule as if the boxes were independent.
    """
    space = search.space
    opens, layer = [], {root: 1.0}
    while layer:
        following: dict[State, float] = defaultdict(float)
        for rank, state in enumerate(sorted(layer, key=layer.__getitem__, reverse=True)):
            search.poll()
            left, best, weights, _ = state
            children = {}
            if rank < width and weights:
                if (box := search.choice(state)) is None:
                    continue
                whole = sum(weights) * space.mixture.denominators[box]
                for code, factor, child in space.branches(state, box)[1]:
                    children[code] = search.owner(child)
                    following[children[code]] += layer[state] * (factor * sum(child[2]) / whole)
            else:
                box = space.marginal_rule.next_box(left, best)
                if box is None and left and best == space.scaled.never:
                    box = left.bit_length() - 1
                if box is None:
                    continue
                for code, price, _ in space.outcomes[box]:
                    children[code] = (left ^ 1 << box, min(price, best), (), ())
                    following[children[code]] = 0.0
            opens.append((state, box, children))
            if len(opens) > most_nodes:
                return None
        layer = following
    return _build(search, root, opens, complete=space.mixture.stopping.gives_up)


def _build(search: Search, root: State, opens: list[Move], complete: bool) -> Policy:
    mixture, builder, handles = search.space.mixture, PolicyBuilder(), dict[State, int]()
    while opens:
        search.poll_time()
        state, box, children = opens.pop()
        branches = {mixture.labels[code]: builder.STOP for code, _ in mixture.outcomes[box]} if complete else {}
        branches |= {mixture.labels[code]: handles.get(child, builder.STOP) for code, child in children.items()}
        handles[state] = builder.open(mixture.boxes[box], branches)
    return builder.finish(handles.get(root, builder.STOP))
