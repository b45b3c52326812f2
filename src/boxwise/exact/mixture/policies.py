"""From a search's choices to a policy."""

from collections import defaultdict
from collections.abc import Callable
from typing import TypeAlias

from boxwise.exact.mixture.search import Search
from boxwise.exact.mixture.states import State, StateSpace
from boxwise.exact.mixture.variants import VariantSpace
from boxwise.model.policy import Policy, PolicyBuilder

Move: TypeAlias = tuple[State, int, dict[int, State]]  # a state, its box, and the state after each code


def solved_policy(search: Search, root: State, *, complete: bool = False) -> Policy:
    """The optimal policy of a solved state. With `complete`, it stops on outcomes that it holds impossible."""
    return _build(search.space, root, solved_moves(search, root), complete, search.poll_time)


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
    return _build(space, root, opens, space.mixture.stopping.gives_up, search.poll_time)


def variant_policy(space: VariantSpace, most_nodes: int, search: Search | None = None, width: int = 0) -> Policy:
    """The same under a variant, where a stop's price may depend on the posterior, so that states must keep it.

    At each depth the `width` likeliest states take the search's best guess, and the next follow Weitzman's rule, up
    to an eighth of the nodes that remain. The rest stop as soon as they may. A guess may leave no way to finish.
    """
    root, masses = space.root()[1], space.mixture.masses
    if keeps_posterior := space.mixture.optional_inspection:
        most_nodes //= 3  # evaluating it, and naming its stops, follow each posterior
    opens, layer = list[Move](), {root: 1.0}
    while layer:
        following: dict[State, float] = defaultdict(float)
        going_on = (most_nodes - len(opens)) // 8
        for rank, state in enumerate(sorted(layer, key=layer.__getitem__, reverse=True)):
            left, best, weights, _ = state
            guide = search if rank < width and weights else None
            if guide:
                guide.poll()
                box = guide.choice(state)
            else:
                box = (space.marginal_box if rank < going_on else space.needed_box)(left, best)
            if box is None:
                continue
            children, whole = {}, sum(weights or masses) * space.mixture.denominators[box]
            for code, factor, child in space.branches((left, best, weights or masses, ()), box)[1]:
                children[code] = child if guide or keeps_posterior else (*child[:2], (), ())
                following[children[code]] += layer[state] * (factor * sum(child[2]) / whole)
            opens.append((state, box, children))
        layer = following
    return _build(space, root, opens, False, search.poll_time if search else lambda: None)


def _build(space: StateSpace, root: State, opens: list[Move], complete: bool, poll: Callable[[], None]) -> Policy:
    mixture, builder, handles = space.mixture, PolicyBuilder(), dict[State, int]()
    while opens:
        poll()
        state, box, children = opens.pop()
        branches = {mixture.labels[code]: builder.STOP for code, _ in mixture.outcomes[box]} if complete else {}
        branches |= {mixture.labels[code]: handles.get(child, builder.STOP) for code, child in children.items()}
        handles[state] = builder.open(mixture.boxes[box], branches)
    return builder.finish(handles.get(root, builder.STOP))
