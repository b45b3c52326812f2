"""The proof of a lower bound on every fixed order, for all problems but `cover`."""

from boxwise.certificates.proving import Prover, Stream
from boxwise.model.budget import Budget
from boxwise.model.errors import NotApplicable
from boxwise.model.problem import Problem


def open_order_prover(problem: Problem, budget: Budget, stream: Stream) -> Prover:
    """A prover whose totals are those of `scale_problem(problem)`."""
    raise NotApplicable("only `cover` has certificates against a fixed order")
