"""Theorem 6.1: the dynamic programme for `threshold` in a mixture, which eliminates unlikely components."""

import math
from fractions import Fraction
from itertools import combinations, takewhile
from operator import mul
from typing import Any, NamedTuple

from boxwise.approx.mixture.evidence import Parameters, dp_parameters, favouring, keeps_first
from boxwise.exact.mixture.policies import solved_moves
from boxwise.exact.mixture.search import Search
from boxwise.exact.mixture.solving import AnytimeRun
from boxwise.exact.mixture.states import Branch, State, StateSpace, Vector
from boxwise.model.budget import Budget
from boxwise.model.errors import NotApplicable
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.numbers import Number, order_key
from boxwise.model.solution import Solution
from boxwise.registry.options import DEFAULT_BETA


def mixture_dp(
    mixture: Mixture, budget: Budget | None = None, beta: Number = DEFAULT_BETA, epsilon: Number | None = None
) -> Solution:
    """Gather evidence on the m components, and eliminate the unlikely ones.

    The DP's own value is a lower bound on the optimum. docs/proofs/mixtures.md has the proof, and
    docs/proofs/paper.md the departures from the paper.

    Guarantee: 1 + `beta`.
    Time: n^Õ(m²/ε²) states, since no path opens more than O(m²·log(1/δ)/ε²) informative boxes.
    Source: Chawla, Gergatsouli, McMahan and Tzamos, Theorem 6.1.

    >>> mixture = Mixture([[{0: 1}, {9: 1}], [{9: 1}, {0: 0.5, 9: 0.5}]], "threshold", threshold=5)
    >>> mixture_dp(mixture).lower_bound
    Fraction(11, 4)
    """
    if not mixture.stopping.gives_up:
        raise NotApplicable(f"the mixture DP serves threshold, not {mixture.kind}")
    parameters, budget = dp_parameters(mixture, beta, epsilon), budget or Budget()
    space = EvidenceSpace(mixture, parameters, budget=budget)
    run = AnytimeRun(space, budget, complete=True)
    details: dict[str, Any] = mixture.facts() | parameters.facts()
    policy = run.solve()
    details |= {"states": max(1, len(run.search.memo)), "eliminations": len(space.eliminations)}
    if not run.finished:
        return Solution(policy, run.lower_bound(), details | {"stopped_by": budget.stopped_by}, (unfinished(budget),))
    details["eliminations_in_policy"] = _eliminations_in_policy(space, run.search, run.root)
    details["guaranteed_ratio"] = order_key(1 + parameters.beta)[0]
    return Solution(policy, run.lower_bound(), details)


def unfinished(budget: Budget) -> str:
    """The notice for a method that its budget stopped."""
    return f"the {budget.stopped_by} came first: this policy is a stand-in, without the method's guarantee"


class _Pair(NamedTuple):
    """What the boxes say about two components. Means are whole numbers over the space's `unit`."""

    first: int
    second: int
    mask: int  # the boxes that tell them apart
    tests: dict[int, tuple[frozenset[int], int]]  # by box: the codes that favour `first`, and their mean in it


class EvidenceSpace(StateSpace):
    """The states of the DP. A component of weight zero is eliminated, or was ruled out by an impossible value.

    A state's evidence holds, for each pair, the count t of boxes that told it apart, and the count z of values
    that favoured the first less its mean. It is zero for a pair that can no longer come to its test.
    """

    def __init__(
        self,
        mixture: Mixture,
        parameters: Parameters,
        without: frozenset[str] = frozenset(),
        budget: Budget | None = None,
    ) -> None:
        super().__init__(mixture, without)
        self.eliminations: set[tuple[int, Vector, int]] = set()  # the boxes left, the posterior, and who goes
        self._samples, self._epsilon = parameters.samples or 0, parameters.epsilon or Fraction(0)
        self._unit = math.lcm(*mixture.denominators)
        testable = 0 < self._samples <= len(mixture.informative)
        # Once the budget has ended, the search stops at its first step, and needs no more pairs.
        twos = takewhile(lambda _: not (budget and budget.expired()), combinations(range(self.size), 2))
        pairs = (self._pair(*two) for two in twos) if testable else ()
        self._pairs = [pair for pair in pairs if len(pair.tests) >= self._samples]

    def branches(self, state: State, box: int) -> tuple[int, list[Branch]]:
        """The total charged for the components that are eliminated, and each outcome that is held possible."""
        if not self._pairs or self.is_independent(state):
            return super().branches(state, box)
        left, best, weights, evidence = state
        left ^= 1 << box
        charged, branches = 0, []
        for code, price, counts in self.outcomes[box]:
            if not any(after := tuple(map(mul, weights, counts))):
                continue
            kept, gathered = self._weigh(left, after, evidence, box, code) if price else (after, ())
            if kept != after:
                # What is charged is a lower bound on what the policy pays there, so the DP's value is one too.
                totals = zip(after, kept, self.revealed(left, best), strict=True)
                charged += sum((before - now) * total for before, now, total in totals)
            branches.append((code, *self.reduced(left, price, kept, gathered)))
        return charged, branches

    def _weigh(
        self, left: int, after: Vector, evidence: tuple[int, ...], box: int, code: int
    ) -> tuple[Vector, tuple[int, ...]]:
        """Add one value to the evidence and run each test that is due: the weights that stay, and the evidence."""
        kept, gathered = list(after), list(evidence) or [0] * (2 * len(self._pairs))
        for place, pair in enumerate(self._pairs):
            if not (kept[pair.first] and kept[pair.second] and box in pair.tests):
                continue
            codes, mean = pair.tests[box]
            gathered[2 * place] += 1
            gathered[2 * place + 1] += self._unit * (code in codes) - mean
            if gathered[2 * place] == self._samples:
                deviation = Fraction(gathered[2 * place + 1], self._unit)
                loser = pair.second if keeps_first(deviation, self._samples, self._epsilon) else pair.first
                kept[loser], divisor = 0, math.gcd(*after)
                self.eliminations.add((left, tuple(weight // divisor for weight in after), loser))
        for place, pair in enumerate(self._pairs):
            reachable = gathered[2 * place] + (left & pair.mask).bit_count() >= self._samples
            if not (reachable and kept[pair.first] and kept[pair.second]):
                gathered[2 * place : 2 * place + 2] = 0, 0
        return tuple(kept), tuple(gathered) if any(gathered) else ()

    def _pair(self, first: int, second: int) -> _Pair:
        tests = {}
        for box in range(len(self.mixture.boxes)):
            codes, in_first, in_second = favouring(self.mixture, box, first, second)
            if in_first != in_second:
                tests[box] = codes, int(in_first * self._unit)
        return _Pair(first, second, sum(1 << box for box in tests), tests)


def _eliminations_in_policy(space: EvidenceSpace, search: Search, root: State) -> int:
    if space.eliminations:
        space.eliminations.clear()
        search.budget = Budget()  # the policy is found, so a limit must not take it away
        solved_moves(search, root)
    return len(space.eliminations)
