"""The branch and bound behind one interface, on the kernel where it can be and in Python otherwise."""

from collections.abc import Sequence
from typing import Final, Protocol

from boxwise.model.budget import Budget
from boxwise.model.problem import Problem
from boxwise.model.scaling import Scaled, scale_problem
from boxwise.model.solution import Solution
from boxwise.model.variants import CLASSES, MAX_DEPTH, OPTIONAL_INSPECTION, as_flags

# Named one by one, so that the kernel never takes a variant for the plain problem.
_KERNEL_VARIANTS: Final = frozenset({CLASSES, MAX_DEPTH, OPTIONAL_INSPECTION})


class Searcher(Protocol):
    """A search over one problem, whose memo stays warm between calls."""

    scaled: Scaled

    def solve(self) -> Solution:
        """The best policy and bound that the budget allows. Under a cap it may raise `NoPolicy` or `NoPolicyYet`."""

    def bound(self, rows: Sequence[int], best: int | None, cut: int | None = None, opened: int = 0) -> int:
        """A lower bound on a state's total: its optimum, unless that reaches `cut` or the budget expires.

        `opened` counts the boxes that the state has used of a cap on depth. If no policy fits in the rest, the
        optimum is `scaled.infinite_total` or more.
        """

    def with_cap(self, cap: int) -> "Searcher":
        """The search under another cap on depth, which may share this one's set-up. This one must have a cap too."""


def open_searcher(problem: Problem, budget: Budget, without: frozenset[str] = frozenset()) -> Searcher:
    """The fastest searcher that is exact on this problem."""
    scaled = scale_problem(problem)
    try:
        from boxwise.exact.search.kernel import KernelSearcher
        from boxwise.exact.search.kernel_input import WIDE_BITS
    except ImportError:
        why = "the compiled kernel is not installed, so the search ran in Python; reinstall with a C++17 compiler"
    else:
        if unserved := problem.variants - _KERNEL_VARIANTS:
            why = f"the compiled kernel does not serve {as_flags(unserved)}, so the search ran in Python"
        elif scaled.infinite_total.bit_length() > WIDE_BITS:
            why = "the numbers need more than 128 bits, so the search ran on Python integers, which is slower"
        else:
            return KernelSearcher(problem, scaled, budget, without)
    from boxwise.exact.search.fallback import PythonSearcher

    return PythonSearcher(problem, scaled, budget, without, why)
