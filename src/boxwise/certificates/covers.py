"""The proof of a lower bound for min-sum set cover."""

from typing import Final

from boxwise.certificates.checker.covers import COVERS
from boxwise.certificates.checker.orders import LONGEST_PREFIX
from boxwise.certificates.checker.reading import encoded
from boxwise.certificates.proving import Stream
from boxwise.exact.search.min_sum import suits_min_sum
from boxwise.model.budget import Budget
from boxwise.model.problem import Problem
from boxwise.model.scaling import scale_problem

# Up to here a step for every set of boxes is affordable. The proof on states never needs more, but a tree can.
_FEW_BOXES: Final = 24


def suits_cover_proof(problem: Problem, budget: Budget, adaptive: bool) -> bool:
    """Whether `CoverProver` can bound this optimum, and is the better choice."""
    is_short = min(problem.codes.shape) < LONGEST_PREFIX
    return len(problem.boxes) > _FEW_BOXES and is_short and suits_min_sum(problem, budget, adaptive)


class CoverProver:
    """Has the kernel list the prefixes that the checker's rules do not drop."""

    def __init__(self, problem: Problem, budget: Budget, stream: Stream) -> None:
        from boxwise.exact.search.kernel_input import kernel_input

        self.steps = 0
        self._input, self._budget, self._write = kernel_input(problem, scale_problem(problem)), budget, stream.write

    def prove(self, target: int) -> int:
        """See `Prover`."""
        from boxwise.exact.search import _kernel

        if target == 0:
            return 0
        budget = self._budget
        low, lists, count, out_of_memory = _kernel.prove_min_sum(
            self._input, target, budget.memory_bytes // 2, lambda *_: budget.expired()
        )
        if out_of_memory:
            budget.stopped_by = "memory limit"
        if low:
            self._write(encoded(COVERS, low, count) + lists)
            self.steps += count
        return low
