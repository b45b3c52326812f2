"""Which caps on depth a mixture admits. Only one path of a policy is in doubt: that on which every box shows `inf`."""

from functools import reduce
from operator import or_

from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy, NoPolicyYet
from boxwise.model.mixture.mixture import Mixture
from boxwise.model.numbers import INF


def sure_boxes(mixture: Mixture, budget: Budget) -> list[int]:
    """Boxes of which one is sure to allow stopping, few enough for the cap. Raises `NoPolicy` or `NoPolicyYet`.

    It is a set cover: each component needs a box that is never `inf` in it. With optional inspection, the last
    box need not be opened.
    """
    if mixture.stopping.gives_up:
        return []
    cap = len(mixture.boxes) if mixture.depth_cap is None else mixture.depth_cap
    covers: dict[int, int] = {}  # for each set of components, the cheapest box that is finite in just those
    for box in sorted(range(len(mixture.boxes)), key=mixture.costs.__getitem__):
        code, counts = mixture.outcomes[box][-1]
        covers.setdefault(sum(1 << j for j, n in enumerate(counts) if not n or mixture.values[code] != INF), box)
    failed: set[tuple[int, int]] = set()
    pending = [(reduce(or_, covers), list[int]())]
    while pending:
        needed, chosen = pending.pop()
        if not needed:
            return chosen
        if (room := cap + mixture.optional_inspection - len(chosen)) == 0 or (needed, room) in failed:
            if pending and budget.expired():
                raise NoPolicyYet(cap, budget.stopped_by)
            continue
        failed.add((needed, room))
        if len(failed) * (200 + len(mixture.masses) // 7) > budget.memory_bytes:
            failed.clear()
        serving = sorted((mask for mask in covers if mask & needed & -needed), key=lambda m: (m & needed).bit_count())
        pending += [(needed & ~mask, [*chosen, covers[mask]]) for mask in serving]
    raise NoPolicy(cap)


def least_cap(mixture: Mixture, budget: Budget) -> int:
    """The smallest cap that admits a policy. The sure boxes are a fixed order, so it is the least for those too."""
    cap = 0
    while True:
        try:
            sure_boxes(mixture.with_max_depth(cap), budget)
        except NoPolicy:
            cap += 1
        else:
            return cap
