"""`boxwise-certificate/1`, whose steps have rules of their own."""

import math
from collections import defaultdict
from collections.abc import Iterable
from fractions import Fraction
from typing import Any, NamedTuple

from .bounds import huffman
from .claims import Findings, verdict_on
from .instances import Instance
from .policies import read_policy, run_policy
from .reading import Reader, sealed
from .refusals import Rejected, Unreadable, require, shown, within
from .table import Table
from .texts import INF, exact, fields, is_index, listed, number
from .verdict import Verdict

FIRST_FORMAT = "boxwise-certificate/1"
OldState = tuple[tuple[int, ...], int]  # rows in the instance's own order, and a price, which may be INF


def check_first_version(document: Any, megabytes: float) -> Verdict:
    with within("", Unreadable):
        fields(
            document, "the certificate", "format instance policy cost lower_bound", "ceiling witness symmetries proof"
        )
        instance = Instance(document, has_variants=False)
        table = Table(Reader(sealed(instance.encoded_table()), megabytes))
        cost, low = number(document["cost"]), number(document["lower_bound"])
    costs = []
    for key in filter(document.__contains__, ("policy", "witness")):
        with within(f"{key}: "):
            nodes = read_policy(Reader(sealed(instance.encoded_policy(document[key])), megabytes), table)
            costs.append(table.expectation(run_policy(table, nodes).total))
            require(costs[0] == cost, f"it costs {exact(costs[0])}, not {exact(cost)}")
    with within("proof: "):
        proof = document.get("proof", [])
        proved = OldRules(instance, table).lower_bound(proof, document.get("symmetries", []))
        require(proved >= low, f"its steps give a lower bound of {exact(proved)}, not {exact(low)}")
    return verdict_on(table, Findings(len(proof), cost, (low, min(costs)), None))


class Move(NamedTuple):
    box: str
    cost: int
    children: list[OldState]  # those in which stopping is not free


class Reach(NamedTuple):
    """The most that the useful boxes can do in a state, and therefore in every state after it."""

    costs: list[int]  # ascending
    ways: int  # no box has more outcomes (for `identify`), or more after which stopping is not free
    improves: int  # no box lowers the price in more rows


