"""The driver of the kernel's search for a fixed order."""

from boxwise.exact.fixed_order.record import Record
from boxwise.exact.search import _kernel
from boxwise.exact.search.kernel_input import WIDE_BITS, kernel_input
from boxwise.model.scaling import Scaled, cheapest_first


def fits_kernel(scaled: Scaled) -> bool:
    """Whether the kernel's integers hold the totals."""
    return scaled.infinite_total.bit_length() <= WIDE_BITS


def search_in_kernel(record: Record, off: frozenset[str]) -> None:
    """Fill the record until it is proved or its budget ends."""
    table = record.table
    boxes = cheapest_first(table.scaled)
    places = {box: place for place, box in enumerate(boxes)}

    def watch(low: int, high: int, states: int) -> bool:
        if high >= 0:
            record.offer(high, [])  # its prefix comes with the report
        record.prove(low)
        record.states = states
        return record.expired()

    report = _kernel.search_orders(
        kernel_input(table.problem, table.scaled),
        guess=[places[box] for box in table.completed([])],
        cap=table.longest,
        memory_bytes=record.budget.memory_bytes,
        bound="bound" not in off,
        dominance="dominance" not in off,
        queue="queue" not in off,
        watch=watch,
    )
    if report["high"] >= 0:
        record.total, record.prefix = report["high"], [boxes[place] for place in report["prefix"]]
    record.prove(report["low"])
    record.states = report["states"]
    if report["out_of_memory"]:
        record.budget.stopped_by = "memory limit"
