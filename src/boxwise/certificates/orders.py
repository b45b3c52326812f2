"""The proof of a lower bound on every fixed order, for all problems but `cover`."""

from collections import defaultdict
from typing import Final

from boxwise.certificates.checker.bounds import Bounds
from boxwise.certificates.checker.orders import ORDERS, GroupTree, OrderRules, Prefix
from boxwise.certificates.checker.reading import encoded
from boxwise.certificates.compact import checker_table
from boxwise.certificates.proving import Prover, Stream
from boxwise.exact.search.min_sum import has_feedback
from boxwise.model.budget import Budget
from boxwise.model.problem import Problem
from boxwise.model.scaling import Scaled, scale_problem

_BOUND: Final = encoded(0, 0)
_BRANCH: Final = encoded(1, 0)
_BYTES_A_PREFIX: Final = 400


def open_order_prover(problem: Problem, budget: Budget, stream: Stream) -> Prover:
    """A prover whose totals are those of `scale_problem(problem)`."""
    try:
        from boxwise.exact.fixed_order.kernel import fits_kernel
        from boxwise.exact.search.kernel import KernelSearcher
    except ImportError:
        return PlainOrderProver(problem, budget, stream)
    if not fits_kernel(scaled := scale_problem(problem)):
        return PlainOrderProver(problem, budget, stream)
    if problem.stopping.gives_up and not has_feedback(problem):
        # Every policy is then one order, and the adaptive proof has the stronger bounds.
        searcher = KernelSearcher(problem, scaled, budget, frozenset())
        return searcher.open_prover(stream.write, stream.lists_rows, budget.memory_bytes // 2)
    return _KernelOrderProver(problem, scaled, budget, stream)


class _KernelOrderProver:
    """One pass of the kernel's search, which keeps every prefix whose bound is below the target."""

    def __init__(self, problem: Problem, scaled: Scaled, budget: Budget, stream: Stream) -> None:
        from boxwise.exact.search.kernel_input import kernel_input

        self.steps = 0
        self._input, self._budget, self._write = kernel_input(problem, scaled), budget, stream.write
        width = len(problem.boxes)
        self._cap = width if problem.depth_cap is None else min(problem.depth_cap, width)

    def prove(self, target: int) -> int:
        from boxwise.exact.search import _kernel

        budget = self._budget
        low, rulings, count, out_of_memory = _kernel.prove_orders(
            self._input, target, self._cap, budget.memory_bytes, lambda *_: budget.expired()
        )
        if out_of_memory:
            budget.stopped_by = "memory limit"
        if low:
            self._write(encoded(ORDERS, low, count) + rulings)
            self.steps += count
        return low


class PlainOrderProver:
    """The same pass by the checker's own rules, for where the kernel cannot run."""

    def __init__(self, problem: Problem, budget: Budget, stream: Stream) -> None:
        self.steps = 0
        self._budget, self._write = budget, stream.write
        table = checker_table(problem)
        table.merge_labels(without_feedback=False)
        self._rules = OrderRules(Bounds(table))

    def prove(self, target: int) -> int:
        """See `Prover`."""
        rulings: dict[Prefix, bytes] = {}
        layer: list[Prefix] = [()]
        while layer:
            families = defaultdict(list)
            for prefix in layer:
                if _BYTES_A_PREFIX * (len(rulings) + len(layer)) > self._budget.memory_bytes:
                    self._budget.stopped_by = "memory limit"
                if self._budget.expired():
                    return 0
                tree, rulings[prefix] = GroupTree(self._rules, prefix), _BOUND
                if not tree.reaches(target):
                    families[frozenset(prefix)].append((tree.worth.low, prefix))
            kept = [prefix for family in families.values() for prefix in self._unbeaten(sorted(family), rulings)]
            if self._budget.expired() or any(map(self._rules.is_whole, kept)):  # a whole one is below the target
                return 0
            boxes = range(len(self._rules.table.costs))
            layer = [(*prefix, box) for prefix in kept for box in boxes if box not in prefix]
        self._write(encoded(ORDERS, target, len(rulings)) + b"".join(rulings[prefix] for prefix in sorted(rulings)))
        self.steps += len(rulings)
        return target

    def _unbeaten(self, family: list[tuple[int, Prefix]], rulings: dict[Prefix, bytes]) -> list[Prefix]:
        """Give each prefix of one set of boxes a rival, or let it branch."""
        kept: list[GroupTree] = []
        for _, prefix in family:
            if self._budget.expired():
                break
            if rival := next((tree.prefix for tree in kept if tree.beats(prefix)), None):
                rulings[prefix] = encoded(0, len(rival), *rival)
            else:
                rulings[prefix] = _BRANCH
                kept.append(GroupTree(self._rules, prefix))
        return [tree.prefix for tree in kept]
