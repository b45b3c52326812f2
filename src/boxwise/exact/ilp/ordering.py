"""The fixed-order optimum of `cover` and `threshold` as an integer programme. See models/ordering.md."""

from itertools import permutations

from boxwise.exact.ilp.model import Model, Programme, check_size
from boxwise.exact.ilp.orders import completed, order_details, paths_of
from boxwise.model.budget import Budget
from boxwise.model.errors import NotApplicable
from boxwise.model.growth import State, grow_policy
from boxwise.model.policy import Policy
from boxwise.model.problem import Problem
from boxwise.model.scaling import scale_problem
from boxwise.model.solution import Solution
from boxwise.model.variants import refuse_variants

_Sort = tuple[int, bool]


def ordering_programme(problem: Problem, budget: Budget | None = None) -> Programme:
    """The programme, of O(m n²) nonzeros for m scenarios and n boxes, and O(m² n²) for `threshold`."""
    if problem.stopping.pays_value or problem.stopping.seeks_answer:
        raise NotApplicable(
            f"the fixed-order integer programme serves cover and threshold, not {problem.kind}; use --method search"
        )
    refuse_variants(problem.variants, "the fixed-order integer programme")
    height, width = problem.codes.shape
    sorts = min(width, 2 * len(set(problem.costs)))
    nonzeros = 3 * width**2 + height * width * (width + 3 * sorts + 4)
    if problem.stopping.gives_up:
        nonzeros += height**2 * width * (width + 2)
    check_size(height, width, 2 * width**2 + height * width * (sorts + 1), nonzeros)
    builder = _Builder(problem, Model(budget))
    unit = builder.scaled.scale * builder.scaled.mass
    title = f"the fixed-order optimum of {problem.kind}"
    return Programme("ordering", title, builder.model, unit, builder.encode, builder.decode)


class _Builder:
    """`places[t][b]` is 1 if box b is at place t, and `quits[s][t]` if s has given up before that place's box.

    `pays[s][t][sort]` is 1 if s opens a box of that sort at place t, and `earlier[t][b]` if b is at a place before t.
    """

    def __init__(self, problem: Problem, model: Model) -> None:
        self.problem, self.model, self.scaled = problem, model, scale_problem(problem)
        self.codes: list[list[int]] = problem.codes.tolist()
        self.boxes = range(len(problem.boxes))
        self.places = [[model.variable(f"place_t{t}_b{b}") for b in self.boxes] for t in self.boxes]
        for index in self.boxes:
            model.require(f"filled_t{index}", self.places[index], "=", plus=1)
            model.require(f"once_b{index}", [place[index] for place in self.places], "=", plus=1)
        self.pays: list[list[dict[_Sort, int]]] = [[] for _ in self.codes]
        self.earlier: list[list[int]] = [[]]
        self.quits = [self._walk(s) for s in range(len(self.codes))]
        if problem.stopping.gives_up:
            self._quit_alike()

    def _sort(self, s: int, b: int) -> _Sort:
        """To one scenario, boxes differ only in their cost and in whether they cover it."""
        return self.scaled.costs[b], self.codes[s][b] < self.problem.covering

    def _walk(self, s: int) -> list[int]:
        """A scenario pays for the box at each place until it is covered or gives up."""
        model, mass, price = self.model, self.problem.masses[s], self.scaled.start_price
        sorts: dict[_Sort, list[int]] = {}
        for b in self.boxes:
            sorts.setdefault(self._sort(s, b), []).append(b)
        misses = sum(code >= self.problem.covering for code in self.codes[s])
        going, quits = list[int](), list[int]()
        for t in range(len(self.boxes) + 1):
            pays = {}
            for (cost, covers), boxes in sorts.items():
                if t < misses + covers:
                    name = f"s{s}_t{t}_b{boxes[0]}"
                    pay = model.variable(f"pay_{name}", mass * cost, integer=False)
                    model.require(f"there_{name}", [pay], "<=", [self.places[t][b] for b in boxes])
                    pays[cost, covers] = pay
            self.pays[s].append(pays)
            if price is not None:
                quits.append(model.variable(f"quit_s{s}_t{t}", mass * price * (t == len(self.boxes))))
            model.require(
                f"act_s{s}_t{t}", [*pays.values(), *quits[t:]], "=", going + quits[t - 1 : t], plus=int(t == 0)
            )
            if t and quits:
                model.require(f"gone_s{s}_t{t}", [quits[t - 1]], "<=", [quits[t]])
            going = [pay for (_, covers), pay in pays.items() if not covers]
        return quits

    def _quit_alike(self) -> None:
        """Non-anticipativity: if one scenario has given up, so has each that no earlier box tells from it."""
        model, covering, earlier = self.model, self.problem.covering, self.earlier
        for t in self.boxes[1:]:
            earlier.append([model.variable(f"before_t{t}_b{b}", integer=False) for b in self.boxes])
            for b in self.boxes:
                sources = [self.places[t - 1][b], *earlier[t - 1][b : b + 1]]
                model.require(f"so_far_t{t}_b{b}", [earlier[t][b]], "=", sources)
        for s, r in permutations(range(len(self.codes)), 2):
            telling = [b for b in self.boxes if covering <= self.codes[s][b] != self.codes[r][b]]
            for t in self.boxes[: len(self.boxes) - len(telling) + 1]:  # later, some telling box is surely open
                excuses = [earlier[t][b] for b in telling if t]
                model.require(f"alike_s{s}_s{r}_t{t}", [self.quits[s][t]], "<=", [self.quits[r][t], *excuses])

    def encode(self, policy: Policy) -> dict[int, int]:
        """Place the boxes as the policy opens them. A scenario that it leaves uncovered gives up where it stops."""
        paths = paths_of(self.problem, policy)
        order = completed(self.problem, max(paths, key=len))
        ones = [place[b] for place, b in zip(self.places, order, strict=True)]
        ones += [earlier[b] for t, earlier in enumerate(self.earlier) for b in order[:t]]
        for s, path in enumerate(paths):
            ones += [self.pays[s][t][self._sort(s, b)] for t, b in enumerate(path)]
            if all(self.codes[s][b] >= self.problem.covering for b in path):
                ones += self.quits[s][len(path) :]
        return dict.fromkeys(ones, 1)

    def decode(self, chosen: set[int]) -> Solution:
        """Follow the order, and give up where the first scenario that is left does."""
        placed = [b for place in self.places for b in self.boxes if place[b] in chosen]
        order, used = completed(self.problem, placed), 0

        def choose(state: State) -> int | None:
            nonlocal used
            t = len(state.opened)
            if t == len(order) or chosen.intersection(self.quits[state.rows[0]][t : t + 1]):
                return None
            used = max(used, t + 1)
            return order[t]

        policy = grow_policy(self.problem, choose)
        return Solution(policy, details=order_details(self.problem, order, used))
