"""The reductions as methods, and the paper's pipelines composed of them.

An oracle is a method's name or a function from a problem to a policy. `details` name it, and hold the
`guaranteed_ratio` against the adaptive optimum where the oracle's own is known.
"""

from collections.abc import Callable
from typing import Any

from boxwise.approx.guarantees import PRECISION, phases_ratio, uniform_phases_ratio
from boxwise.approx.oracles import Oracle, OracleChoice, reported
from boxwise.model.budget import Budget
from boxwise.model.numbers import Number
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.reductions.cover_to_identify import CoverToIdentify
from boxwise.reductions.cover_to_pandora import CoverToPandora
from boxwise.reductions.final_boxes import FinalBoxes
from boxwise.reductions.identify_to_cover import IdentifyToCover
from boxwise.reductions.phases import run_phases
from boxwise.reductions.reduction import Reduction
from boxwise.reductions.threshold_to_cover import ThresholdToCover
from boxwise.registry.method import Method


def cover_via_pandora(problem: Problem, budget: Budget, oracle: OracleChoice = "phases") -> Solution:
    """Claim 4.1: α for an α-approximate `pandora` oracle."""
    return _one_step(CoverToPandora(problem), Oracle(oracle, budget))


def threshold_via_cover(problem: Problem, budget: Budget, oracle: OracleChoice = "ranking") -> Solution:
    """Claim 4.3: 3α for an α-approximate `cover` oracle."""
    return _one_step(ThresholdToCover(problem), Oracle(oracle, budget))


def cover_via_identify(problem: Problem, budget: Budget, oracle: OracleChoice = "elimination") -> Solution:
    """Claim 5.1: 1 + α for an α-approximate `identify` oracle."""
    return _one_step(CoverToIdentify(problem), Oracle(oracle, budget))


def identify_via_cover(problem: Problem, budget: Budget, oracle: OracleChoice = "ranking") -> Solution:
    """Theorem 5.2 and Corollary E.2: 6α for an α-approximate `cover` oracle and equal weights."""
    return _one_step(IdentifyToCover(problem), Oracle(oracle, budget))


def final_boxes(problem: Problem, budget: Budget, oracle: OracleChoice = "ranking") -> Solution:
    """Theorem A.1: 2α for an α-approximate `threshold` oracle. With `ranking` it is Corollary 3.3: O(log m)."""
    return _one_step(FinalBoxes(problem), Oracle(oracle, budget))


def phases(
    problem: Problem, budget: Budget, oracle: OracleChoice = "ranking", precision: Number = PRECISION
) -> Solution:
    """Lemma 4.5: O(α·log α) for an α-approximate `threshold` oracle."""
    return _in_phases(problem, Oracle(oracle, budget), precision, uniform=False)


def uniform_phases(
    problem: Problem, budget: Budget, oracle: OracleChoice = "ranking", precision: Number = PRECISION
) -> Solution:
    """Lemma 4.4: O(α·log α) for an oracle that is α-approximate on uniform `threshold`."""
    return _in_phases(problem, Oracle(oracle, budget), precision, uniform=True)


def phases_set_cover(problem: Problem, budget: Budget, precision: Number = PRECISION) -> Solution:
    """Corollary 3.4: a fixed order within a constant of the best fixed order."""
    return phases(problem, budget, "set-cover-greedy", precision)


def pipeline_greedy(
    problem: Problem, budget: Budget, oracle: OracleChoice = "tree-greedy", precision: Number = PRECISION
) -> Solution:
    """Theorem 4.2 with Claim 5.1: O(α·log α) for an α-approximate uniform tree; by default Corollary 3.1's greedy."""
    return _in_phases(problem, _down_to_tree(Oracle(oracle, budget)), precision, uniform=True)


def pipeline_subexponential(problem: Problem, budget: Budget, precision: Number = PRECISION, **tree: Any) -> Solution:
    """Corollary 3.1 with the subexponential tree, which takes the options `tree`."""
    return _in_phases(problem, _down_to_tree(Oracle("subexponential", budget, **tree)), precision, uniform=True)


def _down_to_tree(tree: Oracle) -> Oracle:
    """A `threshold` oracle from an `identify` oracle, by Claims 4.3 and 5.1."""
    tree.require("identify")

    def solve_threshold(problem: Problem) -> Policy:
        return ThresholdToCover(problem).through(lambda cover: CoverToIdentify(cover).through(tree))

    return Oracle(Method(tree.method.name, ("threshold",), solve_threshold), tree.budget)


def _one_step(reduction: Reduction, oracle: Oracle) -> Solution:
    policy, built = reduction.through(oracle), reduction.instance
    details = {
        "oracle": oracle.method.name,
        "instance": {"problem": built.kind, "scenarios": len(built.masses), "boxes": len(built.boxes)},
        "guaranteed_ratio": _guarantee(reduction.ratio, oracle.ratio(built)),
    }
    return reported(policy, details, oracle.budget)


def _in_phases(problem: Problem, oracle: Oracle, precision: Number, uniform: bool) -> Solution:
    run = run_phases(problem, oracle, uniform=uniform, precision=precision)
    ratio = uniform_phases_ratio if uniform else phases_ratio
    details = {
        "oracle": oracle.method.name,
        "precision": run.precision,
        "phases": run.summary(),
        "guaranteed_ratio": _guarantee(lambda alpha: ratio(alpha, run.precision), oracle.ratio()),
    }
    return reported(run.policy, details, oracle.budget)


def _guarantee(ratio: Callable[[float], float | None], alpha: float | None) -> float | None:
    return None if alpha is None else ratio(alpha)
