"""Weitzman's rule for independent boxes."""

from fractions import Fraction

from boxwise.exact.mixture.index_policies import index_policy, small_policy
from boxwise.exact.mixture.search import Stopped
from boxwise.model.budget import Budget
from boxwise.model.errors import NotApplicable
from boxwise.model.mixture.indices import IndexRule
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.mixture.scaling import scale_mixture
from boxwise.model.solution import Solution


def weitzman(mixture: Mixture, budget: Budget | None = None) -> Solution:
    """Open the box of least index, and stop once the best price is at most every index left.

    Guarantee: optimal for independent boxes. The lower bound is the optimum in closed form.
    Time: O(V log V) for the indices of V values in all, and the policy has at most n²/2 nodes.
    Source: Weitzman (1979).

    >>> weitzman(Mixture.independent([{0: 0.5, 10: 0.5}, {4: 1}])).details["indices"]
    {'b0': Fraction(2, 1), 'b1': Fraction(5, 1)}
    """
    if len(mixture.informative) > 1:  # one box that differs has nothing to be correlated with
        first, second = mixture.informative[:2]
        raise NotApplicable(
            f"method 'weitzman' needs independent boxes, but the components differ in {first!r} and {second!r}"
        )
    scaled = scale_mixture(mixture)
    rule = IndexRule(mixture, scaled, dict(enumerate(mixture.masses)) if mixture.informative else {0: 1})
    indices: dict[str, Fraction | str] = {}
    for box in rule.order:
        index = rule.indices[box] / scaled.scale
        indices[mixture.boxes[box]] = index if mixture.ceiling is None else mixture.ceiling - index
    indices |= {name: "inf" for name in mixture.boxes if name not in indices}
    try:
        policy = index_policy(mixture, rule, budget or Budget())
    except Stopped:
        policy = small_policy(mixture, rule)
    return Solution(policy, rule.optimum(), mixture.facts() | {"indices": indices})
