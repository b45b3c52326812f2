"""The exact methods, by name."""

from boxwise.core.fields import KINDS
from boxwise.core.method import Method

METHODS = (
    Method(
        "search",
        KINDS,
        "boxwise.exact.search:search",
        "branch and bound on the compiled kernel",
        "optimal",
        exact=True,
        options=("budget", "without"),
        run_mixture="boxwise.exact.mixture:search_mixture",
        run_fixed_order="boxwise.exact.fixed_order:search_fixed_order",
    ),
    Method(
        "reference",
        KINDS,
        "boxwise.exact.reference:reference",
        "the plain memoized recursion, short enough to check by eye",
        "optimal",
        exact=True,
        options=("budget",),
    ),
    Method(
        "ilp",
        KINDS,
        "boxwise.ilp.solving:solve_adaptive",
        "an integer programme, which shares nothing with the search",
        "optimal",
        exact=True,
        options=("budget", "solver"),
        run_fixed_order="boxwise.ilp.solving:solve_fixed_order",
    ),
)
