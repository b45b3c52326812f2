"""The proof of a lower bound on every fixed order, for all problems but `cover`."""

from typing import Final

from boxwise.certificates.compact import numbers
from boxwise.certificates.proving import Prover, Stream
from boxwise.model.budget import Budget
from boxwise.model.errors import NotApplicable
from boxwise.model.problem import Problem
from boxwise.model.scaling import Scaled, scale_problem

ORDERS: Final = 8  # the record


def open_order_prover(problem: Problem, budget: Budget, stream: Stream) -> Prover:
    """A prover whose totals are those of `scale_problem(problem)`."""
    scaled = scale_problem(problem)
    try:
        from boxwise.exact.fixed_order.kernel import fits_kernel
    except ImportError:
        pass
    else:
        if fits_kernel(scaled):
            return _KernelProver(problem, scaled, budget, stream)
    raise NotApplicable("a certificate against a fixed order needs the kernel")


class _KernelProver:
    """One pass of the kernel's search, which keeps every prefix whose bound is below the target."""

    def __init__(self, problem: Problem, scaled: Scaled, budget: Budget, stream: Stream) -> None:
        from boxwise.exact.search.kernel_input import kernel_input

        self.steps = 0
        self._input, self._budget, self._stream = kernel_input(problem, scaled), budget, stream
        width = len(problem.boxes)
        self._cap = width if problem.depth_cap is None else min(problem.depth_cap, width)

    def prove(self, target: int) -> int:
        from boxwise.exact.search import _kernel

        budget = self._budget
        low, verdicts, count, out_of_memory = _kernel.prove_orders(
            self._input, target, self._cap, budget.memory_bytes, lambda *_: budget.expired()
        )
        if out_of_memory:
            budget.stopped_by = "memory limit"
        if low:
            self._stream.write(numbers(ORDERS, low) + verdicts)
            self.steps += count
        return low
