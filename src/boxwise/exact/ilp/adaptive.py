"""The fully adaptive optimum as an integer programme: who opens what at which step. See models/adaptive.md."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Final

from boxwise.exact.ilp.model import Model, Programme, check_size
from boxwise.model.budget import Budget
from boxwise.model.errors import NoPolicy
from boxwise.model.evaluation.judge import box_numbers
from boxwise.model.growth import State, grow_policy, root_state
from boxwise.model.numbers import INF
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.scaling import scale_problem
from boxwise.model.solution import Solution

_STOP: Final = -1
_TAKE: Final = -2  # less a box's number: stop, and take that box whether or not it is open


def adaptive_programme(problem: Problem, budget: Budget | None = None) -> Programme:
    """The exact programme for any of the four problems: O(m² n min(m, n)) nonzeros for m scenarios and n boxes."""
    height, width = problem.codes.shape
    steps = min(width, height - problem.stopping.seeks_answer)
    steps = steps if problem.depth_cap is None else min(steps, problem.depth_cap)
    if not steps and problem.stop_price(root_state(problem).rows, problem.start_price) == INF:
        raise NoPolicy(0)
    variables = height * (height + 1) // 2 * (steps + 1) * (width + (width if problem.stopping.takes_unopened else 1))
    check_size(height, width, variables, 6 * variables)
    builder = _Builder(problem, steps, Model(budget))
    unit = builder.scaled.scale * builder.scaled.mass
    title = f"the fully adaptive optimum of {problem.kind}"
    return Programme("adaptive", title, builder.model, unit, builder.encode, builder.decode)


class _Builder:
    """`acts[s][t]` maps each action open to scenario s at step t, a box, `_STOP` or a take, to its variable.

    `both[s, r, t]` does so for a pair that still looks alike. `kept[s, b]` is 1 if s stops and pays the value of b,
    and `tests[t]` counts the tests at depth t.
    """

    def __init__(self, problem: Problem, steps: int, model: Model) -> None:
        self.problem, self.kind, self.steps, self.model = problem, problem.stopping, steps, model
        self.scaled = scaled = scale_problem(problem)
        self.codes: list[list[int]] = problem.codes.tolist()
        self.scenarios, self.boxes = range(len(self.codes)), range(len(problem.boxes))
        # Outcomes below this code end the search: no further box could repay its cost.
        self.ending = problem.covering
        self.pays_seen = self.kind.pays_value and not self.kind.takes_unopened
        if self.pays_seen:
            enough = min(scaled.costs) + (scaled.prices[0] or 0)
            self.ending = sum(price is not None and price <= enough for price in scaled.prices)
        self.both: dict[tuple[int, int, int], dict[int, int]] = {}
        self.kept: dict[tuple[int, int], int] = {}
        self.tests: dict[int, int] = {}
        first = self._first_step()
        self.acts = [[first, *(self._step(s, t) for t in range(1, steps + 1))] for s in self.scenarios]
        for s in self.scenarios:
            self._walk(s)
        for s, r in combinations(self.scenarios, 2):
            self._act_alike(s, r)
        if "huffman" in self.kind.bounds:
            self._count_nodes()

    def _goes_on(self, s: int, action: int) -> bool:
        return action >= 0 and self.codes[s][action] >= self.ending

    def _cost(self, s: int, action: int) -> int:
        """What the action costs a scenario, times its mass. A box that ends the search brings its price along."""
        if action == _STOP:
            return self.problem.masses[s] * (self.scaled.start_price or 0)
        if action <= _TAKE:
            return self.problem.masses[s] * (self.scaled.prices[self.codes[s][_TAKE - action]] or 0)
        price = 0 if self._goes_on(s, action) else self.scaled.prices[self.codes[s][action]] or 0
        return self.problem.masses[s] * (self.scaled.costs[action] + price)

    def _first_step(self) -> dict[int, int]:
        """Nothing was seen yet, so all scenarios share these variables."""
        actions = [*self.boxes] if self.steps else []
        if self.kind.takes_unopened or root_state(self.problem).best < INF:
            actions += self._stops(self.scenarios)
        acts = {
            action: self.model.variable(f"first_{_name(action)}", sum(self._cost(s, action) for s in self.scenarios))
            for action in actions
        }
        self.model.require("start", acts.values(), "=", plus=1)
        return acts

    def _step(self, s: int, t: int) -> dict[int, int]:
        actions = [*self.boxes] if t < self.steps else []
        if self.kind.mark is None:  # with a mark, only seeing it ends the search
            actions += self._stops([s])
        elif t + 1 == self.steps:
            actions = [box for box in actions if not self._goes_on(s, box)]
        return {a: self.model.variable(f"act_s{s}_t{t}_{_name(a)}", self._cost(s, a)) for a in actions}

    def _stops(self, scenarios: Sequence[int]) -> list[int]:
        """The ways in which these scenarios can stop together."""
        if not self.kind.takes_unopened:
            return [_STOP]
        finite = (b for b in self.boxes if all(self.scaled.prices[self.codes[s][b]] is not None for s in scenarios))
        return [_TAKE - b for b in finite]

    def _walk(self, s: int) -> None:
        """A scenario acts once a step until it stops or its search ends, and opens no box twice."""
        model, acts = self.model, self.acts[s]
        for t in range(1, self.steps + 1):
            going = [x for action, x in acts[t - 1].items() if self._goes_on(s, action)]
            model.require(f"walk_s{s}_t{t}", acts[t].values(), "=", going)
        takes = []
        for b in self.boxes:
            if not self._goes_on(s, b):
                continue
            if len(opens := [step[b] for step in acts if b in step]) > 1:
                model.require(f"once_s{s}_b{b}", opens, "<=", plus=1)
            if self.pays_seen and (price := self.scaled.prices[self.codes[s][b]]) is not None:
                takes.append(model.variable(f"take_s{s}_b{b}", self.problem.masses[s] * price, integer=False))
                self.kept[s, b] = takes[-1]
                model.require(f"seen_s{s}_b{b}", takes[-1:], "<=", opens)
        if self.pays_seen:
            model.require(f"pay_s{s}", takes, "=", [step[_STOP] for step in acts[1:]])

    def _act_alike(self, s: int, r: int) -> None:
        """Non-anticipativity: while no opened box has told two scenarios apart, both take the same action."""
        model, answers = self.model, self.problem.answers
        may_stop = answers is None or answers[s] == answers[r]
        alike = {b for b in self.boxes if self.codes[s][b] == self.codes[r][b] and self._goes_on(s, b)}
        both = self.acts[s][0]
        for t in range(1, min(self.steps, len(alike)) + 1):
            together = [z for action, z in both.items() if action in alike]
            both = self.both[s, r, t] = {}
            for action in self.acts[s][t]:
                used_up = t == len(alike) and action in alike
                if action in self.acts[r][t] and (may_stop or action != _STOP) and not used_up:
                    name = f"s{s}_s{r}_t{t}_{_name(action)}"
                    both[action] = model.variable(f"both_{name}", integer=False)
                    model.require(f"one_{name}", [both[action]], "<=", [self.acts[s][t][action]])
                    model.require(f"other_{name}", [both[action]], "<=", [self.acts[r][t][action]])
            model.require(f"alike_s{s}_s{r}_t{t}", both.values(), "=", together)

    def _count_nodes(self) -> None:
        """A tree has room for only so many leaves near its root, which no constraint on pairs can know."""
        degree = max(len(set(column)) for column in zip(*self.codes, strict=True))
        nodes = list(self.acts[0][0].values())
        for t in range(1, self.steps + 1):
            if t < self.steps:
                self.tests[t] = self.model.variable(f"nodes_t{t}", upper=len(self.codes) // 2)
            deeper = [self.tests[t]] if t in self.tests else []
            leaves = [acts[t][_STOP] for acts in self.acts]
            self.model.require(f"room_t{t}", deeper + leaves, "<=", nodes, times=degree)
            nodes = deeper

    def encode(self, policy: Policy) -> dict[int, int]:
        """Take the policy's actions."""
        ones, tests = list[int](), Counter[int]()
        for rows, opened, action in self._moves(policy):
            t = len(opened)
            ones += [self.acts[s][t][action] for s in rows]
            if t:
                ones += [self.both[s, r, t][action] for s, r in combinations(rows, 2)]
            if action == _STOP and self.pays_seen:
                ones += [self.kept[s, min(opened, key=self.codes[s].__getitem__)] for s in rows]
            if action >= 0 and t in self.tests:
                tests[self.tests[t]] += 1
        return dict.fromkeys(ones, 1) | tests

    def _moves(self, policy: Policy) -> Iterator[tuple[list[int], list[int], int]]:
        """Each state's scenarios, opened boxes and action, once the policy is changed to fit in the steps.

        It stops after a box that ends the search. It puts off a box that tells nothing, and opens it only to keep it.
        """
        boxes = box_numbers(self.problem.boxes, policy)
        pending = [(list(self.scenarios), 0, list[int](), list[int]())]
        while pending:
            rows, at, opened, put_off = pending.pop()
            shown = self.codes[rows[0]]
            if (box := boxes[at]) is None:
                if self.pays_seen and (best := min(opened + put_off, key=shown.__getitem__)) in put_off:
                    yield rows, opened, best
                    opened = [*opened, best]
                yield rows, opened, min(self._stops(rows), key=lambda stop: sum(self._cost(s, stop) for s in rows))
                continue
            parts: dict[int, list[int]] = {}
            for s in rows:
                parts.setdefault(self.codes[s][box], []).append(s)
            if len(parts) == 1 and self._goes_on(rows[0], box):
                put_off = [*put_off, box]
            else:
                yield rows, opened, box
                opened = [*opened, box]
            for code, part in parts.items():
                if self._goes_on(part[0], box):
                    pending.append((part, policy.nodes[at].next[self.problem.labels[code]], opened, put_off))

    def decode(self, chosen: set[int]) -> Solution:
        """Follow the solution: in each state, do what the first scenario that is left does."""

        def choose(state: State) -> int | None:
            acts = self.acts[state.rows[0]][len(state.opened)]
            return next((action for action, x in acts.items() if x in chosen and action >= 0), None)

        return Solution(grow_policy(self.problem, choose))


def _name(action: int) -> str:
    return f"b{action}" if action >= 0 else "stop" if action == _STOP else f"take_b{_TAKE - action}"
