"""`--method search` on a table, with a checkpoint, a policy to start from, or a cluster."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from boxwise.exact.search.keeper import Keeper
from boxwise.exact.search.min_sum import suits_min_sum
from boxwise.exact.search.searcher import open_searcher
from boxwise.exact.search.solving import search
from boxwise.model.budget import Budget
from boxwise.model.errors import InputError, NotApplicable
from boxwise.model.problem import Problem
from boxwise.model.solution import Solution
from boxwise.registry.rules import parse_without


@dataclass(frozen=True)
class Cluster:
    """A scheduler's address, and the limits that the user gave, which hold for each worker too."""

    address: str
    memory_limit: float | None
    threads: int | None


def search_long(
    problem: Problem, budget: Budget, keeper: Keeper, without: str | Iterable[str] | None = None
) -> Solution:
    """Only the kernel's search on states has a memo to keep. Any other search runs as it would alone."""
    if problem.choices or (not parse_without(without) and suits_min_sum(problem, budget, adaptive=True)):
        keeper.note_no_memo()
        return search(problem, budget, without)
    searcher = open_searcher(problem, budget, parse_without(without))
    if (solve_long := getattr(searcher, "solve_long", None)) is None:
        keeper.note_no_memo()
        return searcher.solve()
    solution: Solution = solve_long(keeper)
    return solution


def search_on_cluster(
    problem: Problem, budget: Budget, keeper: Keeper, cluster: Cluster, without: str | Iterable[str] | None = None
) -> Solution:
    """The kernel's search, with the proof of each cut done by the cluster's workers."""
    if problem.choices:
        raise NotApplicable("--scheduler does not serve uncertain cells")
    if "memo" in (off := parse_without(without)):
        raise InputError("--scheduler needs the rule `memo`, which holds the workers' answers")
    if (solve_long := getattr(open_searcher(problem, budget, off), "solve_long", None)) is None:
        raise NotApplicable("--scheduler needs the compiled kernel, and numbers that fit its 128 bits")

    from boxwise.exact.search.cluster.client import Client
    from boxwise.exact.search.cluster.worker import Setting
    from boxwise.parallel.cluster import open_cluster

    with open_cluster(cluster.address) as pool:
        client = Client(pool, Setting(problem, off, cluster.memory_limit, cluster.threads or 1))
        solution: Solution = solve_long(keeper, client)
    details = {**solution.details, "states": solution.details["states"] + client.states, **client.details()}
    return replace(solution, details=details, notices=(*solution.notices, *client.notices))
