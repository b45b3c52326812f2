"""Weitzman's rule as a policy that fits a budget. In full it can have n²/2 nodes."""

import math
from typing import Final

from boxwise.exact.mixture.search import Stopped
from boxwise.model.budget import Budget
from boxwise.model.mixture.indices import IndexRule
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.mixture.scaling import scale_mixture
from boxwise.model.policy import Policy

_MOST_QUICK_STEPS: Final = 180_000  # edges times components, so that evaluating it does not overrun a time limit
_EVALUATING_FACTOR: Final = 4  # evaluating the policy takes about this many times as long as building it
_BYTES_A_NODE, _BYTES_AN_EDGE = 400, 80


def index_policy(mixture: Mixture, rule: IndexRule, budget: Budget) -> Policy:
    """The whole policy. Raises `Stopped` if it is large, and building and evaluating it would break a limit."""
    edges = math.ceil(sum(map(len, mixture.outcomes)) / len(mixture.outcomes))
    started, small, size = budget.elapsed(), most_nodes(mixture), _BYTES_A_NODE + _BYTES_AN_EDGE * edges

    def poll(nodes: int) -> None:
        if nodes <= small:
            return
        if nodes * size > budget.memory_bytes:
            budget.stopped_by = budget.stopped_by or "memory limit"
        if (budget.elapsed() - started) * _EVALUATING_FACTOR > budget.remaining():
            budget.stopped_by = budget.stopped_by or "time limit"
        if budget.expired():
            raise Stopped

    return rule.policy(poll=poll)


def small_policy(mixture: Mixture, rule: IndexRule) -> Policy:
    """A policy that follows the rule's order, stops at fewer places, and so is quick to evaluate."""
    nodes, prices, count = most_nodes(mixture), sorted(set(scale_mixture(mixture).prices)), max(1, len(rule.order))
    # Evaluating carries each best price through each later box, so only the dearest may go far.
    dearest = prices[-2 - 3 * nodes // count :]
    cheap = dearest[0] if len(dearest) < len(prices) else 0
    return rule.policy(math.ceil(count**2 / nodes), cheap, math.isqrt(2 * nodes))


def most_nodes(mixture: Mixture) -> int:
    """The size of a policy that is quick to evaluate. Each component takes only the edges that it can show."""
    support = sum(len(counts) - counts.count(0) for shown in mixture.outcomes for _, counts in shown)
    return max(100, _MOST_QUICK_STEPS // max(9, math.ceil(support / len(mixture.outcomes))))