class OldRules:
    def __init__(self, instance: Instance, table: Table) -> None:
        self.kind, self.boxes, self.costs, self.weights = table.kind, table.box_names, table.costs, instance.weights
        self.scale, self.weight_scale, self.unit = table.scale, instance.weight_scale, table.scale * table.mass
        self.prices = [table.price_of(label) for label in table.labels]
        starts = (instance.row_number[row] * len(self.costs) for row in range(len(self.weights)))
        self.cells = [table.cells[start : start + len(self.costs)].tolist() for start in starts]
        self.root = self.state(range(len(self.weights)), table.threshold if self.kind == "threshold" else INF)
        offers = (zip(self.costs, map(self.prices.__getitem__, row), strict=True) for row in self.cells)
        self.alone = [min([c + p for c, p in row if p < INF], default=INF) for row in offers]  # with foresight

    def whole(self, amount: Fraction) -> int:
        require(self.scale % amount.denominator == 0, "the price is none of this table's")
        return int(amount * self.scale)

    def state(self, rows: Iterable[int], price: int) -> OldState:
        rows = tuple(rows)
        return rows, 0 if self.kind == "identify" and len(rows) == 1 else price

    def moves(self, state: OldState) -> tuple[list[Move], Reach]:
        """Every box that can help. One that neither splits the rows nor lowers the price cannot, now or later."""
        (rows, price), identify = state, self.kind == "identify"
        columns: dict[tuple[int, ...], int] = {}
        for box, column in enumerate(zip(*(self.cells[row] for row in rows), strict=True)):
            columns.setdefault(column, box)
        moves, ways, improves = [], 0, 0
        for column, box in columns.items():
            parts = defaultdict(list)
            for row, outcome in zip(rows, column, strict=True):
                parts[outcome].append(row)
            improved = sum(len(part) for outcome, part in parts.items() if self.prices[outcome] < price)
            if len(parts) > 1 or improved:
                after = [self.state(part, min(price, self.prices[outcome])) for outcome, part in parts.items()]
                moves.append(Move(self.boxes[box], self.costs[box], [child for child in after if child[1]]))
                ways, improves = max(ways, len(after if identify else moves[-1].children)), max(improves, improved)
        return moves, Reach([move.cost for move in moves], ways, improves)

    def simple_bound(self, state: OldState, reach: Reach) -> int:
        """A lower bound on a state's total, from the reach of that state or of one before it."""
        rows, price = state
        if price == 0:
            return 0
        if len(rows) == 1:  # it is known, so it is clairvoyant
            return self.weights[rows[0]] * min(price, self.alone[rows[0]])
        weights = sorted([self.weights[row] for row in rows])
        left, total = sum(weights), 0
        if self.kind == "identify":
            # No tree is shallower than Huffman's, and the k-th box on a path is at best the k-th cheapest.
            depth = huffman(weights, reach.ways)
            levels, rest = divmod(depth, left)
            return left * sum(reach.costs[:levels]) + rest * sum(reach.costs[levels : levels + 1])
        # Counting: the k-th box on a path lowers the price for the first time in at most improves·ways^(k-1) rows.
        paid, room = 0, reach.improves
        for cost in reach.costs:
            step = min(paid + cost, price) - paid
            total, paid = total + left * step, paid + step
            if room >= len(weights) or not room:
                break
            left, weights, room = left - sum(weights[-room:]), weights[:-room], room * reach.ways
        # Clairvoyance: no row pays less than it would if it were known from the start.
        return max(total, sum([self.weights[row] * min(price, self.alone[row]) for row in rows]))

    def is_symmetry(self, image: Any) -> bool:
        """Whether putting row `image[s]` in place of each row s only reorders the boxes."""
        rows = list(range(len(self.cells)))
        if not (isinstance(image, list) and all(is_index(row, len(rows)) for row in image) and sorted(image) == rows):
            return False
        before, after = (set(zip(self.costs, *(self.cells[row] for row in at), strict=True)) for at in (rows, image))
        return before == after and [self.weights[row] for row in image] == self.weights

    def lower_bound(self, proof: Any, symmetries: Any) -> Fraction:
        """What the steps prove of the optimum. A step may use simple bounds and the steps before it."""
        for index, image in enumerate(listed(symmetries, "the symmetries")):
            require(self.is_symmetry(image), f"symmetry {index} is none of this table's")
        proved: dict[OldState, int] = {}
        for index, step in enumerate(listed(proof, "the steps")):
            with within(f"step {index}: "):
                state, bound = self.checked(step, proved, symmetries)
            proved[state] = bound
        simple = self.simple_bound(self.root, self.moves(self.root)[1])
        return Fraction(max(simple, proved.get(self.root, 0)), self.unit)

    def checked(self, step: Any, proved: dict[OldState, int], symmetries: list[list[int]]) -> tuple[OldState, int]:
        rows = listed(fields(step, "it", "rows price bound", "via")["rows"], "its rows")
        ascending = all(is_index(row, len(self.cells)) for row in rows) and rows == sorted(set(rows))
        require(bool(rows) and ascending, "its rows must be row numbers, ascending")
        state = self.state(rows, INF if step["price"] == "inf" else self.whole(number(step["price"])))
        unit, mass = self.scale * self.weight_scale, sum(self.weights[row] for row in rows)
        bound = math.ceil(number(step["bound"]) * unit)  # a whole number reaches the one only if it reaches the other

        def refuse(action: str, total: int) -> Rejected:
            claim = f"it claims {exact(number(step['bound']))} for rows {shown(rows)} at price {step['price']}"
            return Rejected(f"{claim}, but {action} is only shown to cost {exact(Fraction(total, unit))}")

        if "via" in step:  # a state and its image under symmetries have one total
            image = rows
            for index in listed(step["via"], "its symmetries"):
                require(is_index(index, len(symmetries)), "it names a symmetry that is not listed")
                image = [symmetries[index][row] for row in image]
            if (total := proved.get((tuple(sorted(image)), state[1]), 0)) < bound:
                raise refuse("its image", total)
            return state, bound
        if state[1] < INF and mass * state[1] < bound:
            raise refuse("stopping", mass * state[1])
        moves, reach = self.moves(state)
        for box, cost, children in moves:
            total = mass * cost + sum(max(proved.get(c, 0), self.simple_bound(c, reach)) for c in children)
            if total < bound:
                raise refuse(f"opening {shown(box)}", total)
        return state, bound
