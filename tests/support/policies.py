"""Deliberately bad policies, and a policy's boxes in one scenario."""

from boxwise import evaluate, solve
from boxwise.auditing.policies import random_policy


def good_and_bad_policies(problem, seed):
    return [solve(problem, threads=1).policy, *(random_policy(problem, 3 * seed + k) for k in range(3))]


def optimum(problem):
    return solve(problem, threads=1).cost


def scenario_costs(problem, policy):
    return evaluate(problem, policy).scenario_costs


def routes(problem, policy):
    """For each scenario, the numbers of the boxes opened."""
    found = []
    for row in problem.codes.tolist():
        node, route = policy.nodes[0], []
        while node.box is not None:
            route.append(problem.boxes.index(node.box))
            node = policy.nodes[node.next[problem.labels[row[route[-1]]]]]
        found.append(route)
    return found
