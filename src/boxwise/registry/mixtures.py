"""The approximations for mixtures, by name. docs/reference/methods.md describes each."""

from boxwise.registry.method import Method

_DP_OPTIONS = ("budget", "beta", "epsilon")

METHODS = (
    Method(
        "weitzman",
        ("pandora", "threshold"),
        None,
        "Weitzman's rule, for independent boxes",
        "optimal",
        exact=True,
        options=("budget",),
        run_mixture="boxwise.approx.mixture.independent:weitzman",
    ),
    Method(
        "mixture-dp",
        ("threshold",),
        None,
        "Theorem 6.1: gather evidence on the components and eliminate them",
        "1 + β",
        options=_DP_OPTIONS,
        run_mixture="boxwise.approx.mixture.dp:mixture_dp",
    ),
    Method(
        "mixture-phases",
        ("pandora",),
        None,
        "Corollary 6.1: phases of rising thresholds over the mixture DP",
        "O(1)",
        options=_DP_OPTIONS,
        run_mixture="boxwise.reductions.mixture_phases:mixture_phases",
    ),
)
