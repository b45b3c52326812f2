"""Finds the states whose steps prove a bound. Every bound comes from the checker's own rules."""

import sys
from typing import Any, TypeAlias

from boxwise.certificates.checker.products import Belief, ProductRules
from boxwise.model.budget import Budget
from boxwise.model.collector import collector_paused

Branches: TypeAlias = dict[str, tuple[int, Belief]]


class _Stopped(Exception):
    pass


class ProductProver:
    """A branch and bound that keeps its bounds in `rules.proved`, and has a step in `proof` for each state it enters.

    The checker works out each of those states from the same rules, so it finds at least the same bounds.
    """

    def __init__(self, rules: ProductRules, budget: Budget) -> None:
        self._rules, self._product, self._budget = rules, rules.product, budget
        self.proof: list[list[Any]] = []
        self.steps = 0
        self._step_of: dict[Belief, int] = {}
        self._solved: set[Belief] = set()
        self._has_proved = False
        self._names = list(self._product.terms.box_number)
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 2 * len(self._names) + 1_000))

    def prove(self, target: int) -> int:
        """A bound on the root's total: at least `target` if the optimum is, and 0 if the budget ends first."""
        try:
            with collector_paused():
                self._raise(self._rules.root, target, [])
        except _Stopped:
            if self._budget.stopped_by == "memory limit" and not self._has_proved:  # make room for a lower target
                for kept in (self.proof, self._step_of, self._solved, self._rules.proved):
                    kept.clear()
                self.steps = 0
            return 0
        self._has_proved = True
        return self._rules.bound(self._rules.root)

    def _raise(self, state: Belief, target: int, step: list[Any]) -> None:
        """Raise the state's bound to the target, or else solve it."""
        rules = self._rules
        low, stopping = rules.bound(state), rules.stop_total(state)
        if low < min(target, stopping):
            self._enter(state, step)
            least = stopping
            for bound, box, branches in sorted(self._opening(state, box) for box in rules.boxes_to_try(state)):
                if bound < min(target, least):
                    bound = self._raise_opening(state, box, branches, min(target, least))
                least = min(least, bound)
            rules.proved[state] = low = max(low, least)
        if low < target or low >= stopping:
            self._solved.add(state)

    def _raise_opening(self, state: Belief, box: int, branches: Branches, target: int) -> int:
        """The box's bound, once that reaches the target or is exact.

        The work of raising a bound grows exponentially, so the branches share what is lacking by their masses. The
        lightest goes first, and leaves to the others what it cannot give.
        """
        rules = self._rules
        parts = sorted((factor * sum(child.weights), label) for label, (factor, child) in branches.items())
        while parts := [(mass, label) for mass, label in parts if not self._is_solved(branches[label][1])]:
            rest = sum(mass for mass, _ in parts)
            for mass, label in parts:
                if (bound := rules.opening_bound(state, box, branches)) >= target:
                    return bound
                factor, child = branches[label]
                lacking = (target - bound) * self._product.denominators[box]
                share = -(-lacking * mass // (rest * factor))
                self._raise(child, rules.bound(child) + share, [self._step_of[state], self._names[box], label])
                rest -= mass
        return rules.opening_bound(state, box, branches)

    def _is_solved(self, state: Belief) -> bool:
        """With independent boxes and no variant, the simple bound is Weitzman's optimum."""
        if state in self._solved:
            return True
        is_plain = self._product.is_mixture and not self._product.means and state.room == state.left.bit_count()
        return is_plain and not state.left & self._rules.survey(state.possible).informative

    def _enter(self, state: Belief, step: list[Any]) -> None:
        if state not in self._step_of:
            if self.steps >= self._rules.most_states:
                self._budget.stopped_by = self._budget.stopped_by or "memory limit"
                raise _Stopped
            self._step_of[state] = self.steps
            self.proof.append(step)
            self.steps += 1

    def _opening(self, state: Belief, box: int) -> tuple[int, int, Branches]:
        if self._budget.expired():
            raise _Stopped
        branches = self._rules.branches(state, box)
        return self._rules.opening_bound(state, box, branches), box, branches
