"""`--method search` on a mixture."""

from collections.abc import Iterable
from contextlib import suppress
from fractions import Fraction
from typing import Final

from boxwise.exact.mixture.feasibility import sure_boxes
from boxwise.exact.mixture.index_policies import index_policy, most_nodes, small_policy
from boxwise.exact.mixture.policies import beam_policy, solved_policy, variant_policy
from boxwise.exact.mixture.search import Frame, Search, Stopped
from boxwise.exact.mixture.states import RULES, StateSpace
from boxwise.exact.mixture.variants import VariantSpace
from boxwise.model.budget import Budget
from boxwise.model.collector import collector_paused
from boxwise.model.errors import InfeasiblePolicy
from boxwise.model.evaluation.judge import evaluate
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.policy import Policy
from boxwise.model.solution import Solution
from boxwise.registry.rules import parse_without

_SLICE: Final = 500  # steps between reports
_SLICES_A_LOOKAHEAD: Final = 5
_LATE_SLICES_A_LOOKAHEAD: Final = 20
_EARLY_SLICES: Final = 100  # a proof that takes longer gets a larger share of the steps
_FIRST_INCUMBENT: Final = 2  # the slice after which a policy is first built; then each time the count doubles


def search_mixture(problem: Mixture, budget: Budget, without: str | Iterable[str] | None = None) -> Solution:
    """The optimal policy; if the budget ends first, the best policy and bound so far.

    Branch and bound over (unopened boxes, best price, posterior), exponential in the number of unlike boxes.
    docs/proofs/mixtures.md proves each pruning rule.

    >>> search_mixture(Mixture([[{0: 1}, {9: 1}], [{9: 1}, {0: 0.5, 9: 0.5}]]), Budget()).lower_bound
    Fraction(15, 4)
    """
    off = parse_without(without, RULES)
    is_capped = problem.depth_cap is not None and problem.depth_cap < len(problem.boxes)
    if is_capped or problem.optional_inspection:
        space: StateSpace = VariantSpace(problem, off, sure_boxes(problem, budget))
    else:
        space = StateSpace(problem, off)
    run, facts = AnytimeRun(space, budget), problem.facts()
    policy = run.solve()
    return Solution(policy, run.lower_bound(), facts | {"states": len(run.search.memo)})


class AnytimeRun:
    """One search from the first state, which keeps a policy and a bound ready in case it is stopped.

    Most steps go to the proof, depth first. Some go to passes over the likely states only, which raise the bound.
    With `complete`, the policy stops on outcomes that the search holds impossible.
    """

    def __init__(self, space: StateSpace, budget: Budget, *, complete: bool = False) -> None:
        self.space, self.search, self.root = space, Search(space, budget), space.root()[1]
        self.finished = False
        self._complete = complete
        self._incumbent: tuple[Fraction, Policy] | None = None
        self._lookahead: list[Frame] = []
        self._least_chance = 1.0
        # Under a variant each step bounds every box anew, and the policy at hand is poor, so reports come sooner.
        self._slice = max(10, _SLICE * 4 // max(4, len(space.outcomes))) if isinstance(space, VariantSpace) else _SLICE

    def solve(self) -> Policy:
        """The optimal policy, and then `finished` is true; or else the best so far."""
        with collector_paused(), suppress(Stopped):
            if self.space.is_independent(self.root):
                policy = index_policy(self.space.mixture, self.space.rules[self.root[2].index(1)], self.search.budget)
            else:
                self._prove()
                policy = solved_policy(self.search, self.root, complete=self._complete)
            self.finished = True
            return policy
        return self._incumbent[1] if self._incumbent else marginal_policy(self.space)

    def lower_bound(self) -> Fraction:
        """What is proved of the optimum."""
        return self.space.expectation(self.search.bound(self.root)[0])

    def _prove(self) -> None:
        proof, slices, due = self.search.begin(self.root), 0, _FIRST_INCUMBENT
        while not self.search.bound(self.root)[1]:
            if slices == due:
                self._improve(slices * self._slice)
                due *= 2
            if slices % (_SLICES_A_LOOKAHEAD if slices < _EARLY_SLICES else _LATE_SLICES_A_LOOKAHEAD) == 1:
                self._look_ahead()
            else:
                self.search.advance(proof, self._slice)
            slices += 1
            self.search.budget.report(self._incumbent and self._incumbent[0], self.lower_bound(), len(self.search.memo))

    def _look_ahead(self) -> None:
        steps = self._slice
        while steps > 0 and not self.search.bound(self.root)[1]:
            if not self._lookahead:
                self._least_chance = max(self._least_chance / 2, 1e-300)
                self._lookahead = self.search.begin(self.root, self._least_chance)
            steps = self.search.advance(self._lookahead, steps) - 1

    def _improve(self, steps: int) -> None:
        nodes = min(steps, most_nodes(self.space.mixture))
        candidates = [] if self._incumbent else [marginal_policy(self.space)]
        if isinstance(self.space, VariantSpace):
            candidates.append(variant_policy(self.space, most_nodes(self.space.mixture), self.search, nodes // 8))
        else:
            width = max(1, nodes // (8 * len(self.space.outcomes)))
            while width and (policy := beam_policy(self.search, self.root, width, nodes)) is None:
                width //= 4
            candidates += [policy] if policy else []
        for candidate in candidates:
            self.search.poll_time()
            with suppress(InfeasiblePolicy):  # under a cap, a guess may leave too few boxes to finish
                cost = evaluate(self.space.mixture, candidate).cost
                if self._incumbent is None or cost < self._incumbent[0]:
                    self._incumbent = cost, candidate


def marginal_policy(space: StateSpace) -> Policy:
    """A small policy that is always at hand: Weitzman's rule, as if the boxes were independent."""
    if isinstance(space, VariantSpace):
        return variant_policy(space, most_nodes(space.mixture))
    return small_policy(space.mixture, space.marginal_rule)
