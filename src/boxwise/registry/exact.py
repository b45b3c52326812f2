"""The exact methods, by name."""

from boxwise.model.kinds import KINDS
from boxwise.model.variants import CLASSES, MAX_DEPTH, OPTIONAL_INSPECTION, VARIANTS
from boxwise.registry.method import Method

# The reference only asks the kind what stopping costs. The others have bounds and formulations of their own.
_FORMULATED = ("pandora", "threshold", "cover", "identify")

METHODS = (
    Method(
        "search",
        _FORMULATED,
        "boxwise.exact.search.solving:search",
        "branch and bound on the compiled kernel",
        "optimal",
        exact=True,
        variants=VARIANTS,
        options=("budget", "without"),
        run_mixture="boxwise.exact.mixture.solving:search_mixture",
        run_fixed_order="boxwise.exact.fixed_order.solving:search_fixed_order",
    ),
    Method(
        "reference",
        KINDS,
        "boxwise.exact.reference:reference",
        "the plain memoized recursion, short enough to check by eye",
        "optimal",
        exact=True,
        variants=VARIANTS,
        options=("budget",),
    ),
    Method(
        "ilp",
        _FORMULATED,
        "boxwise.exact.ilp.solving:solve_adaptive",
        "an integer programme, which shares nothing with the search",
        "optimal",
        exact=True,
        variants=(CLASSES, MAX_DEPTH, OPTIONAL_INSPECTION),
        options=("budget", "solver", "formulation"),
        starts_greedy=True,
        run_fixed_order="boxwise.exact.ilp.solving:solve_fixed_order",
    ),
)
