"""The best stopping rule for a given policy."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Final, NamedTuple, TypeAlias

from boxwise.model.errors import TooLarge
from boxwise.model.evaluation.judge import box_numbers, evaluate
from boxwise.model.growth import State, root_state, successors
from boxwise.model.haste import give_up_if_late
from boxwise.model.numbers import Value, smallest_integers
from boxwise.model.policy import Policy, PolicyBuilder
from boxwise.model.problem import Problem

if TYPE_CHECKING:
    from boxwise.model.mixture.mixture import Mixture

MAX_MIXTURE_STATES: Final = 500_000


class _Belief(NamedTuple):
    """What is known of a mixture: the components' odds, the best price and, if it matters, the open boxes."""

    odds: tuple[int, ...]
    best: Value
    opened: int = 0


_Outcomes: TypeAlias = Callable[[Any, int], Iterator[tuple[int, Fraction, State | _Belief]]]


def polish(problem: Problem | Mixture, policy: Policy) -> Policy:
    """The policy cut off wherever stopping costs no more than the best way of going on with it.

    It opens the same boxes in the same order and never costs more. Backward induction, in time linear in the
    states that the policy reaches.

    >>> from boxwise.model.policy import Node
    >>> polish(Problem([[1, 0]], costs=5), Policy([Node("b0", {"1": 1}), Node("b1", {"0": 2}), Node()]))
    <Policy of 2 nodes>
    """
    give_up_if_late()
    evaluate(problem, policy)
    if isinstance(problem, Problem):
        root = root_state(problem)
        return _cut(problem, policy, root, _table_outcomes(problem), lambda at: problem.stop_price(at.rows, at.best))
    belief = _Belief(problem.masses, problem.start_price)
    return _cut(problem, policy, belief, _mixture_outcomes(problem), _mixture_prices(problem))


def _cut(
    problem: Problem | Mixture,
    policy: Policy,
    root: State | _Belief,
    outcomes: _Outcomes,
    stop_price: Callable[[Any], Value],
) -> Policy:
    boxes, builder = box_numbers(problem.boxes, policy), PolicyBuilder()
    solved: dict[Hashable, tuple[Value, int]] = {}  # (node, state) -> cost to go, and the new node
    pending: list[tuple[int, State | _Belief, list[tuple[str, Fraction, Any]] | None]] = [(0, root, None)]
    is_table = isinstance(problem, Problem)
    while pending:
        give_up_if_late()
        node, state, branches = pending.pop()
        if (node, state) in solved:
            continue
        price = stop_price(state)
        if (box := boxes[node]) is None or price == 0:
            solved[node, state] = price, builder.STOP
        elif branches is None:
            labelled = ((problem.labels[code], chance, child) for code, chance, child in outcomes(state, box))
            branches = [(label, chance, (policy.nodes[node].next[label], child)) for label, chance, child in labelled]
            pending.append((node, state, branches))
            pending.extend((after, child, None) for _, _, (after, child) in branches)
        else:
            # A table's state has one parent, so it can be forgotten.
            below = [(label, p, *(solved.pop(key) if is_table else solved[key])) for label, p, key in branches]
            cost = problem.costs[box] + sum(chance * rest for _, chance, rest, _ in below)
            if price <= cost:
                solved[node, state] = price, builder.STOP
            else:
                solved[node, state] = cost, builder.open(problem.boxes[box], {one[0]: one[3] for one in below})
        if not is_table and len(solved) > MAX_MIXTURE_STATES:
            raise TooLarge(f"polishing this policy takes more than {MAX_MIXTURE_STATES:,} states of the mixture")
    return builder.finish(solved[0, root][1])


def _table_outcomes(problem: Problem) -> _Outcomes:
    def mass(state: State) -> int:
        return sum(problem.masses[row] for row in state.rows.tolist())

    def outcomes(state: State, box: int) -> Iterator[tuple[int, Fraction, State]]:
        whole = mass(state)
        for code, child in successors(problem, state, box):
            yield code, Fraction(mass(child), whole), child

    return outcomes


def _mixture_outcomes(mixture: Mixture) -> _Outcomes:
    def outcomes(belief: _Belief, box: int) -> Iterator[tuple[int, Fraction, _Belief]]:
        opened = belief.opened | mixture.optional_inspection << box
        for code, counts in mixture.outcomes[box]:
            if any(odds := [before * count for before, count in zip(belief.odds, counts, strict=True)]):
                chance = Fraction(sum(odds), sum(belief.odds) * mixture.denominators[box])
                yield code, chance, _Belief(smallest_integers(odds), min(belief.best, mixture.price(code)), opened)

    return outcomes


def _mixture_prices(mixture: Mixture) -> Callable[[_Belief], Value]:
    if not mixture.optional_inspection:
        return lambda belief: belief.best
    from boxwise.model.mixture.beliefs import Beliefs
    from boxwise.model.mixture.scaling import scale_mixture

    beliefs = Beliefs(mixture, scaled := scale_mixture(mixture))

    def price(belief: _Belief) -> Value:
        if (offer := beliefs.offer(belief.opened, scaled.never, belief.odds)) is None:
            return belief.best
        return min(belief.best, Fraction(offer[0], beliefs.unit * scaled.scale * sum(belief.odds)))

    return price
