"""Deliberately bad policies, and a policy's boxes in one scenario."""

import math
import random

from boxwise import evaluate, solve
from boxwise.core.growth import grow_with_memory


def random_policy(problem, seed):
    """Opens boxes at random, stops at random where it may, and may go on after stopping became free."""
    r = random.Random(seed)
    eagerness = r.choice([0.05, 0.3, 0.9])

    def step(state, _):
        closed = [box for box in range(len(problem.boxes)) if box not in state.opened]
        if not closed or (state.best < math.inf and r.random() < (0.8 if state.best == 0 else eagerness)):
            return None
        return r.choice(closed), None

    return grow_with_memory(problem, step, None)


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
