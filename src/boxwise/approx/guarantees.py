"""The ratio that each method guarantees on an instance, or None where its assumptions do not hold."""

import math
from fractions import Fraction

import numpy as np

from boxwise.model.problem import Problem
from boxwise.registry.options import DEFAULT_PRECISION


def set_cover_greedy(problem: Problem) -> float:
    """Giving up at a fixed point of the order costs at most twice the best adaptive way to give up."""
    return 8.0 if problem.stopping.gives_up else 4.0


def tree_greedy(problem: Problem) -> float | None:
    """12·log m/log OPT, with the least depth that the widest test allows standing in for OPT."""
    count = len(problem.masses)
    if not problem.is_uniform or len(set(problem.costs)) > 1 or count < (ways := _ways(problem)) ** 2 or ways < 2:
        return None
    return 12 * math.log(count) / math.log(math.log(count, ways))


def pair_splitting(problem: Problem) -> float | None:
    return 1 + math.log(len(problem.masses)) if problem.is_uniform and _ways(problem) <= 2 else None


def cost_sensitive(problem: Problem) -> float:
    return max(1.0, 12 * (math.log(sum(problem.masses)) - math.log(min(problem.masses))))


def elimination(problem: Problem) -> float:
    return 8 * (1 + math.log(len(problem.masses)))


def ec2(problem: Problem) -> float:
    return 4 * (1 + 2 * (math.log(sum(problem.masses)) - math.log(min(problem.masses))))


def cover_to_identify(problem: Problem) -> float:
    return 1 + elimination(problem)


def weitzman_partial(_: Problem) -> float:
    return 4.428


def weitzman_full(_: Problem) -> float:
    return 3 + 2 * math.sqrt(2)


def phases_ratio(alpha: float, precision: Fraction = DEFAULT_PRECISION) -> float:
    """What Algorithm 1 guarantees with an α-approximate oracle. docs/proofs/constants.md has the proof."""
    overlap = 1 + math.floor(math.log(10 * alpha, 5) + 1e-12)
    return (25 + 20 * overlap) * alpha * float(1 + precision)


def uniform_phases_ratio(alpha: float, precision: Fraction = DEFAULT_PRECISION) -> float:
    """What Algorithm 2 guarantees with an α-approximate oracle. A phase leaves at most 7/25 of the mass."""
    kappa = 400 * alpha / 9
    overlap = 1 + math.floor(math.log(kappa, 25 / 7) + 1e-12)
    return 2 * kappa * (25 / 18 + overlap) * float(1 + precision)


def phases_set_cover(_: Problem) -> float:
    return phases_ratio(8)


def _ways(problem: Problem) -> int:
    """The most outcomes that one test has."""
    ordered = np.sort(problem.codes, axis=0)
    return 1 + int((ordered[1:] != ordered[:-1]).sum(axis=0).max())
