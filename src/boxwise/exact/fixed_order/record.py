"""The best order and the best bound that a fixed-order search has so far."""

from boxwise.exact.fixed_order.stopping import WholeTable
from boxwise.model.budget import Budget

_REPORT_SECONDS = 0.2


class Record:
    """Every order that starts with `prefix` costs at most `total`, and no order costs less than `bound`."""

    def __init__(self, table: WholeTable, budget: Budget) -> None:
        self.prefix: list[int] = []
        self.total = table.start_price * table.scaled.mass
        self.bound = 0
        self.states = 0
        self.reserve = 0.0  # seconds kept back for building the policy
        self.table, self.budget = table, budget
        self.unreached = table.forbidden * table.scaled.mass
        self._reported = 0.0

    @property
    def proved(self) -> bool:
        """Whether the best order is optimal."""
        return self.bound == self.total

    def offer(self, total: int, prefix: list[int]) -> None:
        """Keep the prefix if it is the best yet."""
        if total < self.total:
            self.total, self.prefix = int(total), prefix

    def prove(self, bound: int) -> None:
        """Every order costs at least this, unless it is no better than the best."""
        self.bound = max(self.bound, min(int(bound), self.total))

    def expired(self) -> bool:
        """Report progress now and then, and say whether to stop."""
        if (now := self.budget.elapsed()) > self._reported + _REPORT_SECONDS:
            self._reported, expectation = now, self.table.scaled.expectation
            cost = expectation(self.total) if self.total < self.unreached else None
            self.budget.report(cost, expectation(self.bound), self.states)
        if self.budget.remaining() < self.reserve:
            self.budget.stopped_by = self.budget.stopped_by or "time limit"
        return self.budget.expired()
